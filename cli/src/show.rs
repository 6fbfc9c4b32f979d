//! `express show`.

use std::io::Write;

use express_runtime::{Instance, Model};
use serde_json::{Value as Json, json};

use crate::models::ModelArgs;
use crate::outcome::{Failure, Outcome};

/// Summarise a model, or show some of its instances
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express show house.ifc
  express show house.ifc 12 345 --json
  express show part.stp --schema AP214.exp")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// The instances to show, as 12 or '#12'
    #[arg(value_name = "ID", value_parser = id)]
    ids: Vec<u64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn id(text: &str) -> Result<u64, &'static str> {
    text.strip_prefix('#')
        .unwrap_or(text)
        .parse()
        .map_err(|_| "an id is a number, such as 12")
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let model = args.input.load()?;
    args.input.report_issues(model);
    let instances = args
        .ids
        .iter()
        .map(|&id| model.instance(id).map_err(Failure::usage));
    let instances = instances.collect::<Outcome<Vec<_>>>()?;
    match (instances.is_empty(), args.json) {
        (true, true) => writeln!(out, "{:#}", summary_json(model))?,
        (true, false) => summary(model, out)?,
        (false, true) => {
            let entries = instances
                .iter()
                .map(|instance| (format!("#{}", instance.instance_id()), json!(instance)));
            writeln!(out, "{:#}", Json::Object(entries.collect()))?;
        }
        (false, false) => instances
            .iter()
            .try_for_each(|instance| attributes(instance, out))?,
    }
    Ok(())
}

fn summary(model: &Model, out: &mut dyn Write) -> Outcome {
    let header = model.header();
    writeln!(out, "schema     {}", model.dictionary().name())?;
    for (label, text) in [
        ("name", &header.name),
        ("time", &header.time_stamp),
        ("system", &header.originating_system),
    ] {
        if !text.is_empty() {
            writeln!(out, "{label:<10} {}", text.replace(char::is_control, " "))?;
        }
    }
    writeln!(out, "instances  {}\n", model.len())?;
    for (name, count) in model.counts() {
        writeln!(out, "{count:>9}  {name}")?;
    }
    Ok(())
}

fn summary_json(model: &Model) -> Json {
    json!({
        "schema": model.dictionary().name(),
        "instances": model.len(),
        "counts": model.counts(),
        "header": model.header(),
        "issues": model.issues(),
    })
}

fn attributes(instance: &Instance<'_>, out: &mut dyn Write) -> Outcome {
    writeln!(out, "#{} {}", instance.instance_id(), instance.type_name())?;
    let values = instance.named_values();
    let width = values.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, value) in values {
        writeln!(out, "  {name:<width$}  {value}")?;
    }
    // A faulty record may hold values that belong to no attribute.
    if !instance.issues().is_empty() {
        writeln!(out, "  faulty: {instance}")?;
    }
    Ok(())
}
