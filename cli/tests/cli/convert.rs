//! `express convert`.

use std::fs;

use serde_json::json;

use crate::models::file;
use crate::{Folder, SHOP};

/// IFC2X3 has no place for a material's category.
fn folder() -> Folder {
    Folder::with(&[
        ("plain.ifc", &file("IFC4", "#1=IFCMATERIAL('Oak',$,$);")),
        ("rich.ifc", &file("IFC4", "#1=IFCMATERIAL('Oak',$,'Wood');")),
    ])
}

#[test]
fn it_writes_the_model_and_reports() {
    let folder = folder();
    let report = folder
        .run("convert rich.ifc -o old.ifc --to IFC2X3 --json")
        .json();
    let change = json!({"kind": "lost", "message": "IfcMaterial.Category has no place in IFC2X3", "count": 1, "ids": [1]});
    assert_eq!(
        report,
        json!({"from": "IFC4", "to": "IFC2X3", "changes": [change]})
    );
    let saved = fs::read_to_string(folder.path("old.ifc")).unwrap();
    assert!(saved.contains("'IFC2X3'") && saved.contains("#1=IFCMATERIAL('Oak');"));
    let run = folder.run("convert rich.ifc -o - --to ifc2x3");
    assert!(
        run.stdout == saved && run.stderr.contains("IfcMaterial.Category"),
        "{run:?}"
    );
}

#[test]
fn a_loss_replaces_no_input_and_can_be_denied() {
    let folder = folder();
    let before = fs::read(folder.path("rich.ifc")).unwrap();
    folder
        .run("convert rich.ifc -o ./rich.ifc --to ifc2x3")
        .assert_fails(1, "does not replace its input");
    assert_eq!(fs::read(folder.path("rich.ifc")).unwrap(), before);
    folder
        .run("convert rich.ifc -o new.ifc --to ifc2x3 --deny-loss")
        .assert_fails(1, "--deny-loss");
    assert!(!folder.path("new.ifc").exists());

    folder
        .run("convert plain.ifc -o plain.ifc --to ifc2x3 --deny-loss")
        .output();
    assert_eq!(
        folder.run("show plain.ifc --json").json()["schema"],
        "IFC2X3"
    );
}

#[test]
fn the_source_may_be_any_ifc_schema_and_no_other() {
    let draft = "SCHEMA IFC5; ENTITY IfcRoot; END_ENTITY; ENTITY IfcMaterial; Name : STRING; END_ENTITY; END_SCHEMA;";
    let folder = Folder::with(&[
        ("draft.exp", draft),
        ("a.ifc", &file("IFC5", "#1=IFCMATERIAL('Oak');")),
        ("shop.exp", SHOP),
        ("a.stp", &file("SHOP", "")),
    ]);
    let run = folder.run("convert a.ifc -o - --to ifc4 --schema draft.exp");
    assert!(run.stdout.contains("#1=IFCMATERIAL('Oak',$,$);"), "{run:?}");
    folder
        .run("convert a.stp -o b.ifc --to ifc4 --schema shop.exp")
        .assert_fails(1, "no IFC schema");
    folder
        .run("convert a.ifc -o b.ifc --to ifc9")
        .assert_fails(2, "ifc4x3");
}

#[test]
fn a_table_from_diff_converts_between_any_schemas() {
    let folder = Folder::with(&[
        (
            "v1.exp",
            "SCHEMA kit; ENTITY saw; title : STRING; END_ENTITY; END_SCHEMA;",
        ),
        (
            "v2.exp",
            "SCHEMA kit; ENTITY saw; name : STRING; teeth : INTEGER; END_ENTITY; END_SCHEMA;",
        ),
        ("a.stp", &file("KIT", "#1=SAW('Rip');")),
        ("wrong.txt", "\nattribute saw.tilte => lost"),
    ]);
    let draft = folder.run("diff v1.exp v2.exp --table").output();
    fs::write(folder.path("table.txt"), draft.replace("\n# ", "\n")).unwrap();
    let convert = |more: &str| {
        folder.run(&format!(
            "convert a.stp -o - --schema v1.exp --to v2.exp {more}"
        ))
    };
    let run = convert("--table table.txt --deny-loss");
    assert!(
        run.stdout.contains("#1=SAW('Rip',0);") && run.stderr.contains("saw.title is now name"),
        "{run:?}"
    );

    // As PowerShell writes it.
    let utf16 = format!("\u{feff}{}", draft.replace("\n# ", "\r\n"));
    fs::write(
        folder.path("table.txt"),
        Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes)),
    )
    .unwrap();
    assert_eq!(convert("--table table.txt").stdout, run.stdout);

    convert("--deny-loss").assert_fails(1, "--deny-loss");
    convert("--table wrong.txt").assert_fails(1, "line 2: attribute saw.tilte matches nothing");
    convert("--table none.txt").assert_fails(2, "none.txt");
    folder
        .run("convert a.stp -o - --to ifc4 --table table.txt")
        .assert_fails(2, "--table needs a schema");
}

#[test]
fn the_page_on_changing_a_schema_shows_what_happens() {
    let names = ["tools-v1.exp", "tools.exp", "tools-v1.txt", "old.stp"];
    let read = |path: String| fs::read_to_string(path).unwrap().replace('\r', "");
    let files = names.map(|name| (name, read(format!("../schemas/examples/versions/{name}"))));
    let folder = Folder::with(&files.each_ref().map(|(name, text)| (*name, text.as_str())));
    let (page, mut commands) = (read("../docs/changing-a-schema.md".into()), 0);
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("console", session) => {
                let (command, output) = session.split_once('\n').unwrap();
                assert_eq!(
                    folder
                        .run(command.strip_prefix("$ express ").unwrap())
                        .output(),
                    output
                );
                commands += 1;
            }
            ("express" | "text", quote) => assert!(
                files.iter().any(|(_, text)| text.contains(quote)),
                "{quote}"
            ),
            _ => {}
        }
    }
    assert_eq!(commands, 2);
    assert!(
        fs::read_to_string(folder.path("new.stp"))
            .unwrap()
            .contains("#1=TOOL('Twist drill',$,6.,2);")
    );
}
