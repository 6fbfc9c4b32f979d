//! Tells whether a result hangs on a record of an unknown entity.

use express_dictionary::AttributeIndex;
use express_dictionary::code::Expr;

use super::datum::Datum;
use super::memo::Memos;
use super::shortcut::{Gathered, Joins};
use super::{Evaluator, Failure, Gravity, Outcome};
use crate::population::Handle;
use crate::store::Slot;

/// What is kept from one doubting evaluation to the next, apart from what the others keep.
#[derive(Default)]
pub(super) struct Doubts<'m>(Memos<'m>, Gathered, Joins<'m>);

impl<'m> Evaluator<'m> {
    /// Whether a condition has no value once nothing is assumed of such records: neither what they
    /// are, nor in which role they use an instance.
    #[cold]
    pub fn hangs_on_unknown(&mut self, condition: &'m Expr, steps: u64) -> bool {
        let mut kept = self.doubts.take().unwrap_or_default();
        let mut swap = |this: &mut Self| {
            std::mem::swap(&mut this.memos, &mut kept.0);
            std::mem::swap(&mut this.gathered, &mut kept.1);
            std::mem::swap(&mut this.joins, &mut kept.2);
            this.is_doubting = !this.is_doubting;
        };
        swap(self);
        self.steps = steps;
        let verdict = self.test(condition);
        swap(self);
        self.doubts = Some(kept);
        verdict.is_err_and(|failure| failure.is_other_member())
    }

    #[inline(always)]
    pub(super) fn doubt_type(&self, value: &Datum<'m>) -> Outcome<()> {
        match self.is_doubting && self.shape_of(value).is_some_and(|it| it.is_unknown()) {
            true => Err(doubt()),
            false => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn doubt_users(&self, used: Slot) -> Outcome<()> {
        let has_unknown = || {
            let mut links = Handle::new(self.population, used)
                .links(AttributeIndex::NONE..=AttributeIndex::NONE);
            links.any(|(_, user)| Handle::new(self.population, user).shape().is_unknown())
        };
        match self.is_doubting && has_unknown() {
            true => Err(doubt()),
            false => Ok(()),
        }
    }
}

#[cold]
fn doubt() -> Failure {
    Failure::new("a record is of an unknown entity").with(Gravity::OtherMember)
}
