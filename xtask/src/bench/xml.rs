//! Loading ifcXML, beside a bare pass of the XML library.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::inputs::{Export, HOUSE, REVIT};
use super::{Bench, Row, kept, programs};
use crate::measure::{self, Sample, medians};
use crate::{express, process};

pub fn load(bench: &Bench) -> Result<Vec<Row>> {
    let program: PathBuf = programs::ours("xml")?;
    let run =
        |work: &str, path: &Path| measure::harness(Command::new(&program).arg(work).arg(path));
    let mut rows: Vec<Row> = Vec::new();
    for export in [HOUSE, REVIT] {
        let (small, small_size): (PathBuf, f64) = scaled(bench, &export, bench.megabytes / 10)?;
        let (large, size): (PathBuf, f64) = scaled(bench, &export, bench.megabytes)?;
        let [ours, pass, tags, tenth]: [Sample; 4] = medians(
            bench.runs,
            [
                &|| run("load", &large),
                &|| run("pass", &large),
                &|| run("tags", &large),
                &|| run("load", &small),
            ],
        )?;
        ensure!(
            ours.result == pass.result,
            "{} instances of {}",
            ours.result,
            pass.result
        );
        let (passes, files): (f64, f64) = (ours.seconds / pass.seconds, ours.megabytes / size);
        let work: String = format!("Load {size:.0} MB of ifcXML, the {}", export.name);
        rows.push(
            Row::new(&work, &ours)
                .peer("quick-xml's bare pass", &pass)
                .peer("the same without attributes", &tags)
                .ratio(format!("{passes:.2}× a pass, {files:.2}× the file"))
                .target("at most 2× and 1.5×", passes <= 2.0 && files <= 1.5),
        );
        rows.push(Row::proportional(
            format!("The same, beside {small_size:.0} MB"),
            &ours,
            &tenth,
            size / small_size,
        ));
    }
    Ok(rows)
}

/// An export repeated until its XML has about so many megabytes, and how many that is.
fn scaled(bench: &Bench, export: &Export, megabytes: u32) -> Result<(PathBuf, f64)> {
    let path: PathBuf = kept(&format!("data/{}-{megabytes}.ifcxml", export.release));
    let size = |path: &Path| fs::metadata(path).map(|it| it.len() as f64 / 1e6);
    let rewrite = |from: &Path| {
        process::stdout(
            express::command()?
                .arg("rewrite")
                .arg(from)
                .arg("-o")
                .arg(&path),
        )
    };
    let (model, repeated): (PathBuf, PathBuf) =
        (bench.data.path(export.path)?, path.with_extension("ifc"));
    rewrite(&model)?;
    let wanted: f64 = f64::from(megabytes) * size(&model)? / size(&path)?;
    let tool: PathBuf = bench.data.path("tools/scale-model")?;
    process::stdout(
        Command::new("python3")
            .args([&tool, &model, &repeated])
            .arg(wanted.round().max(1.0).to_string()),
    )?;
    rewrite(&repeated)?;
    Ok((path.clone(), size(&path)?))
}
