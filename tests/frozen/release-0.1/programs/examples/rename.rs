//! Renames the project and saves: `cargo run --example rename [MODEL [NAME [OUT]]]`.
//!
//! The saved file differs from the first in that one record.

use std::path::PathBuf;

use ifc_schema::ifc4x3::{IfcProject, Model};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/house.ifc");

fn main(args: impl Iterator<Item = String>) -> Result<(), Box<dyn std::error::Error>> {
    let mut args = args.skip(1);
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

#[test]
fn changes_one_record() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("renamed.ifc");
    main(crate::args(&[SAMPLE, "Shed", out.to_str().unwrap()])).unwrap();
    let [old, new] =
        [SAMPLE.as_ref(), out.as_path()].map(|path| std::fs::read_to_string(path).unwrap());
    let changed = Vec::from_iter(old.lines().zip(new.lines()).filter(|(old, new)| old != new));
    assert!(
        matches!(changed[..], [(_, new)] if new.contains("'Shed'")),
        "{changed:?}"
    );
}
