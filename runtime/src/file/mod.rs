//! Files, whatever their encoding: reads and unpacks them, picks the encoding, and replaces them.

#[cfg(feature = "zip")]
mod archive;
#[cfg(feature = "zip")]
mod gzip;
#[cfg(feature = "serde")]
mod json;
mod open;
mod save;
pub(crate) mod source;
#[cfg(feature = "convert")]
pub(crate) mod versions;
#[cfg(feature = "xml")]
mod xml;
#[cfg(feature = "zip")]
mod zip;
