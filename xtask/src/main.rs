//! Development tasks: `cargo xtask --help` lists them.
//!
//! This crate never depends on `ifc-schema`, so that it runs when that crate is broken.

mod bench;
mod doc;
mod features;
mod fetch;
mod grammar;
mod install;
mod manifest;
mod package;
mod packages;
mod regen;
mod replace;
mod semver;

use std::process::ExitCode;

use clap::Parser;
use xtask::{conformance, crate_copy, express, measure, process, scratch, workspace};

/// Development tasks of this workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Download the manifest's inputs into schemas/cache and check their hashes.
    Fetch(fetch::Args),
    /// Generate ifc-schema from the manifest's inputs.
    Regen(regen::Args),
    /// Generate the parser from express.pest.
    Grammar,
    /// Check the tools against the reference schemas and models.
    Conformance(conformance::Args),
    /// Build the documentation of ifc-schema, with buildingSMART's prose, as a static site.
    Doc(doc::Args),
    /// Build the archive of ifc-schema that a registry takes.
    Package(package::Args),
    /// Measure us beside other libraries, and print a Markdown table.
    Bench(bench::Args),
    /// Check that each published crate compiles with each of its features alone.
    Features,
    /// Compare the Rust interface with the release; needs cargo-semver-checks.
    Semver,
    /// Install and use the crates outside the checkout, from packages and from git.
    InstallCheck(install::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Fetch(args) => fetch::run(&args),
        Task::Regen(args) => regen::run(&args),
        Task::Grammar => grammar::run(),
        Task::Conformance(args) => conformance::run(&args),
        Task::Doc(args) => doc::run(&args),
        Task::Package(args) => package::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Features => features::run(),
        Task::Semver => semver::run(),
        Task::InstallCheck(args) => install::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
