//! The authoring calls keep a valid model valid.

use ifc_schema::author::NewProject;
use ifc_schema::prelude::*;
use ifc_schema::runtime::Model;
use ifc_schema::{AnyModel, Result, Value};

use crate::records::{load, saved};

fn input(name: &str) -> AnyModel {
    let root = env!("CARGO_MANIFEST_DIR");
    ifc_schema::open(format!("{root}/../tests/inputs/author/{name}.ifc")).unwrap()
}

#[track_caller]
fn refused(model: &mut Model, call: impl FnOnce(&mut Model) -> Result<()>) {
    let before = saved(model);
    assert!(call(model).is_err());
    assert_eq!(saved(model), before);
}

#[test]
fn the_row_for_the_wall_holds() -> Result<()> {
    let mut model = input("wall-ifc4x3");
    refused(&mut model, |it| it.assign_type([1], 9));
    refused(&mut model, |it| it.assign_type([10], 11));
    refused(&mut model, |it| it.assign_material([7], 5));
    model.assign_material([1], 2)?;
    assert!(model.instance(5).is_err() && model.instance(4).is_ok());
    model.set_property(1, "Pset_WallCommon", "ThermalTransmittance", 0.24)?;
    assert!(saved(&model).contains("IFCTHERMALTRANSMITTANCEMEASURE(0.24)"));
    assert_eq!(model.validate(), []);
    Ok(())
}

#[test]
fn the_row_for_the_building_holds() {
    let mut model = input("building-ifc4");
    for (object, type_object) in [(75, 76), (80, 79), (20, 78)] {
        refused(&mut model, |it| it.assign_type([object], type_object));
    }
    refused(&mut model, |it| it.assign_material([81], 60));
    refused(&mut model, |it| it.place_in([74], 70));
    model.place_in([75], 70).unwrap();
}

/// A project with objects, types and materials of several kinds, most of them unrelated yet.
fn start(schema: &str) -> Result<AnyModel> {
    let mut model = load(schema, "");
    let project = model.start_project(&NewProject::new("P"))?;
    let item = |name: &str| Value::Enumeration(name.into());
    let mut above = Value::Reference(project.storey_placement);
    let axes = model
        .instance(project.storey_placement)?
        .attribute("RelativePlacement")?
        .as_instance()
        .unwrap()
        .instance_id();
    let mut made = Vec::new();
    for entity in [
        "IfcWall",
        "IfcWall",
        "IfcSlab",
        "IfcBeam",
        "IfcOpeningElement",
        "IfcDoor",
        "IfcFurnishingElement",
    ] {
        let placement = model.create(
            "IfcLocalPlacement",
            &[
                ("PlacementRelTo", &above),
                ("RelativePlacement", &Value::Reference(axes)),
            ],
        )?;
        above = Value::Reference(placement);
        made.push(Value::Reference(model.create_object(
            entity,
            entity,
            &[("ObjectPlacement", &above)],
        )?));
    }
    model.create_object(
        "IfcRelVoidsElement",
        "",
        &[
            ("RelatingBuildingElement", &made[0]),
            ("RelatedOpeningElement", &made[4]),
        ],
    )?;
    model.create_object(
        "IfcRelFillsElement",
        "",
        &[
            ("RelatingOpeningElement", &made[4]),
            ("RelatedBuildingElement", &made[5]),
        ],
    )?;
    for entity in ["IfcWallType", "IfcSlabType", "IfcBeamType"] {
        model.create_object(entity, entity, &[("PredefinedType", &item("NOTDEFINED"))])?;
    }
    let storey = model.create_object(
        "IfcBuildingStorey",
        "Up",
        &[("CompositionType", &item("ELEMENT"))],
    )?;
    model.aggregate([storey], project.building)?;
    let brick = Value::Reference(model.create("IfcMaterial", &[("Name", &"Brick")])?);
    let layer = Value::Reference(model.create(
        "IfcMaterialLayer",
        &[("Material", &brick), ("LayerThickness", &0.2)],
    )?);
    let set =
        Value::Reference(model.create("IfcMaterialLayerSet", &[("MaterialLayers", &vec![layer])])?);
    let usage = model.create(
        "IfcMaterialLayerSetUsage",
        &[
            ("ForLayerSet", &set),
            ("LayerSetDirection", &item("AXIS2")),
            ("DirectionSense", &item("POSITIVE")),
            ("OffsetFromReferenceLine", &0.0),
        ],
    )?;
    let walls = Vec::from_iter(model.instances_of("IfcWall")?.map(|it| it.instance_id()));
    model.assign_material(walls, usage)?;
    Ok(model)
}

fn pick(model: &Model, random: &mut fastrand::Rng, entities: &[&str]) -> u64 {
    let wrong = [*random.choice(&["IfcRoot", "IfcObjectDefinition"]).unwrap()];
    let entities = if random.u8(..8) == 0 {
        &wrong
    } else {
        entities
    };
    let all = entities
        .iter()
        .flat_map(|it| model.instances_of(it).unwrap());
    random
        .choice(all.collect::<Vec<_>>())
        .map_or(9999, |it| it.instance_id())
}

#[test]
fn any_sequence_of_calls_leaves_no_finding() -> Result<()> {
    const OBJECTS: &[&str] = &["IfcProduct", "IfcTypeObject"];
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        let first = start(schema)?;
        assert_eq!(first.validate(), [], "{schema}");
        let mut done = [0; 7];
        for seed in 0..12 {
            let (mut model, mut random) = (first.clone(), fastrand::Rng::with_seed(seed));
            for step in 0..50 {
                let before = saved(&model);
                let call = *random
                    .choice(&[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6])
                    .unwrap();
                let set = *random
                    .choice(&["Pset_WallCommon", "Qto_WallBaseQuantities", "Own"])
                    .unwrap();
                let name = *random.choice(&["ThermalTransmittance", "Length"]).unwrap();
                let mut any = |entities| pick(&model, &mut random, entities);
                let (one, other, product) = (any(OBJECTS), any(OBJECTS), any(&["IfcProduct"]));
                let (place, type_object) = (
                    any(&["IfcSpatialStructureElement"]),
                    any(&["IfcTypeObject"]),
                );
                let material = any(&[
                    "IfcMaterial",
                    "IfcMaterialLayerSet",
                    "IfcMaterialLayerSetUsage",
                ]);
                let result = match call {
                    0 if step % 4 == 0 => model.set_property(one, set, name, "text"),
                    0 => model.set_property(one, set, name, f64::from(step)),
                    1 => model.remove_property(one, set, name),
                    2 => model.place_in([product], place),
                    3 => model.aggregate([product], other),
                    4 => model.assign_type([product], type_object),
                    5 => model.assign_material([one, other], material),
                    _ => model.remove_object(one),
                };
                let at = format!("{schema}, seed {seed}, step {step}, call {call}");
                match result {
                    Ok(()) => assert_eq!(model.validate(), [], "{at}"),
                    Err(_) => assert_eq!(saved(&model), before, "{at}"),
                }
                done[call] += usize::from(result.is_ok());
            }
        }
        assert!(done.iter().all(|&count| count > 0), "{schema}: {done:?}");
    }
    Ok(())
}
