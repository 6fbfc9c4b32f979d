//! Mends the records that do not fit the target, and removes those that cannot be mended.

use std::collections::BTreeSet;

use express_dictionary::AttributeIndex;
use express_dictionary::reflect::{AttributeDef, EntityDef, Type};
use foldhash::HashMap;

use super::ChangeKind::{self, Filled, Lost, Moved, Replaced};
use super::fit::{Fitter, items};
use super::report::Log;
use super::table::{Topic, Verdict};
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

/// What becomes of one value.
enum Outcome {
    Stays,
    Becomes(Value),
    /// The instance cannot do without it.
    Fails,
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
            if !self.label(id, attribute.as_deref(), &text)
                && let Some(attribute) = attribute
            {
                self.note(
                    Lost,
                    id,
                    &format!(
                        ".{attribute} has no place in {}",
                        self.mapping.target.name()
                    ),
                );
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

    fn review(&mut self, id: u64) {
        let faulty = self
            .work
            .faulty
            .get(&id)
            .cloned()
            .unwrap_or(Some(Vec::new()));
        let (Some(entity), Some(faulty)) = (self.entity(id), faulty) else {
            return self.review_other(id);
        };
        let mut changes = Vec::new();
        for (position, attribute) in entity.attributes().enumerate() {
            let Some(value) = self
                .value(id, position)
                .filter(|_| !attribute.is_derived() && !faulty.contains(&position))
            else {
                continue;
            };
            match self.attribute(id, entity, attribute, &value) {
                Outcome::Stays => {}
                Outcome::Becomes(new) => {
                    let old = self
                        .model
                        .population
                        .find(id)
                        .and_then(|it| it.cell(position));
                    self.work.unused.extend(
                        old.iter()
                            .flat_map(|it| it.references())
                            .filter(|_| new == Value::Null),
                    );
                    changes.push((position, new));
                }
                Outcome::Fails => return self.lose_for_want_of(id, attribute.name()),
            }
        }
        if !changes.is_empty() {
            self.write(id, &changes);
        }
    }

    /// A complex record that was sound and is not any more cannot be mended.
    fn review_other(&mut self, id: u64) {
        let has_faults = self
            .model
            .population
            .find(id)
            .is_some_and(|it| !it.faults().is_empty());
        if has_faults && !self.work.faulty.contains_key(&id) {
            self.lose(id, &format!(" does not fit {}", self.mapping.target.name()));
        }
    }

    fn attribute(
        &mut self,
        id: u64,
        entity: EntityDef<'a>,
        attribute: AttributeDef<'a>,
        value: &Value,
    ) -> Outcome {
        let (name, schema) = (attribute.name(), self.mapping.target.name());
        if *value == Value::Null {
            return if attribute.is_optional() {
                Outcome::Stays
            } else {
                self.fill(id, entity, attribute)
            };
        }
        let mut fitter = self.fitter();
        let fitted = fitter.fit(value, attribute.data_type());
        let Fitter {
            has_cut, retyped, ..
        } = fitter;
        let retyped: Vec<String> = retyped
            .iter()
            .map(|(old, new)| format!("a value of {old} became one of {new}"))
            .collect();
        retyped
            .into_iter()
            .for_each(|message| self.work.log.note(Replaced, id, message));
        let indivisible = self
            .conventions
            .indivisible
            .iter()
            .filter_map(|it| self.mapping.target.entity(it));
        let is_indivisible = indivisible.into_iter().any(|it| entity.is_subtype_of(it));
        match (fitted, value) {
            (Some(new), _) if !has_cut => {
                if std::mem::discriminant(&new) != std::mem::discriminant(value) {
                    self.note(
                        Replaced,
                        id,
                        &format!(".{name} is now a {}", attribute.express_type()),
                    );
                }
                if new == *value {
                    Outcome::Stays
                } else {
                    Outcome::Becomes(new)
                }
            }
            (None, Value::Enumeration(item)) => self.other_item(id, entity, attribute, item),
            (Some(new @ Value::String(_)), _) => {
                self.note(
                    Lost,
                    id,
                    &format!(".{name} was cut to the length that {schema} allows"),
                );
                Outcome::Becomes(new)
            }
            _ if is_indivisible => Outcome::Fails,
            (Some(new), _) => {
                self.note(
                    Lost,
                    id,
                    &format!(".{name} keeps only what has a place in {schema}"),
                );
                Outcome::Becomes(new)
            }
            (None, _) => self.clear(id, entity, attribute),
        }
    }

    fn fitter(&self) -> Fitter<'_> {
        Fitter {
            population: &self.model.population,
            mapping: self.mapping,
            substitutes: &self.work.substitutes,
            has_cut: false,
            retyped: Vec::new(),
        }
    }

