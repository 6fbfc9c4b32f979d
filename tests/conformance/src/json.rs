//! Every model in `models/` goes to JSON and back with the same values.

use anyhow::{Context, Result, ensure};
use express_runtime::{Dictionary, Model, ReadOptions, Severity, Source};
use walkdir::WalkDir;

use crate::Data;

pub fn check(data: &Data) -> Result<String> {
    let ap214: Dictionary =
        express_codegen::dictionary(&[data.path("schemas/step/AP214E3_2010.exp")?])?;
    let (mut models, mut faulty, mut instances) = (0, 0, 0);
    for entry in WalkDir::new(data.path("models")?).sort_by_file_name() {
        let path = entry?.into_path();
        if !path.extension().is_some_and(|it| {
            ["ifc", "stp", "step"]
                .iter()
                .any(|known| it.eq_ignore_ascii_case(known))
        }) {
            continue;
        }
        let source = Source::open(&path, &ReadOptions::new())?;
        let schema = ifc_schema::dictionary_for_source(&source).unwrap_or_else(|| ap214.clone());
        let model = Model::from_source(source, &schema)?;
        there_and_back(&model).with_context(|| path.display().to_string())?;
        (models, instances) = (models + 1, instances + model.len());
        faulty += usize::from(
            model
                .issues()
                .iter()
                .any(|it| it.severity() == Severity::Error),
        );
    }
    ensure!(models > 0, "there is no model");
    Ok(format!(
        "{models} models with {instances} instances come back the same, {faulty} of them with their faults"
    ))
}

fn there_and_back(model: &Model) -> Result<()> {
    let json: String = serde_json::to_string(model)?;
    let back = Model::deserialize_with(
        &mut serde_json::Deserializer::from_str(&json),
        model.dictionary(),
    )?;
    ensure!(
        back.header() == model.header() && back.len() == model.len(),
        "the header or the count differs"
    );
    for (old, new) in model.instances().zip(back.instances()) {
        let is_same = (old.instance_id(), old.type_name(), old.named_values())
            == (new.instance_id(), new.type_name(), new.named_values());
        ensure!(
            is_same && old.issues().len() == new.issues().len(),
            "{old} comes back as {new}"
        );
    }
    Ok(())
}
