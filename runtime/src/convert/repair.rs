//! Mends the records that do not fit the target, and removes those that cannot be mended.

use std::collections::BTreeSet;

use express_dictionary::AttributeIndex;
use express_dictionary::reflect::EntityDef;
use foldhash::HashMap;

use super::ChangeKind::{self, Lost};
use super::report::Log;
use super::{Conventions, Mapping};
use crate::population::Handle;
use crate::{Instance, Model, Value};

/// What translating leaves to be done.
#[derive(Default)]
pub(super) struct Work {
    pub log: Log,
    pub last_id: u64,
    /// Records that may not fit although the builder's check passes them.
    pub review: Vec<u64>,
    /// Records that were faulty in the source: the positions of their faulty values, or `None` for all.
    pub faulty: HashMap<u64, Option<Vec<usize>>>,
    /// What stands for references to instances that rules have removed.
    pub substitutes: HashMap<u64, Value>,
    /// Texts for a label of an instance: an item with its attribute, or the name of an entity.
    pub labels: Vec<(u64, Option<String>, String)>,
    /// Instances that something lost referred to.
    pub unused: Vec<u64>,
    /// For each copy, the instances of the source whose copying has led to it.
    pub copies: HashMap<u64, Vec<u64>>,
    /// Instances with a mandatory inverse that counted something lost.
    pub bereft: Vec<(u64, AttributeIndex)>,
}

impl Work {
    pub fn append(&mut self, other: Self) {
        self.log.append(other.log);
        self.review.extend(other.review);
        self.faulty.extend(other.faulty);
        self.substitutes.extend(other.substitutes);
        self.labels.extend(other.labels);
        self.unused.extend(other.unused);
    }
}

pub(super) struct Repair<'a> {
    pub model: &'a mut Model,
    pub mapping: &'a Mapping<'a>,
    pub conventions: &'a Conventions,
    pub work: &'a mut Work,
}

impl<'a> Repair<'a> {
    pub fn new(
        model: &'a mut Model,
        mapping: &'a Mapping<'a>,
        conventions: &'a Conventions,
        work: &'a mut Work,
    ) -> Self {
        Self {
            model,
            mapping,
            conventions,
            work,
        }
    }

    pub fn run(mut self) {
        self.work
            .review
            .extend(self.model.population.suspects().map(|it| it.id()));
        for (id, attribute, text) in std::mem::take(&mut self.work.labels) {
            let schema = self.mapping.target.name();
            match attribute {
                _ if self.label(id, attribute.as_deref(), &text) => {}
                Some(attribute) => {
                    self.note(Lost, id, &format!(".{attribute} has no place in {schema}"))
                }
                None if (self.conventions.labels)(None).is_empty() => {
                    self.note(
                        Lost,
                        id,
                        &format!(" stands in for {text}, which {schema} lacks"),
                    );
                }
                None => {}
            }
        }
        // A removal can leave referrers without a value, parts without a use, and inverses empty.
        self.settle();
        while self.bound_inverses() {
            self.settle();
        }
    }

    fn settle(&mut self) {
        while !self.work.review.is_empty() || !self.work.unused.is_empty() {
            BTreeSet::from_iter(self.work.review.drain(..))
                .into_iter()
                .for_each(|id| self.review(id));
            BTreeSet::from_iter(self.work.unused.drain(..))
                .into_iter()
                .for_each(|id| self.remove_if_unused(id));
            for (id, inverse) in BTreeSet::from_iter(self.work.bereft.drain(..)) {
                self.lose_if_empty(id, inverse);
            }
        }
    }

    /// The entity of a simple record.
    pub fn entity(&self, id: u64) -> Option<EntityDef<'a>> {
        let (entity, target) = (
            self.model.population.find(id)?.shape_index().entity(),
            self.mapping.target,
        );
        target
            .data()
            .entities
            .get(entity)
            .map(|_| EntityDef::new(target, entity))
    }

    pub fn value(&self, id: u64, position: usize) -> Option<Value> {
        Some(
            self.model
                .population
                .find(id)?
                .cell(position)?
                .to_value(self.mapping.target),
        )
    }

    /// Adds a line to the report that goes on from the name of the instance's entity.
    pub fn note(&mut self, kind: ChangeKind, id: u64, text: &str) {
        let name = self.model.population.find(id).map(|it| it.type_name());
        self.work
            .log
            .note(kind, id, format!("{}{text}", name.unwrap_or_default()));
    }

    /// Writes values that are known to fit. Should one not, the instance is lost.
    pub fn write(&mut self, id: u64, changes: &[(usize, Value)]) {
        let Some(instance) = self.model.find(id) else {
            return;
        };
        match (instance.slot, instance.changed(changes)) {
            (slot, Ok(words)) => self.model.population.rewrite(slot, &words),
            (_, Err(_)) => self.lose(id, &format!(" does not fit {}", self.mapping.target.name())),
        }
    }

    pub fn lose(&mut self, id: u64, why: &str) {
        self.note(Lost, id, why);
        self.work.bereft.extend(self.dependents(id));
        self.remove(id);
    }

    pub fn lose_for_want_of(&mut self, id: u64, attribute: &str) {
        self.lose(
            id,
            &format!(
                " cannot do without its {attribute} in {}",
                self.mapping.target.name()
            ),
        );
    }

    pub fn remove(&mut self, id: u64) {
        let population = &self.model.population;
        let Some(instance) = population.find(id) else {
            return;
        };
        self.work.review.extend(
            instance
                .referrers()
                .into_iter()
                .map(|it| Handle::new(population, it).id()),
        );
        self.work.unused.extend(instance.root().references());
        let slot = instance.slot;
        self.model.population.remove(slot);
    }

    fn remove_if_unused(&mut self, id: u64) {
        let is_any =
            |instance: Instance<'_>, entities: &[&str]| entities.iter().any(|it| instance.is_a(it));
        let Conventions {
            parts, attachments, ..
        } = self.conventions;
        let part = self.model.find(id).filter(|&it| is_any(it, parts));
        let is_attached = |it: Instance<'_>| is_any(it, attachments);
        // A part may have thousands of referrers, and the first user settles the matter.
        let users = |part: Instance<'_>| {
            part.handle()
                .links(crate::population::links::ANY_VALUE)
                .any(|(_, slot)| !is_attached(Instance::new(part.model, slot)))
        };
        if part.is_some_and(|part| !users(part)) {
            self.lose(id, " was used only by what is lost");
        }
    }
}
