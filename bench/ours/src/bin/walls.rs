//! Lists the walls of an IFC4 file: the program whose stripped size is reported.

use ifc_schema::ifc4::{IfcWall, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::open(std::env::args().nth(1).ok_or("usage: walls MODEL")?)?;
    for wall in model.all::<IfcWall>() {
        println!("{} {:?}", wall.global_id()?, wall.name());
    }
    Ok(())
}
