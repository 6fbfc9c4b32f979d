//! Which schema a DATA section is read with (ISO 10303-21, 11.1).

use express_dictionary::Dictionary;

use crate::model::Header;
use crate::model::schema_name::{self, closest};
use crate::value::Value;

pub(super) enum Governor {
    /// The dictionary; and where its schemas share a name, the one that counts.
    AtHand(Option<u32>),
    /// One of the file's schemas, which the dictionary lacks.
    Absent,
}

/// The schema for a section with these parameters, and a warning if that is not the one it names.
pub(super) fn of(
    parameters: Option<&Value>,
    header: &Header,
    dictionary: &Dictionary,
) -> (Governor, Option<String>) {
    let schemas = || (0..).zip(&dictionary.data().schemas);
    let find = |named: &str| {
        let candidates = schemas().map(|(index, name)| (name.as_str(), index));
        closest(&[named], candidates).into_iter().next()
    };
    let at_hand = |schema: Option<u32>| {
        Governor::AtHand(schema.filter(|&it| dictionary.symbols().has_own_names(it)))
    };
    let listed: Vec<&str> = header.schema_names().collect();
    let first_listed = listed.iter().find_map(|name| find(name));
    let own = match parameters {
        Some(Value::List(values)) => values.get(1).map(Value::texts),
        _ => None,
    };
    let Some(named) = own
        .iter()
        .flatten()
        .flat_map(|it| schema_name::names(it))
        .next()
    else {
        return (at_hand(first_listed.filter(|_| listed.len() > 1)), None);
    };
    if let Some(schema) = find(named) {
        return (at_hand(Some(schema)), None);
    }
    let is_listed = !closest(&[named], listed.iter().map(|&name| (name, ()))).is_empty();
    let start = format!(
        "a DATA section names {}, which",
        schema_name::printable(named)
    );
    match is_listed && first_listed.is_some() {
        true => (
            Governor::Absent,
            Some(format!(
                "{start} is not at hand; its records are kept as faults"
            )),
        ),
        false => (
            at_hand(None),
            Some(format!("{start} is read as {}", dictionary.name())),
        ),
    }
}
