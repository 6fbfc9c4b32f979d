//! Fits each value of a record to the target, fills what is missing, and gives up the rest.

use std::borrow::Cow;

use express_dictionary::Shape;
use express_dictionary::mapping::{Topic, Verdict, items};
use express_dictionary::reflect::{AttributeDef, Type};

use super::ChangeKind::{Filled, Lost, Moved, Replaced};
use super::Conventions;
use super::fit::{Fitter, value_of};
use super::repair::Repair;
use crate::Value;

/// What becomes of one value.
enum Outcome {
    Stays,
    Becomes(Value),
    /// The instance cannot do without it.
    Fails,
}

impl Repair<'_> {
    pub fn review(&mut self, id: u64) {
        let faulty = self
            .work
            .faulty
            .get(&id)
            .cloned()
            .unwrap_or(Some(Vec::new()));
        let (Some(instance), Some(faulty)) = (self.model.population.find(id), faulty) else {
            return;
        };
        let shape = match self.entity(id) {
            Some(entity) => Cow::Borrowed(self.mapping.target.shape(entity.index())),
            None => Cow::Owned(instance.shape().clone()),
        };
        let mut changes = Vec::new();
        for (position, attribute) in
            AttributeDef::all(self.mapping.target, &shape.explicit).enumerate()
        {
            let Some(value) = self
                .value(id, position)
                .filter(|_| !attribute.is_derived() && !faulty.contains(&position))
            else {
                continue;
            };
            match self.attribute(id, &shape, attribute, &value) {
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
        self.lose_if_faulty(id);
    }

    /// Gives up a record that had no fault in the source, and has one that no value can repair.
    fn lose_if_faulty(&mut self, id: u64) {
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
        shape: &Shape,
        attribute: AttributeDef<'_>,
        value: &Value,
    ) -> Outcome {
        let (name, schema) = (attribute.name(), self.mapping.target.name());
        if *value == Value::Null {
            return if attribute.is_optional() {
                Outcome::Stays
            } else {
                self.fill(id, shape, attribute)
            };
        }
        let mut fitter = self.fitter();
        let fitted = fitter.fit(value, attribute.data_type());
        let Fitter {
            has_cut,
            has_repeats,
            retyped,
            ..
        } = fitter;
        let retyped: Vec<String> = retyped
            .iter()
            .map(|(old, new)| format!("a value of {old} became one of {new}"))
            .collect();
        retyped
            .into_iter()
            .for_each(|message| self.work.log.note(Replaced, id, message));
        if has_repeats {
            self.note(Replaced, id, &format!(".{name} now has each member once"));
        }
        let indivisible = self
            .conventions
            .indivisible
            .iter()
            .filter_map(|it| self.mapping.target.entity(it));
        let is_indivisible = indivisible.into_iter().any(|it| shape.is(it.index()));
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
            (None, Value::Enumeration(item)) => self.other_item(id, shape, attribute, item),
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
            (None, _) => self.clear(id, shape, attribute),
        }
    }

    fn fitter(&self) -> Fitter<'_> {
        Fitter {
            population: &self.model.population,
            mapping: self.mapping,
            substitutes: &self.work.substitutes,
            has_cut: false,
            has_repeats: false,
            retyped: Vec::new(),
        }
    }

    /// Gives up a value.
    fn clear(&mut self, id: u64, shape: &Shape, attribute: AttributeDef<'_>) -> Outcome {
        let outcome = match attribute.is_optional() {
            true => Outcome::Becomes(Value::Null),
            false => self.fill(id, shape, attribute),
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
    fn fill(&mut self, id: u64, shape: &Shape, attribute: AttributeDef<'_>) -> Outcome {
        let value = match self
            .mapping
            .decision(Topic::Fill, shape, attribute)
            .map(|it| &it.verdict)
        {
            Some(Verdict::Value(literal)) => value_of(literal),
            _ if has_item(attribute, self.conventions.undefined_item) => {
                Value::Enumeration(self.conventions.undefined_item.to_owned())
            }
            _ => return Outcome::Fails,
        };
        let Some(value) = self.fitter().fit(&value, attribute.data_type()) else {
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
        shape: &Shape,
        attribute: AttributeDef<'_>,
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
                self.fill(id, shape, attribute)
            };
        }
        if has_item(attribute, other_item) && self.label(id, Some(attribute.name()), item) {
            return Outcome::Becomes(Value::Enumeration(other_item.to_owned()));
        }
        self.clear(id, shape, attribute)
    }

    /// Puts a text in the instance's label for an attribute or for its entity, if that is free.
    pub fn label(&mut self, id: u64, attribute: Option<&str>, text: &str) -> bool {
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
