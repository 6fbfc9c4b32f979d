//! `express generate`.

use std::fs;

use crate::{Folder, SHOP};

#[test]
fn a_second_run_removes_stale_files_and_spares_the_users() {
    let folder = Folder::with(&[
        ("shop.exp", SHOP),
        ("only.txt", "\u{feff}money # a comment\r\n"),
        ("src/shop/notes.rs", "mine"),
    ]);
    folder.run("generate shop.exp -o src").output();
    let (entities, root) = (
        folder.path("src/shop/entities/book.rs"),
        folder.path("src/shop/mod.rs"),
    );
    assert!(
        fs::read_to_string(&entities)
            .unwrap()
            .contains("pub struct Book")
    );
    let written = fs::metadata(&root).unwrap().modified().unwrap();

    folder
        .run("generate shop.exp -o src --only @only.txt")
        .output();
    assert!(!entities.exists() && folder.path("src/shop/notes.rs").exists());
    assert_eq!(fs::metadata(&root).unwrap().modified().unwrap(), written);

    fs::write(&root, "mine").unwrap();
    folder
        .run("generate shop.exp -o src")
        .assert_fails(2, "was not generated");
    assert!(!entities.exists());
}

#[test]
fn a_crate_gets_its_runtime() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    folder
        .run("generate shop.exp -o out --crate my-shop --runtime git@example.org:a/b --module type")
        .output();
    let manifest = fs::read_to_string(folder.path("out/Cargo.toml")).unwrap();
    assert!(
        manifest.contains(r#"express-runtime = { git = "ssh://git@example.org/a/b" }"#),
        "{manifest}"
    );
    assert!(
        fs::read_to_string(folder.path("out/src/lib.rs"))
            .unwrap()
            .contains("pub mod r#type;")
    );
    folder
        .run("generate shop.exp -o out --crate shop --runtime nowhere")
        .assert_fails(2, "not at `nowhere`");
}

#[test]
fn errors_write_nothing() {
    let folder = Folder::with(&[
        ("shop.exp", SHOP),
        ("bad.exp", &SHOP.replace("OPTIONAL money", "mony")),
    ]);
    folder
        .run("generate bad.exp -o out")
        .assert_fails(1, "bad.exp:3");
    folder
        .run("generate shop.exp -o out --only book,bok")
        .assert_fails(2, "nothing in schema shop matches `bok`");
    folder
        .run("generate shop.exp -o out --module ../up")
        .assert_fails(2, "a name for a module");
    assert!(!folder.path("out").exists());
}

#[test]
fn subset_lists_what_sample_files_need() {
    let schema = "SCHEMA nurbs; ENTITY surf; END_ENTITY; ENTITY unused; END_ENTITY; ENTITY point; END_ENTITY;
        ENTITY knotted SUBTYPE OF (surf); END_ENTITY; ENTITY rational SUBTYPE OF (surf); END_ENTITY; END_SCHEMA;";
    let file = |schema: &str, record: &str| {
        format!(
            "ISO-10303-21;HEADER;FILE_SCHEMA(('{schema}'));ENDSEC;DATA;#1={record};ENDSEC;END-ISO-10303-21;"
        )
    };
    let folder = Folder::with(&[
        ("nurbs.exp", schema),
        (
            "a.stp",
            &file("AUTOMOTIVE_DESIGN", "(KNOTTED()RATIONAL()SURF())"),
        ),
        ("b.stp", &file("NURBS", "POINT()")),
    ]);
    for files in ["a.stp b.stp", "b.stp a.stp"] {
        let command = format!("subset {files} --schema nurbs.exp");
        folder.run(&command).assert_fails(1, "accept");
        let run = folder.run(&format!("{command} --accept-schemas AP203,AP214"));
        assert_eq!(
            (run.status, run.stdout.as_str()),
            (0, "knotted\npoint\nrational\n")
        );
    }

    folder
        .run("generate nurbs.exp -o src --only surf+ --accept-schemas AP214")
        .output();
    let has = |name: &str| {
        folder
            .path(&format!("src/nurbs/entities/{name}.rs"))
            .exists()
    };
    assert_eq!(
        ["surf", "knotted", "rational", "point"].map(has),
        [true, true, true, false]
    );
    assert!(
        fs::read(folder.path("src/nurbs/dictionary.bin"))
            .unwrap()
            .ends_with(b"AP214")
    );
}
