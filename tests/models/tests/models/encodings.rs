//! Files as exporters and editors save them give the clean file's result, and save as they came.

use std::io::{Cursor, Read, Write};

use ifc_schema::ifc4::Model;
use ifc_schema::{ErrorKind, IssueKind, ReadOptions};
use zip::write::SimpleFileOptions;

use crate::{SAMPLE, bytes, file, kinds, load, load_with, name, records};

fn check(input: &[u8], expected: &[IssueKind]) {
    let model = Model::from_reader(input).unwrap();
    assert_eq!(
        (records(&model), &kinds(&model)[..]),
        (records(&load(SAMPLE)), expected)
    );
    assert_eq!(bytes(&model), input);
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn any_line_ends() {
    for line_end in ["\r", "\r\n"] {
        let input = file(SAMPLE).replace('\n', line_end);
        check(input.as_bytes(), &[]);
        assert_eq!(
            Model::from_bytes(input)
                .unwrap()
                .instance(7)
                .unwrap()
                .line(),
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
    let input = file("#1=IFCMATERIAL('Größe €',$,$);");
    let windows: Vec<u8> = input
        .chars()
        .map(|c| if c == '€' { 0x80 } else { c as u8 })
        .collect();
    for input in [
        input.clone().into_bytes(),
        windows,
        utf16(&input, u16::to_le_bytes),
    ] {
        let model = Model::from_bytes(input.clone()).unwrap();
        assert_eq!(
            (name(&model, 1), kinds(&model)[0], bytes(&model)),
            ("Größe €", IssueKind::Encoding, input)
        );
    }
}

#[test]
fn lower_case() {
    let model = Model::from_bytes(file("#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#2=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(.T.),#1);").to_lowercase()).unwrap();
    assert_eq!(
        records(&model),
        [
            "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
            "#2=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(.T.),#1);"
        ]
    );
    assert!(
        kinds(&model)
            .iter()
            .all(|&kind| kind == IssueKind::Spelling)
    );
}

#[test]
fn an_archive_keeps_its_other_files() {
    let input = zipped(&[
        ("textures/brick.png", b"pixels"),
        ("House.IFC", file(SAMPLE).as_bytes()),
    ]);
    let mut model = Model::from_bytes(input.clone()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.ifczip");
    model.save(&path).unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), input);

    model.set(4, "Name", "new").unwrap();
    model.save(&path).unwrap();
    assert_eq!(name(&Model::open(&path).unwrap(), 4), "new");
    let mut texture = String::new();
    let mut archive = zip::ZipArchive::new(std::fs::File::open(&path).unwrap()).unwrap();
    archive
        .by_name("textures/brick.png")
        .unwrap()
        .read_to_string(&mut texture)
        .unwrap();
    assert_eq!(
        (texture.as_str(), archive.by_name("House.IFC").is_ok()),
        ("pixels", true)
    );
}

#[test]
fn archives_that_are_refused() {
    let model = file(SAMPLE);
    let whole = zipped(&[("a.ifc", model.as_bytes())]);
    let cases = [
        (zipped(&[("a.ifc", b""), ("b.ifc", b"")]), "several models"),
        (zipped(&[("a.txt", b""), ("b.txt", b"")]), "holds no .ifc"),
        (zipped(&[("a.ifcxml", b"<ifcXML/>")]), "ifcXML"),
        (whole[..whole.len() / 2].to_vec(), "cannot be unpacked"),
    ];
    for (input, words) in cases {
        assert!(
            Model::from_bytes(input)
                .unwrap_err()
                .message()
                .contains(words),
            "{words}"
        );
    }
    assert_eq!(
        load_with(whole, ReadOptions::new().max_unzipped_bytes(100))
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}
