//! Generates typed Rust from EXPRESS (ISO 10303-11) schemas.
//!
//! A build script calls [`Config::compile`], and a module takes its output with
//! `express_runtime::include_schema!("library")`, naming the SCHEMA in lower case:
//!
//! ```no_run
//! fn main() -> Result<(), express_codegen::Error> {
//!     express_codegen::Config::new().compile(&["schemas/library.exp"])
//! }
//! ```
//!
//! Or generate in memory:
//!
//! ```
//! use express_codegen::{Config, Sources};
//!
//! let schema = "SCHEMA shop; ENTITY item; price : REAL; END_ENTITY; END_SCHEMA;";
//! let output = Config::new().generate_from(&Sources::from_text("shop.exp", schema))?;
//! let code: String = output.files().map(|(_, bytes)| String::from_utf8_lossy(bytes)).collect();
//! assert!(code.contains("pub fn new(price: f64) -> Self"));
//! # Ok::<(), express_codegen::Error>(())
//! ```
//!
//! For a schema that is known only at run time, [`dictionary`] gives what the runtime needs
//! without any Rust being generated.

mod config;
mod docs;
mod emit;
mod error;
mod lower;
mod output;
mod overlay;
mod package;
mod plan;
mod prose;
mod versions;

use std::path::Path;

use express_dictionary::Dictionary;
pub use express_parser::Sources;

pub use self::config::{Config, Warnings};
pub use self::docs::{Coverage, Share};
pub use self::error::Error;
pub use self::lower::lower;
pub use self::output::Output;

/// Lets this workspace's generator of property sets lay out its files alike. No API for others.
#[doc(hidden)]
pub mod __layout {
    pub use crate::emit::file::{doc, items};
    pub use crate::plan::files::stems;
}

/// Lets this workspace put its glossary into the docs. No API for others.
#[doc(hidden)]
pub mod __glossary {
    pub use crate::docs::Summary;
}

/// Lets this workspace compile the graphs of concept templates. No API for others.
#[doc(hidden)]
pub mod __concepts {
    pub use crate::overlay::{Graph, Node, Step, graphs};
}

/// Reads and checks schema files, or folders of them, and gives their one dictionary.
///
/// # Errors
/// If a schema cannot be read or has errors.
pub fn dictionary(schemas: &[impl AsRef<Path>]) -> Result<Dictionary, Error> {
    Ok(lower(&express_parser::check(&Sources::from_paths(
        schemas,
    )?)?))
}
