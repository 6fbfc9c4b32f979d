//! Prints each wall's fire rating: `cargo run --example fire_rating --features psets [MODEL]`.

use ifc_schema::ifc4x3::psets::PsetWallCommon;
use ifc_schema::ifc4x3::{IfcWall, Model};
use ifc_schema::prelude::*;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/house.ifc");

fn main() -> ifc_schema::Result<()> {
    let model = Model::open_any(std::env::args().nth(1).as_deref().unwrap_or(SAMPLE))?;
    for wall in model.all::<IfcWall>() {
        let rating = wall.pset::<PsetWallCommon>()?.fire_rating()?;
        let name = wall.name().unwrap_or("unnamed");
        println!("{name}: {}", rating.as_deref().unwrap_or("not rated"));
    }
    Ok(())
}
