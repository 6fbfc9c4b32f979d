//! The trait impls that every generated set, enumeration and view has alike.

/// A set or a complex property: a struct around `Values`.
macro_rules! group {
    ($group:ident) => {
        impl $group {
            /// One without any value.
            #[inline]
            pub fn new() -> Self {
                Self::default()
            }
        }

        impl $crate::pset::hidden::Group for $group {
            #[inline]
            fn from_values(values: $crate::pset::Values) -> Self {
                Self(values)
            }

            #[inline]
            fn values(&self) -> &$crate::pset::Values {
                &self.0
            }
        }
    };
}

macro_rules! set {
    ($set:ident {
        name: $name:literal,
        applicable: [$first:literal $(, $other:literal)* $(,)?],
        scope: [$($entity:ident),+ $(,)?] $(,)?
    }) => {
        $crate::pset::group!($set);

        impl $crate::pset::hidden::Template for $set {
            type Scope = ($(schema::$entity,)+);
            const APPLICABLE: &'static str = concat!($first $(, ",", $other)*);
        }

        impl $crate::pset::Pset for $set {
            const NAME: &'static str = $name;
        }
    };
}

/// The entities that some sets name, and those with all their subtypes.
macro_rules! scope {
    ($scope:ty, [$($entity:ident),+]) => {
        $(impl $crate::pset::hidden::Within<$scope> for $entity {})+
    };
}

/// Ties each view to its entity.
macro_rules! holders {
    ($($entity:ident $view:ident),+) => {$(
        impl $crate::pset::hidden::Holder for view::$view<'_> {
            type Entity = $entity;

            #[inline]
            fn as_instance(&self) -> &express_runtime::Instance<'_> {
                self
            }
        }
    )+};
}

macro_rules! enumeration {
    ($type:ident { name: $name:literal, items: [$($variant:ident = $item:literal),+ $(,)?] $(,)? }) => {
        impl $type {
            /// Every item, in the order of the template.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The item as the template spells it.
            #[inline]
            pub fn as_str(self) -> &'static str {
                <Self as $crate::pset::Item>::ITEMS[self as usize]
            }
        }

        impl $crate::pset::Item for $type {
            const NAME: &'static str = $name;
            const ITEMS: &'static [&'static str] = &[$($item),+];
            const VARIANTS: &'static [Self] = Self::ALL;
        }

        impl std::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl std::str::FromStr for $type {
            type Err = express_runtime::Error;

            #[inline]
            fn from_str(text: &str) -> express_runtime::Result<Self> {
                $crate::pset::Item::parse(text)
            }
        }
    };
}

pub(crate) use {enumeration, group, holders, scope, set};
