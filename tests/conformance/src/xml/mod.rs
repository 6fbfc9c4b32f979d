//! ifcXML: real files load, and what we write reads back and passes its XSD.

pub mod files;
pub mod written;
mod xsd;

use anyhow::{Result, ensure};
use ifc_schema::runtime::Model;
use ifc_schema::runtime::reflect::{AggregateKind, AttributeDef, Type};
use ifc_schema::{Instance, Issue, ReadOptions, Source, Value};

/// Writes a model as XML, and reads that back. Gives the text and the warnings of writing.
pub fn round_trip(model: &Model) -> Result<(Vec<u8>, Vec<Issue>)> {
    let mut text: Vec<u8> = Vec::new();
    let warnings: Vec<Issue> = model.write_xml(&mut text)?;
    let source: Source = Source::from_bytes(text.clone(), &ReadOptions::new())?;
    same_values(model, &Model::from_source(source, model.dictionary())?)?;
    Ok((text, warnings))
}

fn same_values(first: &Model, second: &Model) -> Result<()> {
    ensure!(
        first.len() == second.len(),
        "{} instances became {}",
        first.len(),
        second.len()
    );
    for one in first.instances() {
        let other: Instance<'_> = second.instance(one.instance_id())?;
        let sorted = |it: &Instance<'_>| {
            let mut values: Vec<(String, Value)> = values(it, &|id| id);
            values.sort_by(|a, b| a.0.cmp(&b.0));
            (
                values,
                Vec::from_iter(
                    it.entities()
                        .map(|it| it.name().to_owned())
                        .collect::<std::collections::BTreeSet<_>>(),
                ),
            )
        };
        ensure!(sorted(&one) == sorted(&other), "{one} became {other}");
    }
    Ok(())
}

/// The values that count, with `renumber` applied to each reference and each set in order.
fn values(instance: &Instance<'_>, renumber: &dyn Fn(u64) -> u64) -> Vec<(String, Value)> {
    let value = |(attribute, value): (AttributeDef<'_>, Value)| {
        let mut value: Value = renumbered(value, renumber);
        if let (Value::List(members), true) = (&mut value, is_set(attribute)) {
            members.sort_by_cached_key(Value::to_string);
        }
        (
            format!("{}.{}", attribute.declared_in().name(), attribute.name()),
            value,
        )
    };
    instance
        .explicit_values()
        .filter(|(it, _)| !it.is_derived())
        .map(value)
        .collect()
}

fn is_set(attribute: AttributeDef<'_>) -> bool {
    matches!(attribute.data_type().resolved(), Type::Aggregate(of) if of.kind() == AggregateKind::Set)
}

pub fn renumbered(value: Value, renumber: &dyn Fn(u64) -> u64) -> Value {
    match value {
        // Adding zero takes the sign off -0.
        Value::Real(real) => Value::Real(real + 0.0),
        Value::Reference(id) => Value::Reference(renumber(id)),
        Value::Typed(name, inner) => Value::typed(&name, renumbered(*inner, renumber)),
        Value::List(members) => Value::List(
            members
                .into_iter()
                .map(|it| renumbered(it, renumber))
                .collect(),
        ),
        _ => value,
    }
}