    /// Gives up a value.
    fn clear(&mut self, id: u64, entity: EntityDef<'a>, attribute: AttributeDef<'a>) -> Outcome {
        let outcome = match attribute.is_optional() {
            true => Outcome::Becomes(Value::Null),
            false => self.fill(id, entity, attribute),
        };
        if !matches!(outcome, Outcome::Fails) {
            self.note(
                Lost,
                id,
                &format!(
                    ".{} had a value that has no place in {}",
                    attribute.name(),
                    self.mapping.target.name()
                ),
            );
        }
        outcome
    }

    /// Finds a value for a mandatory attribute.
    fn fill(&mut self, id: u64, entity: EntityDef<'a>, attribute: AttributeDef<'a>) -> Outcome {
        let undefined = Value::Enumeration(self.conventions.undefined_item.to_owned());
        let value = match self
            .mapping
            .decision(Topic::Fill, entity, attribute.name())
            .map(|it| &it.verdict)
        {
            Some(Verdict::Value(value)) => value,
            _ if has_item(attribute, self.conventions.undefined_item) => &undefined,
            _ => return Outcome::Fails,
        };
        let Some(value) = self.fitter().fit(value, attribute.data_type()) else {
            return Outcome::Fails;
        };
        self.note(
            Filled,
            id,
            &format!(
                ".{} is mandatory in {}, and is now {value}",
                attribute.name(),
                self.mapping.target.name()
            ),
        );
        Outcome::Becomes(value)
    }

    /// Deals with an item that the attribute's new type lacks.
    fn other_item(
        &mut self,
        id: u64,
        entity: EntityDef<'a>,
        attribute: AttributeDef<'a>,
        item: &str,
    ) -> Outcome {
        let Conventions {
            undefined_item,
            other_item,
            ..
        } = *self.conventions;
        if item == undefined_item {
            return if attribute.is_optional() {
                Outcome::Becomes(Value::Null)
            } else {
                self.fill(id, entity, attribute)
            };
        }
        if has_item(attribute, other_item) && self.label(id, Some(attribute.name()), item) {
            return Outcome::Becomes(Value::Enumeration(other_item.to_owned()));
        }
        self.clear(id, entity, attribute)
    }

    /// Puts a text in the instance's label for an attribute or for its entity, if that is free.
    fn label(&mut self, id: u64, attribute: Option<&str>, text: &str) -> bool {
        let Some(entity) = self.entity(id) else {
            return false;
        };
        let find = |name: &&str| {
            entity
                .attributes()
                .enumerate()
                .find(|(_, it)| it.name() == *name)
        };
        let label = (self.conventions.labels)(attribute).iter().find_map(find);
        let Some((position, label)) =
            label.filter(|&(at, _)| self.value(id, at) == Some(Value::Null))
        else {
            return false;
        };
        let what = attribute.map_or(format!("that it was {text}"), |name| format!("its {name}"));
        self.note(Moved, id, &format!(".{} keeps {what}", label.name()));
        self.write(id, &[(position, Value::String(text.to_owned()))]);
        true
    }
}

fn has_item(attribute: AttributeDef<'_>, item: &str) -> bool {
    matches!(attribute.data_type().resolved(), Type::Defined(ty) if items(ty).contains(&item))
}
