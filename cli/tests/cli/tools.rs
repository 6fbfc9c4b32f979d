use crate::Folder;

const HOUSE: &str = include_str!("../../../ifc-tools/tests/tools/house.ifc");

fn folder() -> Folder {
    Folder::with(&[
        ("a.ifc", HOUSE),
        ("b.ifc", &HOUSE.replace("'Front'", "'Back'")),
    ])
}

#[test]
fn query_prints_a_table_csv_or_json() {
    let folder = folder();
    assert_eq!(
        folder
            .run("query a.ifc IfcDoor --column Name --column id")
            .output(),
        "Name   id\nFront  23\n"
    );
    assert_eq!(
        folder
            .run("query a.ifc IfcWall --column Name --csv")
            .output(),
        "Name\nNorth wall\n'=South\n"
    );
    let json = folder
        .run("query a.ifc IfcDoor --column storey.Name --json")
        .json();
    assert_eq!(
        json,
        serde_json::json!({"rows": [{"id": 23, "values": {"storey.Name": "Level 1"}}]})
    );
    folder
        .run("query a.ifc IfcDor")
        .assert_fails(2, "did you mean `IfcDoor`?");
}

#[test]
fn an_extract_is_a_valid_model() {
    let folder = folder();
    assert_eq!(folder.run("extract a.ifc IfcDoor -o door.ifc").status, 0);
    assert_eq!(folder.run("validate door.ifc").status, 0);
    assert_eq!(
        folder.run("query door.ifc IfcElement --column id").output(),
        "id\n23\n"
    );
    folder
        .run("extract a.ifc IfcSlab -o none.ifc")
        .assert_fails(1, "picks nothing");
    folder
        .run("extract a.ifc IfcDoor -o a.ifc")
        .assert_fails(2, "does not replace its model");
}

#[test]
fn compare_succeeds_whether_or_not_models_differ() {
    let folder = folder();
    assert_eq!(
        folder.run("compare a.ifc a.ifc").output(),
        "0 added, 0 removed, 0 changed\n"
    );
    let json = folder.run("compare a.ifc b.ifc --json").json();
    assert_eq!(json["changed"][0]["global_id"], "0000000000000000000023");
    assert_eq!(json["changed"][0]["changes"][0]["new"], "Back");
}

#[test]
fn query_runs_a_concept() {
    let folder = folder();
    let json = folder
        .run("query a.ifc IfcDoor --concept spatial_containment --json")
        .json();
    assert_eq!(json["rows"][0]["values"]["SpatialElementName"], "Level 1");
    folder
        .run("query a.ifc IfcDoor --concept Spatial")
        .assert_fails(2, "did you mean");
}

#[test]
fn verify_fails_on_what_is_mandatory() {
    let view = include_str!("../../../ifc-tools/tests/tools/view.mvdxml");
    let folder = Folder::with(&[("a.ifc", HOUSE), ("v.mvdxml", view), ("cut.ids", "<ids>")]);
    let run = folder.run("verify a.ifc v.mvdxml --exchange Design --json --html page.html");
    let json: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let first = &json["requirements"][0];
    assert_eq!(
        (run.status, &first["status"], &first["failed"]),
        (1, &"fail".into(), &1.into())
    );
    assert_eq!(first["failures"][0]["global_id"], "0000000000000000000021");
    assert!(
        std::fs::read_to_string(folder.path("page.html"))
            .unwrap()
            .contains("a.ifc against v.mvdxml")
    );

    assert!(
        folder
            .run("verify a.ifc v.mvdxml --exchange Tender")
            .output()
            .ends_with("1 failed; all that are mandatory passed\n")
    );
    folder
        .run("verify a.ifc v.mvdxml --exchange None")
        .assert_fails(2, "there are `Design`");
    folder
        .run("verify a.ifc cut.ids")
        .assert_fails(1, "cut.ids: line 1");
    folder
        .run("verify a.ifc none.ids")
        .assert_fails(2, "none.ids");
    folder
        .run("verify a.ifc v.mvdxml --html a.ifc")
        .assert_fails(2, "would replace");
}
