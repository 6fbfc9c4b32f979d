//! Generates the module of one release.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_codegen::Config;

use super::Files;
use super::psets::Psets;
use super::summaries::OfRelease;
use crate::manifest::{Input, Release};

/// A generated module.
pub struct Module {
    /// The name after `SCHEMA`, which files give as their `FILE_SCHEMA`.
    pub schema_name: String,
    /// By path from `src/generated`, such as `ifc4/mod.rs`.
    pub files: Files,
    /// What is wrong with its property set templates.
    pub template_faults: Vec<String>,
}

/// Generates a release. `locate` gives the path of an input whose hash has been checked.
pub fn release(
    release: &Release,
    config: Config,
    psets: Option<&Psets>,
    summaries: &OfRelease<'_>,
    with_prose: bool,
    locate: &dyn Fn(&Input) -> Result<PathBuf>,
) -> Result<Module> {
    let schema = locate(&release.schema)?;
    let config = summaries
        .add_to(config)
        .module(&release.module)
        .exported(true)
        .serde_feature("serde")
        .functions_feature("functions");
    let pages = psets.into_iter().flat_map(Psets::entity_docs);
    let config = pages.fold(config, |config, (entity, sets)| {
        config.extra_docs(entity, sets)
    });
    let output = config.generate(&[schema])?;
    for warning in output.warnings() {
        eprintln!("{warning}");
    }
    if let Some(coverage) = output.coverage() {
        println!("{}: {coverage}", release.name);
    }
    let (_, schema_name) = output
        .modules()
        .next()
        .context("the input holds no schema")?;
    let mut files: Files = output
        .files()
        .map(|(path, content)| (path.to_owned(), content.to_owned()))
        .collect();
    if let Some(psets) = psets {
        psets.add_to(
            &mut files,
            &release.module,
            &|name| summaries.get(name),
            with_prose,
        )?;
    }
    files.insert(
        Path::new(&release.module).join("rules.txt"),
        summaries.rules().into(),
    );
    Ok(Module {
        schema_name: schema_name.to_owned(),
        files,
        template_faults: psets.into_iter().flat_map(Psets::faults).collect(),
    })
}
