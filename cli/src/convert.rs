//! `express convert`.

use std::io::Write;
use std::path::{Path, PathBuf};

use express_parser::check;
use express_runtime::convert::{Report, to_schema};
use express_runtime::{ErrorKind, IssueKind, Model, WriteOptions};
use ifc_schema::convert;
use serde_json::json;

use crate::model_schema::lower;
use crate::models::{ModelArgs, leak, save};
use crate::outcome::{Failure, Outcome};
use crate::schemas::{note_editions, read_text};

/// Convert a model to another IFC release or another schema, and report what changed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express convert old.ifc -o new.ifc --to ifc4x3
  express convert house.ifc -o house-2x3.ifc --to ifc2x3 --deny-loss
  express convert road.ifc -o road-4x3.ifc --to ifc4x3 --schema IFC4x1.exp --json
  express convert kit.stp -o new.stp --schema tools-v1.exp --to tools-v2.exp --table v1.txt")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// The file to write, which is replaced whole or not at all; `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The IFC release to convert to: ifc2x3, ifc4 or ifc4x3. Or any schema: a file, or a folder of .exp files
    #[arg(long, value_name = "RELEASE|SCHEMA", value_parser = target)]
    to: Target,
    /// With a schema for --to, the file that says what was renamed and what new attributes get.
    /// `express diff --table` prints one to start from
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Write nothing, and fail, if anything would be lost
    #[arg(long)]
    deny_loss: bool,
    /// Print the report as JSON, with every id
    #[arg(long)]
    json: bool,
}

#[derive(Clone)]
enum Target {
    Release(String),
    Schema(PathBuf),
}

fn target(text: &str) -> Result<Target, String> {
    let releases: Vec<&str> = convert::releases().collect();
    if releases.iter().any(|it| it.eq_ignore_ascii_case(text)) {
        Ok(Target::Release(text.to_owned()))
    } else if Path::new(text).exists() {
        Ok(Target::Schema(text.into()))
    } else {
        Err(format!(
            "it is no schema file, and none of the releases {}",
            releases.join(", ")
        ))
    }
}

fn converted(source: Model, args: &Args) -> Outcome<(Model, Report)> {
    let schema = match &args.to {
        Target::Release(release) => return Ok(convert::to_release(source, release)?),
        Target::Schema(path) => check(&args.input.includes().read(&[path])?)?,
    };
    note_editions(&schema);
    let Some(path) = &args.table else {
        return Ok(to_schema(source, &lower(&schema), "")?);
    };
    let table = read_text(path)?;
    to_schema(source, &lower(&schema), &table).map_err(|error| match error.kind() {
        ErrorKind::Syntax => Failure::input(format_args!("{}: {error}", path.display())),
        _ => error.into(),
    })
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    if let (Target::Release(_), Some(_)) = (&args.to, &args.table) {
        return Err(Failure::usage(
            "--table needs a schema file for --to; the releases have tables of their own",
        ));
    }
    let source = args.input.try_load()?.0?;
    args.input.report_issues(&source);
    let is_recovered = source
        .issues()
        .iter()
        .any(|it| it.kind() == IssueKind::LeftOut);
    let (model, report) = converted(source, args)?;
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
