//! What using the generated code costs in build time and program size.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;
use std::time::SystemTime;

use anyhow::{Result, ensure};
use xtask::parts;

use super::inputs::{HOUSE, IFC4, IFC4X3};
use super::{Bench, Row, kept, programs, schemas};
use crate::measure::{self, Sample, medians};
use crate::scratch::{BUILD_SCRIPT, ScratchCrate, path_dependency};
use crate::{express, process, workspace};

/// The crate does not include the output, so this is the script's time and cargo's overhead.
pub fn build_script(bench: &Bench) -> Result<Vec<Row>> {
    let codegen = path_dependency("express-codegen", "codegen", &[]);
    let krate = ScratchCrate::new("bench-script", &format!("[build-dependencies]\n{codegen}"))?;
    krate.write("build.rs", BUILD_SCRIPT)?;
    krate.write("src/lib.rs", "")?;
    krate.write("schema.exp", fs::read(bench.data.path(IFC4X3)?)?)?;
    process::stdout(&mut cargo(&krate, "build"))?;

    let build = || measure::process(cargo(&krate, "build").arg("--message-format=json"));
    let touched = || {
        let schema = File::options()
            .write(true)
            .open(krate.dir().join("schema.exp"))?;
        schema.set_modified(SystemTime::now())?;
        build()
    };
    let [changed, unchanged] = medians(bench.slow_runs(), [&touched, &build])?;
    let has_run = |sample: &Sample| sample.result.contains("\"fresh\":false");
    ensure!(
        has_run(&changed),
        "a changed schema did not run the build script"
    );
    Ok(vec![
        Row::within("Run a `build.rs` on IFC4X3, unoptimised", &changed, 4.0),
        Row::new("The same, with nothing changed", &unchanged)
            .target("not run", !has_run(&unchanged)),
    ])
}

pub fn clean_build(bench: &Bench) -> Result<Vec<Row>> {
    let ours = types_crate(bench, "bench-ifc4", IFC4, &[])?;
    let reader = kept("data/iso-10303-ifc4.rs");
    if !reader.exists() {
        schemas::run_gencode(&bench.data.path(IFC4)?, &reader)?;
    }
    let dependency = format!("iso-10303 = \"={}\"", programs::ISO_10303_VERSION);
    let theirs = ScratchCrate::new("bench-iso-10303", &dependency)?;
    theirs.write("src/lib.rs", "#![allow(warnings)]\npub mod reader;\n")?;
    theirs.write("src/reader.rs", fs::read(reader)?)?;

    let [ours, theirs] = build_times(bench, [&ours, &theirs])?;
    let work = "Clean debug build of the IFC4 types, dependencies aside";
    Ok(vec![Row::race(work, &ours, &[("iso-10303", &theirs)], 1.0)])
}

pub fn subset(bench: &Bench) -> Result<Vec<Row>> {
    let bpie: PathBuf = bench.data.path("subsets/bpie2013.txt")?;
    let guide: PathBuf = workspace::root().join("examples/step/subset.txt");
    let mut rows: Vec<Row> = Vec::new();
    for (schema, name, list, subset, target) in [
        (IFC4, "IFC4", bpie, "the BPie2013 subset", 3.0),
        (parts::AP242, "AP242", guide, "the guide's subset", 5.0),
    ] {
        let list: String = format!("@{}", list.display());
        let part = types_crate(bench, "bench-subset", schema, &["--only", &list])?;
        let whole = types_crate(bench, "bench-whole", schema, &[])?;
        let [part, whole] = build_times(bench, [&part, &whole])?;
        let (work, all) = (
            format!("Clean debug build of {subset} of {name}"),
            format!("all of {name}"),
        );
        rows.push(Row::race(&work, &part, &[(&all, &whole)], target));
    }
    Ok(rows)
}

pub fn program_size(bench: &Bench) -> Result<Vec<Row>> {
    let stripped = kept("data/walls");
    process::stdout(
        Command::new("strip")
            .arg("-o")
            .args([&stripped, &programs::ours("walls")?]),
    )?;
    let walls = process::stdout(Command::new(&stripped).arg(bench.data.path(HOUSE.path)?))?;
    ensure!(!walls.is_empty(), "the program found no wall in the house");
    let size = format!("{:.2} MB", fs::metadata(stripped)?.len() as f64 / 1e6);
    Ok(vec![Row::new(
        "Size of a stripped program that lists the walls of an IFC4 file",
        size,
    )])
}

fn types_crate(bench: &Bench, name: &str, schema: &str, options: &[&str]) -> Result<ScratchCrate> {
    let krate = ScratchCrate::new(name, &path_dependency("express-runtime", "runtime", &[]))?;
    krate.write("src/lib.rs", "pub mod schema;\n")?;
    let mut generate = express::generate([bench.data.path(schema)?], &krate.dir().join("src"))?;
    process::stdout(generate.args(["--module", "schema"]).args(options))?;
    Ok(krate)
}

fn build_times(bench: &Bench, crates: [&ScratchCrate; 2]) -> Result<[Sample; 2]> {
    let [first, second] = crates.map(|krate| {
        move || {
            process::stdout(cargo(krate, "clean").args(["--package", krate.name()]))?;
            measure::process(&mut cargo(krate, "build"))
        }
    });
    // Dependencies are built off the clock.
    for krate in crates {
        let dependencies = ["--depth=1", "--prefix=none", "--edges=normal"];
        let tree = process::stdout(cargo(krate, "tree").args(dependencies))?;
        for package in tree
            .lines()
            .skip(1)
            .filter_map(|line| line.split(' ').next())
        {
            process::stdout(cargo(krate, "build").args(["--lib", "--package", package]))?;
        }
    }
    medians(bench.slow_runs(), [&first, &second])
}

/// Cargo with its default profile, which scratch crates otherwise trim.
fn cargo(krate: &ScratchCrate, subcommand: &str) -> Command {
    let mut command = krate.cargo(subcommand);
    command
        .env("CARGO_TARGET_DIR", kept("debug-build"))
        .env_remove("CARGO_INCREMENTAL")
        .env_remove("CARGO_PROFILE_DEV_DEBUG");
    command
}
