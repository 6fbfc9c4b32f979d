//! A select and its view.

/// `other` is the variant of a select that a subset cuts, for the instances that fit no other.
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    ($select:ident { leaves: [$($variant:ident = $leaf:literal),* $(,)?] $(, other: $other:ident)? $(,)? } $(,)?) => {
        $crate::__select!($select, indices::Type::$select as u32, [$($leaf => $variant),*] $(, $other)?);
    };
    ($select:ident, $index:expr, [$($leaf:literal => $variant:ident),*] $(, $other:ident)?) => {
        impl $crate::ToValue for $select {
            #[inline]
            fn to_value(&self) -> $crate::Value {
                match *self {
                    $(Self::$variant(ref value) => $crate::ToValue::to_value(value),)*
                    $(Self::$other(ref value) => $crate::ToValue::to_value(value),)?
                }
            }
        }

        impl $crate::__generated::Field for $select {
            #[inline]
            fn read(model: &$crate::Model, cell: $crate::__generated::Cell<'_>) -> ::core::option::Option<Self> {
                $crate::__read_variant!(Field, model, cell, $index, [$($leaf => $variant),*] $(, $other)?)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __select_view {
    ($view:ident $(::<$lifetime:lifetime $(,)?>)? {
        select: $select:ident,
        leaves: [$($variant:ident = $leaf:literal),* $(,)?]
        $(, other: $other:ident)? $(,)?
    } $(,)?) => {
        $crate::__select_view!($view $(<$lifetime>)?, 'm, super::indices::Type::$select as u32, [$($leaf => $variant),*] $(, $other)?);
    };
    ($view:ty, $lifetime:lifetime, $index:expr, [$($leaf:literal => $variant:ident),*] $(, $other:ident)?) => {
        impl<$lifetime> $crate::__generated::Read<$lifetime> for $view {
            const ALWAYS_READS: bool = false;

            #[inline]
            fn read(model: &$lifetime $crate::Model, cell: $crate::__generated::Cell<$lifetime>) -> ::core::option::Option<Self> {
                $crate::__read_variant!(Read, model, cell, $index, [$($leaf => $variant),*] $(, $other)?)
            }
        }
    };
}

/// Reads the value of a select into the variant for its leaf, with the trait `Field` or `Read`.
#[doc(hidden)]
#[macro_export]
macro_rules! __read_variant {
    ($trait:ident, $model:ident, $cell:ident, $index:expr, [$($leaf:literal => $variant:ident),*]) => {{
        let (leaf, _cell) = $crate::__generated::leaf($model, $cell, $index)?;
        match leaf {
            $($leaf => $crate::__generated::$trait::read($model, _cell).map(Self::$variant),)*
            _ => ::core::option::Option::None,
        }
    }};
    ($trait:ident, $model:ident, $cell:ident, $index:expr, [$($leaf:literal => $variant:ident),*], $other:ident) => {{
        let (leaf, cell) = $crate::__generated::kept_leaf($model, $cell, $index, &[$($leaf),*])?;
        match leaf {
            $($leaf => $crate::__generated::$trait::read($model, cell).map(Self::$variant),)*
            _ => $crate::__generated::$trait::read($model, cell).map(Self::$other),
        }
    }};
}

/// `From<Id<T>>` for every entity that is a member of a select, or a subtype of one.
#[doc(hidden)]
#[macro_export]
macro_rules! __from_id {
    ($select:ident, [$($variant:ident),+]) => {
        impl<T: $crate::MemberOf<$select>> ::core::convert::From<$crate::Id<T>> for $select {
            fn from(id: $crate::Id<T>) -> Self {
                $crate::__generated::member(
                    id,
                    &[$(<$variant as $crate::Entity>::KEY.0),+],
                    &[$(|number| Self::$variant($crate::Id::new(number))),+],
                )
            }
        }
    };
}

/// `From` each leaf of a select that is not an entity.
#[doc(hidden)]
#[macro_export]
macro_rules! __from_leaves {
    ($select:ident, [$($leaf:ident),+]) => {$(
        impl ::core::convert::From<$leaf> for $select {
            #[inline]
            fn from(value: $leaf) -> Self {
                Self::$leaf(::core::convert::From::from(value))
            }
        }
    )+};
}

/// `From` a select whose variants are all variants of another.
#[doc(hidden)]
#[macro_export]
macro_rules! __from_nested {
    ($select:ident, $nested:ident, [$($variant:ident),*]) => {
        impl ::core::convert::From<$nested> for $select {
            #[inline]
            fn from(value: $nested) -> Self {
                match value {
                    $($nested::$variant(value) => Self::$variant(value),)*
                }
            }
        }
    };
}

/// `From` a newtype over a select that this one holds.
#[doc(hidden)]
#[macro_export]
macro_rules! __from_renamed {
    ($select:ident, $renamed:ident) => {
        impl ::core::convert::From<$renamed> for $select {
            #[inline]
            fn from(value: $renamed) -> Self {
                ::core::convert::From::from(value.0)
            }
        }
    };
}
