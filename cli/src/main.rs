//! The `express` command: arguments in, reports out.
//!
//! Each subcommand is a module with an `Args` struct and `run(&Args, &mut dyn Write) -> Outcome`.
//! It writes results to that writer, and anything else through [`outcome::note`].

mod check;
mod compare;
mod completions;
mod convert;
mod diff;
mod extract;
mod flatten;
mod fmt;
mod generate;
mod help;
mod inspect;
mod model_schema;
mod models;
mod outcome;
mod progress;
mod query;
mod rewrite;
mod schemas;
mod show;
mod subset;
mod validate;
mod verify;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

const AFTER_HELP: &str = "\
Examples:
  express check schemas/
  express inspect IFC4.exp --name IfcWall
  express generate library.exp -o src/
  express validate house.ifc
  express query house.ifc IfcWall --column Name --column storey.Name

Exit status:
  0  success, with or without warnings
  1  the input has errors, faults or broken rules
  2  wrong usage, or a path that cannot be read or written";

/// Generate Rust from EXPRESS schemas, and work with the STEP and IFC models that follow them.
#[derive(Parser)]
#[command(name = "express", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Generate(generate::Args),
    Check(check::Args),
    Inspect(inspect::Args),
    Flatten(flatten::Args),
    Fmt(fmt::Args),
    Diff(diff::Args),
    Show(show::Args),
    Validate(validate::Args),
    Rewrite(rewrite::Args),
    Convert(convert::Args),
    Query(query::Args),
    Extract(extract::Args),
    Compare(compare::Args),
    Verify(verify::Args),
    Subset(subset::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    let matches: clap::ArgMatches = help::grouped(Cli::command()).get_matches();
    let command: Command = Cli::from_arg_matches(&matches)
        .unwrap_or_else(|error| error.exit())
        .command;
    let out = &mut BufWriter::new(io::stdout().lock());
    let outcome = match &command {
        Command::Generate(args) => generate::run(args, out),
        Command::Check(args) => check::run(args, out),
        Command::Inspect(args) => inspect::run(args, out),
        Command::Flatten(args) => flatten::run(args, out),
        Command::Fmt(args) => fmt::run(args, out),
        Command::Diff(args) => diff::run(args, out),
        Command::Show(args) => show::run(args, out),
        Command::Validate(args) => validate::run(args, out),
        Command::Rewrite(args) => rewrite::run(args, out),
        Command::Convert(args) => convert::run(args, out),
        Command::Query(args) => query::run(args, out),
        Command::Extract(args) => extract::run(args, out),
        Command::Compare(args) => compare::run(args, out),
        Command::Verify(args) => verify::run(args, out),
        Command::Subset(args) => subset::run(args, out),
        Command::Completions(args) => completions::run(args, out),
    };
    let flushed = out.flush().map_err(outcome::Failure::from);
    outcome::finish(outcome.and(flushed))
}
