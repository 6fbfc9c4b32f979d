//! The clear text encoding of ISO 10303-21: from bytes to a model, and back.
//!
//! Reading goes `source` (bytes, encoding, header), `sections` (the file's outline), `records` and
//! `scan` (words), `load` (indexes and checks). Writing goes `write`, `canonical`, `save`.

#[cfg(feature = "zip")]
mod archive;
pub(crate) mod canonical;
mod digits;
pub(crate) mod file;
pub(crate) mod header;
mod load;
pub(crate) mod notes;
pub(crate) mod options;
mod records;
mod save;
mod scan;
mod schema_name;
mod sections;
pub(crate) mod source;
mod statement;
mod stop;
pub(crate) mod stream;
mod strings;
mod write;

/// How deep lists and typed values may nest. Real files reach 4 or 5.
pub(crate) const MAX_NESTING: usize = 64;

const START: &str = "ISO-10303-21";
const END: &str = "END-ISO-10303-21";
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
