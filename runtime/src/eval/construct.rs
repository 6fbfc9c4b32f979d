//! Entity constructors, `||` and partial values (ISO 10303-11, 9.2.6, 12.7.4 and 12.10).

use std::rc::Rc;

use express_dictionary::code::{Operator, Part};
use express_dictionary::{AggregateKind, Bound, Domain, EntityIndex, Member};

use super::datum::{Built, Datum, nesting_around};
use super::{Evaluator, Outcome};

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn construct(&mut self, parts: &'m [Part]) -> Outcome<Datum<'m>> {
        let is_leaf = |&leaf: &EntityIndex| {
            parts
                .iter()
                .all(|(entity, _)| self.dictionary.shape(leaf).is(*entity))
        };
        let entities = parts.iter().rev().map(|(entity, _)| *entity);
        let mut built = match entities.clone().find(is_leaf) {
            Some(leaf) => self.empty(&[leaf])?,
            None => self.empty(&entities.collect::<Vec<_>>())?,
        };
        let shape = self.population.shape(built.shape);
        for (origin, argument) in parts.iter().flat_map(|(_, arguments)| arguments) {
            let value = self.eval(argument)?;
            if let Some(position) = shape.position(*origin) {
                built.values[position] = value;
            }
        }
        for (position, member) in shape.explicit.iter().enumerate() {
            let value = std::mem::take(&mut built.values[position]);
            built.values[position] = self.coerce_attribute(&built, member, value)?;
        }
        finish(built)
    }

    /// Coerces the value of an attribute, whose bounds may name the other attributes.
    pub(super) fn coerce_attribute(
        &mut self,
        owner: &Built<'m>,
        member: &Member,
        value: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let mut domain = member.domain;
        while let Domain::Aggregate(of) = self.dictionary.domain(domain) {
            if of.kind != AggregateKind::Any
                && [&of.lower, &of.upper]
                    .iter()
                    .any(|it| matches!(it, Bound::Computed(..)))
            {
                return self.with_self(finish(owner.clone())?, |this| {
                    this.coerce(value, member.domain)
                });
            }
            domain = of.element;
        }
        self.coerce(value, member.domain)
    }

    fn empty(&mut self, entities: &[EntityIndex]) -> Outcome<Built<'m>> {
        let shape = self.population.shapes.combine(self.dictionary, entities);
        let size = self.population.shape(shape).explicit.len();
        self.spend(size + entities.len())?;
        Ok(Built {
            shape,
            values: vec![Datum::Unset; size],
            partial: false,
            nesting: 1,
        })
    }

    /// Copies the values that `source` holds into the places of `built` that `wanted` picks.
    fn fill(
        &mut self,
        built: &mut Built<'m>,
        source: &Datum<'m>,
        wanted: impl Fn(&Member) -> bool,
    ) -> Outcome<()> {
        let Some(from) = self.shape_of(source) else {
            return Ok(());
        };
        for (member, value) in self
            .population
            .shape(built.shape)
            .explicit
            .iter()
            .zip(&mut built.values)
        {
            if let Some(position) = from
                .position(member.origin)
                .filter(|_| value.is_unset() && wanted(member))
            {
                *value = self.explicit(source, from, position)?;
            }
        }
        Ok(())
    }

    pub(super) fn combine(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Datum<'m>> {
        if left.is_unset() || right.is_unset() {
            return Ok(Datum::Unset);
        }
        let shapes = self.shape_of(left).zip(self.shape_of(right));
        let shapes =
            shapes.filter(|(first, second)| !first.leaves.is_empty() && !second.leaves.is_empty());
        let (first, second) =
            shapes.ok_or_else(|| self.inapplicable(Operator::Combine, left, right))?;
        let mut built = self.empty(&[&first.leaves[..], &second.leaves].concat())?;
        self.fill(&mut built, left, |member| !member.derived)?;
        self.fill(&mut built, right, |member| !member.derived)?;
        finish(built)
    }

    pub(super) fn partial(&mut self, value: &Datum<'m>, entity: EntityIndex) -> Outcome<Datum<'m>> {
        if !self.shape_of(value).is_some_and(|shape| shape.is(entity)) {
            return Ok(Datum::Unset);
        }
        let dictionary = self.dictionary;
        let mut built = Built {
            partial: true,
            ..self.empty(&[entity])?
        };
        self.fill(&mut built, value, |member| {
            dictionary.attribute(member.origin).entity == entity
        })?;
        finish(built)
    }

    /// An instance that can be changed: a copy, if it is the model's or is shared.
    pub(super) fn owned_instance(&mut self, value: Datum<'m>) -> Outcome<Rc<Built<'m>>> {
        if let Datum::Built(built) = value {
            return Ok(built);
        }
        let shape = self
            .shape_of(&value)
            .filter(|shape| !shape.leaves.is_empty());
        let mut built = self.empty(
            &shape
                .ok_or_else(|| self.expected("an instance to assign to", &value))?
                .leaves,
        )?;
        self.fill(&mut built, &value, |member| !member.derived)?;
        built.nesting = nesting_around(&built.values)?;
        Ok(Rc::new(built))
    }
}

fn finish(built: Built<'_>) -> Outcome<Datum<'_>> {
    Ok(Datum::Built(Rc::new(Built {
        nesting: nesting_around(&built.values)?,
        ..built
    })))
}
