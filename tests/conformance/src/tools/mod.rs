//! ifc-tools on real models.

pub mod extracts;
pub mod revisions;
pub mod selectors;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::Model;
use serde_json::Value as Json;

use crate::Data;

/// Opens each model once.
#[derive(Default)]
pub struct Models(HashMap<PathBuf, Model>);

impl Models {
    pub fn get(&mut self, path: &Path) -> Result<&Model> {
        if !self.0.contains_key(path) {
            self.0.insert(path.to_owned(), open(path)?);
        }
        Ok(&self.0[path])
    }
}

pub fn open(path: &Path) -> Result<Model> {
    Ok((*ifc_schema::open(path)?).clone())
}

/// The files of a folder that have this extension, in order. There must be some.
pub fn files(data: &Data, folder: &str, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = walkdir::WalkDir::new(data.path(folder)?).sort_by_file_name();
    let paths = entries.into_iter().flatten().map(|it| it.into_path());
    let found: Vec<PathBuf> = paths
        .filter(|it| {
            it.extension()
                .is_some_and(|it| it.eq_ignore_ascii_case(extension))
        })
        .collect();
    ensure!(!found.is_empty(), "{folder} has no .{extension} file");
    Ok(found)
}

pub fn json_lines(data: &Data, path: &str) -> Result<Vec<Json>> {
    let text: String = fs::read_to_string(data.path(path)?)?;
    let lines: Vec<Json> = text
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<_, _>>()?;
    ensure!(!lines.is_empty(), "{path} is empty");
    Ok(lines)
}

pub fn text<'j>(json: &'j Json, key: &str) -> Result<&'j str> {
    json[key]
        .as_str()
        .with_context(|| format!("a line has no {key}"))
}

/// Fails with the first few, if there are any.
pub fn none_of(differences: &[String]) -> Result<()> {
    let first: &[String] = &differences[..differences.len().min(25)];
    ensure!(
        first.is_empty(),
        "{} differences:\n{}",
        differences.len(),
        first.join("\n")
    );
    Ok(())
}
