//! Selectors and keys give what IfcOpenShell's do.

use anyhow::{Context, Result};
use ifc_schema::Instance;
use ifc_schema::runtime::Model;
use ifc_tools::{Key, Selector};
use serde_json::{Value as Json, json};

use super::{Models, json_lines, none_of, text};
use crate::Data;

pub fn check(data: &Data) -> Result<String> {
    let (mut models, mut differences): (Models, Vec<String>) = Default::default();
    let filters: Vec<Json> = json_lines(data, "expected/filters.jsonl")?;
    for line in &filters {
        let (file, query): (&str, &str) = (text(line, "file")?, text(line, "query")?);
        let model: &Model = models.get(&data.path(file)?)?;
        let found: Vec<Instance<'_>> = Selector::parse(query)?.select(model)?.instances;
        let ids: Vec<u64> = found.iter().map(Instance::instance_id).collect();
        if json!(ids) != line["ids"] {
            let count: usize = line["ids"].as_array().map_or(0, Vec::len);
            differences.push(format!(
                "{file} `{query}`: {} ids, and IfcOpenShell {count}",
                ids.len()
            ));
        }
    }
    let mut values: usize = 0;
    for line in json_lines(data, "expected/values.jsonl")? {
        let (file, id): (&str, u64) = (
            text(&line, "file")?,
            line["id"].as_u64().context("a line has no id")?,
        );
        let instance: Instance<'_> = models.get(&data.path(file)?)?.instance(id)?;
        for (key, theirs) in line["values"].as_object().context("a line has no values")? {
            let ours: Json = serde_json::to_value(Key::parse(key)?.get(instance)?)?;
            let is_same: bool = match (ours.as_f64(), theirs.as_f64()) {
                (Some(a), Some(b)) => (a - b).abs() <= 1e-9 * b.abs().max(1.0),
                _ => ours == *theirs,
            };
            differences.extend(
                (!is_same)
                    .then(|| format!("{file} #{id} {key}: {ours}, and IfcOpenShell {theirs}")),
            );
            values += 1;
        }
    }
    none_of(&differences)?;
    Ok(format!(
        "{} selectors and {values} values agree",
        filters.len()
    ))
}
