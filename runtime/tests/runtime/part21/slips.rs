//! A slip stays in its record: as a warning where it has one clear meaning, and else as a fault.

use express_runtime::{ErrorKind, IssueKind, Model, ReadOptions, Severity, Stream, ToValue, Value};

use crate::workshop::{
    WORKSHOP, add_material, file, from_bytes, kinds, load, load_with, name, normalized, records,
    text,
};

const BEFORE: &str = "#1=MATERIAL('one',$,'x');";
const AFTER: &str = "#3=MATERIAL('three','',',');";

/// Loads `#2` between two others, which must read as they are. Its one issue must say `words`.
#[track_caller]
fn between(written: &str, severity: Severity, words: &str) -> Model {
    let load = |separator: &str| {
        let input = file(&[BEFORE, written, AFTER].join(separator));
        let model = from_bytes(input.clone()).unwrap();
        let (issues, all) = (model.issues(), records(&model));
        assert_eq!(
            (all.len(), &*all[0], &*all[2]),
            (3, BEFORE, AFTER),
            "{written}"
        );
        assert!(
            matches!(&issues[..], [it] if it.severity() == severity && it.message().contains(words)),
            "{written}: {issues:?}"
        );
        assert_eq!(issues[0].instance_id(), Some(2));
        assert_eq!(text(&model), input);
        assert_eq!(records(&from_bytes(normalized(&model)).unwrap()), all);
        assert_eq!(Stream::new(input.as_bytes()).unwrap().flatten().count(), 3);
        let strictly = load_with(input, ReadOptions::new().strict(true));
        assert_eq!(strictly.unwrap_err().kind(), ErrorKind::NotClean);
        model
    };
    load("");
    load("\r\n/* it's #9=X(); */\r\n");
    load("\n")
}

#[test]
fn one_clear_meaning_is_read_with_a_warning() {
    let cases = [
        (
            "MATERIAL_LIST((#1,));",
            "MATERIAL_LIST((#1))",
            "trailing comma",
        ),
        (
            "MATERIAL_LIST((#1 , /**/ ));",
            "MATERIAL_LIST((#1))",
            "trailing comma",
        ),
        ("MATERIAL('a',$,$,);", "MATERIAL('a',$,$)", "trailing comma"),
        (
            "PROPERTY('a',$,RATIO(1.,),$);",
            "PROPERTY('a',$,RATIO(1.),$)",
            "trailing comma",
        ),
        ("MATERIAL('a',,$);", "MATERIAL('a',$,$)", "empty"),
        ("MATERIAL('a', ,);", "MATERIAL('a',$,$)", "empty"),
        ("MATERIAL('a',$,$)", "MATERIAL('a',$,$)", "semicolon"),
        (
            "MATERIAL('it's',$,$);",
            "MATERIAL('it''s',$,$)",
            "apostrophe",
        ),
        ("MATERIAL('90'',$,$);", "MATERIAL('90''',$,$)", "apostrophe"),
        (
            "MATERIAL(''tis',$,$);",
            "MATERIAL('''tis',$,$)",
            "apostrophe",
        ),
        (
            "MATERIAL('a 'b' c',$,$);",
            "MATERIAL('a ''b'' c',$,$)",
            "apostrophe",
        ),
        (
            "MATERIAL(''a'',$,$);",
            "MATERIAL('''a''',$,$)",
            "apostrophe",
        ),
        (
            "MATERIAL('6', 8' wide',$,$);",
            "MATERIAL('6'', 8'' wide',$,$)",
            "apostrophe",
        ),
        (
            "MATERIAL('door ('old')',$,$);",
            "MATERIAL('door (''old'')',$,$)",
            "apostrophe",
        ),
        (
            "MATERIAL('l'eau', 'd''or', 'b');",
            "MATERIAL('l''eau','d''or','b')",
            "apostrophe",
        ),
        (
            "MATERIAL('a's; #9=X(); /*',$,$);",
            "MATERIAL('a''s; #9=X(); /*',$,$)",
            "apostrophe",
        ),
        (
            "MATER\nIAL('it\n's',$,\n$);",
            "MATERIAL('it''s',$,$)",
            "apostrophe",
        ),
        (
            "SERIES('a',$,(LABEL('b's'),LABEL('c')),$);",
            "SERIES('a',$,(LABEL('b''s'),LABEL('c')),$)",
            "apostrophe",
        ),
        (
            "(ITEM('k',$)THIN_WALL()WALL($,));",
            "(ITEM('k',$)THIN_WALL()WALL($,$))",
            "empty",
        ),
        (
            "(ITEM('k',$),WALL($,$));",
            "(ITEM('k',$)WALL($,$))",
            "between the parts",
        ),
        (
            "(WALL($,$)ITEM('k',$));",
            "(ITEM('k',$)WALL($,$))",
            "alphabetical",
        ),
        (
            "SI_UNIT($,.MASS.,$,.GRAM.);",
            "SI_UNIT($,.MASS.,$,.GRAM.)",
            "derives",
        ),
        (
            r"MATERIAL('a\X2\\X0\b',$,$);",
            "MATERIAL('ab',$,$)",
            "empty",
        ),
    ];
    for (written, meant, words) in cases {
        let model = between(&format!("#2={written}"), Severity::Warning, words);
        assert_eq!(records(&model)[1], format!("#2={meant};"));
    }
}

