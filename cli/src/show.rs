//! `express show`.

use std::io::Write;

use express_runtime::{Instance, Model, Value};
use serde_json::{Map, Value as Json, json};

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
            let entries = instances.iter().map(|instance| {
                (
                    format!("#{}", instance.instance_id()),
                    instance_json(instance),
                )
            });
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
    let header = model.header();
    let issues = model.issues().into_iter().map(|issue| {
        json!({
            "severity": issue.severity().to_string(),
            "id": issue.instance_id(),
            "line": issue.line(),
            "count": issue.count(),
            "message": issue.message(),
        })
    });
    json!({
        "schema": model.dictionary().name(),
        "instances": model.len(),
        "counts": model.counts(),
        "header": {
            "description": header.description,
            "implementation_level": header.implementation_level,
            "name": header.name,
            "time_stamp": header.time_stamp,
            "author": header.author,
            "organization": header.organization,
            "preprocessor_version": header.preprocessor_version,
            "originating_system": header.originating_system,
            "authorization": header.authorization,
            "schemas": header.schemas,
        },
        "issues": issues.collect::<Json>(),
    })
}

/// Each value under its attribute's name, with the entity in front where two share a name.
fn named_values(instance: &Instance<'_>) -> Vec<(String, Value)> {
    let values: Vec<_> = instance.explicit_values().collect();
    let is_shared = |name: &str| {
        values
            .iter()
            .filter(|(attribute, _)| attribute.name() == name)
            .count()
            > 1
    };
    let named = values
        .iter()
        .map(|(attribute, value)| match attribute.name() {
            name if is_shared(name) => (
                format!("{}.{name}", attribute.declared_in().name()),
                value.clone(),
            ),
            name => (name.to_owned(), value.clone()),
        });
    named.collect()
}

fn attributes(instance: &Instance<'_>, out: &mut dyn Write) -> Outcome {
    writeln!(out, "#{} {}", instance.instance_id(), instance.type_name())?;
    let values = named_values(instance);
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

fn instance_json(instance: &Instance<'_>) -> Json {
    let attributes: Map<_, _> = named_values(instance)
        .into_iter()
        .map(|(name, value)| (name, value_json(value)))
        .collect();
    let mut json =
        json!({ "type": instance.type_name(), "line": instance.line(), "attributes": attributes });
    let faults = instance.issues();
    if !faults.is_empty() {
        json["record"] = instance.to_string().into();
        json["faults"] = faults.iter().map(|fault| fault.message()).collect();
    }
    json
}

fn value_json(value: Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Integer(number) => number.into(),
        Value::Real(number) => number.into(),
        Value::Logical(logical) => logical
            .to_bool()
            .map_or_else(|| logical.as_str().into(), Json::Bool),
        Value::String(text) | Value::Enumeration(text) => text.into(),
        Value::Binary(bits) => bits.to_string().into(),
        Value::Typed(name, value) => json!({ "type": name, "value": value_json(*value) }),
        Value::List(values) => values.into_iter().map(value_json).collect(),
        other => other.to_string().into(),
    }
}
