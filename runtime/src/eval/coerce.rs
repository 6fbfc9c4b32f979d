//! Gives a value the type of the variable, parameter or attribute that takes it (ISO 10303-11, 13.3).

use std::rc::Rc;

use express_dictionary::{AggregateKind, Bound, Domain, DomainIndex, Form};

use super::datum::{Bounds, Datum, Stored, UNTYPED, nesting_around, selected};
use super::{Evaluator, Outcome};

impl<'m> Evaluator<'m> {
    /// A value that does not fit stays as it is, and fails where it is used.
    #[inline(always)]
    pub(super) fn coerce(&mut self, value: Datum<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
        match value {
            Datum::Unset | Datum::Instance(_) | Datum::Built(_) => Ok(value),
            _ => self.coerce_value(value, domain),
        }
    }

    fn coerce_value(&mut self, mut value: Datum<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
        match (self.dictionary.form(domain), &value) {
            (Form::Entity(_) | Form::Generic | Form::GenericEntity, _) => return Ok(value),
            (Form::Select(_), _) => {
                value.set_tag(value.tag().map_or(UNTYPED, selected));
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
        if value.is_selected() {
            value.set_tag(value.tag().unwrap_or(UNTYPED));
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
            return self.rebound(value, domain, of);
        }
        let tag = value.whole_tag();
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

    /// A parameter that declares no bounds has those of its argument (9.5.3.5).
    #[inline]
    pub(super) fn pass(&mut self, value: Datum<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
        match self.dictionary.domain(domain) {
            Domain::Aggregate(of)
                if matches!(of.lower, Bound::None) && self.layout(&value).0 == of.kind =>
            {
                Ok(value)
            }
            _ => self.coerce(value, domain),
        }
    }

    /// Gives an aggregate the bounds of a type of its own kind.
    fn rebound(
        &mut self,
        value: Datum<'m>,
        domain: DomainIndex,
        of: &'m express_dictionary::Aggregate,
    ) -> Outcome<Datum<'m>> {
        if of.kind == AggregateKind::Array {
            return Ok(value);
        }
        let (lower, upper) = (self.bound(&of.lower)?.unwrap_or(0), self.bound(&of.upper)?);
        match &value {
            Datum::Aggregate(it, _) if matches!(it.bounds, Bounds::Known(a, b) if (a, b) == (lower, upper)) =>
            {
                return Ok(value);
            }
            // Its members read the same under either type, so it can stay in place.
            &Datum::Stored(stored, tag)
                if !of.has_computed_bound() && self.read_alike(stored.domain, of) =>
            {
                return Ok(Datum::Stored(Stored { domain, ..stored }, tag));
            }
            _ => {}
        }
        let (tag, mut result) = (value.whole_tag(), self.owned(value)?);
        Rc::make_mut(&mut result).bounds = Bounds::Known(lower, upper);
        Ok(Datum::Aggregate(result, tag))
    }

    fn read_alike(&self, old: DomainIndex, new: &express_dictionary::Aggregate) -> bool {
        let old = self.element(old);
        old == new.element || matches!(self.dictionary.form(old), Form::Entity(_))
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
