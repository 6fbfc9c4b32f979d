//! One manifest entry and a regen add a release to a copy of ifc-schema.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use super::Data;
use crate::manifest::Manifest;
use crate::{process, scratch, workspace};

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
    let dir = scratch::folder("new-release")?;
    let (root, krate) = (workspace::root(), dir.join("ifc-schema"));
    for entry in walkdir::WalkDir::new(root.join("ifc-schema")).follow_links(true) {
        let entry = entry?;
        let copy = dir.join(entry.path().strip_prefix(root)?);
        match entry.file_type().is_dir() {
            true => fs::create_dir(copy)?,
            false => _ = fs::copy(entry.path(), copy)?,
        }
    }
    let manifest = dir.join("manifest.toml");
    fs::write(
        &manifest,
        fs::read_to_string(Manifest::default_path())? + ENTRY,
    )?;
    process::stdout(
        Command::new(std::env::current_exe()?)
            .args(["regen", "--offline", "--update", "ifc4x1", "--from"])
            .arg(data.path("")?)
            .arg("--manifest")
            .arg(&manifest)
            .arg("--crate")
            .arg(&krate),
    )?;

    // The copy inherits from a workspace, so it gets ours, with our other crates left in place.
    let mut workspace: toml_edit::DocumentMut =
        fs::read_to_string(root.join("Cargo.toml"))?.parse()?;
    let table = &mut workspace["workspace"];
    table["members"] = toml_edit::value(toml_edit::Array::from_iter(["ifc-schema"]));
    table["lints"]["rust"]["warnings"] = toml_edit::value("deny");
    for (_, dependency) in table["dependencies"]
        .as_table_mut()
        .into_iter()
        .flat_map(|t| t.iter_mut())
    {
        if let Some(path) = dependency.get("path").and_then(|path| path.as_str()) {
            dependency["path"] = toml_edit::value(root.join(path).display().to_string());
        }
    }
    fs::write(dir.join("Cargo.toml"), workspace.to_string())?;
    fs::copy(root.join("Cargo.lock"), dir.join("Cargo.lock"))?;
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
