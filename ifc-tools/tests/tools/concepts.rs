use ifc_schema::runtime::Model;
use ifc_tools::{Concept, Key, Selector};

use crate::house;

fn csv(model: &Model, selector: &str, concept: &str) -> String {
    let found = Selector::parse(selector)
        .unwrap()
        .select(model)
        .unwrap()
        .instances;
    let mut out = Vec::new();
    let table = Concept::named(concept)
        .unwrap()
        .table(&found, &[Key::parse("id").unwrap()])
        .unwrap();
    table.write_csv(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_concept_gives_a_row_for_each_way_in_any_release() {
    let (old, _) = ifc_schema::convert::to_release(house(&[]), "ifc2x3").unwrap();
    for model in [house(&[]), old] {
        assert_eq!(
            csv(&model, "IfcElement", "spatial containment"),
            "id,RelatingStructure,SpatialElementName\n20,#11,Level 1\n21,#12,Level 2\n23,#11,Level 1\n"
        );
        assert_eq!(
            csv(&model, "IfcBuildingStorey", "Spatial Container"),
            "id,Type\n11,#20\n11,#23\n12,#21\n"
        );
    }
}

#[test]
fn constraints_and_references_are_followed() {
    let model = house(&[]);
    assert_eq!(csv(&model, "IfcWall", "Body Geometry").lines().count(), 2);
    assert_eq!(csv(&model, "IfcWall", "Axis Geometry").lines().count(), 1);
    let properties = csv(&model, "IfcWall", "Property Sets for Objects");
    assert_eq!(
        properties.matches("#41,IsExternal,true,").count(),
        2,
        "{properties}"
    );
}

#[test]
fn a_wrong_name_gets_advice() {
    let error = |name| Concept::named(name).unwrap_err().to_string();
    assert!(error("Spatial Containmet").ends_with("did you mean `Spatial Containment`?"));
    assert!(error("Layer Set").contains("`Material Layer Set Usage`"));
}
