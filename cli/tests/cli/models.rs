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
        .assert_fails(1, "this file is OTHER; `--schema` gives shop.");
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
    let folder = Folder::with(&[
        ("a.ifc", &input),
        ("cut.ifc", &input[..input.rfind("SEC;").unwrap()]),
    ]);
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
        .assert_fails(1, "cut off; the option `recover` (`--recover`)");
    assert!(!folder.path("c.ifc").exists());
    assert_eq!(folder.run("rewrite cut.ifc -o - --recover").stdout, input);
    assert_eq!(folder.run("rewrite a.ifc -o absent/b.ifc").status, 2);
}

#[test]
fn a_model_may_come_from_standard_input() {
    let folder = Folder::with(&[("a.ifc", &file("IFC4", "#1=IFCMATERIAL('a',$,$);"))]);
    let input = std::fs::File::open(folder.path("a.ifc")).unwrap();
    let output = folder
        .command("rewrite - -o -")
        .stdin(input)
        .output()
        .unwrap();
    assert_eq!(output.stdout, std::fs::read(folder.path("a.ifc")).unwrap());
}

#[test]
fn a_guess_at_the_code_page_is_not_made_permanent() {
    let folder = Folder::with(&[]);
    let model = include_bytes!("../../../tests/inputs/slips/gbk.ifc");
    std::fs::write(folder.path("a.ifc"), model).unwrap();
    folder
        .run("rewrite a.ifc -o b.ifc --normalize")
        .assert_fails(1, "--encoding gbk");
    assert!(!folder.path("b.ifc").exists());
    let run = folder.run("rewrite a.ifc -o - --normalize --encoding gbk");
    assert!(run.stdout.contains(r"\X2\6DF751DD571F5899\X0\"), "{run:?}");
    folder
        .run("show a.ifc --encoding klingon")
        .assert_fails(2, "shift_jis");
}

#[test]
fn the_release_that_fits_best_is_taken() {
    let road = "#1=IFCROAD('0000000000000000000000',$,$,$,$,$,$,$,$,$);";
    let folder = Folder::with(&[
        ("a.ifc", &file("IFC4X2", road)),
        ("b.ifc", &file("IFC9", road)),
    ]);
    for command in [
        "show a.ifc",
        "show a.ifc --any-schema",
        "show b.ifc --any-schema",
    ] {
        folder
            .run(command)
            .assert_fails(0, "which is read as IFC4X3_ADD2");
    }
    folder
        .run("show b.ifc")
        .assert_fails(1, "this file is IFC9");
    let converted = folder.run("convert a.ifc -o - --to ifc4x3").stdout;
    assert!(
        converted.contains("FILE_SCHEMA(('IFC4X3_ADD2'))"),
        "{converted}"
    );
}

#[test]
fn a_file_of_two_schemas_uses_both() {
    let zoo = "SCHEMA zoo; ENTITY ant; END_ENTITY; END_SCHEMA;";
    let model = file("SHOP','ZOO", "#1=BOOK($,('a'));#2=ANT();");
    let folder = Folder::with(&[("s/shop.exp", SHOP), ("s/zoo.exp", zoo), ("a.stp", &model)]);
    let counts = &folder.run("show a.stp --schema s --json").json()["counts"];
    assert_eq!(counts, &json!({"ant": 1, "book": 1}));
    folder
        .run("show a.stp --schema s/shop.exp")
        .assert_fails(0, "ZOO, which is not at hand");
}

#[test]
fn conversion_keeps_records_with_slips_and_renames_the_schema_of_a_section() {
    let records = "#1=IFCMATERIAL('it's');\n#2=IFCMATERIAL('a);\n#3=IFCDIRECTION((-nan(ind),1.));\n\
                   #4=IFCCALENDARDATE(1,2;\n#5=IFCMATERIAL($$);\n#6=IFCQUANTITYLENGTH('a',$,$,2,05);";
    let model = file("IFC2X3", records).replace("DATA;", "DATA('a',('IFC2X3'));");
    let run = Folder::with(&[("a.ifc", &model)]).run("convert a.ifc -o - --to ifc4x3");
    let expected = records
        .replace("'it's'", "'it''s',$,$")
        .replace("($$)", "($$,$,$)");
    assert!(
        run.stdout
            .contains(&format!("DATA('a',('IFC4X3_ADD2'));\n{expected}")),
        "{run:?}"
    );
}
