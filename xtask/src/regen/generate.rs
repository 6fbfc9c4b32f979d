//! Generates the module of one release.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Files;
use crate::manifest::{Input, Release};

/// A generated module.
pub struct Module {
    /// The name after `SCHEMA`, which files give as their `FILE_SCHEMA`.
    pub schema_name: String,
    /// By path from `src/generated`, such as `ifc4/mod.rs`.
    pub files: Files,
}

/// Generates a release. `locate` gives the path of an input whose hash has been checked.
pub fn release(release: &Release, locate: &dyn Fn(&Input) -> Result<PathBuf>) -> Result<Module> {
    let schema = locate(&release.schema)?;
    bail!(
        "express-codegen has no generator yet for {} (pages: {:?})",
        schema.display(),
        release.page_pattern
    )
}
