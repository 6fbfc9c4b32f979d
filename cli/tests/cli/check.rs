use crate::{Folder, SHOP};

const STORE: &str = "SCHEMA store; USE FROM shop (book); END_SCHEMA;";

#[test]
fn a_folder_gives_a_line_for_each_unit() {
    let folder = Folder::with(&[
        ("all/shop.exp", SHOP),
        ("all/deep/store.EXP", STORE),
        ("all/z.exp", "SCHEMA z; END_SCHEMA;"),
        ("all/notes.txt", "?"),
    ]);
    assert_eq!(
        folder.run("check all all/shop.exp").output(),
        "store: ok (2 schemas, 2 entities, 1 type, 0 functions, 0 rules)\nz: ok (0 entities, 0 types, 0 functions, 0 rules)\n",
    );
}

#[test]
fn errors_go_to_standard_error() {
    let run = Folder::with(&[("shop.exp", &SHOP.replace("OPTIONAL money", "mony"))])
        .run("check shop.exp");
    assert_eq!(run.stdout, "");
    run.assert_fails(1, "--> shop.exp:3:31");
}

#[test]
fn a_warning_is_no_failure() {
    let run = Folder::with(&[("shop.exp", &SHOP.replace("price", "value"))]).run("check shop.exp");
    assert!(
        run.status == 0
            && run.stderr.starts_with("warning[W0102]")
            && run.stdout.starts_with("shop: ok"),
        "{run:?}"
    );
}

#[test]
fn syntax_only_needs_no_imports() {
    let folder = Folder::with(&[("store.exp", STORE), ("cut.exp", &STORE[..20])]);
    folder
        .run("check store.exp")
        .assert_fails(1, "schema `shop` was not supplied");
    assert_eq!(
        folder.run("check --syntax-only store.exp").output(),
        "1 file: no syntax errors\n"
    );
    folder
        .run("check --syntax-only cut.exp")
        .assert_fails(1, "E0104");
}
