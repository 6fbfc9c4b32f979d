//! The values inside every typed set, and the generic code behind its methods.
//!
//! A reader takes the property's name and the type that the template gives it; an empty type
//! stands for any.

use std::fmt;

use express_runtime::reflect::TypeKind;
use express_runtime::{Dictionary, Entity, Error, ErrorKind, Id, Instance, Result, ToValue, Value};

use super::hidden::Group;
use super::scalar::{Item, Scalar};
use crate::query::attribute::Attributes;
use crate::query::value::type_name;
use crate::query::{Bounds, InstanceQuery, PropertySet, PropertyValue};

/// Types that differ only in the length of their text, and that exporters use for each other.
const TEXTS: [&str; 3] = ["IfcLabel", "IfcIdentifier", "IfcText"];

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

    /// The property of this name, unless it is absent or holds `$`.
    fn find(&self, name: &str) -> Result<Option<(&Entry, &PropertyValue)>> {
        let entry = self.entries.iter().find(|entry| entry.name == name);
        let found = entry
            .map(|entry| entry.value().map(|value| (entry, value)))
            .transpose()?;
        Ok(found.filter(|(_, value)| **value != PropertyValue::Single(Value::Null)))
    }

    fn scalar<T: Scalar>(&self, entry: &Entry, value: &Value, ty: &str) -> Result<T> {
        let fits =
            ty.is_empty() || type_name(value).is_some_and(|actual| self.are_akin(actual, ty));
        let misfit = || entry.fault(&format!("holds {value}, but must hold an {ty}"));
        T::from_value(value).filter(|_| fits).ok_or_else(misfit)
    }

    /// Whether one type is defined through the other, as a positive length is through a length.
    fn are_akin(&self, a: &str, b: &str) -> bool {
        let specializes = |special: &str, general: &str| {
            let base = |name: &String| match self.dictionary.as_ref()?.defined_type(name)?.kind() {
                TypeKind::Defined(base) => Some(base),
                _ => None,
            };
            std::iter::successors(Some(special.to_owned()), base).any(|name| name == general)
        };
        a == b || TEXTS.contains(&a) && TEXTS.contains(&b) || specializes(a, b) || specializes(b, a)
    }

    pub(crate) fn single<T: Scalar>(&self, name: &str, ty: &str) -> Result<Option<T>> {
        match self.find(name)? {
            None => Ok(None),
            Some((entry, PropertyValue::Single(value) | PropertyValue::Quantity(value))) => {
                self.scalar(entry, value, ty).map(Some)
            }
            Some((entry, _)) => Err(entry.wrong_kind("a single value")),
        }
    }

    pub(crate) fn list<T: Scalar>(&self, name: &str, ty: &str) -> Result<Vec<T>> {
        let (entry, values) = match self.find(name)? {
            None => return Ok(Vec::new()),
            Some((entry, PropertyValue::List(values) | PropertyValue::Enumerated(values))) => {
                (entry, &values[..])
            }
            Some((entry, PropertyValue::Single(value))) => (entry, std::slice::from_ref(value)),
            Some((entry, _)) => return Err(entry.wrong_kind("a list of values")),
        };
        values
            .iter()
            .map(|value| self.scalar(entry, value, ty))
            .collect()
    }

    pub(crate) fn enumerated<E: Item>(&self, name: &str) -> Result<Vec<E>> {
        let Some((entry, _)) = self.find(name)? else {
            return Ok(Vec::new());
        };
        let unknown =
            |text| entry.fault(&format!("holds {text:?}, which is no item of {}", E::NAME));
        let items = self.list::<String>(name, "IfcLabel")?.into_iter();
        items
            .map(|text| E::parse(&text).map_err(|_| unknown(text)))
            .collect()
    }

    pub(crate) fn bounded<T: Scalar>(&self, name: &str, ty: &str) -> Result<Option<Bounds<T>>> {
        match self.find(name)? {
            None => Ok(None),
            Some((entry, PropertyValue::Bounded(bounds))) => bounds
                .try_map(|value| self.scalar(entry, value, ty))
                .map(Some),
            Some((entry, _)) => Err(entry.wrong_kind("a bounded value")),
        }
    }

    pub(crate) fn table<A: Scalar, B: Scalar>(
        &self,
        name: &str,
        [a, b]: [&str; 2],
    ) -> Result<Vec<(A, B)>> {
        match self.find(name)? {
            None => Ok(Vec::new()),
            Some((entry, PropertyValue::Table(rows))) => rows
                .iter()
                .map(|(from, to)| Ok((self.scalar(entry, from, a)?, self.scalar(entry, to, b)?)))
                .collect(),
            Some((entry, _)) => Err(entry.wrong_kind("a table")),
        }
    }

    pub(crate) fn reference<T: Entity>(&self, name: &str) -> Result<Option<Id<T>>> {
        Ok(self.referent(name, T::NAME)?.map(Id::new))
    }

    /// An empty `entity` stands for any.
    pub(crate) fn referent(&self, name: &str, entity: &str) -> Result<Option<u64>> {
        let (entry, id) = match self.find(name)? {
            None | Some((_, PropertyValue::Reference(None))) => return Ok(None),
            Some((entry, &PropertyValue::Reference(Some(id)))) => (entry, id),
            Some((entry, _)) => return Err(entry.wrong_kind("a reference")),
        };
        let named = |name: &str| self.dictionary.as_ref()?.entity(name);
        let actual = self.referents.iter().find(|(known, _)| *known == id);
        match actual
            .and_then(|(_, actual)| named(actual))
            .zip(named(entity))
        {
            Some((actual, wanted)) if !actual.is_subtype_of(wanted) => Err(entry.fault(&format!(
                "refers to #{id} {}, but must refer to an {entity}",
                actual.name()
            ))),
            _ => Ok(Some(id)),
        }
    }

    pub(crate) fn complex<G: Group>(&self, name: &str) -> Result<Option<G>> {
        let (entry, members) = match self.find(name)? {
            None => return Ok(None),
            Some((entry, PropertyValue::Complex { members, .. })) => (entry, members),
            Some((entry, _)) => return Err(entry.wrong_kind("a complex property")),
        };
        let member = |(name, value): &(String, PropertyValue)| Entry {
            name: name.clone(),
            value: Ok(value.clone()),
            origin: entry.origin,
            has_own_unit: false,
        };
        Ok(Some(G::from_values(Self {
            entries: members.iter().map(member).collect(),
            dictionary: self.dictionary.clone(),
            referents: self.referents.clone(),
        })))
    }

    fn with(mut self, name: &str, value: PropertyValue) -> Self {
        self.entries.retain(|entry| entry.name != name);
        self.entries.push(Entry {
            name: name.to_owned(),
            value: Ok(value),
            origin: None,
            has_own_unit: false,
        });
        self
    }

    pub(crate) fn with_single(self, name: &str, ty: &str, value: impl ToValue) -> Self {
        self.with(name, PropertyValue::Single(typed(ty, value)))
    }

    pub(crate) fn with_quantity(self, name: &str, ty: &str, value: impl ToValue) -> Self {
        self.with(name, PropertyValue::Quantity(typed(ty, value)))
    }

    pub(crate) fn with_list(self, name: &str, ty: &str, values: &[impl ToValue]) -> Self {
        self.with(
            name,
            PropertyValue::List(values.iter().map(|value| typed(ty, value)).collect()),
        )
    }

    pub(crate) fn with_enumerated(self, name: &str, items: &[impl fmt::Display]) -> Self {
        let items = items.iter().map(|item| typed("IfcLabel", item.to_string()));
        self.with(name, PropertyValue::Enumerated(items.collect()))
    }

    pub(crate) fn with_bounded(self, name: &str, ty: &str, bounds: Bounds<impl ToValue>) -> Self {
        let Ok(bounds) =
            bounds.try_map(|value| Ok::<_, std::convert::Infallible>(typed(ty, value)));
        self.with(name, PropertyValue::Bounded(Box::new(bounds)))
    }

    pub(crate) fn with_table(
        self,
        name: &str,
        [a, b]: [&str; 2],
        rows: &[(impl ToValue, impl ToValue)],
    ) -> Self {
        self.with(
            name,
            PropertyValue::Table(
                rows.iter()
                    .map(|(from, to)| (typed(a, from), typed(b, to)))
                    .collect(),
            ),
        )
    }

    pub(crate) fn with_reference(self, name: &str, id: impl Into<u64>) -> Self {
        self.with(name, PropertyValue::Reference(Some(id.into())))
    }

    pub(crate) fn with_complex(self, name: &str, usage: &str, group: &impl Group) -> Self {
        let members = group
            .values()
            .pairs()
            .map(|(name, value)| (name.to_owned(), value.clone()));
        self.with(
            name,
            PropertyValue::Complex {
                usage: usage.to_owned(),
                members: members.collect(),
            },
        )
    }

    fn pairs(&self) -> impl Iterator<Item = (&str, &PropertyValue)> {
        self.entries
            .iter()
            .filter_map(|entry| Some((entry.name.as_str(), entry.value.as_ref().ok()?)))
    }
}

fn typed(ty: &str, value: impl ToValue) -> Value {
    match ty {
        "" => value.to_value(),
        ty => Value::typed(ty, value),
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