#[test]
fn anything_else_is_a_fault_that_names_its_likely_cause() {
    let cases = [
        ("=DIRECTION((-nan(ind).,1.));", "not a number"),
        ("=DIRECTION((nan(ind),1.));", "not a number"),
        ("=DIRECTION((1.,-1.#QNAN));", "not a number"),
        ("=DIRECTION((inf,1.));", "not a number"),
        ("=MATERIAL('a',$$,$);", "found $$"),
        ("=MATERIAL_LIST((#1 #3));", "missing comma"),
        ("=MATERIAL(\"a b\",$,$);", "found \"a b\""),
        ("=PROPERTY('a',$,RATIO(-2,05),$);", "decimal comma"),
        ("=MATERIAL(LABEL(1,5),$,$);", "decimal comma"),
        ("=PROPERTY('a',$,RATIO(),$);", "expects REAL"),
        ("=STOREY('k',$,-0,05);", "decimal comma"),
        ("=STOREY('k',$,2,5.E-3);", "decimal comma"),
        ("=MATERIAL('a,$,$);", "apostrophe"),
        ("=MATERIAL('a',/*$,$);", "comment"),
        ("=MATERIAL_LIST((#99999999999999999999));", "found #9999"),
        ("=MATERIAL(a',$,$);", "apostrophe"),
        ("=MATERIAL('a,'b',$);", "apostrophe"),
        ("=MATERIAL('a' 'b',$);", "missing comma"),
        ("=MATERIAL('a',$,'b';", "bracket"),
        ("=MATERIAL_LIST((#1,#3);", "bracket"),
        ("=MATERIAL('a',$,$));", "bracket"),
        ("=MATERIAL('a';$,$);", "cannot be read"),
        (" MATERIAL('a',$,$);", "cannot be read"),
        ("=VERTEX;", "cannot be read"),
        ("=;", "cannot be read"),
        ("=(ITEM('k',$)WALL($,$);", "bracket"),
    ];
    for (written, words) in cases {
        let written = format!("#2{written}");
        let mut model = between(&written, Severity::Error, words);
        assert_eq!(model.issues()[0].line(), Some(9));
        assert!(normalized(&model).contains(&written), "{written}");
        model.remove(2).unwrap();
        assert_eq!(text(&model), file(&[BEFORE, AFTER].join("\n")));
    }
}

#[test]
fn a_faulty_value_leaves_the_others_readable_and_can_be_set() {
    let mut model = load("#1=PROPERTY('a',$$,RATIO(-nan(ind)),$);");
    assert_eq!(name(&model, 1), "a");
    model.set(1, "note", "b").unwrap();
    assert_eq!(
        text(&model),
        file("#1=PROPERTY('a','b',RATIO(-nan(ind)),$);")
    );
    model.set(1, "amount", Value::Null).unwrap();
    assert_eq!(kinds(&model), []);
}

