//! Reads, edits, validates and writes ISO 10303-21 files (`.ifc`, `.stp`) against an EXPRESS schema.
//!
//! Code from `express-codegen` is a thin typed layer over this crate: each generated `Model` derefs
//! to a [`TypedModel`] and on to a [`Model`], and each view to an [`Instance`]. With a
//! [`Dictionary`] built at run time, the untyped layer works alone; and a [`Stream`] needs no schema
//! at all:
//!
//! ```
//! use express_runtime::{Stream, Value};
//!
//! let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('LIBRARY')); ENDSEC;
//!     DATA; #1=AUTHOR('Bront\\X\\EB', 1816); ENDSEC; END-ISO-10303-21;";
//! for record in Stream::new(file.as_bytes())? {
//!     let record = record?;
//!     assert_eq!(record.parts[0].0, "AUTHOR");
//!     assert_eq!(record.parts[0].1[0], Value::String("Brontë".into()));
//! }
//! # Ok::<(), express_runtime::Error>(())
//! ```
//!
//! # Features
//!
//! | feature | what it adds |
//! | --- | --- |
//! | `parallel` (default) | Work on all cores. Without it no thread is started. |
//! | `zip` | Reading and writing zipped models, such as `.ifczip` and `.ifc.gz`. |
//! | `xml` | Reading and writing ISO 10303-28, such as `.ifcxml`. |
//! | `convert` | The module `convert`, which converts a model from one schema to another. |
//! | `serde` | `Serialize` and `Deserialize` for [`Id`], [`Logical`], [`Bits`], [`Value`] and [`Finding`]; `Serialize` for [`Instance`], [`Header`] and [`Issue`], as the JSON of the `express` command; and both ways for a whole [`Model`]. |

#[cfg(feature = "convert")]
pub mod convert;
mod error;
mod eval;
mod file;
mod id;
mod issue;
mod model;
mod options;
mod part21;
mod population;
mod store;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod tools;
mod typed;
mod validate;
mod value;
#[cfg(feature = "xml")]
mod xml;

#[doc(inline)]
pub use express_dictionary::{Dictionary, reflect};

pub use self::error::{Error, ErrorKind, Result};
pub use self::file::source::Source;
pub use self::id::{AsId, Id, SubtypeOf};
pub use self::issue::{Issue, IssueKind, Severity};
pub use self::model::{Header, Instance, Inverse, List, Model, ValueRef};
pub use self::options::{Progress, ReadOptions, WriteOptions};
pub use self::part21::stream::{Record, Stream};
pub use self::typed::complex::Complex;
pub use self::typed::model::TypedModel;
pub use self::typed::{Entity, Instantiable, MemberOf, Schema};
pub use self::validate::{Finding, FindingKind, ValidateOptions, Validation};
pub use self::value::{Bits, Logical, ToValue, Value};

/// Serves `cargo xtask regen`, and changes with it.
#[cfg(feature = "xml")]
#[doc(hidden)]
pub use self::xml::layout as xml_layout;

/// What generated code calls. It stays compatible for that code's sake, and is no API for others.
#[doc(hidden)]
pub mod __generated {
    #[cfg(feature = "convert")]
    pub use crate::file::versions::EarlierVersion;
    pub use crate::model::read::{AsInstance, Read, Wrap};
    pub use crate::store::tape::Cell;
    pub use crate::typed::complex::partial;
    pub use crate::typed::field::{AnyField, Borrower, Field, debug, eq, lend, list};
    pub use crate::typed::fill::{Fields, clone, to_struct};
    pub use crate::typed::function::{Argument, Arguments, call, call_for_value, constant};
    pub use crate::typed::read::*;
    #[cfg(feature = "serde")]
    pub use crate::typed::serde::{One, deserialize, serialize};
    pub use crate::typed::used_in::used_in;
    pub use crate::{
        __argument as argument, __debug_clone_eq as debug_clone_eq,
        __earlier_versions as earlier_versions, __entity as entity, __enumeration as enumeration,
        __from_id as from_id, __from_leaves as from_leaves, __from_nested as from_nested,
        __from_renamed as from_renamed, __member_of as member_of, __model as model,
        __newtype as newtype, __require_format as require_format, __select as select,
        __select_argument as select_argument, __select_view as select_view,
        __serde_as_text as serde_as_text, __serde_by_fields as serde_by_fields,
        __serde_model as serde_model, __subtype_of as subtype_of, __text as text, __view as view,
        __widens as widens, Instantiable,
    };

    /// Decodes an embedded dictionary.
    pub fn decode(bytes: &[u8]) -> crate::Dictionary {
        crate::Dictionary::decode(bytes)
    }
}
