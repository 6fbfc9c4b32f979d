//! Fills generated structs from records.

use super::read::Read;
use crate::dictionary::data::{
    AggregateKind, Bound, Domain, DomainIndex, EntityIndex, Named, TypeBody,
};
use crate::dictionary::form::Form;
use crate::dictionary::shape::Member;
use crate::store::fault;
use crate::store::tape::{Cell, Kind, Tape, Target};
use crate::{
    Bits, Dictionary, Entity, Error, ErrorKind, Id, Instance, Logical, Model, Result, ToValue,
    Value,
};

/// The type of a field, read from a value that is known to conform to the schema.
pub trait Field: Sized {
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
        Some(cell.to_value(&model.dictionary))
    }
}

impl<T> Field for Id<T> {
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

/// The checked values of one struct's fields, in order.
pub struct Fields<'m> {
    instance: Instance<'m>,
    values: Vec<(&'m Member, Cell<'m>)>,
    next: usize,
}

impl<'m> Fields<'m> {
    /// The next field.
    #[inline]
    pub fn take<T: Field>(&mut self) -> Option<T> {
        let value = T::read(self.instance.model, self.values.get(self.next)?.1)?;
        self.next += 1;
        Some(value)
    }

    /// With `stand_ins`, an attribute that the instance's own type derives gets a dummy where the
    /// derived value cannot be a field.
    fn of(instance: Instance<'m>, entity: EntityIndex, stand_ins: bool) -> Result<Self> {
        if instance.is_suspect()
            && let Some(issue) = fault::layout(instance).into_iter().next()
        {
            return Err(issue.into());
        }
        let dictionary = instance.dictionary();
        let mut values = Vec::new();
        for member in members(dictionary, entity) {
            let value = instance.value(member.origin);
            let is_a_field = |cell: &Cell<'_>| {
                (member.optional || cell.kind() != Kind::Null) && !is_constructed(*cell)
            };
            let cell = match stand_ins
                && instance.member(member.origin)?.derived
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
                    instance.model.computed.keep_value(words)
                }
                false => value?,
            };
            values.push((member, cell));
        }
        Ok(Self {
            instance,
            values,
            next: 0,
        })
    }

    fn error(&self) -> Error {
        match self.values.get(self.next) {
            Some(&(member, cell)) => self.instance.unreadable(member.origin, cell),
            None => self.instance.error(
                ErrorKind::WrongSchema,
                "has fewer attributes than the generated struct",
            ),
        }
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
    let mut fields = Fields::of(instance, T::INDEX, stand_ins)?;
    T::read(&mut fields).ok_or_else(|| fields.error())
}

/// An instance as its owned struct.
///
/// # Errors
/// If the record cannot fill it.
pub fn to_struct<T: Entity>(instance: &Instance<'_>) -> Result<T> {
    fill(*instance, false)
}

/// The values of a struct's fields.
pub fn values(fields: &[&dyn ToValue]) -> Vec<Value> {
    fields.iter().map(|field| field.to_value()).collect()
}

fn is_constructed(cell: Cell<'_>) -> bool {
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
    let data = dictionary.type_data(ty);
    match &data.body {
        TypeBody::Defined(domain) if matches!(dictionary.form(*domain), Form::Select(_)) => {
            stand_in(dictionary, *domain, depth)
        }
        TypeBody::Defined(domain) => Value::typed(&data.name, stand_in(dictionary, *domain, depth)),
        TypeBody::Enumeration(items) => {
            Value::typed(&data.name, items.first().cloned().map(Value::Enumeration))
        }
        TypeBody::Select(_) => {
            let leaf = dictionary.closure(ty).leaves.iter().min();
            leaf.map_or(Value::Null, |&leaf| {
                stand_in_named(dictionary, leaf, depth + 1)
            })
        }
    }
}
