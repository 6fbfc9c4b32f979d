//! The four verdicts, the grammar, and the limits.

use std::sync::{Arc, Mutex};

use ifc_schema::ifc4::view::{IfcNamedUnitSubtype, IfcUnitView, IfcValueView};
use ifc_schema::ifc4::{
    IfcMaterial, IfcNamedUnit, IfcPixelTexture, IfcPropertySingleValue, IfcSIUnit, IfcWall, Model,
};
use ifc_schema::{ErrorKind, Id, IssueKind, ReadOptions};

use crate::{SAMPLE, file, kinds, load, load_with, name, normalized, records, text};

#[test]
fn views_read_every_kind_of_value() {
    fn is_send_and_sync(_: &(impl Send + Sync)) {}
    let model = load(SAMPLE);
    is_send_and_sync(&model);
    assert_eq!(model.issues(), []);
    let property = model.all::<IfcPropertySingleValue>().next().unwrap();
    assert_eq!(property.name().unwrap(), r"It's; #5=A(); /* \ ä§");
    assert_eq!(
        (property.nominal_value(), property.description()),
        (Some(IfcValueView::IfcBoolean(true)), None)
    );
    let Some(IfcUnitView::IfcNamedUnit(unit)) = property.unit() else {
        panic!("{property:?}")
    };
    assert!(matches!(unit.subtype(), IfcNamedUnitSubtype::IfcSIUnit(_)));
    assert_eq!(
        unit.cast::<IfcSIUnit>().unwrap().upcast::<IfcNamedUnit>(),
        unit
    );
    assert!(!unit.is::<IfcWall>() && !unit.is::<ifc_schema::ifc4x3::IfcSIUnit>());
    let pixels = model
        .get(Id::<IfcPixelTexture>::new(5))
        .unwrap()
        .pixel()
        .unwrap();
    assert_eq!(
        pixels.map(|bits| bits.to_string()).collect::<Vec<_>>(),
        ["11111111", "11"]
    );
    assert_eq!(
        model.get(Id::<IfcWall>::new(5)).unwrap_err().kind(),
        ErrorKind::WrongEntity
    );
}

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
        let model = load(&format!("#1=IFCMATERIAL('{written}',$,$);"));
        assert_eq!(
            (name(&model, 1), kinds(&model)),
            (meant, vec![]),
            "{written}"
        );
    }
    for kept in [r"C:\X2\plans", r"\X2\00E\X0\ ", r"\X2\D83D\X0\ ", r"end\"] {
        let model = load(&format!("#1=IFCMATERIAL('{kept}',$,$);"));
        assert_eq!(
            (name(&model, 1), kinds(&model)),
            (kept, vec![IssueKind::Spelling])
        );
    }
}

#[test]
fn comments_and_spaces_stand_between_any_tokens() {
    let tokens = [
        "#1",
        "=",
        "IFCPROPERTYLISTVALUE",
        "(",
        "'a'",
        ",",
        "$",
        ",",
        "(",
        "IFCREAL",
        "(",
        "1.5",
        ")",
        ")",
        ",",
        "#2",
        ")",
        ";",
        "#2",
        "=",
        "IFCMONETARYUNIT",
        "(",
        "'EUR'",
        ")",
        ";",
    ];
    for blank in ["/* ) ' ; */", " ", "\t\r\n", "/**/ /***/"] {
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
        ("IFCMATERIAL($,'kept',$)", IssueKind::MissingValue),
        ("IFCMATERIAL(12,'kept',$)", IssueKind::WrongType),
        ("IFCMATERIAL(*,'kept',$)", IssueKind::WrongType),
        ("IFCMATERIAL(-1.#IND,'kept',$)", IssueKind::WrongType),
        ("IFCMATERIAL(1.E999,'kept',$)", IssueKind::WrongType),
        ("IFCMATERIAL(.NO_SUCH.,'kept',$)", IssueKind::WrongType),
        ("IFCMATERIAL(IFCREAL(1.),'kept',$)", IssueKind::WrongType),
        ("IFCMATERIAL(NOSUCH('x'),'kept',$)", IssueKind::WrongType),
        ("IFCMATERIAL(#9,'kept',$)", IssueKind::DanglingReference),
    ];
    for (record, kind) in cases {
        let model = load(&format!("#1={record};"));
        let material = model.get(Id::<IfcMaterial>::new(1)).unwrap();
        assert_eq!(kinds(&model), [kind], "{record}");
        assert_eq!(
            (material.name().unwrap_err().line(), material.description()),
            (Some(8), Some("kept"))
        );
        assert!(material.to_struct().is_err() && material.attribute("name").is_err());
        assert_eq!(records(&model), [format!("#1={record};")]);
    }
    let model = load("#1=IFCMATERIAL('a',7,$);#2=ACME_THING(#1,(1,'x'));#3=IFCLABEL('x');");
    assert_eq!(
        model.get(Id::<IfcMaterial>::new(1)).unwrap().description(),
        None
    );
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
            "IFCDIRECTION((1E2,.5,+2.,200000000))",
            "IFCDIRECTION((100.,0.5,2.,200000000.))",
        ),
        ("IFCMATERIAL(IFCLABEL('a'),$,$)", "IFCMATERIAL('a',$,$)"),
        (
            "IFCDIMENSIONALEXPONENTS(1.,0,0,0,0,0,3.E9)",
            "IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,3000000000)",
        ),
        (
            "IFCPROPERTYSINGLEVALUE('a',$,IFCLOGICAL(.UNKNOWN.),$)",
            "IFCPROPERTYSINGLEVALUE('a',$,IFCLOGICAL(.U.),$)",
        ),
        (
            "IfcSIUnit(*,.lengthUnit.,$,.metre.)",
            "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)",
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
            file("#1=IFCMATERIAL('a' 'b');"),
            "line 8, column 20: expected `,` or `)`, found `'b');` (instance #1)",
        ),
        (
            file("#1=IFCMATERIAL('a',,$);"),
            "line 8, column 20: expected a value, found `,$);` (instance #1)",
        ),
        (
            file("#1=IFCMATERIAL('a',$,$)\n#2=X();"),
            "line 9, column 1: expected `;` after the record, found `#2=X();` (instance #1)",
        ),
        (
            file("IFCWALL();"),
            "line 8, column 1: expected a record or `ENDSEC;`, found `IFCWALL();`",
        ),
        (
            file("#99999999999999999999=X();"),
            "line 8, column 2: an instance id does not fit in 64 bits",
        ),
        (
            file("/* open"),
            "line 8, column 1: end of file inside a comment that began on line 8",
        ),
        (
            "<?xml version='1.0'?><ifcXML/>".into(),
            "line 1, column 1: this is XML, such as ifcXML, not a Part 21 file; export the model as .ifc or .stp",
        ),
        (" \n".into(), "line 1, column 1: the file is empty"),
        (
            file("").replace("IFC4", "IFC2X3"),
            "line 5, column 1: this file is IFC2X3; open it with the `Model` of that schema, not with the one of IFC4",
        ),
    ];
    for (input, message) in cases {
        assert_eq!(Model::from_bytes(input).unwrap_err().to_string(), message);
    }
    let forced = load_with(
        file("").replace("IFC4", "IFC4X1"),
        ReadOptions::new().any_schema(true),
    )
    .unwrap();
    assert_eq!(kinds(&forced), [IssueKind::SchemaName]);
}

