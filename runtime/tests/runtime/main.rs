//! The runtime through its untyped model, on schemas of our own.

mod editing;
mod evaluation;
mod language;
mod part21;
mod workshop;