#[test]
fn no_value_is_invented_from_half_a_number_or_a_garbled_record() {
    let mut model = load("#1=STOREY('k','a',2,75);#2=MATERIAL('b,$,$);");
    let error = |id: u64, attribute: &str| {
        let error = model
            .instance(id)
            .unwrap()
            .attribute(attribute)
            .unwrap_err();
        error.message().to_owned()
    };
    assert_eq!(name(&model, 1), "a");
    assert!(error(1, "elevation").contains("decimal comma"));
    assert!(error(2, "name").contains("apostrophe"));
    assert!(Model::new(&WORKSHOP).copy_all_from(&model, [2]).is_err());
    assert!(model.set(2, "name", "b").is_err());
}

#[test]
fn an_edit_replaces_exactly_the_text_of_a_mended_record() {
    for written in ["#2=MATERIAL('90'',$,$);", "#2=MATERIAL('a',$,$)"] {
        let mut model = load(&[BEFORE, written, AFTER].join("\n"));
        model.set(2, "name", "b").unwrap();
        let expected = [BEFORE, "#2=MATERIAL('b',$,$);", AFTER].join("\n");
        assert_eq!(text(&model), file(&expected));
    }
}

#[test]
fn a_warning_is_on_the_line_of_the_slip() {
    let model = load("#1=MATERIAL('a',\n$,\n'90'');\n#2=MATERIAL_LIST((\n#1,));");
    let lines = Vec::from_iter(model.issues().iter().map(|it| it.line()));
    assert_eq!(lines, [Some(10), Some(12)]);
}

#[test]
fn a_value_for_a_derived_attribute_is_ignored_and_cannot_be_set() {
    let mut model = load("#1=EXPONENTS(9,0,0,0,0,0,0);#2=SI_UNIT(#1,.MASS.,$,.GRAM.);");
    assert_eq!(kinds(&model), [IssueKind::Spelling]);
    let unit = model.instance(2).unwrap();
    let dimensions = unit.attribute("dimensions").unwrap().as_instance().unwrap();
    assert_eq!(
        dimensions.attribute("a").unwrap().to_value(),
        Value::Integer(1)
    );
    assert!(model.set(2, "dimensions", Value::Reference(1)).is_err());
    assert_eq!(
        kinds(&load("#2=SI_UNIT(#7,.MASS.,$,.GRAM.);")),
        [IssueKind::WrongType]
    );
}

#[test]
fn text_between_records_is_kept_and_listed() {
    for stray in ["WALL();", "// #2=VERTEX();", "2=VERTEX();", "#=VERTEX();"] {
        let input = file(&[BEFORE, stray, AFTER].join("\n"));
        let model = from_bytes(input.clone()).unwrap();
        assert_eq!(records(&model), [BEFORE, AFTER]);
        assert_eq!(kinds(&model), [IssueKind::Unreadable]);
        assert_eq!(text(&model), input);
        assert!(normalized(&model).contains(stray));
        let streamed = Stream::new(input.as_bytes()).unwrap();
        let lines = streamed.map(|it| it.map(|it| it.line).map_err(|it| it.line()));
        assert_eq!(Vec::from_iter(lines), [Ok(8), Err(Some(9)), Ok(10)]);
    }
}

