//! Checking schemas and generating code from them.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::inputs::{self, IFC4X3};
use super::{Bench, Row, programs};
use crate::measure::{self, Sample, medians};
use crate::{express, scratch};

/// STEPcode is in no registry, so its figures are quoted rather than measured.
const STEPCODE: &str = "STEPcode (quoted)";

pub fn check(bench: &Bench) -> Result<Vec<Row>> {
    let ifc = bench.data.path(IFC4X3)?;
    let ap242 = bench.data.path(xtask::parts::AP242)?;
    let [ifc, ap242] = medians(bench.runs, [&|| run_check(&ifc), &|| run_check(&ap242)])?;
    Ok(vec![
        Row::within("Check IFC4X3", &ifc, 0.09).peer(STEPCODE, "30 ms"),
        Row::within("Check AP242", &ap242, 0.4).peer(STEPCODE, "140 ms"),
    ])
}

pub fn generate(bench: &Bench) -> Result<Vec<Row>> {
    let schema = bench.data.path(IFC4X3)?;
    let theirs = || {
        run_gencode(
            &schema,
            &scratch::folder("bench-gencode")?.join("reader.rs"),
        )
    };
    let [ours, theirs] = medians(bench.slow_runs(), [&|| run_generate(&schema), &theirs])?;
    let row = Row::race(
        "Generate IFC4X3, formatted",
        &ours,
        &[("iso-10303", &theirs)],
        40.0,
    );
    Ok(vec![row.peer(STEPCODE, "300 ms, to C++")])
}

pub fn scaling(bench: &Bench) -> Result<Vec<Row>> {
    let (small, large) = (bench.data.path(IFC4X3)?, inputs::tenfold_schema(bench)?);
    let row = |verb: &str, run: fn(&Path) -> Result<Sample>| {
        let [small, large] = medians(bench.slow_runs(), [&|| run(&small), &|| run(&large)])?;
        let work = format!("{verb} a schema ten times IFC4X3");
        anyhow::Ok(Row::proportional(work, &large, &small, 10.0))
    };
    Ok(vec![
        row("Check", run_check)?,
        row("Generate", run_generate)?,
    ])
}

fn run_check(schema: &Path) -> Result<Sample> {
    measure::process(express::command()?.arg("check").arg(schema))
}

/// Into an empty folder, so that every file is written.
fn run_generate(schema: &Path) -> Result<Sample> {
    measure::process(&mut express::generate(
        [schema],
        &scratch::folder("bench-generate")?,
    )?)
}

/// Runs iso-10303's generator, which calls rustfmt, and which exits with 0 even when it fails.
pub fn run_gencode(schema: &Path, out: &Path) -> Result<Sample> {
    let sample = measure::process(
        Command::new(programs::gencode()?)
            .args([schema, out])
            .arg("Ifc"),
    )?;
    ensure!(
        fs::exists(out)?,
        "iso-10303 wrote nothing: {}",
        sample.result
    );
    Ok(sample)
}
