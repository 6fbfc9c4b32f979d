//! Tests of the generator.

mod documentation;
mod names;
