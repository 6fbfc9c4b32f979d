//! Data types (clause 8) and TYPE declarations (9.1).

use super::{Declaration, EntityId, Expr, SchemaId, TypeId, WhereRule};
use crate::Span;

/// A TYPE declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DefinedType {
    /// Its name.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The schema that declares it.
    pub schema: SchemaId,
    /// The function, procedure or rule in which it is declared, if it is local to one.
    pub local_to: Option<Declaration>,
    /// What stands after `=`.
    pub underlying: Underlying,
    /// Its WHERE rules.
    pub where_rules: Vec<WhereRule>,
}

/// What a defined type is made from.
#[derive(Clone, Debug)]
pub enum Underlying {
    /// A simple type, an aggregate or another defined type. A chain of defined types always ends.
    Type(Type),
    /// An ENUMERATION.
    Enumeration(Enumeration),
    /// A SELECT.
    Select(Select),
}

/// An ENUMERATION (8.4.1).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enumeration {
    /// Whether it is EXTENSIBLE.
    pub extensible: bool,
    /// The enumeration that it extends.
    pub based_on: Option<TypeId>,
    /// Its whole domain: the items of its bases, its own, then those of its extensions.
    pub items: Vec<Item>,
}

/// An enumeration item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// Its name.
    pub name: String,
    /// Where it stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The enumeration that lists it.
    pub declared_by: TypeId,
}

/// A SELECT (8.4.2).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Select {
    /// Whether it is EXTENSIBLE.
    pub extensible: bool,
    /// Whether it is GENERIC_ENTITY, so that only entities may extend it.
    pub generic_entity: bool,
    /// The select that it extends.
    pub based_on: Option<TypeId>,
    /// Its direct members, each once: those of its bases, its own, then those of its extensions.
    /// Only an extensible select, or one based on it, can have none.
    pub members: Vec<Named>,
    /// Its closure, depth first and each once: the entities, and the defined types that are not
    /// selects, reached through nested selects. `TYPE a = some_select;` counts as a nested select.
    pub leaves: Vec<Named>,
    /// The nested selects that the closure passes through, without this one.
    pub nested: Vec<TypeId>,
}

/// An entity or a defined type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Named {
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Type(TypeId),
}

/// The type of an attribute, a variable, a constant or an aggregate's members.
#[derive(Clone, Debug)]
pub enum Type {
    /// INTEGER.
    Integer,
    /// REAL, with its precision.
    Real(Option<Box<Expr>>),
    /// NUMBER.
    Number,
    /// BOOLEAN.
    Boolean,
    /// LOGICAL.
    Logical,
    /// STRING, with its width.
    String(Option<Box<Width>>),
    /// BINARY, with its width.
    Binary(Option<Box<Width>>),
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Defined(TypeId),
    /// ARRAY, LIST, SET, BAG or AGGREGATE.
    Aggregate(Box<Aggregate>),
    /// GENERIC, with its type label.
    Generic(Option<String>),
    /// GENERIC_ENTITY, with its type label.
    GenericEntity(Option<String>),
}

/// The width of a STRING or BINARY.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Width {
    /// The greatest length.
    pub expr: Expr,
    /// Whether it is FIXED, and so the only length.
    pub fixed: bool,
}

/// An aggregation type (8.2).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Aggregate {
    /// Which one.
    pub kind: AggregateKind,
    /// Its bounds, if they are written. A LIST, SET or BAG without them has `[0:?]`.
    pub bounds: Option<Bounds>,
    /// Whether it is an ARRAY OF OPTIONAL.
    pub optional: bool,
    /// Whether it says OF UNIQUE.
    pub unique: bool,
    /// The type label of an AGGREGATE.
    pub label: Option<String>,
    /// The type of its members.
    pub element: Type,
}

/// The kinds of aggregate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    /// ARRAY.
    Array,
    /// LIST.
    List,
    /// SET.
    Set,
    /// BAG.
    Bag,
    /// AGGREGATE, which stands for any of the others.
    Aggregate,
}

/// `[lower:upper]`. [`Unit::constant_integer`](super::Unit::constant_integer) gives the value of a
/// bound that is constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// The lower bound.
    pub lower: Expr,
    /// The upper bound; `?` when there is none.
    pub upper: Expr,
}
