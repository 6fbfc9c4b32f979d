//! `express verify`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;

use express_host::file::{self, Content};
use express_runtime::Model;
use ifc_tools::{Report, Requirements};

use crate::models::{ModelArgs, is_same_file, report_warnings};
use crate::outcome::{Failure, Outcome};

/// Check an IFC model against requirements in IDS or mvdXML
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express verify house.ifc client.ids
  express verify house.ifc client.ids fire.ids --html report.html
  express verify house.ifc ReferenceView.mvdxml --exchange Architectural

The exit status is 1 unless every mandatory requirement passes.")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// IDS or mvdXML files
    #[arg(value_name = "REQUIREMENTS", required = true)]
    requirements: Vec<PathBuf>,
    /// Of an mvdXML file, check only what this exchange requirement asks; the start of its name will do
    #[arg(long, value_name = "NAME")]
    exchange: Option<String>,
    /// Print JSON, with every failure
    #[arg(long)]
    json: bool,
    /// Also write a page with every failure, which needs no other file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let inputs = || args.requirements.iter().chain([&args.input.model]);
    if args
        .html
        .as_ref()
        .is_some_and(|page| inputs().any(|it| is_same_file(it, page)))
    {
        return Err(Failure::usage(
            "the page would replace one of its inputs; give --html another file",
        ));
    }
    let files: Vec<Requirements> = args
        .requirements
        .iter()
        .map(Requirements::open)
        .collect::<Result<_, _>>()?;
    for (path, file) in args.requirements.iter().zip(&files) {
        report_warnings(&Vec::from_iter(
            file.warnings()
                .iter()
                .map(|it| format!("{}: {it}", path.display())),
        ));
    }
    let model: &Model = args.input.load()?;
    // Finding the lines of a large model's issues takes one core a while.
    let report: Report = thread::scope(|scope| {
        let list = || args.input.report_issues(model);
        if thread::Builder::new().spawn_scoped(scope, list).is_err() {
            list();
        }
        verify(&files, model, args.exchange.as_deref())
    })?;
    if let Some(page) = &args.html {
        let name = |path: &PathBuf| {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let title: String = format!(
            "{} against {}",
            name(&args.input.model),
            Vec::from_iter(args.requirements.iter().map(name)).join(", ")
        );
        write_page(&report, &title, page)?;
    }
    if args.json {
        serde_json::to_writer_pretty(&mut *out, &report).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        write!(out, "{report}")?;
    }
    report.is_met().then_some(()).ok_or_else(Failure::reported)
}

/// A file without exchanges, such as an IDS, is checked whole beside one that has them.
fn verify(files: &[Requirements], model: &Model, exchange: Option<&str>) -> Outcome<Report> {
    let has_exchanges: bool = files.iter().any(|it| !it.exchanges().is_empty());
    let mut report: Report = Report::default();
    for file in files {
        let own: Option<&str> = exchange.filter(|_| !has_exchanges || !file.exchanges().is_empty());
        let found: Report = file
            .verify(model, own)
            .map_err(|error| match error.kind() {
                express_runtime::ErrorKind::NotFound => Failure::usage(error),
                _ => error.into(),
            })?;
        report.requirements.extend(found.requirements);
    }
    Ok(report)
}

fn write_page(report: &Report, title: &str, path: &Path) -> Outcome {
    let written: io::Result<()> = file::replace(path, Content::Generated, |file| {
        report.write_html(title, file)
    });
    written
        .map_err(|error| Failure::usage(format_args!("cannot write {}: {error}", path.display())))
}
