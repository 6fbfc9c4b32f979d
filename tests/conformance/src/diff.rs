//! `express diff` between the IFC releases, and between a schema and its formatted text.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;
use xtask::{express, process, scratch};

use crate::inspect::{Expected, RELEASES};
use crate::{Data, corpus};

#[derive(Deserialize)]
struct Diff {
    added_details: Vec<Entry>,
    removed_details: Vec<Entry>,
    changed: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    name: String,
    kind: String,
}

pub fn check(data: &Data) -> Result<String> {
    let schema = |release| data.path(&format!("schemas/ifc/{release}.exp"));
    let mut figures = Vec::new();
    for (old, new) in RELEASES.into_iter().zip(RELEASES.into_iter().skip(1)) {
        let diff = json(&schema(old)?, &schema(new)?)?;
        let (before, after) = (
            Expected::read(data, old)?.declarations(),
            Expected::read(data, new)?.declarations(),
        );
        let (added, removed) = (&after - &before, &before - &after);
        for (found, wanted) in [
            (&diff.added_details, &added),
            (&diff.removed_details, &removed),
        ] {
            let found = found
                .iter()
                .filter(|it| it.kind == "entity" || it.kind == "type");
            let found: BTreeSet<_> = found.map(|it| (it.kind.clone(), it.name.clone())).collect();
            ensure!(
                found == *wanted,
                "{old} to {new} is wrong about {:?}",
                &found ^ wanted
            );
        }
        figures.push(format!(
            "{old} to {new}: {} added, {} removed",
            added.len(),
            removed.len()
        ));
    }

    let report = process::stdout(
        express::command()?
            .arg("diff")
            .args([schema(RELEASES[1])?, schema(RELEASES[2])?]),
    )?;
    let wall = "### IfcWall\n\n- supertype changed from `IfcBuildingElement` to `IfcBuiltElement`";
    ensure!(
        report.contains(wall),
        "the report lacks the new supertype of IfcWall"
    );

    let report = process::stdout(
        express::command()?
            .arg("diff")
            .args([schema(RELEASES[0])?, schema(RELEASES[1])?]),
    )?;
    for line in [
        "`InteriorOrExteriorSpace` renamed to `PredefinedType`",
        "`NumberOfRiser` renamed to `NumberOfRisers`",
        "`CompositionType` renamed to `PredefinedType`",
        "`BarRole` renamed to `PredefinedType`",
        "`RelatedObjects` moved to",
        "`RelatingObject` moved to",
    ] {
        ensure!(report.contains(line), "the report lacks {line}");
    }

    let (files, copy) = (
        corpus::files(data, &["ifc", "step"])?,
        scratch::folder("diff")?.join("formatted.exp"),
    );
    for file in &files {
        std::fs::write(
            &copy,
            process::stdout(express::command()?.arg("fmt").arg(file))?,
        )?;
        let diff = json(file, &copy)?;
        let differences =
            diff.added_details.len() + diff.removed_details.len() + diff.changed.len();
        ensure!(
            differences == 0,
            "{} differs from its formatted text",
            file.display()
        );
    }
    Ok(format!(
        "{}; {} schemas equal their formatted text",
        figures.join("; "),
        files.len()
    ))
}

fn json(old: &Path, new: &Path) -> Result<Diff> {
    let printed = process::stdout(
        express::command()?
            .args(["diff", "--json"])
            .args([old, new]),
    )?;
    Ok(serde_json::from_str(&printed)?)
}
