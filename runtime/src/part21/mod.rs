//! The clear text encoding of ISO 10303-21: from text to a population, and back.
//!
//! Reading goes `header`, `sections` (the file's outline), `records` and `scan` (words), `load`.
//! Writing goes `writable`, then `write` or `normalize`, then `canonical`.

mod canonical;
mod digits;
mod error;
mod foreign;
mod header;
pub(crate) mod load;
mod normalize;
mod notes;
mod records;
mod scan;
mod sections;
mod statement;
pub(crate) mod stream;
mod strings;
pub(crate) mod writable;
pub(crate) mod write;

const START: &str = "ISO-10303-21";
const END: &str = "END-ISO-10303-21";
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
