//! `express check`.

use std::io::Write;
use std::path::PathBuf;

use express_parser::schema::Unit;
use express_parser::{Sources, check_syntax, check_units};

use crate::outcome::Outcome;
use crate::schemas::{Includes, Warnings, note_editions};

/// Report every error and warning in schemas
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express check library.exp
  express check parts/ my_module.exp     schemas that import each other
  express check mim.exp -I resources/    imports are looked up by name
  express check --syntax-only modules/   without their imports")]
pub struct Args {
    /// Schema files, or folders of .exp files
    #[arg(value_name = "SCHEMA", required = true)]
    schemas: Vec<PathBuf>,
    /// Check the syntax alone, so that imported schemas are not needed
    #[arg(long)]
    syntax_only: bool,
    #[command(flatten)]
    includes: Includes,
    #[command(flatten)]
    warnings: Warnings,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let sources: Sources = args.includes.read(&args.schemas)?;
    if args.syntax_only {
        args.warnings.report([&check_syntax(&sources)?])?;
        writeln!(
            out,
            "{}: no syntax errors",
            counted(sources.files().len(), "file", "files")
        )?;
        return Ok(());
    }
    let units: Vec<Unit> = check_units(&sources)?;
    units.iter().for_each(note_editions);
    args.warnings.report(units.iter().map(Unit::warnings))?;
    for unit in &units {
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
