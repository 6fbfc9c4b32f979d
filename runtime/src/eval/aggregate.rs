//! Indexing, membership and the operators on aggregates (ISO 10303-11, 12.2.3 and 12.6).

use std::rc::Rc;

use foldhash::HashMap;

use super::compare::Equality;
use super::datum::{Aggregate, Bounds, Datum};
use super::limits::around;
use super::memo::CHEAP;
use super::{Evaluator, Outcome};
use crate::Logical;
use crate::dictionary::code::Operator;
use crate::dictionary::data::{AggregateKind, Bound};
use crate::dictionary::shape::NONE;

/// The members of an aggregate that no member of another has been matched with yet.
struct Pool<'m> {
    by_fingerprint: HashMap<Option<u64>, Vec<Datum<'m>>>,
    equality: Equality,
}

impl<'m> Evaluator<'m> {
    #[inline]
    pub(super) fn size(&self, aggregate: &Datum<'m>) -> Outcome<usize> {
        aggregate
            .size()
            .ok_or_else(|| self.expected("an aggregate", aggregate))
    }

    /// The kind of an aggregate, and the index of its first member.
    #[inline]
    pub(super) fn layout(&self, aggregate: &Datum<'m>) -> (AggregateKind, i64) {
        match aggregate {
            Datum::Aggregate(aggregate, _) => (aggregate.kind, aggregate.first),
            Datum::Stored(stored, _) => match self
                .aggregation(stored.domain)
                .map(|(_, of)| (of.kind, &of.lower))
            {
                Some((AggregateKind::Array, &Bound::Constant(first))) => {
                    (AggregateKind::Array, first)
                }
                declared => (declared.map_or(AggregateKind::List, |(kind, _)| kind), 1),
            },
            _ => (AggregateKind::Any, 1),
        }
    }

