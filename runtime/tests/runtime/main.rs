//! The runtime through its untyped model, on schemas of our own.

#[cfg(feature = "convert")]
mod changed_schemas;
#[cfg(feature = "convert")]
mod conversion;
mod editing;
mod evaluation;
mod language;
mod layers;
mod part21;
mod reflection;
mod transactions;
mod workshop;
#[cfg(feature = "xml")]
mod xml;
