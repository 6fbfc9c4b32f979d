//! The traits that add IFC's everyday questions and changes to every release.
//!
//! `use ifc_schema::prelude::*;` is all that they need.

pub use crate::author::Author;
#[cfg(feature = "psets")]
pub use crate::pset::{ReadPset, WritePset};
pub use crate::query::{InstanceQuery, ModelQuery};
