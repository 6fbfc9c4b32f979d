//! The four verdicts, the grammar, and the limits.

use std::sync::{Arc, Mutex};

use express_runtime::{ErrorKind, IssueKind, ReadOptions};

use crate::workshop::{
    add_material, file, from_bytes, kinds, load, load_with, name, normalized, records, text,
};

#[test]
fn string_escapes() {
    let cases = [
        (r"\X\E4\X\0A", "ä\n"),
        (r"\X2\00C400D6\X0\\X2\20AC\X0\", "ÄÖ€"),
        (r"\X2\D83DDE00\X0\ \X4\0001F600\X0\", "😀 😀"),
        (r"\S\D\PB\\S\1\PE\\S\0\PA\\S\1", "ÄąА±"),
        (r"\\S\\''", r"\S\'"),
        (r"\X2\00E4\X0\\S\'", "ä§"),
        ("", ""),
    ];
    for (written, meant) in cases {
        let model = load(&format!("#1=MATERIAL('{written}',$,$);"));
        assert_eq!(
            (name(&model, 1), kinds(&model)),
            (meant, vec![]),
            "{written}"
        );
    }
    for kept in [r"C:\X2\plans", r"\X2\00E\X0\ ", r"\X2\D83D\X0\ ", r"end\"] {
        let model = load(&format!("#1=MATERIAL('{kept}',$,$);"));
        assert_eq!(
            (name(&model, 1), kinds(&model)),
            (kept, vec![IssueKind::Spelling])
        );
    }
}

#[test]
fn comments_and_spaces_stand_between_any_tokens() {
    let tokens = [
        "#1", "=", "SERIES", "(", "'a'", ",", "$", ",", "(", "RATIO", "(", "1.5", ")", ")", ",",
        "#2", ")", ";", "#2", "=", "CURRENCY", "(", "'EUR'", ")", ";",
    ];
    for blank in ["/* ) ' ; */", " ", "\t\r\n\x0b\x0c", "/**/ /***/"] {
        let model = load(&tokens.join(blank));
        assert_eq!(
            (records(&model).concat(), kinds(&model)),
            (tokens.concat(), vec![])
        );
    }
}

#[test]
fn a_fault_stays_in_its_record_and_invents_no_value() {
    let cases = [
        ("MATERIAL($,'kept',$)", IssueKind::MissingValue),
        ("MATERIAL(12,'kept',$)", IssueKind::WrongType),
        ("MATERIAL(*,'kept',$)", IssueKind::WrongType),
        ("MATERIAL(-1.#IND,'kept',$)", IssueKind::WrongType),
        ("MATERIAL(1.E999,'kept',$)", IssueKind::WrongType),
        ("MATERIAL(.NO_SUCH.,'kept',$)", IssueKind::WrongType),
        ("MATERIAL(RATIO(1.),'kept',$)", IssueKind::WrongType),
        ("MATERIAL(NOSUCH('x'),'kept',$)", IssueKind::WrongType),
        ("MATERIAL(#9,'kept',$)", IssueKind::DanglingReference),
    ];
    for (record, kind) in cases {
        let model = load(&format!("#1={record};"));
        let material = model.instance(1).unwrap();
        assert_eq!(kinds(&model), [kind], "{record}");
        assert_eq!(
            (
                material.attribute("name").unwrap_err().line(),
                material.attribute("description").unwrap().as_str()
            ),
            (Some(8), Some("kept"))
        );
        assert_eq!(records(&model), [format!("#1={record};")]);
    }
    let model = load("#1=MATERIAL('a',7,$);#2=ACME_THING(#1,(1,'x'));#3=LABEL('x');");
    assert!(model.instance(1).unwrap().attribute("description").is_err());
    assert_eq!(
        kinds(&model),
        [
            IssueKind::WrongType,
            IssueKind::UnknownEntity,
            IssueKind::UnknownEntity
        ]
    );
    assert_eq!(
        model
            .instance(1)
            .unwrap()
            .referrers()
            .next()
            .unwrap()
            .to_string(),
        "#2=ACME_THING(#1,(1,'x'));"
    );
    assert_eq!(model.counts()["ACME_THING"], 1);
}

#[test]
fn what_has_one_clear_meaning_is_a_warning() {
    let cases = [
        (
            "DIRECTION((1E2,.5,+2.,200000000))",
            "DIRECTION((100.,0.5,2.,200000000.))",
        ),
        ("MATERIAL(LABEL('a'),$,$)", "MATERIAL('a',$,$)"),
        (
            "EXPONENTS(1.,0,0,0,0,0,3.E9)",
            "EXPONENTS(1,0,0,0,0,0,3000000000)",
        ),
        (
            "PROPERTY('a',$,VERDICT(.UNKNOWN.),$)",
            "PROPERTY('a',$,VERDICT(.U.),$)",
        ),
        (
            "Si_Unit(*,.disTance.,$,.metre.)",
            "SI_UNIT(*,.DISTANCE.,$,.METRE.)",
        ),
    ];
    for (written, meant) in cases {
        let model = load(&format!("#1={written};"));
        assert_eq!(records(&model), [format!("#1={meant};")]);
        assert!(
            !kinds(&model).is_empty()
                && kinds(&model)
                    .iter()
                    .all(|&kind| kind == IssueKind::Spelling),
            "{written}"
        );
        let error = load_with(text(&model), ReadOptions::new().strict(true)).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::NotClean, Some(8)));
    }
}

