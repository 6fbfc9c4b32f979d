//! Reads EXPRESS (ISO 10303-11:2004) schemas, and checks, formats and compares them.
//!
//! [`Sources`] holds the files. [`check`] turns them into a [`schema::Unit`], in which every name is
//! resolved, or into [`Diagnostics`] that list every error.
//!
//! ```
//! use express_parser::{Sources, check};
//!
//! let text = "
//!     SCHEMA shop;
//!     ENTITY item; price : REAL; END_ENTITY;
//!     ENTITY book SUBTYPE OF (item); authors : LIST [1:?] OF STRING; END_ENTITY;
//!     END_SCHEMA;";
//! let unit = check(&Sources::from_text("shop.exp", text))?;
//! let book = unit.find_entity("BOOK").unwrap();
//! let record: Vec<_> = unit[book].slots.iter().map(|slot| &unit[slot.effective].name).collect();
//! assert_eq!(record, ["price", "authors"]);
//!
//! let errors = check(&Sources::from_text("shop.exp", &text.replace("(item)", "(iten)"))).unwrap_err();
//! assert!(errors.to_string().contains("did you mean `item`?"));
//! # Ok::<(), express_parser::Diagnostics>(())
//! ```
//!
//! [`format()`] lays a schema out, [`flatten()`] joins it with its imports, [`Inspection`] describes it,
//! and [`diff::Diff`] compares two. The feature `json` gives the last two a `to_json` method.

mod diagnostic;
pub mod diff;
mod flatten;
mod format;
mod inspect;
mod interface;
mod resolve;
pub mod schema;
mod source;
mod syntax;
mod threads;
mod typing;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use flatten::{FlattenError, LongForm, flatten};
pub use format::format;
pub use inspect::{Inspection, NotFound};
pub use resolve::{check, check_together, check_units};
pub use source::{Location, ReadError, SourceFile, Sources, Span};
pub use syntax::check_syntax;
