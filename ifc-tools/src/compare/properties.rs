//! An object's properties, in a form that compares as any other value does.

use std::collections::BTreeMap;

use express_runtime::{Instance, Result, ToValue, Value};
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::{Property, PropertyValue};

use crate::Answer;

pub(super) struct Stated {
    pub value: Value,
    /// Its own unit, or else `Null`.
    pub unit: Value,
    pub shown: Answer,
}

/// By `Set.Property`, its type's included. A faulty one stands as its record's values.
pub(super) fn of(object: Instance<'_>) -> BTreeMap<String, Stated> {
    let mut all: BTreeMap<String, Stated> = BTreeMap::new();
    for set in object.property_sets().unwrap_or_default() {
        let Ok(properties) = set.properties_with_repeats() else {
            all.extend(set.instances().map(|it| (set.name().to_owned(), raw(it))));
            continue;
        };
        let mut by_name: BTreeMap<&str, Vec<Stated>> = BTreeMap::new();
        for it in properties {
            let value: Stated = stated(it).unwrap_or_else(|_| raw(it.instance()));
            by_name.entry(it.name()).or_default().push(value);
        }
        for (name, mut values) in by_name {
            // Repeats are numbered by their values, since the order of records makes no difference.
            values.sort_by_cached_key(|it| it.shown.to_string());
            values.dedup_by(|a, b| (&a.value, &a.unit) == (&b.value, &b.unit));
            for (number, value) in (1..).zip(values) {
                let key: String = match number {
                    1 => format!("{}.{name}", set.name()),
                    _ => format!("{}.{name} ({number})", set.name()),
                };
                all.insert(key, value);
            }
        }
    }
    all
}

fn raw(instance: Instance<'_>) -> Stated {
    let shown: Answer = Answer::Text(instance.to_string());
    Stated {
        value: Value::Reference(instance.instance_id()),
        unit: Value::Null,
        shown,
    }
}

fn stated(property: Property<'_>) -> Result<Stated> {
    let (value, unit): (PropertyValue, Value) = (
        property.value()?,
        property.instance().optional("Unit")?.to_value(),
    );
    let mut shown: Answer = Answer::of_property(value.clone());
    if let Some(unit) = property
        .unit()
        .ok()
        .flatten()
        .filter(|_| unit != Value::Null)
    {
        shown = Answer::Text(format!("{shown} {}", unit.name));
    }
    Ok(Stated {
        value: plain(value),
        unit,
        shown,
    })
}

fn plain(value: PropertyValue) -> Value {
    match value {
        PropertyValue::Single(value) | PropertyValue::Quantity(value) => value,
        PropertyValue::Enumerated(values) | PropertyValue::List(values) => Value::List(values),
        PropertyValue::Bounded(bounds) => [bounds.lower, bounds.upper, bounds.set_point].to_value(),
        PropertyValue::Table(rows) => Value::List(
            rows.into_iter()
                .map(|(from, to)| Value::List(vec![from, to]))
                .collect(),
        ),
        PropertyValue::Reference(id) => id.map(Value::Reference).to_value(),
        PropertyValue::Complex { mut members, .. } => {
            members.sort_by(|a, b| a.0.cmp(&b.0));
            Value::List(
                members
                    .into_iter()
                    .map(|(name, it)| Value::List(vec![Value::String(name), plain(it)]))
                    .collect(),
            )
        }
        other => Value::String(other.to_string()),
    }
}
