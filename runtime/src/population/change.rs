//! Adds, changes and removes records, keeping the indexes right.

use std::sync::OnceLock;

use express_dictionary::EntityIndex;

use super::check::Checker;
use super::handle::Handle;
use super::journal::Undo;
use super::links::Link;
use super::{Population, respell};
use crate::store::tape::Tape;
use crate::store::{ShapeIndex, Slot, State};
use crate::value::Value;

impl Population {
    pub fn fresh_id(&mut self) -> u64 {
        self.last_id = self.id_after(self.last_id);
        self.last_id
    }

    /// The next id that no record has had.
    pub fn id_after(&self, mut id: u64) -> u64 {
        loop {
            // Past the largest id there is, the gaps below it are left.
            id = id.checked_add(1).unwrap_or(1);
            if self.store.ids.get(id).is_none() && !self.reserved.contains_key(&id) {
                return id;
            }
        }
    }

    pub fn reserve_for(&mut self, entity: EntityIndex) -> u64 {
        let id = self.fresh_id();
        self.reserved.insert(id, entity);
        self.journal.note(|| Undo::Unreserve(id));
        id
    }

    /// The words of a record of `shape` with a value for each attribute that is not derived.
    pub fn encode(&self, shape: ShapeIndex, mut value: impl FnMut(usize) -> Value) -> Tape {
        let (mut words, shape) = (Tape::default(), self.shape(shape));
        words.record(&self.dictionary, shape, |tape, position| {
            match &shape.explicit[position] {
                member if member.derived => tape.derived(),
                member => tape.attribute(&self.dictionary, member, &value(position)),
            }
        });
        words
    }

    /// Appends a record, faulty or not.
    pub fn push(&mut self, id: u64, shape: ShapeIndex, words: &Tape) {
        let reserved_for = self.reserved.remove(&id);
        self.journal.note(|| Undo::Remove(id, reserved_for));
        // A reserved id has a slot already if a transaction filled it and was rolled back.
        if let Some(slot) = self.store.ids.get(id) {
            self.revive(slot, State::Edited);
            return self.reshape(slot, shape, words);
        }
        let slot = self.store.push(id, shape, words);
        self.used_shapes.take();
        for &entity in &self.shapes.get(&self.dictionary, shape).entities {
            if let Some(extent) = self.extents[entity].get_mut() {
                extent.push(slot);
            }
        }
        self.settle(slot, Vec::new());
    }

    /// Gives a record new values.
    pub fn rewrite(&mut self, slot: Slot, words: &Tape) {
        self.reshape(slot, self.store.record(slot).shape, words);
    }

    /// Gives a record another shape and new values.
    pub fn reshape(&mut self, slot: Slot, shape: ShapeIndex, words: &Tape) {
        let (segment, entry) = (
            &self.store.segments[slot.segment()],
            *self.store.record(slot),
        );
        self.journal
            .note(|| Undo::Restore(slot, entry, Tape::of(segment.root(&entry, &self.text))));
        if entry.shape != shape {
            for referrer in Handle::new(self, slot).referrers() {
                self.store.set_suspect(referrer, true);
            }
            self.forget_extents();
        }
        let old = self.links_from(slot);
        self.store.record_mut(slot).shape = shape;
        self.store.segments[slot.segment()].rewrite(slot.position(), words);
        self.settle(slot, old);
    }

    /// Removes a record, whatever refers to it.
    pub fn remove(&mut self, slot: Slot) {
        let state = self.store.record(slot).state;
        self.journal.note(|| Undo::Revive(slot, state));
        self.relink(slot, self.links_from(slot), Vec::new());
        self.store.set_state(slot, State::Removed);
        self.computed.clear();
    }

    /// Brings a removed record back.
    pub(super) fn revive(&mut self, slot: Slot, state: State) {
        self.store.set_state(slot, state);
        self.relink(slot, Vec::new(), self.links_from(slot));
        self.forget_extents();
        self.computed.clear();
    }

    /// Keeps a reference to nothing from coming to mean the next instance that is added.
    pub fn pass_references(&mut self, words: &Tape) {
        self.last_id = words.cell().references().fold(self.last_id, u64::max);
    }

    fn forget_extents(&mut self) {
        self.extents = self.extents.map(|_| OnceLock::new());
        self.used_shapes.take();
    }

    /// Brings everything that depends on a record's values up to date.
    fn settle(&mut self, slot: Slot, old_links: Vec<(u64, Link)>) {
        let instance = Handle::new(self, slot);
        let mut checker = Checker::new(self);
        let sound = checker.record(instance, instance.shape(), instance.root());
        let respelt = respell::apply(instance.root(), &mut checker.misspelt);
        if !sound {
            self.last_id = instance.root().references().fold(self.last_id, u64::max);
        }
        if let Some(words) = respelt {
            self.store.segments[slot.segment()].rewrite(slot.position(), &words);
        }
        self.store.set_suspect(slot, !sound);
        self.relink(slot, old_links, self.links_from(slot));
        self.computed.clear();
    }

    /// A record's references, if there is an index to keep up.
    fn links_from(&self, slot: Slot) -> Vec<(u64, Link)> {
        let mut links = Vec::new();
        if self.links.get().is_some() {
            Handle::new(self, slot)
                .each_reference(|attribute, id| links.push((id, (attribute, slot))));
        }
        links
    }

    fn relink(&mut self, slot: Slot, old: Vec<(u64, Link)>, new: Vec<(u64, Link)>) {
        if let Some(links) = self.links.get_mut() {
            links.update(old, new);
            self.store.record_mut(slot).relinked = true;
        }
    }
}
