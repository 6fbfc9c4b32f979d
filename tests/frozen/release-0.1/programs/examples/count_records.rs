//! Counts the records of each entity in a file of any size, in constant memory:
//! `cargo run --release -p express-runtime --example count_records -- MODEL`.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs::File;

use express_runtime::Stream;

fn main(mut args: impl Iterator<Item = String>) -> Result<(), Box<dyn Error>> {
    let path = args.nth(1).ok_or("usage: count_records MODEL")?;
    let mut counts = BTreeMap::<String, u64>::new();
    for record in Stream::new(File::open(path)?)? {
        for (entity, _values) in record?.parts {
            *counts.entry(entity).or_default() += 1;
        }
    }
    for (entity, count) in counts {
        println!("{count:>10}  {entity}");
    }
    Ok(())
}

#[test]
fn reads_the_sample_and_no_absent_file() {
    main(crate::args(&["models/house.ifc"])).unwrap();
    assert!(main(crate::args(&["absent.ifc"])).is_err());
}
