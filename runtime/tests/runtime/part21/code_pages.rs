//! Text that is not escaped, and escapes that are broken.

use encoding_rs::Encoding;
use express_runtime::{ErrorKind, IssueKind, Model, ReadOptions, Stream, Value, WriteOptions};

use crate::workshop::{bytes, file, from_bytes, kinds, load, load_with, name, normalized};

fn encoded(label: &str, text: &str) -> Vec<u8> {
    let input = file(&format!(
        "#1=MATERIAL('{text}',$,$);\n#2=MATERIAL('next',$,$);"
    ));
    let (bytes, _, failed) = Encoding::for_label(label.as_bytes())
        .unwrap()
        .encode(&input);
    assert!(!failed, "{text}");
    bytes.into_owned()
}

fn refuses_to_normalize(model: &Model) -> bool {
    let outcome = model.write_with(Vec::new(), &WriteOptions::new().normalize(true));
    outcome.is_err_and(|error| error.kind() == ErrorKind::Unwritable)
}

#[test]
fn a_named_code_page_is_used_whatever_its_trail_bytes() {
    let cases = [
        ("gbk", "混凝土墙"),
        ("GB18030", "墙😀"),
        ("shift_jis", "ソフト表"),
        ("sjis", "ｱ表S\\"),
        ("big5", "許功蓋"),
        ("euc-kr", "콘크리트"),
        ("euc-jp", "柱"),
        ("iso-2022-jp", "ぇ柱ぼ"),
        ("windows-1251", "Стена"),
        ("latin2", "Ściana"),
        ("windows-1252", "Ã©"),
        ("utf-8", "Béton"),
    ];
    for (label, text) in cases {
        let (input, options) = (encoded(label, text), ReadOptions::new().encoding(label));
        let mut model = load_with(input.clone(), options.clone()).unwrap();
        assert_eq!((name(&model, 1), name(&model, 2)), (text, "next"));
        assert_eq!(
            (kinds(&model)[0], bytes(&model)),
            (IssueKind::Encoding, input.clone())
        );
        assert_eq!(name(&from_bytes(normalized(&model)).unwrap(), 1), text);

        let first = Stream::with_options(&input[..], &options).unwrap().next();
        assert_eq!(
            first.unwrap().unwrap().parts[0].1[0],
            Value::String(text.into())
        );
        model.set(1, "name", "new").unwrap();
        assert_eq!(bytes(&model), encoded(label, "new"));
    }
}

#[test]
fn an_unknown_label_and_a_wrong_one() {
    let error = load_with(file(""), ReadOptions::new().encoding("klingon")).unwrap_err();
    assert!(error.message().contains("\"klingon\""));
    let wrong = ReadOptions::new().encoding("utf-8");
    let model = load_with(encoded("gbk", "混凝土墙"), wrong).unwrap();
    assert!(model.issues()[0].message().contains("not UTF-8") && refuses_to_normalize(&model));
}

#[test]
fn text_unlike_windows_1252_is_a_guess_that_normalising_refuses() {
    let cases = [
        ("gbk", "混凝土墙"),
        ("shift_jis", "コンクリート壁"),
        ("euc-kr", "콘크리트 벽"),
        ("big5", "混凝土牆 鋼筋"),
        ("windows-1251", "Несущая стена"),
        ("windows-1250", "Ściana żelbetowa łącznik"),
        ("windows-1253", "Τοίχος από σκυρόδεμα"),
        ("windows-1250", "Ściana zewnętrzna, płyta żelbetowa"),
    ];
    for (label, text) in cases {
        let model = from_bytes(encoded(label, text)).unwrap();
        let message = model.issues()[0].message().to_owned();
        assert!(
            message.contains(&format!("--encoding {label}")),
            "{message}"
        );
        assert!(refuses_to_normalize(&model));
        let confirmed = ReadOptions::new().encoding("windows-1252");
        assert!(!refuses_to_normalize(
            &load_with(bytes(&model), confirmed).unwrap()
        ));
    }
}

#[test]
fn western_text_raises_no_doubt() {
    let texts = [
        "Größe",
        "Außenwände",
        "é",
        "Ø 12",
        "W/m²K",
        "20 °C",
        "Pääsisäänkäynti",
        "„Über“",
        "½",
        "µm",
        "Fenêtre à l’est",
        "Ático nº 2",
        "Instalação",
        "© ACME®",
        "Þak",
        "Façade – Süd",
        "m³",
        "Å",
        "Tür",
    ];
    for text in texts {
        let model = from_bytes(encoded("windows-1252", text)).unwrap();
        assert_eq!(
            (name(&model, 1), refuses_to_normalize(&model)),
            (text, false)
        );
    }
}

#[test]
fn raw_utf8_is_clean_at_level_4_only() {
    let at = |level: &str, label: &str| {
        let input = encoded(label, "Béton");
        let at = input.windows(3).position(|it| it == b"2;1").unwrap();
        kinds(&from_bytes([&input[..at], level.as_bytes(), &input[at + 3..]].concat()).unwrap())
    };
    assert_eq!((at("4;1", "utf-8"), at("4;3", "utf-8")), (vec![], vec![]));
    assert_eq!(at("3;1", "utf-8"), [IssueKind::Encoding]);
    assert_eq!(at("4;1", "latin1"), [IssueKind::Encoding]);
}

#[test]
fn malformed_runs_give_their_characters_or_stay_as_written() {
    let cases = [
        (r"\X2\FEFF67F100\X0\500", "柱500"),
        (r"\X2\FEFF30C900\X0\\X2\FEFF30A200\X0\", "ドア"),
        (r"\X2\fffef16700\X0\", "柱"),
        (r"\X2\D83D\X0\\X2\DE00\X0\!", "😀!"),
        (r"T\X2\00FC", "Tü"),
        (r"T\X2\00FC\X0", "Tü"),
        (r"A\X2\D800\X0\B", r"A\X2\D800\X0\B"),
        (r"\X2\00E\X0\\X2\00E4\X0\", r"\X2\00E\X0\ä"),
        (r"\X4\FFFFFFFF\X0\", r"\X4\FFFFFFFF\X0\"),
        (r"\X2\00E4 and", r"\X2\00E4 and"),
    ];
    for (written, read) in cases {
        let model = load(&format!("#1=MATERIAL('{written}',$,$);"));
        let issues = model.issues();
        assert_eq!((name(&model, 1), issues.len()), (read, 1));
        assert!(issues[0].message().contains(r"malformed \X2\"), "{written}");
    }
}
