//! The extract of each storey has no finding that the whole lacks, and answers as the whole does.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use ifc_schema::prelude::*;
use ifc_schema::runtime::{Finding, Model};
use ifc_schema::{Instance, ReadOptions, Source};
use ifc_tools::{Answer, ChangeKind, CompareOptions, Comparison, Key};

use super::{files, none_of, open};
use crate::Data;

const KEYS: [&str; 7] = [
    "class",
    "Name",
    "type.Name",
    "container.id",
    "storey.id",
    "materials.Name",
    "classification.id",
];

pub fn check(data: &Data) -> Result<String> {
    let keys: Vec<Key> = KEYS.into_iter().map(Key::parse).collect::<Result<_, _>>()?;
    let (mut storeys, mut elements, mut differences): (usize, usize, Vec<String>) =
        Default::default();
    for path in files(data, "models/real", "ifc")? {
        let whole: Model = open(&path)?;
        let known: HashSet<String> = whole.validate().iter().map(gist).collect();
        for storey in whole.instances_of("IfcBuildingStorey")? {
            let place: String = format!("{} #{}", path.display(), storey.instance_id());
            let part: Model = saved_and_read(&ifc_tools::extract(&whole, &[storey])?)?;
            let findings: Vec<Finding> = part.validate();
            let new = findings.iter().filter(|it| !known.contains(&gist(it)));
            differences.extend(new.map(|it| format!("{place}: {it}")));
            for element in whole.instances_of("IfcElement")? {
                if element.storey()? != Some(storey) {
                    continue;
                }
                let kept: Instance<'_> = part.instance(element.instance_id())?;
                let answers = |it: Instance<'_>| {
                    Vec::from_iter(keys.iter().map(|key| key.get(it).unwrap_or(Answer::Null)))
                };
                ensure!(
                    answers(kept) == answers(element),
                    "{place}: {element} answers otherwise"
                );
                elements += 1;
            }
            // That covers properties, shapes and places.
            let comparison: Comparison = ifc_tools::compare(&whole, &part, &CompareOptions::new())?;
            ensure!(comparison.added.is_empty(), "{place}: something was added");
            for changed in &comparison.changed {
                // A door may be on another storey than its wall, which does not come along.
                let is_filler: bool = whole
                    .instance(changed.old.id)?
                    .attribute("FillsVoids")
                    .is_ok_and(|it| it.as_list().is_some_and(|it| !it.is_empty()));
                let others = changed
                    .changes
                    .iter()
                    .filter(|it| !(is_filler && it.kind == ChangeKind::Parent));
                differences.extend(others.map(|it| format!("{place}: {} {it}", changed.new)));
            }
            storeys += 1;
        }
    }
    none_of(&differences)?;
    ensure!(elements > 0, "no storey has an element");
    Ok(format!("{storeys} storeys with {elements} elements"))
}

fn gist(finding: &Finding) -> String {
    format!(
        "{:?} {:?} {:?}",
        finding.kind(),
        finding.rule(),
        finding.instance_id()
    )
}

fn saved_and_read(model: &Model) -> Result<Model> {
    let mut bytes: Vec<u8> = Vec::new();
    model.write_to(&mut bytes)?;
    Ok(Model::from_source(
        Source::from_bytes(bytes, &ReadOptions::new())?,
        model.dictionary(),
    )?)
}
