//! Gives a value the type of the variable, parameter or attribute that takes it (ISO 10303-11, 13.3).

use std::rc::Rc;

use express_dictionary::{AggregateKind, DomainIndex, Form};

use super::datum::{Bounds, Datum, UNTYPED, nesting_around};
use super::{Evaluator, Outcome};

impl<'m> Evaluator<'m> {
    /// A value that does not fit stays as it is, and fails where it is used.
    #[inline]
    pub(super) fn coerce(
        &mut self,
        mut value: Datum<'m>,
        domain: DomainIndex,
    ) -> Outcome<Datum<'m>> {
        match (self.dictionary.form(domain), &value) {
            (Form::Entity(_) | Form::Select(_) | Form::Generic | Form::GenericEntity, _) => {
                return Ok(value);
            }
            (Form::Real, &Datum::Integer(integer, tag)) => value = Datum::Real(integer as f64, tag),
            (Form::Integer, &Datum::Real(_, tag)) => {
                value = value
                    .as_integer()
                    .map_or(value, |integer| Datum::Integer(integer, tag));
            }
            (Form::Aggregate(..), Datum::Stored(..) | Datum::Aggregate(..)) => {
                value = self.reshape(value, domain)?
            }
            _ => {}
        }
        if let Some(ty) = self.dictionary.named_type(domain)
            && !value
                .tag()
                .is_some_and(|tag| self.dictionary.type_chain(tag).any(|it| it == ty))
        {
            value.set_tag(ty);
        }
        Ok(value)
    }

    fn reshape(&mut self, value: Datum<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
        self.step()?;
        let Some((domain, of)) = self.aggregation(domain) else {
            return Ok(value);
        };
        let (kind, first) = self.layout(&value);
        let due_first = match of.kind {
            AggregateKind::Any => return Ok(value),
            AggregateKind::Array => self.bound(&of.lower)?.unwrap_or(first),
            _ => 1,
        };
        if (kind, first) == (of.kind, due_first) {
            return Ok(value);
        }
        let tag = value.tag().unwrap_or(UNTYPED);
        let mut result = self.owned(value)?;
        let aggregate = Rc::make_mut(&mut result);
        self.spend(aggregate.members.len())?;
        aggregate.positions.take();
        for member in &mut aggregate.members {
            *member = self.coerce(std::mem::take(member), of.element)?;
        }
        self.change_kind(aggregate, of.kind)?;
        (aggregate.first, aggregate.domain) = (due_first, domain);
        aggregate.nesting = nesting_around(&aggregate.members)?;
        if of.kind != AggregateKind::Array {
            aggregate.bounds =
                Bounds::Known(self.bound(&of.lower)?.unwrap_or(0), self.bound(&of.upper)?);
        }
        Ok(Datum::Aggregate(result, tag))
    }

    /// What an aggregate variable without a value starts as when one member is assigned.
    pub(super) fn blank(&mut self, domain: DomainIndex) -> Outcome<Datum<'m>> {
        let Some((_, of)) = self.aggregation(domain) else {
            return Ok(Datum::Unset);
        };
        let mut size = 0;
        if of.kind == AggregateKind::Array {
            let Some((first, last)) = self.bound(&of.lower)?.zip(self.bound(&of.upper)?) else {
                return Ok(Datum::Unset);
            };
            size = usize::try_from(last.saturating_sub(first).saturating_add(1)).unwrap_or(0);
            self.allow(size, size)?;
        }
        self.coerce(
            Datum::aggregate(AggregateKind::Any, vec![Datum::Unset; size])?,
            domain,
        )
    }
}