#[test]
fn limits_refuse() {
    for open in ["(", "A("] {
        let error =
            Model::from_bytes(file(&format!("#1=X({});", open.repeat(100_000)))).unwrap_err();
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
    let mut model = load(
        "#18446744073709551615=IFCMATERIAL('a',$,$);#1=IFCMATERIALLIST((#18446744073709551615));",
    );
    assert_eq!(
        (
            model.add(IfcMaterial::new("b".into())).number(),
            kinds(&model)
        ),
        (2, vec![])
    );
}

#[test]
fn several_data_sections_and_those_of_edition_3() {
    let input = file(
        "#1=IFCMATERIALLIST((#2));\nENDSEC;\nDATA('two',('IFC4'));\n#2=IFCMATERIAL('a',$,$);",
    )
    .replacen(
        "DATA;",
        "ANCHOR;\n<it's>=#1;\nENDSEC;\nREFERENCE;\n#50=<http://example.org/*a>;\nENDSEC;\nDATA;",
        1,
    ) + "SIGNATURE\nAbC+/=\nENDSEC;\n";
    let mut model = Model::from_bytes(input.clone()).unwrap();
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
    model.add(IfcMaterial::new("b".into()));
    let expected = input.replace("('a',$,$);\n", "('a',$,$);\n#51=IFCMATERIAL('b',$,$);\n");
    assert_eq!(
        (text(&model), normalized(&model)),
        (expected.clone(), expected)
    );
}

#[test]
fn recovery_loads_what_it_can_and_saves_a_whole_file() {
    let input = file(
        "#1=IFCMATERIAL('a',$,$);\n#2=IFCMATERIAL('it's',$,$);\n#3=IFCMATERIAL('c',$,$);\n#1=IFCMATERIAL('d',$,$);\n#4=IFCMATERIAL('cut",
    );
    let model = load_with(
        &input[..input.find("cut").unwrap()],
        ReadOptions::new().recover(true),
    )
    .unwrap();
    assert_eq!(
        records(&model),
        ["#1=IFCMATERIAL('a',$,$);", "#3=IFCMATERIAL('c',$,$);"]
    );
    let left: Vec<_> = model
        .issues()
        .iter()
        .map(|issue| {
            (
                issue.kind(),
                issue.line().unwrap(),
                issue.instance_id().unwrap(),
            )
        })
        .collect();
    assert_eq!(
        left,
        [(9, 2), (11, 1), (12, 4)].map(|(line, id)| (IssueKind::LeftOut, line, id))
    );
    let saved = load_with(text(&model), ReadOptions::new().strict(true)).unwrap();
    assert_eq!(records(&saved), records(&model));
}

#[test]
fn threads_are_not_misled_by_text_that_looks_like_records() {
    let decoy = ";\n#7=IFCMATERIAL(''decoy'',$,$)".repeat(3000);
    let comment = ";\n#8=IFCMATERIAL('decoy',$,$)".repeat(3000);
    let record = |id: usize| match id % 2500 {
        0 => format!("#{id}=IFCMATERIAL('{decoy}',$,$);/*{comment};*/\n"),
        1200 => format!("#{id}=IFCDIRECTION((1,#0));\n"),
        _ => format!("#{id}=IFCMATERIAL('plain',$,$);\n"),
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

#[test]
fn long_lists_and_many_short_records() {
    let list = (0..40_000)
        .map(|index| format!("({index}.5,0.)"))
        .collect::<Vec<_>>()
        .join(",");
    let record = format!("#1=IFCCARTESIANPOINTLIST2D(({list}));");
    let model = load(&(2..70_000).fold(record.clone(), |text, id| {
        text + &format!("#{id}=IFCVERTEX();")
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
