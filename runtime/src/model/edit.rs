//! Adds, changes and removes instances, keeping the indexes right.

use std::collections::BTreeSet;

use crate::dictionary::data::EntityIndex;
use crate::dictionary::shape::NONE;
use crate::store::check::Checker;
use crate::store::links::Link;
use crate::store::tape::{Cell, Tape};
use crate::store::{ShapeIndex, Slot, State, fault};
use crate::{AsId, Error, ErrorKind, Instance, Model, Result, ToValue, Value};

impl Model {
    /// Adds an instance of the entity of this name, and gives its id. Attributes that are not
    /// named get no value.
    ///
    /// # Errors
    /// If the entity is unknown or abstract, an attribute is unknown, a value does not fit, or a
    /// mandatory one is left out. Nothing is added then.
    pub fn create(&mut self, entity: &str, attributes: &[(&str, &dyn ToValue)]) -> Result<u64> {
        let index = self.entity_named(entity)?;
        if self.dictionary.entity_data(index).is_abstract {
            return Err(Error::new(
                ErrorKind::WrongEntity,
                format!("{entity} is abstract; create one of its subtypes"),
            ));
        }
        // A blank instance outside the model lends its name to the messages.
        let mut blank = Tape::default();
        let shape = self.shape(index);
        blank.record(&self.dictionary, shape, |tape, position| {
            match shape.explicit[position].derived {
                true => tape.derived(),
                false => tape.null(),
            }
        });
        let blank = Instance::new(
            self,
            Slot::constructed(self.computed.keep_instance(index, blank)),
        );
        let mut changes = Vec::new();
        for (name, value) in attributes {
            changes.push((blank.writable_position(name)?, value.to_value()));
        }
        for (position, member) in shape.explicit.iter().enumerate() {
            if !member.derived
                && !member.optional
                && changes.iter().all(|&(named, _)| named != position)
            {
                changes.push((position, Value::Null));
            }
        }
        let words = blank.changed(&changes)?;
        let id = self.fresh_id();
        self.push(id, index, &words);
        Ok(id)
    }

    /// Changes one attribute by name. The rest of the record may be faulty, and stays as it is.
    ///
    /// # Errors
    /// If there is no such instance or explicit attribute, or the value does not fit. Nothing is
    /// changed then.
    pub fn set(&mut self, id: impl AsId, attribute: &str, value: impl ToValue) -> Result<()> {
        let instance = self.instance(id)?;
        let words =
            instance.changed(&[(instance.writable_position(attribute)?, value.to_value())])?;
        self.rewrite(instance.slot, &words);
        Ok(())
    }

    /// Removes an instance. Its id is not used again.
    ///
    /// # Errors
    /// If it does not exist, or other instances refer to it; [`Error::referrers`] names them.
    pub fn remove(&mut self, id: impl AsId) -> Result<()> {
        self.remove_all([id])
    }

    /// Removes several instances, which may refer to each other: all of them, or none.
    ///
    /// # Errors
    /// If one does not exist, or an instance that stays refers to one.
    pub fn remove_all(&mut self, ids: impl IntoIterator<Item = impl AsId>) -> Result<()> {
        let slots: BTreeSet<Slot> = ids
            .into_iter()
            .map(|id| Ok(self.instance(id)?.slot))
            .collect::<Result<_>>()?;
        for instance in slots.iter().map(|&slot| Instance::new(self, slot)) {
            let staying: Vec<_> = instance
                .referrers()
                .filter(|referrer| !slots.contains(&referrer.slot))
                .collect();
            if !staying.is_empty() {
                let mut names = staying
                    .iter()
                    .take(8)
                    .map(Instance::label)
                    .collect::<Vec<_>>()
                    .join(", ");
                if staying.len() > 8 {
                    names += &format!(" and {} more", staying.len() - 8);
                }
                let error = instance.error(
                    ErrorKind::Referenced,
                    &format!("cannot be removed: it is referred to by {names}"),
                );
                return Err(
                    error.with_referrers(staying.iter().map(Instance::instance_id).collect())
                );
            }
        }
        for slot in slots {
            self.relink(slot, self.links_from(slot), Vec::new());
            self.store.record_mut(slot).state = State::Removed;
            self.store.segments[slot.segment()].changed = true;
            self.store.len -= 1;
        }
        self.computed.clear();
        Ok(())
    }

    pub(crate) fn fresh_id(&mut self) -> u64 {
        loop {
            // Past the largest id there is, the gaps below it are left.
            self.last_id = self.last_id.checked_add(1).unwrap_or(1);
            if self.store.ids.get(self.last_id).is_none()
                && !self.reserved.contains_key(&self.last_id)
            {
                return self.last_id;
            }
        }
    }

    pub(crate) fn reserve_for(&mut self, entity: EntityIndex) -> u64 {
        let id = self.fresh_id();
        self.reserved.insert(id, entity);
        id
    }

