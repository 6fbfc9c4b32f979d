//! From source text to a checked schema.

use crate::schema::Unit;
use crate::{Diagnostics, Sources};

/// Checks all the schemas in `sources` as one unit.
pub fn check(_sources: &Sources) -> Result<Unit, Diagnostics> {
    Err(Diagnostics {
        list: vec!["the resolver is not written yet".to_owned()],
    })
}

/// Checks the schemas in `sources`, and gives a unit for each group that USE and REFERENCE join.
pub fn check_units(sources: &Sources) -> Result<Vec<Unit>, Diagnostics> {
    check(sources).map(|unit| vec![unit])
}
