//! Attribute values that no generated type describes.

mod bits;
mod logical;
#[cfg(feature = "serde")]
pub(crate) mod serde;

use std::fmt;

pub use self::bits::Bits;
pub use self::logical::Logical;
use crate::id::Id;

/// An owned value of any attribute. It displays in Part 21 notation, with text unescaped.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `$`: no value.
    Null,
    /// `*`: the place of an attribute that the instance's entity derives.
    Derived,
    /// An INTEGER.
    Integer(i64),
    /// A REAL or a NUMBER.
    Real(f64),
    /// A BOOLEAN or a LOGICAL.
    Logical(Logical),
    /// A STRING.
    String(String),
    /// A BINARY.
    Binary(Bits),
    /// An enumeration item, without its dots.
    Enumeration(String),
    /// The id of an instance.
    Reference(u64),
    /// A value with the name of its type, as a select holds it.
    Typed(String, Box<Value>),
    /// An aggregate of any kind.
    List(Vec<Value>),
    /// Text in a faulty record that is no value at all, such as `1.#INF`. No attribute accepts it.
    Unreadable(String),
}

impl Value {
    /// A value with the name of its type.
    pub fn typed(type_name: &str, value: impl ToValue) -> Self {
        Self::Typed(type_name.to_owned(), Box::new(value.to_value()))
    }

    /// A string, or the strings in a list.
    pub(crate) fn texts(&self) -> Vec<String> {
        let values = match self {
            Self::List(values) => values.as_slice(),
            _ => std::slice::from_ref(self),
        };
        let text = |value: &Self| match value {
            Self::String(text) => Some(text.clone()),
            _ => None,
        };
        values.iter().filter_map(text).collect()
    }

    /// Like `==`, but tells `0.0` from `-0.0`.
    pub(crate) fn is_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Real(a), Self::Real(b)) => a.to_bits() == b.to_bits(),
            (Self::Typed(a, x), Self::Typed(b, y)) => a == b && x.is_identical(y),
            (Self::List(a), Self::List(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(x, y)| x.is_identical(y))
            }
            _ => self == other,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("$"),
            Self::Derived => f.write_str("*"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) => {
                let mut text = Vec::new();
                put_real(*value, &mut text);
                f.write_str(&String::from_utf8_lossy(&text))
            }
            Self::Logical(value) => write!(f, ".{}.", value.letter()),
            Self::String(text) => {
                f.write_str("'")?;
                // Control characters from a file must not reach a terminal.
                text.chars().try_for_each(|c| match c {
                    '\'' => f.write_str("''"),
                    _ if c.is_control() => write!(f, "\\X\\{:02X}", u32::from(c)),
                    _ => write!(f, "{c}"),
                })?;
                f.write_str("'")
            }
            Self::Binary(bits) => write!(f, "\"{}\"", bits.to_hex()),
            Self::Enumeration(item) => write!(f, ".{item}."),
            Self::Reference(id) => write!(f, "#{id}"),
            Self::Typed(name, value) => write!(f, "{name}({value})"),
            Self::List(values) => {
                f.write_str("(")?;
                for (index, value) in values.iter().enumerate() {
                    write!(f, "{}{value}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str(")")
            }
            Self::Unreadable(text) => f.write_str(text),
        }
    }
}

/// Appends the shortest real that reads back as `value`.
pub(crate) fn put_real(value: f64, out: &mut Vec<u8>) {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(value);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, ""));
    let mantissa = mantissa.strip_suffix(".0").unwrap_or(mantissa);
    out.extend_from_slice(mantissa.as_bytes());
    if value.is_finite() && !mantissa.contains('.') {
        out.push(b'.');
    }
    if !exponent.is_empty() {
        out.push(b'E');
        out.extend_from_slice(exponent.as_bytes());
    }
}

/// Something that an attribute can be [`set`](crate::Model::set) to: a primitive, an [`Id`], any
/// generated type other than an entity, or an `Option`, `Vec` or array of these.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the value of an attribute or a property",
    note = "give a number, text, an item, an `Id` or a `Vec` of those; an entity's struct must be added to the model first"
)]
pub trait ToValue {
    /// The untyped value.
    fn to_value(&self) -> Value;
}

macro_rules! to_value {
    ($([$($generics:tt)*] $type:ty => |$this:ident| $value:expr;)*) => {$(
        impl<$($generics)*> ToValue for $type {
            fn to_value(&self) -> Value {
                let $this = self;
                $value
            }
        }
    )*};
}

to_value! {
    [] Value => |value| value.clone();
    [] i64 => |value| Value::Integer(*value);
    [] f64 => |value| Value::Real(*value);
    [] bool => |value| Value::Logical((*value).into());
    [] Logical => |value| Value::Logical(*value);
    [] str => |text| Value::String(text.to_owned());
    [] String => |text| Value::String(text.clone());
    [] Bits => |bits| Value::Binary(bits.clone());
    [T] Id<T> => |id| Value::Reference(id.number());
    [T: ToValue] Option<T> => |value| value.as_ref().map_or(Value::Null, T::to_value);
    [T: ToValue] [T] => |values| Value::List(values.iter().map(T::to_value).collect());
    [T: ToValue] Vec<T> => |values| values.as_slice().to_value();
    [T: ToValue, const N: usize] [T; N] => |values| values.as_slice().to_value();
    [T: ToValue + ?Sized] Box<T> => |value| T::to_value(value);
    [T: ToValue + ?Sized] &T => |value| T::to_value(value);
}
