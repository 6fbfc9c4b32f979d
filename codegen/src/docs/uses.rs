//! What mentions each declaration: the schema's references, turned around.

use std::collections::HashMap;

use express_parser::schema::{
    AttributeId, AttributeKind, EntityId, Named, TypeId, Underlying, Unit,
};

use super::comment::{bullets, labelled};
use super::links::{Links, named_in};

/// A rule that stands outside the entities that it constrains: its kind, name and remarks.
type SchemaRule<'a> = (&'static str, &'a str, &'a [String]);

#[derive(Default)]
pub(super) struct Uses<'a> {
    attributes: HashMap<Named, Vec<AttributeId>>,
    /// The selects that have it at any depth.
    selects: HashMap<Named, Vec<TypeId>>,
    /// The defined types that are made from it.
    types: HashMap<Named, Vec<TypeId>>,
    rules: HashMap<EntityId, Vec<SchemaRule<'a>>>,
}

impl<'a> Uses<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        let mut uses = Self::default();
        for (id, attribute) in unit.attributes() {
            if let (AttributeKind::Explicit, Some(named)) =
                (&attribute.kind, named_in(&attribute.ty))
            {
                uses.attributes.entry(named).or_default().push(id);
            }
        }
        for (id, declared) in unit.types() {
            match &declared.underlying {
                Underlying::Select(select) => {
                    let nested = select.nested.iter().map(|&nested| Named::Type(nested));
                    for member in select.leaves.iter().copied().chain(nested) {
                        uses.selects.entry(member).or_default().push(id);
                    }
                }
                Underlying::Type(ty) => {
                    named_in(ty)
                        .into_iter()
                        .for_each(|named| uses.types.entry(named).or_default().push(id));
                }
                Underlying::Enumeration(_) => {}
            }
        }
        let global = unit.rules().flat_map(|(_, rule)| {
            rule.entities
                .iter()
                .map(|&entity| (entity, ("global rule", &*rule.name, &*rule.remarks)))
        });
        let constraints = unit
            .constraints()
            .map(|(_, it)| (it.entity, ("subtype constraint", &*it.name, &*it.remarks)));
        for (entity, rule) in global.chain(constraints) {
            uses.rules.entry(entity).or_default().push(rule);
        }
        uses
    }

    pub fn schema_rules(&self, entity: EntityId) -> &[SchemaRule<'a>] {
        self.rules.get(&entity).map_or(&[], Vec::as_slice)
    }

    /// The list of all that can hold `named`.
    pub fn of(&self, named: Named, links: Links<'_>) -> String {
        let (docs, unit) = (links.docs, links.docs.unit);
        let ancestors = match named {
            Named::Entity(id) => unit[id]
                .lineage
                .iter()
                .map(|&id| Named::Entity(id))
                .filter(|&it| it != named)
                .collect(),
            Named::Type(_) => Vec::new(),
        };
        let type_links = |mut types: Vec<TypeId>| {
            types.sort_unstable();
            types.dedup();
            types
                .into_iter()
                .map(Named::Type)
                .filter(|&ty| docs.has(ty))
                .map(|ty| links.to(ty))
        };
        let selects = ancestors
            .iter()
            .chain([&named])
            .filter_map(|it| self.selects.get(it))
            .flatten();
        let attributes = self.attributes.get(&named).into_iter().flatten();
        let attributes = attributes
            .filter(|&&id| docs.has(Named::Entity(unit[id].entity)))
            .map(|&id| {
                let attribute = &unit[id];
                links.attribute(
                    &format!("{}.{}", unit[attribute.entity].name, attribute.name),
                    attribute.entity,
                    id,
                )
            });
        let referred = ancestors
            .iter()
            .rev()
            .filter(|ancestor| self.attributes.contains_key(ancestor));
        bullets([
            labelled("Attributes", attributes),
            labelled(
                "Attributes listed under its supertypes",
                referred.map(|&ancestor| links.to(ancestor)),
            ),
            labelled("Selects", type_links(selects.copied().collect())),
            labelled(
                "Types",
                type_links(self.types.get(&named).cloned().unwrap_or_default()),
            ),
        ])
    }
}
