//! Tests of the generator.

mod build_script;
mod documentation;
mod names;
