//! The names that a selector may use, and advice on those that nothing has.

use express_host::spelling::did_you_mean;
use express_runtime::reflect::EntityDef;
use express_runtime::{Dictionary, Model};
use ifc_schema::convert::dictionaries;
use ifc_schema::query::attribute::Attributes;

use crate::terminal::safe;

/// The entities of every release.
pub(super) fn classes() -> impl Iterator<Item = &'static str> {
    dictionaries()
        .flat_map(Dictionary::entities)
        .map(EntityDef::name)
}

pub(super) fn class_like(name: &str) -> Option<&'static str> {
    dictionaries()
        .find_map(|it| it.entity(name))
        .map(EntityDef::name)
}

/// The attributes of every release.
pub(super) fn attributes() -> impl Iterator<Item = &'static str> {
    dictionaries().flat_map(attributes_of)
}

pub(super) fn attributes_of(dictionary: &Dictionary) -> impl Iterator<Item = &str> {
    dictionary
        .data()
        .attributes
        .iter()
        .map(|it| it.name.as_str())
}

/// The `Name` of each instance of some entities.
fn of<'m>(model: &'m Model, entities: &'m [&str]) -> impl Iterator<Item = &'m str> {
    let instances = entities
        .iter()
        .flat_map(|it| model.instances_of(it).into_iter().flatten());
    instances.filter_map(|it| it.text("Name").ok()?)
}

pub(super) fn sets(model: &Model) -> impl Iterator<Item = &str> {
    of(
        model,
        &[
            "IfcPropertySetDefinition",
            "IfcMaterialProperties",
            "IfcProfileProperties",
        ],
    )
}

pub(super) fn properties(model: &Model) -> impl Iterator<Item = &str> {
    of(model, &["IfcProperty", "IfcPhysicalQuantity"]).chain(attributes_of(model.dictionary()))
}

/// A warning, if `name` is none of the names that `known` gives.
pub(super) fn unless_known<'n, I: Iterator<Item = &'n str>>(
    name: &str,
    what: &str,
    known: impl Fn() -> I,
) -> Option<String> {
    if known().any(|it| it == name) {
        return None;
    }
    let distinct: foldhash::HashSet<&str> = known().collect();
    Some(format!(
        "the model has no {what} `{}`{}",
        safe(name),
        did_you_mean(name, distinct)
    ))
}
