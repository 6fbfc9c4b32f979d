//! Makes a value fit a type of the target, as far as its meaning allows.

use std::ops::RangeInclusive;

use express_dictionary::reflect::{
    AggregateDef, AggregateKind, AttributeDef, Bound, Type, TypeDef, TypeKind,
};
use foldhash::{HashMap, HashSet};

use super::Mapping;
use super::table::{Topic, Verdict};
use crate::population::Population;
use crate::{Logical, Value};

/// Fits the value of one attribute, and remembers what that took.
pub(super) struct Fitter<'a> {
    pub population: &'a Population,
    pub mapping: &'a Mapping<'a>,
    /// What stands for references to instances that rules have removed.
    pub substitutes: &'a HashMap<u64, Value>,
    /// Whether a part of the value was left out.
    pub has_cut: bool,
    /// Types that gave way to others.
    pub retyped: Vec<(String, &'a str)>,
}

impl<'a> Fitter<'a> {
    /// `None` if nothing of the value fits.
    pub fn fit(&mut self, value: &Value, due: Type<'a>) -> Option<Value> {
        if let Some(substitute) = self.substitute(value) {
            return self.fit(substitute, due);
        }
        match (value, due.resolved()) {
            (_, Type::Defined(select)) if select.leaves().next().is_some() => {
                self.leaf(value, select)
            }
            (Value::List(members), Type::Aggregate(of)) => self.aggregate(members, of),
            (Value::Typed(name, inner), _) if self.is_kind_of(name, due) => self.fit(inner, due),
            (_, Type::Aggregate(of)) => self.aggregate(std::slice::from_ref(value), of),
            (Value::List(members), _) => self.first(members, due),
            (Value::Reference(id), Type::Entity(entity)) => self
                .population
                .find(*id)?
                .shape()
                .is(entity.index())
                .then(|| value.clone()),
            (Value::Enumeration(item) | Value::String(item), Type::Defined(enumeration)) => {
                let found = items(enumeration)
                    .into_iter()
                    .find(|it| it.eq_ignore_ascii_case(item));
                found.map(|it| Value::Enumeration(it.to_owned()))
            }
            (Value::String(text) | Value::Enumeration(text), Type::String { width, .. }) => {
                let end = text
                    .char_indices()
                    .nth(limit(width))
                    .map_or(text.len(), |(at, _)| at);
                self.has_cut |= end < text.len();
                Some(Value::String(text[..end].to_owned()))
            }
            (Value::Binary(bits), Type::Binary { width, fixed }) => (bits.len() == limit(width)
                || (bits.len() < limit(width) && !fixed))
                .then(|| value.clone()),
            (&Value::Integer(integer), Type::Real(_)) => Some(Value::Real(integer as f64)),
            (&Value::Real(real), Type::Integer) => {
                (real as i64 as f64 == real).then_some(Value::Integer(real as i64))
            }
            (Value::Logical(Logical::Unknown), Type::Boolean) => None,
            (Value::Integer(_), Type::Integer | Type::Number)
            | (Value::Real(_), Type::Real(_) | Type::Number)
            | (Value::Logical(_), Type::Boolean | Type::Logical)
            | (_, Type::Generic | Type::GenericEntity) => Some(value.clone()),
            _ => None,
        }
    }

