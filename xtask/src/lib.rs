//! What the tasks share with `tests/conformance`.

pub mod conformance;
pub mod crate_copy;
pub mod express;
pub mod glossary;
pub mod measure;
pub mod parts;
pub mod process;
pub mod samples;
pub mod scratch;
pub mod workspace;
