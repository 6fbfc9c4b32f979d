//! Brings the number of references to each instance within the bounds of the target's inverses.

use express_dictionary::mapping::{Decision, Topic, Verdict, inverse_range};
use express_dictionary::{AttributeIndex, AttributeKind, EntityIndex};

use super::ChangeKind::{Lost, Replaced};
use super::census::Census;
use super::repair::Repair;
use crate::Value;
use crate::population::Handle;
use crate::population::links::Link;
use crate::store::tape::Tape;
use express_host::sort;

/// Copies of copies can multiply. Beyond this many for each id that the source has used, references are cut.
const MOST_COPIES: u64 = 100;

/// An instance that refers to another, and the position of the attribute through which it does.
type Referrer = (u64, usize);

impl Repair<'_> {
    /// Carries out the table's decisions on inverses, and says whether that changed anything.
    pub(super) fn bound_inverses(&mut self) -> bool {
        let census = Census::new(&self.model.population);
        let decisions = self.mapping.table.decisions.iter();
        let acts = |it: &&Decision<'_>| {
            it.topic == Topic::Inverse && !matches!(it.verdict, Verdict::Same | Verdict::Rule(..))
        };
        let changed = decisions
            .filter(acts)
            .filter(|it| self.bound(it, &census) == Some(true));
        changed.count() > 0
    }

    fn bound(&mut self, decision: &Decision<'_>, census: &Census) -> Option<bool> {
        let target = self.mapping.target;
        let (entity, name) = decision.subject.split_once('.')?;
        let entity = target.entity(entity)?;
        let inverse = entity.attribute(name)?;
        let member = target.shape(entity.index()).find(target, name).ok()?;
        let AttributeKind::Inverse(user, through) = target.attribute(member.attribute).kind else {
            return None;
        };
        let sizes = inverse_range(inverse);
        let population = &self.model.population;

        let uses = self.uses(census, entity.index(), (user, through));
        let count =
            |id: u64| uses.partition_point(|it| it.0 <= id) - uses.partition_point(|it| it.0 < id);
        let mut lacking = Vec::new();
        if *sizes.start() > 0 {
            lacking.extend(census.of(population, entity.index()).map(|it| it.id()));
            lacking.retain(|&id| count(id) < *sizes.start() && !self.work.faulty.contains_key(&id));
        }
        let mut has_changed = !lacking.is_empty();
        lacking
            .into_iter()
            .for_each(|id| self.lose_for_want_of(id, name));
        for referrers in uses.chunk_by(|a, b| a.0 == b.0) {
            let (_, first) = referrers[0];
            for &(id, extra) in referrers.iter().skip(*sizes.end()) {
                has_changed |= match decision.verdict {
                    // Its faulty value cannot be rewritten.
                    _ if self.work.faulty.contains_key(&extra.0) => false,
                    Verdict::Copy if self.may_copy(id, extra.0) => {
                        self.give_copy(id, extra).is_some()
                    }
                    Verdict::Merge => self.merge(first.0, extra.0).is_some(),
                    _ => {
                        self.note(
                            Lost,
                            extra.0,
                            &format!(
                                " is one more {name} of an {} than {} allows",
                                entity.name(),
                                target.name()
                            ),
                        );
                        self.redirect(extra, id, None).is_some()
                    }
                };
            }
        }
        Some(has_changed)
    }

    /// Each instance of `entity` with each of `user` that refers to it through an attribute, sorted.
    fn uses(
        &self,
        census: &Census,
        entity: EntityIndex,
        (user, through): (EntityIndex, AttributeIndex),
    ) -> Vec<(u64, Referrer)> {
        let (population, mut found) = (&self.model.population, Vec::new());
        for user in census.of(population, user) {
            let position = user.shape().position(through).unwrap_or_default();
            let ids = user
                .cell(position)
                .into_iter()
                .flat_map(|cell| cell.references());
            let ids = ids.filter(|&id| population.find(id).is_some_and(|it| it.shape().is(entity)));
            found.extend(ids.map(|id| (id, (user.id(), position))));
        }
        // A stable sort, so that the first referrer in the file stays the first.
        sort::by_key(&mut found, |&(id, _)| id);
        found.dedup();
        found
    }

    /// The instances that `id` refers to and that need such a referrer, each with the inverse that says so.
    pub(super) fn dependents(&self, id: u64) -> Vec<(u64, AttributeIndex)> {
        let (target, mut found) = (self.mapping.target, Vec::new());
        let Some(user) = self.model.population.find(id) else {
            return found;
        };
        user.each_reference(|attribute, used| {
            for inverse in self.entity(used).into_iter().flat_map(|it| it.inverse_attributes()) {
                let counts = matches!(target.attribute(inverse.index()).kind, AttributeKind::Inverse(entity, through) if through == attribute && user.shape().is(entity));
                if counts && *inverse_range(inverse).start() > 0 {
                    found.push((used, inverse.index()));
                }
            }
        });
        found
    }

    pub(super) fn lose_if_empty(&mut self, id: u64, inverse: AttributeIndex) {
        let (population, inverse) = (
            &self.model.population,
            self.mapping.target.attribute(inverse),
        );
        let (Some(instance), AttributeKind::Inverse(user, through)) =
            (population.find(id), &inverse.kind)
        else {
            return;
        };
        let is_user = |(_, slot): Link| Handle::new(population, slot).shape().is(*user);
        if !instance.links(*through..=*through).any(is_user) && !self.work.faulty.contains_key(&id)
        {
            self.lose_for_want_of(id, &inverse.name);
        }
    }

    /// The instances of the source whose copying has led to an instance, ending with the one that it is a copy of.
    fn originals(&self, id: u64) -> &[u64] {
        self.work.copies.get(&id).map_or(&[], Vec::as_slice)
    }

    /// In a cycle of references, each copy would need another.
    fn may_copy(&self, id: u64, referrer: u64) -> bool {
        let original = self.originals(id).last().unwrap_or(&id);
        !self.originals(referrer).contains(original)
            && self.work.copies.len() as u64 / MOST_COPIES < self.work.last_id
    }

    fn give_copy(&mut self, id: u64, referrer: Referrer) -> Option<()> {
        let (instance, target) = (self.model.population.find(id)?, self.mapping.target);
        let (shape, original) = (instance.shape_index(), instance.root().to_value(target));
        let Value::List(mut values) = original else {
            return None;
        };
        let identity = self.entity(id).and_then(|entity| {
            entity
                .attributes()
                .position(|it| it.name() == self.conventions.identity)
        });
        if let Some(value) = identity.and_then(|position| values.get_mut(position)) {
            *value = Value::String((self.conventions.new_identity)(&format!(
                "{value} for #{}",
                referrer.0
            )));
        }
        let (mut words, copy) = (Tape::default(), self.model.population.fresh_id());
        words.verbatim(target, &Value::List(values));
        self.model.population.push(copy, shape, &words);
        let original = *self.originals(id).last().unwrap_or(&id);
        self.work
            .copies
            .insert(copy, [self.originals(referrer.0), &[original]].concat());
        self.note(
            Replaced,
            id,
            &format!(
                " was copied for each further user, since {} does not share one",
                target.name()
            ),
        );
        self.redirect(referrer, id, Some(copy))
    }

    /// Adds the members of one instance's aggregates to another's, and removes the first.
    fn merge(&mut self, kept: u64, extra: u64) -> Option<()> {
        let mut changes = Vec::new();
        for (position, attribute) in self.entity(kept)?.attributes().enumerate() {
            let other = self
                .entity(extra)?
                .attributes()
                .position(|it| it.name() == attribute.name());
            match (
                self.value(kept, position),
                other.and_then(|at| self.value(extra, at)),
            ) {
                (Some(Value::List(own)), Some(Value::List(more))) => {
                    changes.push((position, Value::List([own, more].concat())))
                }
                (own, Some(value))
                    if own.as_ref() != Some(&value)
                        && value != Value::Null
                        && attribute.name() != self.conventions.identity =>
                {
                    self.note(
                        Lost,
                        extra,
                        &format!(".{} has no place after merging", attribute.name()),
                    );
                }
                _ => {}
            }
        }
        self.write(kept, &changes);
        self.work.review.push(kept);
        self.note(
            Replaced,
            extra,
            &format!(
                " was merged with another, since {} allows only one",
                self.mapping.target.name()
            ),
        );
        self.work.substitutes.insert(extra, Value::Reference(kept));
        self.remove(extra);
        Some(())
    }

    /// Makes a reference lead to another instance, or takes it out.
    fn redirect(&mut self, (id, position): Referrer, old: u64, new: Option<u64>) -> Option<()> {
        let before = self.value(id, position)?;
        let value = Some(redirected(before.clone(), old, new).unwrap_or(Value::Null))
            .filter(|it| *it != before)?;
        self.write(id, &[(position, value)]);
        self.work.review.push(id);
        Some(())
    }
}

/// A value with `new` for each reference to `old`; `None` if nothing is left of it.
fn redirected(value: Value, old: u64, new: Option<u64>) -> Option<Value> {
    match value {
        Value::Reference(id) if id == old => new.map(Value::Reference),
        Value::List(members) => Some(Value::List(
            members
                .into_iter()
                .filter_map(|it| redirected(it, old, new))
                .collect(),
        )),
        Value::Typed(name, inner) => {
            Some(Value::Typed(name, Box::new(redirected(*inner, old, new)?)))
        }
        other => Some(other),
    }
}
