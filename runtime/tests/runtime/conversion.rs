//! The conversion engine, between two editions of a schema that has nothing to do with IFC.

use express_runtime::convert::{ChangeKind, Mapping, Table, draft_table, to_schema};
use express_runtime::{Dictionary, Model, ReadOptions, Source};

use crate::workshop::{dictionary, file, records, text};

const OLD: &str = "SCHEMA workshop;
    TYPE finish = ENUMERATION OF (oiled, waxd, burnt); END_TYPE;
    ENTITY board; title : STRING; finish : OPTIONAL finish; knots : OPTIONAL INTEGER; END_ENTITY;
    ENTITY glue; END_ENTITY;
    ENTITY joint; glue : glue; peg : OPTIONAL peg; END_ENTITY;
    ENTITY peg; END_ENTITY;
    ENTITY shelf; boards : LIST OF board; END_ENTITY;
    END_SCHEMA;";

const NEW: &str = "SCHEMA studio;
    TYPE finish = ENUMERATION OF (waxed, oiled); END_TYPE;
    ENTITY plank; width : REAL; name : STRING; finish : OPTIONAL finish; END_ENTITY;
    ENTITY joint; glue : plank; peg : OPTIONAL peg; END_ENTITY;
    ENTITY peg; INVERSE joints : SET [1:?] OF joint FOR peg; END_ENTITY;
    ENTITY shelf; boards : LIST OF plank; END_ENTITY;
    END_SCHEMA;";

const TABLE: &str = "
    entity board => as plank  # a comment
    attribute board.title => as name
    attribute board.knots => lost
    item finish.waxd => as waxed
    item finish.burnt => lost
    fill plank.width => 1.5
    entity glue => lost
    inverse peg.joints => needed";

