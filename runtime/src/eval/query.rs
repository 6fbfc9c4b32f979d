//! QUERY (ISO 10303-11, 12.6.7), and what stays the same within a query or a loop.

use express_dictionary::AggregateKind;
use express_dictionary::code::{Expr, Operator};

use super::compare::satisfies;
use super::datum::{Aggregate, Datum};
use super::{Evaluator, Failure, Outcome};
use crate::value::Logical;

/// The queries and loops that are running.
#[derive(Default)]
pub(super) struct Queries<'m> {
    variables: Vec<Datum<'m>>,
    /// What is the same in every round; that of the innermost from `innermost` on.
    invariants: Vec<(&'m Expr, Datum<'m>)>,
    innermost: usize,
    is_over_population: bool,
}

impl<'m> Queries<'m> {
    /// The variable of a query, counted from the innermost.
    #[inline(always)]
    pub fn variable(&self, depth: u32) -> &Datum<'m> {
        &self.variables[self.variables.len() - 1 - depth as usize]
    }
}

/// Whether a query goes on to the next member.
type Proceed = Outcome<bool>;

impl<'m> Evaluator<'m> {
    /// An ARRAY keeps its indices, with `?` for each member that is not chosen.
    #[inline(never)]
    pub(super) fn query(&mut self, from: &'m Expr, condition: &'m Expr) -> Outcome<Datum<'m>> {
        let source = self.eval(from)?;
        if source.is_unset() {
            return Ok(source);
        }
        let ((kind, first), mut chosen) = (self.layout(&source), Vec::new());
        self.each_member(from, &source, condition, |member, verdict| {
            match verdict? {
                Logical::True => chosen.push(member),
                _ if kind == AggregateKind::Array => chosen.push(Datum::Unset),
                _ => {}
            }
            Ok(true)
        })?;
        Ok(Aggregate {
            first,
            ..Aggregate::new(kind, chosen)?
        }
        .into())
    }

    /// `SIZEOF(QUERY(..))` compared with a number. As with AND and OR, members that settle the result
    /// guard those that cannot be tested, and so the rest need not be.
    #[inline(never)]
    pub(super) fn count_query(
        &mut self,
        (from, condition): &'m (Expr, Expr),
        comparison: Operator,
        number: i64,
    ) -> Outcome<Datum<'m>> {
        let source = self.eval(from)?;
        if source.is_unset() {
            return Ok(Logical::Unknown.into());
        }
        let settles = match comparison {
            Operator::GreaterEqual | Operator::Less => number,
            _ => number.saturating_add(1),
        };
        let (is_array, ends_early) = (
            self.layout(&source).0 == AggregateKind::Array,
            self.shortcuts.is_some(),
        );
        let (mut count, mut untested) = (0_i64, None::<Failure>);
        self.each_member(from, &source, condition, |_, verdict| {
            match verdict {
                Ok(verdict) => count += i64::from(is_array || verdict == Logical::True),
                Err(failure) if failure.is_limit() && count < settles => return Err(failure),
                Err(failure) if failure.is_limit() => return Ok(false),
                Err(failure) => untested = Some(failure.or_graver(untested.take())),
            }
            Ok(count < settles || !ends_early)
        })?;
        match untested {
            Some(failure) if count < settles => Err(failure),
            _ => Ok(satisfies(count.cmp(&number), comparison).into()),
        }
    }

    /// Gives `take` each member that may be chosen, and of an ARRAY every one, with its verdict.
    #[inline(always)]
    fn each_member(
        &mut self,
        from: &'m Expr,
        source: &Datum<'m>,
        condition: &'m Expr,
        take: impl FnMut(Datum<'m>, Outcome<Logical>) -> Proceed,
    ) -> Outcome<()> {
        // A global rule may spend on each instance what a WHERE rule may.
        let renews_steps = matches!(from, Expr::Population(_))
            && !self.queries.is_over_population
            && self.depth == 0;
        self.queries.is_over_population |= renews_steps;
        let outcome =
            self.with_invariants(|this| this.test_members(source, condition, renews_steps, take));
        self.queries.is_over_population &= !renews_steps;
        outcome
    }

    #[inline(always)]
    fn test_members(
        &mut self,
        source: &Datum<'m>,
        condition: &'m Expr,
        renews_steps: bool,
        mut take: impl FnMut(Datum<'m>, Outcome<Logical>) -> Proceed,
    ) -> Outcome<()> {
        let size = self.size(source)?;
        let candidates = match source {
            Datum::Aggregate(it, _) if it.kind == AggregateKind::Array => None,
            _ => self.candidates(source, condition),
        };
        let mut stored = match source {
            Datum::Stored(stored, _) => {
                let element = self.element(stored.domain);
                Some((stored.owner, self.stored_cell(stored).members(), element))
            }
            _ => None,
        };
        for round in 0..candidates.as_ref().map_or(size, Vec::len) {
            self.spend(1)?;
            let steps = self.steps;
            let member = match &mut stored {
                Some((owner, cells, element)) => cells
                    .next()
                    .map_or(Ok(Datum::Unset), |cell| self.read(*owner, cell, *element))?,
                None => self.member(source, candidates.as_ref().map_or(round, |it| it[round]))?,
            };
            let (member, verdict) = match member {
                Datum::Unset => (member, Ok(Logical::Unknown)),
                _ => self.with_member(member, |this| this.test(condition)),
            };
            if !take(member, verdict)? {
                break;
            }
            if renews_steps {
                self.steps = steps;
                self.heed_cancellation()?;
            }
        }
        Ok(())
    }

    /// Does `work` with a value for the variable of a query, and gives that back.
    #[inline(always)]
    pub(super) fn with_member<T>(
        &mut self,
        member: Datum<'m>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (Datum<'m>, T) {
        self.queries.variables.push(member);
        let result = work(self);
        (self.queries.variables.pop().unwrap_or_default(), result)
    }

    /// Runs all rounds of a query or a loop.
    #[inline(always)]
    pub(super) fn with_invariants<T>(&mut self, rounds: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.queries.innermost, self.queries.invariants.len());
        let result = rounds(self);
        self.queries.invariants.truncate(self.queries.innermost);
        self.queries.innermost = outer;
        result
    }

    #[inline(never)]
    pub(super) fn invariant(&mut self, expr: &'m Expr) -> Outcome<Datum<'m>> {
        let known = &self.queries.invariants[self.queries.innermost..];
        if let Some((_, value)) = known.iter().find(|(known, _)| std::ptr::eq(*known, expr)) {
            return Ok(value.clone());
        }
        let value = self.eval(expr)?;
        if value.is_shareable() {
            self.queries.invariants.push((expr, value.clone()));
        }
        Ok(value)
    }
}
