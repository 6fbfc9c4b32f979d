//! Authors a building with a door in an opening in a wall: `cargo run --example door_in_a_wall [OUT]`.

use std::path::PathBuf;

use ifc_schema::author::{NewProject, Project};
use ifc_schema::ifc4x3::*;
use ifc_schema::prelude::*;
use ifc_schema::{GlobalId, Result};

fn main(mut args: impl Iterator<Item = String>) -> Result<()> {
    let out: PathBuf = args
        .nth(1)
        .map_or(std::env::temp_dir().join("door.ifc"), PathBuf::from);
    let model: Model = building()?;
    model.save(&out)?;
    println!("{}: {} findings", out.display(), model.validate().len());
    Ok(())
}

fn building() -> Result<Model> {
    let mut model: Model = Model::new();
    let project: Project = model.start_project(&NewProject::new("Shed"))?;
    let new_id = || IfcGloballyUniqueId::from(GlobalId::random());

    let of_wall = place(&mut model, project.storey_placement.into(), [2.0, 0.0, 0.0]);
    let wall: IfcWall = IfcWall {
        object_placement: Some(of_wall),
        representation: Some(block(&mut model, &project, [5.0, 0.24, 2.8])),
        ..IfcWall::new(new_id())
    };
    let wall: Id<IfcElement> = model.add_as(wall);

    let of_opening = place(&mut model, of_wall, [1.0, 0.0, 0.0]);
    let opening: IfcOpeningElement = IfcOpeningElement {
        object_placement: Some(of_opening),
        representation: Some(block(&mut model, &project, [0.9, 0.24, 2.1])),
        ..IfcOpeningElement::new(new_id())
    };
    let opening: Id<IfcOpeningElement> = model.add(opening);
    model.add(IfcRelVoidsElement::new(new_id(), wall, opening.upcast()));

    let door: IfcDoor = IfcDoor {
        name: Some("Front door".into()),
        object_placement: Some(place(&mut model, of_opening, [0.0, 0.1, 0.0])),
        representation: Some(block(&mut model, &project, [0.9, 0.04, 2.1])),
        ..IfcDoor::new(new_id())
    };
    let door: Id<IfcElement> = model.add_as(door);
    model.add(IfcRelFillsElement::new(new_id(), opening, door));

    model.place_in([wall, door], project.storey)?;
    model.set_property(door, "Pset_DoorCommon", "ThermalTransmittance", 1.3)?;
    Ok(model)
}

fn axes(model: &mut Model, origin: [f64; 3]) -> Id<IfcAxis2Placement3D> {
    let origin = model.add_as(IfcCartesianPoint::from(origin));
    model.add(IfcAxis2Placement3D::new(origin))
}

fn place(
    model: &mut Model,
    parent: Id<IfcObjectPlacement>,
    origin: [f64; 3],
) -> Id<IfcObjectPlacement> {
    let axes = axes(model, origin);
    model.add_as(IfcLocalPlacement {
        placement_rel_to: Some(parent),
        ..IfcLocalPlacement::new(axes.into())
    })
}

/// A box with one corner at the origin.
fn block(
    model: &mut Model,
    project: &Project,
    [x, y, z]: [f64; 3],
) -> Id<IfcProductRepresentation> {
    let corner = axes(model, [0.0; 3]);
    let block = model.add_as(IfcBlock::new(corner, x.into(), y.into(), z.into()));
    let body = model.add_as(IfcShapeRepresentation {
        representation_identifier: Some("Body".into()),
        representation_type: Some("CSG".into()),
        ..IfcShapeRepresentation::new(project.body_context.into(), vec![block])
    });
    model.add_as(IfcProductDefinitionShape::new(vec![body]))
}

#[test]
fn the_door_is_where_its_opening_is() -> Result<()> {
    let model = building()?;
    assert_eq!(model.validate(), []);
    let door = model.all::<IfcDoor>().next().unwrap();
    assert_eq!(
        door.world_placement()?.unwrap().map(|row| row[3]),
        [3.0, 0.1, 0.0, 1.0]
    );
    Ok(())
}

#[test]
fn saves_a_valid_model() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("door.ifc");
    main(crate::args(&[out.to_str().unwrap()])).unwrap();
    let model = Model::open(out).unwrap();
    assert_eq!(model.validate(), []);
    assert_eq!(model.all::<IfcDoor>().count(), 1);
}
