//! Finds the first place in which two values differ, through their references and within the tolerance.

use std::rc::Rc;

use express_runtime::reflect::{AggregateKind, AttributeDef, Type};
use express_runtime::tools::{Digest, Digests};
use express_runtime::{Instance, Model, Value};
use foldhash::HashMap;

use super::facts::is_skipped;
use crate::Answer;

/// Of two reals' size, what they may differ by beside the tolerance.
const RELATIVE: f64 = 1e-9;

/// Where two values differ, and what each has there.
#[derive(Debug, Clone)]
pub(super) struct Difference {
    /// The entity and the attribute, if it lies behind a reference.
    pub place: Option<String>,
    pub old: Answer,
    pub new: Answer,
}

pub(super) struct Content<'m> {
    digests: [Digests<'m>; 2],
    tolerance: f64,
    /// For pairs of ids. A pair that is being compared counts as the same, which ends a cycle.
    known: HashMap<[u64; 2], Option<Rc<Difference>>>,
    depth: usize,
}

pub(super) fn is_unordered(attribute: AttributeDef<'_>) -> bool {
    matches!(attribute.data_type().resolved(), Type::Aggregate(of) if matches!(of.kind(), AggregateKind::Set | AggregateKind::Bag))
}

/// A value for a reader: ids mean nothing across models, so an instance is shown by its entity.
fn shown(model: &Model, value: &Value) -> Answer {
    match value {
        Value::Reference(id) => model.instance(*id).map_or(Answer::Reference(*id), |it| {
            Answer::Text(it.type_name().into_owned())
        }),
        Value::Typed(_, inner) => shown(model, inner),
        Value::List(members) if members.len() > 8 => {
            Answer::Text(format!("{} members", members.len()))
        }
        Value::List(members) => Answer::List(members.iter().map(|it| shown(model, it)).collect()),
        _ => Answer::of(value.clone()),
    }
}

