//! `-I`, `--deny-warnings` and `express flatten`.

use crate::{Folder, SHOP};

const STORE: &str = "SCHEMA store; USE FROM shop (book); END_SCHEMA;";

fn folder() -> Folder {
    let shop = SHOP.replace("END_SCHEMA", "ENTITY pen; END_ENTITY; END_SCHEMA");
    let model = |records: &str| {
        format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
             FILE_SCHEMA(('STORE'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
        )
    };
    Folder::with(&[
        ("top/store.exp", STORE),
        ("lib/shop.exp", &shop),
        (
            "lib/other.exp",
            "SCHEMA other; USE FROM absent; END_SCHEMA;",
        ),
        ("old/shop.exp", SHOP),
        ("book.stp", &model("#1=BOOK($,('A'));")),
        ("pen.stp", &model("#1=PEN();")),
    ])
}

#[test]
fn every_command_takes_folders_of_imports() {
    let folder = folder();
    assert_eq!(
        folder.run("check top -I lib").output(),
        "store: ok (2 schemas, 2 entities, 1 type, 0 functions, 0 rules)\n"
    );
    assert!(!folder.run("inspect top -I lib").output().contains("pen"));
    assert!(folder.run("fmt top -I lib").output().contains("USE FROM"));
    assert!(folder.run("diff top top -I lib --json").json()["added"] == serde_json::json!([]));
    folder.run("generate top -I lib -o out").output();
    assert!(folder.path("out/store/entities/book.rs").exists());
    assert!(!folder.path("out/store/entities/pen.rs").exists());
    folder
        .run("check top -I nowhere")
        .assert_fails(2, "cannot read nowhere");
}

#[test]
fn an_entity_that_is_not_imported_is_a_finding_on_both_routes() {
    let folder = folder();
    for schemas in [
        "--schema top -I lib",
        "-I top -I lib",
        "--schema top --schema lib",
    ] {
        folder.run(&format!("validate book.stp {schemas}")).output();
        let run = folder.run(&format!("validate pen.stp {schemas}"));
        assert!(run.status == 1 && run.stdout.contains("#1"), "{run:?}");
    }
}

#[test]
fn the_edition_that_was_taken_is_named_and_is_no_warning() {
    let run = folder().run("check top -I old -I lib --deny-warnings");
    let note = "note: took `shop` from old/shop.exp, and not from lib/shop.exp\n";
    assert_eq!(
        (run.status, run.stderr.replace('\\', "/").as_str()),
        (0, note)
    );
}

#[test]
fn flatten_prints_a_schema_that_checks() {
    let folder = folder();
    for (options, counts) in [("", "2 entities"), ("--only item", "1 entity")] {
        let long = folder
            .run(&format!("flatten top -I lib {options}"))
            .output();
        std::fs::write(folder.path("long.exp"), long).unwrap();
        let checked = folder.run("check long.exp").output();
        assert!(
            checked.starts_with(&format!("store: ok ({counts}")),
            "{checked}"
        );
    }
    folder
        .run("flatten top -I lib --only pen")
        .assert_fails(2, "nothing is named `pen`");
    folder
        .run("flatten top")
        .assert_fails(1, "schema `shop` was not supplied");
}

#[test]
fn warnings_fail_only_when_denied() {
    let schema = include_str!("../../../tests/inputs/rules/misspelt-type-string.exp");
    let folder = Folder::with(&[("pages.exp", schema)]);
    let warning = "warning[W0301]: 'PAGES.NOTE_HOST' names no type";
    for command in ["check", "flatten", "generate -o out"] {
        let denied = folder.run(&format!("{command} pages.exp --deny-warnings"));
        assert!(denied.stdout.is_empty() && !folder.path("out").exists());
        denied.assert_fails(1, warning);
        folder
            .run(&format!("{command} pages.exp"))
            .assert_fails(0, warning);
    }
}