fn with_mapping<T>(table: &str, run: impl FnOnce(&Mapping<'_>) -> T) -> T {
    let [source, target]: [Dictionary; 2] = [OLD, NEW].map(dictionary);
    run(&Mapping {
        source: &source,
        target: &target,
        table: &Table::parse(table).unwrap(),
    })
}

fn converted(table: &str, records: &str) -> (Model, Vec<String>) {
    with_mapping(table, |mapping| {
        let source = Source::from_bytes(file(records), &ReadOptions::new()).unwrap();
        let model = Model::from_source(source, mapping.source).unwrap();
        let (model, report) = to_schema(model, mapping.target, table).unwrap();
        let lines = report
            .changes
            .iter()
            .map(|it| format!("{} {:?} {}", it.kind, it.ids, it.message));
        (model, lines.collect())
    })
}

#[test]
fn a_table_renames_fills_and_gives_up() {
    let (model, report) = converted(
        TABLE,
        "#1=BOARD('a',.WAXD.,3);\n#5=BOARD('b',.OILED.,$);\n#9 = SHELF( (#1,#5) );",
    );
    assert_eq!(
        records(&model),
        [
            "#1=PLANK(1.5,'a',.WAXED.);",
            "#5=PLANK(1.5,'b',.OILED.);",
            "#9=SHELF((#1,#5));"
        ]
    );
    assert_eq!(
        report,
        [
            "replaced [1, 5] board became plank",
            "replaced [1] the item waxd became waxed",
            "moved [1, 5] board.title is now name",
            "filled [1, 5] plank.width is mandatory in studio, and is now 1.5",
            "lost [1] board.knots has no place in studio"
        ]
    );
    assert!(text(&model).contains("#9 = SHELF( (#1,#5) );"));
}

#[test]
fn a_loss_takes_along_what_cannot_do_without_it() {
    let table = TABLE.replace("inverse peg.joints => needed", "");
    let (model, report) = converted(&table, "#1=GLUE();#2=JOINT(#1,#3);#3=PEG();#4=SHELF(());");
    assert_eq!(records(&model), ["#4=SHELF(());"]);
    assert_eq!(
        report,
        [
            "lost [1] glue has no counterpart in studio",
            "lost [2] joint cannot do without its glue in studio",
            "lost [3] peg cannot do without its joints in studio"
        ]
    );
}

#[test]
fn each_missing_decision_is_named() {
    assert_eq!(with_mapping(TABLE, |it| it.problems().lines()), [""; 0]);
    for line in TABLE.lines().skip(2) {
        let subject = line.split("=>").next().unwrap().trim();
        let problems = with_mapping(&TABLE.replace(line, ""), |it| it.problems().lines());
        let is_named = problems
            .iter()
            .any(|it| it.starts_with(&format!("undecided: {subject}:")));
        assert!(is_named, "{subject}: {problems:?}");
    }
}

#[test]
fn a_decision_that_matches_nothing_is_named() {
    for (line, problem) in [
        ("entity saw => lost", "line 10: entity saw matches nothing"),
        (
            "attribute shelf.boards => lost",
            "line 10: attribute shelf.boards matches nothing",
        ),
        (
            "item finish.oiled => lost",
            "line 10: item finish.oiled matches nothing",
        ),
    ] {
        assert_eq!(
            with_mapping(&format!("{TABLE}\n{line}"), |it| it.problems().lines()),
            [problem]
        );
    }
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    for (table, cause) in [
        ("\nentity a => copy", "`copy` is no verdict on `entity`"),
        ("\nthing a => lost", "expected `entity`"),
        ("entity a => lost\nentity A => lost", "decided twice"),
        ("\nentity a", "no `=>`"),
        ("\nentity a -> lost\nentity b => lost", "found `->`"),
    ] {
        let error = Table::parse(table).unwrap_err();
        assert!(error.message.contains(cause) && error.line == 2, "{error}");
    }
}

/// The records and the report's losses, between two schemas that are given by their bodies.
fn between(old: &str, new: &str, table: &str, given: &str) -> (String, Vec<String>) {
    let [source, target] =
        [old, new].map(|it| dictionary(&format!("SCHEMA workshop; {it} END_SCHEMA;")));
    let model = Model::from_source(
        Source::from_bytes(file(given), &ReadOptions::new()).unwrap(),
        &source,
    )
    .unwrap();
    assert_eq!(model.issues(), []);
    let (model, report) = to_schema(model, &target, table).unwrap();
    let saved = Source::from_bytes(text(&model), &ReadOptions::new().strict(true)).unwrap();
    assert_eq!(
        records(&Model::from_source(saved, &target).unwrap()),
        records(&model)
    );
    let losses = report
        .changes
        .into_iter()
        .filter(|it| it.kind == ChangeKind::Lost);
    (
        records(&model).concat(),
        losses.map(|it| it.message).collect(),
    )
}

#[test]
fn a_complex_record_converts_attribute_by_attribute() {
    let old = "ENTITY unit; size : REAL; END_ENTITY;
        ENTITY long SUBTYPE OF (unit); name : STRING; END_ENTITY;
        ENTITY si SUBTYPE OF (unit); name : STRING; END_ENTITY;";
    let given = "#1=(LONG('l')SI('s')UNIT(2.));";
    let grown = old
        .replace("size : REAL;", "note : OPTIONAL STRING; size : REAL;")
        .replace("ENTITY si", "ENTITY metric");
    assert_eq!(
        between(old, &grown, "entity si => as metric", given),
        ("#1=(LONG('l')METRIC('s')UNIT($,2.));".into(), vec![])
    );

    let renamed = old.replace(
        "si SUBTYPE OF (unit); name",
        "si SUBTYPE OF (unit); code : INTEGER; symbol",
    );
    let table = "attribute si.name => as symbol\nfill si.code => 7";
    assert_eq!(
        between(old, &renamed, table, given),
        ("#1=(LONG('l')SI(7,'s')UNIT(2.));".into(), vec![])
    );

    let (records, losses) = between(old, &old[..old.find("ENTITY si").unwrap()], "", given);
    assert_eq!(records, "#1=LONG(2.,'l');");
    assert_eq!(
        losses,
        [
            "long stands in for long+si, which workshop lacks",
            "long+si.name has no place in workshop"
        ]
    );
}

#[test]
fn a_wider_type_keeps_each_value() {
    let types = "TYPE mm = REAL; END_TYPE; TYPE note = STRING; END_TYPE; TYPE size = SELECT (mm, note); END_TYPE;";
    for (old, new, given, expected) in [
        ("INTEGER", "REAL", "3", "3."),
        ("BOOLEAN", "LOGICAL", ".T.", ".T."),
        ("STRING(3)", "STRING", "'abc'", "'abc'"),
        ("mm", "size", "3.", "MM(3.)"),
        (
            "LIST OF LIST OF mm",
            "LIST OF LIST OF size",
            "((3.),(4.,5.))",
            "((MM(3.)),(MM(4.),MM(5.)))",
        ),
        ("mm", "LIST OF size", "3.", "(MM(3.))"),
        ("STRING", "SET [1:?] OF STRING", "'a'", "('a')"),
        ("SET [1:2] OF INTEGER", "LIST OF REAL", "(1,2)", "(1.,2.)"),
    ] {
        let [old, new] = [old, new].map(|it| format!("{types} ENTITY a; b : {it}; END_ENTITY;"));
        assert_eq!(
            between(&old, &new, "", &format!("#1=A({given});")),
            (format!("#1=A({expected});"), vec![])
        );
        let [old, new] = [old, new].map(|it| dictionary(&format!("SCHEMA s; {it} END_SCHEMA;")));
        assert_eq!(draft_table(&old, &new, "").unwrap(), "");
    }
}

#[test]
fn an_integer_that_no_real_equals_is_reported() {
    let [old, new] =
        ["INTEGER", "REAL"].map(|it| format!("ENTITY a; b : LIST OF {it}; END_ENTITY;"));
    assert_eq!(
        between(&old, &new, "", "#1=A((9007199254740993));").1,
        ["b was rounded to the nearest real"]
    );
}

#[test]
fn items_and_types_are_renamed_wherever_they_stand() {
    let schema = |item: &str, ty: &str| {
        format!(
            "TYPE wood = ENUMERATION OF (ash, {item}); END_TYPE; TYPE {ty} = STRING; END_TYPE;
            TYPE any = SELECT (wood, {ty}); END_TYPE; ENTITY a; woods : LIST OF wood; all : LIST OF any; END_ENTITY;"
        )
    };
    let table = "item wood.oke => as oak\ntype label => as caption";
    assert_eq!(
        between(
            &schema("oke", "label"),
            &schema("oak", "caption"),
            table,
            "#1=A((.OKE.,.ASH.),(WOOD(.OKE.),LABEL('x')));"
        ),
        (
            "#1=A((.OAK.,.ASH.),(WOOD(.OAK.),CAPTION('x')));".into(),
            vec![]
        )
    );
}

#[test]
fn a_draft_decides_all_once_it_is_accepted() {
    let [source, target] = [OLD, NEW].map(dictionary);
    let draft = draft_table(&source, &target, "entity board => as plank").unwrap();
    assert!(
        draft.contains("# attribute board.knots => lost  # the target has no place for it\n"),
        "{draft}"
    );
    let accepted =
        "entity board => as plank".to_owned() + &format!("\n{draft}").replace("\n# ", "\n");
    assert_eq!(with_mapping(&accepted, |it| it.problems().lines()), [""; 0]);
    assert_eq!(draft_table(&source, &target, &accepted).unwrap(), "");
}

#[test]
fn a_message_says_what_differs_under_the_same_name() {
    let schema = |members: &str| {
        dictionary(&format!(
            "SCHEMA s; TYPE tool = SELECT ({members}); END_TYPE; ENTITY awl; END_ENTITY; ENTITY saw; END_ENTITY;
            ENTITY kit; tools : SET OF tool; END_ENTITY; END_SCHEMA;"
        ))
    };
    assert_eq!(
        draft_table(&schema("awl, saw"), &schema("awl"), "").unwrap(),
        "# attribute kit.tools => narrowed  # in the target, SET OF tool takes no saw\n"
    );
}

#[test]
fn a_value_that_was_derived_is_stored_where_the_target_wants_it() {
    let schema = |derivation: &str| {
        format!(
            "ENTITY powers; metres : INTEGER; END_ENTITY; ENTITY unit; dimensions : powers; END_ENTITY;
            ENTITY long SUBTYPE OF (unit); END_ENTITY; ENTITY inch SUBTYPE OF (unit); {derivation} END_ENTITY;"
        )
    };
    let (old, new) = (
        schema("DERIVE SELF\\unit.dimensions : powers := powers(1);"),
        schema(""),
    );
    assert_eq!(
        between(&old, &new, "", "#1=INCH(*);#2=(INCH()LONG()UNIT(*));"),
        (
            "#1=INCH(#3);#2=(INCH()LONG()UNIT(#3));#3=POWERS(1);".into(),
            vec![]
        )
    );
    let (old, new) = (
        "ENTITY a; b : REAL; DERIVE c : REAL := 2 * b; END_ENTITY;",
        "ENTITY a; b, c : REAL; END_ENTITY;",
    );
    assert_eq!(
        between(old, new, "fill a.c => 0", "#1=A(1.5);").0,
        "#1=A(1.5,3.);"
    );
}

#[test]
fn an_inverse_is_brought_within_its_bounds_wherever_the_references_stand() {
    let schemas = |body: &str, user: &str| {
        ["", &format!("INVERSE u : SET [0:1] OF {user} FOR a;")].map(|it| body.replace('@', it))
    };
    let [old, new] = schemas(
        "ENTITY p; @ END_ENTITY; ENTITY r; a : LIST OF LIST OF p; END_ENTITY;",
        "r",
    );
    let given = "#1=P();#2=R(((#1)));#3=R(((#1)));";
    assert_eq!(
        between(&old, &new, "inverse p.u => cut", given).0,
        "#1=P();#2=R(((#1)));#3=R((()));"
    );
    let (renamed, table) = (
        new.replace(" r;", " s;").replace("OF r", "OF s"),
        "entity r => as s\ninverse p.u => copy",
    );
    assert_eq!(
        between(&old, &renamed, table, given).0,
        "#1=P();#2=S(((#1)));#3=S(((#4)));#4=P();"
    );

    let [old, new] = schemas("ENTITY p; a : LIST OF p; @ END_ENTITY;", "p");
    let (records, losses) = between(&old, &new, "inverse p.u => copy", "#1=P((#1));#2=P((#1));");
    assert_eq!(
        (records.as_str(), losses.len()),
        ("#1=P((#1));#2=P((#3));#3=P(());", 1)
    );

    let body = "ENTITY p; @ END_ENTITY; ENTITY x SUBTYPE OF (p); END_ENTITY; ENTITY y SUBTYPE OF (p); END_ENTITY;
        ENTITY r; a : p; n : INTEGER; END_ENTITY;";
    let ([old, new], given) = (
        schemas(body, "r"),
        "#1=(P()X()Y());#2=R(#1,10);#3=R(#1,20);",
    );
    assert_eq!(
        between(&old, &new, "inverse p.u => merge", given).1,
        ["r.n has no place after merging"]
    );
    assert!(
        between(&old, &new, "inverse p.u => copy", given)
            .0
            .ends_with("#3=R(#4,20);#4=(P()X()Y());")
    );
}

#[test]
fn unusual_types_keep_what_fits_in_its_place() {
    let names =
        "TYPE l = STRING; END_TYPE; TYPE i = INTEGER; END_TYPE; TYPE s = SELECT (l, i); END_TYPE;";
    let wood = "TYPE c = ENUMERATION OF (r, g); END_TYPE;";
    let two = "ENTITY p; name : STRING; END_ENTITY; ENTITY q; title : STRING; END_ENTITY; ENTITY e SUBTYPE OF (p, q); END_ENTITY;";
    let cycle = "TYPE l = LIST OF s; END_TYPE; TYPE s = SELECT (l, p, q); END_TYPE; ENTITY p; END_ENTITY; ENTITY e; x : OPTIONAL s; END_ENTITY;";
    // Each row has a schema, a piece of it and what replaces that, a table, a record and its result.
    for (old, piece, new_piece, table, given, expected) in [
        ("ENTITY e; x : ARRAY [1:3] OF OPTIONAL REAL; END_ENTITY;".to_owned(), "3] OF OPTIONAL REAL", "2] OF OPTIONAL INTEGER", "", "E((1.5,2.,3.))", "E(($,2))"),
        ("ENTITY e; x : OPTIONAL ARRAY [1:3] OF REAL; END_ENTITY;".to_owned(), "3] OF REAL", "2] OF INTEGER", "", "E((1.5,2.,3.))", "E($)"),
        ("TYPE t = LIST OF t; END_TYPE; ENTITY e; x : t; END_ENTITY;".to_owned(), "x :", "w : OPTIONAL t; x :", "", "E(((),(())))", "E($,((),(())))"),
        (format!("ENTITY q; END_ENTITY; {cycle}"), "ENTITY q; END_ENTITY; TYPE l = LIST OF s; END_TYPE; TYPE s = SELECT (l, p, q)", "TYPE l = LIST OF s; END_TYPE; TYPE s = SELECT (l, p)", "", "E(#2);#2=Q()", "E($)"),
        (format!("{names} ENTITY e; x : s; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\\e.x : l; END_ENTITY;"), "x : s;", "x : l;", "", "F(L('a'))", "F('a')"),
        ("TYPE l = LIST OF STRING; END_TYPE; TYPE s = SELECT (l); END_TYPE; ENTITY e; x : s; END_ENTITY;".to_owned(), "LIST OF", "LIST [0:2] OF", "", "E(L(('a','b','c')))", "E(L(('a','b')))"),
        (two.to_owned(), "title", "name", "attribute q.title => as name", "E('p','q')", "E('p','q')"),
        (format!("{wood} ENTITY e; x : c; END_ENTITY;"), "(r, g)", "(g)", "item c.r => lost\nfill e.x => .G.", "E(.R.)", "E(.G.)"),
        (format!("{wood} ENTITY e; x : c; DERIVE y : c := x; END_ENTITY;"), "DERIVE y : c := x", "y : c", "item c.r => as g\nitem c.g => as r", "E(.R.)", "E(.G.,.G.)"),
        (format!("{names} ENTITY e; DERIVE y : l := 'a'; END_ENTITY;"), "DERIVE y : l := 'a'", "y : OPTIONAL s", "", "E()", "E(L('a'))"),
        ("ENTITY e; x : INTEGER; END_ENTITY; ENTITY f SUBTYPE OF (e); DERIVE SELF\\e.x : INTEGER := 7; END_ENTITY;".to_owned(), "x : INTEGER; END_ENTITY; ENTITY f SUBTYPE OF (e); DERIVE SELF\\e.x : INTEGER := 7;", "w : INTEGER; END_ENTITY; ENTITY f SUBTYPE OF (e);", "attribute e.x => as w", "F(*)", "F(7)"),
        ("ENTITY e; END_ENTITY;".to_owned(), "e;", "e; y : BOOLEAN;", "fill e.y => .T.", "E()", "E(.T.)"),
    ] {
        let (records, _) = between(&old, &old.replace(piece, new_piece), table, &format!("#1={given};"));
        assert_eq!(records, format!("#1={expected};"), "{old}");
    }
}

#[test]
fn a_record_whose_values_cannot_be_told_apart_is_reported() {
    let schema = |p: &str, q: &str| {
        dictionary(&format!(
            "SCHEMA workshop; ENTITY b; END_ENTITY; ENTITY p SUBTYPE OF (b); {p} : STRING; END_ENTITY;
            ENTITY q SUBTYPE OF (b); {q} END_ENTITY; END_SCHEMA;"
        ))
    };
    let source = Source::from_bytes(file("#1=(B()P('x','y')Q());"), &ReadOptions::new()).unwrap();
    let model = Model::from_source(source, &schema("x, y", "z : STRING;")).unwrap();
    assert!(
        to_schema(model, &schema("y, x", ""), "")
            .unwrap()
            .1
            .has_loss()
    );
}

#[test]
fn a_subtype_that_narrows_a_new_attribute_gets_a_fill_of_its_own() {
    let schema = |e: &str, f: &str| {
        dictionary(&format!(
            "SCHEMA s; ENTITY e; {e} END_ENTITY; ENTITY f SUBTYPE OF (e); {f} END_ENTITY; END_SCHEMA;"
        ))
    };
    let draft = draft_table(
        &schema("", ""),
        &schema("y : LIST OF REAL;", "SELF\\e.y : LIST [1:?] OF REAL;"),
        "",
    )
    .unwrap();
    assert_eq!(
        Vec::from_iter(draft.lines().filter_map(|it| it.split("  #").next())),
        ["# fill e.y => ()", "# fill f.y => (0.0)"]
    );
}
