//! Loading, walking, saving and validating models.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use super::inputs::{self, Export, HOUSE, Scaled};
use super::{Bench, Row, kept, programs};
use crate::express;
use crate::measure::{self, Sample, medians};

/// Our program and the peers', ready to run on one scaled model.
struct Contest {
    model: Scaled,
    ours: PathBuf,
    peers: PathBuf,
}

impl Contest {
    fn new(bench: &Bench, export: &Export, megabytes: u32) -> Result<Self> {
        Ok(Self {
            model: inputs::scaled(bench, export, megabytes)?,
            ours: programs::ours("bench-ours")?,
            peers: programs::peers()?,
        })
    }

    fn ours(&self, work: &str) -> Command {
        let mut command = Command::new(&self.ours);
        command
            .args([self.model.release, work])
            .arg(&self.model.path)
            .arg(&self.model.planted);
        command
    }

    fn peer(&self, work: &str) -> Command {
        let mut command = Command::new(&self.peers);
        command.arg(work).arg(&self.model.path);
        command
    }
}

fn reading(mut command: Command) -> Result<Sample> {
    measure::harness(&mut command)
}

/// Each run writes a new file, so that none pays for freeing another's.
fn writing(mut command: Command) -> Result<Sample> {
    let dir = tempfile::tempdir_in(kept("data"))?;
    let out = dir.path().join("out.ifc");
    let sample = measure::harness(command.arg(&out))?;
    ensure!(fs::metadata(out)?.len() > 0, "{command:?} wrote nothing");
    Ok(sample)
}

/// Times can be compared only if all did the same work.
fn ensure_same_result(samples: &[Sample]) -> Result<()> {
    let results: Vec<&str> = samples
        .iter()
        .map(|sample| sample.result.as_str())
        .collect();
    ensure!(
        results.iter().all(|result| *result == results[0]),
        "results differ: {results:?}"
    );
    Ok(())
}

pub fn all(bench: &Bench, export: &Export) -> Result<Vec<Row>> {
    let rows = [
        load(bench, export)?,
        walk(bench, export)?,
        save(bench, export)?,
    ];
    Ok(rows.into_iter().flatten().collect())
}

pub fn load(bench: &Bench, export: &Export) -> Result<Vec<Row>> {
    let contest = Contest::new(bench, export, bench.megabytes)?;
    let samples = medians(
        bench.runs,
        [
            &|| reading(contest.ours("load")),
            &|| reading(contest.peer("openbim-load")),
            &|| reading(contest.peer("ifc-lite-load")),
            &|| reading(contest.peer("ifc-lite-scan")),
        ],
    )?;
    ensure_same_result(&samples)?;
    let [ours, openbim, ifc_lite, scan] = &samples;
    let Scaled {
        label, megabytes, ..
    } = &contest.model;
    let peers = [("openbim-step", openbim), ("ifc-lite", ifc_lite)];
    let memory = ours.megabytes / megabytes;
    Ok(vec![
        Row::race(
            format!("Load the {label}, every record checked"),
            ours,
            &peers,
            2.5,
        )
        .peer("ifc-lite's bare scan, not ranked", scan),
        Row::new(
            format!("Memory for the {label}"),
            format!("{:.0} MB", ours.megabytes),
        )
        .ratio(format!("{memory:.2}× the file"))
        .target("at most 2.2×", memory <= 2.2),
    ])
}

pub fn walk(bench: &Bench, export: &Export) -> Result<Vec<Row>> {
    let contest = Contest::new(bench, export, bench.megabytes)?;
    let samples = medians(
        bench.runs,
        [
            &|| reading(contest.ours("walk")),
            &|| reading(contest.peer("openbim-walk")),
            &|| reading(contest.peer("ifc-lite-walk")),
        ],
    )?;
    ensure_same_result(&samples)?;
    let [ours, openbim, ifc_lite] = &samples;
    let work = format!(
        "Load the {}, sum its points, follow its placements",
        contest.model.label
    );
    Ok(vec![Row::race(
        work,
        ours,
        &[("openbim-step", openbim), ("ifc-lite", ifc_lite)],
        2.0,
    )])
}

