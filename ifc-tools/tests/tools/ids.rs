use ifc_tools::{Requirement, Requirements, Status};

use crate::house;

/// `{x}` stands for a simple value.
pub fn ids(attributes: &str, applicability: &str, requirements: &str) -> String {
    format!(
        "<ids xmlns:xs='http://www.w3.org/2001/XMLSchema'><specifications>\n<specification name='S' {attributes}>\n\
         <applicability>{applicability}</applicability>\n<requirements>{requirements}</requirements>\n</specification></specifications></ids>"
    )
    .replace('{', "<simpleValue>")
    .replace('}', "</simpleValue>")
}

pub const WALLS: &str = "<entity><name>{IFCWALL}</name></entity>";
const WIDTH: &str =
    "<propertySet>{Qto_WallBaseQuantities}</propertySet><baseName>{Width}</baseName>";

fn run(text: &str) -> Requirement {
    Requirements::from_bytes(text)
        .unwrap()
        .verify(&house(&[]), None)
        .unwrap()
        .requirements
        .remove(0)
}

fn of_walls(requirements: &str) -> Requirement {
    run(&ids("ifcVersion='IFC4'", WALLS, requirements))
}

fn within(restriction: &str) -> String {
    format!("<value><xs:restriction><xs:{restriction}/></xs:restriction></value>")
}

#[test]
fn each_facet_fails_its_walls() {
    for (facet, failed) in [
        ("<entity><name>{IFCWALL}</name><predefinedType>{SOLIDWALL}</predefinedType></entity>".to_owned(), &[21][..]),
        (format!("<attribute><name>{{Name}}</name>{}</attribute>", within(r"pattern value='\w+ wall'")), &[21]),
        (format!("<attribute><name>{{Name}}</name>{}</attribute>", within("maxLength value='6'")), &[20]),
        ("<attribute cardinality='optional'><name>{Tag}</name><value>{x}</value></attribute>".into(), &[]),
        ("<attribute cardinality='prohibited'><name>{PredefinedType}</name></attribute>".into(), &[21]),
        ("<classification><value>{EF_25}</value><system>{Uniclass}</system></classification>".into(), &[20]),
        ("<material><value>{masonry}</value></material>".into(), &[]),
        ("<material cardinality='optional'><value>{Wood}</value></material>".into(), &[20, 21]),
        ("<partOf><entity><name>{IFCBUILDING}</name></entity></partOf>".into(), &[]),
        ("<partOf relation='IFCRELAGGREGATES'><entity><name>{IFCBUILDING}</name></entity></partOf>".into(), &[20, 21]),
        ("<property><propertySet>{Pset_WallCommon}</propertySet><baseName>{FireRating}</baseName></property>".into(), &[21]),
        (format!("<property dataType='IFCLENGTHMEASURE'>{WIDTH}<value>{{0.240001}}</value></property>"), &[21]),
        (format!("<property cardinality='optional'>{WIDTH}<value>{{0.240002}}</value></property>"), &[20]),
        (format!("<property cardinality='optional'>{WIDTH}{}</property>", within("maxInclusive value='0.24'")), &[]),
        (format!("<property cardinality='optional' dataType='IFCREAL'>{WIDTH}</property>"), &[20]),
    ] {
        let found = of_walls(&facet);
        assert_eq!(Vec::from_iter(found.failures.iter().map(|it| it.id)), failed, "{facet}");
        assert_eq!((found.applicable, found.passed), (2, 2 - failed.len()), "{facet}");
    }
}

#[test]
fn a_failure_says_what_was_expected_and_found() {
    let found = of_walls(&format!(
        "<property>{WIDTH}{}</property>",
        within("minInclusive value='0.3'")
    ));
    let expected = "expected a property Qto_WallBaseQuantities.Width: at least 0.3; found";
    assert_eq!(found.failures[0].to_string(), format!("{expected} 0.24"));
    assert_eq!(
        found.failures[1].to_string(),
        format!("{expected} no such property set")
    );
    assert_eq!(
        found.failures[1].global_id.as_deref(),
        Some("0000000000000000000021")
    );
}

#[test]
fn counts_are_required_optional_or_prohibited() {
    let slabs = WALLS.replace("WALL", "SLAB");
    let status = |counts: &str, class: &str| {
        run(&ids("", class, "").replace("<applicability>", &format!("<applicability {counts}>")))
            .status
    };
    assert_eq!(
        [status("", &slabs), status("minOccurs='0'", &slabs)],
        [Status::Fail, Status::Pass]
    );
    let none = "minOccurs='0' maxOccurs='0'";
    assert_eq!(
        [status(none, WALLS), status(none, &slabs)],
        [Status::Fail, Status::Pass]
    );
}

