//! A value apart from its model, as a table or a report holds it.

use std::fmt;

use express_runtime::{Logical, Value};
use ifc_schema::query::PropertyValue;
use serde::{Serialize, Serializer};

/// What a [`Key`](crate::Key) gives, and what a [`Change`](crate::Change) had before and after.
///
/// It displays as a person would write it, and serialises as the plain JSON value.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// No value.
    Null,
    /// True or false. The logical UNKNOWN is text.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// A real, in the unit that the model has it in.
    Real(f64),
    /// A string or an enumeration item.
    Text(String),
    /// The id of an instance. It displays and serialises as `#12`.
    Reference(u64),
    /// Several values.
    List(Vec<Answer>),
    /// The values of a property set, a complex property or a range, by name.
    Named(Vec<(String, Answer)>),
}

impl Answer {
    pub(crate) fn text(text: Option<&str>) -> Self {
        text.map_or(Self::Null, |it| Self::Text(it.to_owned()))
    }

    pub(crate) fn of(value: Value) -> Self {
        match value {
            Value::Integer(number) => Self::Integer(number),
            Value::Real(number) => Self::Real(number),
            Value::Logical(Logical::Unknown) => Self::Text("UNKNOWN".to_owned()),
            Value::Logical(logical) => Self::Bool(logical == Logical::True),
            Value::String(text) | Value::Enumeration(text) | Value::Unreadable(text) => {
                Self::Text(text)
            }
            Value::Binary(bits) => Self::Text(bits.to_string()),
            Value::Reference(id) => Self::Reference(id),
            Value::Typed(_, inner) => Self::of(*inner),
            Value::List(members) => Self::List(members.into_iter().map(Self::of).collect()),
            _ => Self::Null,
        }
    }

    pub(crate) fn of_property(value: PropertyValue) -> Self {
        let named = |(name, value): (&str, Value)| (name.to_owned(), Self::of(value));
        match value {
            PropertyValue::Single(value) | PropertyValue::Quantity(value) => Self::of(value),
            PropertyValue::Enumerated(values) | PropertyValue::List(values)
                if !values.is_empty() =>
            {
                Self::of(Value::List(values))
            }
            PropertyValue::Bounded(bounds) => {
                let ends = [
                    ("LowerBoundValue", bounds.lower),
                    ("UpperBoundValue", bounds.upper),
                    ("SetPointValue", bounds.set_point),
                ];
                Self::Named(
                    ends.into_iter()
                        .filter_map(|(name, end)| Some((name, end?)))
                        .map(named)
                        .collect(),
                )
            }
            PropertyValue::Table(rows) => {
                let (from, to): (Vec<Value>, Vec<Value>) = rows.into_iter().unzip();
                Self::Named(
                    [
                        ("DefiningValues", Value::List(from)),
                        ("DefinedValues", Value::List(to)),
                    ]
                    .map(named)
                    .into(),
                )
            }
            PropertyValue::Reference(Some(id)) => Self::Reference(id),
            PropertyValue::Complex { members, .. } => Self::Named(
                members
                    .into_iter()
                    .map(|(name, it)| (name, Self::of_property(it)))
                    .collect(),
            ),
            _ => Self::Null,
        }
    }

    /// For a sentence: text in quotes, and several values in brackets.
    pub(crate) fn quoted(&self) -> String {
        match self {
            Self::Null => "none".to_owned(),
            Self::Text(text) => format!("\"{text}\""),
            Self::List(_) | Self::Named(_) => format!("({self})"),
            _ => self.to_string(),
        }
    }

    fn write_nested(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::List(_) | Self::Named(_) => write!(f, "({self})"),
            _ => write!(f, "{self}"),
        }
    }
}

/// The first few of some texts, and how many more there are.
pub(crate) fn some_of(mut texts: impl Iterator<Item = String>) -> String {
    const SHOWN: usize = 8;
    let first: String = Vec::from_iter(texts.by_ref().take(SHOWN)).join(", ");
    match texts.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index: usize| if index == 0 { "" } else { ", " };
        match self {
            Self::Null => Ok(()),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Integer(number) => write!(f, "{number}"),
            Self::Real(number) if *number != 0.0 && !(1e-6..1e16).contains(&number.abs()) => {
                write!(f, "{number:e}")
            }
            Self::Real(number) => write!(f, "{}", number + 0.0),
            Self::Text(text) => f.write_str(text),
            Self::Reference(id) => write!(f, "#{id}"),
            Self::List(members) => members.iter().enumerate().try_for_each(|(index, it)| {
                f.write_str(comma(index))?;
                it.write_nested(f)
            }),
            Self::Named(members) => {
                members
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, (name, it))| {
                        write!(f, "{}{name}: ", comma(index))?;
                        it.write_nested(f)
                    })
            }
        }
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Integer(number) => serializer.serialize_i64(*number),
            Self::Real(number) => serializer.serialize_f64(*number),
            Self::Text(_) | Self::Reference(_) => serializer.collect_str(self),
            Self::List(members) => serializer.collect_seq(members),
            Self::Named(members) => {
                serializer.collect_map(members.iter().map(|(name, it)| (name, it)))
            }
        }
    }
}
