//! What the accessors of generated views call.

use std::fmt;

use express_dictionary::{AttributeIndex, Dictionary, EntityIndex, Named, Shape, TypeIndex};
use express_host::spelling::did_you_mean;

use super::{Entity, Schema, index};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::id::Id;
use crate::model::read::{Read, Wrap};
use crate::model::{Instance, Inverse, Model};
use crate::store::tape::{Cell, Kind};
use crate::value::Value;

/// A mandatory explicit attribute, or a derived one, by its first declaration.
#[inline]
pub fn mandatory<'m, T: Read<'m>>(instance: Instance<'m>, attribute: u32) -> Result<T> {
    instance.read(
        AttributeIndex(attribute),
        instance.value(AttributeIndex(attribute))?,
    )
}

/// An OPTIONAL attribute, by its first declaration.
#[inline]
pub fn optional<'m, T: Read<'m>>(instance: Instance<'m>, attribute: u32) -> Option<T> {
    T::read(
        instance.model,
        instance.value(AttributeIndex(attribute)).ok()?,
    )
}

/// A derived attribute whose value borrows nothing, so that the model need not keep it.
#[inline]
pub fn derived<T: for<'c> Read<'c>>(instance: Instance<'_>, attribute: u32) -> Result<T> {
    let words = instance.derived(instance.handle().member(AttributeIndex(attribute))?)?;
    instance.read(AttributeIndex(attribute), words.cell())
}

/// An aggregate INVERSE attribute.
#[inline]
pub fn inverse<'m, V>(instance: Instance<'m>, attribute: u32) -> Inverse<'m, V> {
    instance.inverse(AttributeIndex(attribute))
}

/// An INVERSE attribute that is exactly one instance.
#[inline]
pub fn single_inverse<'m, V: Wrap<'m>>(instance: Instance<'m>, attribute: u32) -> Result<V> {
    instance
        .single_inverse(AttributeIndex(attribute))
        .map(V::wrap)
}

/// The position in `subtypes` of the first that the instance is one of.
pub fn subtype(instance: Instance<'_>, subtypes: &[u32]) -> Option<usize> {
    let shape = shape(instance);
    subtypes.iter().position(|&entity| is(shape, entity))
}

/// The entities of an instance, for [`is`].
#[inline]
pub fn shape(instance: Instance<'_>) -> &Shape {
    instance.handle().shape()
}

/// Whether instances of a shape are instances of an entity.
#[inline]
pub fn is(shape: &Shape, entity: u32) -> bool {
    shape.is(EntityIndex(entity))
}

/// The values whose conditions are true.
#[inline]
pub fn those_that_hold<S, const N: usize>(choices: [(bool, S); N]) -> impl Iterator<Item = S> {
    choices
        .into_iter()
        .filter_map(|(holds, value)| holds.then_some(value))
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
pub fn item<E: Copy>(model: &Model, cell: Cell<'_>, enumeration: u32, all: &[E]) -> Option<E> {
    let position = model
        .population
        .dictionary
        .symbols()
        .position(TypeIndex(enumeration), cell.bare().symbol()?)?;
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
            format!(
                "{enumeration} has no item `{text}`{}",
                did_you_mean(text, items.split(' '))
            ),
        )
    };
    found.map(|(_, &variant)| variant).ok_or_else(unknown)
}

/// Hides from the compiler that an enum has no value, so that the code after is not unreachable.
pub fn never<E>(value: E, absurd: fn(E) -> usize) -> usize {
    absurd(value)
}

/// The leaf of a select that a value belongs to, and the value without names of nested selects.
pub fn leaf<'m>(model: &Model, mut cell: Cell<'m>, select: u32) -> Option<(usize, Cell<'m>)> {
    let dictionary = &model.population.dictionary;
    let closure = dictionary.closure(TypeIndex(select));
    while cell.kind() == Kind::Typed {
        let ty = dictionary.symbols().get(cell.symbol()?).ty?;
        if let Some(leaf) = closure.type_leaf(dictionary, ty) {
            return Some((leaf, cell));
        }
        cell = cell.inner();
    }
    let leaf = match model.follow(cell) {
        Some(instance) => closure.entity_leaf(dictionary, instance.handle().shape()),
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

/// Like [`leaf`] for a select that a subset cuts, whose variants are for the leaves at the positions
/// `kept`. An instance that fits none of those gets a position that no leaf has.
pub fn kept_leaf<'m>(
    model: &Model,
    cell: Cell<'m>,
    select: u32,
    kept: &[usize],
) -> Option<(usize, Cell<'m>)> {
    let (position, cell) = leaf(model, cell, select)?;
    let Some(instance) = model.follow(cell).filter(|_| !kept.contains(&position)) else {
        return Some((position, cell));
    };
    let (dictionary, shape) = (model.dictionary(), instance.handle().shape());
    let leaves: &[Named] = &dictionary.closure(TypeIndex(select)).leaves;
    let is_kept = |entity: EntityIndex| kept.iter().any(|&at| leaves[at] == Named::Entity(entity));
    let fits = |&&at: &&usize| matches!(leaves[at], Named::Entity(entity) if shape.is_most_specific(dictionary, entity, is_kept));
    Some((
        kept.iter().find(fits).copied().unwrap_or(leaves.len()),
        cell,
    ))
}

/// A reference as a select. Of the `members` that it has `variants` for, the most specific that
/// fits wins, then the first.
pub fn member<T: Entity, S>(id: Id<T>, members: &[u32], variants: &[fn(u64) -> S]) -> S {
    variants[best_member(T::Model::embedded(), index::<T>(), members)](id.number())
}

fn best_member(dictionary: &Dictionary, entity: EntityIndex, members: &[u32]) -> usize {
    let shape = dictionary.shape(entity);
    members
        .iter()
        .position(|&member| {
            shape.is_most_specific(dictionary, EntityIndex(member), |other| {
                members.contains(&other.0)
            })
        })
        .unwrap_or(0)
}
