//! Every concept graph runs, and some give the counts of a walk with IfcOpenShell.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use ifc_schema::Instance;
use ifc_schema::runtime::Model;
use ifc_tools::{Concept, Key, Table};

use super::table;
use crate::Data;
use crate::tools::{Models, files, none_of, open};

/// How many instances it starts from, and its rows.
fn run(concept: Concept, model: &Model) -> Result<(usize, Table)> {
    let roots: Vec<Instance<'_>> = model.instances_of(concept.entity())?.collect();
    Ok((roots.len(), concept.table(&roots, &[Key::parse("id")?])?))
}

pub fn check(data: &Data) -> Result<String> {
    let graphs: Vec<Vec<String>> =
        table(data, "mvdxml/expected/templates-graphs.tsv")?.split_off(1);
    let mut differences: Vec<String> = Vec::new();
    for graph in &graphs {
        let concept: Concept = Concept::named(graph[0].rsplit('/').next().unwrap_or_default())?;
        differences.extend(
            (!graph[1].contains(concept.entity()))
                .then(|| format!("{} starts from {}", graph[0], concept.entity())),
        );
    }
    let mut models: Models = Models::default();
    for line in &table(data, "mvdxml/expected/templates-query-counts.tsv")?[1..] {
        let (roots, found): (usize, Table) = run(
            Concept::named(&line[1])?,
            models.get(&data.path(&line[0])?)?,
        )?;
        let counts: [usize; 3] = [
            roots,
            BTreeSet::from_iter(found.rows.iter().map(|it| it.id)).len(),
            found.rows.len(),
        ];
        differences.extend(
            (counts.map(|it| it.to_string()) != line[3..]).then(|| format!("{line:?}: {counts:?}")),
        );
    }
    let (mut telling, mut limited): (BTreeSet<&str>, usize) = Default::default();
    for path in files(data, "models/ifc4x3-examples", "ifc")? {
        let model: Model = open(&path)?;
        for concept in Concept::all() {
            let (_, found): (usize, Table) = run(concept, &model)?;
            telling.extend((!found.rows.is_empty()).then(|| concept.name()));
            limited += usize::from(
                found
                    .warnings
                    .iter()
                    .any(|it| it.contains("values and rows")),
            );
        }
    }
    none_of(&differences)?;
    ensure!(
        Concept::all().count() == graphs.len(),
        "there are {} concepts",
        Concept::all().count()
    );
    Ok(format!(
        "{} graphs run on the examples, and {} give a row; {limited} runs reach the limit of rows",
        graphs.len(),
        telling.len()
    ))
}
