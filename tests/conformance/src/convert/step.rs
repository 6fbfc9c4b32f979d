//! Every AP203 and AP214 part converts to AP242 by names, with no new structure error and with all its faces.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use express_runtime::convert::{ChangeKind, to_schema};
use express_runtime::{Dictionary, Model, ReadOptions, Source};
use xtask::parts::{self, AP242};

use super::entities::structure_errors;
use crate::Data;

pub fn check(data: &Data) -> Result<String> {
    let ap242: Dictionary = express_codegen::dictionary(&[data.path(AP242)?])?;
    let mut schemas: HashMap<PathBuf, Dictionary> = HashMap::new();
    let mut losses: BTreeMap<String, usize> = BTreeMap::new();
    let (mut count, mut all_faces, mut instances, mut gone) = (0, 0, 0, 0);
    for part in parts::all(data)?
        .into_iter()
        .filter(|it| it.protocol != "ap242")
    {
        if !schemas.contains_key(&part.schema) {
            schemas.insert(
                part.schema.clone(),
                express_codegen::dictionary(&[&part.schema])?,
            );
        }
        let source = Model::from_source(
            Source::open(&part.path, &ReadOptions::new().any_schema(true))?,
            &schemas[&part.schema],
        )?;
        let (converted, report) = to_schema(source.clone(), &ap242, "")?;
        let mut bytes = Vec::new();
        converted.write_to(&mut bytes)?;
        let result = Model::from_source(Source::from_bytes(bytes, &ReadOptions::new())?, &ap242)?;

        let before: BTreeSet<u64> = structure_errors(&source)
            .into_iter()
            .map(|(id, _)| id)
            .collect();
        let new = structure_errors(&result)
            .into_iter()
            .find(|(id, _)| !before.contains(id));
        ensure!(
            new.is_none(),
            "{} has a new structure error: {new:?}",
            part.name
        );
        ensure!(
            faces(&result) == faces(&source),
            "{} does not keep its faces",
            part.name
        );
        let units = |model: &Model| model.instances().filter(|it| it.is_a("named_unit")).count();
        ensure!(
            units(&result) == units(&source),
            "{} does not keep its units",
            part.name
        );
        for change in report
            .changes
            .into_iter()
            .filter(|it| it.kind == ChangeKind::Lost)
        {
            *losses
                .entry(change.message.replace(ap242.name(), "AP242"))
                .or_default() += change.ids.len();
        }
        (count, all_faces) = (count + 1, all_faces + faces(&source).len());
        (instances, gone) = (
            instances + source.len(),
            gone + source
                .instances()
                .filter(|it| result.instance(it.instance_id()).is_err())
                .count(),
        );
    }
    ensure!(all_faces > 0, "no part has a face");
    let losses = Vec::from_iter(
        losses
            .iter()
            .map(|(message, count)| format!("{count} × {message}")),
    );
    Ok(format!(
        "{count} parts keep their {all_faces} faces, and lose {gone} of {instances} instances; lost: {}",
        losses.join("; ")
    ))
}

/// Each face's id, with those of its bounds and its surface.
fn faces(model: &Model) -> Vec<(u64, Vec<u64>)> {
    let faces = model.instances().filter(|it| it.is_a("face"));
    faces
        .map(|face| {
            (
                face.instance_id(),
                face.referents().map(|it| it.instance_id()).collect(),
            )
        })
        .collect()
}
