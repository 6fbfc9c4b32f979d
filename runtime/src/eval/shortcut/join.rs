//! Runs a query that is repeated over one large source as a join.
//!
//! In `QUERY(v <* version | v.of_product :=: p)`, the source is indexed by `v.of_product`, and only
//! the members under `p` are tested. For each of the others one operand of the condition's AND is
//! FALSE, and so is the whole.

use std::rc::Rc;

use express_dictionary::AlgorithmIndex;
use express_dictionary::code::{Expr, Operator};
use foldhash::HashMap;

use super::outline::is_not_empty;
use super::shapes::{Leaf, Route, Shape};
use super::tree::any_part;
use crate::eval::datum::{Aggregate, Datum};
use crate::eval::memo::CHEAP;
use crate::eval::{Evaluator, Outcome};
use crate::store::Slot;

/// What finding one member's keys may spend. The index serves many rounds, so none is charged.
const KEY_STEPS: u64 = 100_000;

/// One side of a test that holds only if the two share an instance.
#[derive(Clone, Copy)]
enum Side<'m> {
    /// An expression, and whether it must give an aggregate or else one instance.
    Value(&'m Expr, bool),
    /// What a function picks up from the instance that an expression gives.
    Picked(&'m Expr, AlgorithmIndex, &'m Route),
    /// What a leaf gives for that instance.
    Leaf(&'m Expr, &'m Leaf),
}

impl<'m> Side<'m> {
    fn expr(self) -> &'m Expr {
        match self {
            Self::Value(expr, _) | Self::Picked(expr, ..) | Self::Leaf(expr, _) => expr,
        }
    }
}

struct Join<'m> {
    /// The side that depends on the member alone, and the one that does not depend on it.
    sides: [Side<'m>; 2],
    source: Rc<Aggregate<'m>>,
    /// Made when the same source comes a second time.
    index: Option<Rc<Index>>,
}

/// Positions in the source, in order.
#[derive(Default)]
struct Index {
    by_key: HashMap<Slot, Vec<usize>>,
    /// The members whose keys are not plain instances, which are always tested.
    odd: Vec<usize>,
}

/// By the address of a query's condition; `None` if that has no test to join on.
#[derive(Default)]
pub(crate) struct Joins<'m>(HashMap<*const Expr, Option<Join<'m>>>);

impl<'m> Evaluator<'m> {
    /// The positions of the only members for which `condition` may be anything but FALSE.
    #[inline]
    pub(in crate::eval) fn candidates(
        &mut self,
        source: &Datum<'m>,
        condition: &'m Expr,
    ) -> Option<Vec<usize>> {
        match source {
            Datum::Aggregate(source, _)
                if source.members.len() > CHEAP && self.shortcuts.is_some() =>
            {
                self.look_up(source, condition)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn look_up(&mut self, source: &Rc<Aggregate<'m>>, condition: &'m Expr) -> Option<Vec<usize>> {
        let address = std::ptr::from_ref(condition);
        let (sides, index) = match self.joins.0.get(&address) {
            Some(None) => return None,
            Some(Some(join)) if Rc::ptr_eq(&join.source, source) => {
                (join.sides, join.index.clone())
            }
            known => {
                let sides = known.and_then(|it| Some(it.as_ref()?.sides));
                let join = sides.or_else(|| self.sides(condition)).map(|sides| Join {
                    sides,
                    source: source.clone(),
                    index: None,
                });
                self.joins.0.insert(address, join);
                return None;
            }
        };
        let index = index.unwrap_or_else(|| Rc::new(self.build_index(source, sides[0])));
        let join = Join {
            sides,
            source: source.clone(),
            index: Some(index.clone()),
        };
        self.joins.0.insert(address, Some(join));

        let keys = self.keys(sides[1], Datum::Unset).ok()??;
        let found = keys
            .iter()
            .filter_map(|key| index.by_key.get(key))
            .flatten();
        let mut positions: Vec<usize> = found.chain(&index.odd).copied().collect();
        positions.sort_unstable();
        positions.dedup();
        Some(positions)
    }

    fn build_index(&mut self, source: &Aggregate<'m>, side: Side<'m>) -> Index {
        let (mut index, steps) = (Index::default(), self.steps);
        // Keys that need a join of their own would have their steps renewed without end.
        let is_nested = std::mem::replace(&mut self.is_indexing, true);
        for (position, member) in source.members.iter().enumerate() {
            self.steps = if is_nested { 0 } else { KEY_STEPS };
            match self.keys(side, member.clone()) {
                Ok(Some(keys)) => {
                    for key in keys {
                        index.by_key.entry(key).or_default().push(position);
                    }
                }
                _ => index.odd.push(position),
            }
        }
        (self.steps, self.is_indexing) = (steps, is_nested);
        index
    }

    /// The instances of one side, for a member.
    fn keys(&mut self, side: Side<'m>, member: Datum<'m>) -> Outcome<Option<Vec<Slot>>> {
        let value = self.with_member(member, |this| this.eval(side.expr())).1?;
        match (side, &value) {
            (Side::Value(_, true), _) => self.instances_in(&value, true),
            (Side::Value(_, false), &Datum::Instance(only)) => Ok(Some(vec![only])),
            (Side::Picked(_, function, route), &Datum::Instance(start)) => {
                Ok(self.picked_from(function, route, start))
            }
            (Side::Leaf(_, leaf), &Datum::Instance(other)) => self.instances_of(leaf, other),
            _ => Ok(None),
        }
    }

    /// The first test in a condition to join on.
    fn sides(&self, condition: &'m Expr) -> Option<[Side<'m>; 2]> {
        let sides = match (condition, is_not_empty(condition).unwrap_or(condition)) {
            (Expr::All(operands), _) => return operands.iter().find_map(|it| self.sides(it)),
            (Expr::Call(function, arguments), _) => {
                match (self.shape(*function)?, &arguments[..]) {
                    (Shape::Meets(route, leaf), [start, other]) => [
                        Side::Picked(start, *function, route),
                        Side::Leaf(other, leaf),
                    ],
                    _ => return None,
                }
            }
            (_, test @ Expr::Chain(left, rest)) => {
                let is_counted = !std::ptr::eq(test, condition);
                let (are_aggregates, right) = match (&rest[..], is_counted) {
                    ([(Operator::Same, right)], false) => ([false, false], right),
                    ([(Operator::In, right)], false) => ([false, true], right),
                    ([(Operator::Multiply, right)], true) => ([true, true], right),
                    _ => return None,
                };
                [
                    Side::Value(left, are_aggregates[0]),
                    Side::Value(right, are_aggregates[1]),
                ]
            }
            _ => return None,
        };
        let is_member = |part: &Expr, depth: u32| *part == Expr::Member(depth);
        let is_context = |part: &Expr, depth: u32| match *part {
            Expr::Member(outer) => outer > depth,
            Expr::Constant(it) => self.code.constants[it as usize].local,
            Expr::Call(it, _) => self.code.algorithms[it].local,
            Expr::This | Expr::Attribute(_) | Expr::Variable(_) | Expr::Outer(..) => true,
            _ => false,
        };
        let fits = |[own, other]: &[Side<'m>; 2]| {
            !any_part(own.expr(), &is_context) && !any_part(other.expr(), &is_member)
        };
        [sides, [sides[1], sides[0]]].into_iter().find(fits)
    }
}
