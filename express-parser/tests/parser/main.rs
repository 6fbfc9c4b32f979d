//! Tests of express-parser through its public interface.

mod diagnostics;
mod diff;
mod encodings;
mod entities;
mod expressions;
mod flatten;
mod format;
mod includes;
mod inputs;
mod interfaces;
mod limits;
mod mutation;
mod remarks;
mod types;
mod typing;

use express_parser::schema::{Declaration, Entity, Underlying, Unit};
use express_parser::{Diagnostics, Sources, check};

/// Uses every production of the grammar.
const LANGUAGE: &str = include_str!("language.exp");

/// A whole file, or declarations that get a schema round them.
fn sources(text: &str) -> Sources {
    if text.to_ascii_uppercase().contains("END_SCHEMA") {
        return Sources::from_text("example.exp", text);
    }
    Sources::from_text(
        "example.exp",
        &format!("SCHEMA example;\n{text}\nEND_SCHEMA;\n"),
    )
}

/// Checks a schema that must have no errors and no warnings.
#[track_caller]
fn unit(text: &str) -> Unit {
    let unit = check(&sources(text)).unwrap();
    assert!(unit.warnings().is_empty(), "{}", unit.warnings());
    unit
}

fn diagnose(sources: &Sources) -> Diagnostics {
    check(sources).map_or_else(|errors| errors, |unit| unit.warnings().clone())
}

fn codes(text: &str) -> Vec<&'static str> {
    diagnose(&sources(text))
        .iter()
        .map(|it| it.code())
        .collect()
}

fn entity<'u>(unit: &'u Unit, name: &str) -> &'u Entity {
    &unit[unit.find_entity(name).unwrap()]
}

fn underlying<'u>(unit: &'u Unit, name: &str) -> &'u Underlying {
    &unit[unit.find_type(name).unwrap()].underlying
}

fn names<'u, T: Copy + Into<Declaration>>(unit: &'u Unit, ids: &[T]) -> Vec<&'u str> {
    ids.iter().map(|&id| unit.name_of(id)).collect()
}

/// The Part 21 record of an entity: `name: type`, with `?` if optional and `*` if derived.
fn record(unit: &Unit, name: &str) -> Vec<String> {
    let slots = entity(unit, name).slots.iter();
    slots
        .map(|slot| {
            let attribute = &unit[slot.effective];
            let mark = if slot.derived {
                "*"
            } else if attribute.optional {
                "?"
            } else {
                ""
            };
            format!(
                "{}{mark}: {}",
                attribute.name,
                unit.type_text(&attribute.ty)
            )
        })
        .collect()
}