pub fn save(bench: &Bench, export: &Export) -> Result<Vec<Row>> {
    let contest = Contest::new(bench, export, bench.megabytes)?;
    let samples = medians(
        bench.runs,
        [
            &|| writing(contest.ours("write")),
            &|| writing(contest.ours("normalize")),
            &|| writing(contest.ours("save")),
            &|| writing(contest.peer("openbim-save")),
        ],
    )?;
    ensure_same_result(&samples)?;
    let [as_read, normalised, synced, openbim] = &samples;
    let (label, peers) = (&contest.model.label, [("openbim-step", openbim)]);
    Ok(vec![
        Row::race(format!("Write the {label} as read"), as_read, &peers, 5.0),
        Row::race(
            format!("Write the {label} normalised"),
            normalised,
            &peers,
            2.0,
        ),
        Row::new(
            format!("Save the {label} atomically, synced to disk"),
            synced,
        ),
    ])
}

pub fn properties(bench: &Bench) -> Result<Vec<Row>> {
    let (contest, program) = (
        Contest::new(bench, &HOUSE, bench.megabytes)?,
        programs::ours("properties")?,
    );
    let [ask, load] = medians(
        bench.runs,
        [
            &|| measure::harness(Command::new(&program).arg(&contest.model.path)),
            &|| reading(contest.ours("load")),
        ],
    )?;
    let work = format!(
        "Read the {} properties of the elements of the {}",
        ask.result, contest.model.label
    );
    let loads = ask.seconds / load.seconds;
    Ok(vec![
        Row::new(work, &ask)
            .ratio(format!("{loads:.2}× a load"))
            .target("at most 2×", loads <= 2.0),
    ])
}

pub fn scaling(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    let mut previous: Option<(Sample, f64)> = None;
    for megabytes in [bench.megabytes / 10, bench.megabytes, bench.megabytes * 10] {
        let contest = Contest::new(bench, &HOUSE, megabytes)?;
        let [sample] = medians(bench.runs, [&|| reading(contest.ours("load"))])?;
        let (work, size) = (
            format!("Load the {}", contest.model.label),
            contest.model.megabytes,
        );
        rows.push(match &previous {
            Some((small, small_size)) => Row::proportional(work, &sample, small, size / small_size),
            None => Row::new(work, &sample),
        });
        previous = Some((sample, size));
    }
    Ok(rows)
}

/// Whole processes on both sides. Each exits with 1 when it has findings.
pub fn validate(bench: &Bench) -> Result<Vec<Row>> {
    let (house, python) = (bench.data.path(HOUSE.path)?, programs::ifcopenshell()?);
    let ours =
        || measure::process_exiting(express::command()?.arg("validate").arg(&house), &[0, 1]);
    let theirs = || {
        let mut command = Command::new(&python);
        command
            .args(["-m", "ifcopenshell.validate", "--rules"])
            .arg(&house);
        let sample = measure::process_exiting(&mut command, &[1])?;
        // Python also exits with 1 when it crashes.
        ensure!(
            sample.result.contains("error(s) found"),
            "{command:?} did not finish"
        );
        Ok(sample)
    };
    let [ours, theirs] = medians(bench.slow_runs(), [&ours, &theirs])?;
    Ok(vec![Row::race(
        "Validate the 2.5 MB house",
        &ours,
        &[("IfcOpenShell", &theirs)],
        250.0,
    )])
}

/// A scaled model repeats every GlobalId, so its findings grow with it too.
pub fn validate_scaling(bench: &Bench) -> Result<Vec<Row>> {
    let small = inputs::scaled(bench, &HOUSE, bench.megabytes / 10)?;
    let large = inputs::scaled(bench, &HOUSE, bench.megabytes)?;
    let run = |model: &Scaled| {
        measure::process_exiting(express::command()?.arg("validate").arg(&model.path), &[1])
    };
    let [first, second] = medians(bench.runs, [&|| run(&small), &|| run(&large)])?;
    let work = |model: &Scaled| format!("Validate the {}", model.label);
    Ok(vec![
        Row::new(work(&small), &first),
        Row::proportional(
            work(&large),
            &second,
            &first,
            large.megabytes / small.megabytes,
        ),
    ])
}

pub fn show(bench: &Bench) -> Result<Vec<Row>> {
    let tiny = bench
        .data
        .path("models/ifc4x3-examples/bath-csg-solid.ifc")?;
    let show = || measure::process(express::command()?.arg("show").arg(&tiny));
    let [sample] = medians(bench.runs * 5, [&show])?;
    Ok(vec![Row::within(
        "`express show` on a tiny file",
        &sample,
        0.01,
    )])
}
