//! `express flatten`.

use std::io::Write;
use std::path::PathBuf;

use express_parser::{FlattenError, LongForm, Sources, flatten};

use crate::outcome::{Failure, Outcome};
use crate::schemas::{Includes, Warnings, names, note_editions};

/// Print a schema and all that it imports as one schema, its long form
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express flatten mim.exp -I modules -I resources > mim_lf.exp
  express flatten IFC4.exp --only @view.txt > view.exp")]
pub struct Args {
    /// Schema files, or folders of .exp files
    #[arg(value_name = "SCHEMA", required = true)]
    schemas: Vec<PathBuf>,
    /// Keep only these declarations and what they need; a file has a name a line
    #[arg(long, value_name = "A,B|@FILE")]
    only: Vec<String>,
    #[command(flatten)]
    includes: Includes,
    #[command(flatten)]
    warnings: Warnings,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let mut listed: Vec<String> = Vec::new();
    for list in &args.only {
        listed.extend(names(list)?);
    }
    let listed: Vec<&str> = listed.iter().map(String::as_str).collect();
    let only: Option<&[&str]> = (!listed.is_empty()).then_some(&listed);
    let sources: Sources = args.includes.read(&args.schemas)?;
    let long: LongForm = flatten(&sources, only).map_err(|error| match error {
        FlattenError::Schema(errors) => errors.into(),
        other => Failure::usage(format_args!("`--only`: {other}")),
    })?;
    note_editions(&long.unit);
    args.warnings.report([long.unit.warnings()])?;
    Ok(out.write_all(long.text.as_bytes())?)
}
