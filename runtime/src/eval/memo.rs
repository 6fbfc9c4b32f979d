//! Keeps values that took work to find. Expressions have no effects, so a kept value stays right.

use express_dictionary::{AlgorithmIndex, AttributeIndex, EntityIndex, TypeIndex};
use foldhash::HashMap;

use super::datum::Datum;
use super::usage::Role;
use crate::store::{ShapeIndex, Slot};

/// Up to this many steps or members, working a value out again is cheaper than keeping it.
pub(super) const CHEAP: usize = 24;
/// When this many values are kept, all are forgotten.
const MOST_KEPT: usize = 1 << 16;
const RECENT: usize = 512;

/// Names a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Memo {
    /// A derived or inverse attribute, by its most specific declaration.
    Attribute(Slot, AttributeIndex),
    /// An aggregate, by its offset in a record.
    Stored(Slot, u32),
    /// USEDIN, by its role.
    Users(Slot, Option<Role>),
    /// A function of one or two instances.
    Call(AlgorithmIndex, Slot, Slot),
    Constant(u32),
    Population(EntityIndex),
    /// TYPEOF, by shape, defined type and simple types.
    Types(Option<ShapeIndex>, Option<TypeIndex>, &'static str),
}

#[derive(Default)]
pub(super) struct Memos<'m> {
    /// Values of which there are no more than the schema has declarations.
    lasting: HashMap<Memo, Datum<'m>>,
    passing: HashMap<Memo, Datum<'m>>,
    /// Derived attributes, however cheap, each in the one place that its key leads to.
    recent: Vec<(Slot, AttributeIndex, Datum<'m>)>,
    derivations: usize,
}

impl Memo {
    fn lasts(&self) -> bool {
        matches!(
            self,
            Self::Constant(_) | Self::Population(_) | Self::Types(..)
        )
    }
}

impl<'m> Memos<'m> {
    #[inline]
    pub fn get(&self, memo: &Memo) -> Option<&Datum<'m>> {
        if memo.lasts() {
            &self.lasting
        } else {
            &self.passing
        }
        .get(memo)
    }

    pub fn keep(&mut self, memo: Memo, value: &Datum<'m>) {
        if self.passing.len() >= MOST_KEPT {
            self.passing.clear();
        }
        if memo.lasts() {
            &mut self.lasting
        } else {
            &mut self.passing
        }
        .insert(memo, value.clone());
    }

    /// A derived attribute, by its first declaration, if it was worked out lately.
    #[inline(always)]
    pub fn recent(&self, owner: Slot, origin: AttributeIndex) -> Option<&Datum<'m>> {
        let (slot, attribute, value) = self.recent.get(place(owner, origin))?;
        ((*slot, *attribute) == (owner, origin)).then_some(value)
    }

    #[inline]
    pub fn note(&mut self, owner: Slot, origin: AttributeIndex, value: &Datum<'m>) {
        // Reading one attribute through a view should not pay for the table.
        self.derivations += 1;
        if self.derivations == CHEAP {
            self.recent = vec![(owner, AttributeIndex::NONE, Datum::Unset); RECENT];
        }
        if let Some(entry) = self.recent.get_mut(place(owner, origin)) {
            *entry = (owner, origin, value.clone());
        }
    }
}

#[inline(always)]
fn place(owner: Slot, origin: AttributeIndex) -> usize {
    (owner.0 as usize).wrapping_add(origin.0 as usize) % RECENT
}
