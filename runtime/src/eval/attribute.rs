//! Finds the attributes of instances, and the bounds of their types (ISO 10303-11, 12.7).

use express_dictionary::{
    AttributeIndex, AttributeKind, Bound, Domain, DomainIndex, Form, Member, Shape, TypeBody,
    TypeIndex,
};

use super::datum::Datum;
use super::memo::CHEAP;
use super::{Evaluator, Failure, Memo, Outcome};
use crate::population::Handle;
use crate::store::{ShapeIndex, Slot};

impl<'m> Evaluator<'m> {
    #[inline(always)]
    pub(super) fn shape_index(&self, value: &Datum<'m>) -> Option<ShapeIndex> {
        match value {
            Datum::Instance(slot) => Some(Handle::new(self.population, *slot).shape_index()),
            Datum::Built(built) => Some(built.shape),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn shape_of(&self, value: &Datum<'m>) -> Option<&'m Shape> {
        self.shape_index(value)
            .map(|shape| self.population.shape(shape))
    }

    /// The attribute first declared as `origin`, or else one of the same name.
    #[inline]
    pub fn attribute(&mut self, owner: &Datum<'m>, origin: AttributeIndex) -> Outcome<Datum<'m>> {
        if let Datum::Instance(slot) = *owner {
            if let Some(value) = self.memos.recent(slot, origin) {
                return Ok(value.clone());
            }
            let (shape, root, is_suspect) = Handle::new(self.population, slot).open();
            let shape = self.population.shape(shape);
            if let Some(position) = shape
                .position(origin)
                .filter(|&at| !is_suspect && !shape.explicit[at].derived)
            {
                let cell = root.attribute(shape, position);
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
            None => self.namesake(owner, self.code.namesakes[origin]),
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
        let is_named = |attribute: AttributeIndex| self.code.namesakes[attribute] == name;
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
                match Handle::new(self.population, *slot).certain_cell(position) {
                    Some(cell) => self.read(*slot, cell, member.domain),
                    None => Ok(Datum::Unset),
                }
            }
            _ => Ok(Datum::Unset),
        }
    }

    #[inline]
    fn computed(&mut self, owner: &Datum<'m>, member: &Member) -> Outcome<Datum<'m>> {
        match self.dictionary.attribute(member.attribute).kind {
            AttributeKind::Inverse(entity, through) => {
                self.inverse(owner, member, (entity, through))
            }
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
        let Some(expr) = &self.code.derivations[member.attribute] else {
            return Err(Failure::new(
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
    ) -> Option<(DomainIndex, &'m express_dictionary::Aggregate)> {
        loop {
            match self.dictionary.data().domains.get(domain)? {
                Domain::Aggregate(of) => return Some((domain, of)),
                _ if !matches!(self.dictionary.form(domain), Form::Aggregate(..)) => return None,
                _ => domain = self.definition(self.dictionary.named_type(domain)?)?,
            }
        }
    }

    /// The type of the members of `domain`; `NONE` if that is no aggregation type.
    #[inline]
    pub(super) fn element(&self, domain: DomainIndex) -> DomainIndex {
        self.aggregation(domain)
            .map_or(DomainIndex::NONE, |(_, of)| of.element)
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
