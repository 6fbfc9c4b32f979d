//! Loads SCHEMA arguments: files, or folders of them.

use std::path::Path;

use express_parser::schema::Unit;
use express_parser::{Sources, check_units};

use crate::outcome::Outcome;

/// Checks the schemas, and gives a unit for each group that USE and REFERENCE join. The caller
/// decides whether their warnings matter.
pub fn load_units(paths: &[impl AsRef<Path>]) -> Outcome<Vec<Unit>> {
    Ok(check_units(&Sources::from_paths(paths)?)?)
}
