//! Reads the values of a record.
//!
//! A faulty record is read as it stands. What has no meaning, such as a dangling reference or a
//! value whose position is uncertain, is `?`.

use std::rc::Rc;

use express_dictionary::{AggregateKind, Bound, DomainIndex};

use super::datum::{Aggregate, Bounds, Datum, Stored, Tag, UNTYPED, selected};
use super::memo::CHEAP;
use super::{Evaluator, Memo, Outcome};
use crate::population::Handle;
use crate::store::Slot;
use crate::store::tape::{Cell, Kind};
use crate::value::Bits;

impl<'m> Evaluator<'m> {
    /// A value of `owner`'s record, where one of `domain` (or `NONE`, for any) is due.
    #[inline(always)]
    pub fn read(&mut self, owner: Slot, cell: Cell<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
        if cell.target().is_some() {
            return Ok(self
                .population
                .follow(cell)
                .map_or(Datum::Unset, |instance| Datum::Instance(instance.slot)));
        }
        let tag = Some(domain)
            .filter(|&domain| domain != DomainIndex::NONE)
            .and_then(|domain| self.dictionary.named_type(domain));
        self.read_tagged(owner, cell, domain, tag.unwrap_or(UNTYPED))
    }

    fn read_tagged(
        &mut self,
        owner: Slot,
        cell: Cell<'m>,
        domain: DomainIndex,
        tag: Tag,
    ) -> Outcome<Datum<'m>> {
        let value = match cell.kind() {
            Kind::Null | Kind::Derived | Kind::Unreadable | Kind::UnknownItem => None,
            Kind::Logical => cell.logical().map(|value| Datum::Logical(value, tag)),
            Kind::Integer => cell.integer().map(|value| Datum::Integer(value, tag)),
            Kind::Real => cell
                .real()
                .filter(|value| value.is_finite())
                .map(|value| Datum::Real(value, tag)),
            Kind::String => cell.text().map(|text| Datum::Str(text, tag)),
            Kind::Binary => cell
                .text()
                .map(|text| Datum::Binary(Bits::from_hex(text).to_string().into(), tag)),
            Kind::Item => cell.symbol().map(|item| Datum::Item(item, tag)),
            Kind::Reference => self
                .population
                .follow(cell)
                .map(|instance| Datum::Instance(instance.slot)),
            Kind::List => return self.read_list(owner, cell, domain, tag),
            Kind::Typed => {
                self.step()?;
                let ty = cell
                    .symbol()
                    .and_then(|symbol| self.dictionary.symbols().get(symbol).ty);
                let domain = ty
                    .and_then(|ty| self.definition(ty))
                    .unwrap_or(DomainIndex::NONE);
                return self.read_tagged(owner, cell.inner(), domain, ty.map_or(UNTYPED, selected));
            }
        };
        Ok(value.unwrap_or_default())
    }

    #[inline]
    fn read_list(
        &mut self,
        owner: Slot,
        cell: Cell<'m>,
        domain: DomainIndex,
        tag: Tag,
    ) -> Outcome<Datum<'m>> {
        let declared = self.aggregation(domain);
        let offset = cell.words.len() as u32;
        let len = cell.members().len();
        if let Some((domain, of)) = declared
            && (len <= CHEAP || cell.is_flat())
            && !(of.kind == AggregateKind::Array && matches!(of.lower, Bound::Computed(..)))
        {
            return Ok(Datum::Stored(
                Stored {
                    owner,
                    offset,
                    len: len as u32,
                    domain,
                },
                tag,
            ));
        }
        self.copy_list(owner, cell, declared, tag)
    }

    /// Reads all members of a list at once, since finding one would mean passing those before it.
    #[inline(never)]
    pub(super) fn copy_list(
        &mut self,
        owner: Slot,
        cell: Cell<'m>,
        declared: Option<(DomainIndex, &'m express_dictionary::Aggregate)>,
        tag: Tag,
    ) -> Outcome<Datum<'m>> {
        let offset = cell.words.len() as u32;
        if let Some(value) = self.memos.get(&Memo::Stored(owner, offset)) {
            return Ok(value.clone());
        }
        self.step()?;
        let element = declared.map_or(DomainIndex::NONE, |(_, of)| of.element);
        let members = cell
            .members()
            .map(|cell| self.read(owner, cell, element))
            .collect::<Outcome<_>>()?;
        let mut aggregate = Aggregate::new(AggregateKind::List, members)?;
        if let Some((domain, of)) = declared {
            (aggregate.kind, aggregate.domain, aggregate.bounds) =
                (of.kind, domain, Bounds::Declared(owner));
            if of.kind == AggregateKind::Array {
                aggregate.first = self.bound_for(owner, &of.lower)?.unwrap_or(1);
            }
        }
        let value = Datum::Aggregate(Rc::new(aggregate), tag);
        self.memos.keep(Memo::Stored(owner, offset), &value);
        Ok(value)
    }

    /// The words of an aggregate that is read in place.
    #[inline]
    pub(super) fn stored_cell(&self, stored: &Stored) -> Cell<'m> {
        let mut cell = Handle::new(self.population, stored.owner).root();
        cell.words = &cell.words[cell.words.len() - stored.offset as usize..];
        cell
    }
}
