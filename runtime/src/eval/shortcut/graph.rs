//! Runs the functions that walk a graph, with what lies beyond an instance worked out only once.
//!
//! Such a function follows every path, and a set keeps the first of equal members. That is the order
//! of one depth-first search. Without a cycle, it is also the order in which the results of an
//! instance's successors follow each other, so those can be kept.

use std::sync::Arc;

use express_dictionary::{AggregateKind, AlgorithmIndex};
use foldhash::{HashMap, HashSet};

use super::shapes::{Leaf, Piece, Route, Shape};
use crate::eval::compare::Equality;
use crate::eval::datum::Datum;
use crate::eval::memo::CHEAP;
use crate::eval::{Evaluator, Outcome};
use crate::population::Handle;
use crate::store::Slot;
use crate::value::Logical;

/// What the leaves of one instance may spend, and what each reference to or from it adds. Their
/// values serve many rules, so they are charged to none.
const LEAF_STEPS: u64 = 10_000;
const STEPS_PER_REFERENCE: u64 = 500;

/// Distinct instances in order. `None` is the empty list, which is the most common.
type Instances = Option<Arc<[Slot]>>;

#[derive(Clone)]
struct Picked {
    start: Instances,
    beyond: Instances,
}

/// What each function picks up from each instance on: `None` while that is being worked out, and
/// for good if the way leads into a cycle or a leaf has an odd value.
#[derive(Default)]
pub(crate) struct Gathered(HashMap<(AlgorithmIndex, Slot), Option<Picked>>);

impl Gathered {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// An instance whose successors are being visited.
struct Visit {
    instance: Slot,
    /// The last comes first.
    successors: Vec<Slot>,
    start: Instances,
    beyond: Union,
}

/// Joins lists, and shares the first for as long as the others add nothing to it.
#[derive(Default)]
struct Union {
    first: Instances,
    more: Vec<Slot>,
    /// All members, once there are many.
    index: Option<HashSet<Slot>>,
}

impl Union {
    fn add(&mut self, list: &Instances) {
        match (&self.first, list) {
            (_, None) => {}
            (Some(first), Some(list)) if Arc::ptr_eq(first, list) => {}
            (None, _) if self.more.is_empty() => self.first = list.clone(),
            (_, Some(list)) => list.iter().for_each(|&slot| self.push(slot)),
        }
    }

    fn members(&self) -> impl Iterator<Item = Slot> {
        members(&self.first).iter().chain(&self.more).copied()
    }

    fn push(&mut self, slot: Slot) {
        if self.index.is_none() && members(&self.first).len() + self.more.len() > CHEAP {
            self.index = Some(self.members().collect());
        }
        let is_new = match &mut self.index {
            Some(index) => index.insert(slot),
            None => !self.members().any(|it| it == slot),
        };
        self.more.extend(is_new.then_some(slot));
    }

    fn finish(self) -> Instances {
        match self.more.is_empty() {
            true => self.first,
            false => Some(self.members().collect()),
        }
    }
}

fn members(list: &Instances) -> &[Slot] {
    list.as_deref().unwrap_or_default()
}

fn set_of<'m>(slots: impl Iterator<Item = Slot>) -> Outcome<Datum<'m>> {
    Datum::aggregate(AggregateKind::Set, slots.map(Datum::Instance).collect())
}

impl<'m> Evaluator<'m> {
    /// The result of a call whose arguments lie from `base` on, before it takes the declared type.
    #[inline]
    pub(in crate::eval) fn walked(
        &mut self,
        function: AlgorithmIndex,
        base: usize,
    ) -> Outcome<Option<Datum<'m>>> {
        match (self.shape(function), self.variables.get(base)) {
            (Some(shape), Some(&Datum::Instance(start))) => {
                self.follow(function, shape, start, base)
            }
            (Some(Shape::Collect), Some(_)) if self.variables.len() == base + 1 => {
                self.collect(base)
            }
            _ => Ok(None),
        }
    }

