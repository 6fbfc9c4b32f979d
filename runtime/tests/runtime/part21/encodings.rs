//! Files as exporters and editors save them give the clean file's result, and save as they came.

use express_runtime::{IssueKind, Model, ReadOptions, Source};

use crate::workshop::{SAMPLE, WORKSHOP, bytes, file, from_bytes, kinds, load, name, records};

fn check(input: &[u8], expected: &[IssueKind]) {
    let source = Source::from_reader(input, &ReadOptions::new()).unwrap();
    let model = Model::from_source(source, &WORKSHOP).unwrap();
    assert_eq!(
        (records(&model), &kinds(&model)[..]),
        (records(&load(SAMPLE)), expected)
    );
    assert_eq!(bytes(&model), input);
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn any_line_ends() {
    for line_end in ["\r", "\r\n"] {
        let input = file(SAMPLE).replace('\n', line_end);
        check(input.as_bytes(), &[]);
        assert_eq!(
            from_bytes(input).unwrap().instance(7).unwrap().line(),
            Some(15)
        );
    }
    check((file(SAMPLE) + "\x1a\0\0").as_bytes(), &[]);
}

#[test]
fn lines_wrapped_at_any_width() {
    let joined = file(SAMPLE).replace('\n', "");
    for width in 1..90 {
        check(
            &joined
                .as_bytes()
                .chunks(width)
                .collect::<Vec<_>>()
                .join(&b"\r\n"[..]),
            &[],
        );
    }
}

#[test]
fn byte_order_marks_and_utf16() {
    let marked = format!("\u{feff}{}", file(SAMPLE));
    check(marked.as_bytes(), &[IssueKind::Encoding]);
    for text in [&marked, &file(SAMPLE)] {
        check(&utf16(text, u16::to_le_bytes), &[IssueKind::Encoding]);
        check(&utf16(text, u16::to_be_bytes), &[IssueKind::Encoding]);
    }
}

#[test]
fn raw_text() {
    let input = file("#1=MATERIAL('Größe €',$,$);");
    let windows: Vec<u8> = input
        .chars()
        .map(|c| if c == '€' { 0x80 } else { c as u8 })
        .collect();
    for input in [
        input.clone().into_bytes(),
        windows,
        utf16(&input, u16::to_le_bytes),
    ] {
        let model = from_bytes(input.clone()).unwrap();
        assert_eq!(
            (name(&model, 1), kinds(&model)[0], bytes(&model)),
            ("Größe €", IssueKind::Encoding, input)
        );
    }
}

#[test]
fn lower_case() {
    let model = from_bytes(
        file("#1=SI_UNIT(*,.DISTANCE.,$,.METRE.);#2=PROPERTY('a',$,FLAG(.T.),#1);").to_lowercase(),
    )
    .unwrap();
    assert_eq!(
        records(&model),
        [
            "#1=SI_UNIT(*,.DISTANCE.,$,.METRE.);",
            "#2=PROPERTY('a',$,FLAG(.T.),#1);"
        ]
    );
    assert!(
        kinds(&model)
            .iter()
            .all(|&kind| kind == IssueKind::Spelling)
    );
}
