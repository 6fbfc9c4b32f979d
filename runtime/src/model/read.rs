//! Reads checked values as Rust types.

use std::ops::Deref;

use super::Model;
use super::instance::Instance;
use crate::store::tape::{Cell, Kind};
use crate::value::{Bits, Logical};

/// A type that a view gives, read from a value that is known to conform to the schema.
#[doc(hidden)]
pub trait Read<'m>: Sized {
    /// Whether every conforming value reads. A select that a subset cuts lacked variants before format 3.
    const ALWAYS_READS: bool = true;

    /// `None` for `$`, and for what the type cannot hold.
    fn read(model: &'m Model, cell: Cell<'m>) -> Option<Self>;
}

macro_rules! read {
    ($($type:ty => |$cell:ident| $value:expr;)*) => {$(
        impl<'m> Read<'m> for $type {
            #[inline]
            fn read(_: &'m Model, cell: Cell<'m>) -> Option<Self> {
                let $cell = cell.bare();
                $value
            }
        }
    )*};
}

read! {
    // A subtype may narrow a NUMBER to an INTEGER, and `real` reads either.
    f64 => |cell| cell.real();
    i64 => |cell| cell.integer();
    bool => |cell| cell.logical()?.to_bool();
    Logical => |cell| cell.logical();
    &'m str => |cell| cell.text();
    Bits => |cell| cell.text().map(Bits::from_hex);
}

impl<'m, T: Read<'m>> Read<'m> for Option<T> {
    const ALWAYS_READS: bool = T::ALWAYS_READS;

    #[inline]
    fn read(model: &'m Model, cell: Cell<'m>) -> Option<Self> {
        if cell.kind() == Kind::Null {
            Some(None)
        } else {
            T::read(model, cell).map(Some)
        }
    }
}

impl<'m, V: Wrap<'m>> Read<'m> for V {
    #[inline]
    fn read(model: &'m Model, cell: Cell<'m>) -> Option<Self> {
        model.follow(cell.bare()).map(V::wrap)
    }
}

/// Makes a view of an instance that is known to be of its entity.
#[doc(hidden)]
pub trait Wrap<'m> {
    /// The view.
    fn wrap(instance: Instance<'m>) -> Self;
}

impl<'m> Wrap<'m> for Instance<'m> {
    #[inline]
    fn wrap(instance: Self) -> Self {
        instance
    }
}

/// An [`Instance`], or what leads to one through any number of `Deref`s, as a view does.
#[doc(hidden)]
pub trait AsInstance<'m> {
    /// That instance.
    fn as_instance(&self) -> Instance<'m>;
}

impl<'m> AsInstance<'m> for Instance<'m> {
    #[inline]
    fn as_instance(&self) -> Self {
        *self
    }
}

impl<'m, V: Deref<Target: AsInstance<'m>>> AsInstance<'m> for V {
    #[inline]
    fn as_instance(&self) -> Instance<'m> {
        (**self).as_instance()
    }
}
