//! Authors a small valid building from nothing: `cargo run --example author_building [OUT]`.
//!
//! `house.ifc`, which the other examples read, is its output.

use std::path::PathBuf;

use ifc_schema::author::{NewProject, Project};
use ifc_schema::ifc4x3::*;
use ifc_schema::prelude::*;
use ifc_schema::{GlobalId, Id};

const HEIGHT: f64 = 2.8;
const THICKNESS: f64 = 0.24;

fn main(mut args: impl Iterator<Item = String>) -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    let project = model.start_project(&NewProject::new("Garden house"))?;

    let mut walls = Vec::new();
    for (name, start, direction, length) in [
        ("South wall", [0.0, 0.0], [1.0, 0.0], 5.76),
        ("East wall", [6.0, 0.0], [0.0, 1.0], 3.76),
        ("North wall", [6.0, 4.0], [-1.0, 0.0], 5.76),
        ("West wall", [0.0, 4.0], [0.0, -1.0], 3.76),
    ] {
        let wall = IfcWall {
            name: Some(name.into()),
            object_placement: Some(placement(&mut model, &project, start, direction)),
            representation: Some(body(&mut model, &project, length)),
            ..IfcWall::new(GlobalId::random().into())
        };
        let wall = model.add(wall);
        let quantities = "Qto_WallBaseQuantities";
        model.set_property(wall, quantities, "Length", IfcLengthMeasure(length))?;
        model.set_property(
            wall,
            quantities,
            "NetVolume",
            IfcVolumeMeasure(length * HEIGHT * THICKNESS),
        )?;
        walls.push(wall);
    }
    model.place_in(walls.clone(), project.storey)?;

    // The walls have their type's material and fire rating, unless they have their own.
    let kind = IfcWallTypeEnum::Solidwall;
    let wall_type =
        model.create_object("IfcWallType", "Brick 240", &[("PredefinedType", &kind)])?;
    let brick = model.add(IfcMaterial::new("Brick".into()));
    model.assign_material([wall_type], brick)?;
    model.assign_type(walls.clone(), wall_type)?;
    model.set_property(wall_type, "Pset_WallCommon", "FireRating", "REI 60")?;
    model.set_property(walls[2], "Pset_WallCommon", "FireRating", "REI 90")?;

    if let Some(finding) = model.validate().first() {
        return Err(finding.to_string().into());
    }
    let out = args
        .nth(1)
        .map_or_else(|| std::env::temp_dir().join("house.ifc"), PathBuf::from);
    model.save(&out)?;
    println!("{}: {} instances, no findings", out.display(), model.len());
    Ok(())
}

/// A place on the storey, with its x axis along the wall.
fn placement(
    model: &mut Model,
    project: &Project,
    [x, y]: [f64; 2],
    [dx, dy]: [f64; 2],
) -> Id<IfcObjectPlacement> {
    let axes = IfcAxis2Placement3D {
        axis: Some(model.add(IfcDirection::from([0.0, 0.0, 1.0]))),
        ref_direction: Some(model.add(IfcDirection::from([dx, dy, 0.0]))),
        ..IfcAxis2Placement3D::new(model.add_as(IfcCartesianPoint::from([x, y, 0.0])))
    };
    let axes = model.add(axes);
    model.add_as(IfcLocalPlacement {
        placement_rel_to: Some(project.storey_placement.into()),
        ..IfcLocalPlacement::new(axes.into())
    })
}

/// A rectangle in plan, extruded upward.
fn body(model: &mut Model, project: &Project, length: f64) -> Id<IfcProductRepresentation> {
    let centre = model.add_as(IfcCartesianPoint::from([length / 2.0, THICKNESS / 2.0]));
    let plan = IfcRectangleProfileDef {
        position: Some(model.add(IfcAxis2Placement2D::new(centre))),
        ..IfcRectangleProfileDef::new(IfcProfileTypeEnum::Area, length.into(), THICKNESS.into())
    };
    let (plan, up) = (
        model.add_as(plan),
        model.add(IfcDirection::from([0.0, 0.0, 1.0])),
    );
    let solid = model.add_as(IfcExtrudedAreaSolid::new(plan, up, HEIGHT.into()));
    let shape = model.add_as(IfcShapeRepresentation {
        representation_identifier: Some("Body".into()),
        representation_type: Some("SweptSolid".into()),
        ..IfcShapeRepresentation::new(project.body_context.into(), vec![solid])
    });
    model.add_as(IfcProductDefinitionShape::new(vec![shape]))
}

#[test]
fn saves_a_valid_model() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("house.ifc");
    main(crate::args(&[out.to_str().unwrap()])).unwrap();
    let model = Model::open(out).unwrap();
    assert_eq!(model.validate(), []);
    let ratings = model.all::<IfcWall>().map(|wall| {
        let rating = wall
            .property("Pset_WallCommon", "FireRating")
            .unwrap()
            .unwrap();
        rating.value().unwrap().as_str().unwrap().to_owned()
    });
    assert_eq!(
        Vec::from_iter(ratings),
        ["REI 60", "REI 60", "REI 90", "REI 60"]
    );
}
