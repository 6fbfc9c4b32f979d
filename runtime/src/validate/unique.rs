//! UNIQUE rules (ISO 10303-11, 9.2.2.1), in time proportional to the population.

use std::hash::BuildHasher;

use express_dictionary::{AttributeIndex, EntityIndex};
use foldhash::HashMap;

use super::{Finding, FindingKind, Validator};
use crate::eval::datum::Datum;
use crate::eval::{Equality, Outcome};
use crate::issue::shortened;
use crate::population::Handle;
use crate::store::Slot;
use crate::value::Logical;

impl<'m> Validator<'_, 'm> {
    /// Reports each instance, or `only` one, that has the values of an earlier instance.
    pub(super) fn unique(&mut self, entity: EntityIndex, only: Option<Slot>) {
        let owner = &self.evaluator.dictionary.entity_data(entity).name;
        for rule in &self.evaluator.code.entities[entity].uniques {
            if !self.allowance.skips_name(&format!("{owner}.{}", rule.0)) {
                self.timed(|| (owner, &rule.0), |it| it.unique_rule(entity, rule, only));
            }
        }
    }

    fn unique_rule(
        &mut self,
        entity: EntityIndex,
        (label, attributes): &(String, Vec<AttributeIndex>),
        only: Option<Slot>,
    ) {
        let (population, dictionary) = (self.evaluator.population, self.evaluator.dictionary);
        let mut firsts = HashMap::default();
        for instance in population
            .extent(entity)
            .take_while(|it| only.is_none_or(|only| it.slot <= only))
        {
            let Some(outcome) = self.twin(instance, attributes, &mut firsts).transpose() else {
                continue;
            };
            if only.is_some_and(|only| only != instance.slot) {
                continue;
            }
            let (rule, subject) = (
                format!("{}.{label}", dictionary.entity_data(entity).name),
                instance.label(),
            );
            let names: Vec<_> = attributes
                .iter()
                .map(|&it| dictionary.attribute(it).name.clone())
                .collect();
            let listed = names.join(", ");
            let (kind, message) = match outcome {
                Ok(first) => (
                    FindingKind::Unique,
                    format!(
                        "{subject} breaks {rule}: it has the same {listed} as {}",
                        first.label()
                    ),
                ),
                Err(failure) => (
                    FindingKind::Unevaluated,
                    format!(
                        "{subject} cannot be checked against {rule}: {}",
                        failure.reason()
                    ),
                ),
            };
            let values = self.values(instance, attributes).unwrap_or_default();
            let values = names
                .into_iter()
                .zip(values.iter().map(|value| self.evaluator.show(value)))
                .collect();
            let expression = Some(format!("UNIQUE {listed}"));
            self.report(
                instance,
                Finding {
                    expression,
                    values,
                    ..Finding::new(kind, Some(rule), message)
                },
            );
        }
    }

    fn values(
        &mut self,
        instance: Handle<'m>,
        attributes: &[AttributeIndex],
    ) -> Outcome<Vec<Datum<'m>>> {
        let this = Datum::Instance(instance.slot);
        self.evaluator
            .begin(Datum::Unset, self.evaluator.limits.steps);
        attributes
            .iter()
            .map(|&origin| self.evaluator.attribute(&this, origin))
            .collect()
    }

    /// The first instance with the same values. A `?` equals nothing.
    fn twin(
        &mut self,
        instance: Handle<'m>,
        attributes: &[AttributeIndex],
        firsts: &mut HashMap<u64, Slot>,
    ) -> Outcome<Option<Handle<'m>>> {
        let values = self.values(instance, attributes)?;
        let mut joint = 0_u64;
        for value in &values {
            let Some(fingerprint) = self.evaluator.fingerprint(value, Equality::Instance)? else {
                return Ok(None);
            };
            joint = foldhash::fast::FixedState::default().hash_one((joint, fingerprint));
        }
        // Different values with one fingerprint take the next free one.
        loop {
            let first = Handle::new(
                instance.population,
                *firsts.entry(joint).or_insert(instance.slot),
            );
            if first.slot == instance.slot {
                return Ok(None);
            }
            let mut same = Logical::True;
            for (value, other) in values.iter().zip(self.values(first, attributes)?) {
                same = same.min(self.evaluator.equal(value, &other, Equality::Instance)?);
            }
            if same == Logical::True {
                return Ok(Some(first));
            }
            joint = joint.wrapping_add(1);
        }
    }

    /// An instance's values for its first UNIQUE rule, if it has them all.
    pub(super) fn key(&mut self, instance: Handle<'m>) -> Option<String> {
        let code = self.evaluator.code;
        let (_, attributes) = instance
            .shape()
            .entities
            .iter()
            .find_map(|&it| code.entities[it].uniques.first())?;
        let values = self
            .values(instance, attributes)
            .ok()
            .filter(|values| !values.iter().any(Datum::is_unset))?;
        let text = |value: &Datum<'m>| match value.as_str() {
            Some(text) => shortened(text).replace(char::is_control, " "),
            None => self.evaluator.show(value),
        };
        Some(values.iter().map(text).collect::<Vec<_>>().join(", "))
    }
}