    fn substitute(&self, value: &Value) -> Option<&'a Value> {
        match value {
            Value::Reference(id) => self.substitutes.get(id),
            _ => None,
        }
    }

    /// Whether a value of the type `name` is one of `due`, or the other way round.
    fn is_kind_of(&self, name: &str, due: Type<'a>) -> bool {
        let target = self.mapping.target;
        let chain = |ty: Type<'a>| {
            let next = |ty: &Type<'a>| match ty {
                Type::Defined(ty) => ty.underlying(),
                _ => None,
            };
            std::iter::successors(Some(ty), next)
        };
        let own = target.defined_type(name).map(Type::Defined);
        own.is_some_and(|own| chain(own).any(|it| it == due) || chain(due).any(|it| it == own))
    }

    /// One value where several were.
    fn first(&mut self, members: &[Value], due: Type<'a>) -> Option<Value> {
        self.has_cut |= members.len() > 1;
        members.iter().find_map(|member| self.fit(member, due))
    }

    fn aggregate(&mut self, members: &[Value], of: AggregateDef<'a>) -> Option<Value> {
        let (mut fitted, mut seen) = (Vec::new(), HashSet::default());
        for member in members {
            let spliced = match self.substitute(member) {
                Some(Value::List(all)) => all.as_slice(),
                _ => std::slice::from_ref(member),
            };
            for member in spliced {
                match self.fit(member, of.element()) {
                    Some(member) if of.is_unique() && !seen.insert(member.to_string()) => {}
                    Some(member) => fitted.push(member),
                    None if *member == Value::Null && of.has_optional_members() => {
                        fitted.push(Value::Null)
                    }
                    None => self.has_cut = true,
                }
            }
        }
        let sizes = size_range(of);
        self.has_cut |= fitted.len() > *sizes.end();
        fitted.truncate(*sizes.end());
        sizes.contains(&fitted.len()).then_some(Value::List(fitted))
    }

    /// A value as one of a select.
    fn leaf(&mut self, value: &Value, select: TypeDef<'a>) -> Option<Value> {
        let named = |name: &str| {
            select.leaves().find_map(|leaf| match leaf {
                Type::Defined(ty) if ty.name().eq_ignore_ascii_case(name) => Some(ty),
                _ => None,
            })
        };
        match value {
            Value::Reference(_) => select.leaves().find_map(|leaf| self.fit(value, leaf)),
            Value::List(members) => self.first(members, Type::Defined(select)),
            Value::Typed(name, inner) => {
                let other = match self
                    .mapping
                    .table
                    .get(Topic::Type, name)
                    .map(|it| &it.verdict)
                {
                    Some(Verdict::As(other)) => named(other),
                    _ => None,
                };
                let had_cut = std::mem::take(&mut self.has_cut);
                let mut fitted = named(name).and_then(|own| self.typed(inner, own));
                if let Some(other) = other.filter(|_| fitted.is_none() || self.has_cut) {
                    self.has_cut = false;
                    fitted = self
                        .typed(inner, other)
                        .inspect(|_| self.retyped.push((name.clone(), other.name())));
                }
                self.has_cut |= had_cut;
                fitted
            }
            _ => None,
        }
    }

    fn typed(&mut self, inner: &Value, ty: TypeDef<'a>) -> Option<Value> {
        Some(Value::typed(ty.name(), self.fit(inner, Type::Defined(ty))?))
    }
}

/// The items of an enumeration; none for another type.
pub(super) fn items(ty: TypeDef<'_>) -> Vec<&str> {
    match ty.kind() {
        TypeKind::Enumeration(items) => items,
        _ => Vec::new(),
    }
}

/// How many members an aggregate may have, as far as the schema alone says.
pub(super) fn size_range(of: AggregateDef<'_>) -> RangeInclusive<usize> {
    match (of.kind(), of.bounds()) {
        (AggregateKind::Array, (Bound::Constant(first), Bound::Constant(last))) => {
            let size = first.abs_diff(last) as usize + 1;
            size..=size
        }
        (AggregateKind::Array, _) => 0..=usize::MAX,
        (_, (Bound::Constant(least), most)) => usize::try_from(least).unwrap_or(0)..=limit(most),
        (_, (_, most)) => 0..=limit(most),
    }
}

/// How many instances an INVERSE attribute may count.
pub(super) fn inverse_range(inverse: AttributeDef<'_>) -> RangeInclusive<usize> {
    match inverse.data_type() {
        Type::Aggregate(of) => size_range(of),
        _ => 1..=1,
    }
}

fn limit(bound: Bound<'_>) -> usize {
    match bound {
        Bound::Constant(most) => usize::try_from(most).unwrap_or(0),
        _ => usize::MAX,
    }
}

/// The leaves of a select, or else the type itself.
pub(super) fn choices(ty: Type<'_>) -> Vec<Type<'_>> {
    match ty {
        Type::Defined(select) if select.leaves().next().is_some() => select.leaves().collect(),
        _ => vec![ty],
    }
}
