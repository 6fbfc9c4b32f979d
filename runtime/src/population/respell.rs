//! Rewrites values that have one clear meaning, but are not written as their type asks.

use express_dictionary::{Dictionary, Form, SymbolIndex};

use crate::issue::{Issue, IssueKind};
use crate::store::tape::{Cell, Kind, Tape};
use crate::value::Logical;
use express_host::sort;

/// From here on, an `f64` does not tell neighbouring integers apart.
const EXACT_INTEGERS_END: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// What a value is taken for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Meaning {
    Real(f64),
    Integer(i64),
    Logical(Logical),
    /// An item called T, F or U, which a reader takes for a logical.
    Item(SymbolIndex),
    /// The value inside a type name that adds nothing.
    Untyped,
}

impl Meaning {
    /// What a user is told, if the file is to blame.
    pub fn warning(self) -> Option<Misspelling> {
        Some(match self {
            Self::Real(_) => Misspelling::IntegerForReal,
            Self::Integer(_) => Misspelling::RealForInteger,
            Self::Logical(_) => Misspelling::SpeltOutLogical,
            Self::Untyped => Misspelling::NeedlessType,
            Self::Item(_) => return None,
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Misspelling {
    IntegerForReal,
    RealForInteger,
    SpeltOutLogical,
    NeedlessType,
    /// It is kept as it is, and never read.
    Overridden,
}

impl From<Misspelling> for Issue {
    fn from(misspelling: Misspelling) -> Self {
        let message = match misspelling {
            Misspelling::IntegerForReal => "an integer stands where a real is due",
            Misspelling::RealForInteger => "a whole real stands where an integer is due",
            Misspelling::SpeltOutLogical => "a logical is spelt out, where .T., .F. or .U. is due",
            Misspelling::NeedlessType => "a value has its type's name around it outside a select",
            Misspelling::Overridden => {
                "a value stands where a subtype derives the attribute and `*` is due; it is ignored"
            }
        };
        Self::new(IssueKind::Spelling, message, None)
    }
}

/// A value of a record, and what it means.
#[derive(Debug)]
pub(crate) struct Misspelt {
    /// How far from the tape's end the value stands.
    from_end: usize,
    pub meaning: Meaning,
}

impl Misspelt {
    pub fn new(cell: Cell<'_>, meaning: Meaning) -> Self {
        let from_end = cell.words.len();
        Self { from_end, meaning }
    }
}

/// What a value of the wrong kind means where one of `form` is due, if that is clear.
pub(super) fn clear_meaning(
    dictionary: &Dictionary,
    cell: Cell<'_>,
    form: Form,
) -> Option<Meaning> {
    match (form, cell.kind()) {
        (Form::Real, Kind::Integer) => cell.real().map(Meaning::Real),
        (Form::Integer, Kind::Real) => {
            let real = cell.real()?;
            let is_whole = real.fract() == 0.0 && real.abs() < EXACT_INTEGERS_END;
            is_whole.then_some(Meaning::Integer(real as i64))
        }
        (Form::Boolean | Form::Logical, Kind::Item | Kind::UnknownItem) => {
            let item = cell.symbol().map(|item| dictionary.item_name(item));
            let value = Logical::from_name(item.or(cell.text())?)?;
            (form == Form::Logical || value != Logical::Unknown).then_some(Meaning::Logical(value))
        }
        (Form::Enumeration(ty), Kind::Logical) => {
            let item = dictionary.symbols().find(cell.logical()?.letter())?;
            dictionary
                .symbols()
                .position(ty, item)
                .and(Some(Meaning::Item(item)))
        }
        _ => None,
    }
}

/// A copy of a value with each of `misspelt` rewritten and taken off the list; `None` if that is empty.
#[inline]
pub(crate) fn apply(cell: Cell<'_>, misspelt: &mut Vec<Misspelt>) -> Option<Tape> {
    misspelt.first()?;
    sort::by_key(misspelt, |value| value.from_end);
    misspelt.dedup_by_key(|value| value.from_end);
    let mut tape = Tape::default();
    copy(cell, misspelt, &mut tape);
    misspelt.clear();
    Some(tape)
}

fn copy(cell: Cell<'_>, misspelt: &mut Vec<Misspelt>, tape: &mut Tape) {
    let here = misspelt.pop_if(|value| value.from_end == cell.words.len());
    match (here.map(|value| value.meaning), cell.kind(), cell.symbol()) {
        (Some(Meaning::Real(value)), ..) => tape.real(value),
        (Some(Meaning::Integer(value)), ..) => tape.integer(value),
        (Some(Meaning::Logical(value)), ..) => tape.logical(value),
        (Some(Meaning::Item(item)), ..) => tape.item(item),
        (Some(Meaning::Untyped), ..) => copy(cell.inner(), misspelt, tape),
        (None, Kind::Typed, Some(symbol)) => {
            tape.typed(symbol);
            copy(cell.inner(), misspelt, tape);
        }
        (None, Kind::List, _) => {
            let mark = tape.open();
            cell.members()
                .for_each(|member| copy(member, misspelt, tape));
            tape.close(mark, cell.members().len());
        }
        _ => tape.copy(cell),
    }
}
