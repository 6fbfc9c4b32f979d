//! Generates the module of one release.

use std::path::PathBuf;

use anyhow::{Context, Result};
use express_codegen::Config;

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
    let config = Config::new()
        .module(&release.module)
        .exported(true)
        .serde_feature("serde");
    let output = config.generate(&[schema])?;
    for warning in output.warnings() {
        eprintln!("{warning}");
    }
    let (_, schema_name) = output
        .modules()
        .next()
        .context("the input holds no schema")?;
    Ok(Module {
        schema_name: schema_name.to_owned(),
        files: output
            .files()
            .map(|(path, content)| (path.to_owned(), content.to_owned()))
            .collect(),
    })
}
