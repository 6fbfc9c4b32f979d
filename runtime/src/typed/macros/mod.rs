//! The trait impls that every generated type of a kind has alike.
//!
//! Generated code calls these, so what each accepts never changes. They spell out every path,
//! since a schema may declare any name.

mod defined;
mod entity;
mod module;
mod select;
