//! Every IFC file of the reference data loads, converts to structs and back, and saves without loss.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ifc_schema::runtime::Model;
use ifc_schema::{AnyModel, Instance, ReadOptions, Source, Value, WriteOptions};
use serde_json::{Value as Json, json};

use crate::Data;
use crate::structs::{self, Trial};

pub fn check(data: &Data) -> Result<String> {
    let mut expected = BTreeMap::new();
    for line in std::fs::read_to_string(data.path("expected/models.jsonl")?)?.lines() {
        let row: Json = serde_json::from_str(line)?;
        expected.insert(
            data.path(row["file"].as_str().context("a row names no file")?)?,
            row,
        );
    }
    let mut paths = Vec::new();
    for folder in ["models", "rules", "psets"] {
        find(&data.path(folder)?, &mut paths)?;
    }
    let (listed, mut converted) = (expected.len(), 0);
    for path in &paths {
        converted +=
            file(path, expected.remove(path)).with_context(|| path.display().to_string())?;
    }
    ensure!(expected.is_empty(), "not found: {:?}", expected.keys());
    Ok(format!(
        "{} files, {listed} with expected counts; {converted} instances to structs and back",
        paths.len()
    ))
}

fn find(folder: &Path, paths: &mut Vec<PathBuf>) -> Result<()> {
    for entry in std::fs::read_dir(folder)? {
        match entry?.path() {
            path if path.is_dir() => find(&path, paths)?,
            path if path.extension().is_some_and(|extension| extension == "ifc") => {
                paths.push(path)
            }
            _ => {}
        }
    }
    Ok(())
}

fn load(bytes: Vec<u8>) -> Result<AnyModel> {
    Ok(AnyModel::from_source(Source::from_bytes(
        bytes,
        &ReadOptions::new(),
    )?)?)
}

fn written(model: &Model, normalize: bool) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    model.write_with(&mut bytes, &WriteOptions::new().normalize(normalize))?;
    Ok(bytes)
}

fn file(path: &Path, expected: Option<Json>) -> Result<usize> {
    let bytes = std::fs::read(path)?;
    let model = load(bytes.clone())?;
    if let Some(expected) = expected {
        ensure!(
            json!(model.len()) == expected["instances"],
            "{} instances",
            model.len()
        );
        ensure!(
            json!(model.counts()) == expected["counts"],
            "the counts differ"
        );
    }
    ensure!(written(&model, false)? == bytes, "saving changes the file");

    let normal = written(&model, true)?;
    let again = load(normal.clone())?;
    ensure!(
        again.header() == model.header(),
        "normalising changes the header"
    );
    same_values(&model, &again).context("normalised")?;
    ensure!(
        written(&again, true)? == normal,
        "normalising twice differs from once"
    );
    one_edit(model.clone(), &bytes)?;

    let mut copy = model.clone();
    let converted = match &mut copy {
        AnyModel::Ifc2x3(copy) => convert(&model, copy, structs::ifc2x3::ENTITIES)?,
        AnyModel::Ifc4(copy) => convert(&model, copy, structs::ifc4::ENTITIES)?,
        AnyModel::Ifc4x3(copy) => convert(&model, copy, structs::ifc4x3::ENTITIES)?,
        _ => bail!("a release that this check does not know"),
    };
    same_values(&model, &copy).context("through structs")?;
    Ok(converted)
}

fn values(instance: &Instance<'_>) -> Vec<Value> {
    instance.explicit_values().map(|(_, value)| value).collect()
}

fn same_values(first: &Model, second: &Model) -> Result<()> {
    ensure!(
        first.len() == second.len(),
        "{} instances became {}",
        first.len(),
        second.len()
    );
    for (a, b) in first.instances().zip(second.instances()) {
        let is_same = (a.instance_id(), a.type_name(), values(&a))
            == (b.instance_id(), b.type_name(), values(&b));
        ensure!(is_same, "{a} became {b}");
    }
    Ok(())
}

fn convert<M>(original: &Model, copy: &mut M, trials: &[(&str, Trial<M>)]) -> Result<usize> {
    let trials: HashMap<_, _> = trials.iter().map(|(name, trial)| (*name, trial)).collect();
    let mut count = 0;
    for instance in original
        .instances()
        .filter(|instance| instance.issues().is_empty())
    {
        // An instance of an abstract entity breaks a rule, and has no struct that can be added.
        if !instance.entities().all(|entity| entity.is_abstract()) {
            let trial = trials
                .get(&*instance.type_name())
                .with_context(|| format!("no struct for {instance}"))?;
            (trial.replace)(copy, instance.instance_id())?;
            count += 1;
        }
    }
    Ok(count)
}

/// Changing one attribute changes the text of its record alone.
fn one_edit(mut model: AnyModel, before: &[u8]) -> Result<()> {
    let changed = |value: Value| match value {
        Value::String(_) | Value::Null => Value::String("edited".into()),
        Value::Real(number) => Value::Real(number + 1.0),
        Value::List(values) => Value::List([&values[..], &values[..]].concat()),
        _ => Value::Null,
    };
    let original = model.clone();
    let mut candidates = original
        .instances()
        .skip(original.len() / 2)
        .chain(original.instances())
        .flat_map(|instance| {
            instance.explicit_values().map(move |(attribute, value)| {
                (instance.instance_id(), attribute.name(), changed(value))
            })
        });
    let Some((id, ..)) = candidates.find(|(id, name, value)| model.set(*id, name, value).is_ok())
    else {
        ensure!(model.is_empty(), "no attribute could be edited");
        return Ok(());
    };
    let (after, record) = (written(&model, false)?, model.instance(id)?.to_string());
    let start = after
        .windows(record.len())
        .position(|text| text == record.as_bytes())
        .context("the edit is not saved")?;
    let old = before
        .strip_prefix(&after[..start])
        .and_then(|rest| rest.strip_suffix(&after[start + record.len()..]));
    let old = String::from_utf8_lossy(old.context("text outside the edited record changed")?);
    let ends = old
        .split('\'')
        .step_by(2)
        .map(|outside| outside.matches(';').count())
        .sum::<usize>();
    ensure!(
        old.starts_with(&format!("#{id}")) && ends == 1 && old != record,
        "`{old}` became `{record}`"
    );
    Ok(())
}