#[test]
fn refusals_give_cause_line_and_column() {
    let cases = [
        (
            file("#99999999999999999999=X();"),
            "line 8, column 2: an instance id does not fit in 64 bits; the option `recover` (`--recover`) loads the rest",
        ),
        (
            file("/* open"),
            "line 8, column 1: end of file inside a comment that began on line 8; the option `recover` (`--recover`) loads the rest",
        ),
        #[cfg(not(feature = "xml"))]
        (
            "<?xml version='1.0'?><ifcXML/>".into(),
            "line 1, column 1: this is XML, such as ifcXML, not a Part 21 file; turn on the `xml` feature to read it",
        ),
        (" \n".into(), "line 1, column 1: the file is empty"),
        (
            file("").replace("WORKSHOP", "GALLERY"),
            "line 5, column 1: this file is GALLERY; open it with the `Model` of that schema, not with the one of workshop. To read it with these types, name its schema in `accept_schemas` of `ReadOptions` or of the generator's `Config`; `any_schema` accepts every name",
        ),
    ];
    for (input, message) in cases {
        assert_eq!(from_bytes(input).unwrap_err().to_string(), message);
    }
    let forced = load_with(
        file("").replace("WORKSHOP", "WORKSHOP2"),
        ReadOptions::new().any_schema(true),
    )
    .unwrap();
    assert_eq!(kinds(&forced), [IssueKind::SchemaName]);
}

