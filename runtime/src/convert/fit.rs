//! Makes a value fit a type of the target, as far as its meaning allows.

use express_dictionary::mapping::{Literal, Mapping, Topic, element, items, limit, size_range};
use express_dictionary::reflect::{AggregateDef, AggregateKind, Type, TypeDef};
use foldhash::{HashMap, HashSet};

use crate::population::Population;
use crate::{Logical, ToValue, Value};

/// Fits the value of one attribute, and remembers what that took.
pub(super) struct Fitter<'a> {
    pub population: &'a Population,
    pub mapping: &'a Mapping<'a>,
    /// What stands for references to instances that rules have removed.
    pub substitutes: &'a HashMap<u64, Value>,
    /// Whether a part of the value was left out.
    pub has_cut: bool,
    /// Whether a member was left out because an aggregate takes none twice.
    pub has_repeats: bool,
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
            (Value::Reference(id), Type::GenericEntity) => {
                self.population.find(*id).map(|_| value.clone())
            }
            (&Value::Integer(integer), Type::Real(_)) => Some(Value::Real(integer as f64)),
            (&Value::Real(real), Type::Integer) => {
                (real as i64 as f64 == real).then_some(Value::Integer(real as i64))
            }
            (Value::Logical(Logical::Unknown), Type::Boolean) => None,
            (Value::Integer(_), Type::Integer | Type::Number)
            | (Value::Real(_), Type::Real(_) | Type::Number)
            | (Value::Logical(_), Type::Boolean | Type::Logical)
            | (_, Type::Generic) => Some(value.clone()),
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
        let names = [Some(name), self.mapping.table.new_name(Topic::Type, name)];
        let mut types = names
            .into_iter()
            .filter_map(|it| target.defined_type(it?).map(Type::Defined));
        types.any(|own| chain(own).any(|it| it == due) || chain(due).any(|it| it == own))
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
                match self.fit(member, element(of)) {
                    Some(member) if of.is_unique() && !seen.insert(member.to_string()) => {
                        self.has_repeats = true
                    }
                    Some(member) => fitted.push(member),
                    None if of.has_optional_members() => {
                        self.has_cut |= *member != Value::Null;
                        fitted.push(Value::Null);
                    }
                    // The members after it would get other indices.
                    None if of.kind() == AggregateKind::Array => return None,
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
            Value::Reference(_) => {
                let mut entities = select
                    .leaves()
                    .filter(|it| matches!(it.resolved(), Type::Entity(_)));
                entities.find_map(|leaf| self.fit(value, leaf))
            }
            Value::List(members) => self.first(members, Type::Defined(select)),
            Value::Typed(name, inner) => {
                let other = self
                    .mapping
                    .table
                    .new_name(Topic::Type, name)
                    .and_then(named);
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

/// The value that a table gives.
pub(super) fn value_of(literal: &Literal) -> Value {
    match literal {
        Literal::Integer(integer) => Value::Integer(*integer),
        Literal::Real(real) => Value::Real(*real),
        Literal::Logical(Some(truth)) => truth.to_value(),
        Literal::Logical(None) => Value::Logical(Logical::Unknown),
        Literal::String(text) => Value::String(text.clone()),
        Literal::Item(item) => Value::Enumeration(item.clone()),
        Literal::Typed(name, inner) => Value::typed(name, value_of(inner)),
        Literal::List(members) => Value::List(members.iter().map(value_of).collect()),
    }
}
