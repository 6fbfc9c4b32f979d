//! Tests of the generator and the runtime together.

mod evaluation;
