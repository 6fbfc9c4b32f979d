//! Builds generated structs: from a record, or from another struct.

use std::any::Any;

use express_dictionary::{
    AggregateKind, Bound, Dictionary, Domain, DomainIndex, EntityIndex, Form, Member, Named, Shape,
    TypeBody,
};

use super::field::{AnyField, Field, with_fields};
use super::{Entity, index};
use crate::error::{Error, ErrorKind};
use crate::model::{Instance, Model};
use crate::population::fault;
use crate::store::tape::{Cell, Kind, Tape, Target};
use crate::value::{Bits, Value};
use crate::{Result, ToValue};

/// The source of one struct's fields, in order.
pub struct Fields<'s> {
    origin: Origin<'s>,
    next: usize,
}

enum Origin<'s> {
    Record(&'s Model, &'s [(&'s Member, Cell<'s>)]),
    Struct(&'s [&'s dyn AnyField]),
}

impl Fields<'_> {
    /// The next fields, as a tuple: one call compiles faster than one for each.
    #[inline]
    pub fn take<T: Tuple>(&mut self) -> Option<T> {
        T::take(self)
    }

    fn one<T: Field>(&mut self) -> Option<T> {
        let value = match self.origin {
            Origin::Record(model, values) => T::read(model, values.get(self.next)?.1)?,
            Origin::Struct(fields) => (*fields.get(self.next)? as &dyn Any)
                .downcast_ref::<T>()?
                .clone(),
        };
        self.next += 1;
        Some(value)
    }
}

/// Up to twelve fields.
pub trait Tuple: Sized {
    /// Takes each in turn.
    fn take(fields: &mut Fields<'_>) -> Option<Self>;
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Field, $($rest: Field),*> Tuple for ($first, $($rest,)*) {
            fn take(fields: &mut Fields<'_>) -> Option<Self> {
                Some((fields.one()?, $(fields.one::<$rest>()?,)*))
            }
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L);

/// The values for the attributes of `shape` that it does not derive. With `stand_ins`, an attribute that the instance's own
/// type derives gets a dummy where the derived value cannot be a field.
pub(super) fn checked_values<'m>(
    instance: Instance<'m>,
    shape: &'m Shape,
    stand_ins: bool,
) -> Result<Vec<(&'m Member, Cell<'m>)>> {
    if instance.handle().is_suspect()
        && let Some(issue) = fault::layout(instance.handle()).into_iter().next()
    {
        return Err(issue.into());
    }
    let dictionary = instance.model.dictionary();
    let mut values = Vec::new();
    for member in shape.explicit.iter().filter(|it| !it.derived) {
        let value = instance.value(member.origin);
        let is_a_field = |cell: &Cell<'_>| {
            (member.optional || cell.kind() != Kind::Null) && !is_constructed(*cell)
        };
        let cell = match stand_ins
            && instance.handle().member(member.origin)?.derived
            && !value.as_ref().is_ok_and(is_a_field)
        {
            true => {
                let mut words = Tape::default();
                let value = if member.optional {
                    Value::Null
                } else {
                    stand_in(dictionary, member.domain, 0)
                };
                words.attribute(dictionary, member, &value);
                instance.model.population.computed.keep_value(words)
            }
            false => value?,
        };
        values.push((member, cell));
    }
    Ok(values)
}

fn unfit(instance: Instance<'_>, value: Option<&(&Member, Cell<'_>)>) -> Error {
    match value {
        Some(&(member, cell)) => instance.unreadable(member.origin, cell),
        None => instance.handle().error(
            ErrorKind::WrongSchema,
            "has fewer attributes than the generated struct",
        ),
    }
}

/// The attributes that an entity's struct has fields for.
pub(crate) fn members(
    dictionary: &Dictionary,
    entity: EntityIndex,
) -> impl Iterator<Item = &Member> {
    dictionary
        .shape(entity)
        .explicit
        .iter()
        .filter(|member| !member.derived)
}

pub(crate) fn fill<T: Entity>(instance: Instance<'_>, stand_ins: bool) -> Result<T> {
    let values = checked_values(
        instance,
        instance.model.dictionary().shape(index::<T>()),
        stand_ins,
    )?;
    let mut fields = Fields {
        origin: Origin::Record(instance.model, &values),
        next: 0,
    };
    T::build(&mut fields).ok_or_else(|| unfit(instance, values.get(fields.next)))
}

/// A copy of a struct.
///
/// # Panics
/// Never for generated code, which builds a struct from the fields that it lists.
#[inline]
pub fn clone<T: Entity>(value: &T) -> T {
    with_fields(value, |fields| {
        let origin = Origin::Struct(fields);
        T::build(&mut Fields { origin, next: 0 }).expect("a struct is built from its own fields")
    })
}

/// An instance as its owned struct.
///
/// # Errors
/// If the record cannot fill it.
pub fn to_struct<T: Entity>(instance: Instance<'_>) -> Result<T> {
    fill(instance, false)
}

pub(super) fn is_constructed(cell: Cell<'_>) -> bool {
    matches!(cell.bare().target(), Some(Target::Constructed(_)))
        || cell.bare().members().any(is_constructed)
}

/// Some value of a type; `$` where it has none of a sensible size.
fn stand_in(dictionary: &Dictionary, domain: DomainIndex, depth: usize) -> Value {
    match (dictionary.domain(domain), dictionary.form(domain)) {
        _ if depth > 8 => Value::Null,
        (Domain::Aggregate(of), _) => {
            let length = match (of.kind, &of.lower, &of.upper) {
                (AggregateKind::Array, Bound::Constant(lower), Bound::Constant(upper)) => {
                    upper.abs_diff(*lower).min(31) + 1
                }
                _ => 0,
            };
            Value::List(vec![
                stand_in(dictionary, of.element, depth + 3);
                length as usize
            ])
        }
        (Domain::Named(named), _) => stand_in_named(dictionary, *named, depth),
        (_, Form::Integer) => Value::Integer(0),
        (_, Form::Boolean | Form::Logical) => false.to_value(),
        (_, Form::String) => Value::String(String::new()),
        (_, Form::Binary) => Value::Binary(Bits::default()),
        _ => Value::Real(0.0),
    }
}

fn stand_in_named(dictionary: &Dictionary, named: Named, depth: usize) -> Value {
    let Named::Type(ty) = named else {
        return Value::Reference(0);
    };
    let name = dictionary.type_keyword(ty);
    match &dictionary.type_data(ty).body {
        TypeBody::Defined(domain) if matches!(dictionary.form(*domain), Form::Select(_)) => {
            stand_in(dictionary, *domain, depth)
        }
        TypeBody::Defined(domain) => Value::typed(name, stand_in(dictionary, *domain, depth)),
        TypeBody::Enumeration(items) => {
            Value::typed(name, items.first().cloned().map(Value::Enumeration))
        }
        TypeBody::Select(_) => {
            let leaf = dictionary.closure(ty).leaves.iter().min();
            leaf.map_or(Value::Null, |&leaf| {
                stand_in_named(dictionary, leaf, depth + 1)
            })
        }
    }
}
