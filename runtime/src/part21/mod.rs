//! The clear text encoding of ISO 10303-21: from text to a population, and back.
//!
//! Reading goes `header`, `sections` and `outline`, `chunks`, `records` and `scan` (words), `load`. A statement
//! that `scan` cannot read goes to `mend`.
//! Writing goes `writable`, then `write` or `normalize`, then `canonical`.

mod apostrophes;
pub(crate) mod canonical;
mod chunks;
pub(crate) mod code_page;
mod digits;
mod error;
mod extent;
pub(crate) mod foreign;
mod governor;
mod header;
mod header_update;
mod lenient;
pub(crate) mod load;
mod mend;
mod names;
mod normalize;
mod notes;
mod outline;
mod read_back;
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
const ENDSEC: &str = "ENDSEC";
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
