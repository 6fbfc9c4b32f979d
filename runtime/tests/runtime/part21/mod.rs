//! Reading and writing ISO 10303-21.

#[cfg(feature = "zip")]
mod archives;
mod code_pages;
mod counts;
mod encodings;
mod headers;
mod properties;
mod reading;
mod saving;
mod slip_properties;
mod slips;
mod stream;
