//! What the express crates need from the operating system: threads, and replacing a file.
//!
//! The crates that use it name its exact version. It is no interface for others.

#[doc(hidden)]
pub mod file;
#[doc(hidden)]
pub mod threads;
