//! `express validate`.

use serde_json::{Value, json};

use super::Folder;
use super::models::file;

const SCHEMA: &str = "SCHEMA shop;
ENTITY item; code : STRING(3); price : REAL; UNIQUE ur1 : code; WHERE paid : price > 0; END_ENTITY;
END_SCHEMA;";

fn folder(schema: &str, records: &str) -> Folder {
    let model = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;"
    );
    Folder::with(&[("shop.exp", SCHEMA), ("m.stp", &model)])
}

#[test]
fn the_report_groups_findings_by_rule() {
    let records: String = (1..=4)
        .map(|id| format!("#{id}=ITEM('c{id}',0.);\n"))
        .collect();
    let folder = folder("SHOP", &records);
    let run = folder.run("validate m.stp --schema shop.exp");
    let expected = "\
error[where] item.paid: 4 findings
  rule: price > 0
  line 2: #1 item breaks item.paid [c1]
    price is 0.0
  line 3: #2 item breaks item.paid [c2]
    price is 0.0
  line 4: #3 item breaks item.paid [c3]
    price is 0.0
  and 1 more; --all lists them

4 errors and 0 warnings in 4 instances
";
    assert_eq!((run.status, run.stdout.as_str()), (1, expected));
    assert!(
        folder
            .run("validate m.stp --schema shop.exp --all")
            .stdout
            .contains("[c4]")
    );
    assert_eq!(
        folder
            .run("validate m.stp --schema shop.exp --no-rules --json")
            .json(),
        json!({"findings": []})
    );
}

#[test]
fn warnings_alone_are_a_success() {
    let report = folder("SHOP", "#1=ITEM('a',1);")
        .run("validate m.stp --schema shop.exp")
        .output();
    assert!(
        report.ends_with("0 errors and 1 warning in 1 instance\n"),
        "{report}"
    );
}

#[test]
fn an_ifc_model_needs_no_schema() {
    let run = folder("IFC4", "#7=IFCCARTESIANPOINT((1.));").run("validate m.stp --json");
    let finding = json!({
        "severity": "error", "kind": "where", "rule": "IfcCartesianPoint.CP2Dor3D", "id": 7, "line": 2,
        "message": "#7 IfcCartesianPoint breaks IfcCartesianPoint.CP2Dor3D", "key": null, "fingerprint": "a2698b5ec33876e4",
        "expression": "HIINDEX(Coordinates) >= 2", "values": [{"expression": "Coordinates", "value": "[1.]"}],
        "summary": serde_json::from_str::<Value>(&run.stdout).unwrap()["findings"][0]["summary"].as_str().unwrap(),
    });
    assert_eq!(
        serde_json::from_str::<Value>(&run.stdout).unwrap(),
        json!({"findings": [finding]})
    );
    assert_eq!(run.status, 1);
}

#[test]
fn a_refused_file_is_a_syntax_finding_and_a_missing_one_is_wrong_usage() {
    let folder = folder("IFC4", "#1=IFCWALL();#1=IFCWALL();");
    let run = folder.run("validate m.stp --json");
    let finding = &serde_json::from_str::<Value>(&run.stdout).unwrap()["findings"][0];
    assert_eq!(
        (&finding["kind"], &finding["line"]),
        (&json!("syntax"), &json!(2))
    );
    run.assert_fails(1, "line 2");
    folder
        .run("validate none.stp --json")
        .assert_fails(2, "none.stp");
}

const RULED: &str = "SCHEMA shop '{ 1 0 10303 999 2 1 }'; ENTITY item; n : INTEGER; WHERE low : n < 5; odd : ODD(n); END_ENTITY; END_SCHEMA;";

#[test]
fn allowed_rules_and_a_baseline_let_a_model_pass() {
    let folder = Folder::with(&[
        ("shop.exp", RULED),
        ("a.stp", &file("SHOP", "#1=ITEM(6);")),
        ("b.stp", &file("SHOP", "#5=ITEM(3);\n#7=ITEM(6);")),
        ("c.stp", &file("SHOP", "#5=ITEM(9);\n#7=ITEM(6);")),
        ("list.txt", "\u{feff}# Why.\ritem.low # Because.\r\n\r\n"),
    ]);
    let run = |arguments: &str| folder.run(&format!("validate --schema shop.exp {arguments}"));
    let report = run("a.stp --allow @list.txt --allow *.odd").output();
    assert!(report.ends_with("; --allow left out 2 rules\n"), "{report}");
    run("a.stp --allow item.even").assert_fails(2, "no rule that matches \"item.even\"");
    run("a.stp --allow @absent.txt").assert_fails(2, "absent.txt");

    std::fs::write(folder.path("old.json"), run("a.stp --json").stdout).unwrap();
    assert!(
        run("b.stp --baseline old.json")
            .output()
            .contains("--baseline left out 2 findings")
    );
    let worse = run("c.stp --baseline old.json --json");
    let report: Value = serde_json::from_str(&worse.stdout).unwrap();
    assert_eq!((worse.status, &report["findings"][0]["id"]), (1, &json!(5)));
    assert_eq!(
        (
            &report["findings"][1],
            &report["left_out"]["known_findings"]
        ),
        (&Value::Null, &json!(2))
    );
    run("a.stp --baseline list.txt").assert_fails(2, "no report");
    run("a.stp --timings").assert_fails(1, "ms  item.low");
}

#[test]
fn the_schema_is_picked_from_a_folder_whatever_else_is_there() {
    let folder = Folder::with(&[
        (
            "s/a-broken.exp",
            "SCHEMA broken; USE FROM absent; ENTITY; END_SCHEMA;",
        ),
        (
            "s/shop.exp",
            &RULED.replace(
                "ENTITY item;",
                "USE FROM base; ENTITY item SUBTYPE OF (thing);",
            ),
        ),
        (
            "s/x/base.exp",
            "SCHEMA base; ENTITY thing; END_ENTITY; END_SCHEMA;",
        ),
        ("s/y/base.exp", "SCHEMA base; END_SCHEMA;"),
        ("a.stp", &file("SHOP { 1 0 10303 999 1 1 }", "#1=ITEM(3);")),
        ("b.stp", &file("ZOO", "")),
    ]);
    let report = folder.run("validate a.stp --schema s").output();
    assert!(
        report.contains("version 1 of ISO 10303-999, but the schema is version 2"),
        "{report}"
    );
    let by_default = folder
        .command("validate a.stp")
        .env("EXPRESS_PATH", "s")
        .output()
        .unwrap();
    assert_eq!(String::from_utf8(by_default.stdout).unwrap(), report);
    folder
        .run("validate b.stp --schema s")
        .assert_fails(1, "gives broken, shop, base");
}

#[test]
fn a_broken_rule_of_ifc_is_said_in_words() {
    let records = "#1=IFCQUANTITYLENGTH('Width',$,$,-1.,$);";
    let folder = Folder::with(&[("a.ifc", &crate::models::file("IFC4", records))]);
    let report = folder.run("validate a.ifc --json").stdout;
    let json: serde_json::Value = serde_json::from_str(&report).unwrap();
    let summary = json["findings"][0]["summary"].as_str().unwrap();
    assert!(summary.contains("negative"), "{summary}");
    assert!(
        folder
            .run("validate a.ifc")
            .stdout
            .contains(&format!("  {summary}\n  rule: "))
    );

    std::fs::write(folder.path("known.json"), report).unwrap();
    folder.run("validate a.ifc --baseline known.json").output();
}