    #[inline(never)]
    fn collect(&mut self, base: usize) -> Outcome<Option<Datum<'m>>> {
        let Some(slots) = self.instances_in(&self.variables[base].clone(), true)? else {
            return Ok(None);
        };
        let mut union = Union::default();
        slots.into_iter().for_each(|slot| union.push(slot));
        set_of(union.members()).map(Some)
    }

    pub(super) fn shape(&self, function: AlgorithmIndex) -> Option<&'m Shape> {
        self.shortcuts?.shape(self.dictionary, function)
    }

    #[inline(never)]
    fn follow(
        &mut self,
        function: AlgorithmIndex,
        shape: &'m Shape,
        start: Slot,
        base: usize,
    ) -> Outcome<Option<Datum<'m>>> {
        match (shape, &self.variables[base + 1..]) {
            (Shape::Walk(next), [seen]) => self.reachable(next, start, &seen.clone()),
            (Shape::Gather(route, pieces), []) => {
                let union = self.gather(function, route, pieces, start);
                union.map(|it| self.shared_set(it.finish())).transpose()
            }
            (Shape::Meets(route, leaf), &[Datum::Instance(other)]) => {
                let Some(own) = self.picked_from(function, route, start) else {
                    return Ok(None);
                };
                Ok(self.any_among(&own, leaf, other)?.map(Datum::from))
            }
            _ => Ok(None),
        }
    }

    /// Neighbours in a file mostly have the same list, which then becomes a set only once.
    fn shared_set(&mut self, list: Instances) -> Outcome<Datum<'m>> {
        self.spend(members(&list).len())?;
        match (&self.last_set, &list) {
            (Some((known, set)), Some(list)) if known == list => Ok(set.clone()),
            _ => {
                let set = set_of(members(&list).iter().copied())?;
                self.last_set = list.map(|list| (list, set.clone()));
                Ok(set)
            }
        }
    }

    fn reachable(
        &mut self,
        next: &'m Leaf,
        start: Slot,
        seen: &Datum<'m>,
    ) -> Outcome<Option<Datum<'m>>> {
        let Some(seen) = self.instances_in(seen, true)? else {
            return Ok(None);
        };
        let mut seen: HashSet<Slot> = seen.into_iter().filter(|&it| it != start).collect();
        let (mut pending, mut found) = (vec![start], Vec::new());
        while let Some(instance) = pending.pop() {
            if seen.insert(instance) {
                found.push(instance);
                let Some(successors) = self.instances_of(next, instance)? else {
                    return Ok(None);
                };
                pending.extend(successors.into_iter().rev());
            }
        }
        set_of(found.into_iter().skip(1)).map(Some)
    }

    fn gather(
        &mut self,
        function: AlgorithmIndex,
        route: &'m Route,
        pieces: &'m [Piece],
        start: Slot,
    ) -> Option<Union> {
        let (picked, mut union) = (self.picked(function, route, start)?, Union::default());
        for piece in pieces {
            match piece {
                Piece::Start => union.add(&picked.start),
                Piece::Beyond => union.add(&picked.beyond),
                Piece::Other(leaf) => {
                    let slots = self.instances_of(leaf, start).ok()??;
                    slots.into_iter().for_each(|slot| union.push(slot));
                }
            }
        }
        Some(union)
    }

    /// All that a route picks up at `start` and beyond.
    pub(super) fn picked_from(
        &mut self,
        function: AlgorithmIndex,
        route: &'m Route,
        start: Slot,
    ) -> Option<Vec<Slot>> {
        let picked = self.picked(function, route, start)?;
        Some([members(&picked.start), members(&picked.beyond)].concat())
    }

    fn any_among(&mut self, slots: &[Slot], leaf: &'m Leaf, other: Slot) -> Outcome<Option<bool>> {
        if !leaf.is_aggregate {
            return Ok(Some(slots.contains(&other)));
        }
        let aggregate = self.with_self(Datum::Instance(other), |this| this.eval(&leaf.expr));
        let Some(aggregate) = aggregate.ok().filter(|it| it.size().is_some()) else {
            return Ok(None);
        };
        for &slot in slots {
            let member = Datum::Instance(slot);
            if self.contains(&aggregate, &member, Equality::Instance)? == Logical::True {
                return Ok(Some(true));
            }
        }
        Ok(Some(false))
    }

    fn picked(
        &mut self,
        function: AlgorithmIndex,
        route: &'m Route,
        start: Slot,
    ) -> Option<Picked> {
        // A leaf that came back here would have its steps renewed without end.
        if self.is_gathering {
            return None;
        }
        if let Some(known) = self.gathered.0.get(&(function, start)) {
            return known.clone();
        }
        let steps = self.steps;
        self.is_gathering = true;
        let picked = self.search(function, route, start);
        (self.steps, self.is_gathering) = (steps, false);
        picked
    }

    /// Leaving early leaves `None` for each instance on the way, all of which lead to the obstacle.
    fn search(
        &mut self,
        function: AlgorithmIndex,
        route: &'m Route,
        start: Slot,
    ) -> Option<Picked> {
        let mut path = vec![self.visit(function, route, start)?];
        loop {
            let picked = match path.last_mut()?.successors.pop() {
                Some(next) => match self.gathered.0.get(&(function, next)) {
                    Some(known) => known.clone()?,
                    None => {
                        path.push(self.visit(function, route, next)?);
                        continue;
                    }
                },
                None => {
                    let visit = path.pop()?;
                    let (start, beyond) = (visit.start, visit.beyond.finish());
                    let picked = Picked { start, beyond };
                    self.gathered
                        .0
                        .insert((function, visit.instance), Some(picked.clone()));
                    picked
                }
            };
            let Some(before) = path.last_mut() else {
                return Some(picked);
            };
            before.beyond.add(&picked.start);
            before.beyond.add(&picked.beyond);
        }
    }

    fn visit(
        &mut self,
        function: AlgorithmIndex,
        route: &'m Route,
        instance: Slot,
    ) -> Option<Visit> {
        self.gathered.0.insert((function, instance), None);
        let references = self.population.links().count(instance)
            + Handle::new(self.population, instance).root().size();
        self.steps = LEAF_STEPS + STEPS_PER_REFERENCE * references as u64;
        let (mut successors, mut start) = (
            self.instances_of(&route.next, instance).ok()??,
            Union::default(),
        );
        successors.reverse();
        for leaf in &route.picks {
            let slots = self.instances_of(leaf, instance).ok()??;
            slots.into_iter().for_each(|slot| start.push(slot));
        }
        Some(Visit {
            instance,
            successors,
            start: start.finish(),
            beyond: Union::default(),
        })
    }

    /// The instances that a leaf gives, if it gives nothing else.
    pub(super) fn instances_of(
        &mut self,
        leaf: &'m Leaf,
        subject: Slot,
    ) -> Outcome<Option<Vec<Slot>>> {
        match self.with_self(Datum::Instance(subject), |this| this.eval(&leaf.expr)) {
            Ok(value) => self.instances_in(&value, leaf.is_aggregate),
            Err(failure) if failure.is_limit() => Err(failure),
            Err(_) => Ok(None),
        }
    }

    /// The members of an aggregate of instances; or one instance, unless it must be an aggregate.
    pub(super) fn instances_in(
        &mut self,
        value: &Datum<'m>,
        is_aggregate: bool,
    ) -> Outcome<Option<Vec<Slot>>> {
        let size = match (value, value.size()) {
            (&Datum::Instance(only), _) if !is_aggregate => return Ok(Some(vec![only])),
            (_, Some(size)) if self.layout(value).0 != AggregateKind::Array => size,
            _ => return Ok(None),
        };
        self.spend(size)?;
        let mut slots = Vec::with_capacity(size);
        for position in 0..size {
            match self.member(value, position)? {
                Datum::Instance(slot) => slots.push(slot),
                _ => return Ok(None),
            }
        }
        Ok(Some(slots))
    }
}
