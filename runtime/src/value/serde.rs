//! Serde for the types that generated structs hold.
//!
//! Written out, since the derive macros would make the runtime depend on syn.

use std::fmt;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor,
};
use serde::ser::{Serialize, Serializer};

use super::{Bits, Logical, Value};
use crate::id::Id;

impl<T> Serialize for Id<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(self.number())
    }
}

impl<'de, T> Deserialize<'de> for Id<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u64::deserialize(deserializer).map(Self::new)
    }
}

impl Serialize for Logical {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Logical {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::from_name(&name)
            .ok_or_else(|| de::Error::unknown_variant(&name, &["FALSE", "UNKNOWN", "TRUE"]))
    }
}

impl Serialize for Bits {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Bits {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}

/// A [`Value`] is stored as its variant's name and content.
macro_rules! value_variants {
    ($($index:literal $variant:ident $(($($part:ident),*))?),*) => {
        const VARIANTS: &[&str] = &[$(stringify!($variant)),*];

        impl Serialize for Value {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self {
                    $(Self::$variant $(($($part),*))? => serializer.serialize_newtype_variant(
                        "Value", $index, VARIANTS[$index], &($($($part,)*)?),
                    ),)*
                }
            }
        }

        impl<'de> Visitor<'de> for ValueVisitor {
            type Value = Value;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an attribute value")
            }

            fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<Value, A::Error> {
                match data.variant_seed(Key(VARIANTS))? {
                    $((Some($index), content) => {
                        let ($($($part,)*)?) = content.newtype_variant()?;
                        Ok(Value::$variant $(($($part),*))?)
                    })*
                    _ => Err(de::Error::custom("no such kind of value")),
                }
            }
        }
    };
}

value_variants!(
    0 Null, 1 Derived, 2 Integer(value), 3 Real(value), 4 Logical(value), 5 String(text),
    6 Binary(bits), 7 Enumeration(item), 8 Reference(id), 9 Typed(name, value), 10 List(values),
    11 Unreadable(text)
);

struct ValueVisitor;

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("Value", VARIANTS, ValueVisitor)
    }
}

/// The position of a name, which a format gives as text or as that position.
pub(crate) struct Key(pub &'static [&'static str]);

impl<'de> DeserializeSeed<'de> for Key {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<usize>, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Key {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name")
    }

    fn visit_u64<E>(self, position: u64) -> Result<Option<usize>, E> {
        Ok(usize::try_from(position)
            .ok()
            .filter(|&position| position < self.0.len()))
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Option<usize>, E> {
        self.visit_bytes(name.as_bytes())
    }

    fn visit_bytes<E>(self, name: &[u8]) -> Result<Option<usize>, E> {
        Ok(self.0.iter().position(|known| known.as_bytes() == name))
    }
}
