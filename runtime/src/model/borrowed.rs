//! Attribute values read in place, by name.

use super::Model;
use super::instance::Instance;
use super::iter::List;
use super::read::Read;
use crate::store::tape::{Cell, Kind};
use crate::value::{Bits, Logical, ToValue, Value};

/// The value of an attribute, borrowed from its model.
///
/// The `as_` methods look through [`ValueRef::Typed`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ValueRef<'m> {
    /// No value.
    Null,
    /// An INTEGER.
    Integer(i64),
    /// A REAL or a NUMBER.
    Real(f64),
    /// A BOOLEAN or a LOGICAL.
    Logical(Logical),
    /// A STRING.
    String(&'m str),
    /// A BINARY.
    Binary(Bits),
    /// An enumeration item, as the schema spells it.
    Enumeration(&'m str),
    /// Another instance.
    Instance(Instance<'m>),
    /// A value with the name of its type, as a select holds it.
    Typed(&'m str, Box<ValueRef<'m>>),
    /// An aggregate of any kind.
    List(List<'m, ValueRef<'m>>),
}

impl<'m> ValueRef<'m> {
    /// Whether there is no value.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The value without the name of its type.
    pub fn untyped(&self) -> &Self {
        match self {
            Self::Typed(_, value) => value.untyped(),
            _ => self,
        }
    }

    /// A string, or an enumeration item.
    pub fn as_str(&self) -> Option<&'m str> {
        match *self.untyped() {
            Self::String(text) | Self::Enumeration(text) => Some(text),
            _ => None,
        }
    }

    /// An integer.
    pub fn as_i64(&self) -> Option<i64> {
        match *self.untyped() {
            Self::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// Any number.
    pub fn as_f64(&self) -> Option<f64> {
        match *self.untyped() {
            Self::Real(value) => Some(value),
            _ => self.as_i64().map(|value| value as f64),
        }
    }

    /// True or false.
    pub fn as_bool(&self) -> Option<bool> {
        match *self.untyped() {
            Self::Logical(value) => value.to_bool(),
            _ => None,
        }
    }

    /// Another instance.
    pub fn as_instance(&self) -> Option<Instance<'m>> {
        match *self.untyped() {
            Self::Instance(instance) => Some(instance),
            _ => None,
        }
    }

    /// The members of an aggregate.
    pub fn as_list(&self) -> Option<List<'m, Self>> {
        match self.untyped() {
            Self::List(list) => Some(list.clone()),
            _ => None,
        }
    }
}

impl<'m> Read<'m> for ValueRef<'m> {
    fn read(model: &'m Model, cell: Cell<'m>) -> Option<Self> {
        Some(match cell.kind() {
            Kind::Null | Kind::Derived => Self::Null,
            Kind::Logical => Self::Logical(cell.logical()?),
            Kind::Integer => Self::Integer(cell.integer()?),
            Kind::Real => Self::Real(cell.real()?),
            Kind::String => Self::String(cell.text()?),
            Kind::Binary => Self::Binary(Bits::read(model, cell)?),
            Kind::Item => Self::Enumeration(model.dictionary().item_name(cell.symbol()?)),
            Kind::Reference => Self::Instance(model.follow(cell)?),
            Kind::Typed => {
                let value = Box::new(Self::read(model, cell.inner())?);
                Self::Typed(cell.keyword(model.dictionary()), value)
            }
            Kind::List => Self::List(List::read(model, cell)?),
            Kind::UnknownItem | Kind::Unreadable => return None,
        })
    }
}

impl ToValue for ValueRef<'_> {
    fn to_value(&self) -> Value {
        match self {
            Self::Null => Value::Null,
            Self::Integer(value) => value.to_value(),
            Self::Real(value) => value.to_value(),
            Self::Logical(value) => value.to_value(),
            Self::String(text) => text.to_value(),
            Self::Binary(bits) => bits.to_value(),
            Self::Enumeration(item) => Value::Enumeration((*item).to_owned()),
            Self::Instance(instance) => Value::Reference(instance.instance_id()),
            Self::Typed(name, value) => Value::typed(name, value),
            Self::List(list) => Value::List(list.clone().map(|value| value.to_value()).collect()),
        }
    }
}
