//! Serde for generated structs, in the form that its derives give.
//!
//! A derive expands to a dozen functions for each struct, which more than triples the time that a
//! large schema takes to compile. Here a struct only hands over its fields as nested tuples.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::value::serde::Key;

type Names = &'static [&'static str];

/// A field, as against a tuple of fields.
pub struct One<T>(pub T);

/// Fields to serialize.
pub trait Put {
    /// Writes them under the next names.
    ///
    /// # Errors
    /// If the format fails.
    fn put<S: SerializeStruct>(&self, names: &mut Names, out: &mut S) -> Result<(), S::Error>;
}

/// Fields to deserialize.
pub trait Get<'de>: Sized {
    /// Those that have been read.
    type Partial: Default;

    /// Reads the one that is `*skip` fields on from `source`, or counts these off.
    ///
    /// # Errors
    /// If it does not fit.
    fn get<S: Source<'de>>(
        partial: &mut Self::Partial,
        skip: &mut isize,
        source: &mut S,
    ) -> Result<(), S::Error>;

    /// All of them, under the next names.
    ///
    /// # Errors
    /// If one that is not an `Option` is missing.
    fn finish<E: de::Error>(partial: Self::Partial, names: &mut Names) -> Result<Self, E>;
}

fn next(names: &mut Names) -> &'static str {
    names.split_off_first().copied().unwrap_or_default()
}

impl<T: Serialize> Put for One<&T> {
    fn put<S: SerializeStruct>(&self, names: &mut Names, out: &mut S) -> Result<(), S::Error> {
        out.serialize_field(next(names), self.0)
    }
}

impl<'de, T: Deserialize<'de>> Get<'de> for One<T> {
    type Partial = Option<T>;

    fn get<S: Source<'de>>(
        partial: &mut Option<T>,
        skip: &mut isize,
        source: &mut S,
    ) -> Result<(), S::Error> {
        if *skip == 0 {
            *partial = source.value()?;
        }
        *skip -= 1;
        Ok(())
    }

    fn finish<E: de::Error>(partial: Option<T>, names: &mut Names) -> Result<Self, E> {
        let missing = Missing(next(names), PhantomData);
        partial
            .map_or_else(|| T::deserialize(missing), Ok)
            .map(Self)
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $first_value:ident $($rest:ident $value:ident)*) => {
        tuples!(@impl $first $first_value $($rest $value)*);
        tuples!($($rest $value)*);
    };
    (@impl $($type:ident $value:ident)+) => {
        impl<$($type: Put),+> Put for ($($type,)+) {
            fn put<S: SerializeStruct>(&self, names: &mut Names, out: &mut S) -> Result<(), S::Error> {
                let ($($value,)+) = self;
                $($value.put(names, out)?;)+
                Ok(())
            }
        }

        impl<'de, $($type: Get<'de>),+> Get<'de> for ($($type,)+) {
            type Partial = ($($type::Partial,)+);

            fn get<S: Source<'de>>(($($value,)+): &mut Self::Partial, skip: &mut isize, source: &mut S) -> Result<(), S::Error> {
                $($type::get($value, skip, source)?;)+
                Ok(())
            }

            fn finish<R: de::Error>(($($value,)+): Self::Partial, names: &mut Names) -> Result<Self, R> {
                Ok(($($type::finish($value, names)?,)+))
            }
        }
    };
}

tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);

/// Serializes a struct from its fields.
///
/// # Errors
/// If the format fails.
pub fn serialize<S: Serializer>(
    serializer: S,
    name: &'static str,
    mut names: Names,
    fields: impl Put,
) -> Result<S::Ok, S::Error> {
    let mut out = serializer.serialize_struct(name, names.len())?;
    fields.put(&mut names, &mut out)?;
    out.end()
}

/// Deserializes fields, and builds a struct of them.
///
/// # Errors
/// If the input does not fit.
pub fn deserialize<'de, D: Deserializer<'de>, F: Get<'de>, T>(
    deserializer: D,
    name: &'static str,
    names: Names,
    build: fn(F) -> T,
) -> Result<T, D::Error> {
    deserializer
        .deserialize_struct(name, names, Struct(name, names, PhantomData))
        .map(build)
}

/// Where a field's value comes from.
pub trait Source<'de> {
    /// The format's error.
    type Error;

    /// The next value, if there is one.
    ///
    /// # Errors
    /// If it is no `T`.
    fn value<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Self::Error>;
}

struct InMap<A>(A);

impl<'de, A: MapAccess<'de>> Source<'de> for InMap<A> {
    type Error = A::Error;

    fn value<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, A::Error> {
        self.0.next_value().map(Some)
    }
}

struct InSeq<A>(A);

impl<'de, A: SeqAccess<'de>> Source<'de> for InSeq<A> {
    type Error = A::Error;

    fn value<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, A::Error> {
        self.0.next_element()
    }
}

struct Struct<F>(&'static str, Names, PhantomData<F>);

impl<'de, F: Get<'de>> Visitor<'de> for Struct<F> {
    type Value = F;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "struct {}", self.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, seq: A) -> Result<F, A::Error> {
        let (mut partial, mut source) = (F::Partial::default(), InSeq(seq));
        (0..self.1.len() as isize)
            .try_for_each(|mut position| F::get(&mut partial, &mut position, &mut source))?;
        F::finish(partial, &mut self.1)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<F, A::Error> {
        let (mut partial, mut source) = (F::Partial::default(), InMap(map));
        let mut seen = vec![false; self.1.len()];
        while let Some(key) = source.0.next_key_seed(Key(self.1))? {
            match key {
                Some(position) if std::mem::replace(&mut seen[position], true) => {
                    return Err(de::Error::duplicate_field(self.1[position]));
                }
                Some(position) => F::get(&mut partial, &mut (position as isize), &mut source)?,
                None => drop(source.0.next_value::<IgnoredAny>()?),
            }
        }
        F::finish(partial, &mut self.1)
    }
}

/// A field that the input lacks: `None` for an `Option`, and otherwise an error.
struct Missing<E>(&'static str, PhantomData<E>);

impl<'de, E: de::Error> Deserializer<'de> for Missing<E> {
    type Error = E;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, E> {
        Err(E::missing_field(self.0))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_none()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
