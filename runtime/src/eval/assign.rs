//! Changes a variable, or a part of its value (ISO 10303-11, 13.3 and clause 16).

use std::rc::Rc;

use express_dictionary::code::{Expr, Operator, Place, Step, VariableIndex};
use express_dictionary::{AggregateKind, AlgorithmIndex, AttributeIndex, DomainIndex};

use super::datum::{Aggregate, Datum};
use super::limits::around;
use super::{Evaluator, Failure, Outcome};

/// What happens at the end of a place.
pub(super) enum Change<'m> {
    Set(Datum<'m>),
    /// After this many members.
    Insert(Datum<'m>, Option<i64>),
    Remove(Option<i64>),
}

/// One qualifier on the way to a part of a value, with its indices evaluated; `None` for `?`.
#[derive(Clone, Copy)]
enum Turn {
    Attribute(AttributeIndex),
    Namesake(AttributeIndex),
    Index(Option<i64>),
    Range(Option<(i64, i64)>),
}

/// Moving this many members of a list costs as much as one step.
const MOVES_PER_STEP: usize = 8;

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
            .ok_or_else(|| Failure::new("a variable is used outside its algorithm"))
    }

    fn declared(&self, outer: Option<AlgorithmIndex>, variable: VariableIndex) -> DomainIndex {
        let algorithm = &self.code.algorithms[outer.unwrap_or(self.frame.algorithm)];
        algorithm.variables[variable as usize]
            .1
            .unwrap_or(DomainIndex::NONE)
    }

    pub(super) fn change(&mut self, place: &'m Place, mut change: Change<'m>) -> Outcome<()> {
        if let (None, [], Change::Set(value)) = (place.outer, &place.steps[..], &mut change) {
            let value = self.fit(std::mem::take(value), self.declared(None, place.variable))?;
            self.variables[self.frame.base + place.variable as usize] = value;
            return Ok(());
        }
        // The indices may read the variable, so they come before its value is taken out.
        let turns = place
            .steps
            .iter()
            .filter_map(|step| self.turn(step).transpose());
        let way = turns.collect::<Outcome<Vec<_>>>()?;
        let address = self.address(place.outer, place.variable)?;
        let old = std::mem::take(&mut self.variables[address]);
        let domain = self.declared(place.outer, place.variable);
        self.variables[address] = self.changed(old, domain, &way, change)?;
        Ok(())
    }

    /// Evaluates a qualifier. `\entity` leads nowhere else.
    fn turn(&mut self, step: &'m Step) -> Outcome<Option<Turn>> {
        Ok(Some(match step {
            Step::Group(_) | Step::Partial(_) => return Ok(None),
            Step::Absent(name) => {
                return Err(Failure::new(format!(
                    "there is no attribute {name} to assign to"
                )));
            }
            Step::Attribute(name) => Turn::Attribute(*name),
            Step::Namesake(name) => Turn::Namesake(*name),
            Step::Index(index) => Turn::Index(self.integer(index)?),
            Step::Range(limits) => {
                Turn::Range(self.integer(&limits.0)?.zip(self.integer(&limits.1)?))
            }
        }))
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
        if domain == DomainIndex::NONE {
            Ok(value)
        } else {
            self.coerce(value, domain)
        }
    }

    /// `old` with a change made to the part of it that `way` leads to.
    fn changed(
        &mut self,
        old: Datum<'m>,
        domain: DomainIndex,
        way: &[Turn],
        change: Change<'m>,
    ) -> Outcome<Datum<'m>> {
        self.step()?;
        let Some((&turn, rest)) = way.split_first() else {
            return match change {
                Change::Set(value) => self.fit(value, domain),
                Change::Insert(member, after) => self.with_inserted(old, domain, member, after),
                Change::Remove(index) => self.with_removed(old, index),
            };
        };
        let is_text = matches!(old, Datum::Str(..) | Datum::Text(..) | Datum::Binary(..));
        match turn {
            Turn::Range(limits) => self.with_substring(&old, limits, change),
            Turn::Index(index) if is_text => self.with_substring(&old, index.zip(index), change),
            Turn::Index(index) => self.with_changed_member(old, domain, index, rest, change),
            Turn::Attribute(name) => self.with_attribute(old, (name, true), rest, change),
            Turn::Namesake(name) => self.with_attribute(old, (name, false), rest, change),
        }
    }

    /// An instance with one attribute changed: exactly that one if it may be, or else its namesake.
    fn with_attribute(
        &mut self,
        old: Datum<'m>,
        (name, is_exact): (AttributeIndex, bool),
        rest: &[Turn],
        change: Change<'m>,
    ) -> Outcome<Datum<'m>> {
        let mut result = self.owned_instance(old)?;
        let built = Rc::make_mut(&mut result);
        let shape = self.population.shape(built.shape);
        let exact = shape.position(name).filter(|_| is_exact);
        let position = exact.or_else(|| self.find_namesake(shape, self.code.namesakes[name]));
        let is_explicit = |&at: &usize| shape.explicit.get(at).is_some_and(|it| !it.derived);
        let Some(position) = position.filter(is_explicit) else {
            let name = &self.dictionary.attribute(name).name;
            return Err(Failure::new(format!(
                "the instance has no explicit attribute {name} to assign to"
            )));
        };
        let old = std::mem::take(&mut built.values[position]);
        let new = self.changed(old, DomainIndex::NONE, rest, change)?;
        let new = self.coerce_attribute(built, &shape.explicit[position], new)?;
        built.nesting = built.nesting.max(around(new.nesting())?);
        built.values[position] = new;
        Ok(Datum::Built(result))
    }

    /// An aggregate with one member changed. A LIST may grow by one at its end.
    fn with_changed_member(
        &mut self,
        old: Datum<'m>,
        domain: DomainIndex,
        index: Option<i64>,
        rest: &[Turn],
        change: Change<'m>,
    ) -> Outcome<Datum<'m>> {
        let old = if old.is_unset() {
            self.blank(domain)?
        } else {
            old
        };
        let tag = old.whole_tag();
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
        *member = self.changed(std::mem::take(member), self.element(domain), rest, change)?;
        aggregate.nesting = aggregate.nesting.max(around(member.nesting())?);
        Ok(Datum::Aggregate(result, tag))
    }

    /// A string or a binary in which a range is replaced.
    fn with_substring(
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

    /// INSERT: a list with one more member, after so many.
    fn with_inserted(
        &mut self,
        old: Datum<'m>,
        domain: DomainIndex,
        member: Datum<'m>,
        after: Option<i64>,
    ) -> Outcome<Datum<'m>> {
        let (tag, mut result) = (old.whole_tag(), self.owned(old)?);
        let list = Rc::make_mut(&mut result);
        let position = self
            .make_way(list, after)?
            .ok_or_else(|| outside("INSERT", after))?;
        let member = self.fit(member, self.element(domain))?;
        list.nesting = list.nesting.max(around(member.nesting())?);
        list.members.insert(position, member);
        Ok(Datum::Aggregate(result, tag))
    }

    /// REMOVE: a list without the member at an index from 1.
    fn with_removed(&mut self, old: Datum<'m>, index: Option<i64>) -> Outcome<Datum<'m>> {
        let (tag, mut result) = (old.whole_tag(), self.owned(old)?);
        let list = Rc::make_mut(&mut result);
        let position = self.make_way(list, index)?.and_then(|it| it.checked_sub(1));
        list.members
            .remove(position.ok_or_else(|| outside("REMOVE", index))?);
        Ok(Datum::Aggregate(result, tag))
    }

    /// Pays for moving the members after the first `count`, and gives that count if there are so many.
    fn make_way(&mut self, list: &mut Aggregate<'m>, count: Option<i64>) -> Outcome<Option<usize>> {
        list.positions.take();
        let size = list.members.len();
        let count = count
            .and_then(|it| usize::try_from(it).ok())
            .filter(|&it| it <= size);
        self.allow(size + 1, (size - count.unwrap_or(0)) / MOVES_PER_STEP)?;
        Ok(count)
    }
}

fn outside(what: &str, index: Option<i64>) -> Failure {
    let index = index.map_or("?".to_owned(), |index| index.to_string());
    Failure::new(format!("{what} at index {index} is out of range"))
}
