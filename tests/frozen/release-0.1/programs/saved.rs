//! The models that release 0.1 saved open without an issue, keep the rules, and save as they are.

use ifc_schema::prelude::*;

fn check(file: &str, schema: &str, walls: usize) {
    let path = format!("models/{file}");
    let model = ifc_schema::open(&path).unwrap();
    assert_eq!(model.dictionary().name(), schema);
    assert_eq!((model.issues(), model.validate()), (vec![], vec![]));
    assert_eq!(model.instances_of("IfcWall").unwrap().count(), walls);
    let wall = model.instances_of("IfcWall").unwrap().next().unwrap();
    let sets = wall.property_sets().unwrap();
    assert!(sets.iter().any(|set| set.name() == "Pset_WallCommon"));
    assert!(wall.storey().unwrap().is_some());

    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join(file);
    model.save(&copy).unwrap();
    assert_eq!(std::fs::read(copy).unwrap(), std::fs::read(path).unwrap());
}

#[test]
fn each_release() {
    check("ifc2x3.ifc", "IFC2X3", 2);
    check("ifc4.ifc", "IFC4", 2);
    check("house.ifc", "IFC4X3_ADD2", 4);
}

#[test]
fn an_archive() {
    check("house.ifczip", "IFC4X3_ADD2", 4);
}
