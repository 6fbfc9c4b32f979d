//! A new user's first debug build, dependencies included, beside that of the release.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::{Bench, Row, kept};
use crate::measure::{self, Sample, medians};
use crate::scratch::{BUILD_SCRIPT, ScratchCrate};
use crate::semver::RELEASE_0_1;
use crate::{process, workspace};

const IFC_PROGRAM: &str = r#"use ifc_schema::ifc4x3::{IfcWall, Model};
fn main() { println!("{}", Model::open_any("house.ifc").unwrap().all::<IfcWall>().count()); }"#;

const OWN_PROGRAM: &str = r#"pub mod library { express_runtime::include_schema!("library"); }
fn main() { println!("{}", library::Model::open("library.stp").unwrap().len()); }"#;

/// What is built, its dependencies with `ROOT` for a checkout, and its program.
const USERS: [(&str, &str, &str); 3] = [
    (
        "a program on ifc-schema",
        "ifc-schema = { path = 'ROOT/ifc-schema' }",
        IFC_PROGRAM,
    ),
    (
        "the same with `psets`",
        "ifc-schema = { path = 'ROOT/ifc-schema', features = ['psets'] }",
        IFC_PROGRAM,
    ),
    (
        "a program with a `build.rs`",
        "express-runtime = { path = 'ROOT/runtime' }\n[build-dependencies]\nexpress-codegen = { path = 'ROOT/codegen' }",
        OWN_PROGRAM,
    ),
];

pub fn beside_the_release(bench: &Bench) -> Result<Vec<Row>> {
    let release: tempfile::TempDir = tempfile::tempdir()?;
    let archive: PathBuf = release.path().join("release.tar");
    process::stdout(
        Command::new("git")
            .current_dir(workspace::root())
            .args(["archive", RELEASE_0_1, "-o"])
            .arg(&archive),
    )?;
    process::stdout(
        Command::new("tar")
            .current_dir(release.path())
            .arg("-xf")
            .arg(&archive),
    )?;
    // The release has no conversion, so its program only opens.
    let row = |(work, dependencies, program): (&str, &str, &str)| {
        let now: ScratchCrate = user("first-now", workspace::root(), dependencies, program)?;
        let then: ScratchCrate = user(
            "first-then",
            release.path(),
            dependencies,
            &program.replace("open_any", "open"),
        )?;
        let [now, then]: [Sample; 2] =
            medians(bench.slow_runs(), [&|| build(&now), &|| build(&then)])?;
        let (share, told) = (now.seconds / then.seconds, |it: &Sample| {
            format!("{:.1} s, {} crates", it.seconds, crates(it))
        });
        let row: Row = Row::new(format!("First debug build of {work}"), told(&now))
            .peer("release 0.1", told(&then));
        Ok(row
            .ratio(format!("{share:.2}× the time"))
            .target("at most 0.8×", share <= 0.8))
    };
    USERS.into_iter().map(row).collect()
}

fn user(name: &str, root: &Path, dependencies: &str, program: &str) -> Result<ScratchCrate> {
    let krate: ScratchCrate = ScratchCrate::new(
        name,
        &dependencies.replace("ROOT", &root.display().to_string()),
    )?;
    krate.write("Cargo.lock", fs::read(root.join("Cargo.lock"))?)?;
    krate.write("src/main.rs", program)?;
    if dependencies.contains("build-dependencies") {
        krate.write("build.rs", BUILD_SCRIPT)?;
        krate.write(
            "schema.exp",
            fs::read(root.join("schemas/examples/library.exp"))?,
        )?;
    }
    process::stdout(&mut krate.cargo("fetch"))?;
    Ok(krate)
}

/// Cargo compiles a dependency from git or a registry without incremental state, so that is off.
fn build(krate: &ScratchCrate) -> Result<Sample> {
    let target: tempfile::TempDir = tempfile::tempdir_in(kept("data"))?;
    let mut cargo: Command = krate.cargo("build");
    cargo
        .env("CARGO_TARGET_DIR", target.path())
        .env_remove("CARGO_PROFILE_DEV_DEBUG");
    measure::process(cargo.args(["--offline", "--message-format=json"]))
}

/// The packages that were compiled, but for the user's own.
fn crates(build: &Sample) -> usize {
    let messages = build
        .result
        .lines()
        .filter_map(|it| serde_json::from_str::<serde_json::Value>(it).ok());
    let packages = messages.filter_map(|it| Some(it["package_id"].as_str()?.to_owned()));
    std::collections::BTreeSet::from_iter(packages)
        .len()
        .saturating_sub(1)
}
