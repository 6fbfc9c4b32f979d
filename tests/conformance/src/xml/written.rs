//! Every fault-free model goes to XML and back, and passes its release's XSD but for what we warn of.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::{Dictionary, Model};
use ifc_schema::{ErrorKind, Issue, ReadOptions, Severity, Source, WriteOptions};

use super::round_trip;
use super::xsd::{self, Written};
use crate::Data;
use crate::convert::dictionary;

pub fn check(data: &Data) -> Result<String> {
    each_model(data, |model, name| {
        round_trip(model).with_context(|| name.to_owned()).map(drop)
    })
}

/// The same for a sample of every entity of each release.
pub fn samples() -> Result<String> {
    each_sample(|model, name| round_trip(model).with_context(|| name.to_owned()).map(drop))?;
    Ok("a sample of every entity".to_owned())
}

/// Needs `xmllint`.
pub fn against_xsd(data: &Data) -> Result<String> {
    let folder: tempfile::TempDir = tempfile::tempdir()?;
    let mut written: BTreeMap<String, Vec<Written>> = BTreeMap::new();
    let mut save = |model: &Model, name: &str| {
        let all: &mut Vec<Written> = written
            .entry(model.dictionary().name().to_owned())
            .or_default();
        let path: PathBuf = folder.path().join(format!("{}-{name}.ifcxml", all.len()));
        let warnings: Vec<Issue> = model.save_with_warnings(&path, &WriteOptions::new())?;
        all.push(Written { path, warnings });
        Ok(())
    };
    each_model(data, &mut save)?;
    each_sample(save)?;
    xsd::judge(data, folder.path(), &written)
}

/// Gives `keep` each fault-free model. Each other must read back too, or be refused.
fn each_model(data: &Data, mut keep: impl FnMut(&Model, &str) -> Result<()>) -> Result<String> {
    let ap214: Dictionary =
        express_codegen::dictionary(&[data.path("schemas/step/AP214E3_2010.exp")?])?;
    let (mut sound, mut faulty, mut refused): (usize, usize, usize) = (0, 0, 0);
    for path in [data.path("models")?, data.path("corpus/ifc")?]
        .iter()
        .flat_map(|it| files(it))
    {
        let Some(model) = open(&path, &ap214) else {
            continue;
        };
        let name: &str = &path.file_name().unwrap_or_default().to_string_lossy();
        if model
            .issues()
            .iter()
            .all(|it| it.severity() == Severity::Warning)
        {
            keep(&model, name)?;
            sound += 1;
        } else if let Err(error) = model.write_xml(std::io::sink()) {
            ensure!(
                error.kind() == ErrorKind::Unwritable && error.line().is_some(),
                "{name}: {error}"
            );
            refused += 1;
        } else {
            round_trip(&model).with_context(|| name.to_owned())?;
            faulty += 1;
        }
    }
    Ok(format!(
        "{sound} fault-free models; of the others, {faulty} written whole and {refused} refused"
    ))
}

fn each_sample(mut keep: impl FnMut(&Model, &str) -> Result<()>) -> Result<()> {
    ifc_schema::convert::releases()
        .try_for_each(|release| keep(&xtask::samples::samples(&dictionary(release)?)?.0, release))
}

fn files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    entries.map(|it| it.into_path()).filter(|it| it.is_file())
}

/// `None` for what is no model, or is refused. The checks of Part 21 say which those may be.
fn open(path: &Path, ap214: &Dictionary) -> Option<Model> {
    let source: Source = Source::open(path, &ReadOptions::new()).ok()?;
    let dictionary: Dictionary =
        ifc_schema::dictionary_for_source(&source).unwrap_or_else(|| ap214.clone());
    Model::from_source(source, &dictionary).ok()
}
