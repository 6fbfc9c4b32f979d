//! `express inspect`.

use std::io::Write;
use std::path::PathBuf;

use express_parser::{Inspection, check_units};

use crate::outcome::{Failure, Outcome};
use crate::schemas::{Includes, note_editions};

/// List what schemas declare, or describe one declaration with all that it inherits
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express inspect IFC4.exp
  express inspect IFC4.exp --name IfcWall
  express inspect IFC4.exp --json | jq '.schemas[0].entities | length'")]
pub struct Args {
    /// Schema files, or folders of .exp files
    #[arg(value_name = "SCHEMA", required = true)]
    schemas: Vec<PathBuf>,
    /// Describe only the declaration or schema of this name, in any case
    #[arg(long)]
    name: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    includes: Includes,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let units = check_units(&args.includes.read(&args.schemas)?)?;
    units.iter().for_each(note_editions);
    let inspection = match &args.name {
        Some(name) => Inspection::of_name(&units, name).map_err(Failure::input)?,
        None => Inspection::new(&units),
    };
    if args.json {
        writeln!(out, "{}", inspection.to_json())?;
    } else {
        write!(out, "{inspection}")?;
    }
    Ok(())
}
