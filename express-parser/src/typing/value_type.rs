//! The type of an expression, and the forms that its values may take.

use std::rc::Rc;

use super::Checker;
use crate::schema::{AggregateKind, EntityId, Named, Select, Type, TypeId, Underlying};

/// How many alternatives a type keeps apart. With more it is unknown, which bounds the work.
const ALTERNATIVES: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ValueType {
    /// GENERIC, `?`, or what follows from an earlier warning.
    Any,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    Entity(EntityId),
    AnyEntity,
    Defined(TypeId),
    /// An item without its type's name, which suits every enumeration that lists it.
    Item(TypeId, Rc<str>),
    Aggregate(AggregateKind, Rc<ValueType>),
    /// One of several.
    Either(Rc<[ValueType]>),
}

impl ValueType {
    pub fn of(ty: &Type) -> Self {
        match ty {
            Type::Integer => Self::Integer,
            Type::Real(_) => Self::Real,
            Type::Number => Self::Number,
            Type::Boolean => Self::Boolean,
            Type::Logical => Self::Logical,
            Type::String(_) => Self::String,
            Type::Binary(_) => Self::Binary,
            Type::Entity(id) => Self::Entity(*id),
            Type::Defined(id) => Self::Defined(*id),
            Type::Aggregate(of) => Self::aggregate(of.kind, Self::of(&of.element)),
            Type::Generic(_) => Self::Any,
            Type::GenericEntity(_) => Self::AnyEntity,
        }
    }

    pub fn named(named: Named) -> Self {
        match named {
            Named::Entity(id) => Self::Entity(id),
            Named::Type(id) => Self::Defined(id),
        }
    }

    pub fn aggregate(kind: AggregateKind, element: Self) -> Self {
        Self::Aggregate(kind, Rc::new(element))
    }

    /// Of no types at all, it is unknown.
    pub fn either(types: impl IntoIterator<Item = Self>) -> Self {
        let mut distinct: Vec<Self> = Vec::new();
        for ty in types {
            let alternatives: &[Self] = match &ty {
                Self::Any => return Self::Any,
                Self::Either(inner) => inner,
                one => std::slice::from_ref(one),
            };
            for alternative in alternatives {
                if !distinct.contains(alternative) {
                    distinct.push(alternative.clone());
                }
            }
            if distinct.len() > ALTERNATIVES {
                return Self::Any;
            }
        }
        match distinct.len() {
            0 => Self::Any,
            1 => distinct.remove(0),
            _ => Self::Either(distinct.into()),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Integer | Self::Real | Self::Number)
    }

    pub fn is_logical(&self) -> bool {
        matches!(self, Self::Boolean | Self::Logical)
    }

    pub fn is_string(&self) -> bool {
        matches!(self, Self::String)
    }

    pub fn is_binary(&self) -> bool {
        matches!(self, Self::Binary)
    }

    pub fn is_instance(&self) -> bool {
        matches!(self, Self::Entity(_) | Self::AnyEntity)
    }

    /// Among forms, a defined type is an enumeration.
    pub fn is_item(&self) -> bool {
        matches!(self, Self::Defined(_) | Self::Item(..))
    }

    pub fn is_aggregate(&self) -> bool {
        matches!(self, Self::Aggregate(..))
    }
}

impl Checker<'_> {
    /// Whether a value of `ty` may have a form that passes `test`. A *form* is what is left of a
    /// type without defined types, selects and alternatives. What is unknown may have any.
    pub(super) fn may_be(&self, ty: &ValueType, test: &mut dyn FnMut(&ValueType) -> bool) -> bool {
        match ty {
            ValueType::Any => true,
            ValueType::Either(all) => all.iter().any(|it| self.may_be(it, test)),
            ValueType::Defined(id) => {
                let root: TypeId = self.unit.root_type(*id);
                match &self.unit[root].underlying {
                    Underlying::Type(underlying) => self.may_be(&ValueType::of(underlying), test),
                    Underlying::Enumeration(_) => test(&ValueType::Defined(root)),
                    Underlying::Select(select) => {
                        let further: Option<ValueType> = self.further_members(select);
                        let leaves = select.leaves.iter().copied().map(ValueType::named);
                        leaves.chain(further).any(|leaf| self.may_be(&leaf, test))
                    }
                }
            }
            form => test(form),
        }
    }

    /// [`Self::may_be`] with a plain test.
    pub(super) fn may(&self, ty: &ValueType, mut test: fn(&ValueType) -> bool) -> bool {
        self.may_be(ty, &mut test)
    }

    /// Whether every form of `ty` is known, and passes `test`.
    pub(super) fn must(&self, ty: &ValueType, test: fn(&ValueType) -> bool) -> bool {
        !self.may_be(ty, &mut |form| !test(form))
    }

    /// What another schema may yet add to a select.
    pub(super) fn further_members(&self, select: &Select) -> Option<ValueType> {
        let nested = select.nested.iter();
        let nested = nested.filter_map(|&id| self.unit.select_of(Named::Type(id)));
        let mut open = nested.chain([select]).filter(|it| it.extensible);
        if open.clone().next().is_none() {
            return select.leaves.is_empty().then_some(ValueType::Any);
        }
        Some(match open.all(|it| it.generic_entity) {
            true => ValueType::AnyEntity,
            false => ValueType::Any,
        })
    }

    /// The kind and the members of the aggregates that a value may be, if it may be any.
    pub(super) fn as_aggregate(&self, ty: &ValueType) -> Option<(AggregateKind, ValueType)> {
        let mut found: Vec<(AggregateKind, ValueType)> = Vec::new();
        let is_unknown: bool = self.may_be(ty, &mut |form| {
            if let ValueType::Aggregate(kind, element) = form {
                found.push((*kind, ValueType::clone(element)));
            }
            false
        });
        if is_unknown {
            return Some((AggregateKind::Aggregate, ValueType::Any));
        }
        let first: AggregateKind = found.first()?.0;
        let kind: AggregateKind = match found.iter().all(|(kind, _)| *kind == first) {
            true => first,
            false => AggregateKind::Aggregate,
        };
        Some((kind, ValueType::either(found.into_iter().map(|it| it.1))))
    }

    /// A type in words, to follow "this is".
    pub(super) fn describe(&self, ty: &ValueType) -> String {
        match ty {
            ValueType::Item(id, _) => format!("an item of `{}`", self.unit[*id].name),
            _ => format!("`{}`", self.spell(ty)),
        }
    }

    fn spell(&self, ty: &ValueType) -> String {
        match ty {
            ValueType::Any => "GENERIC".to_owned(),
            ValueType::Integer => "INTEGER".to_owned(),
            ValueType::Real => "REAL".to_owned(),
            ValueType::Number => "NUMBER".to_owned(),
            ValueType::Boolean => "BOOLEAN".to_owned(),
            ValueType::Logical => "LOGICAL".to_owned(),
            ValueType::String => "STRING".to_owned(),
            ValueType::Binary => "BINARY".to_owned(),
            ValueType::AnyEntity => "GENERIC_ENTITY".to_owned(),
            ValueType::Entity(id) => self.unit[*id].name.clone(),
            ValueType::Defined(id) | ValueType::Item(id, _) => self.unit[*id].name.clone(),
            ValueType::Aggregate(kind, element) => {
                format!("{} OF {}", kind.keyword(), self.spell(element))
            }
            ValueType::Either(all) => {
                let all: Vec<String> = all.iter().map(|it| self.spell(it)).collect();
                format!("SELECT ({})", all.join(", "))
            }
        }
    }
}
