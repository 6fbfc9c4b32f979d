//! Every concrete entity, with all its optional attributes set, converts without a structure error
//! or is reported as lost.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
use ifc_schema::convert::{ChangeKind, releases, to_release};
use ifc_schema::runtime::{FindingKind, Model, ValidateOptions};
use ifc_schema::{ReadOptions, Source};
use xtask::samples::samples;

use super::{dictionary, unreported};

pub fn check() -> Result<String> {
    let (mut figures, mut problems) = (Vec::new(), BTreeSet::new());
    for from in releases() {
        let schema = dictionary(from)?;
        let (source, samples): (Model, Vec<u64>) = samples(&schema)?;
        // Nothing refers to most samples, which the inverses of their own release may forbid.
        let before: BTreeSet<u64> = structure_errors(&source)
            .into_iter()
            .map(|(id, _)| id)
            .collect();
        for to in releases().filter(|&to| to != from) {
            let (converted, report) = to_release(source.clone(), to)?;
            let mut bytes = Vec::new();
            converted.write_to(&mut bytes)?;
            let options = ReadOptions::new().strict(true);
            let result =
                Model::from_source(Source::from_bytes(bytes, &options)?, converted.dictionary())
                    .with_context(|| format!("{from} to {to}"))?;
            let errors = structure_errors(&result).into_iter();
            let new = errors.filter(|(id, message)| {
                !(before.contains(id) && message.contains("0 references from"))
            });
            let texts = new
                .map(|(_, message)| message)
                .chain(unreported(&source, &result, &report));
            problems.extend(texts.map(|text| {
                format!(
                    "{from} to {to}: {}",
                    text.replace(|c: char| c.is_ascii_digit(), "")
                )
            }));

            let lost: BTreeSet<u64> = report
                .changes
                .iter()
                .filter(|it| it.kind == ChangeKind::Lost)
                .flat_map(|it| it.ids.clone())
                .collect();
            let gone = samples
                .iter()
                .filter(|&&id| result.instance(id).is_err() && lost.contains(&id));
            figures.push(format!(
                "{from} to {to} loses {} of {}",
                gone.count(),
                samples.len()
            ));
        }
    }
    ensure!(
        problems.is_empty(),
        "{} problems:\n{}",
        problems.len(),
        Vec::from_iter(problems.into_iter().take(60)).join("\n")
    );
    Ok(figures.join("; "))
}

pub fn structure_errors(model: &Model) -> Vec<(u64, String)> {
    let findings = model.validate_with(&ValidateOptions::new().rules(false));
    let errors = findings
        .iter()
        .filter(|it| it.kind() == FindingKind::Structure);
    errors
        .map(|it| (it.instance_id().unwrap_or(0), it.message().to_owned()))
        .collect()
}
