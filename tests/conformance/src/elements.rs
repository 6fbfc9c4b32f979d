//! Each element's container, type, materials and properties agree with IfcOpenShell's.

use std::collections::{BTreeSet, HashMap};
use std::fs;

use anyhow::{Context, Result, ensure};
use ifc_schema::prelude::*;
use ifc_schema::query::{Property, PropertyValue};
use ifc_schema::{AnyModel, Instance};
use serde_json::{Map, Value as Json, json};

use crate::Data;

pub fn check(data: &Data) -> Result<String> {
    let lines = fs::read_to_string(data.path("expected/elements.jsonl")?)?;
    let mut models = HashMap::new();
    let (mut differences, mut elements, mut values) = (Vec::new(), 0, 0);
    for line in lines.lines() {
        let expected: Json = serde_json::from_str(line)?;
        let file = expected["file"].as_str().context("a line has no file")?;
        if !models.contains_key(file) {
            models.insert(file.to_owned(), ifc_schema::open(data.path(file)?)?);
        }
        let element =
            models[file].instance(expected["id"].as_u64().context("a line has no id")?)?;
        let ours = answers(element)?;
        for key in ["container", "type", "materials", "properties"] {
            let place = format!("{file} #{} {key}", element.instance_id());
            values += compare(&place, &ours[key], &expected[key], &mut differences);
        }
        elements += 1;
    }
    let edits: usize = models
        .into_values()
        .map(edit_every_other)
        .sum::<Result<_>>()?;
    ensure!(elements > 0, "there are no elements");
    ensure!(
        differences.is_empty(),
        "{} differences:\n{}",
        differences.len(),
        differences[..differences.len().min(20)].join("\n")
    );
    Ok(format!(
        "{elements} elements agree in {values} answers; {edits} edits changed no other element"
    ))
}

/// Changes a text in each set of every other element. The rest must answer as before, and the
/// model must have no new finding. Gives the number of changes.
fn edit_every_other(mut model: AnyModel) -> Result<usize> {
    let findings = model.validate().len();
    let elements = model.instances_of("IfcElement")?;
    let elements = elements.map(|element| Ok((element.instance_id(), answers(element)?)));
    let mut expected = elements.collect::<Result<Vec<_>>>()?;
    let mut edits = 0;
    for (id, answers) in expected.iter_mut().step_by(2) {
        let mut changes = Vec::new();
        for set in model.instance(*id)?.property_sets()? {
            let is_label = |property: &&Property| {
                property
                    .value()
                    .is_ok_and(|value| value.type_name() == Some("IfcLabel"))
            };
            changes.extend(
                set.properties()?
                    .iter()
                    .find(is_label)
                    .map(|label| (set.name().to_owned(), label.name().to_owned())),
            );
        }
        for (set, name) in changes {
            model.set_property(*id, &set, &name, id.to_string())?;
            answers["properties"][set][name] = id.to_string().into();
            edits += 1;
        }
    }
    for (id, expected) in expected {
        ensure!(
            answers(model.instance(id)?)? == expected,
            "#{id} is wrong after the edits"
        );
    }
    ensure!(
        model.validate().len() == findings,
        "the edits changed the number of findings"
    );
    Ok(edits)
}

fn answers(element: Instance<'_>) -> Result<Json> {
    let mut sets = Map::new();
    for set in element.property_sets()? {
        let mut properties = Map::new();
        for property in set.properties()? {
            properties.insert(property.name().to_owned(), plain(&property.value()?));
        }
        sets.insert(set.name().to_owned(), properties.into());
    }
    let id = |instance: Option<Instance>| instance.map(|instance| instance.instance_id());
    Ok(json!({
        "container": id(element.container()?),
        "type": id(element.type_object()?),
        // The reference data holds each name once, sorted.
        "materials": BTreeSet::from_iter(element.materials()?.iter().filter_map(|material| material.name)),
        "properties": sets,
    }))
}

fn plain(value: &PropertyValue) -> Json {
    match (value, value.as_bool(), value.as_f64()) {
        (PropertyValue::Single(ifc_schema::Value::Null), ..) => Json::Null,
        (_, Some(truth), _) => truth.into(),
        (_, _, Some(number)) => number.into(),
        _ => value.to_string().into(),
    }
}

/// Notes each difference, and gives the number of answers compared.
fn compare(place: &str, ours: &Json, theirs: &Json, differences: &mut Vec<String>) -> usize {
    if let (Json::Object(ours), Json::Object(theirs)) = (ours, theirs) {
        let absent = json!("(absent)");
        let keys = ours
            .keys()
            .chain(theirs.keys().filter(|key| !ours.contains_key(*key)));
        let each = keys.map(|key| {
            let [a, b] = [ours, theirs].map(|side| side.get(key).unwrap_or(&absent));
            compare(&format!("{place}/{key}"), a, b, differences)
        });
        return each.sum();
    }
    // JSON keeps 3 and 3.0 apart, and serde_json may read a real one bit off.
    let agree = match (ours.as_f64(), theirs.as_f64()) {
        (Some(a), Some(b)) => (a - b).abs() <= b.abs() * 1e-15,
        _ => ours == theirs,
    };
    if !agree {
        differences.push(format!("{place}: ours {ours}, IfcOpenShell's {theirs}"));
    }
    1
}
