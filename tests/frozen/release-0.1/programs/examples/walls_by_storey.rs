//! Lists a model's walls by storey: `cargo run --example walls_by_storey [MODEL]`.
//!
//! It works by name, and so on a file of any release whose feature is on.

use std::collections::HashMap;

use ifc_schema::prelude::*;
use ifc_schema::{Instance, Result};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/house.ifc");

fn main(mut args: impl Iterator<Item = String>) -> Result<()> {
    let model = ifc_schema::open(args.nth(1).as_deref().unwrap_or(SAMPLE))?;
    let mut walls = HashMap::<_, Vec<_>>::new();
    for wall in model.instances_of("IfcWall")? {
        let storey = wall.storey()?.map(|storey| storey.instance_id());
        walls.entry(storey).or_default().push(wall);
    }
    for storey in model
        .instances_of("IfcBuildingStorey")?
        .map(Some)
        .chain([None])
    {
        let Some(walls) = walls.get(&storey.map(|storey| storey.instance_id())) else {
            continue;
        };
        println!("{}", storey.map_or(Ok("On no storey"), name)?);
        for &wall in walls {
            println!("  #{} {}", wall.instance_id(), name(wall)?);
        }
    }
    Ok(())
}

fn name(instance: Instance<'_>) -> Result<&str> {
    Ok(instance.attribute("Name")?.as_str().unwrap_or("unnamed"))
}

#[test]
fn reads_the_sample_and_no_absent_file() {
    main(crate::args(&[])).unwrap();
    assert!(main(crate::args(&["absent.ifc"])).is_err());
}
