//! `express convert`.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use express_runtime::{IssueKind, WriteOptions};
use ifc_schema::convert;
use serde_json::json;

use crate::models::{ModelArgs, leak, save};
use crate::outcome::{Failure, Outcome};

/// Convert an IFC model to another release, and report what changed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express convert old.ifc -o new.ifc --to ifc4x3
  express convert house.ifc -o house-2x3.ifc --to ifc2x3 --deny-loss
  express convert road.ifc -o road-4x3.ifc --to ifc4x3 --schema IFC4x1.exp --json")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// The file to write, which is replaced whole or not at all; `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The release to convert to
    #[arg(long, value_name = "RELEASE", ignore_case = true, value_parser = PossibleValuesParser::new(convert::releases()))]
    to: String,
    /// Write nothing, and fail, if anything would be lost
    #[arg(long)]
    deny_loss: bool,
    /// Print the report as JSON, with every id
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let source = args.input.try_load()?.0?;
    args.input.report_issues(&source);
    let is_recovered = source
        .issues()
        .iter()
        .any(|it| it.kind() == IssueKind::LeftOut);
    let (model, report) = convert::to_release(source, &args.to)?;
    let (model, to_stream) = (leak(model), args.output.as_os_str() == "-");

    let is_input: bool = crate::models::is_same_file(&args.input.model, &args.output);
    let refusal = match report.has_loss() || is_recovered {
        true if args.deny_loss => {
            Some("the conversion loses something, so --deny-loss lets nothing be written")
        }
        true if is_input => Some(
            "the conversion loses something, so it does not replace its input; give -o another file",
        ),
        _ => None,
    };
    match refusal {
        Some(_) => {}
        None if to_stream => model.write_to(&mut *out)?,
        None => save(model, &args.output, &WriteOptions::new())?,
    }
    let text = if args.json {
        json!(report).to_string()
    } else {
        report.to_string()
    };
    let written = match to_stream {
        true => writeln!(std::io::stderr(), "{text}"),
        false => writeln!(out, "{text}"),
    };
    refusal.map_or(Ok(()), |reason| Err(Failure::input(reason)))?;
    Ok(written?)
}
