//! Comparing real models finds what changed, and nothing else.

use std::fmt::Write;

use anyhow::{Result, ensure};
use ifc_schema::runtime::Model;
use ifc_schema::{ReadOptions, Source, Value};
use ifc_tools::{CompareOptions, Comparison, Object, compare};

use super::{files, open};
use crate::Data;

pub fn check(data: &Data) -> Result<String> {
    let options: CompareOptions = CompareOptions::new();
    let old: Model = open(&data.path("corpus/ifc/revision-1-ifc2x3.ifc")?)?;
    let new: Model = open(&data.path("corpus/ifc/revision-2-ifc2x3.ifc")?)?;
    let found: Comparison = compare(&old, &new, &options)?;
    let classes = |objects: &[Object]| {
        let mut classes: Vec<String> = objects.iter().map(|it| it.class.clone()).collect();
        // The exporter gives types a new GlobalId each time.
        classes.retain(|it| !it.ends_with("Type") && !it.ends_with("Style"));
        classes.sort();
        classes
    };
    for objects in [&found.added, &found.removed] {
        ensure!(
            classes(objects) == ["IfcOpeningElement", "IfcWindow"],
            "the revisions differ in\n{found}"
        );
    }
    let paths = files(data, "models/real", "ifc")?;
    for path in &paths {
        let model: Model = open(path)?;
        let same: Comparison = compare(&model, &renumbered(&model)?, &options)?;
        let count: usize = same.added.len() + same.removed.len() + same.changed.len();
        ensure!(
            count == 0,
            "{} differs from its renumbered copy in\n{same}",
            path.display()
        );
    }
    Ok(format!(
        "a window and its opening replaced, {} changed; {} renumbered models are unchanged",
        found.changed.len(),
        paths.len()
    ))
}

/// The records in the opposite order, under ids that fall where they rose.
fn renumbered(model: &Model) -> Result<Model> {
    let top: u64 = 1 + model
        .instances()
        .map(|it| it.instance_id())
        .max()
        .unwrap_or(0);
    let mut records: Vec<String> = Vec::new();
    for instance in model.instances() {
        let text =
            |(_, value): (_, Value)| crate::xml::renumbered(value, &|id| top - id).to_string();
        let values: Vec<String> = instance.explicit_values().map(text).collect();
        let (id, name) = (
            top - instance.instance_id(),
            instance.type_name().to_uppercase(),
        );
        records.push(format!("#{id}={name}({});", values.join(",")));
    }
    let mut text: String = format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('{}'));ENDSEC;DATA;",
        model.dictionary().name()
    );
    records
        .iter()
        .rev()
        .try_for_each(|it| writeln!(text, "{it}"))?;
    text += "ENDSEC;END-ISO-10303-21;";
    Ok(Model::from_source(
        Source::from_bytes(text, &ReadOptions::new())?,
        model.dictionary(),
    )?)
}
