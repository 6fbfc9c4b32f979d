//! Reading and writing ISO 10303-21.

#[cfg(feature = "zip")]
mod archives;
mod encodings;
mod properties;
mod reading;
mod saving;
mod stream;
