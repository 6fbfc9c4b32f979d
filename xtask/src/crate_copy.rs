//! A copy of ifc-schema under `target`, where it can be changed without a trace in the checkout.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use toml_edit::{Array, DocumentMut, value};

use crate::{scratch, workspace};

/// Makes a scratch workspace whose one member is `ifc-schema`, and gives its folder.
pub fn workspace(name: &str) -> Result<PathBuf> {
    let (root, dir) = (workspace::root(), scratch::folder(name)?);
    for entry in walkdir::WalkDir::new(root.join("ifc-schema")).follow_links(true) {
        let entry = entry?;
        let copy = dir.join(entry.path().strip_prefix(root)?);
        match entry.file_type().is_dir() {
            true => fs::create_dir(copy)?,
            false => _ = fs::copy(entry.path(), copy)?,
        }
    }
    fs::copy(root.join("Cargo.toml"), dir.join("Cargo.toml"))?;
    fs::copy(root.join("Cargo.lock"), dir.join("Cargo.lock"))?;
    // The copy inherits from a workspace, so it gets ours, with our other crates left in place.
    edit_toml(&dir.join("Cargo.toml"), |manifest| {
        let table = &mut manifest["workspace"];
        table["members"] = value(Array::from_iter(["ifc-schema"]));
        let dependencies = table["dependencies"].as_table_mut();
        for (_, dependency) in dependencies.into_iter().flat_map(|table| table.iter_mut()) {
            if let Some(path) = dependency.get("path").and_then(|path| path.as_str()) {
                dependency["path"] = value(root.join(path).display().to_string());
            }
        }
    })?;
    Ok(dir)
}

/// Changes a TOML file in place.
pub fn edit_toml(path: &Path, change: impl FnOnce(&mut DocumentMut)) -> Result<()> {
    let mut document = fs::read_to_string(path)?.parse()?;
    change(&mut document);
    Ok(fs::write(path, document.to_string())?)
}