#[test]
fn limits_refuse() {
    for open in ["(", "A("] {
        let error = from_bytes(file(&format!(
            "#1=X({}1{});",
            open.repeat(100_000),
            ")".repeat(100_000)
        )))
        .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
    for (before, after) in [
        ("'", "'"),
        ("'\\\\", "'"),
        ("\"0", "\""),
        ("1.", ""),
        (".A", "."),
        ("A", "(1)"),
    ] {
        let input = file(&format!("#1=X({before}{}{after});", "1".repeat(200)));
        assert_eq!(
            load_with(input.clone(), ReadOptions::new().max_token_bytes(100))
                .unwrap_err()
                .kind(),
            ErrorKind::Limit,
            "{before}"
        );
        assert_eq!(
            load_with(input, ReadOptions::new().max_token_bytes(300))
                .unwrap()
                .len(),
            1
        );
    }
}

#[test]
fn the_largest_id_leaves_room_for_more() {
    let mut model =
        load("#18446744073709551615=MATERIAL('a',$,$);#1=MATERIAL_LIST((#18446744073709551615));");
    assert_eq!((add_material(&mut model, "b"), kinds(&model)), (2, vec![]));
}

#[test]
fn several_data_sections_and_those_of_edition_3() {
    let input = file(
        "#1=MATERIAL_LIST((#2));\nENDSEC;\nDATA('two',('WORKSHOP'));\n#2=MATERIAL('a',$,$);",
    )
    .replacen(
        "DATA;",
        "ANCHOR;\n<it's>=#1;\nENDSEC;\nREFERENCE;\n#50=<http://example.org/*a>;\nENDSEC;\nDATA;",
        1,
    ) + "SIGNATURE\nAbC+/=\nENDSEC;\n";
    let mut model = from_bytes(input.clone()).unwrap();
    let issues = model.issues();
    assert!(
        issues
            .iter()
            .zip(["ANCHOR", "REFERENCE", "SIGNATURE"])
            .all(|(issue, name)| issue.message().contains(name))
    );
    assert_eq!(
        (issues.len(), text(&model), normalized(&model)),
        (3, input.clone(), input.clone())
    );
    add_material(&mut model, "b");
    let expected = input.replace("('a',$,$);\n", "('a',$,$);\n#51=MATERIAL('b',$,$);\n");
    assert_eq!(
        (text(&model), normalized(&model)),
        (expected.clone(), expected)
    );
}

#[test]
fn recovery_loads_what_it_can_and_saves_a_whole_file() {
    let input = file(
        "#1=MATERIAL('a',$,$);\n#99999999999999999999=VERTEX();\n#3=MATERIAL('c',$,$);\n#1=MATERIAL('d',$,$);\n#4=MATERIAL('cut",
    );
    let model = load_with(
        &input[..input.find("cut").unwrap()],
        ReadOptions::new().recover(true),
    )
    .unwrap();
    assert_eq!(
        records(&model),
        ["#1=MATERIAL('a',$,$);", "#3=MATERIAL('c',$,$);"]
    );
    let left: Vec<_> = model
        .issues()
        .iter()
        .map(|issue| (issue.kind(), issue.line().unwrap(), issue.instance_id()))
        .collect();
    assert_eq!(
        left,
        [(9, None), (11, Some(1)), (12, Some(4))].map(|(line, id)| (IssueKind::LeftOut, line, id))
    );
    let saved = load_with(text(&model), ReadOptions::new().strict(true)).unwrap();
    assert_eq!(records(&saved), records(&model));
}

#[test]
fn threads_are_not_misled_by_text_that_looks_like_records() {
    let decoy = ";\n#7=MATERIAL(''decoy'',$,$)".repeat(3000);
    let comment = ";\n#8=MATERIAL('decoy',$,$)".repeat(3000);
    let record = |id: usize| match id % 2500 {
        0 => format!("#{id}=MATERIAL('{decoy}',$,$);/*{comment};*/\n"),
        1200 => format!("#{id}=DIRECTION((1,#0));\n"),
        _ => format!("#{id}=MATERIAL('plain',$,$);\n"),
    };
    let input = file(&(1..=20_000).map(record).collect::<String>());
    let reports = Arc::new(Mutex::new(Vec::new()));
    let seen = reports.clone();
    let options = ReadOptions::new()
        .threads(4)
        .on_progress(move |progress| seen.lock().unwrap().push(progress.done));
    let (many, one) = (
        load_with(input.clone(), options).unwrap(),
        load_with(input.clone(), ReadOptions::new().threads(1)).unwrap(),
    );
    assert_eq!(
        (many.len(), name(&many, 7), name(&many, 8)),
        (20_000, "plain", "plain")
    );
    assert_eq!(
        (normalized(&many), many.issues()),
        (normalized(&one), one.issues())
    );
    assert_eq!(many.issues().last().unwrap().instance_id(), Some(18_700));
    let reports = reports.lock().unwrap();
    assert!(
        reports.len() > 4 && reports.is_sorted() && reports.last() == Some(&(input.len() as u64))
    );
}

/// It also fails if a dev-dependency turns the threads back on.
#[cfg(not(feature = "parallel"))]
#[test]
fn without_the_parallel_feature_the_caller_does_all_the_work() {
    let input: String = (1..=100_000)
        .map(|id| format!("#{id}=MATERIAL('plain',$,$);\n"))
        .collect();
    let caller = std::thread::current().id();
    let workers = Arc::new(Mutex::new(Vec::new()));
    let seen = workers.clone();
    let options = ReadOptions::new()
        .threads(4)
        .on_progress(move |_| seen.lock().unwrap().push(std::thread::current().id()));
    load_with(file(&input), options).unwrap();
    let mut workers = workers.lock().unwrap();
    workers.dedup();
    assert_eq!(*workers, [caller]);
}

#[test]
fn long_lists_and_many_short_records() {
    let list = (0..40_000)
        .map(|index| format!("({index}.5,0.)"))
        .collect::<Vec<_>>()
        .join(",");
    let record = format!("#1=POINT_LIST(({list}));");
    let model = load(&(2..70_000).fold(record.clone(), |text, id| {
        text + &format!("#{id}=VERTEX();")
    }));
    assert_eq!(
        (
            model.len(),
            kinds(&model),
            model.instance(1).unwrap().to_string()
        ),
        (69_999, vec![], record)
    );
}