#[test]
fn what_no_model_can_pass_is_a_fault_of_the_ids() {
    for (facet, cause) in [
        (
            "<entity><name>{IfcWall}</name></entity>".to_owned(),
            "did you mean `IFCWALL`?",
        ),
        (
            "<entity><name>{IFCSLAB}</name></entity>".into(),
            "nothing that it applies to is of the class",
        ),
        (
            "<attribute><name>{Nmae}</name></attribute>".into(),
            "did you mean `Name`?",
        ),
        (
            "<attribute><name>{HasOpenings}</name></attribute>".into(),
            "explicit attribute",
        ),
        (
            "<attribute><name>{PredefinedType}</name><value>{parapet}</value></attribute>".into(),
            "cannot be \"parapet\"",
        ),
        (
            format!("<property dataType='IFCINTEGER'>{WIDTH}<value>{{1.0}}</value></property>"),
            "cannot be \"1.0\"",
        ),
        (
            format!(
                "<property>{WIDTH}{}</property>",
                within("minInclusive value='2'/><xs:maxExclusive value='2'")
            ),
            "no value is",
        ),
        (
            format!("<material>{}</material>", within("pattern value='(a'")),
            "unclosed group",
        ),
        ("<proprety/>".into(), "did you mean `property`?"),
    ] {
        let found = of_walls(&facet);
        assert_eq!(found.status, Status::Invalid, "{facet}");
        assert!(
            found.notes[0].contains(cause) && found.notes[0].contains("line 4"),
            "{:?}",
            found.notes
        );
    }
}

#[test]
fn slips_are_warned_of_and_another_release_is_noted() {
    let text = ids(
        "ifcVersion='IFC4X3' minOccurs='0'",
        WALLS,
        &format!(
            "<property minOccurs='0'>{}</property>",
            WIDTH.replace("baseName", "name")
        ),
    );
    let warnings = Requirements::from_bytes(&text).unwrap().warnings().to_vec();
    assert_eq!(
        Vec::from_iter(warnings.iter().map(|it| &it[..7])),
        ["line 2:", "line 2:", "line 4:", "line 4:"]
    );
    let found = run(&text);
    assert_eq!((found.status, found.passed), (Status::Pass, 2));
    assert_eq!(
        found.notes,
        ["it is written for IFC4X3_ADD2, and the model is IFC4"]
    );
}

#[test]
fn ifc2x3_names_an_element_by_its_type() {
    let model = crate::load("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC2X3'));ENDSEC;DATA;
        #1=IFCFLOWTERMINAL('1',$,$,$,$,$,$,$); #2=IFCFLOWTERMINAL('2',$,$,$,$,$,$,$);
        #3=IFCLAMPTYPE('3',$,$,$,$,$,$,$,$,.FLUORESCENT.); #4=IFCRELDEFINESBYTYPE('4',$,$,$,(#2),#3); ENDSEC;END-ISO-10303-21;");
    let lamps =
        "<entity><name>{IFCLAMP}</name><predefinedType>{FLUORESCENT}</predefinedType></entity>";
    let text = ids(
        "ifcVersion='IFC2X3'",
        lamps,
        "<attribute><name>{Name}</name></attribute>",
    );
    let found = Requirements::from_bytes(text)
        .unwrap()
        .verify(&model, None)
        .unwrap()
        .requirements
        .remove(0);
    assert_eq!((found.applicable, found.failures[0].id), (1, 2));
}

#[test]
fn every_repeated_property_and_material_counts() {
    let failed = |edits: &[(&str, &str)], facet: &str| {
        let requirements = Requirements::from_bytes(ids("", WALLS, facet)).unwrap();
        let report = requirements.verify(&house(edits), None).unwrap();
        Vec::from_iter(report.requirements[0].failures.iter().map(|it| it.id))
    };
    let width =
        format!("<property cardinality='optional'>{WIDTH}<value>{{0.24}}</value></property>");
    for list in ["(#44,#46)", "(#46,#44)"] {
        let edits = [
            ("(#44)", list),
            ("#45=", "#46=IFCQUANTITYLENGTH('Width',$,$,1.,$);#45="),
        ];
        assert_eq!(failed(&edits, &width), [20]);
    }
    let second = "#56=IFCRELASSOCIATESMATERIAL('0000000000000000000056',$,$,$,(#20),#51);#53=";
    assert_eq!(
        failed(
            &[("#53=", second)],
            "<material><value>{Wood}</value></material>"
        ),
        [21]
    );
}
