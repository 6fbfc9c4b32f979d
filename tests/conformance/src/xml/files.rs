//! Every ifcXML file of the reference data loads with the expected counts, and with its twin's values.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::Model;
use ifc_schema::{AnyModel, ReadOptions, Source, Value};
use serde_json::{Value as Json, json};

use super::{round_trip, same_values, values};
use crate::Data;

/// Its twin is another export of the same building, four minutes later: that has other GlobalIds where
/// ArchiCAD makes them up, and reals of eight digits in the place of ten.
const EXPORTED_TWICE: &str = "archicad11-institute.ifcxml";

/// Larger files are not tried in each encoding.
const MOST_BYTES_TO_RESPELL: usize = 200_000;

pub fn check(data: &Data) -> Result<String> {
    let (mut files, mut twins): (usize, usize) = (0, 0);
    let mut problems: Vec<String> = Vec::new();
    for line in fs::read_to_string(data.path("ifcxml/expected/counts.jsonl")?)?.lines() {
        let row: Json = serde_json::from_str(line)?;
        let path: PathBuf = data.path(row["file"].as_str().context("a row names no file")?)?;
        match file(&path, &row) {
            Ok(has_twin) => twins += usize::from(has_twin),
            Err(error) => problems.push(format!("{}: {error:#}", path.display())),
        }
        files += 1;
    }
    ensure!(problems.is_empty(), "{}", problems.join("\n"));
    Ok(format!(
        "{files} files with the expected counts, {twins} of them compared with a twin"
    ))
}

fn load(bytes: Vec<u8>) -> Result<AnyModel> {
    Ok(AnyModel::from_source(Source::from_bytes(
        bytes,
        &ReadOptions::new(),
    )?)?)
}

fn file(path: &Path, row: &Json) -> Result<bool> {
    let bytes: Vec<u8> = fs::read(path)?;
    let model: AnyModel = load(bytes.clone())?;
    ensure!(
        row["release"] == model.dictionary().name(),
        "read as {}",
        model.dictionary().name()
    );
    ensure!(row["instances"] == model.len(), "{} instances", model.len());
    ensure!(
        row["by_type"] == json!(model.counts()),
        "the counts are {:?}",
        model.counts()
    );
    if bytes.len() <= MOST_BYTES_TO_RESPELL {
        for (name, bytes) in respellings(&String::from_utf8(bytes)?) {
            same_values(&model, &*load(bytes)?).context(name)?;
        }
        match model.write_xml(std::io::sink()) {
            Ok(_) => drop(round_trip(&model).context("through XML")?),
            Err(error) => ensure!(
                error.instance_id().is_some() && !model.issues().is_empty(),
                "{error}"
            ),
        }
        let mut part21: Vec<u8> = Vec::new();
        model.write_to(&mut part21)?;
        same_values(&model, &*load(part21)?).context("through Part 21")?;
    }
    let twin: &Json = &row["twin"];
    if twin["only_in_twin"] != json!({}) || twin["only_in_xml"] != json!({}) {
        return Ok(false);
    }
    let twin: AnyModel = ifc_schema::open(path.with_extension("ifc"))?;
    let found: Vec<String> = match path.ends_with(EXPORTED_TWICE) {
        true => rough_differences(&model, &twin),
        false => differences(&model, &twin),
    };
    ensure!(found.is_empty(), "its twin differs in {found:?}");
    Ok(true)
}

fn respellings(text: &str) -> [(&'static str, Vec<u8>); 5] {
    let bare: String = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let marked: String = format!("\u{feff}{bare}");
    [
        (
            "UTF-16LE",
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        (
            "UTF-16BE without a mark",
            bare.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        ("CRLF", bare.replace('\n', "\r\n").into()),
        ("CR", bare.replace('\n', "\r").into()),
        ("a byte order mark", marked.into()),
    ]
}

/// Twins need not share their ids, so instances are compared by all that they hold and lead to. Gives
/// the attributes whose own values differ; or if there are none, the entities that are linked otherwise.
fn differences(one: &Model, other: &Model) -> Vec<String> {
    let mut balance: BTreeMap<(String, String), i64> = BTreeMap::new();
    let mut linked: BTreeMap<(String, u64), i64> = BTreeMap::new();
    for (model, sign) in [(one, 1), (other, -1)] {
        let known: RefCell<HashMap<u64, u64>> = RefCell::default();
        for instance in model.instances() {
            for (name, value) in values(&instance, &|_| 0) {
                *balance.entry((name, value.to_string())).or_default() += sign;
            }
            let print: u64 = fingerprint(model, instance.instance_id(), &known);
            *linked
                .entry((instance.type_name().into_owned(), print))
                .or_default() += sign;
        }
    }
    let mut names: Vec<String> = balance
        .into_iter()
        .filter(|it| it.1 != 0)
        .map(|it| it.0.0)
        .collect();
    if names.is_empty() {
        names.extend(linked.into_iter().filter(|it| it.1 != 0).map(|it| it.0.0));
    }
    names.dedup();
    names
}

/// The attributes whose values differ by more than rounding, but for those that each export makes anew.
fn rough_differences(one: &Model, other: &Model) -> Vec<String> {
    let [one, other] = [one, other].map(|model| {
        let mut all: BTreeMap<String, (Vec<String>, Vec<f64>)> = BTreeMap::new();
        for (name, value) in model.instances().flat_map(|it| values(&it, &|_| 0)) {
            let (texts, reals) = all.entry(name).or_default();
            split(&value, texts, reals);
        }
        for (texts, reals) in all.values_mut() {
            texts.sort();
            reals.sort_by(f64::total_cmp);
        }
        all
    });
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-7 * a.abs().max(1.0);
    let agrees = |name: &String, (texts, reals): &(Vec<String>, Vec<f64>)| {
        other.get(name).is_some_and(|it| {
            it.0 == *texts && it.1.len() == reals.len() && reals.iter().zip(&it.1).all(is_near)
        })
    };
    let differing = one
        .iter()
        .filter(|(name, values)| !agrees(name, values))
        .map(|it| it.0.clone());
    differing
        .filter(|name| {
            !["IfcRoot.GlobalId", "IfcOwnerHistory.CreationDate"].contains(&name.as_str())
        })
        .collect()
}

fn split(value: &Value, texts: &mut Vec<String>, reals: &mut Vec<f64>) {
    match value {
        Value::Real(real) => reals.push(*real),
        Value::List(members) => members.iter().for_each(|it| split(it, texts, reals)),
        Value::Typed(name, inner) => {
            texts.push(name.clone());
            split(inner, texts, reals);
        }
        _ => texts.push(value.to_string()),
    }
}

fn fingerprint(model: &Model, id: u64, known: &RefCell<HashMap<u64, u64>>) -> u64 {
    if let Some(&print) = known.borrow().get(&id) {
        return print;
    }
    known.borrow_mut().insert(id, 0);
    let mut hasher: DefaultHasher = DefaultHasher::new();
    if let Ok(instance) = model.instance(id) {
        let values: Vec<(String, Value)> = values(&instance, &|id| fingerprint(model, id, known));
        (instance.type_name(), format!("{values:?}")).hash(&mut hasher);
    }
    known.borrow_mut().insert(id, hasher.finish());
    hasher.finish()
}
