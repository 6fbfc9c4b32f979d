//! `express rewrite`.

use std::io::Write;
use std::path::PathBuf;

use express_runtime::WriteOptions;

use crate::models::{ModelArgs, save};
use crate::outcome::Outcome;

/// Load a model and save it again
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express rewrite house.ifc -o tidy.ifc --normalize
  express rewrite house.ifc -o house.ifczip
  express rewrite house.ifc -o house.ifcxml
  express rewrite cut-off.ifc -o mended.ifc --recover")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// The file to write, which is replaced whole or not at all; .ifcxml gives XML; `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write every record in canonical form, in place of exactly as it was read
    #[arg(long)]
    normalize: bool,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let model = args.input.load()?;
    args.input.report_issues(model);
    let options = WriteOptions::new().normalize(args.normalize);
    match args.output.as_os_str() == "-" {
        true => model.write_with(out, &options)?,
        false => save(model, &args.output, &options)?,
    }
    Ok(())
}
