//! Checks the schemas named on the command line, and counts what they declare.

use express_parser::{Sources, check};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let unit = check(&Sources::from_paths(std::env::args_os().skip(1))?)?;
    if !unit.warnings().is_empty() {
        eprintln!("{}", unit.warnings());
    }
    println!(
        "{}: {} entities, {} types",
        unit.name(),
        unit.entities().len(),
        unit.types().len()
    );
    Ok(())
}
