//! Which entities a schema allows in complex instances (ISO 10303-11, 9.2.5). Only those get the
//! functions that serve such instances.

use express_dictionary::{Dictionary, EntityIndex, Table};
use express_parser::schema::{Entity, SupertypeExpr, Unit};

pub(crate) struct Combinations {
    has_overlapping_subtypes: Table<EntityIndex, bool>,
    is_part: Table<EntityIndex, bool>,
}

impl Combinations {
    pub fn new(unit: &Unit, dictionary: &Dictionary) -> Self {
        let overlapping = unit.entities().map(|(_, it)| has_overlapping_subtypes(it));
        let overlapping: Table<EntityIndex, bool> = overlapping.collect();
        let mut is_part = overlapping.map(|_| false);
        for entity in overlapping.indices() {
            let lineage: &[EntityIndex] = &dictionary.shape(entity).entities;
            if lineage.iter().any(|&it| overlapping[it]) {
                lineage.iter().for_each(|&it| is_part[it] = true);
            }
        }
        Self {
            has_overlapping_subtypes: overlapping,
            is_part,
        }
    }

    /// Whether one instance may be of several of the entity's direct subtypes.
    pub fn has_overlapping_subtypes(&self, entity: EntityIndex) -> bool {
        self.has_overlapping_subtypes[entity]
    }

    /// Whether the entity may be a part of a complex instance.
    pub fn is_part(&self, entity: EntityIndex) -> bool {
        self.is_part[entity]
    }
}

/// A SUBTYPE_CONSTRAINT is not looked at, since it can only rule combinations out.
fn has_overlapping_subtypes(entity: &Entity) -> bool {
    let excludes_all = |choices: &[SupertypeExpr]| {
        let mut subtypes = entity.subtypes.iter();
        choices
            .iter()
            .all(|it| matches!(it, SupertypeExpr::Entity(_)))
            && subtypes.all(|&it| choices.contains(&SupertypeExpr::Entity(it)))
    };
    entity.subtypes.len() > 1
        && !matches!(&entity.supertype_of, Some(SupertypeExpr::OneOf(choices)) if excludes_all(choices))
}
