//! The trait impls that every generated type of a kind has alike.
//!
//! Generated code calls these, so what each accepts only ever grows. They spell out every path,
//! since a schema may declare any name.
//!
//! A rule that reads like a struct literal is of format 2. It finds the declaration's number in the
//! generated module `indices`, and goes on to the rule of format 1.
//!
//! The generator prints such a call as Rust code, and where a long name makes it break a line inside any
//! brackets, it adds a comma before the closing one. So these rules allow a comma in each such place.

mod defined;
mod entity;
mod function;
mod module;
mod options;
mod select;
