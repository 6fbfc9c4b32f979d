//! `express check`.

use std::io::Write;
use std::path::PathBuf;

use express_parser::{Sources, check_syntax};

use crate::outcome::{Outcome, warn};
use crate::schemas::load_units;

/// Report every error and warning in schemas
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express check library.exp
  express check parts/ my_module.exp     schemas that import each other
  express check --syntax-only modules/   without their imports")]
pub struct Args {
    /// Schema files, or folders of .exp files
    #[arg(value_name = "SCHEMA", required = true)]
    schemas: Vec<PathBuf>,
    /// Check the syntax alone, so that imported schemas are not needed
    #[arg(long)]
    syntax_only: bool,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    if args.syntax_only {
        let sources = Sources::from_paths(&args.schemas)?;
        warn(&check_syntax(&sources)?);
        writeln!(
            out,
            "{}: no syntax errors",
            counted(sources.files().len(), "file", "files")
        )?;
        return Ok(());
    }
    for unit in load_units(&args.schemas)? {
        warn(unit.warnings());
        let mut counts = vec![
            counted(unit.entities().len(), "entity", "entities"),
            counted(unit.types().len(), "type", "types"),
            counted(unit.functions().len(), "function", "functions"),
            counted(unit.rules().len(), "rule", "rules"),
        ];
        if unit.schemas().len() > 1 {
            counts.insert(0, format!("{} schemas", unit.schemas().len()));
        }
        writeln!(out, "{}: ok ({})", unit.name(), counts.join(", "))?;
    }
    Ok(())
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
