//! The values inside every typed set.

mod read;
mod write;

use std::fmt;

use express_runtime::{Dictionary, Error, ErrorKind, Instance, Result};

use crate::query::attribute::Attributes;
use crate::query::{Bounds, InstanceQuery, PropertySet, PropertyValue};

/// The properties of a set, apart from their model.
#[derive(Clone, Default)]
pub struct Values {
    entries: Vec<Entry>,
    /// The schema of the model that they were read from.
    dictionary: Option<Dictionary>,
    /// The entity of each instance that a value that was read refers to.
    referents: Vec<(u64, String)>,
}

#[derive(Clone)]
struct Entry {
    name: String,
    /// The value, or why it could not be read.
    value: Result<PropertyValue, String>,
    /// The record that it was read from.
    origin: Option<u64>,
    has_own_unit: bool,
}

impl Values {
    pub(super) fn read(set: &PropertySet<'_>) -> Result<Self> {
        let mut values = Self::default();
        for property in set.properties()? {
            let (instance, value) = (property.instance(), property.value());
            values
                .dictionary
                .get_or_insert_with(|| instance.model().dictionary().clone());
            value
                .iter()
                .for_each(|value| values.note_referents(instance, value));
            values.entries.push(Entry {
                name: property.name().to_owned(),
                value: value.map_err(|error| error.to_string()),
                origin: Some(instance.instance_id()),
                has_own_unit: ["Unit", "DefiningUnit", "DefinedUnit"]
                    .iter()
                    .any(|unit| !matches!(instance.reference(unit), Ok(None))),
            });
        }
        Ok(values)
    }

    fn note_referents(&mut self, property: Instance<'_>, value: &PropertyValue) {
        match value {
            &PropertyValue::Reference(Some(id)) => {
                let referent = property.model().instance(id);
                self.referents
                    .extend(referent.map(|referent| (id, referent.type_name().into_owned())));
            }
            PropertyValue::Complex { members, .. } => {
                members
                    .iter()
                    .for_each(|(_, member)| self.note_referents(property, member));
            }
            _ => {}
        }
    }

    /// What must be written for an object to have these values. One that was read is left out if
    /// the object has it already, so that an inherited value stays inherited.
    pub(super) fn changes(
        &self,
        object: Instance<'_>,
        set: &str,
    ) -> Result<Vec<(&str, PropertyValue)>> {
        let mut changes = Vec::new();
        for entry in &self.entries {
            if entry.origin.is_some() {
                let present = object.property(set, &entry.name)?;
                if present.is_some_and(|present| {
                    let is_same = Some(present.instance().instance_id()) == entry.origin;
                    present.value().ok().as_ref() == entry.value.as_ref().ok()
                        && (is_same || !entry.has_own_unit)
                }) {
                    continue;
                }
                if entry.has_own_unit {
                    return Err(
                        entry.fault("has a unit of its own, so its number cannot be copied")
                    );
                }
            }
            changes.push((entry.name.as_str(), entry.value()?.clone()));
        }
        Ok(changes)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

impl Entry {
    fn value(&self) -> Result<&PropertyValue> {
        self.value
            .as_ref()
            .map_err(|cause| Error::new(ErrorKind::Fault, cause).about(self.origin, None))
    }

    fn fault(&self, text: &str) -> Error {
        let id = self.origin.map(|id| format!("#{id} ")).unwrap_or_default();
        Error::new(
            ErrorKind::Fault,
            format!("{id}property {} {text}", self.name),
        )
        .about(self.origin, None)
    }

    fn wrong_kind(&self, wanted: &str) -> Error {
        let value = self
            .value
            .as_ref()
            .map(PropertyValue::to_string)
            .unwrap_or_default();
        self.fault(&format!("holds {value:?}, but must be {wanted}"))
    }
}

/// Equal where the same properties have the same values, in any order.
impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        let is_in_other = |a: &Entry| {
            other
                .entries
                .iter()
                .any(|b| a.name == b.name && a.value == b.value)
        };
        self.entries.len() == other.entries.len() && self.entries.iter().all(is_in_other)
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut map = f.debug_map();
        for entry in &self.entries {
            match &entry.value {
                Ok(value) => map.entry(&entry.name, &format_args!("{value}")),
                Err(fault) => map.entry(&entry.name, &format_args!("<{fault}>")),
            };
        }
        map.finish()
    }
}

impl<T> Bounds<T> {
    fn try_map<U, E>(&self, mut change: impl FnMut(&T) -> Result<U, E>) -> Result<Bounds<U>, E> {
        let mut change = |value: &Option<T>| value.as_ref().map(&mut change).transpose();
        Ok(Bounds {
            lower: change(&self.lower)?,
            upper: change(&self.upper)?,
            set_point: change(&self.set_point)?,
        })
    }
}
