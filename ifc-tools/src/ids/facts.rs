//! What several specifications ask of one model, worked out once.

use std::sync::OnceLock;

use express_runtime::{Instance, Model, Result};
use foldhash::HashMap;
use ifc_schema::prelude::*;
use ifc_schema::query::{Property, PropertySet, Unit};

use super::classes::Classes;
use crate::Answer;

/// The entities that can have properties, materials, classifications or a whole.
const HOLDERS: [&str; 4] = [
    "IfcObjectDefinition",
    "IfcMaterialDefinition",
    "IfcMaterial",
    "IfcProfileDef",
];

pub(super) struct Facts<'m> {
    pub model: &'m Model,
    pub classes: Classes<'m>,
    sets: HashMap<Instance<'m>, OnceLock<Vec<Set<'m>>>>,
    /// The project's unit for each type of the schema, by the name of that.
    units: HashMap<&'m str, OnceLock<Option<Unit<'m>>>>,
}

pub(super) struct Set<'m> {
    pub inner: PropertySet<'m>,
    properties: OnceLock<Vec<Property<'m>>>,
}

/// An error is not kept, but made again.
fn kept<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get()
        .map_or_else(|| make().map(|it| cell.get_or_init(|| it)), Ok)
}

impl<'m> Facts<'m> {
    pub fn of(model: &'m Model) -> Self {
        let holders = HOLDERS
            .iter()
            .flat_map(|it| model.instances_of(it).into_iter().flatten());
        Self {
            model,
            classes: Classes::of(model.dictionary()),
            sets: holders.map(|it| (it, OnceLock::new())).collect(),
            units: model
                .dictionary()
                .defined_types()
                .map(|it| (it.name(), OnceLock::new()))
                .collect(),
        }
    }

    pub fn holders(&self) -> impl Iterator<Item = Instance<'m>> {
        self.sets.keys().copied()
    }

    pub fn sets(&self, instance: Instance<'m>) -> Result<&[Set<'m>]> {
        let Some(cell) = self.sets.get(&instance) else {
            return Ok(&[]);
        };
        let set = |inner: PropertySet<'m>| Set {
            inner,
            properties: OnceLock::new(),
        };
        kept(cell, || {
            Ok(instance.property_sets()?.into_iter().map(set).collect())
        })
        .map(Vec::as_slice)
    }

    /// A value of some type in SI units, from its own unit or else the project's.
    pub fn in_si(
        &self,
        value: Answer,
        type_name: &str,
        own: Option<Instance<'m>>,
    ) -> Result<Answer> {
        let (Answer::Real(number), Some(cell)) = (&value, self.units.get(type_name)) else {
            return Ok(value);
        };
        let converted: Option<f64> = match own {
            Some(own) => Unit::read(own)?.to_si(*number),
            None => kept(cell, || Unit::of_measure(self.model, type_name))?
                .as_ref()
                .and_then(|it| it.to_si(*number)),
        };
        // 700 mm must be at most 0.7 m, but the product is a bit more. Fifteen digits are all that are sure.
        let rounded: Option<f64> = converted
            .filter(|it| it != number)
            .and_then(|it| format!("{it:.14e}").parse().ok());
        Ok(rounded.map_or(value, Answer::Real))
    }
}

impl<'m> Set<'m> {
    pub fn properties(&self) -> Result<&[Property<'m>]> {
        kept(&self.properties, || self.inner.properties_with_repeats()).map(Vec::as_slice)
    }
}
