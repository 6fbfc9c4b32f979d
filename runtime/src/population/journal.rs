//! Notes how to undo each change while a transaction is open.

use express_dictionary::EntityIndex;

use super::Population;
use crate::store::tape::Tape;
use crate::store::{Entry, Slot, State};

/// What takes one change back.
pub(super) enum Undo {
    Unreserve(u64),
    /// An added record, and the entity for which its id was reserved.
    Remove(u64, Option<EntityIndex>),
    Restore(Slot, Entry, Tape),
    Revive(Slot, State),
}

/// `None` outside a transaction.
#[derive(Default)]
pub(super) struct Journal(Option<Vec<Undo>>);

impl Journal {
    pub fn note(&mut self, undo: impl FnOnce() -> Undo) {
        if let Some(steps) = &mut self.0 {
            steps.push(undo());
        }
    }
}

/// A copy of a model takes no part in the original's transaction.
impl Clone for Journal {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl Population {
    /// Opens a transaction, and gives the steps of the one around it for [`Self::end`].
    pub fn begin(&mut self) -> Option<usize> {
        let outer = self.journal.0.as_ref().map(Vec::len);
        self.journal.0.get_or_insert_default();
        outer
    }

    /// Closes a transaction. Ids that it gave out are not given out again, even if it is undone.
    pub fn end(&mut self, outer: Option<usize>, keep: bool) {
        let mut steps = self.journal.0.take().unwrap_or_default();
        if !keep {
            let own = steps.drain(outer.unwrap_or(0).min(steps.len())..);
            own.rev().for_each(|step| self.undo(step));
        }
        self.journal.0 = outer.map(|_| steps);
    }

    fn undo(&mut self, step: Undo) {
        match step {
            Undo::Unreserve(id) => drop(self.reserved.remove(&id)),
            Undo::Remove(id, reserved_for) => {
                self.store.ids.get(id).inspect(|&slot| self.remove(slot));
                self.reserved
                    .extend(reserved_for.map(|entity| (id, entity)));
            }
            Undo::Restore(slot, entry, words) => {
                self.reshape(slot, entry.shape, &words);
                self.store.set_state(slot, entry.state);
                self.store.set_suspect(slot, entry.suspect);
            }
            Undo::Revive(slot, state) => self.revive(slot, state),
        }
    }
}
