//! Reads templates as they stand in their file.
//!
//! The file's own schema need not be the release that it describes, and some records do not conform
//! to it, so values are taken by position: IFC4 and later agree on those.

use std::collections::BTreeMap;
use std::io::Read;

use anyhow::{Context, Result, ensure};
use express_runtime::{Stream, Value};

/// How deep complex templates may nest. It stops one that holds itself.
const DEEPEST: usize = 8;

/// The template of a set or of a property. What a record lacks is empty.
#[derive(Default)]
pub struct Template {
    pub name: String,
    pub description: String,
    /// The `TemplateType`, such as `P_SINGLEVALUE`.
    pub kind: String,
    /// A set's `ApplicableEntity`, or a complex property's `UsageName`.
    pub usage: String,
    /// The primary and the secondary measure type.
    pub types: [String; 2],
    /// The name and the items.
    pub enumeration: Option<(String, Vec<String>)>,
    pub members: Vec<Template>,
    /// Whether the record lacks its `OwnerHistory`, so that the rest stands one place early.
    pub is_shifted: bool,
}

type Records = BTreeMap<u64, (String, Vec<Value>)>;

/// Every set's template, in the order of their ids.
pub fn sets(file: impl Read) -> Result<Vec<Template>> {
    let mut records = Records::new();
    for record in Stream::new(file)? {
        let mut record = record?;
        let part = record.parts.pop().context("a record is empty")?;
        ensure!(
            records.insert(record.id, part).is_none(),
            "#{} occurs twice",
            record.id
        );
    }
    let sets = records
        .iter()
        .filter(|(_, (entity, _))| entity == "IFCPROPERTYSETTEMPLATE");
    sets.map(|(&id, _)| template(&records, id, 0)).collect()
}

fn template(records: &Records, id: u64, depth: usize) -> Result<Template> {
    ensure!(
        depth < DEEPEST,
        "#{id} holds itself, or nests deeper than {DEEPEST}"
    );
    let (entity, values) = record(records, id)?;
    let is_shifted = matches!(values.get(1), Some(Value::String(_)));
    let value = |position: usize| {
        values
            .get(position - usize::from(is_shifted))
            .unwrap_or(&Value::Null)
    };
    let text = |position| text(value(position));
    let mut this = Template {
        name: text(2),
        description: text(3),
        is_shifted,
        ..Template::default()
    };
    ensure!(!this.name.trim().is_empty(), "#{id} has no name");
    match entity.as_str() {
        "IFCSIMPLEPROPERTYTEMPLATE" => {
            (this.kind, this.types) = (text(4), [text(5), text(6)]);
            if let &Value::Reference(id) = value(7) {
                this.enumeration = Some(enumeration(records, id)?);
            }
            return Ok(this);
        }
        "IFCCOMPLEXPROPERTYTEMPLATE" => (this.usage, this.kind) = (text(4), "P_COMPLEX".to_owned()),
        "IFCPROPERTYSETTEMPLATE" => (this.kind, this.usage) = (text(4), text(5)),
        other => anyhow::bail!("#{id} is an {other}, not a template"),
    }
    for member in members(value(6)) {
        let &Value::Reference(member) = member else {
            anyhow::bail!("#{id} has {member} among its properties");
        };
        this.members.push(template(records, member, depth + 1)?);
    }
    Ok(this)
}

fn enumeration(records: &Records, id: u64) -> Result<(String, Vec<String>)> {
    let [name, items, ..] = &record(records, id)?.1[..] else {
        anyhow::bail!("#{id} is no enumeration");
    };
    Ok((text(name), members(items).iter().map(text).collect()))
}

fn record(records: &Records, id: u64) -> Result<&(String, Vec<Value>)> {
    records
        .get(&id)
        .with_context(|| format!("#{id} does not exist"))
}

fn members(value: &Value) -> &[Value] {
    match value {
        Value::List(members) => members,
        _ => &[],
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) | Value::Enumeration(text) => text.clone(),
        Value::Typed(_, inner) => text(inner),
        other => other.to_string(),
    }
}
