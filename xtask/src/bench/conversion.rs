//! Converting models between releases.

use std::process::Command;

use anyhow::{Result, ensure};

use super::inputs::{self, Export, REVIT, Scaled, TEKLA};
use super::{Bench, Row, kept, programs};
use crate::express;
use crate::measure::{self, Sample, medians};

/// IfcOpenShell's Migrator has no command of its own.
const MIGRATE: &str = "\
import sys, ifcopenshell, ifcopenshell.util.schema as schema
old, new, migrator = ifcopenshell.open(sys.argv[1]), ifcopenshell.file(schema='IFC4'), schema.Migrator()
for instance in old: migrator.migrate(instance, new)
new.write(sys.argv[2])";

/// Whole processes on both sides, on a model for which the Migrator gives a file.
pub fn command(bench: &Bench) -> Result<Vec<Row>> {
    let (model, python) = (bench.data.path(TEKLA.path)?, programs::ifcopenshell()?);
    let dir = tempfile::tempdir_in(kept("data"))?;
    let (ours, theirs) = (dir.path().join("ours.ifc"), dir.path().join("theirs.ifc"));
    let [ours, theirs] = medians(
        bench.slow_runs(),
        [
            &|| {
                measure::process(
                    express::command()?
                        .arg("convert")
                        .arg(&model)
                        .args(["--to", "ifc4", "-o"])
                        .arg(&ours),
                )
            },
            &|| {
                measure::process(
                    Command::new(&python)
                        .args(["-c", MIGRATE])
                        .arg(&model)
                        .arg(&theirs),
                )
            },
        ],
    )?;
    Ok(vec![Row::race(
        "`express convert` the Tekla structure to IFC4",
        &ours,
        &[("IfcOpenShell's Migrator", &theirs)],
        100.0,
    )])
}

fn run(binary: &str, arguments: &[&str], model: &Scaled) -> Result<Sample> {
    let mut command = Command::new(programs::ours(binary)?);
    measure::harness(command.args(arguments).arg(&model.path).arg(&model.planted))
}

pub fn open_any(bench: &Bench) -> Result<Vec<Row>> {
    let rows = [REVIT, TEKLA]
        .iter()
        .map(|export| beside_a_load(bench, export));
    Ok(rows
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}

fn beside_a_load(bench: &Bench, export: &Export) -> Result<Vec<Row>> {
    let model = inputs::scaled(bench, export, bench.megabytes)?;
    let [load, same, ifc4, ifc4x3] = medians(
        bench.runs,
        [
            &|| run("bench-ours", &[model.release, "load"], &model),
            &|| run("open_any", &[model.release], &model),
            &|| run("open_any", &["ifc4"], &model),
            &|| run("open_any", &["ifc4x3"], &model),
        ],
    )?;
    ensure!(
        same.result == load.result,
        "open_any changed a model of its own release"
    );
    let row = |release: &str, sample: &Sample, most_loads: f64| {
        let (loads, files) = (
            sample.seconds / load.seconds,
            sample.megabytes / model.megabytes,
        );
        Row::new(
            format!("`open_any` the {} as {release}", model.label),
            sample,
        )
        .ratio(format!("{loads:.2}× a load, {files:.2}× the file"))
        .target(
            format!("at most {most_loads}× and 3.5×"),
            loads <= most_loads && files <= 3.5,
        )
    };
    // A tenth is what two runs of one program differ by.
    Ok(vec![
        row("IFC2X3", &same, 1.1),
        row("IFC4", &ifc4, 2.5),
        row("IFC4X3", &ifc4x3, 2.5),
    ])
}

pub fn scaling(bench: &Bench) -> Result<Vec<Row>> {
    let small = inputs::scaled(bench, &REVIT, bench.megabytes)?;
    let large = inputs::scaled(bench, &REVIT, bench.megabytes * 10)?;
    let open = |model: &Scaled| run("open_any", &["ifc4x3"], model);
    let [first, second] = medians(bench.slow_runs(), [&|| open(&small), &|| open(&large)])?;
    let work = format!("`open_any` the {} as IFC4X3", large.label);
    Ok(vec![Row::proportional(
        work,
        &second,
        &first,
        large.megabytes / small.megabytes,
    )])
}
