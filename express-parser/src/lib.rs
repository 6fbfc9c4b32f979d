//! Reads EXPRESS (ISO 10303-11) schemas and checks them.

mod diagnostic;
pub mod diff;
mod format;
mod inspect;
mod resolve;
pub mod schema;
mod source;
mod syntax;
mod threads;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use format::format;
pub use inspect::{Inspection, NotFound};
pub use resolve::{check, check_units};
pub use source::{Location, ReadError, SourceFile, Sources, Span};
pub use syntax::check_syntax;
