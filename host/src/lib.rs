//! What the express crates all need, apart from EXPRESS: threads, replacing a file, sorting, and spelling advice.
//!
//! The crates that use it name its exact version. It is no interface for others.

#[doc(hidden)]
pub mod file;
#[doc(hidden)]
pub mod sort;
#[doc(hidden)]
pub mod spelling;
#[doc(hidden)]
pub mod threads;
