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
//! | `zip` | Reading and writing zipped models, such as `.ifczip`. |
//! | `serde` | `Serialize` and `Deserialize` for [`Id`], [`Logical`], [`Bits`] and [`Value`]. |

#[macro_use]
mod dictionary;
mod error;
mod eval;
mod id;
mod issue;
mod model;
mod parallel;
mod part21;
mod store;
mod typed;
mod validate;
mod value;

pub use self::dictionary::{Dictionary, reflect};
pub use self::error::{Error, ErrorKind, Result};
pub use self::id::{AsId, Id};
pub use self::issue::{Issue, IssueKind, Severity};
pub use self::model::{Instance, Model};
pub use self::part21::header::Header;
pub use self::part21::options::{Progress, ReadOptions, WriteOptions};
pub use self::part21::source::Source;
pub use self::part21::stream::{Record, Stream};
pub use self::typed::complex::Complex;
pub use self::typed::iter::{Inverse, List};
pub use self::typed::model::TypedModel;
pub use self::typed::{Entity, Instantiable, MemberOf, Schema, SubtypeOf};
pub use self::validate::{Finding, FindingKind, ValidateOptions};
pub use self::value::{Bits, Logical, ToValue, Value, ValueRef};

/// What generated code calls. It stays compatible for that code's sake, and is no API for others.
#[doc(hidden)]
pub mod __generated {
    pub use crate::store::tape::Cell;
    pub use crate::typed::Wrap;
    pub use crate::typed::field::{AnyField, Field, debug, eq, list};
    pub use crate::typed::fill::{Fields, clone, to_struct};
    pub use crate::typed::read::*;
    #[cfg(feature = "serde")]
    pub use crate::typed::serde::{One, deserialize, serialize};
    pub use crate::{
        __debug_clone_eq as debug_clone_eq, __entity as entity, __enumeration as enumeration,
        __from_id as from_id, __from_leaves as from_leaves, __from_nested as from_nested,
        __from_renamed as from_renamed, __member_of as member_of, __model as model,
        __newtype as newtype, __require_format as require_format, __select as select,
        __select_view as select_view, __serde_as_text as serde_as_text,
        __serde_by_fields as serde_by_fields, __subtype_of as subtype_of, __text as text,
        __view as view, __widens as widens, Instantiable,
    };

    /// Decodes an embedded dictionary.
    ///
    /// # Panics
    /// If the generated file was damaged before it was compiled in.
    pub fn decode(bytes: &[u8]) -> crate::Dictionary {
        let data = crate::dictionary::data::Data::from_bytes(bytes);
        crate::Dictionary::from_data(
            data.expect("dictionary.bin is damaged; generate the code again"),
        )
    }
}

/// What `express-codegen` of the same version builds a dictionary with. It changes without notice.
#[doc(hidden)]
pub mod __codegen {
    pub use crate::dictionary::code;
    pub use crate::dictionary::codec::FORMAT;
    pub use crate::dictionary::data::*;
    pub use crate::dictionary::form::{Closure, Form};
    pub use crate::dictionary::shape::{Member, Shape};
    pub use crate::parallel::map as parallel_map;
}
