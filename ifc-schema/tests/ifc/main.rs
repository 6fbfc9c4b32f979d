//! The IFC types and the hand-written conveniences, on small models of our own.

#[cfg(all(feature = "ifc4x3", feature = "convert", feature = "dictionaries"))]
mod conversion;
#[cfg(feature = "ifc4x3")]
mod edits;
mod global_id;
#[cfg(feature = "ifc2x3")]
mod ifc2x3;
#[cfg(feature = "ifc4")]
mod ifc4;
#[cfg(feature = "ifc4x3")]
mod placements;
#[cfg(all(feature = "ifc4x3", feature = "psets"))]
mod psets;
#[cfg(feature = "ifc4x3")]
mod questions;
#[cfg(any(feature = "ifc2x3", feature = "ifc4x3"))]
mod records;
#[cfg(feature = "ifc4x3")]
mod removals;
#[cfg(all(feature = "ifc2x3", feature = "ifc4", feature = "ifc4x3"))]
mod staying_valid;
