//! Renames the project and saves: `cargo run --example rename [MODEL [NAME [OUT]]]`.
//!
//! The saved file differs from the first in that one record.

use std::path::PathBuf;

use ifc_schema::ifc4x3::{IfcProject, Model};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/house.ifc");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args().skip(1);
    let mut model = Model::open(args.next().as_deref().unwrap_or(SAMPLE))?;
    let name = args.next().unwrap_or("Renamed project".to_owned());
    let out = args
        .next()
        .map_or_else(|| std::env::temp_dir().join("renamed.ifc"), PathBuf::from);

    let project = model
        .all::<IfcProject>()
        .next()
        .ok_or("the model has no project")?
        .instance_id();
    model.edit(project, |project| project.name = Some(name.into()))?;
    model.save(&out)?;
    println!("{}: {:?}", out.display(), model.get(project)?);
    Ok(())
}
