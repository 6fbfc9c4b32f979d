//! The steps of `docs/adding-a-release.md`, on a copy of ifc-schema: IFC4X1 is added without tables, and IFC4X2 with.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ifc_schema::ifc4x3;
use xtask::{crate_copy, process, scratch, workspace};

use crate::Data;

const IFC4X1: &str = r#"
[[release]]
name = "IFC4X1"
module = "ifc4x1"

[release.schema]
file = "IFC4x1.exp"
sha256 = ""
"#;

const IFC4X2: &str = r#"
[[release]]
name = "IFC4X2"
module = "ifc4x2"
follows = "ifc4"

[release.schema]
file = "IFC4x2.exp"
sha256 = ""
"#;

const TABLES: [&str; 2] = ["ifc4-to-ifc4x2.txt", "ifc4x2-to-ifc4.txt"];

/// Adding a release may change at most this share of the other releases' files, in percent.
const MOST_CHANGED: usize = 10;

/// Prints how many instances IFC4X3 gets of each of the first two files. Converts each other file to IFC4X2 and back.
const PROGRAM: &str = r#"//! Uses the new releases.

use ifc_schema::convert::to_release;
use ifc_schema::runtime::{Finding, FindingKind, Model, ValidateOptions};
use ifc_schema::{ReadOptions, Source, ifc4x2};

fn load(path: &str) -> Model {
    let source = Source::open(path, &ReadOptions::new()).unwrap();
    let schema = ifc_schema::dictionary_for_source(&source).unwrap();
    Model::from_source(source, &schema).unwrap()
}

fn errors(model: &Model) -> usize {
    let findings = model.validate_with(&ValidateOptions::new().rules(false));
    // By a defect of its schema, IFC4X2 wants every bounded curve to be the axis of an alignment.
    let counts = |it: &&Finding| it.kind() == FindingKind::Structure && !it.message().contains("PositioningElement");
    findings.iter().filter(counts).count()
}

fn products(model: &Model) -> std::collections::BTreeSet<u64> {
    model.instances().filter(|it| it.is_a("IfcProduct")).map(|it| it.instance_id()).collect()
}

fn main() {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    for path in &paths[..2] {
        assert_eq!(load(path).dictionary().name(), "IFC4X1");
        println!("{}", to_release(load(path), "ifc4x3").unwrap().0.len());
    }
    for path in &paths[2..] {
        let (old, new) = (load(path), ifc4x2::Model::open_any(path).unwrap());
        assert!(new.all::<ifc4x2::IfcProduct>().count() >= products(&old).len(), "{path}");
        new.save("new.ifc").unwrap();
        ifc_schema::open("new.ifc").unwrap();
        let saved = load("new.ifc");
        assert!(saved.dictionary().name() == "IFC4X2" && errors(&saved) <= errors(&old), "{path}");

        let release = old.dictionary().name().split('_').next().unwrap();
        let (back, _) = to_release(saved, release).unwrap();
        assert!(products(&back).is_superset(&products(&old)) && errors(&back) <= errors(&old), "{path}");
    }
}
"#;

pub fn check(data: &Data) -> Result<String> {
    let dir = crate_copy::workspace("new-release")?;
    let (krate, manifest) = (dir.join("ifc-schema"), dir.join("manifest.toml"));
    let xtask = std::env::var_os("XTASK").context("start this with `cargo xtask conformance`")?;
    let regen = |release: &str| {
        let mut command = Command::new(&xtask);
        command
            .args(["regen", "--offline", "--update", release, "--from"])
            .arg(data.path("")?);
        process::stdout(
            command
                .arg("--manifest")
                .arg(&manifest)
                .arg("--crate")
                .arg(&krate),
        )
    };
    let before = generated(&krate)?;
    let count_changed = || {
        Ok::<_, anyhow::Error>(
            before
                .iter()
                .filter(|(path, text)| fs::read(path).ok().as_ref() != Some(text))
                .count(),
        )
    };

    fs::write(
        &manifest,
        fs::read_to_string(workspace::root().join("schemas/manifest.toml"))? + IFC4X1,
    )?;
    regen("ifc4x1")?;
    let changed_by_one: usize = count_changed()?;

    fs::write(&manifest, fs::read_to_string(&manifest)? + IFC4X2)?;
    let refusal = regen("ifc4x2")
        .err()
        .context("regen passes with empty tables")?;
    ensure!(format!("{refusal:#}").contains("undecided"), "{refusal:#}");
    let mut suggestions: usize = 0;
    for table in TABLES.map(|it| krate.join("src/convert/tables").join(it)) {
        let draft: String = fs::read_to_string(&table)?;
        suggestions += draft.matches("\n# ").count();
        fs::write(&table, draft.replace("\n# ", "\n"))?;
    }
    regen("ifc4x2")?;
    let changed_by_both: usize = count_changed()?;
    ensure!(
        changed_by_both * 100 <= before.len() * MOST_CHANGED,
        "{changed_by_both} of {} files changed",
        before.len()
    );

    crate_copy::edit_toml(&dir.join("Cargo.toml"), |manifest| {
        manifest["workspace"]["lints"]["rust"]["warnings"] = toml_edit::value("deny");
    })?;
    fs::write(krate.join("examples/added.rs"), PROGRAM)?;
    let drafts = [
        workspace::root().join("tests/inputs/generator/added-release.ifc"),
        data.path("corpus/ifc/terrain-ifc4x1.ifc")?,
    ];
    let real = fs::read_dir(data.path("models/real")?)?
        .map(|it| Ok(it?.path()))
        .collect::<Result<Vec<PathBuf>>>()?;
    let features = [
        "--no-default-features",
        "--features",
        "ifc4x2,convert,dictionaries",
    ];
    let printed = process::stdout(
        scratch::cargo_in(&dir, "run")
            .args(["--example", "added"])
            .args(features)
            .args(&drafts)
            .args(&real),
    )?;
    let counts = printed
        .lines()
        .map(str::parse)
        .collect::<Result<Vec<usize>, _>>()?;
    let terrain: usize = ifc4x3::Model::open_any(&drafts[1])?.len();
    ensure!(
        matches!(counts[..], [4, now] if now >= terrain),
        "IFC4X1's files give {counts:?} instances, and gave 4 and {terrain}"
    );
    Ok(format!(
        "IFC4X1 changes {changed_by_one} of {} files, and IFC4X2 {} more; its files give {counts:?} instances; \
         with {suggestions} suggestions accepted, {} real models go to IFC4X2 and back",
        before.len(),
        changed_by_both - changed_by_one,
        real.len()
    ))
}

/// The content of each generated file.
fn generated(krate: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut files = BTreeMap::new();
    for entry in walkdir::WalkDir::new(krate.join("src/generated")) {
        let path = entry?.into_path();
        if path.is_file() {
            files.insert(path.clone(), fs::read(path)?);
        }
    }
    Ok(files)
}
