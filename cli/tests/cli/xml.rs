//! ifcXML through the commands.

use crate::Folder;
use crate::models::file;

#[test]
fn the_content_decides_the_release() {
    let (old, new) = (
        "http://www.iai-tech.org/ifcXML/IFC2x3/FINAL",
        "http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2",
    );
    for (root, namespace, instance, release) in [
        ("ifcXML", new, "<IfcMaterial Name='a'/>", "IFC4"),
        (
            "ifcXML",
            "https://example.org/IFC/RELEASE/IFC4/3/ADD2",
            "<IfcMaterial Name='a'/>",
            "IFC4X3_ADD2",
        ),
        ("ifcXML", new, "<IfcRoad GlobalId='a'/>", "IFC4X3_ADD2"),
        (
            "ifcXML",
            old,
            "<IfcMaterial Name='a' Category='b'/>",
            "IFC4",
        ),
        ("ifcXML", "urn:misspelt", "<IfcMaterial Name='a'/>", "IFC4"),
        (
            "iso_10303_28",
            "",
            "<IfcMaterial><Name>a</Name></IfcMaterial>",
            "IFC2X3",
        ),
    ] {
        let folder = Folder::with(&[(
            "a.txt",
            &format!("<{root} xmlns='{namespace}'>{instance}</{root}>"),
        )]);
        let run = folder.run("show a.txt");
        assert!(
            run.stdout.starts_with(&format!("schema     {release}\n")),
            "{instance}: {run:?}"
        );
    }
}

#[test]
fn a_second_opening_is_written_with_a_warning() {
    let records = "#1=IFCWALL('0000000000000000000001',$,$,$,$,$,$,$,$);
#2=IFCOPENINGELEMENT('0000000000000000000002',$,$,$,$,$,$,$,$);
#3=IFCRELVOIDSELEMENT('0000000000000000000003',$,$,$,#1,#2);
#4=IFCRELVOIDSELEMENT('0000000000000000000004',$,$,$,#1,#2);";
    let folder = Folder::with(&[("a.ifc", &file("IFC4", records))]);
    let run = folder.run("rewrite a.ifc -o a.ifcxml");
    let warning = "a.ifcxml: warning: #1: IfcElement.HasOpenings has several instances where the XSD allows one; all are written\n";
    assert_eq!((run.status, run.stderr.as_str()), (0, warning));
    assert!(
        folder
            .run("rewrite a.ifcxml -o -")
            .output()
            .contains(records)
    );
    folder
        .run("convert a.ifcxml --to ifc4x3 -o b.ifcxml")
        .output();
    assert_eq!(
        folder.run("show b.ifcxml --json").json()["schema"],
        "IFC4X3_ADD2"
    );
}

#[test]
fn findings_have_the_lines_of_the_xml() {
    let folder = Folder::with(&[(
        "a.ifcxml",
        "<ifcXML xmlns='urn:IFC4'>\n<IfcDirection id='i5'\nDirectionRatios='0 0'/></ifcXML>",
    )]);
    let report: serde_json::Value =
        serde_json::from_str(&folder.run("validate a.ifcxml --json").stdout).unwrap();
    let finding = &report["findings"][0];
    assert_eq!((&finding["id"], &finding["line"]), (&5.into(), &2.into()));
    assert_eq!(finding["rule"], "IfcDirection.MagnitudeGreaterZero");
}
