//! The value of a property or a quantity, apart from its model.

use std::fmt;

use express_runtime::{ToValue, Value};

/// The value of a property or a quantity, of any kind.
///
/// Each [`Value`] that is read has the name of its type, such as `IfcLabel`. It displays as plain
/// text, and converts from whatever is [`ToValue`]: `"REI 60"`, `true`, `IfcLengthMeasure(2.5)`, an
/// `Id`, a `Vec`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PropertyValue {
    /// One value, or [`Value::Null`].
    Single(Value),
    /// The items chosen from an enumeration.
    Enumerated(Vec<Value>),
    /// A list of values.
    List(Vec<Value>),
    /// A range.
    Bounded(Box<Bounds<Value>>),
    /// Rows of a defining and a defined value.
    Table(Vec<(Value, Value)>),
    /// The id of a material, a time series, a person or the like.
    Reference(Option<u64>),
    /// A length, area, volume, count, weight, time or number in a quantity set.
    Quantity(Value),
    /// Properties or quantities within one.
    Complex {
        /// What they are for: the `UsageName`, or a quantity's `Discrimination`.
        usage: String,
        /// Each one's name and value.
        members: Vec<(String, PropertyValue)>,
    },
}

/// The range of a bounded property.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds<T> {
    /// The least value.
    pub lower: Option<T>,
    /// The greatest value.
    pub upper: Option<T>,
    /// The value aimed at. IFC2X3 has no place for it.
    pub set_point: Option<T>,
}

impl<T> Bounds<T> {
    /// A range without a set point.
    pub fn new(lower: Option<T>, upper: Option<T>) -> Self {
        Self {
            lower,
            upper,
            set_point: None,
        }
    }
}

impl PropertyValue {
    /// The text, if it is one value that is text or an enumeration item.
    pub fn as_str(&self) -> Option<&str> {
        match untyped(self.only()?) {
            Value::String(text) | Value::Enumeration(text) => Some(text),
            _ => None,
        }
    }

    /// The number, if it is one.
    pub fn as_f64(&self) -> Option<f64> {
        number(self.only()?)
    }

    /// True or false, if it is one of them.
    pub fn as_bool(&self) -> Option<bool> {
        match untyped(self.only()?) {
            Value::Logical(value) => value.to_bool(),
            _ => None,
        }
    }

    /// The type of its values, such as `IfcLengthMeasure`; for a table, of the defined ones.
    pub fn type_name(&self) -> Option<&str> {
        type_name(self.sample()?)
    }

    /// One of its values.
    pub(crate) fn sample(&self) -> Option<&Value> {
        Some(match self {
            Self::Single(value) | Self::Quantity(value) => value,
            Self::Enumerated(values) | Self::List(values) => values.first()?,
            Self::Bounded(bounds) => [&bounds.lower, &bounds.upper, &bounds.set_point]
                .into_iter()
                .flatten()
                .next()?,
            Self::Table(rows) => &rows.first()?.1,
            Self::Reference(_) | Self::Complex { .. } => return None,
        })
    }

    fn only(&self) -> Option<&Value> {
        match self {
            Self::Single(value) | Self::Quantity(value) => Some(value),
            Self::Enumerated(values) | Self::List(values) if values.len() == 1 => values.first(),
            _ => None,
        }
    }
}

impl<T: ToValue> From<T> for PropertyValue {
    fn from(value: T) -> Self {
        match value.to_value() {
            Value::Reference(id) => Self::Reference(Some(id)),
            Value::List(values) => Self::List(values),
            value => Self::Single(value),
        }
    }
}

pub(crate) fn untyped(mut value: &Value) -> &Value {
    while let Value::Typed(_, inner) = value {
        value = inner;
    }
    value
}

pub(crate) fn type_name(value: &Value) -> Option<&str> {
    match value {
        Value::Typed(name, _) => Some(name),
        _ => None,
    }
}

/// The name of a measure without a limit on its sign: `IfcPositiveLengthMeasure` is a length.
pub(crate) fn unsigned(measure: &str) -> String {
    measure.replace("Positive", "").replace("NonNegative", "")
}

pub(crate) fn number(value: &Value) -> Option<f64> {
    match *untyped(value) {
        Value::Real(value) => Some(value),
        Value::Integer(value) => Some(value as f64),
        _ => None,
    }
}

/// A value as a person would write it.
fn plain(value: &Value) -> String {
    match untyped(value) {
        Value::Null => String::new(),
        Value::String(text) | Value::Enumeration(text) => text.clone(),
        Value::Real(value) => value.to_string(),
        Value::Logical(value) => value.as_str().to_lowercase(),
        Value::List(values) => format!("({})", joined(values, plain)),
        value => value.to_string(),
    }
}

fn joined<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for PropertyValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Single(value) | Self::Quantity(value) => plain(value),
            Self::Enumerated(values) | Self::List(values) => joined(values, plain),
            Self::Bounded(bounds) => {
                let end = |value: &Option<Value>| value.as_ref().map(plain).unwrap_or_default();
                let aim = bounds
                    .set_point
                    .as_ref()
                    .map(|aim| format!(" ({})", plain(aim)));
                format!(
                    "{}..{}{}",
                    end(&bounds.lower),
                    end(&bounds.upper),
                    aim.unwrap_or_default()
                )
            }
            Self::Table(rows) => {
                joined(rows, |(from, to)| format!("{}: {}", plain(from), plain(to)))
            }
            Self::Reference(id) => id.map(|id| format!("#{id}")).unwrap_or_default(),
            Self::Complex { members, .. } => {
                format!(
                    "{{{}}}",
                    joined(members, |(name, value)| format!("{name}: {value}"))
                )
            }
        })
    }
}
