//! Type expressions as data.

use std::fmt;

use super::{AggregateKind, EntityDef, TypeDef};
use crate::{Aggregate, Dictionary, Domain, DomainIndex, Named, data};

/// The type of an attribute, of an aggregate's members, or on the right of a TYPE declaration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type<'d> {
    /// INTEGER.
    Integer,
    /// REAL, with its precision.
    Real(Bound<'d>),
    /// NUMBER.
    Number,
    /// BOOLEAN.
    Boolean,
    /// LOGICAL.
    Logical,
    /// STRING.
    String {
        /// The most characters.
        width: Bound<'d>,
        /// Whether it must have exactly so many.
        fixed: bool,
    },
    /// BINARY.
    Binary {
        /// The most bits.
        width: Bound<'d>,
        /// Whether it must have exactly so many.
        fixed: bool,
    },
    /// A reference to an instance of an entity, or of a subtype.
    Entity(EntityDef<'d>),
    /// A TYPE declaration.
    Defined(TypeDef<'d>),
    /// ARRAY, BAG, LIST or SET.
    Aggregate(AggregateDef<'d>),
    /// GENERIC: any value.
    Generic,
    /// GENERIC_ENTITY: any reference.
    GenericEntity,
}

impl<'d> Type<'d> {
    pub(super) fn of(dictionary: &'d Dictionary, domain: DomainIndex) -> Self {
        match *dictionary.domain(domain) {
            Domain::Integer => Self::Integer,
            Domain::Real(ref precision) => Self::Real(Bound::of(precision)),
            Domain::Number => Self::Number,
            Domain::Boolean => Self::Boolean,
            Domain::Logical => Self::Logical,
            Domain::String(ref width, fixed) => {
                let width = Bound::of(width);
                Self::String { width, fixed }
            }
            Domain::Binary(ref width, fixed) => {
                let width = Bound::of(width);
                Self::Binary { width, fixed }
            }
            Domain::Named(named) => Self::named(dictionary, named),
            Domain::Aggregate(ref data) => Self::Aggregate(AggregateDef { dictionary, data }),
            Domain::Generic => Self::Generic,
            Domain::GenericEntity => Self::GenericEntity,
        }
    }

    pub(super) fn named(dictionary: &'d Dictionary, named: Named) -> Self {
        match named {
            Named::Entity(index) => Self::Entity(EntityDef { dictionary, index }),
            Named::Type(index) => Self::Defined(TypeDef { dictionary, index }),
        }
    }

    /// What it comes down to once new names for other types are seen through. Only an ENUMERATION
    /// and a SELECT stay [`Self::Defined`].
    #[must_use]
    pub fn resolved(self) -> Self {
        match self {
            Self::Defined(declaration) => declaration.underlying().map_or(self, Self::resolved),
            _ => self,
        }
    }
}

/// An aggregation type, such as `LIST [1:3] OF length`.
#[derive(Clone, Copy)]
pub struct AggregateDef<'d> {
    dictionary: &'d Dictionary,
    data: &'d Aggregate,
}

impl<'d> AggregateDef<'d> {
    /// Which kind it is.
    pub fn kind(self) -> AggregateKind {
        self.data.kind
    }

    /// The least and the most members; for an ARRAY, the first and the last index.
    pub fn bounds(self) -> (Bound<'d>, Bound<'d>) {
        (Bound::of(&self.data.lower), Bound::of(&self.data.upper))
    }

    /// The type of its members.
    pub fn element(self) -> Type<'d> {
        Type::of(self.dictionary, self.data.element)
    }

    /// Whether its members must differ: a SET, or `OF UNIQUE`.
    pub fn is_unique(self) -> bool {
        self.data.unique || self.data.kind == AggregateKind::Set
    }

    /// Whether members may be missing: `OF OPTIONAL`.
    pub fn has_optional_members(self) -> bool {
        self.data.optional
    }
}

impl PartialEq for AggregateDef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.dictionary.is(other.dictionary) && self.data == other.data
    }
}

impl Eq for AggregateDef<'_> {}

impl fmt::Debug for AggregateDef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, bounds, element) = (self.kind(), self.bounds(), self.element());
        write!(f, "{kind:?} {bounds:?} of {element:?}")
    }
}

/// A bound, a width or a precision.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bound<'d> {
    /// Left out, or `?`.
    Open,
    /// Known from the schema alone.
    Constant(i64),
    /// Known only for an instance: the EXPRESS text of its expression.
    Computed(&'d str),
}

impl<'d> Bound<'d> {
    fn of(bound: &'d data::Bound) -> Self {
        match bound {
            data::Bound::None => Self::Open,
            data::Bound::Constant(value) => Self::Constant(*value),
            data::Bound::Computed(text, _) => Self::Computed(text),
        }
    }
}