    /// The words of a record of `shape` with a value for each attribute that is not derived.
    pub(crate) fn encode(&self, shape: ShapeIndex, mut value: impl FnMut(usize) -> Value) -> Tape {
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
    pub(crate) fn push(&mut self, id: u64, shape: ShapeIndex, words: &Tape) {
        let slot = self.store.push(id, shape, words);
        for &entity in &self.shapes.get(&self.dictionary, shape).entities {
            if let Some(extent) = self.extents[entity as usize].get_mut() {
                extent.push(slot);
            }
        }
        self.settle(slot, Vec::new());
    }

    /// Gives a record new values.
    pub(crate) fn rewrite(&mut self, slot: Slot, words: &Tape) {
        self.reshape(slot, self.store.record(slot).shape, words);
    }

    /// Gives a record another shape and new values.
    pub(crate) fn reshape(&mut self, slot: Slot, shape: ShapeIndex, words: &Tape) {
        if self.store.record(slot).shape != shape {
            let referrers: Vec<_> = Instance::new(self, slot)
                .referrers()
                .map(|referrer| referrer.slot)
                .collect();
            for referrer in referrers {
                self.store.set_suspect(referrer, true);
            }
            self.extents
                .iter_mut()
                .for_each(|extent| drop(extent.take()));
        }
        let old = self.links_from(slot);
        self.store.record_mut(slot).shape = shape;
        self.store.segments[slot.segment()].rewrite(slot.position(), words);
        self.settle(slot, old);
    }

    /// Brings everything that depends on a record's values up to date.
    fn settle(&mut self, slot: Slot, old_links: Vec<(u64, Link)>) {
        let instance = Instance::new(self, slot);
        let mut checker = Checker::new(self);
        let sound = checker.record(instance, instance.shape(), instance.root());
        if !checker.respellings.is_empty() {
            let words = checker.respelt(instance.root());
            self.store.segments[slot.segment()].rewrite(slot.position(), &words);
        }
        if !sound {
            self.last_id = self.last_id.max(
                Instance::new(self, slot)
                    .root()
                    .references()
                    .max()
                    .unwrap_or(0),
            );
        }
        self.store.set_suspect(slot, !sound);
        self.relink(slot, old_links, self.links_from(slot));
        self.computed.clear();
    }

    /// A record's references, if there is an index to keep up.
    fn links_from(&self, slot: Slot) -> Vec<(u64, Link)> {
        let mut links = Vec::new();
        if self.links.get().is_some() {
            Instance::new(self, slot)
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

impl Instance<'_> {
    fn writable_position(&self, name: &str) -> Result<usize> {
        let member = self.member_named(name)?;
        let not_explicit = || {
            self.error(
                ErrorKind::Fault,
                &format!("cannot be given a value for {name}, a DERIVE or INVERSE attribute"),
            )
        };
        self.shape()
            .position(member.origin)
            .ok_or_else(not_explicit)
    }

    /// Its record with new values at some positions, each of which must fit.
    pub(crate) fn changed(&self, changes: &[(usize, Value)]) -> Result<Tape> {
        let (dictionary, shape, root) = (self.dictionary(), self.shape(), self.root());
        let mut checker = Checker::new(self.model);
        checker.trusts_reserved = true;
        let mut fresh = Vec::new();
        for (position, value) in changes {
            let member = &shape.explicit[*position];
            let mut words = Tape::default();
            words.attribute(dictionary, member, value);
            checker
                .attribute(member, words.cell())
                .map_err(|misfit| fault::of_value(*self, member, misfit))?;
            let place = if shape.is_complex() {
                member.place
            } else {
                (0, *position as u32)
            };
            if place.0 == NONE {
                return Err(self.error(
                    ErrorKind::Fault,
                    "lacks the part that holds this attribute; replace the instance",
                ));
            }
            fresh.push((place, words));
        }

        let mut words = Tape::default();
        if !shape.is_complex() {
            splice(&mut words, root, 0, &fresh);
            return Ok(words);
        }
        let mark = words.open();
        for (index, part) in (0..).zip(root.members()) {
            match part.symbol() {
                Some(symbol) => {
                    words.typed(symbol);
                    splice(&mut words, part.inner(), index, &fresh);
                }
                None => words.copy(part),
            }
        }
        words.close(mark, shape.parts.len());
        Ok(words)
    }
}

/// Copies the values of one part with some replaced. A list that is too short is filled with `$`.
fn splice(words: &mut Tape, old: Cell<'_>, part: u32, fresh: &[((u32, u32), Tape)]) {
    let mut cells = old.members();
    let needed = fresh
        .iter()
        .filter(|(place, _)| place.0 == part)
        .map(|(place, _)| place.1 as usize + 1);
    let count = needed.fold(cells.len(), usize::max);
    let mark = words.open();
    for index in 0..count {
        match (
            fresh
                .iter()
                .rfind(|(place, _)| *place == (part, index as u32)),
            cells.next(),
        ) {
            (Some((_, new)), _) => words.copy(new.cell()),
            (None, Some(cell)) => words.copy(cell),
            (None, None) => words.null(),
        }
    }
    words.close(mark, count);
}
