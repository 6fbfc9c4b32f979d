//! The generic code behind the `with_` methods of a typed set.

use std::fmt;

use express_runtime::{ToValue, Value};

use super::{Entry, Values};
use crate::pset::hidden::Group;
use crate::query::{Bounds, PropertyValue};

impl Values {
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
