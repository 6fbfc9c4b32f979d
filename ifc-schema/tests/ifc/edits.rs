use ifc_schema::author::NewProject;
use ifc_schema::ifc4x3::{IfcLengthMeasure, Model};
use ifc_schema::prelude::*;
use ifc_schema::query::PropertyValue;
use ifc_schema::{AnyModel, Result};

use crate::records::{load, properties, saved};

/// Walls #1 and #2 share the sets P and Q, and the type #3 has the set T.
fn shared() -> AnyModel {
    load("IFC4X3_ADD2", "#1=IFCWALL(@,$,$,$,$,$); #2=IFCWALL(@,$,$,$,$,$);
        #3=IFCWALLTYPE(@,$,(#4),$,$,$,.SOLIDWALL.); #5=IFCRELDEFINESBYTYPE(@,(#1,#2),#3);
        #4=IFCPROPERTYSET(%,'T',$,(#10)); #10=IFCPROPERTYSINGLEVALUE('W',$,IFCLENGTHMEASURE(5.),#20);
        #20=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
        #6=IFCPROPERTYSET(%,'P',$,(#11,#12)); #11=IFCPROPERTYSINGLEVALUE('A',$,IFCIDENTIFIER('a'),$);
        #12=IFCPROPERTYENUMERATEDVALUE('E',$,(IFCLABEL('X')),#21);
        #21=IFCPROPERTYENUMERATION('Letters',(IFCLABEL('X'),IFCLABEL('Y')),$);
        #7=IFCELEMENTQUANTITY(%,'Q',$,$,(#13)); #13=IFCQUANTITYAREA('S',$,$,2.,$);
        #8=IFCRELDEFINESBYPROPERTIES(@,(#1,#2),IFCPROPERTYSETDEFINITIONSET((#6,#7)));")
}

const BEFORE: [&str; 4] = ["T.W=5", "P.A=a", "P.E=X", "Q.S=2"];

fn records(model: &ifc_schema::runtime::Model) -> Vec<String> {
    model
        .instances()
        .map(|instance| instance.to_string())
        .collect()
}

#[test]
fn only_the_one_element_changes() -> Result<()> {
    let mut model = shared();
    model.set_property(1, "P", "A", "b")?;
    model.set_property(1, "P", "E", "Y")?;
    model.set_property(1, "Q", "S", 3)?;
    model.set_property(1, "T", "W", 6.5)?;
    model.set_property(1, "New", "N", vec![1, 2])?;
    assert_eq!(
        properties(&model, 1),
        ["T.W=6.5", "P.A=b", "P.E=Y", "Q.S=3", "New.N=1, 2"]
    );
    assert_eq!(properties(&model, 2), BEFORE);
    assert_eq!(properties(&model, 3), ["T.W=5"]);
    assert!(model.issues().is_empty());

    let width = model.instance(1)?.property("T", "W")?.unwrap();
    assert_eq!(width.value()?.type_name(), Some("IfcLengthMeasure"));
    assert_eq!(width.unit()?.unwrap().name, "millimetre");

    // What it has to itself is changed in place.
    let before = records(&model);
    model.set_property(1, "P", "A", "c")?;
    let after = records(&model);
    assert_eq!(after.len(), before.len());
    assert_eq!(
        after
            .iter()
            .filter(|record| !before.contains(record))
            .count(),
        1
    );
    Ok(())
}

#[test]
fn a_call_that_fails_changes_nothing() -> Result<()> {
    let mut model = shared();
    let before = saved(&model);
    for (result, cause) in [
        (model.set_property(1, "P", "E", "Z"), "has no item"),
        (model.set_property(1, "Q", "New", 1.0), "give a measure"),
        (model.set_property(1, "P", "A", f64::NAN), "NominalValue"),
        (
            model.set_property(20, "P", "A", 1),
            "cannot have property sets",
        ),
        (model.place_in([1], 2), "RelatingStructure"),
        (model.aggregate([2, 1], 1), "a part of itself"),
        (model.assign_type([1], 2), "RelatingType"),
        (model.assign_material([1], 99), "#99"),
    ] {
        let error = result.unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
    assert_eq!(saved(&model), before);
    Ok(())
}

#[test]
fn objects_move_and_empty_relationships_go() -> Result<()> {
    let mut model = Model::new();
    let project = model.start_project(&NewProject::new("Test"))?;
    assert!(model.start_project(&NewProject::new("Second")).is_err());
    let [wall, part] = ["IfcWall", "IfcBuildingElementPart"]
        .map(|entity| model.create_object(entity, "x", &[]).unwrap());
    let space = model.create_object("IfcSpace", "Room", &[])?;
    assert!(model.place_in([space], project.storey).is_err());
    model.aggregate([space], project.storey)?;

    model.place_in([wall, part, wall], project.storey)?;
    model.place_in([wall], space)?;
    model.place_in([wall], space)?;
    model.aggregate([part], wall)?;
    assert!(model.aggregate([wall], part).is_err());
    assert_eq!(
        model.instance(part)?.container()?,
        model.instance(space).ok()
    );
    assert_eq!(model.counts()["IfcRelContainedInSpatialStructure"], 1);

    let any_type = model.create_object("IfcTypeProduct", "Any", &[])?;
    assert!(model.assign_type([part], any_type).is_err());
    let kind = ifc_schema::ifc4x3::IfcSlabTypeEnum::Floor;
    let slab_type = model.create_object("IfcSlabType", "Slab", &[("PredefinedType", &kind)])?;
    assert!(model.assign_type([wall], slab_type).is_err());
    Ok(())
}

#[test]
fn many_elements_are_placed_one_by_one() -> Result<()> {
    let mut model = Model::new();
    let storey = model.start_project(&NewProject::new("Test"))?.storey;
    for _ in 0..300 {
        let wall = model.create_object("IfcWall", "x", &[])?;
        model.place_in([wall], storey)?;
    }
    assert_eq!(model.instance(storey)?.contents()?.len(), 300);
    Ok(())
}

#[test]
fn predefined_sets_and_materials_have_properties() -> Result<()> {
    let mut model = load(
        "IFC4X3_ADD2",
        "#1=IFCDOOR(@,$,$,$,$,$,$,$,$,$); #5=IFCMATERIAL('Oak',$,$);
        #2=IFCDOORTYPE(@,$,(#3),$,$,$,.DOOR.,.NOTDEFINED.,$,$); #4=IFCRELDEFINESBYTYPE(@,(#1),#2);
        #3=IFCDOORPANELPROPERTIES(%,'Panel',$,0.04,.SWINGING.,$,.LEFT.,$);",
    );
    model.set_property(1, "Panel", "PanelDepth", 0.05)?;
    model.set_property(5, "Wood", "Ring", IfcLengthMeasure(0.002))?;
    assert_eq!(properties(&model, 1)[0], "Panel.PanelDepth=0.05");
    assert_eq!(
        properties(&model, 2),
        [
            "Panel.PanelDepth=0.04",
            "Panel.PanelOperation=SWINGING",
            "Panel.PanelPosition=LEFT"
        ]
    );
    assert_eq!(properties(&model, 5), ["Wood.Ring=0.002"]);
    Ok(())
}

#[test]
fn the_members_of_a_complex_property_keep_their_types_and_units() -> Result<()> {
    let mut model = load(
        "IFC4X3_ADD2",
        "#1=IFCWALL(@,$,$,$,$,$); #2=IFCRELDEFINESBYPROPERTIES(@,(#1),#3);
        #3=IFCPROPERTYSET(%,'P',$,(#4)); #4=IFCCOMPLEXPROPERTY('C',$,'u',(#5));
        #5=IFCPROPERTYSINGLEVALUE('W','Width',IFCLENGTHMEASURE(5.),#6);
        #6=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);",
    );
    let (usage, members) = ("u".to_owned(), vec![("W".to_owned(), 7.0.into())]);
    model.set_property(1, "P", "C", PropertyValue::Complex { usage, members })?;
    let after = records(&model);
    assert_eq!(after.len(), 6);
    assert!(
        after[4].ends_with("('W','Width',IFCLENGTHMEASURE(7.),#6);"),
        "{after:?}"
    );
    Ok(())
}
