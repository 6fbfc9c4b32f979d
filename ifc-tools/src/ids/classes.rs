//! The entities that the name in an entity facet stands for.

use express_runtime::reflect::EntityDef;
use express_runtime::{Dictionary, Instance, Result};
use foldhash::HashMap;
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;

use super::restriction::Restriction;
use super::{Class, Outcome};
use crate::query::objects::predefined_type;

/// In IFC2X3 these are told apart only by their types. IDS names an `IfcFlowTerminal` whose type is an
/// `IfcLampType` as IFC4 does: IFCLAMP.
const GENERAL: [&str; 11] = [
    "IfcFurnishingElement",
    "IfcDistributionControlElement",
    "IfcEnergyConversionDevice",
    "IfcFlowController",
    "IfcFlowFitting",
    "IfcFlowMovingDevice",
    "IfcFlowSegment",
    "IfcFlowStorageDevice",
    "IfcFlowTerminal",
    "IfcFlowTreatmentDevice",
    "IfcElementComponent",
];

/// An entity, and that which its instances' type must be of.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Kind<'d> {
    pub entity: EntityDef<'d>,
    pub typed_by: Option<EntityDef<'d>>,
}

/// The kinds of one schema, under their names in upper case.
pub(super) struct Classes<'d> {
    pub dictionary: &'d Dictionary,
    kinds: HashMap<String, Vec<Kind<'d>>>,
}

/// Its subtypes at any depth, after itself.
fn family(entity: EntityDef<'_>) -> Vec<EntityDef<'_>> {
    [entity]
        .into_iter()
        .chain(entity.subtypes().flat_map(family))
        .collect()
}

impl<'d> Classes<'d> {
    pub fn of(dictionary: &'d Dictionary) -> Self {
        let own = |entity: EntityDef<'d>| {
            (
                entity.name().to_ascii_uppercase(),
                vec![Kind {
                    entity,
                    typed_by: None,
                }],
            )
        };
        let mut kinds: HashMap<String, Vec<Kind<'d>>> = dictionary.entities().map(own).collect();
        for name in GENERAL {
            let Some((general, types)) = dictionary
                .entity(name)
                .zip(dictionary.entity(&format!("{name}Type")))
            else {
                continue;
            };
            for typed_by in family(types) {
                let stem: &str = typed_by.name().trim_end_matches("Type");
                // An abstract entity's instances are of its subtypes.
                let entities: Vec<EntityDef<'d>> = if general.is_abstract() {
                    family(general)
                } else {
                    vec![general]
                };
                let mapped = entities.into_iter().map(|entity| Kind {
                    entity,
                    typed_by: Some(typed_by),
                });
                kinds
                    .entry(stem.to_ascii_uppercase())
                    .or_insert_with(|| mapped.collect());
            }
        }
        Self { dictionary, kinds }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.kinds.keys().map(String::as_str)
    }

    pub fn named(&self, name: &Restriction) -> Vec<Kind<'d>> {
        match name.is_plain() {
            true => name
                .enumeration
                .iter()
                .filter_map(|it| self.kinds.get(it))
                .flatten()
                .copied()
                .collect(),
            false => self
                .kinds
                .iter()
                .filter(|it| name.allows_text(it.0))
                .flat_map(|it| it.1)
                .copied()
                .collect(),
        }
    }
}

impl Kind<'_> {
    /// A subtype does not count.
    fn has(self, instance: Instance<'_>) -> Result<bool> {
        Ok(match self.typed_by {
            _ if instance.entities().all(|it| it != self.entity) => false,
            Some(entity) => instance
                .type_object()?
                .is_some_and(|it| it.is_a(entity.name())),
            None => true,
        })
    }
}

impl Class {
    /// `kinds` are those of its name.
    pub(super) fn judge(&self, kinds: &[Kind<'_>], instance: Instance<'_>) -> Result<Outcome> {
        let class: String = instance.type_name().into_owned();
        if !kinds
            .iter()
            .try_fold(false, |any, it| it.has(instance).map(|has| any || has))?
        {
            return Ok(Outcome::Wrong(class));
        }
        let Some(wanted) = &self.predefined_type else {
            return Ok(Outcome::Met(class));
        };
        let own: Option<&str> = predefined_type(instance)?;
        let of_type: Option<&str> = instance
            .type_object()?
            .map_or(Ok(None), |it| it.text("PredefinedType"))?;
        let item: Option<&str> = of_type
            .filter(|it| *it != "NOTDEFINED")
            .or(instance.text("PredefinedType")?);
        let is_met: bool = own
            .into_iter()
            .chain(item.filter(|it| *it == "USERDEFINED"))
            .any(|it| wanted.allows_text(it));
        Ok(match own.or(item) {
            Some(own) if is_met => {
                Outcome::Met(format!("{class} of the predefined type \"{own}\""))
            }
            Some(own) => Outcome::Wrong(format!("{class} of the predefined type \"{own}\"")),
            None => Outcome::Wrong(format!("{class} without a predefined type")),
        })
    }
}
