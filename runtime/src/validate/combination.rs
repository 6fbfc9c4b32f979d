//! Which entities may form one instance (ISO 10303-11, 9.2.5, 9.7 and annex B).

use express_dictionary::code::Subtyping;
use express_dictionary::{Dictionary, EntityIndex, EntitySet, Shape};

/// Why the entities of a shape may not, each reason with the entity that it comes from.
pub(super) fn conflicts(dictionary: &Dictionary, shape: &Shape) -> Vec<(EntityIndex, String)> {
    let name = |entity: EntityIndex| dictionary.entity_data(entity).name.as_str();
    let names = |entities: &[EntityIndex]| {
        entities
            .iter()
            .map(|&entity| name(entity))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut conflicts = Vec::new();
    for &entity in &shape.entities {
        let mut conflict = |text: String| conflicts.push((entity, text));
        let constraints = &dictionary.program().code.entities[entity];
        if dictionary.entity_data(entity).is_abstract && shape.leaves.contains(&entity) {
            conflict(format!(
                "{} is abstract, so an instance must be of one of its subtypes",
                name(entity)
            ));
        }
        for subtyping in &constraints.subtypings {
            let present = present(subtyping, shape);
            if !allows(subtyping, shape) {
                let how = if present.len() == 1 {
                    "alone"
                } else {
                    "together"
                };
                conflict(format!(
                    "the supertype constraint of {} does not allow {} {how}",
                    name(entity),
                    names(&present)
                ));
            }
        }
        for total in constraints
            .totals
            .iter()
            .filter(|total| !total.iter().any(|&subtype| shape.is(subtype)))
        {
            conflict(format!(
                "TOTAL_OVER asks each {} to be one of {}",
                name(entity),
                names(total)
            ));
        }
    }
    if let Some(unrelated) = unrelated_leaf(dictionary, shape) {
        let text = format!(
            "no supertype or subtype joins {} and {}",
            name(shape.leaves[0]),
            name(unrelated)
        );
        conflicts.push((unrelated, text));
    }
    conflicts
}

/// The entities of an expression that the shape has, each once.
fn present(subtyping: &Subtyping, shape: &Shape) -> Vec<EntityIndex> {
    match subtyping {
        Subtyping::Entity(entity) => Vec::from_iter(shape.is(*entity).then_some(*entity)),
        Subtyping::OneOf(operands) | Subtyping::And(operands) | Subtyping::AndOr(operands) => {
            let mut entities: Vec<_> = operands
                .iter()
                .flat_map(|operand| present(operand, shape))
                .collect();
            entities.sort_unstable();
            entities.dedup();
            entities
        }
    }
}

/// Whether the shape has none of an expression's entities, or a combination that it yields. An
/// entity may stand in several operands, as in `ONEOF (a, a AND b)`.
fn allows(subtyping: &Subtyping, shape: &Shape) -> bool {
    let all = present(subtyping, shape);
    match subtyping {
        _ if all.is_empty() => true,
        Subtyping::Entity(_) => true,
        Subtyping::OneOf(operands) => operands
            .iter()
            .any(|it| present(it, shape) == all && allows(it, shape)),
        Subtyping::And(operands) => operands
            .iter()
            .all(|it| !present(it, shape).is_empty() && allows(it, shape)),
        // Annex B.3 removes what any ONEOF forbids, whatever the other operands yield.
        Subtyping::AndOr(operands) => {
            let (allowed, refused): (Vec<_>, Vec<_>) =
                operands.iter().partition(|it| allows(it, shape));
            let covered: Vec<_> = allowed.iter().flat_map(|it| present(it, shape)).collect();
            all.iter().all(|entity| covered.contains(entity))
                && !refused.iter().any(|it| matches!(it, Subtyping::OneOf(_)))
        }
    }
}

/// A most specific entity that shares no supertype with the first, even through the others.
fn unrelated_leaf(dictionary: &Dictionary, shape: &Shape) -> Option<EntityIndex> {
    let mut pending = shape.leaves.clone();
    let mut joined = EntitySet::default();
    let mut next = (!pending.is_empty()).then_some(0);
    while let Some(position) = next {
        for &entity in &dictionary.shape(pending.remove(position)).entities {
            joined.insert(entity);
        }
        next = pending.iter().position(|&leaf| {
            dictionary
                .shape(leaf)
                .entities
                .iter()
                .any(|&it| joined.contains(it))
        });
    }
    pending.first().copied()
}
