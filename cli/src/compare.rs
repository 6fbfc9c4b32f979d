//! `express compare`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use express_runtime::Model;
use ifc_tools::{CompareOptions, Comparison};

use crate::models::{ReadArgs, leak, report_issues, report_warnings};
use crate::outcome::Outcome;

/// List the objects that were added, removed and changed between two IFC models
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express compare monday.ifc friday.ifc
  express compare old-2x3.ifc new-4x3.ifc --tolerance 0.001 --json")]
pub struct Args {
    /// The earlier revision
    #[arg(value_name = "OLD")]
    old: PathBuf,
    /// The later revision, of any release
    #[arg(value_name = "NEW")]
    new: PathBuf,
    #[command(flatten)]
    reading: ReadArgs,
    /// By how much two reals may differ and still be the same, in the models' units [default: 0.000001]
    #[arg(long, value_name = "NUMBER", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    let number: Option<f64> = text
        .parse()
        .ok()
        .filter(|it: &f64| it.is_finite() && *it >= 0.0);
    number.ok_or("a tolerance is a number that is not negative, such as 0.001")
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let load = |path: &Path| -> Outcome<&Model> {
        let model: &Model = leak(args.reading.try_load(path)?.0?);
        report_issues(path, model);
        Ok(model)
    };
    let options: CompareOptions = args
        .tolerance
        .into_iter()
        .fold(CompareOptions::new(), CompareOptions::tolerance);
    let comparison: Comparison = ifc_tools::compare(load(&args.old)?, load(&args.new)?, &options)?;
    report_warnings(&comparison.warnings);
    if args.json {
        serde_json::to_writer_pretty(&mut *out, &comparison).map_err(io::Error::from)?;
        return Ok(writeln!(out)?);
    }
    Ok(write!(out, "{comparison}")?)
}
