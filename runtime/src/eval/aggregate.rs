//! Indexing, membership and growth of aggregates (ISO 10303-11, 12.2.3 and 12.6.1).

use std::rc::Rc;

use express_dictionary::{AggregateKind, Bound, Form, Named, TypeIndex};
use foldhash::HashMap;

use super::compare::Equality;
use super::datum::{Aggregate, Bounds, Datum};
use super::limits::around;
use super::memo::CHEAP;
use super::{Evaluator, Failure, Gravity, Outcome};
use crate::value::Logical;

impl<'m> Evaluator<'m> {
    #[inline]
    pub(super) fn size(&self, aggregate: &Datum<'m>) -> Outcome<usize> {
        aggregate.size().ok_or_else(|| self.no_aggregate(aggregate))
    }

    #[cold]
    fn no_aggregate(&self, value: &Datum<'m>) -> Failure {
        let dictionary = self.dictionary;
        let is_aggregate = |leaf: &Named| matches!(*leaf, Named::Type(ty) if matches!(dictionary.type_form(ty), Form::Aggregate(..)));
        // An instance does not tell where it came from, so any select that could have held it counts.
        let could_hold_either = |ty: TypeIndex| match dictionary.type_form(ty) {
            Form::Select(select) => {
                let closure = dictionary.closure(select);
                self.shape_of(value)
                    .is_some_and(|shape| closure.admits(shape))
                    && closure.leaves.iter().any(is_aggregate)
            }
            _ => false,
        };
        let is_member =
            value.is_selected() || dictionary.data().types.indices().any(could_hold_either);
        let gravity = if is_member {
            Gravity::OtherMember
        } else {
            Gravity::Error
        };
        self.expected("an aggregate", value).with(gravity)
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
                let element = self.element(stored.domain);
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
}
