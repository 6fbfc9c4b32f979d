//! Reads the attributes of instances (ISO 10303-11, 12.7).
//!
//! A faulty record is read as it stands. What has no meaning, such as a dangling reference, is `?`.

use std::rc::Rc;

use super::datum::{Aggregate, Bounds, Datum, Stored, Tag};
use super::memo::CHEAP;
use super::{Evaluator, Memo, Outcome, Stop};
use crate::dictionary::data::{
    self, AggregateKind, AttributeIndex, Bound, Domain, DomainIndex, Role, TypeBody, TypeIndex,
};
use crate::dictionary::form::Form;
use crate::dictionary::shape::{Member, NONE, Shape};
use crate::store::tape::{Cell, Kind};
use crate::store::{ShapeIndex, Slot};
use crate::{Bits, Instance};

impl<'m> Evaluator<'m> {
    #[inline(always)]
    pub(super) fn shape_index(&self, value: &Datum<'m>) -> Option<ShapeIndex> {
        match value {
            Datum::Instance(slot) => Some(Instance::new(self.model, *slot).shape_index()),
            Datum::Built(built) => Some(built.shape),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn shape_of(&self, value: &Datum<'m>) -> Option<&'m Shape> {
        self.shape_index(value).map(|shape| self.model.shape(shape))
    }

    /// The attribute first declared as `origin`, or else one of the same name.
    #[inline]
    pub fn attribute(&mut self, owner: &Datum<'m>, origin: AttributeIndex) -> Outcome<Datum<'m>> {
        if let Datum::Instance(slot) = *owner {
            if let Some(value) = self.memos.recent(slot, origin) {
                return Ok(value.clone());
            }
            let (shape, root, _) = Instance::new(self.model, slot).open();
            let shape = self.model.shape(shape);
            if let Some(position) = shape
                .position(origin)
                .filter(|&at| !shape.explicit[at].derived)
            {
                let cell = shape.cell(root, position);
                return cell.map_or(Ok(Datum::Unset), |cell| {
                    self.read(slot, cell, shape.explicit[position].domain)
                });
            }
        }
        self.other_attribute(owner, origin)
    }

    fn other_attribute(&mut self, owner: &Datum<'m>, origin: AttributeIndex) -> Outcome<Datum<'m>> {
        let Some(shape) = self.shape_of(owner) else {
            return Ok(Datum::Unset);
        };
        if let Some(position) = shape.position(origin) {
            return self.explicit(owner, shape, position);
        }
        match shape.computed.iter().find(|member| member.origin == origin) {
            Some(member) => self.computed(owner, member),
            None => self.namesake(owner, self.code.namesakes[origin as usize]),
        }
    }

    pub(super) fn namesake(
        &mut self,
        owner: &Datum<'m>,
        name: AttributeIndex,
    ) -> Outcome<Datum<'m>> {
        let Some(shape) = self.shape_of(owner) else {
            return Ok(Datum::Unset);
        };
        match self.find_namesake(shape, name) {
            Some(position) if position < shape.explicit.len() => {
                self.explicit(owner, shape, position)
            }
            Some(position) => {
                self.computed(owner, &shape.computed[position - shape.explicit.len()])
            }
            None => Ok(Datum::Unset),
        }
    }

    /// The position among all members of a shape of the one that has, or before RENAMED had, a name.
    pub(super) fn find_namesake(&self, shape: &Shape, name: AttributeIndex) -> Option<usize> {
        let is_named = |attribute: AttributeIndex| self.code.namesakes[attribute as usize] == name;
        let current = shape
            .members()
            .position(|member| is_named(member.attribute));
        current.or_else(|| shape.members().position(|member| is_named(member.origin)))
    }

    #[inline]
    pub fn explicit(
        &mut self,
        owner: &Datum<'m>,
        shape: &'m Shape,
        position: usize,
    ) -> Outcome<Datum<'m>> {
        let member = &shape.explicit[position];
        match owner {
            _ if member.derived => self.derived(owner, member),
            Datum::Built(built) => Ok(built.values[position].clone()),
            Datum::Instance(slot) => {
                match shape.cell(Instance::new(self.model, *slot).root(), position) {
                    Some(cell) => self.read(*slot, cell, member.domain),
                    None => Ok(Datum::Unset),
                }
            }
            _ => Ok(Datum::Unset),
        }
    }

    #[inline]
    fn computed(&mut self, owner: &Datum<'m>, member: &Member) -> Outcome<Datum<'m>> {
        match self.dictionary.attribute(member.attribute).role {
            Role::Inverse(entity, through) => self.inverse(owner, member, (entity, through)),
            _ => self.derived(owner, member),
        }
    }

    pub(super) fn derived(&mut self, owner: &Datum<'m>, member: &Member) -> Outcome<Datum<'m>> {
        let memo = match *owner {
            Datum::Instance(slot) => Some(Memo::Attribute(slot, member.attribute)),
            _ => None,
        };
        if let Some(value) = memo.and_then(|memo| self.memos.get(&memo)) {
            return Ok(value.clone());
        }
        let Some(expr) = &self.code.derivations[member.attribute as usize] else {
            return Err(Stop::new(
                "the dictionary holds no expression for the attribute",
            ));
        };
        let steps = self.steps;
        let value = self.with_self(owner.clone(), |this| {
            this.eval(expr)
                .and_then(|value| this.coerce(value, member.domain))
        })?;
        // A constructed instance is kept so that it stays the same instance.
        if let Some(memo) =
            memo.filter(|_| steps - self.steps > CHEAP as u64 || value.nesting() > 0)
        {
            self.memos.keep(memo, &value);
        }
        if let Datum::Instance(slot) = *owner {
            self.memos.note(slot, member.origin, &value);
        }
        Ok(value)
    }

    #[inline(always)]
    pub(super) fn with_self<T>(
        &mut self,
        this: Datum<'m>,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let outer = std::mem::replace(&mut self.this, this);
        let outcome = self.deeper(work);
        self.this = outer;
        outcome
    }

    /// A value of `owner`'s record, where one of `domain` (or `NONE`, for any) is due.
    #[inline(always)]
    pub fn read(&mut self, owner: Slot, cell: Cell<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
        if cell.target().is_some() {
            return Ok(self
                .model
                .follow(cell)
                .map_or(Datum::Unset, |instance| Datum::Instance(instance.slot)));
        }
        let tag = Some(domain)
            .filter(|&domain| domain != NONE)
            .and_then(|domain| self.dictionary.named_type(domain));
        self.read_tagged(owner, cell, domain, tag.unwrap_or(NONE))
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
                .map(|text| Datum::Binary(Bits::from_part21(text).to_string().into(), tag)),
            Kind::Item => cell.symbol().map(|item| Datum::Item(item, tag)),
            Kind::Reference => self
                .model
                .follow(cell)
                .map(|instance| Datum::Instance(instance.slot)),
            Kind::List => return self.read_list(owner, cell, domain, tag),
            Kind::Typed => {
                self.step()?;
                let ty = cell
                    .symbol()
                    .and_then(|symbol| self.dictionary.symbols().get(symbol).ty);
                let domain = ty.and_then(|ty| self.definition(ty)).unwrap_or(NONE);
                return self.read_tagged(owner, cell.inner(), domain, ty.unwrap_or(NONE));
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
        declared: Option<(DomainIndex, &'m data::Aggregate)>,
        tag: Tag,
    ) -> Outcome<Datum<'m>> {
        let offset = cell.words.len() as u32;
        if let Some(value) = self.memos.get(&Memo::Stored(owner, offset)) {
            return Ok(value.clone());
        }
        self.step()?;
        let element = declared.map_or(NONE, |(_, of)| of.element);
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
        let mut cell = Instance::new(self.model, stored.owner).root();
        cell.words = &cell.words[cell.words.len() - stored.offset as usize..];
        cell
    }

    /// What a TYPE declaration that is no enumeration and no select stands for.
    #[inline]
    pub fn definition(&self, ty: TypeIndex) -> Option<DomainIndex> {
        match self.dictionary.type_data(ty).body {
            TypeBody::Defined(domain) => Some(domain),
            _ => None,
        }
    }

    /// The aggregation type that `domain` comes down to.
    #[inline]
    pub(super) fn aggregation(
        &self,
        mut domain: DomainIndex,
    ) -> Option<(DomainIndex, &'m data::Aggregate)> {
        loop {
            match self.dictionary.data().domains.get(domain as usize)? {
                Domain::Aggregate(of) => return Some((domain, of)),
                _ if !matches!(self.dictionary.form(domain), Form::Aggregate(..)) => return None,
                _ => domain = self.definition(self.dictionary.named_type(domain)?)?,
            }
        }
    }

    /// A bound or a width of the running algorithm or of SELF; `None` for `?`.
    #[inline(always)]
    pub fn bound(&mut self, bound: &Bound) -> Outcome<Option<i64>> {
        match *bound {
            Bound::None => Ok(None),
            Bound::Constant(value) => Ok(Some(value)),
            Bound::Computed(_, index) => {
                self.deeper(|this| this.integer(&this.code.bounds[index as usize]))
            }
        }
    }

    /// A bound or a width of an attribute of `owner`.
    pub fn bound_for(&mut self, owner: Slot, bound: &Bound) -> Outcome<Option<i64>> {
        self.with_self(Datum::Instance(owner), |this| this.bound(bound))
    }
}
