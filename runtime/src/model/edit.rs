//! Adds, changes and removes instances, keeping the indexes right.

use std::collections::BTreeSet;

use express_dictionary::Placement;

use super::Model;
use super::instance::Instance;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::id::AsId;
use crate::population::check::Checker;
use crate::population::fault;
use crate::store::Slot;
use crate::store::tape::{Cell, Tape};
use crate::value::{ToValue, Value};

impl Model {
    /// Adds an instance of the entity of this name, and gives its id. Attributes that are not
    /// named get no value.
    ///
    /// # Errors
    /// If the entity is unknown or abstract, an attribute is unknown, a value does not fit, or a
    /// mandatory one is left out. Nothing is added then.
    pub fn create(&mut self, entity: &str, attributes: &[(&str, &dyn ToValue)]) -> Result<u64> {
        let index = self.entity_named(entity)?;
        if self.population.dictionary.entity_data(index).is_abstract {
            return Err(Error::new(
                ErrorKind::WrongEntity,
                format!("{entity} is abstract; create one of its subtypes"),
            ));
        }
        // A blank instance outside the model lends its name to the messages.
        let mut blank = Tape::default();
        let shape = self.dictionary().shape(index);
        blank.record(
            &self.population.dictionary,
            shape,
            |tape, position| match shape.explicit[position].derived {
                true => tape.derived(),
                false => tape.null(),
            },
        );
        let blank = Instance::new(
            self,
            Slot::constructed(self.population.computed.keep_instance(index.into(), blank)),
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
        let id = self.population.fresh_id();
        self.population.push(id, index.into(), &words);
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
        self.population.rewrite(instance.slot, &words);
        Ok(())
    }

    /// Makes several changes together: if `changes` fails, all that it did is taken back, and the
    /// model saves exactly as before. Transactions may lie in each other.
    ///
    /// # Errors
    /// That of `changes`.
    pub fn transaction<T, E>(
        &mut self,
        changes: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        transaction(self, |model| model, changes)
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
                    .map(|referrer| referrer.handle().label())
                    .collect::<Vec<_>>()
                    .join(", ");
                if staying.len() > 8 {
                    names += &format!(" and {} more", staying.len() - 8);
                }
                let error = instance.handle().error(
                    ErrorKind::Referenced,
                    &format!("cannot be removed: it is referred to by {names}"),
                );
                return Err(
                    error.with_referrers(staying.iter().map(Instance::instance_id).collect())
                );
            }
        }
        slots
            .into_iter()
            .for_each(|slot| self.population.remove(slot));
        Ok(())
    }
}

/// A transaction on anything that holds a model.
pub(crate) fn transaction<M, T, E>(
    holder: &mut M,
    model: fn(&mut M) -> &mut Model,
    changes: impl FnOnce(&mut M) -> Result<T, E>,
) -> Result<T, E> {
    let (header, outer) = (
        model(holder).header.clone(),
        model(holder).population.begin(),
    );
    let result = changes(holder);
    model(holder).population.end(outer, result.is_ok());
    result.inspect_err(|_| model(holder).header = header)
}

impl Instance<'_> {
    fn writable_position(&self, name: &str) -> Result<usize> {
        let member = self.handle().member_named(name)?;
        let not_explicit = || {
            self.handle().error(
                ErrorKind::Fault,
                &format!("cannot be given a value for {name}, a DERIVE or INVERSE attribute"),
            )
        };
        self.handle()
            .shape()
            .position(member.origin)
            .ok_or_else(not_explicit)
    }

    /// Its record with new values at some positions, each of which must fit.
    pub(crate) fn changed(&self, changes: &[(usize, Value)]) -> Result<Tape> {
        let (dictionary, shape, root) = (
            self.model.dictionary(),
            self.handle().shape(),
            self.handle().root(),
        );
        if root.garbled().is_some() {
            let text = "cannot be read, so no attribute of it can be set; replace the instance";
            return Err(self.handle().error(ErrorKind::Fault, text));
        }
        let mut checker = Checker::new(&self.model.population);
        checker.is_edit = true;
        let mut fresh = Vec::new();
        for (position, value) in changes {
            // A value after an uncertain one would settle that one in the place where it stands.
            if let Some(fault) = (0..=*position).find_map(|at| fault::uncertain(self.handle(), at))
            {
                return Err(fault.into());
            }
            let member = &shape.explicit[*position];
            let mut words = Tape::default();
            words.attribute(dictionary, member, value);
            checker
                .attribute(member, words.cell())
                .map_err(|misfit| fault::of_value(self.handle(), member, misfit))?;
            let simple = Placement {
                part: 0,
                position: *position,
            };
            let Some(place) = member.place.or((!shape.is_complex()).then_some(simple)) else {
                let text = "lacks the part that holds this attribute; replace the instance";
                return Err(self.handle().error(ErrorKind::Fault, text));
            };
            fresh.push((place, words));
        }

        let mut words = Tape::default();
        if !shape.is_complex() {
            splice(&mut words, root, 0, &fresh);
            return Ok(words);
        }
        let mark = words.open();
        for (index, part) in root.members().enumerate() {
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
fn splice(words: &mut Tape, old: Cell<'_>, part: usize, fresh: &[(Placement, Tape)]) {
    let mut cells = old.members();
    let needed = fresh
        .iter()
        .filter(|(place, _)| place.part == part)
        .map(|(place, _)| place.position + 1);
    let count = needed.fold(cells.len(), usize::max);
    let mark = words.open();
    for position in 0..count {
        let here = Placement { part, position };
        match (
            fresh.iter().rfind(|(place, _)| *place == here),
            cells.next(),
        ) {
            (Some((_, new)), _) => words.copy(new.cell()),
            (None, Some(cell)) => words.copy(cell),
            (None, None) => words.null(),
        }
    }
    words.close(mark, count);
}
