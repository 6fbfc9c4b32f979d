//! The real STEP parts of the reference data.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::conformance::Data;
use crate::workspace;

/// Each schema's name in `corpus/sources.tsv`, its folder, and its list in `schemas/allow`.
const SCHEMAS: [(&str, &str, &str); 4] = [
    ("ap203.exp", "schemas/step", "ap203"),
    ("ap203e2_mim_lf.exp", "corpus/schemas", "ap203e2"),
    ("AP214E3_2010.exp", "schemas/step", "ap214"),
    ("242_n8324_mim_lf.exp", "schemas/step", "ap242"),
];

/// The long form of AP242.
pub const AP242: &str = "schemas/step/242_n8324_mim_lf.exp";

/// A part, with its schema.
pub struct Part {
    /// The name of its file.
    pub name: String,
    /// Its file.
    pub path: PathBuf,
    /// Its schema's file.
    pub schema: PathBuf,
    /// Such as `ap214`.
    pub protocol: &'static str,
}

impl Part {
    /// The argument of `--allow` for its protocol.
    pub fn allowed(&self) -> String {
        let list = workspace::root().join(format!("schemas/allow/{}.txt", self.protocol));
        format!("@{}", list.display())
    }
}

/// Every part in `corpus/step`.
pub fn all(data: &Data) -> Result<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::new();
    for row in std::fs::read_to_string(data.path("corpus/sources.tsv")?)?.lines() {
        if let [file, _, _, schema, ..] = row.split('\t').collect::<Vec<&str>>()[..]
            && let Some(name) = file.strip_prefix("corpus/step/")
        {
            let known = SCHEMAS.iter().find(|it| it.0 == schema);
            let (_, folder, protocol) = known.with_context(|| format!("{name} needs {schema}"))?;
            parts.push(Part {
                name: name.to_owned(),
                path: data.path(file)?,
                schema: data.path(&format!("{folder}/{schema}"))?,
                protocol,
            });
        }
    }
    ensure!(!parts.is_empty(), "corpus/sources.tsv lists no STEP part");
    Ok(parts)
}
