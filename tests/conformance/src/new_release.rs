//! One manifest entry and a regen add a release to a copy of ifc-schema.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use xtask::{crate_copy, process, scratch, workspace};

use crate::Data;

const ENTRY: &str = r#"
[[release]]
name = "IFC4X1"
module = "ifc4x1"

[release.schema]
file = "IFC4x1.exp"
sha256 = ""
"#;

const PROGRAM: &str = r#"
use ifc_schema::ifc4x1::{IfcAlignment, Model};

fn main() {
    let model = Model::new();
    assert_eq!(model.all::<IfcAlignment>().count(), 0);
    model.save("new.ifc").unwrap();
    ifc_schema::open("new.ifc").unwrap();
}
"#;

pub fn check(data: &Data) -> Result<String> {
    let dir = crate_copy::workspace("new-release")?;
    let krate = dir.join("ifc-schema");
    let manifest = dir.join("manifest.toml");
    fs::write(
        &manifest,
        fs::read_to_string(workspace::root().join("schemas/manifest.toml"))? + ENTRY,
    )?;
    let xtask = std::env::var_os("XTASK").context("start this with `cargo xtask conformance`")?;
    process::stdout(
        Command::new(xtask)
            .args(["regen", "--offline", "--update", "ifc4x1", "--from"])
            .arg(data.path("")?)
            .arg("--manifest")
            .arg(&manifest)
            .arg("--crate")
            .arg(&krate),
    )?;

    crate_copy::edit_toml(&dir.join("Cargo.toml"), |manifest| {
        manifest["workspace"]["lints"]["rust"]["warnings"] = toml_edit::value("deny");
    })?;
    fs::create_dir_all(krate.join("examples"))?;
    fs::write(
        krate.join("examples/added.rs"),
        format!("//! Uses the new release.\n{PROGRAM}"),
    )?;
    let features = ["--no-default-features", "--features", "ifc4x1"];
    process::stdout(
        scratch::cargo_in(&dir, "run")
            .args(["--example", "added"])
            .args(features),
    )?;
    let saved = fs::read_to_string(dir.join("new.ifc"))?;
    ensure!(
        saved.contains("'IFC4X1'"),
        "the saved file names another schema:\n{saved}"
    );
    Ok("IFC4x1 generates, compiles alone, and `open` finds it".to_owned())
}