impl<'m> Content<'m> {
    pub fn new(digests: [Digests<'m>; 2], tolerance: f64) -> Self {
        Self {
            digests,
            tolerance,
            known: HashMap::default(),
            depth: 0,
        }
    }

    pub fn is_near(&self, a: f64, b: f64) -> bool {
        a == b || (a - b).abs() <= self.tolerance + RELATIVE * a.abs().max(b.abs())
    }

    pub fn values(
        &mut self,
        models: [&'m Model; 2],
        values: [&Value; 2],
        is_unordered: bool,
    ) -> Option<Difference> {
        let here = || Difference {
            place: None,
            old: shown(models[0], values[0]),
            new: shown(models[1], values[1]),
        };
        let is_same: bool = match values {
            [Value::Reference(a), Value::Reference(b)] => {
                match (models[0].instance(*a), models[1].instance(*b)) {
                    (Ok(a), Ok(b)) => return self.instances([a, b]).map(Rc::unwrap_or_clone),
                    (a, b) => a.is_err() && b.is_err(),
                }
            }
            [Value::Typed(a, old), Value::Typed(b, new)] => {
                let inner: Option<Difference> = self.values(models, [old, new], is_unordered);
                let [old, new] = values.map(|it| Answer::Text(it.to_string()));
                return inner.or((a != b).then_some(Difference {
                    place: None,
                    old,
                    new,
                }));
            }
            [Value::List(a), Value::List(b)] if a.len() == b.len() && is_unordered => {
                return self.sets(models, [a, b]);
            }
            [Value::List(a), Value::List(b)] if a.len() == b.len() => {
                let first: Difference = a
                    .iter()
                    .zip(b)
                    .find_map(|(a, b)| self.values(models, [a, b], false))?;
                // Three coordinates say more than the one that differs.
                let is_short: bool =
                    first.place.is_none() && a.len() <= 4 && !matches!(first.old, Answer::List(_));
                return Some(if is_short { here() } else { first });
            }
            [Value::Real(a), Value::Real(b)] => self.is_near(*a, *b),
            [Value::Integer(whole), Value::Real(real)]
            | [Value::Real(real), Value::Integer(whole)] => self.is_near(*whole as f64, *real),
            [a, b] => a == b,
        };
        (!is_same).then(here)
    }

    fn instances(&mut self, pair: [Instance<'m>; 2]) -> Option<Rc<Difference>> {
        if self.digests[0].of(pair[0]).hash == self.digests[1].of(pair[1]).hash {
            return None;
        }
        let ids: [u64; 2] = pair.map(|it| it.instance_id());
        if let Some(known) = self.known.get(&ids) {
            return known.clone();
        }
        self.known.insert(ids, None);
        self.depth += 1;
        let difference: Option<Rc<Difference>> = self.records(pair).map(Rc::new);
        self.depth -= 1;
        self.known.insert(ids, difference.clone());
        difference
    }

    fn records(&mut self, pair: [Instance<'m>; 2]) -> Option<Difference> {
        let [old, new]: [Answer; 2] = pair.map(|it| Answer::Text(it.type_name().into_owned()));
        if self.depth >= Digests::MAX_DEPTH {
            return Some(Difference {
                place: Some("(nested too deep to compare)".to_owned()),
                old,
                new,
            });
        }
        if old != new || pair[0].explicit_values().count() != pair[1].explicit_values().count() {
            return Some(Difference {
                place: None,
                old,
                new,
            });
        }
        let values = pair[0].explicit_values().zip(pair[1].explicit_values());
        values
            .filter(|((attribute, _), _)| !is_skipped(*attribute))
            .find_map(|((attribute, a), (_, b))| {
                let found: Difference =
                    self.values(pair.map(|it| it.model()), [&a, &b], is_unordered(attribute))?;
                Some(Difference {
                    place: found
                        .place
                        .or_else(|| Some(format!("{old}.{}", attribute.name()))),
                    ..found
                })
            })
    }

    /// Members that are exactly alike go together first. The rest are sorted, so that each finds its
    /// like among the first few.
    fn sets(&mut self, models: [&'m Model; 2], sets: [&[Value]; 2]) -> Option<Difference> {
        let [old, new]: [Vec<(Digest, &Value)>; 2] = [0, 1].map(|side| {
            let digest = |value: &Value| match value {
                Value::Reference(id) => models[side]
                    .instance(*id)
                    .map(|it| self.digests[side].of(it))
                    .unwrap_or_default(),
                _ => Digest::default(),
            };
            sets[side].iter().map(digest).zip(sets[side]).collect()
        });
        let mut surplus: HashMap<u64, isize> = HashMap::default();
        for (members, sign) in [(&old, 1), (&new, -1)] {
            members
                .iter()
                .for_each(|it| *surplus.entry(it.0.hash).or_default() += sign);
        }
        let [old, mut new] = [(old, 1), (new, -1)].map(|(mut members, sign)| {
            members.retain(|(digest, _)| {
                let left: &mut isize = surplus.entry(digest.hash).or_default();
                let is_surplus: bool = *left * sign > 0;
                *left -= if is_surplus { sign } else { 0 };
                is_surplus || digest.hash == 0
            });
            members.sort_by(|a, b| b.0.weight.total_cmp(&a.0.weight));
            members
        });
        for (_, member) in old.into_iter().rev() {
            match new
                .iter()
                .rposition(|it| self.values(models, [member, it.1], false).is_none())
            {
                Some(index) => drop(new.remove(index)),
                None => {
                    return self.values(models, [member, likeliest(models, member, &new)?], false);
                }
            }
        }
        None
    }
}

/// The member that another has most likely become: one of its entity, and with its first text.
fn likeliest<'v>(
    models: [&Model; 2],
    old: &Value,
    new: &[(Digest, &'v Value)],
) -> Option<&'v Value> {
    let label = |model: &Model, value: &Value| {
        let instance: Option<Instance<'_>> = if let Value::Reference(id) = value {
            model.instance(*id).ok()
        } else {
            None
        };
        let text = instance.and_then(|it| {
            it.explicit_values()
                .map(|it| it.1)
                .find(|it| matches!(it, Value::String(_)))
        });
        (shown(model, value), text)
    };
    let own: (Answer, Option<Value>) = label(models[0], old);
    let likeness =
        |it: &&Value| Some(label(models[1], it)).map(|it| (it.0 == own.0, it.1 == own.1));
    new.iter().map(|it| it.1).max_by_key(likeness)
}
