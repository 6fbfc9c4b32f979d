//! The kind and the type that the standard's sets give their properties.

use express_runtime::reflect::Type;
use express_runtime::{Dictionary, Logical, Model, Value};

use super::property::typed;
use crate::query::{Bounds, PropertyValue};

include!("../generated/templates.rs");

/// A value with the kind and the type of its template. What has a type already keeps it, and what
/// does not fit the template stays as it is.
pub(super) fn conform(model: &Model, set: &str, name: &str, value: PropertyValue) -> PropertyValue {
    let tables = TEMPLATES.iter().copied();
    let own: Option<(&str, &str)> = tables.clone().find(|it| it.0 == model.dictionary().name());
    let table: &str = own
        .map(|it| it.1)
        .or_else(|| model.header().choose_schema(tables))
        .unwrap_or_default();
    // A set's name stands on a line of its own, and each line after it begins with a tab.
    let start: Option<usize> = table
        .find(&format!("\n{set}\n"))
        .map(|at| at + set.len() + 2);
    let lines = table[start.unwrap_or(table.len())..]
        .lines()
        .map_while(|it| it.strip_prefix('\t'));
    let rows: Vec<Vec<&str>> = lines.map(|it| it.split('\t').collect()).collect();
    conform_to(model.dictionary(), &rows, name, value)
}

fn conform_to(
    dictionary: &Dictionary,
    rows: &[Vec<&str>],
    name: &str,
    value: PropertyValue,
) -> PropertyValue {
    use PropertyValue::{Bounded, Complex, Enumerated, List, Quantity, Single, Table};
    let Some([_, kind, types @ ..]) = rows.iter().map(Vec::as_slice).find(|row| row[0] == name)
    else {
        return value;
    };
    let like = |at: usize| sample(dictionary, types.get(at)?);
    let one = |value: &Value| typed(value, like(0).as_ref());
    let all = |values: &[Value]| {
        values
            .iter()
            .filter(|it| **it != Value::Null)
            .map(one)
            .collect()
    };
    match (*kind, value) {
        ("quantity", Single(value) | Quantity(value)) => Quantity(one(&value)),
        ("enumerated", Single(value)) => Enumerated(all(&[value])),
        ("enumerated", List(values) | Enumerated(values)) => Enumerated(all(&values)),
        ("list", Single(value)) => List(all(&[value])),
        ("list", List(values)) => List(all(&values)),
        ("bounded", Single(value)) if value != Value::Null => {
            Bounded(Box::new(Bounds::new(Some(one(&value)), Some(one(&value)))))
        }
        ("bounded", Bounded(bounds)) => {
            let [lower, upper, set_point] =
                [bounds.lower, bounds.upper, bounds.set_point].map(|it| it.as_ref().map(one));
            Bounded(Box::new(Bounds {
                lower,
                upper,
                set_point,
            }))
        }
        ("single", Single(value)) => Single(one(&value)),
        ("table", Table(rows)) => Table(
            rows.iter()
                .map(|(from, to)| (one(from), typed(to, like(1).as_ref())))
                .collect(),
        ),
        ("complex", Complex { usage, members }) => {
            let member = |(own, value): (String, PropertyValue)| {
                let value: PropertyValue =
                    conform_to(dictionary, rows, &format!("{name}>{own}"), value);
                (own, value)
            };
            Complex {
                usage,
                members: members.into_iter().map(member).collect(),
            }
        }
        (_, value) => value,
    }
}

/// Any value of a type.
fn sample(dictionary: &Dictionary, name: &str) -> Option<Value> {
    let value: Value = match dictionary.defined_type(name)?.underlying()?.resolved() {
        Type::Real(_) | Type::Number => Value::Real(0.0),
        Type::Integer => Value::Integer(0),
        Type::Boolean | Type::Logical => Value::Logical(Logical::True),
        Type::String { .. } => Value::String(String::new()),
        _ => return None,
    };
    Some(Value::typed(name, value))
}
