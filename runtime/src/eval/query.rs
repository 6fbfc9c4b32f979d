//! QUERY (ISO 10303-11, 12.6.7).

use express_dictionary::AggregateKind;
use express_dictionary::code::Expr;

use super::datum::{Aggregate, Datum};
use super::{Evaluator, Outcome};
use crate::value::Logical;

/// The queries that are running.
#[derive(Default)]
pub(super) struct Queries<'m> {
    variables: Vec<Datum<'m>>,
    /// What is the same for all members; that of the innermost query from `innermost` on.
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

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn query(&mut self, source: &'m Expr, condition: &'m Expr) -> Outcome<Datum<'m>> {
        // A global rule may spend on each instance what a WHERE rule may.
        let renews_steps = matches!(source, Expr::Population(_))
            && !self.queries.is_over_population
            && self.depth == 0;
        let source = self.eval(source)?;
        if source.is_unset() {
            return Ok(source);
        }
        let outer = std::mem::replace(&mut self.queries.innermost, self.queries.invariants.len());
        self.queries.is_over_population |= renews_steps;
        let outcome = self.choose_members(&source, condition, renews_steps);
        self.queries.is_over_population &= !renews_steps;
        self.queries.invariants.truncate(self.queries.innermost);
        self.queries.innermost = outer;
        outcome
    }

    /// An ARRAY keeps its indices, with `?` for each member that is not chosen.
    #[inline(always)]
    fn choose_members(
        &mut self,
        source: &Datum<'m>,
        condition: &'m Expr,
        renews_steps: bool,
    ) -> Outcome<Datum<'m>> {
        let (kind, first) = self.layout(source);
        let mut stored = match source {
            Datum::Stored(stored, _) => {
                let element = self.element(stored.domain);
                Some((stored.owner, self.stored_cell(stored).members(), element))
            }
            _ => None,
        };
        let mut chosen = Vec::new();
        for position in 0..self.size(source)? {
            self.spend(1)?;
            let steps = self.steps;
            let member = match &mut stored {
                Some((owner, cells, element)) => cells
                    .next()
                    .map_or(Ok(Datum::Unset), |cell| self.read(*owner, cell, *element))?,
                None => self.member(source, position)?,
            };
            let is_unset = member.is_unset();
            self.queries.variables.push(member);
            let verdict = if is_unset {
                Ok(Logical::Unknown)
            } else {
                self.test(condition)
            };
            let member = self.queries.variables.pop().unwrap_or_default();
            match verdict? {
                Logical::True => chosen.push(member),
                _ if kind == AggregateKind::Array => chosen.push(Datum::Unset),
                _ => {}
            }
            if renews_steps {
                self.steps = steps;
            }
        }
        Ok(Aggregate {
            first,
            ..Aggregate::new(kind, chosen)?
        }
        .into())
    }

    #[inline(never)]
    pub(super) fn invariant(&mut self, expr: &'m Expr) -> Outcome<Datum<'m>> {
        let known = &self.queries.invariants[self.queries.innermost..];
        if let Some((_, value)) = known.iter().find(|(known, _)| std::ptr::eq(*known, expr)) {
            return Ok(value.clone());
        }
        let value = self.eval(expr)?;
        self.queries.invariants.push((expr, value.clone()));
        Ok(value)
    }
}
