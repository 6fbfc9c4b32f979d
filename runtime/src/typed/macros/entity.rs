//! The struct and the view of an entity.

/// `fields` come twelve at a time. `impls` names the other macros that need them.
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    ($entity:ident {
        name: $name:literal,
        view: $view:ident
        $(, fields: [$($field:ident),+ $(,)?])*
        $(, supertypes: [$($supertype:ident),+ $(,)?])?
        $(, selects: [$($select:ident),+ $(,)?])?
        $(, impls: $impls:tt)? $(,)?
    } $(,)?) => {
        $crate::__entity!($entity, $name, indices::Entity::$entity as u32, $view $(, [$($field),+])*);
        $crate::__entity!(@call ($entity $(, [$($field),+])*) $($impls)?);
        $($(impl $crate::SubtypeOf<$supertype> for $entity {})+)?
        $($(impl $crate::MemberOf<$select> for $entity {})+)?
    };
    (@call $arguments:tt $([$($(#[$condition:meta])? $macro:ident),+ $(,)?])?) => {
        $($($(#[$condition])? $crate::__generated::$macro! $arguments;)+)?
    };
    ($entity:ident, $name:literal, $index:expr, $view:ident $(, [$($field:ident),+])*) => {
        impl $crate::Entity for $entity {
            type Model = Model;
            type View<'m> = view::$view<'m>;

            const NAME: &'static str = $name;
            const KEY: (u32, &'static str) = ($index, ::core::stringify!($($($field)+)*));

            #[inline]
            #[allow(clippy::question_mark, reason = "`?` takes longer to compile")]
            #[allow(clippy::disallowed_names, reason = "the schema's names")]
            fn build(_source: &mut $crate::__generated::Fields<'_>) -> ::core::option::Option<Self> {
                $(let ::core::option::Option::Some(($($field,)+)) = _source.take() else {
                    return ::core::option::Option::None;
                };)*
                ::core::option::Option::Some(Self { $($($field,)+)* })
            }

            #[inline]
            fn lend_fields(&self, borrower: $crate::__generated::Borrower<'_>) {
                $crate::__generated::lend(&[$($(&self.$field,)+)*], borrower)
            }
        }
    };
}

/// `Debug`, `Clone` and `PartialEq`, as derives would give them. Going through the two functions of
/// `Entity` compiles much faster than three more that name every field.
#[doc(hidden)]
#[macro_export]
macro_rules! __debug_clone_eq {
    ($entity:ident $(, [$($field:ident),+])*) => {
        $crate::__debug_clone_eq!($entity, ::core::stringify!($entity $($($field)+)*));
    };
    ($entity:ident, $names:expr) => {
        impl ::core::fmt::Debug for $entity {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__generated::debug(self, $names, f)
            }
        }

        impl ::core::clone::Clone for $entity {
            #[inline]
            fn clone(&self) -> Self {
                $crate::__generated::clone(self)
            }
        }

        impl ::core::cmp::PartialEq for $entity {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::__generated::eq(self, other)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __subtype_of {
    ($entity:ident, [$($supertype:ident),*]) => {
        $(impl $crate::SubtypeOf<$supertype> for $entity {})*
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __member_of {
    ($entity:ident, [$($select:ident),*]) => {
        $(impl $crate::MemberOf<$select> for $entity {})*
    };
}

/// The tokens after `self` lead to the view's `Instance`. `Deref` would get there too, but takes
/// much longer to compile.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    ($view:ident { entity: $entity:ident, wraps: $parent:ident, instance: self.0 $(.$method:ident())? $(,)? } $(,)?) => {
        $crate::__view!($view, $entity, $parent, self.0 $(.$method())?);
    };
    ($view:ident, $entity:ident, $parent:ident, self $($instance:tt)+) => {
        impl<'m> $view<'m> {
            /// The instance's id.
            #[inline]
            pub fn instance_id(&self) -> $crate::Id<super::$entity> {
                $crate::__generated::id(self $($instance)+)
            }

            /// The view of the same instance as one of its supertypes.
            #[inline]
            pub fn upcast<T: $crate::Entity>(&self) -> T::View<'m>
            where
                super::$entity: $crate::SubtypeOf<T>,
            {
                $crate::__generated::view_as::<T>(self $($instance)+)
            }

            /// An owned copy of this entity's attributes; an error if one is faulty. It leaves out what the instance has as a subtype or in another part of a complex instance, which `to_complex` keeps.
            #[inline]
            pub fn to_struct(&self) -> $crate::Result<super::$entity> {
                $crate::__generated::to_struct(self $($instance)+)
            }
        }

        impl<'m> $crate::__generated::Wrap<'m> for $view<'m> {
            #[inline]
            fn wrap(instance: $crate::Instance<'m>) -> Self {
                Self($crate::__generated::Wrap::wrap(instance))
            }
        }

        impl<'m> ::core::ops::Deref for $view<'m> {
            type Target = $parent<'m>;

            #[inline]
            fn deref(&self) -> &$parent<'m> {
                &self.0
            }
        }

        impl ::core::marker::Copy for $view<'_> {}

        impl ::core::clone::Clone for $view<'_> {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl ::core::cmp::PartialEq for $view<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                ::core::cmp::PartialEq::eq(&self.0, &other.0)
            }
        }

        impl ::core::fmt::Display for $view<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.0, f)
            }
        }

        impl ::core::fmt::Debug for $view<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.0, f)
            }
        }
    };
}

/// Serde for a struct, as derives would give it.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_by_fields {
    ($entity:ident $(, [$($field:ident),+])+) => {
        const _: () = {
            use $crate::__generated as generic;
            const FIELD_NAMES: &[&str] = &[$($(::core::stringify!($field),)+)+];

            impl ::serde::Serialize for $entity {
                fn serialize<T: ::serde::Serializer>(&self, serializer: T) -> ::core::result::Result<T::Ok, T::Error> {
                    let fields = ($(($(generic::One(&self.$field),)+),)+);
                    generic::serialize(serializer, ::core::stringify!($entity), FIELD_NAMES, fields)
                }
            }

            #[allow(clippy::disallowed_names, reason = "the schema's names")]
            impl<'de> ::serde::Deserialize<'de> for $entity {
                fn deserialize<T: ::serde::Deserializer<'de>>(deserializer: T) -> ::core::result::Result<Self, T::Error> {
                    let build = |($(($(generic::One($field),)+),)+)| Self { $($($field,)+)+ };
                    generic::deserialize(deserializer, ::core::stringify!($entity), FIELD_NAMES, build)
                }
            }
        };
    };
}
