//! Changes a variable, or a part of its value (ISO 10303-11, 13.3 and clause 16).

use std::rc::Rc;

use super::datum::Datum;
use super::limits::around;
use super::{Evaluator, Outcome, Stop};
use crate::dictionary::code::{AlgorithmIndex, Expr, Operator, Place, Step, VariableIndex};
use crate::dictionary::data::{AggregateKind, DomainIndex};
use crate::dictionary::shape::NONE;

/// What happens at the end of a place.
pub(super) enum Change<'m> {
    Set(Datum<'m>),
    /// After this many members.
    Insert(Datum<'m>, Option<i64>),
    Remove(Option<i64>),
}

impl<'m> Evaluator<'m> {
    /// Where a variable lies, of the running algorithm or of the latest call of an outer one.
    #[inline]
    pub(super) fn address(
        &self,
        outer: Option<AlgorithmIndex>,
        variable: VariableIndex,
    ) -> Outcome<usize> {
        let mut frames = [&self.frame].into_iter().chain(self.callers.iter().rev());
        let frame = frames.find(|frame| outer.is_none_or(|outer| frame.algorithm == outer));
        frame
            .map(|frame| frame.base + variable as usize)
            .ok_or_else(|| Stop::new("a variable is used outside its algorithm"))
    }

    fn declared(&self, outer: Option<AlgorithmIndex>, variable: VariableIndex) -> DomainIndex {
        let algorithm = &self.code.algorithms[outer.unwrap_or(self.frame.algorithm) as usize];
        algorithm.variables[variable as usize].1.unwrap_or(NONE)
    }

    pub(super) fn change(&mut self, place: &'m Place, mut change: Change<'m>) -> Outcome<()> {
        if let (None, [], Change::Set(value)) = (place.outer, &place.steps[..], &mut change) {
            let value = self.fit(std::mem::take(value), self.declared(None, place.variable))?;
            self.variables[self.frame.base + place.variable as usize] = value;
            return Ok(());
        }
        // The indices may read the variable, so they come before its value is taken out.
        let mut indices = Vec::new();
        for step in place.steps.iter().rev() {
            match step {
                Step::Index(index) => indices.push(self.integer(index)?),
                Step::Range(limits) => {
                    indices.extend([self.integer(&limits.1)?, self.integer(&limits.0)?])
                }
                _ => {}
            }
        }
        let address = self.address(place.outer, place.variable)?;
        let old = std::mem::take(&mut self.variables[address]);
        let domain = self.declared(place.outer, place.variable);
        self.variables[address] = self.changed(old, domain, &place.steps, &mut indices, change)?;
        Ok(())
    }

    /// `variable := variable + ..`, in place.
    pub(super) fn grow(&mut self, variable: VariableIndex, operands: &'m [Expr]) -> Outcome<()> {
        let Some((first, rest)) = operands.split_first() else {
            return Ok(());
        };
        let first = self.eval(first)?;
        let rest = rest
            .iter()
            .map(|operand| self.eval(operand))
            .collect::<Outcome<Vec<_>>>()?;
        let address = self.frame.base + variable as usize;
        let mut value = std::mem::take(&mut self.variables[address]);
        for operand in [&first].into_iter().chain(&rest) {
            value = self.arithmetic(Operator::Add, value, operand)?;
        }
        self.variables[address] = self.fit(value, self.declared(None, variable))?;
        Ok(())
    }

    #[inline]
    fn fit(&mut self, value: Datum<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
        if domain == NONE {
            Ok(value)
        } else {
            self.coerce(value, domain)
        }
    }

    fn changed(
        &mut self,
        old: Datum<'m>,
        domain: DomainIndex,
        steps: &'m [Step],
        indices: &mut Vec<Option<i64>>,
        change: Change<'m>,
    ) -> Outcome<Datum<'m>> {
        self.step()?;
        let Some((step, rest)) = steps.split_first() else {
            return self.finally(old, domain, change);
        };
        let name = match step {
            Step::Group(_) | Step::Partial(_) => {
                return self.changed(old, domain, rest, indices, change);
            }
            Step::Absent(name) => {
                return Err(Stop::new(format!(
                    "there is no attribute {name} to assign to"
                )));
            }
            Step::Range(_) => {
                let limits = indices.pop().flatten().zip(indices.pop().flatten());
                return self.spliced(&old, limits, change);
            }
            Step::Index(_) => {
                let index = indices.pop().flatten();
                return match old {
                    Datum::Str(..) | Datum::Text(..) | Datum::Binary(..) => {
                        self.spliced(&old, index.zip(index), change)
                    }
                    _ => self.with_member(old, domain, index, |this, old, domain| {
                        this.changed(old, domain, rest, indices, change)
                    }),
                };
            }
            Step::Attribute(name) | Step::Namesake(name) => *name,
        };
        let mut result = self.owned_instance(old)?;
        let built = Rc::make_mut(&mut result);
        let shape = self.model.shape(built.shape);
        let exact = shape
            .position(name)
            .filter(|_| matches!(step, Step::Attribute(_)));
        let position =
            exact.or_else(|| self.find_namesake(shape, self.code.namesakes[name as usize]));
        let Some(position) =
            position.filter(|&at| shape.explicit.get(at).is_some_and(|member| !member.derived))
        else {
            let name = &self.dictionary.attribute(name).name;
            return Err(Stop::new(format!(
                "the instance has no explicit attribute {name} to assign to"
            )));
        };
        let new = self.changed(
            std::mem::take(&mut built.values[position]),
            NONE,
            rest,
            indices,
            change,
        )?;
        let new = self.coerce_attribute(built, &shape.explicit[position], new)?;
        built.nesting = built.nesting.max(around(new.nesting())?);
        built.values[position] = new;
        Ok(Datum::Built(result))
    }

    /// An aggregate in which `replace` has replaced one member. A LIST may grow by one at its end.
    fn with_member(
        &mut self,
        old: Datum<'m>,
        domain: DomainIndex,
        index: Option<i64>,
        replace: impl FnOnce(&mut Self, Datum<'m>, DomainIndex) -> Outcome<Datum<'m>>,
    ) -> Outcome<Datum<'m>> {
        let old = if old.is_unset() {
            self.blank(domain)?
        } else {
            old
        };
        let tag = old.tag().unwrap_or(NONE);
        let mut result = self.owned(old)?;
        let aggregate = Rc::make_mut(&mut result);
        aggregate.positions.take();
        let position =
            index.and_then(|index| usize::try_from(index.checked_sub(aggregate.first)?).ok());
        if aggregate.kind == AggregateKind::Array && position >= Some(aggregate.members.len()) {
            // An ARRAY has the indices that it is declared with. Published schemas give one a
            // shorter initializer, and then fill it.
            let size = self.blank(domain)?.size().unwrap_or(0);
            aggregate
                .members
                .resize(size.max(aggregate.members.len()), Datum::Unset);
        } else if position == Some(aggregate.members.len()) {
            self.push(aggregate, Datum::Unset)?;
        }
        let member = position.and_then(|position| aggregate.members.get_mut(position));
        let member = member.ok_or_else(|| outside("an assignment", index))?;
        let element = self.aggregation(domain).map_or(NONE, |(_, of)| of.element);
        *member = replace(self, std::mem::take(member), element)?;
        aggregate.nesting = aggregate.nesting.max(around(member.nesting())?);
        Ok(Datum::Aggregate(result, tag))
    }

    /// A string or a binary in which a range is replaced.
    fn spliced(
        &mut self,
        old: &Datum<'m>,
        limits: Option<(i64, i64)>,
        change: Change<'m>,
    ) -> Outcome<Datum<'m>> {
        let is_inside = !self.substring(old, limits)?.is_unset();
        let (Change::Set(mut new), Some((first, last)), true) = (change, limits, is_inside) else {
            return Err(outside("an assignment", limits.map(|(first, _)| first)));
        };
        let size = match old {
            Datum::Binary(bits, _) => bits.len(),
            _ => old.as_str().map_or(0, |text| text.chars().count()),
        };
        let head = self.substring(old, Some((1, first - 1)))?;
        let tail = self.substring(old, Some((last + 1, size as i64)))?;
        if !head.is_unset() {
            new = self.arithmetic(Operator::Add, head, &new)?;
        }
        if tail.is_unset() {
            Ok(new)
        } else {
            self.arithmetic(Operator::Add, new, &tail)
        }
    }

    fn finally(
        &mut self,
        old: Datum<'m>,
        domain: DomainIndex,
        change: Change<'m>,
    ) -> Outcome<Datum<'m>> {
        let (member, index) = match change {
            Change::Set(value) => return self.fit(value, domain),
            Change::Insert(member, index) => (Some(member), index),
            Change::Remove(index) => (None, index),
        };
        let tag = old.tag().unwrap_or(NONE);
        let mut result = self.owned(old)?;
        let list = Rc::make_mut(&mut result);
        list.positions.take();
        let size = list.members.len();
        let position = index
            .and_then(|index| usize::try_from(index).ok())
            .filter(|&position| position <= size);
        self.allow(size + 1, (size - position.unwrap_or(0)) / 8)?;
        match (member, position) {
            (Some(member), Some(position)) => {
                let member = self.fit(
                    member,
                    self.aggregation(domain).map_or(NONE, |(_, of)| of.element),
                )?;
                list.nesting = list.nesting.max(around(member.nesting())?);
                list.members.insert(position, member);
            }
            (None, Some(position @ 1..)) => drop(list.members.remove(position - 1)),
            (Some(_), _) => return Err(outside("INSERT", index)),
            (None, _) => return Err(outside("REMOVE", index)),
        }
        Ok(Datum::Aggregate(result, tag))
    }
}

fn outside(what: &str, index: Option<i64>) -> Stop {
    let index = index.map_or("?".to_owned(), |index| index.to_string());
    Stop::new(format!("{what} at index {index} is out of range"))
}
