//! `express show` and `express rewrite`.

use serde_json::json;

use crate::{Folder, SHOP};

pub fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

#[test]
fn show_needs_no_schema_for_ifc() {
    let records = r"#1=IFCMATERIAL('Gr\X2\00F600DF\X0\e',$,$);#2=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(.T.),$);#3=IFCMATERIALLIST((#1));";
    let folder = Folder::with(&[("a.ifc", &file("IFC4", records))]);
    let summary = folder.run("show a.ifc --json").json();
    assert_eq!(
        (
            &summary["schema"],
            &summary["instances"],
            &summary["counts"]["IfcMaterial"]
        ),
        (&json!("IFC4"), &json!(3), &json!(1))
    );
    let shown = folder.run("show a.ifc 1 #2 3 --json").json();
    assert_eq!(
        shown["#1"],
        json!({"type": "IfcMaterial", "line": 8, "attributes": {"Name": "Größe", "Description": null, "Category": null}})
    );
    assert_eq!(
        shown["#2"]["attributes"]["NominalValue"],
        json!({"type": "IfcBoolean", "value": true})
    );
    assert_eq!(shown["#3"]["attributes"]["Materials"], json!(["#1"]));
    assert_eq!(
        folder.run("show a.ifc 3").output(),
        "#3 IfcMaterialList\n  Materials  (#1)\n"
    );
    folder
        .run("show a.ifc 9")
        .assert_fails(2, "#9 does not exist");
}

#[test]
fn another_schema_is_named_and_can_be_given() {
    let folder = Folder::with(&[
        ("shop.exp", SHOP),
        ("a.stp", &file("SHOP", "#1=BOOK($,('a'));")),
        ("b.stp", &file("OTHER", "")),
    ]);
    folder
        .run("show a.stp")
        .assert_fails(1, "this file is SHOP; open it with `--schema`");
    assert_eq!(
        folder.run("show a.stp --schema shop.exp --json").json()["counts"],
        json!({"book": 1})
    );
    folder
        .run("show b.stp --schema shop.exp")
        .assert_fails(1, "--any-schema");
    assert_eq!(
        folder
            .run("show b.stp --schema shop.exp --any-schema")
            .status,
        0
    );
    folder
        .run("show absent.ifc")
        .assert_fails(2, "absent.ifc: cannot read");
}

#[test]
fn rewrite_keeps_a_faulty_file_and_says_what_is_wrong() {
    let input = file("IFC2X3", "#1 = IFCDIRECTION((1.50, #7));");
    let folder = Folder::with(&[("a.ifc", &input), ("cut.ifc", &input[..input.len() - 9])]);
    let run = folder.run("rewrite a.ifc -o b.ifc");
    assert!(
        run.status == 0 && run.stderr.contains("a.ifc: error: line 8: #1 IfcDirection"),
        "{run:?}"
    );
    assert_eq!(
        std::fs::read_to_string(folder.path("b.ifc")).unwrap(),
        input
    );
    assert_eq!(
        folder.run("rewrite a.ifc -o - --normalize").stdout,
        file("IFC2X3", "#1=IFCDIRECTION((1.5,#7));")
    );
    folder
        .run("rewrite a.ifc -o c.ifc --strict")
        .assert_fails(1, "strict");
    folder
        .run("rewrite cut.ifc -o c.ifc")
        .assert_fails(1, "cut off");
    assert!(!folder.path("c.ifc").exists());
    assert_eq!(folder.run("rewrite cut.ifc -o - --recover").stdout, input);
    assert_eq!(folder.run("rewrite a.ifc -o absent/b.ifc").status, 2);
}
