//! `properties MODEL` reads every property of every element. It prints the seconds taken after
//! loading, a tab, and the number of values.

use std::hint::black_box;
use std::time::Instant;

use ifc_schema::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = ifc_schema::open(std::env::args().nth(1).ok_or("usage: properties MODEL")?)?;
    let (start, mut values) = (Instant::now(), 0);
    for element in model.instances_of("IfcElement")? {
        for set in element.property_sets()? {
            for property in set.properties()? {
                black_box((property.name(), property.value()?));
                values += 1;
            }
        }
    }
    println!("{}\t{values}", start.elapsed().as_secs_f64());
    Ok(())
}
