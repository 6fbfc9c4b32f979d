//! The `express` command.

fn main() {}
