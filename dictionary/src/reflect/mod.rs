//! A schema's entities, attributes and types, looked up by name at run time.
//!
//! Start from [`Dictionary::entity`] or [`Dictionary::defined_type`]. Names match in any letter case.

mod types;

use std::fmt;

pub use self::types::{AggregateDef, Bound, Type};
use super::shape::Member;
use super::{AttributeKind, Dictionary, EntityIndex, Form, TypeBody, TypeIndex};
pub use crate::data::AggregateKind;

impl Dictionary {
    /// The entity of this name.
    pub fn entity(&self, name: &str) -> Option<EntityDef<'_>> {
        self.entity_index(name)
            .map(|index| EntityDef::new(self, index))
    }

    /// Every entity.
    pub fn entities(&self) -> impl Iterator<Item = EntityDef<'_>> {
        let declared = self
            .data()
            .entities
            .enumerated()
            .filter(|(_, entity)| !entity.local);
        declared.map(|(index, _)| EntityDef::new(self, index))
    }

    /// The TYPE declaration of this name.
    pub fn defined_type(&self, name: &str) -> Option<TypeDef<'_>> {
        self.type_index(name).map(|index| TypeDef {
            dictionary: self,
            index,
        })
    }

    /// Every TYPE declaration.
    pub fn defined_types(&self) -> impl Iterator<Item = TypeDef<'_>> {
        let declared = self.data().types.enumerated().filter(|(_, ty)| !ty.local);
        declared.map(|(index, _)| TypeDef {
            dictionary: self,
            index,
        })
    }
}

/// An ENTITY declaration.
#[derive(Clone, Copy)]
pub struct EntityDef<'d> {
    dictionary: &'d Dictionary,
    index: EntityIndex,
}

impl<'d> EntityDef<'d> {
    #[doc(hidden)]
    pub fn new(dictionary: &'d Dictionary, index: EntityIndex) -> Self {
        Self { dictionary, index }
    }

    #[doc(hidden)]
    pub fn index(self) -> EntityIndex {
        self.index
    }

    /// The name as the schema spells it.
    pub fn name(self) -> &'d str {
        &self.dictionary.entity_data(self.index).name
    }

    /// Whether it has instances only through its subtypes.
    pub fn is_abstract(self) -> bool {
        self.dictionary.entity_data(self.index).is_abstract
    }

    /// Its direct supertypes, in declaration order.
    pub fn supertypes(self) -> impl Iterator<Item = Self> {
        let supertypes = &self.dictionary.entity_data(self.index).supertypes;
        supertypes.iter().map(move |&index| Self { index, ..self })
    }

    /// Its direct subtypes.
    pub fn subtypes(self) -> impl Iterator<Item = Self> {
        let subtypes = self.dictionary.direct_subtypes(self.index);
        subtypes.iter().map(move |&index| Self { index, ..self })
    }

    /// Whether it is `other`, or a subtype of it at any depth.
    pub fn is_subtype_of(self, other: EntityDef<'_>) -> bool {
        self.dictionary.is(other.dictionary) && self.dictionary.shape(self.index).is(other.index)
    }

    /// The attributes that a record holds, in Part 21 order: inherited ones first, and those
    /// redeclared as DERIVE in their place.
    pub fn attributes(self) -> impl Iterator<Item = AttributeDef<'d>> {
        AttributeDef::all(self.dictionary, &self.dictionary.shape(self.index).explicit)
    }

    /// The DERIVE attributes that have no place in a record, inherited ones included.
    pub fn derived_attributes(self) -> impl Iterator<Item = AttributeDef<'d>> {
        self.computed().filter(|attribute| attribute.is_derived())
    }

    /// The INVERSE attributes, inherited ones included.
    pub fn inverse_attributes(self) -> impl Iterator<Item = AttributeDef<'d>> {
        self.computed().filter(|attribute| !attribute.is_derived())
    }

    /// The attribute, of any kind, of this name. Where supertypes share a name, ask for
    /// `"supertype.name"`.
    pub fn attribute(self, name: &str) -> Option<AttributeDef<'d>> {
        let member = self
            .dictionary
            .shape(self.index)
            .find(self.dictionary, name)
            .ok()?;
        Some(AttributeDef {
            dictionary: self.dictionary,
            member,
        })
    }

    fn computed(self) -> impl Iterator<Item = AttributeDef<'d>> {
        AttributeDef::all(self.dictionary, &self.dictionary.shape(self.index).computed)
    }
}

impl PartialEq for EntityDef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.dictionary.is(other.dictionary) && self.index == other.index
    }
}

impl Eq for EntityDef<'_> {}

/// An attribute as one entity has it, after any redeclaration.
#[derive(Clone, Copy)]
pub struct AttributeDef<'d> {
    dictionary: &'d Dictionary,
    member: &'d Member,
}

impl<'d> AttributeDef<'d> {
    #[doc(hidden)]
    pub fn all(dictionary: &'d Dictionary, members: &'d [Member]) -> impl Iterator<Item = Self> {
        members
            .iter()
            .map(move |member| Self { dictionary, member })
    }

