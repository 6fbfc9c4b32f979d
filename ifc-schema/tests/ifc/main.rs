//! The hand-written IFC conveniences, on small models of our own.

#[cfg(feature = "ifc4x3")]
mod edits;
mod global_id;
#[cfg(feature = "ifc2x3")]
mod ifc2x3;
#[cfg(all(feature = "ifc4x3", feature = "psets"))]
mod psets;
#[cfg(feature = "ifc4x3")]
mod questions;
#[cfg(any(feature = "ifc2x3", feature = "ifc4x3"))]
mod records;
