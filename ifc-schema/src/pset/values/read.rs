//! The generic code behind the methods that read a typed set.
//!
//! Each takes the property's name and the type that the template gives it; an empty type stands
//! for any.

use express_runtime::reflect::TypeKind;
use express_runtime::{Entity, Id, Result, Value};

use super::{Entry, Values};
use crate::pset::hidden::Group;
use crate::pset::scalar::{Item, Scalar};
use crate::query::value::type_name;
use crate::query::{Bounds, PropertyValue};

/// Types that differ only in the length of their text, and that exporters use for each other.
const TEXTS: [&str; 3] = ["IfcLabel", "IfcIdentifier", "IfcText"];

impl Values {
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
}
