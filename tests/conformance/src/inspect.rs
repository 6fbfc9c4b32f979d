//! `express inspect --json` agrees with IfcOpenShell, and its types with the text of the schema.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use xtask::{express, process};

use crate::{Data, exp_text};

/// The three releases, oldest first.
pub const RELEASES: [&str; 3] = ["IFC2X3_TC1", "IFC4_ADD2_TC1", "IFC4X3_ADD2"];

/// What a file of `expected/` says of a schema.
#[derive(Deserialize)]
pub struct Expected {
    name: String,
    entities: Vec<Entity>,
    types: Vec<Type>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Entity {
    name: String,
    r#abstract: bool,
    supertypes: Vec<String>,
    attributes: Vec<Attribute>,
    inverses: BTreeSet<Inverse>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Attribute {
    name: String,
    optional: bool,
    derived: bool,
}

#[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Inverse {
    name: String,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Type {
    name: String,
    kind: String,
    items: Option<BTreeSet<String>>,
    members: Option<BTreeSet<String>>,
}

impl Expected {
    /// Reads the file of a release.
    pub fn read(data: &Data, release: &str) -> Result<Self> {
        Ok(serde_json::from_slice(&std::fs::read(
            data.path(&format!("expected/{release}.json"))?,
        )?)?)
    }

    /// The kind and the name of each entity and type.
    pub fn declarations(&self) -> BTreeSet<(String, String)> {
        let entities = self
            .entities
            .iter()
            .map(|it| ("entity".to_owned(), it.name.clone()));
        entities
            .chain(
                self.types
                    .iter()
                    .map(|it| ("type".to_owned(), it.name.clone())),
            )
            .collect()
    }
}

pub fn check(data: &Data) -> Result<String> {
    let mut figures = Vec::new();
    for release in RELEASES {
        let path = data.path(&format!("schemas/ifc/{release}.exp"))?;
        let printed = process::stdout(express::command()?.args(["inspect", "--json"]).arg(&path))?;
        let schema = &serde_json::from_str::<serde_json::Value>(&printed)?["schemas"][0];
        let (ours, expected) = (
            Expected::deserialize(schema)?,
            Expected::read(data, release)?,
        );
        ensure!(
            ours.name == expected.name,
            "{release} is named {}",
            ours.name
        );
        compare(&ours.entities, &expected.entities, |it| &it.name).context(release)?;
        compare(&ours.types, &expected.types, |it| &it.name).context(release)?;
        let types = compare_types(schema, &exp_text::read(&path)?).context(release)?;
        figures.push(format!(
            "{release}: {} entities, {} types, {types} type expressions",
            ours.entities.len(),
            ours.types.len()
        ));
    }
    Ok(figures.join("; "))
}

fn compare<T: PartialEq + std::fmt::Debug>(
    ours: &[T],
    expected: &[T],
    name: fn(&T) -> &String,
) -> Result<()> {
    ensure!(
        ours.len() == expected.len(),
        "{} declarations, not {}",
        ours.len(),
        expected.len()
    );
    let ours: BTreeMap<_, _> = ours.iter().map(|it| (name(it), it)).collect();
    for wanted in expected {
        let found = ours.get(name(wanted));
        ensure!(
            found == Some(&wanted),
            "found {found:?}, expected {wanted:?}"
        );
    }
    Ok(())
}

/// Compares each type, bounds included, with the nearest declaration up the chain of supertypes.
fn compare_types(schema: &serde_json::Value, text: &str) -> Result<usize> {
    let written = exp_text::written_types(text);
    let list = |value: &serde_json::Value, key: &str| {
        value[key]
            .as_array()
            .cloned()
            .with_context(|| format!("no list `{key}`"))
    };
    let lower = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_ascii_lowercase();
    let entities = list(schema, "entities")?;
    let supertypes: BTreeMap<_, _> = entities
        .iter()
        .map(|it| (lower(&it["name"]), lower(&it["supertypes"][0])))
        .collect();
    let mut pairs = Vec::new();
    for ty in list(schema, "types")? {
        pairs.push((written.get(&lower(&ty["name"])), ty));
    }
    for entity in &entities {
        for attribute in [
            list(entity, "attributes")?,
            list(entity, "derived")?,
            list(entity, "inverses")?,
        ]
        .concat()
        {
            let mut chain = std::iter::successors(Some(lower(&entity["name"])), |name| {
                supertypes.get(name).cloned()
            });
            pairs.push((
                chain.find_map(|owner| {
                    written.get(&format!("{owner}.{}", lower(&attribute["name"])))
                }),
                attribute,
            ));
        }
    }
    for (written, ours) in &pairs {
        ensure!(
            *written == Some(&exp_text::squeezed(&lower(&ours["type"]))),
            "the text has {written:?} for {ours}"
        );
    }
    Ok(pairs.len())
}
