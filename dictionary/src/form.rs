//! What a type comes down to once defined types are seen through, and the closure of a select.

use super::shape::{EntitySet, Shape};
use super::{
    AggregateKind, Bound, Data, Dictionary, Domain, DomainIndex, EntityIndex, Named, TypeBody,
    TypeIndex,
};

/// The kind of value that a type holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// INTEGER.
    Integer,
    /// REAL.
    Real,
    /// NUMBER.
    Number,
    /// BOOLEAN.
    Boolean,
    /// LOGICAL.
    Logical,
    /// STRING.
    String,
    /// BINARY.
    Binary,
    /// A reference.
    Entity(EntityIndex),
    /// An item.
    Enumeration(TypeIndex),
    /// A value of one of the leaves of a select.
    Select(TypeIndex),
    /// Members of a type, and whether they may be missing.
    Aggregate(DomainIndex, bool),
    /// Any value.
    Generic,
    /// Any reference.
    GenericEntity,
}

impl Form {
    pub(super) fn of(data: &Data, mut domain: DomainIndex) -> Self {
        // The resolver refuses a cycle of defined types; the count keeps this total regardless.
        for _ in 0..=data.types.len() {
            return match &data.domains[domain] {
                Domain::Integer => Self::Integer,
                Domain::Real(_) => Self::Real,
                Domain::Number => Self::Number,
                Domain::Boolean => Self::Boolean,
                Domain::Logical => Self::Logical,
                Domain::String(..) => Self::String,
                Domain::Binary(..) => Self::Binary,
                Domain::Generic => Self::Generic,
                Domain::GenericEntity => Self::GenericEntity,
                Domain::Aggregate(of) => Self::Aggregate(of.element, of.optional),
                Domain::Named(Named::Entity(entity)) => Self::Entity(*entity),
                Domain::Named(Named::Type(ty)) => match data.types[*ty].body {
                    TypeBody::Enumeration(_) => Self::Enumeration(*ty),
                    TypeBody::Select(_) => Self::Select(*ty),
                    TypeBody::Defined(underlying) => {
                        domain = underlying;
                        continue;
                    }
                },
            };
        }
        Self::Generic
    }
}

/// The members of a select with nested selects opened.
#[derive(Debug, Default)]
pub struct Closure {
    /// Entities, and types that are no selects, in declaration order.
    pub leaves: Vec<Named>,
    /// The selects inside it, at any depth, and the defined types that rename them.
    pub nested: Vec<TypeIndex>,
    entities: EntitySet,
}

impl Closure {
    pub(super) fn of(dictionary: &Dictionary, select: TypeIndex) -> Self {
        let mut closure = Self::default();
        let mut seen = foldhash::HashSet::default();
        let mut pending = vec![Named::Type(select)];
        while let Some(named) = pending.pop() {
            if !seen.insert(named) {
                continue;
            }
            match named {
                Named::Entity(entity) => {
                    closure.entities.insert(entity);
                    closure.leaves.push(named);
                }
                Named::Type(ty) if matches!(dictionary.type_form(ty), Form::Select(_)) => {
                    closure.nested.extend((ty != select).then_some(ty));
                    match &dictionary.type_data(ty).body {
                        TypeBody::Select(members) => pending.extend(members.iter().rev()),
                        _ => pending.extend(dictionary.underlying(ty).map(Named::Type)),
                    }
                }
                Named::Type(_) => closure.leaves.push(named),
            }
        }
        closure
    }

    /// Whether an instance of `shape` is a value of the select.
    #[inline]
    pub fn admits(&self, shape: &Shape) -> bool {
        shape
            .entities
            .iter()
            .any(|&entity| self.entities.contains(entity))
    }

    /// The leaf for an instance of `shape`: the most specific that fits, then the first declared.
    pub fn entity_leaf(&self, dictionary: &Dictionary, shape: &Shape) -> Option<usize> {
        let is_member = |entity: EntityIndex| self.entities.contains(entity);
        self.leaves.iter().position(|&leaf| {
            matches!(leaf, Named::Entity(entity) if shape.is_most_specific(dictionary, entity, is_member))
        })
    }

