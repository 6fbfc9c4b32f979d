//! What the accessors of generated views call.

use std::fmt;

use super::{Schema, Wrap};
use crate::dictionary::data::{AttributeIndex, EntityIndex, Named, TypeIndex};
use crate::store::tape::{Cell, Kind};
use crate::{
    Bits, Dictionary, Entity, Error, ErrorKind, Id, Instance, Inverse, Logical, Model, Result,
    Value,
};

/// A type that a view gives, read from a value that is known to conform to the schema.
#[doc(hidden)]
pub trait Read<'m>: Sized {
    /// Whether every conforming value reads. A select may lack a variant, as when a subset cuts it.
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
    Bits => |cell| cell.text().map(Bits::from_part21);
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

/// A mandatory explicit attribute, or a derived one, by its first declaration.
#[inline]
pub fn mandatory<'m, T: Read<'m>>(instance: Instance<'m>, attribute: AttributeIndex) -> Result<T> {
    instance.read(attribute, instance.value(attribute)?)
}

/// An OPTIONAL attribute, by its first declaration.
#[inline]
pub fn optional<'m, T: Read<'m>>(instance: Instance<'m>, attribute: AttributeIndex) -> Option<T> {
    T::read(instance.model, instance.value(attribute).ok()?)
}

/// A derived attribute whose value borrows nothing, so that the model need not keep it.
#[inline]
pub fn derived<T: for<'c> Read<'c>>(
    instance: Instance<'_>,
    attribute: AttributeIndex,
) -> Result<T> {
    let words = instance.derived(instance.member(attribute)?)?;
    instance.read(attribute, words.cell())
}

/// An aggregate INVERSE attribute.
#[inline]
pub fn inverse<'m, V>(instance: Instance<'m>, attribute: AttributeIndex) -> Inverse<'m, V> {
    instance.inverse(attribute)
}

/// An INVERSE attribute that is exactly one instance.
#[inline]
pub fn single_inverse<'m, V: Wrap<'m>>(
    instance: Instance<'m>,
    attribute: AttributeIndex,
) -> Result<V> {
    instance.single_inverse(attribute).map(V::wrap)
}

/// The position in `subtypes` of the first that the instance is one of.
pub fn subtype(instance: Instance<'_>, subtypes: &[EntityIndex]) -> Option<usize> {
    let shape = instance.shape();
    subtypes.iter().position(|&entity| shape.is(entity))
}

/// A view of the same instance as another of its entities.
#[inline]
pub fn view_as<T: Entity>(instance: Instance<'_>) -> T::View<'_> {
    Wrap::wrap(instance)
}

/// The id of a view.
#[inline]
pub fn id<T>(instance: Instance<'_>) -> Id<T> {
    Id::new(instance.instance_id())
}

/// Whether two views are of one instance.
#[inline]
pub fn same(first: Instance<'_>, second: Instance<'_>) -> bool {
    first == second
}

/// Formats a view as its record.
///
/// # Errors
/// If the formatter fails.
pub fn show(instance: Instance<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Display::fmt(&instance, f)
}

/// The variant, among `all`, for an item of an enumeration.
#[inline]
pub fn item<E: Copy>(
    model: &Model,
    cell: Cell<'_>,
    enumeration: TypeIndex,
    all: &[E],
) -> Option<E> {
    let position = model
        .dictionary
        .symbols()
        .position(enumeration, cell.bare().symbol()?)?;
    all.get(position as usize).copied()
}

/// One of `items`, which are separated by spaces: one literal compiles faster than many.
pub fn item_name(items: &'static str, position: usize) -> &'static str {
    items.split(' ').nth(position).unwrap_or_default()
}

/// An item as a select would hold it.
pub fn item_value(enumeration: &str, item: &str) -> Value {
    Value::Typed(
        enumeration.to_owned(),
        Box::new(Value::Enumeration(item.to_owned())),
    )
}

/// The variant, among `all`, for an item's name in any letter case.
///
/// # Errors
/// If the enumeration has no such item.
pub fn parse_item<E: Copy>(text: &str, enumeration: &str, items: &str, all: &[E]) -> Result<E> {
    let found = items
        .split(' ')
        .zip(all)
        .find(|(item, _)| item.eq_ignore_ascii_case(text));
    let unknown = || {
        Error::new(
            ErrorKind::NotFound,
            format!("{enumeration} has no item `{text}`"),
        )
    };
    found.map(|(_, &variant)| variant).ok_or_else(unknown)
}

/// Hides from the compiler that an enum has no value, so that the code after is not unreachable.
pub fn never<E>(value: E, absurd: fn(E) -> usize) -> usize {
    absurd(value)
}

/// The leaf of a select that a value belongs to, and the value without names of nested selects.
pub fn leaf<'m>(model: &Model, mut cell: Cell<'m>, select: TypeIndex) -> Option<(usize, Cell<'m>)> {
    let dictionary = &model.dictionary;
    let closure = dictionary.closure(select);
    while cell.kind() == Kind::Typed {
        let ty = dictionary.symbols().get(cell.symbol()?).ty?;
        if let Some(leaf) = closure.type_leaf(dictionary, ty) {
            return Some((leaf, cell));
        }
        cell = cell.inner();
    }
    let leaf = match model.follow(cell) {
        Some(instance) => closure.entity_leaf(dictionary, instance.shape()),
        // The stand-in for a derived attribute refers to nothing.
        None => cell.target().and(
            closure
                .leaves
                .iter()
                .position(|leaf| matches!(leaf, Named::Entity(_))),
        ),
    };
    Some((leaf?, cell))
}

/// A reference as a select. Of the `members` that it has `variants` for, the most specific that
/// fits wins, then the first.
pub fn member<T: Entity, S>(id: Id<T>, members: &[EntityIndex], variants: &[fn(u64) -> S]) -> S {
    variants[best_member(T::Model::embedded(), T::INDEX, members)](id.number())
}

fn best_member(dictionary: &Dictionary, entity: EntityIndex, members: &[EntityIndex]) -> usize {
    let shape = dictionary.shape(entity);
    members
        .iter()
        .position(|&member| {
            shape.is_most_specific(dictionary, member, |other| members.contains(&other))
        })
        .unwrap_or(0)
}
