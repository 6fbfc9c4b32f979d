//! The values that expressions work on.

use std::cell::OnceCell;
use std::rc::Rc;

use express_dictionary::{AggregateKind, DomainIndex, SymbolIndex, TypeIndex};
use foldhash::HashMap;

use super::Outcome;
use super::limits::around;
use crate::store::{ShapeIndex, Slot};
use crate::value::Logical;

/// The defined type that a value is known to be of.
pub(crate) type Tag = TypeIndex;

/// The tag of a value that is of no defined type.
pub(crate) const UNTYPED: Tag = TypeIndex::NONE;

/// Set in the tag of a value that a select holds, where its type is a part of it.
const SELECTED: u32 = 1 << 31;

/// The tag of a value that a select holds as this type.
pub(super) fn selected(ty: TypeIndex) -> Tag {
    TypeIndex(ty.0 | SELECTED)
}

#[derive(Debug, Clone, Default)]
pub(crate) enum Datum<'m> {
    /// `?`.
    #[default]
    Unset,
    Logical(Logical, Tag),
    Integer(i64, Tag),
    Real(f64, Tag),
    /// A string of the file or of the schema.
    Str(&'m str, Tag),
    /// A string that an expression made.
    Text(Rc<str>, Tag),
    /// The characters `0` and `1`.
    Binary(Rc<str>, Tag),
    Item(SymbolIndex, Tag),
    Instance(Slot),
    Built(Rc<Built<'m>>),
    Stored(Stored, Tag),
    Aggregate(Rc<Aggregate<'m>>, Tag),
}

/// An aggregate that is read in place, because a member is quick to find.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stored {
    pub owner: Slot,
    /// How far from the end of the owner's tape it stands.
    pub offset: u32,
    pub len: u32,
    /// An aggregation type; for an ARRAY, one whose first index is constant.
    pub domain: DomainIndex,
}

/// An instance that an expression constructed.
#[derive(Debug, Clone)]
pub(crate) struct Built<'m> {
    pub shape: ShapeIndex,
    /// One for each explicit attribute of the shape.
    pub values: Vec<Datum<'m>>,
    /// Whether only the own attributes of its most specific entity count, as after `\entity`.
    pub partial: bool,
    pub nesting: u8,
}

#[derive(Debug, Clone)]
pub(crate) struct Aggregate<'m> {
    /// `Any` for an initializer, which takes the kind that its use asks for.
    pub kind: AggregateKind,
    /// The index of the first member.
    pub first: i64,
    /// The aggregation type that it was declared with, or `NONE`.
    pub domain: DomainIndex,
    pub bounds: Bounds,
    pub members: Vec<Datum<'m>>,
    pub nesting: u8,
    /// The first position of each fingerprint, once a large aggregate has been searched.
    pub positions: OnceCell<Box<HashMap<Option<u64>, usize>>>,
}

/// What LOBOUND and HIBOUND give.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Bounds {
    Known(i64, Option<i64>),
    /// Those of its domain, with this instance as SELF. They may depend on the aggregate itself.
    Declared(Slot),
}

impl<'m> Aggregate<'m> {
    pub fn new(kind: AggregateKind, members: Vec<Datum<'m>>) -> Outcome<Self> {
        Ok(Self {
            kind,
            first: 1,
            domain: DomainIndex::NONE,
            bounds: Bounds::Known(0, None),
            nesting: nesting_around(&members)?,
            members,
            positions: OnceCell::new(),
        })
    }
}

/// The nesting of a value that holds `values`.
pub(super) fn nesting_around(values: &[Datum<'_>]) -> Outcome<u8> {
    around(values.iter().map(Datum::nesting).max().unwrap_or(0))
}

impl<'m> Datum<'m> {
    pub fn aggregate(kind: AggregateKind, members: Vec<Self>) -> Outcome<Self> {
        Aggregate::new(kind, members).map(Self::from)
    }

    #[inline]
    pub fn count(count: usize) -> Self {
        Self::Integer(count as i64, UNTYPED)
    }

    pub fn text(text: &str) -> Self {
        Self::Text(text.into(), UNTYPED)
    }

    #[inline]
    pub fn is_unset(&self) -> bool {
        matches!(self, Self::Unset)
    }

    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Str(text, _) => Some(text),
            Self::Text(text, _) => Some(text),
            _ => None,
        }
    }

    #[inline]
    pub fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Integer(value, _) => Some(value as f64),
            Self::Real(value, _) => Some(value),
            _ => None,
        }
    }

    /// An integer, or a real with a whole value such as `/` gives.
    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(value, _) => Some(value),
            Self::Real(value, _) if value.fract() == 0.0 && value.abs() < 9e18 => {
                Some(value as i64)
            }
            _ => None,
        }
    }

    /// The number of members, if it is an aggregate.
    #[inline]
    pub fn size(&self) -> Option<usize> {
        match self {
            Self::Stored(stored, _) => Some(stored.len as usize),
            Self::Aggregate(aggregate, _) => Some(aggregate.members.len()),
            _ => None,
        }
    }

    #[inline]
    pub fn nesting(&self) -> u8 {
        match self {
            Self::Built(built) => built.nesting,
            Self::Aggregate(aggregate, _) => aggregate.nesting,
            _ => 0,
        }
    }

    /// Whether it holds no constructed instance, of which each evaluation must make its own.
    #[inline]
    pub fn is_shareable(&self) -> bool {
        match self {
            Self::Built(_) => false,
            Self::Aggregate(it, _) => it.nesting <= 1 || it.members.iter().all(Self::is_shareable),
            _ => true,
        }
    }

    #[inline]
    pub fn tag(&self) -> Option<TypeIndex> {
        let tag = self.whole_tag();
        (tag != UNTYPED).then_some(TypeIndex(tag.0 & !SELECTED))
    }

    #[inline]
    pub fn is_selected(&self) -> bool {
        let tag = self.whole_tag();
        tag != UNTYPED && tag.0 & SELECTED != 0
    }

    #[inline]
    pub fn whole_tag(&self) -> Tag {
        match *self {
            Self::Unset | Self::Instance(_) | Self::Built(_) => UNTYPED,
            Self::Logical(_, tag)
            | Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Str(_, tag)
            | Self::Text(_, tag)
            | Self::Binary(_, tag)
            | Self::Item(_, tag)
            | Self::Stored(_, tag)
            | Self::Aggregate(_, tag) => tag,
        }
    }

    pub fn set_tag(&mut self, ty: Tag) {
        match self {
            Self::Unset | Self::Instance(_) | Self::Built(_) => {}
            Self::Logical(_, tag)
            | Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Str(_, tag)
            | Self::Text(_, tag)
            | Self::Binary(_, tag)
            | Self::Item(_, tag)
            | Self::Stored(_, tag)
            | Self::Aggregate(_, tag) => *tag = ty,
        }
    }
}

impl From<Logical> for Datum<'_> {
    #[inline]
    fn from(value: Logical) -> Self {
        Self::Logical(value, UNTYPED)
    }
}

impl From<bool> for Datum<'_> {
    #[inline]
    fn from(value: bool) -> Self {
        Self::Logical(value.into(), UNTYPED)
    }
}

impl<'m> From<Aggregate<'m>> for Datum<'m> {
    fn from(aggregate: Aggregate<'m>) -> Self {
        Self::Aggregate(Rc::new(aggregate), UNTYPED)
    }
}
