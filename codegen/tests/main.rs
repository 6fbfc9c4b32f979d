//! Tests of the generator and the runtime together.

mod documentation;
mod evaluation;
mod names;
