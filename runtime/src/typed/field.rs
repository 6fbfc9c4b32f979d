//! The fields of generated structs: read from values, and seen without their types.

use std::any::Any;
use std::fmt;

use super::Entity;
use crate::id::Id;
use crate::model::Model;
use crate::model::read::Read;
use crate::store::tape::{Cell, Kind};
use crate::value::{Bits, Logical, ToValue, Value};

/// The type of a field, read from a value that is known to conform to the schema.
#[doc(hidden)]
pub trait Field: Clone + 'static {
    /// `None` for what the type cannot hold.
    fn read(model: &Model, cell: Cell<'_>) -> Option<Self>;
}

macro_rules! field_as_read {
    ($($type:ty),*) => {$(
        impl Field for $type {
            #[inline]
            fn read(model: &Model, cell: Cell<'_>) -> Option<Self> {
                Read::read(model, cell)
            }
        }
    )*};
}

field_as_read!(f64, i64, bool, Logical, Bits);

impl Field for String {
    fn read(_: &Model, cell: Cell<'_>) -> Option<Self> {
        cell.bare().text().map(str::to_owned)
    }
}

impl Field for Value {
    fn read(model: &Model, cell: Cell<'_>) -> Option<Self> {
        Some(cell.to_value(&model.population.dictionary))
    }
}

impl<T: 'static> Field for Id<T> {
    fn read(_: &Model, cell: Cell<'_>) -> Option<Self> {
        cell.bare().id().map(Self::new)
    }
}

impl<T: Field> Field for Option<T> {
    fn read(model: &Model, cell: Cell<'_>) -> Option<Self> {
        if cell.kind() == Kind::Null {
            Some(None)
        } else {
            T::read(model, cell).map(Some)
        }
    }
}

impl<T: Field> Field for Box<T> {
    fn read(model: &Model, cell: Cell<'_>) -> Option<Self> {
        T::read(model, cell).map(Self::new)
    }
}

impl<T: Field> Field for Vec<T> {
    fn read(model: &Model, cell: Cell<'_>) -> Option<Self> {
        let list = Some(cell.bare()).filter(|list| list.kind() == Kind::List)?;
        list.members()
            .map(|member| T::read(model, member))
            .collect()
    }
}

impl<T: Field, const N: usize> Field for [T; N] {
    fn read(model: &Model, cell: Cell<'_>) -> Option<Self> {
        Vec::read(model, cell)?.try_into().ok()
    }
}

/// A field of any type.
#[doc(hidden)]
pub trait AnyField: ToValue + fmt::Debug + Any {
    /// Whether `other` has the same type and value.
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: ToValue + fmt::Debug + PartialEq + Any> AnyField for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// What a struct lends its fields to.
pub type Borrower<'b> = &'b mut dyn FnMut(&[&dyn AnyField]);

/// Calls `borrower`: a plain call compiles faster than that of a closure.
#[inline]
pub fn lend(fields: &[&dyn AnyField], borrower: Borrower<'_>) {
    borrower(fields);
}

/// What `then` makes of a struct's fields.
#[inline]
pub(super) fn with_fields<T: Entity, R>(
    value: &T,
    mut then: impl FnMut(&[&dyn AnyField]) -> R,
) -> R {
    let mut result = None;
    value.lend_fields(&mut |fields| result = Some(then(fields)));
    result.expect("a struct lends its fields")
}

/// Some fields as a vector.
pub fn list<'s>(fields: &[&'s dyn AnyField]) -> Vec<&'s dyn AnyField> {
    fields.to_vec()
}

/// The values of a struct's fields.
pub(crate) fn values<T: Entity>(value: &T) -> Vec<Value> {
    with_fields(value, to_values)
}

fn to_values(fields: &[&dyn AnyField]) -> Vec<Value> {
    fields.iter().map(|field| field.to_value()).collect()
}

/// Whether two structs are equal, field by field.
#[inline]
pub fn eq<T: Entity>(first: &T, second: &T) -> bool {
    with_fields(first, |first| {
        with_fields(second, |second| all_equal(first, second))
    })
}

#[inline]
fn all_equal(first: &[&dyn AnyField], second: &[&dyn AnyField]) -> bool {
    first
        .iter()
        .zip(second)
        .all(|(first, second)| first.equals(*second))
}

/// Formats a struct, given its name and then those of its fields, separated by spaces.
///
/// # Errors
/// If the formatter fails.
pub fn debug<T: Entity>(value: &T, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    with_fields(value, |fields| debug_fields(fields, names, f))
}

fn debug_fields(fields: &[&dyn AnyField], names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut names = names
        .split_whitespace()
        .map(|name| name.trim_start_matches("r#"));
    let mut out = f.debug_struct(names.next().unwrap_or_default());
    for (name, field) in names.zip(fields) {
        out.field(name, field);
    }
    out.finish()
}
