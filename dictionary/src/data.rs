//! The dictionary as plain tables: what the generator builds and generated code embeds.
//!
//! Every cross-reference is an index into one of the tables of [`Data`].

use crate::index::{AttributeIndex, DomainIndex, EntityIndex, Table, TypeIndex};

/// One unit of schemas.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Data {
    /// The name of the schema that nothing imports.
    pub name: String,
    /// The names of all schemas of the unit.
    pub schemas: Vec<String>,
    /// Every entity.
    pub entities: Table<EntityIndex, EntityData>,
    /// Every attribute, redeclarations included.
    pub attributes: Table<AttributeIndex, AttributeData>,
    /// Every TYPE declaration.
    pub types: Table<TypeIndex, TypeData>,
    /// Every type expression that the other tables mention.
    pub domains: Table<DomainIndex, Domain>,
    /// Expressions, algorithms and rules, decoded only when something is evaluated.
    pub code: Vec<u8>,
    /// One for each of [`Self::schemas`]; or none, where the one schema governs everything.
    pub scopes: Vec<Scope>,
    /// What the schema's XSD does differently from ISO 10303-28's default, as the runtime reads it.
    pub xml: String,
    /// The names of other schemas whose files are read with this one.
    pub accepted: Vec<String>,
}

/// What governs a model whose FILE_SCHEMA names one schema of a unit (ISO 10303-11, 11.4).
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Scope {
    /// Whether it also governs a model that names none of them.
    pub is_root: bool,
    /// The entities that the schema declares or imports.
    pub entities: Flags,
    /// The global rules that apply, by their position in the compiled form.
    pub rules: Flags,
}

/// A set of small numbers, a bit for each.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Flags {
    pub(crate) bytes: Vec<u8>,
}

impl Flags {
    /// Adds a number.
    pub fn insert(&mut self, number: usize) {
        self.bytes.resize(self.bytes.len().max(number / 8 + 1), 0);
        self.bytes[number / 8] |= 1 << (number % 8);
    }

    /// Whether it holds a number.
    pub fn contains(&self, number: usize) -> bool {
        let byte: Option<&u8> = self.bytes.get(number / 8);
        byte.is_some_and(|byte| byte & (1 << (number % 8)) != 0)
    }
}

/// An ENTITY declaration.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct EntityData {
    /// The name as the schema spells it.
    pub name: String,
    /// The names that `USE FROM .. AS` gives it, under which a file may hold it too.
    pub aliases: Vec<String>,
    /// The name that it has in the root schema, if any: 0 for its own, or an alias counted from 1.
    pub in_root: Option<u32>,
    /// The declaring schema, an index into [`Data::schemas`].
    pub schema: u32,
    /// Declared inside an algorithm, and so never part of a population.
    pub local: bool,
    /// Has instances only through its subtypes.
    pub is_abstract: bool,
    /// Direct supertypes, in declaration order.
    pub supertypes: Vec<EntityIndex>,
    /// Its own attributes of all kinds, in declaration order.
    pub attributes: Vec<AttributeIndex>,
}

/// An attribute, or a redeclaration of one.
#[derive(Debug, Clone, PartialEq)]
pub struct AttributeData {
    /// The name that it has from here on down.
    pub name: String,
    /// The entity whose declaration holds it.
    pub entity: EntityIndex,
    /// Explicit, derived or inverse.
    pub kind: AttributeKind,
    /// Its type.
    pub domain: DomainIndex,
    /// Declared OPTIONAL.
    pub optional: bool,
    /// The first declaration of the attribute: its own index, unless it is a redeclaration.
    pub origin: AttributeIndex,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AttributeKind {
    /// The record holds it.
    Explicit,
    /// An expression gives it.
    Derived,
    /// The instances of an entity that refer to this one through an attribute (its origin).
    Inverse(EntityIndex, AttributeIndex),
}

/// A TYPE declaration.
#[derive(Debug, Clone, PartialEq)]
pub struct TypeData {
    /// The name as the schema spells it.
    pub name: String,
    /// The names that `USE FROM .. AS` gives it.
    pub aliases: Vec<String>,
    /// The name that it has in the root schema, if any: 0 for its own, or an alias counted from 1.
    pub in_root: Option<u32>,
    /// The declaring schema, an index into [`Data::schemas`].
    pub schema: u32,
    /// Declared inside an algorithm.
    pub local: bool,
    /// Declared EXTENSIBLE.
    pub extensible: bool,
    /// What it stands for.
    pub body: TypeBody,
}

/// The right-hand side of a TYPE declaration, with BASED_ON extensions folded in.
#[derive(Debug, Clone, PartialEq)]
pub enum TypeBody {
    /// Another type under a new name.
    Defined(DomainIndex),
    /// The items.
    Enumeration(Vec<String>),
    /// The direct members.
    Select(Vec<Named>),
}

/// A declaration that a type can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Named {
    /// An entity.
    Entity(EntityIndex),
    /// A TYPE declaration.
    Type(TypeIndex),
}

/// A type expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Domain {
    /// INTEGER.
    Integer,
    /// REAL, with its precision.
    Real(Bound),
    /// NUMBER.
    Number,
    /// BOOLEAN.
    Boolean,
    /// LOGICAL.
    Logical,
    /// STRING, with its width and whether that is FIXED.
    String(Bound, bool),
    /// BINARY, with its width and whether that is FIXED.
    Binary(Bound, bool),
    /// An entity or a TYPE declaration.
    Named(Named),
    /// ARRAY, BAG, LIST, SET or AGGREGATE.
    Aggregate(Aggregate),
    /// GENERIC.
    Generic,
    /// GENERIC_ENTITY.
    GenericEntity,
}

/// An aggregation type.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Aggregate {
    /// Which one.
    pub kind: AggregateKind,
    /// The lower bound; for an ARRAY, the first index.
    pub lower: Bound,
    /// The upper bound; for an ARRAY, the last index.
    pub upper: Bound,
    /// `OF OPTIONAL`.
    pub optional: bool,
    /// `OF UNIQUE`.
    pub unique: bool,
    /// The type of the members.
    pub element: DomainIndex,
}

impl Aggregate {
    /// Whether a bound is an expression that only evaluation can tell.
    pub fn has_computed_bound(&self) -> bool {
        [&self.lower, &self.upper]
            .iter()
            .any(|it| matches!(it, Bound::Computed(..)))
    }
}

/// The kinds of aggregation type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    /// ARRAY.
    Array,
    /// BAG.
    Bag,
    /// LIST.
    List,
    /// SET.
    Set,
    /// AGGREGATE, which stands for any of the others.
    Any,
}

/// A bound, a width or a precision.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Bound {
    /// Left out, or `?`.
    None,
    /// Known from the schema alone.
    Constant(i64),
    /// An expression's EXPRESS text, and its number in [`Data::code`].
    Computed(String, u32),
}
