//! Rust types for IFC, generated from buildingSMART's EXPRESS schemas.
//!
//! Each release is a module behind a feature of the same name. [`open`] picks the release from the file.

#[macro_use]
mod release;

pub mod author;
#[cfg(all(doctest, feature = "ifc4x3"))]
mod doctests;
mod global_id;
pub mod prelude;
#[cfg(feature = "psets")]
pub mod pset;
pub mod query;

/// The runtime that the generated types are built on.
pub use express_runtime as runtime;
pub use express_runtime::{
    Bits, Complex, Error, ErrorKind, Header, Id, Instance, Issue, IssueKind, Logical, ReadOptions,
    Result, Severity, Source, ToValue, Value, ValueRef, WriteOptions,
};

pub use self::global_id::GlobalId;
pub use self::release::{open, open_with};

include!("generated/releases.rs");