    /// The member at a position from 0; `?` past the end.
    #[inline]
    pub fn member(&mut self, aggregate: &Datum<'m>, position: usize) -> Outcome<Datum<'m>> {
        match aggregate {
            Datum::Aggregate(aggregate, _) => {
                Ok(aggregate.members.get(position).cloned().unwrap_or_default())
            }
            Datum::Stored(stored, _) => {
                let Some(cell) = self.stored_cell(stored).member(position) else {
                    return Ok(Datum::Unset);
                };
                let element = self
                    .aggregation(stored.domain)
                    .map_or(NONE, |(_, of)| of.element);
                self.read(stored.owner, cell, element)
            }
            _ => Ok(Datum::Unset),
        }
    }

    /// `value[index]`; `?` outside the bounds (12.6.1).
    #[inline]
    pub(super) fn index(&mut self, value: &Datum<'m>, index: Option<i64>) -> Outcome<Datum<'m>> {
        if value.size().is_none() {
            return self.substring(value, index.zip(index));
        }
        let position =
            index.and_then(|index| usize::try_from(index.checked_sub(self.layout(value).1)?).ok());
        position.map_or(Ok(Datum::Unset), |position| self.member(value, position))
    }

    /// An aggregate with members of its own, which can be changed.
    pub(super) fn owned(&mut self, value: Datum<'m>) -> Outcome<Rc<Aggregate<'m>>> {
        let size = self.size(&value)?;
        match value {
            Datum::Aggregate(aggregate, _) if Rc::strong_count(&aggregate) == 1 => Ok(aggregate),
            Datum::Aggregate(aggregate, _) => {
                self.spend(size)?;
                let members = aggregate.members.clone();
                Ok(Rc::new(Aggregate {
                    members,
                    positions: Default::default(),
                    ..*aggregate
                }))
            }
            _ => {
                self.spend(size)?;
                let (kind, first) = self.layout(&value);
                let members = (0..size)
                    .map(|position| self.member(&value, position))
                    .collect::<Outcome<_>>()?;
                let mut aggregate = Aggregate {
                    first,
                    ..Aggregate::new(kind, members)?
                };
                if let Datum::Stored(stored, _) = value {
                    (aggregate.domain, aggregate.bounds) =
                        (stored.domain, Bounds::Declared(stored.owner));
                }
                Ok(Rc::new(aggregate))
            }
        }
    }

    /// IN and VALUE_IN.
    pub(super) fn contains(
        &mut self,
        aggregate: &Datum<'m>,
        value: &Datum<'m>,
        equality: Equality,
    ) -> Outcome<Logical> {
        if aggregate.is_unset() || value.is_unset() {
            return Ok(Logical::Unknown);
        }
        if let Datum::Stored(stored, tag) = aggregate
            && stored.len as usize > CHEAP
        {
            // The copy is kept, and with it the table that makes the next search quick.
            let copy = self.copy_list(
                stored.owner,
                self.stored_cell(stored),
                self.aggregation(stored.domain),
                *tag,
            )?;
            return self.contains(&copy, value, equality);
        }
        if let (Datum::Aggregate(aggregate, _), Equality::Instance) = (aggregate, equality) {
            return self.holds(aggregate, value);
        }
        let mut result = Logical::False;
        for position in 0..self.size(aggregate)? {
            self.spend(1)?;
            let member = self.member(aggregate, position)?;
            result = result.max(self.equal(value, &member, equality)?);
            if result == Logical::True {
                break;
            }
        }
        Ok(result)
    }

    /// Whether a member is instance equal to `value`, in constant time for a large aggregate.
    fn holds(&mut self, aggregate: &Aggregate<'m>, value: &Datum<'m>) -> Outcome<Logical> {
        if aggregate.members.len() > CHEAP {
            if aggregate.positions.get().is_none() {
                let mut positions = HashMap::default();
                for (position, member) in aggregate.members.iter().enumerate() {
                    positions
                        .entry(self.fingerprint(member, Equality::Instance)?)
                        .or_insert(position);
                }
                aggregate.positions.get_or_init(|| Box::new(positions));
            }
            let fingerprint = self.fingerprint(value, Equality::Instance)?;
            let position = |fingerprint| aggregate.positions.get()?.get(&fingerprint).copied();
            match position(fingerprint) {
                Some(at)
                    if self.equal(value, &aggregate.members[at], Equality::Instance)?
                        == Logical::True =>
                {
                    return Ok(Logical::True);
                }
                None if fingerprint.is_some() && position(None).is_none() => {
                    return Ok(Logical::False);
                }
                _ => {}
            }
        }
        self.spend(aggregate.members.len())?;
        let mut result = Logical::False;
        for member in &aggregate.members {
            result = result.max(self.equal(value, member, Equality::Instance)?);
            if result == Logical::True {
                break;
            }
        }
        Ok(result)
    }

    /// Appends a member, unless the aggregate is a SET that has it.
    pub(super) fn push(&mut self, aggregate: &mut Aggregate<'m>, member: Datum<'m>) -> Outcome<()> {
        if aggregate.kind == AggregateKind::Set && self.holds(aggregate, &member)? == Logical::True
        {
            return Ok(());
        }
        self.allow(aggregate.members.len() + 1, 1)?;
        if let Some(positions) = aggregate.positions.get_mut() {
            positions
                .entry(self.fingerprint(&member, Equality::Instance)?)
                .or_insert(aggregate.members.len());
        }
        aggregate.nesting = aggregate.nesting.max(around(member.nesting())?);
        aggregate.members.push(member);
        Ok(())
    }

    /// `+`, `-` or `*` where an operand is an aggregate and neither is `?`.
    pub(super) fn aggregate_operation(
        &mut self,
        operator: Operator,
        left: Datum<'m>,
        right: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        match operator {
            Operator::Add => self.union(left, right),
            Operator::Subtract if left.size().is_some() && self.is_element(right, &left)? => self
                .sift(
                    &left,
                    &Datum::aggregate(AggregateKind::Bag, vec![right.clone()])?,
                    false,
                ),
            Operator::Subtract if left.size().is_some() => self.sift(&left, right, false),
            Operator::Multiply if left.size().is_some() && right.size().is_some() => {
                self.sift(&left, right, true)
            }
            _ => Err(self.inapplicable(operator, &left, right)),
        }
    }

    /// 12.6.3.
    fn union(&mut self, left: Datum<'m>, right: &Datum<'m>) -> Outcome<Datum<'m>> {
        let adds_element = left.size().is_some() && self.is_element(right, &left)?;
        let mut result = match !adds_element && self.is_element(&left, right)? {
            true => Rc::new(Aggregate::new(AggregateKind::Any, vec![left])?),
            false => self.owned(left)?,
        };
        let aggregate = Rc::make_mut(&mut result);
        if adds_element {
            self.push(aggregate, right.clone())?;
            return Ok(Datum::Aggregate(result, NONE));
        }
        if aggregate.kind == AggregateKind::Any {
            self.change_kind(aggregate, self.layout(right).0)?;
        }
        for position in 0..self.size(right)? {
            let member = self.member(right, position)?;
            self.push(aggregate, member)?;
        }
        Ok(Datum::Aggregate(result, NONE))
    }

    /// Makes an aggregate one of another kind. A SET drops what it would hold twice.
    pub(super) fn change_kind(
        &mut self,
        aggregate: &mut Aggregate<'m>,
        kind: AggregateKind,
    ) -> Outcome<()> {
        if std::mem::replace(&mut aggregate.kind, kind) != kind && kind == AggregateKind::Set {
            aggregate.positions.take();
            for member in std::mem::take(&mut aggregate.members) {
                self.push(aggregate, member)?;
            }
        }
        Ok(())
    }

    /// Whether `value` is one element beside `aggregate`, and not a second aggregate of its kind.
    fn is_element(&mut self, value: &Datum<'m>, aggregate: &Datum<'m>) -> Outcome<bool> {
        if value.size().is_none() {
            return Ok(true);
        }
        // An empty initializer is as deep as the other operand needs.
        let ((outer, _), (inner, is_open)) = (self.dimensions(aggregate)?, self.dimensions(value)?);
        Ok(inner < outer && !is_open)
    }

    /// How many aggregates lie in each other, and whether the innermost is empty and untyped.
    fn dimensions(&mut self, value: &Datum<'m>) -> Outcome<(usize, bool)> {
        let (mut value, mut count) = (value.clone(), 0);
        while value.size() > Some(0) {
            (value, count) = (self.member(&value, 0)?, count + 1);
        }
        let domain = match &value {
            Datum::Stored(stored, _) => stored.domain,
            Datum::Aggregate(aggregate, _) => aggregate.domain,
            _ => return Ok((count, false)),
        };
        let declared = std::iter::successors(self.aggregation(domain), |(_, of)| {
            self.aggregation(of.element)
        });
        Ok((count + declared.take(CHEAP).count().max(1), domain == NONE))
    }

    /// The members of `left` that have a match in `right` (12.6.2), or those that have none (12.6.4).
    fn sift(&mut self, left: &Datum<'m>, right: &Datum<'m>, matched: bool) -> Outcome<Datum<'m>> {
        let kinds = [self.layout(left).0, self.layout(right).0];
        let kind = match kinds {
            _ if matched && kinds.contains(&AggregateKind::Set) => AggregateKind::Set,
            [AggregateKind::Any, kind] | [kind, _] => kind,
        };
        let mut result = Aggregate::new(kind, Vec::new())?;
        if matched && kind == AggregateKind::Set {
            // Only the smaller operand is walked, since the larger may be a whole population.
            let (few, many) = if left.size() <= right.size() {
                (left, right)
            } else {
                (right, left)
            };
            for position in 0..self.size(few)? {
                let member = self.member(few, position)?;
                self.spend(1)?;
                if self.contains(many, &member, Equality::Instance)? == Logical::True {
                    self.push(&mut result, member)?;
                }
            }
            return Ok(result.into());
        }
        let mut pool = self.pool(right, Equality::Instance)?;
        for position in 0..self.size(left)? {
            let member = self.member(left, position)?;
            if (self.draw(&mut pool, &member)? == Logical::True) == matched {
                self.push(&mut result, member)?;
            }
        }
        Ok(result.into())
    }

    /// Whether each member of `part` has its own match in `whole`.
    pub(super) fn is_subset(
        &mut self,
        part: &Datum<'m>,
        whole: &Datum<'m>,
        equality: Equality,
    ) -> Outcome<Logical> {
        if part.size() > whole.size() {
            return Ok(Logical::False);
        }
        let mut pool = self.pool(whole, equality)?;
        let mut result = Logical::True;
        for position in 0..self.size(part)? {
            let member = self.member(part, position)?;
            result = result.min(self.draw(&mut pool, &member)?);
            if result == Logical::False {
                break;
            }
        }
        Ok(result)
    }

    /// VALUE_UNIQUE (15.29).
    pub(super) fn value_unique(&mut self, aggregate: &Datum<'m>) -> Outcome<Logical> {
        let mut pool = Pool {
            by_fingerprint: HashMap::default(),
            equality: Equality::Value,
        };
        let mut result = Logical::True;
        for position in 0..self.size(aggregate)? {
            let member = self.member(aggregate, position)?;
            match self.draw(&mut pool, &member)? {
                Logical::True => return Ok(Logical::False),
                Logical::Unknown => result = Logical::Unknown,
                Logical::False => {}
            }
            pool.by_fingerprint
                .entry(self.fingerprint(&member, Equality::Value)?)
                .or_default()
                .push(member);
        }
        Ok(result)
    }

    fn pool(&mut self, aggregate: &Datum<'m>, equality: Equality) -> Outcome<Pool<'m>> {
        let mut by_fingerprint = HashMap::<_, Vec<_>>::default();
        for position in 0..self.size(aggregate)? {
            let member = self.member(aggregate, position)?;
            by_fingerprint
                .entry(self.fingerprint(&member, equality)?)
                .or_default()
                .push(member);
        }
        Ok(Pool {
            by_fingerprint,
            equality,
        })
    }

    /// Takes a member that equals `value` out of a pool, and says whether there was one.
    fn draw(&mut self, pool: &mut Pool<'m>, value: &Datum<'m>) -> Outcome<Logical> {
        let Some(fingerprint) = self.fingerprint(value, pool.equality)? else {
            return Ok(Logical::Unknown);
        };
        let mut result = if pool.by_fingerprint.contains_key(&None) {
            Logical::Unknown
        } else {
            Logical::False
        };
        if let Some(candidates) = pool.by_fingerprint.get_mut(&Some(fingerprint)) {
            for position in 0..candidates.len() {
                self.spend(1)?;
                result = result.max(self.equal(value, &candidates[position], pool.equality)?);
                if result == Logical::True {
                    candidates.swap_remove(position);
                    break;
                }
            }
        }
        Ok(result)
    }
}
