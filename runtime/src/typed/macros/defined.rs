//! Newtypes and enumerations.

#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    // A select under another name is written as the select's own value.
    ($type:ident, $root:ty) => {
        $crate::__newtype!(@impls $type, $root);

        impl $crate::ToValue for $type {
            #[inline]
            fn to_value(&self) -> $crate::Value {
                $crate::ToValue::to_value(&self.0)
            }
        }
    };
    ($type:ident, $root:ty, $name:literal) => {
        $crate::__newtype!(@impls $type, $root);

        impl $crate::ToValue for $type {
            #[inline]
            fn to_value(&self) -> $crate::Value {
                $crate::Value::typed($name, &self.0)
            }
        }
    };
    (@impls $type:ident, $root:ty) => {
        impl ::core::ops::Deref for $type {
            type Target = $root;

            #[inline]
            fn deref(&self) -> &$root {
                &self.0
            }
        }

        impl ::core::convert::From<$root> for $type {
            #[inline]
            fn from(value: $root) -> Self {
                Self(value)
            }
        }

        impl $crate::__generated::Field for $type {
            #[inline]
            fn read(model: &$crate::Model, cell: $crate::__generated::Cell<'_>) -> ::core::option::Option<Self> {
                $crate::__generated::Field::read(model, cell).map(Self)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __text {
    ($type:ident) => {
        impl ::core::convert::From<&str> for $type {
            #[inline]
            fn from(text: &str) -> Self {
                Self(::core::convert::Into::into(text))
            }
        }

        impl ::core::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(&self.0)
            }
        }
    };
}

/// `From` a newtype for each type that it specialises.
#[doc(hidden)]
#[macro_export]
macro_rules! __widens {
    ($type:ident, [$($wider:ident),+]) => {$(
        impl ::core::convert::From<$type> for $wider {
            #[inline]
            fn from(value: $type) -> Self {
                Self(value.0)
            }
        }
    )+};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($type:ident { name: $name:literal, items: [$($variant:ident = $item:literal),* $(,)?] $(,)? } $(,)?) => {
        $crate::__enumeration!($type, $name, indices::Type::$type as u32, [$($variant),*], ::core::concat!($($item, " "),*));
    };
    ($type:ident, $name:literal, $index:expr, [$($variant:ident),*], $items:expr) => {
        impl $type {
            /// Every item, in the order of the schema.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The item as the schema spells it.
            #[inline]
            pub fn as_str(self) -> &'static str {
                $crate::__generated::item_name($items, $crate::__position!(self, $($variant),*))
            }
        }

        impl ::core::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::core::str::FromStr for $type {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &str) -> $crate::Result<Self> {
                $crate::__generated::parse_item(text, $name, $items, Self::ALL)
            }
        }

        impl $crate::ToValue for $type {
            #[inline]
            fn to_value(&self) -> $crate::Value {
                $crate::__generated::item_value($name, self.as_str())
            }
        }

        impl<'m> $crate::__generated::Read<'m> for $type {
            #[inline]
            fn read(model: &'m $crate::Model, cell: $crate::__generated::Cell<'m>) -> ::core::option::Option<Self> {
                $crate::__generated::item(model, cell, $index, Self::ALL)
            }
        }

        impl $crate::__generated::Field for $type {
            #[inline]
            fn read(model: &$crate::Model, cell: $crate::__generated::Cell<'_>) -> ::core::option::Option<Self> {
                $crate::__generated::Read::read(model, cell)
            }
        }
    };
}

/// Serde for an enumeration, by the EXPRESS spelling of its items.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_as_text {
    ($type:ident) => {
        impl ::serde::Serialize for $type {
            fn serialize<T: ::serde::Serializer>(
                &self,
                serializer: T,
            ) -> ::core::result::Result<T::Ok, T::Error> {
                serializer.serialize_str(self.as_str())
            }
        }

        impl<'de> ::serde::Deserialize<'de> for $type {
            fn deserialize<T: ::serde::Deserializer<'de>>(
                deserializer: T,
            ) -> ::core::result::Result<Self, T::Error> {
                let text: ::std::string::String = ::serde::Deserialize::deserialize(deserializer)?;
                text.parse().map_err(::serde::de::Error::custom)
            }
        }
    };
}

/// An enum without variants cannot be cast.
#[doc(hidden)]
#[macro_export]
macro_rules! __position {
    ($value:ident,) => {
        $crate::__generated::never($value, |value| match value {})
    };
    ($value:ident, $($variant:ident),+) => {
        $value as usize
    };
}