#[test]
fn slips_in_the_frame_of_the_file_are_warnings() {
    let whole = file(BEFORE);
    let cases = [
        (
            "ISO-10303-21;\nH",
            "\0\u{feff}x ISO-10303-21;\nH",
            "stray bytes",
        ),
        ("ISO-10303-21;\nH", "{\nISO-10303-21;\nH", "stray bytes"),
        ("HEADER;\n", "", "HEADER"),
        ("ENDSEC;\nDATA;", "DATA;", "ENDSEC"),
        ("ENDSEC;\nDATA;", "ENDSEC\nDATA;", "semicolon"),
        ("DATA;\n", "", "DATA"),
        ("'x');", "'x');;", "stray semicolon"),
        ("#1", "\0\0#1", "stray"),
        ("ENDSEC;\nEND-", "END-", "ENDSEC"),
        ("ENDSEC;\nEND-", "ENDSEC\nEND-", "semicolon"),
        ("END-ISO-10303-21;\n", "", "end marker"),
        ("END-ISO-10303-21;\n", "END-ISO-10303-21\n", "end marker"),
        ("END-ISO-10303-21;\n", "END-IS\0\0", "end marker"),
        ("FILE_NAME('',", "FILE_NAME('Baker's',", "apostrophe"),
        ("(('WORKSHOP'));", "(('WORKSHOP',));", "trailing comma"),
        ("(('WORKSHOP'));", "(('WORKSHOP');", "bracket"),
        ("(('WORKSHOP'));", "((WORKSHOP));", "expects a list"),
        ("'2;1');", "'2;1')", "semicolon"),
    ];
    for (right, wrong, words) in cases {
        let input = whole.replacen(right, wrong, 1);
        let mut model = from_bytes(input.clone()).unwrap();
        let issues = model.issues();
        assert!(
            matches!(&issues[..], [it] if it.severity() == Severity::Warning && it.message().contains(words)),
            "{wrong}: {issues:?}"
        );
        assert_eq!(
            (records(&model), text(&model)),
            (vec![BEFORE.to_owned()], input.clone())
        );
        let streamed: Result<Vec<_>, _> = Stream::new(input.as_bytes()).unwrap().collect();
        assert_eq!(streamed.unwrap().len(), 1, "{wrong}");
        add_material(&mut model, "new");
        for saved in [text(&model), normalized(&model)] {
            assert_eq!(
                records(&from_bytes(saved).unwrap()),
                records(&model),
                "{wrong}"
            );
        }
    }
}

#[test]
fn the_id_zero_and_directions_to_a_printer() {
    let model = load("#0=MATERIAL('a',$,$);#1=MATERIAL_LIST((#0));");
    assert_eq!(kinds(&model), [IssueKind::Spelling]);
    let model = load(r"\N\#1=\F\POINT(\N\(1.\F\,2.)\N\);\F\");
    assert_eq!(
        (records(&model).concat(), kinds(&model)),
        ("#1=POINT((1.,2.));".into(), vec![])
    );
}

#[test]
fn a_flood_of_open_comments_is_refused_and_not_scanned_again_and_again() {
    let flood: String = (1..20_000).map(|id| format!("#{id}=A(/*);\n")).collect();
    let outcome = from_bytes(file(&(flood + "*/x'y');")));
    assert!(outcome.is_err_and(|error| error.line().is_some()));
}

#[test]
fn a_save_is_refused_where_two_lone_quotes_would_pair_up() {
    let mut model = load("#1=CURRENCY('a);\n#2=CURRENCY('b');\n#3=CURRENCY(c');");
    model.remove(2).unwrap();
    let error = model.write_to(Vec::new()).unwrap_err();
    assert_eq!(
        (error.kind(), error.line()),
        (ErrorKind::Unwritable, Some(8))
    );
    model.remove(3).unwrap();
    assert_eq!(text(&model), file("#1=CURRENCY('a);"));
}

#[test]
fn two_strings_of_one_apostrophe_do_not_swallow_the_records_between_them() {
    let model = load("#1=CURRENCY(''');\n#2=VERTEX();\n#3=CURRENCY(''');");
    let expected = ["#1=CURRENCY('''');", "#2=VERTEX();", "#3=CURRENCY('''');"];
    assert_eq!(
        (records(&model), model.issues()[0].count()),
        (expected.map(String::from).into(), 2)
    );
}

#[test]
fn two_apostrophes_that_would_make_one_valid_string_are_seen() {
    let model = load("#1=CURRENCY('6'');\n#2=VERTEX();\n#3=CURRENCY(''tis');");
    let expected = [
        "#1=CURRENCY('6''');",
        "#2=VERTEX();",
        "#3=CURRENCY('''tis');",
    ];
    assert_eq!(records(&model), expected);
}

#[test]
fn an_unreadable_value_is_reported_on_its_own_line() {
    let model = load("#1=DIRECTION((\r\n1.,\r\n-nan(ind)));\n#2=DIRECTION((\n1.#INF,1.));");
    let lines = Vec::from_iter(model.issues().iter().map(|it| it.line()));
    assert_eq!(lines, [Some(10), Some(12)]);
}
