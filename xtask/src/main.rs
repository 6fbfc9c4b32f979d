//! Development tasks: `cargo xtask --help` lists them.
//!
//! This crate never depends on `ifc-schema`, so that it runs when that crate is broken.

mod conformance;
mod express;
mod process;
mod scratch;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// Development tasks of this workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the tools against the reference schemas and models.
    Conformance(conformance::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Conformance(args) => conformance::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
