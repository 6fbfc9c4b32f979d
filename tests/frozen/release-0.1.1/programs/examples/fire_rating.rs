//! Prints each wall's fire rating: `cargo run --example fire_rating --features psets [MODEL]`.

use ifc_schema::ifc4x3::psets::PsetWallCommon;
use ifc_schema::ifc4x3::{IfcWall, Model};
use ifc_schema::prelude::*;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/house.ifc");

fn main(mut args: impl Iterator<Item = String>) -> ifc_schema::Result<()> {
    let model = Model::open_any(args.nth(1).as_deref().unwrap_or(SAMPLE))?;
    for wall in model.all::<IfcWall>() {
        let rating = wall.pset::<PsetWallCommon>()?.fire_rating()?;
        let name = wall.name().unwrap_or("unnamed");
        println!("{name}: {}", rating.as_deref().unwrap_or("not rated"));
    }
    Ok(())
}

#[test]
fn reads_each_release_and_no_absent_file() {
    main(crate::args(&[])).unwrap();
    for model in ["models/ifc2x3.ifc", "models/ifc4.ifc"] {
        main(crate::args(&[model])).unwrap();
    }
    assert!(main(crate::args(&["absent.ifc"])).is_err());
}