    /// The name as the schema spells it; the new one, if it is RENAMED.
    pub fn name(self) -> &'d str {
        &self.dictionary.attribute(self.member.attribute).name
    }

    /// The entity that first declares it.
    pub fn declared_in(self) -> EntityDef<'d> {
        EntityDef::new(
            self.dictionary,
            self.dictionary.attribute(self.member.origin).entity,
        )
    }

    /// Whether a record may leave it out. For an attribute redeclared as DERIVE, whether its first
    /// declaration is OPTIONAL.
    pub fn is_optional(self) -> bool {
        match self.member.derived {
            true => self.dictionary.attribute(self.member.origin).optional,
            false => self.member.optional,
        }
    }

    /// Whether an expression gives its value.
    pub fn is_derived(self) -> bool {
        self.member.derived
    }

    /// For an INVERSE attribute, the attribute through which instances refer to this one.
    pub fn inverse_of(self) -> Option<Self> {
        let AttributeKind::Inverse(entity, origin) =
            self.dictionary.attribute(self.member.attribute).kind
        else {
            return None;
        };
        Some(Self {
            member: self.dictionary.shape(entity).member(origin)?,
            ..self
        })
    }

    /// The attribute as it was first declared, before any subtype narrowed or renamed it.
    #[doc(hidden)]
    #[must_use]
    pub fn origin(self) -> Self {
        let shape = self.dictionary.shape(self.declared_in().index);
        let member = shape.member(self.member.origin).unwrap_or(self.member);
        Self { member, ..self }
    }

    #[doc(hidden)]
    pub fn index(self) -> crate::AttributeIndex {
        self.member.attribute
    }

    #[doc(hidden)]
    pub fn domain(self) -> crate::DomainIndex {
        self.member.domain
    }

    /// Its type.
    pub fn data_type(self) -> Type<'d> {
        Type::of(self.dictionary, self.member.domain)
    }

    /// Its type as EXPRESS text, such as `LIST [1:3] OF length`.
    pub fn express_type(self) -> String {
        self.dictionary.domain_text(self.member.domain)
    }
}

/// A TYPE declaration.
#[derive(Clone, Copy)]
pub struct TypeDef<'d> {
    dictionary: &'d Dictionary,
    index: TypeIndex,
}

/// What a TYPE declaration stands for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TypeKind<'d> {
    /// Another type under a new name: the EXPRESS text of that type.
    Defined(String),
    /// An ENUMERATION: its items.
    Enumeration(Vec<&'d str>),
    /// A SELECT: the names of its direct members.
    Select(Vec<&'d str>),
}

impl<'d> TypeDef<'d> {
    /// The name as the schema spells it.
    pub fn name(self) -> &'d str {
        &self.dictionary.type_data(self.index).name
    }

    /// The type that it gives a new name to; `None` for an ENUMERATION and a SELECT.
    pub fn underlying(self) -> Option<Type<'d>> {
        match self.dictionary.type_data(self.index).body {
            TypeBody::Defined(domain) => Some(Type::of(self.dictionary, domain)),
            _ => None,
        }
    }

    /// The direct members of a SELECT, each an entity or a TYPE declaration; otherwise none.
    pub fn members(self) -> impl Iterator<Item = Type<'d>> {
        let members = match &self.dictionary.type_data(self.index).body {
            TypeBody::Select(members) => members.as_slice(),
            _ => &[],
        };
        members.iter().map(|&it| Type::named(self.dictionary, it))
    }

    /// Like [`Self::members`], with the members of each nested SELECT in its place.
    pub fn leaves(self) -> impl Iterator<Item = Type<'d>> {
        let leaves = match self.dictionary.type_form(self.index) {
            Form::Select(select) => self.dictionary.closure(select).leaves.as_slice(),
            _ => &[],
        };
        leaves.iter().map(|&it| Type::named(self.dictionary, it))
    }

    /// What it stands for, by names. Items and members include those that BASED_ON adds.
    pub fn kind(self) -> TypeKind<'d> {
        match &self.dictionary.type_data(self.index).body {
            TypeBody::Defined(domain) => TypeKind::Defined(self.dictionary.domain_text(*domain)),
            TypeBody::Enumeration(items) => {
                TypeKind::Enumeration(items.iter().map(String::as_str).collect())
            }
            TypeBody::Select(members) => TypeKind::Select(
                members
                    .iter()
                    .map(|&named| self.dictionary.name_of(named))
                    .collect(),
            ),
        }
    }
}

impl PartialEq for TypeDef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.dictionary.is(other.dictionary) && self.index == other.index
    }
}

impl Eq for TypeDef<'_> {}

macro_rules! debug_as_name {
    ($($definition:ident),*) => {$(
        impl fmt::Debug for $definition<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }
    )*};
}

debug_as_name!(EntityDef, AttributeDef, TypeDef);
