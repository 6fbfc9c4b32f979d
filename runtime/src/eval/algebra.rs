//! Union, difference, intersection and subset (ISO 10303-11, 12.6.2 to 12.6.6).

use std::rc::Rc;

use express_dictionary::code::Operator;
use express_dictionary::{AggregateKind, DomainIndex, Form};
use foldhash::HashMap;

use super::compare::Equality;
use super::datum::{Aggregate, Datum, UNTYPED};
use super::memo::CHEAP;
use super::{Evaluator, Outcome};
use crate::value::Logical;

/// The members of an aggregate that no member of another has been matched with yet.
struct Pool<'m> {
    by_fingerprint: HashMap<Option<u64>, Vec<Datum<'m>>>,
    equality: Equality,
}

impl<'m> Evaluator<'m> {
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
            return Ok(Datum::Aggregate(result, UNTYPED));
        }
        if aggregate.kind == AggregateKind::Any {
            self.change_kind(aggregate, self.layout(right).0)?;
        }
        for position in 0..self.size(right)? {
            let member = self.member(right, position)?;
            self.push(aggregate, member)?;
        }
        Ok(Datum::Aggregate(result, UNTYPED))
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
        if value.is_selected() && self.holds_selected(aggregate)? {
            return Ok(true);
        }
        // An empty initializer is as deep as the other operand needs.
        let ((outer, _), (inner, is_open)) = (self.dimensions(aggregate)?, self.dimensions(value)?);
        Ok(inner < outer && !is_open)
    }

    /// Whether an aggregate's members are those of a select.
    fn holds_selected(&mut self, aggregate: &Datum<'m>) -> Outcome<bool> {
        let element = match aggregate {
            Datum::Stored(stored, _) => self.element(stored.domain),
            Datum::Aggregate(aggregate, _) => self.element(aggregate.domain),
            _ => return Ok(false),
        };
        Ok(self.member(aggregate, 0)?.is_selected()
            || (element != DomainIndex::NONE
                && matches!(self.dictionary.form(element), Form::Select(_))))
    }

    /// How many aggregates lie in each other, and whether the innermost is empty and untyped.
    fn dimensions(&mut self, value: &Datum<'m>) -> Outcome<(usize, bool)> {
        let (mut value, mut count) = (value.clone(), 0);
        while value.size() > Some(0) {
            (value, count) = (self.member(&value, 0)?, count + 1);
            // What a select holds is one member, whatever it is.
            if value.is_selected() {
                return Ok((count, false));
            }
        }
        let domain = match &value {
            Datum::Stored(stored, _) => stored.domain,
            Datum::Aggregate(aggregate, _) => aggregate.domain,
            _ => return Ok((count, false)),
        };
        let declared = std::iter::successors(self.aggregation(domain), |(_, of)| {
            self.aggregation(of.element)
        });
        Ok((
            count + declared.take(CHEAP).count().max(1),
            domain == DomainIndex::NONE,
        ))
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
