//! The conversion engine, between two editions of a schema that has nothing to do with IFC.

use express_runtime::convert::{Mapping, Table, draft_table, to_schema};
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
    ] {
        let error = Table::parse(table).unwrap_err();
        assert!(
            error.message.contains(cause) && error.line == 2,
            "{error}"
        );
    }
}
