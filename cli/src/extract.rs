//! `express extract`.

use std::io::Write;
use std::path::PathBuf;

use express_runtime::{Model, WriteOptions};
use ifc_tools::{Selection, Selector};

use crate::models::{ModelArgs, is_same_file, leak, report_warnings, save};
use crate::outcome::{Failure, Outcome, note};

/// Save the elements of an IFC model that a selector picks as a model of their own
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express extract house.ifc 'IfcWall, IfcSlab' -o structure.ifc
  express extract house.ifc 'IfcBuildingStorey, Name=\"Level 2\"' -o level-2.ifc")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// Which elements, in IfcOpenShell's selector language
    #[arg(value_name = "SELECTOR")]
    selector: String,
    /// The file to write, which is replaced whole or not at all; `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let selector: Selector = Selector::parse(&args.selector)?;
    if is_same_file(&args.input.model, &args.output) {
        return Err(Failure::usage(
            "an extract does not replace its model; give -o another file",
        ));
    }
    let model: &Model = args.input.load()?;
    let selection: Selection<'_> = selector.select(model)?;
    args.input.report_issues(model);
    report_warnings(&selection.warnings);
    if selection.instances.is_empty() {
        return Err(Failure::input(
            "the selector picks nothing, so nothing is written",
        ));
    }
    let part: &Model = leak(ifc_tools::extract(model, &selection.instances)?);
    if args.output.as_os_str() == "-" {
        return Ok(part.write_to(out)?);
    }
    save(part, &args.output, &WriteOptions::new())?;
    let (picked, path) = (selection.instances.len(), args.output.display());
    note(format_args!(
        "{path}: {picked} selected, {} of {} instances",
        part.len(),
        model.len()
    ));
    Ok(())
}
