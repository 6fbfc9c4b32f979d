//! The run-time check that a set applies to an instance.

use express_runtime::{ErrorKind, Instance, Result};

use crate::query::InstanceQuery;
use crate::query::attribute::Attributes;

/// Where an object, a type or a material says what kind it is. Templates name user-defined kinds
/// and categories in the same place as predefined types.
const KINDS: [&str; 6] = [
    "PredefinedType",
    "ObjectType",
    "ElementType",
    "ProcessType",
    "ResourceType",
    "Category",
];

pub(super) fn check(object: Instance<'_>, set: &str, applicable: &str) -> Result<()> {
    let ty = object.type_object()?;
    let mut kinds = None;
    for target in applicable.split(',') {
        let (entity, wanted) = target.split_once('/').unwrap_or((target, ""));
        // IFC2X3 tells a pump from a fan only by its type.
        if !object.is_a(entity) && !ty.is_some_and(|ty| ty.is_a(entity)) {
            continue;
        }
        if wanted.is_empty() {
            return Ok(());
        }
        let kinds = kinds.insert(kinds_of(object, ty)?);
        if kinds.iter().any(|kind| letters(kind).eq(letters(wanted))) {
            return Ok(());
        }
    }
    let kind = match kinds {
        None => String::new(),
        Some(kinds) => format!(
            "of predefined type {} ",
            kinds.first().unwrap_or(&"NOTDEFINED")
        ),
    };
    let text = format!(
        "{kind}cannot have {set}, which applies to {}",
        applicable.replace(',', ", ")
    );
    Err(object.refusal(ErrorKind::WrongEntity, &text))
}

fn kinds_of<'m>(object: Instance<'m>, ty: Option<Instance<'m>>) -> Result<Vec<&'m str>> {
    let mut kinds = Vec::new();
    for instance in [Some(object), ty].into_iter().flatten() {
        for attribute in KINDS {
            kinds.extend(
                instance
                    .text(attribute)?
                    .filter(|&kind| kind != "NOTDEFINED"),
            );
        }
    }
    Ok(kinds)
}

/// `Wire loop` and `WIRE_LOOP` are one kind.
fn letters(kind: &str) -> impl Iterator<Item = char> {
    kind.chars()
        .filter(|c| c.is_alphanumeric())
        .map(|c| c.to_ascii_uppercase())
}
