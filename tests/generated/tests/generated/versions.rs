//! A `Model` that reads the files of earlier versions of its schema.

use express_codegen::Config;
use express_runtime::convert::Report;
use express_runtime::{ErrorKind, IssueKind, ReadOptions, Result, Source};
use generated_tests::kit::Model;

use crate::file;

fn open(schema: &str, records: &str) -> Result<(Model, Report)> {
    let text = file(Model::schema(), records).replace("'KIT'", &format!("'{schema}'"));
    Model::from_any_source(Source::from_bytes(text, &ReadOptions::new())?)
}

fn records(model: &Model) -> Vec<String> {
    model.instances().map(|it| it.to_string()).collect()
}

#[test]
fn the_version_under_which_a_file_has_no_fault_is_taken() {
    let (old, report) = open("KIT", "#1=SAW('Rip',.WAXD.,24);#2=PLANK(2.,0.1);").unwrap();
    assert_eq!(
        records(&old),
        ["#1=SAW('Rip',.WAXED.,9.5,24);", "#2=PLANK(0.1,2.);"]
    );
    assert!(!report.has_loss());
    assert_eq!(
        Vec::from_iter(old.issues().iter().map(|it| it.kind())),
        [IssueKind::Filled]
    );

    let (new, report) = open("KIT", "#1=SAW('Rip',$,3.,24);#2=PLANK(2.,0.1);").unwrap();
    assert_eq!(
        records(&new),
        ["#1=SAW('Rip',$,3.,24);", "#2=PLANK(2.,0.1);"]
    );
    assert_eq!(report.changes, []);
}

#[test]
fn a_version_with_a_name_of_its_own_is_known_by_that() {
    let (model, _) = open("KIT_2", "#1=TOOL('Awl',3.);").unwrap();
    assert_eq!(records(&model), ["#1=TOOL('Awl',$,3.);"]);
    assert_eq!(model.header().schemas, ["KIT"]);
    assert_eq!(
        open("GARDEN", "").unwrap_err().kind(),
        ErrorKind::WrongSchema
    );
}

#[test]
fn a_file_with_several_meanings_is_refused() {
    let error = open("KIT", "#7=PLANK(2.,0.1);").unwrap_err();
    assert_eq!(
        (error.kind(), error.line()),
        (ErrorKind::WrongSchema, Some(8))
    );
    assert!(
        error
            .message()
            .contains("`#7=PLANK(0.1,2.);` if it is in kit-1.exp"),
        "{error}"
    );
    // Both versions give the same square.
    assert_eq!(
        records(&open("KIT", "#7=PLANK(2.,2.);").unwrap().0),
        ["#7=PLANK(2.,2.);"]
    );
}

#[test]
fn the_build_fails_until_each_loss_is_decided() {
    let (folder, old) = (tempfile::tempdir().unwrap(), "schemas/versions/kit-1.exp");
    let generate = |config: Config| {
        config
            .generate(&["schemas/versions/kit.exp"])
            .map_err(|it| it.to_string())
    };
    let with_table = |text: &str| {
        std::fs::write(folder.path().join("table.txt"), text).unwrap();
        generate(Config::new().earlier_version_with_table(old, folder.path().join("table.txt")))
    };
    let error = generate(Config::new().earlier_version(old)).unwrap_err();
    let accepted = Vec::from_iter(error.lines().filter_map(|line| line.strip_prefix("# ")));
    let statements = Vec::from_iter(accepted.iter().map(|it| it.split("  #").next().unwrap()));
    assert_eq!(
        statements,
        [
            "item finish.waxd => as waxed",
            "attribute tool.title => as name",
            "fill tool.price => 0.0"
        ]
    );
    let table = accepted.join("\n");
    with_table(&table).unwrap();

    for (wrong, cause) in [
        (
            table.replace("0.0", "'free'"),
            "line 3: fill tool.price gives 'free', which is no REAL",
        ),
        (
            table.clone() + "\nentity plank => as board",
            "names board, which does not exist",
        ),
        (
            table.clone() + "\nattribute saw.teeth => rule count",
            "for the tables of ifc-schema only",
        ),
        (
            table.clone() + "\nentity plank",
            "table.txt: line 4: the last statement has no `=>`",
        ),
    ] {
        let error = with_table(&wrong).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
