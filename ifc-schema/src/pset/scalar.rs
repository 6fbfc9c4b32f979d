//! The Rust types that the values of typed sets have.

use express_host::spelling::did_you_mean;
use express_runtime::{Error, ErrorKind, Logical, Result, Value};

use crate::query::value::{number, untyped};

/// What one `IfcValue` reads as.
pub(crate) trait Scalar: Sized {
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! scalars {
    ($($type:ty: $pattern:pat => $result:expr;)*) => {$(
        impl Scalar for $type {
            fn from_value(value: &Value) -> Option<Self> {
                match untyped(value) {
                    $pattern => $result,
                    _ => None,
                }
            }
        }
    )*};
}

scalars! {
    String: Value::String(text) => Some(text.clone());
    bool: Value::Logical(value) => value.to_bool();
    Logical: Value::Logical(value) => Some(*value);
    i64: Value::Integer(value) => Some(*value);
    f64: value @ (Value::Real(_) | Value::Integer(_)) => number(value);
    Vec<f64>: Value::List(values) => values.iter().map(number).collect();
}

/// Where the template names no type, any value will do.
impl Scalar for Value {
    fn from_value(value: &Value) -> Option<Self> {
        Some(value.clone())
    }
}

/// A generated enumeration.
pub(crate) trait Item: Copy + PartialEq + 'static {
    const NAME: &'static str;
    const ITEMS: &'static [&'static str];
    const VARIANTS: &'static [Self];

    /// The item of this name, in any letter case.
    fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let exact = Self::ITEMS.iter().position(|item| *item == text);
        let position = exact.or_else(|| {
            Self::ITEMS
                .iter()
                .position(|item| item.eq_ignore_ascii_case(text))
        });
        let unknown = || {
            Error::new(
                ErrorKind::NotFound,
                format!(
                    "{} has no item `{text}`{}",
                    Self::NAME,
                    did_you_mean(text, Self::ITEMS.iter().copied())
                ),
            )
        };
        position
            .map(|position| Self::VARIANTS[position])
            .ok_or_else(unknown)
    }
}
