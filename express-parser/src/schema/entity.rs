//! Entities, their attributes and their constraints (clauses 9.2 and 9.7).

use super::{AttributeId, Declaration, EntityId, Expr, SchemaId, Type};
use crate::Span;

/// An ENTITY declaration, with what it inherits worked out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entity {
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
    /// Whether it, or a SUBTYPE_CONSTRAINT on it, says ABSTRACT.
    pub is_abstract: bool,
    /// Its direct supertypes, in the order of SUBTYPE OF.
    pub supertypes: Vec<EntityId>,
    /// Its direct subtypes, in order of id.
    pub subtypes: Vec<EntityId>,
    /// All its supertypes in Part 21 order (depth first, each once), and last the entity itself.
    pub lineage: Vec<EntityId>,
    /// The expression after SUPERTYPE OF. Further ones stand in [`SubtypeConstraint`]s.
    pub supertype_of: Option<SupertypeExpr>,
    /// The attributes that it declares or redeclares itself: explicit, derived, then inverse.
    pub attributes: Vec<AttributeId>,
    /// The values of a Part 21 record of this entity, in order, inherited ones first.
    pub slots: Vec<Slot>,
    /// Its derived attributes that have no slot, inherited ones first, each as last redeclared.
    pub derived: Vec<AttributeId>,
    /// Its inverse attributes, inherited ones first, each as last redeclared.
    pub inverses: Vec<AttributeId>,
    /// Its own UNIQUE rules.
    pub unique_rules: Vec<UniqueRule>,
    /// Its own WHERE rules.
    pub where_rules: Vec<WhereRule>,
}

impl Entity {
    /// Every attribute that an instance has, each as last redeclared: slots, derived, inverses.
    pub fn all_attributes(&self) -> impl Iterator<Item = AttributeId> {
        let slots = self.slots.iter().map(|slot| slot.effective);
        slots.chain(self.derived.iter().chain(&self.inverses).copied())
    }
}

/// One position in a Part 21 record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// The explicit attribute that made the position.
    pub original: AttributeId,
    /// Its most specific redeclaration for this entity, or else the original. This gives the name,
    /// the type and whether the value is optional.
    pub effective: AttributeId,
    /// Whether the effective attribute is derived, so that the record holds `*`.
    pub derived: bool,
}

/// One declaration or redeclaration of an attribute.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attribute {
    /// Its name; after RENAMED, the new one.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The entity in which this declaration stands.
    pub entity: EntityId,
    /// Explicit, derived or inverse.
    pub kind: AttributeKind,
    /// Its type. That of an inverse is an entity, or a SET or BAG of one.
    pub ty: Type,
    /// Whether it is OPTIONAL, which only an explicit attribute can be.
    pub optional: bool,
    /// The attribute that `SELF\entity.attribute` names, which may be a redeclaration too.
    pub redeclares: Option<AttributeId>,
    /// The first declaration in the chain of redeclarations; its own id if it redeclares nothing.
    pub original: AttributeId,
    /// Whether RENAMED gave it its name.
    pub renamed: bool,
}

/// Where the value of an attribute comes from.
#[derive(Clone, Debug)]
pub enum AttributeKind {
    /// The instance stores it.
    Explicit,
    /// The expression computes it.
    Derived(Expr),
    /// It is the instances of `entity` that refer to this one through `attribute`.
    Inverse {
        /// The entity that refers.
        entity: EntityId,
        /// The attribute after FOR, as `entity` sees it: possibly inherited or redeclared.
        attribute: AttributeId,
    },
}

/// A domain rule of an entity, a type or a global rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WhereRule {
    /// Its label.
    pub label: Option<String>,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// What must not be FALSE.
    pub expr: Expr,
}

/// A UNIQUE rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UniqueRule {
    /// Its label.
    pub label: Option<String>,
    /// Where it stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The attributes whose values are jointly unique.
    pub attributes: Vec<AttributeId>,
}

/// Which subtypes an instance may combine (9.2.5).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SupertypeExpr {
    /// A subtype.
    Entity(EntityId),
    /// At most one of these.
    OneOf(Vec<SupertypeExpr>),
    /// All of these or none.
    And(Vec<SupertypeExpr>),
    /// Any of these.
    AndOr(Vec<SupertypeExpr>),
}

/// A SUBTYPE_CONSTRAINT declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubtypeConstraint {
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
    /// The supertype that it constrains.
    pub entity: EntityId,
    /// Whether it says ABSTRACT SUPERTYPE.
    pub is_abstract: bool,
    /// The subtypes after TOTAL_OVER, of which each instance is at least one.
    pub total_over: Vec<EntityId>,
    /// Its supertype expression.
    pub expr: Option<SupertypeExpr>,
}