    /// The leaf for a value of type `ty`: that type, or the nearest one that it specialises.
    pub fn type_leaf(&self, dictionary: &Dictionary, ty: TypeIndex) -> Option<usize> {
        let mut chain = dictionary.type_chain(ty);
        chain.find_map(|ty| self.leaves.iter().position(|&leaf| leaf == Named::Type(ty)))
    }
}

#[doc(hidden)]
impl Dictionary {
    /// The TYPE declaration that `ty` renames, if it renames one.
    pub fn underlying(&self, ty: TypeIndex) -> Option<TypeIndex> {
        match self.type_data(ty).body {
            TypeBody::Defined(domain) => self.named_type(domain),
            _ => None,
        }
    }

    /// The TYPE declaration that a type expression names.
    pub fn named_type(&self, domain: DomainIndex) -> Option<TypeIndex> {
        match *self.domain(domain) {
            Domain::Named(Named::Type(ty)) => Some(ty),
            _ => None,
        }
    }

    /// A type, and then each type that it specialises.
    pub fn type_chain(&self, ty: TypeIndex) -> impl Iterator<Item = TypeIndex> {
        std::iter::successors(Some(ty), |&ty| self.underlying(ty)).take(self.data().types.len())
    }

    /// Whether a value marked as a `ty` can stand where `domain`, which is no select, is due.
    pub fn is_related(&self, ty: TypeIndex, domain: DomainIndex) -> bool {
        self.named_type(domain).is_none_or(|due| {
            self.type_chain(ty).any(|ty| ty == due) || self.type_chain(due).any(|due| due == ty)
        })
    }

    pub fn type_form(&self, ty: TypeIndex) -> Form {
        match self.type_data(ty).body {
            TypeBody::Defined(domain) => self.form(domain),
            TypeBody::Enumeration(_) => Form::Enumeration(ty),
            TypeBody::Select(_) => Form::Select(ty),
        }
    }

    /// A type expression as EXPRESS text, with each name spelt by `name`.
    pub fn domain_text_with(&self, domain: DomainIndex, name: &dyn Fn(Named) -> String) -> String {
        let text = |bound: &Bound, absent: &str| match bound {
            Bound::None => absent.to_owned(),
            Bound::Constant(value) => value.to_string(),
            Bound::Computed(text, _) => text.clone(),
        };
        let sized = |keyword: &str, width: &Bound, fixed: bool| match width {
            Bound::None => keyword.to_owned(),
            _ => format!(
                "{keyword}({}){}",
                text(width, ""),
                if fixed { " FIXED" } else { "" }
            ),
        };
        match self.domain(domain) {
            Domain::Integer => "INTEGER".into(),
            Domain::Real(precision) => sized("REAL", precision, false),
            Domain::Number => "NUMBER".into(),
            Domain::Boolean => "BOOLEAN".into(),
            Domain::Logical => "LOGICAL".into(),
            Domain::String(width, fixed) => sized("STRING", width, *fixed),
            Domain::Binary(width, fixed) => sized("BINARY", width, *fixed),
            Domain::Generic => "GENERIC".into(),
            Domain::GenericEntity => "GENERIC_ENTITY".into(),
            Domain::Named(named) => name(*named),
            Domain::Aggregate(of) => {
                let keyword = match of.kind {
                    AggregateKind::Array => "ARRAY",
                    AggregateKind::Bag => "BAG",
                    AggregateKind::List => "LIST",
                    AggregateKind::Set => "SET",
                    AggregateKind::Any => "AGGREGATE",
                };
                let bounds = match (&of.lower, &of.upper) {
                    (Bound::None, Bound::None) => String::new(),
                    (lower, upper) => format!(" [{}:{}]", text(lower, "0"), text(upper, "?")),
                };
                let optional = if of.optional { "OPTIONAL " } else { "" };
                let unique = if of.unique { "UNIQUE " } else { "" };
                let element = self.domain_text_with(of.element, name);
                format!("{keyword}{bounds} OF {optional}{unique}{element}")
            }
        }
    }

    pub fn domain_text(&self, domain: DomainIndex) -> String {
        self.domain_text_with(domain, &|named| self.name_of(named).to_owned())
    }
}
