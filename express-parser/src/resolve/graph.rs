//! Walks over "depends on" relations, without recursion, since input sets their depth.

use std::collections::HashSet;
use std::hash::Hash;

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::Declaration;

/// The longest chain of supertypes, of defined types or of extensions. Tables that list what each
/// link inherits grow with its square.
pub(super) const CHAIN_LIMIT: usize = 1024;

/// `start` and all that it leads to, depth first and each once.
pub(crate) fn reachable<T: Copy + Eq + Hash, I>(start: T, next: impl Fn(T) -> I) -> Vec<T>
where
    I: Iterator<Item = T>,
{
    let (mut order, mut seen) = (vec![start], HashSet::from([start]));
    let mut stack = vec![next(start)];
    while let Some(top) = stack.last_mut() {
        match top.next() {
            Some(node) if seen.insert(node) => {
                order.push(node);
                stack.push(next(node));
            }
            Some(_) => {}
            None => drop(stack.pop()),
        }
    }
    order
}

impl Resolver<'_> {
    /// Orders nodes so that each follows those it depends on. An edge that closes a cycle or makes
    /// a chain too long is reported and removed. `relation` reads as "`a` is a subtype of `b`".
    pub(super) fn order_acyclic(
        &mut self,
        edges: &mut [Vec<usize>],
        declaration: fn(u32) -> Declaration,
        relation: &str,
    ) -> Vec<usize> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            OnPath(usize),
            Done { depth: usize },
        }
        let mut states = vec![State::New; edges.len()];
        let mut order = Vec::with_capacity(edges.len());
        let mut path: Vec<(usize, usize)> = Vec::new();
        for start in 0..edges.len() {
            if states[start] == State::New {
                states[start] = State::OnPath(0);
                path.push((start, 0));
            }
            while let Some(&(node, edge)) = path.last() {
                let Some(&next) = edges[node].get(edge) else {
                    let below = |&next: &usize| {
                        if let State::Done { depth } = states[next] {
                            depth + 1
                        } else {
                            0
                        }
                    };
                    let mut depth = edges[node].iter().map(below).max().unwrap_or(0);
                    if depth > CHAIN_LIMIT {
                        self.report_too_long(declaration(node as u32));
                        edges[node].clear();
                        depth = 0;
                    }
                    states[node] = State::Done { depth };
                    order.push(node);
                    path.pop();
                    continue;
                };
                let top = path.len() - 1;
                match states[next] {
                    State::Done { .. } => path[top].1 += 1,
                    State::New => {
                        states[next] = State::OnPath(path.len());
                        path.push((next, 0));
                    }
                    State::OnPath(position) => {
                        let cycle: Vec<_> = path[position..]
                            .iter()
                            .map(|&(node, _)| declaration(node as u32))
                            .collect();
                        self.report_cycle(Code::Cycle, &cycle, relation);
                        edges[node].remove(edge);
                    }
                }
            }
        }
        order
    }

    pub(super) fn report_too_long(&mut self, declaration: Declaration) {
        let message = format!(
            "`{}` builds on more than {CHAIN_LIMIT} other declarations",
            self.unit.name_of(declaration)
        );
        self.report(Diagnostic::new(
            Code::ChainTooLong,
            self.unit.span_of(declaration),
            message,
        ));
    }

    pub(super) fn report_cycle(&mut self, code: Code, cycle: &[Declaration], relation: &str) {
        let unit = &self.unit;
        let message = format!("`{}` {relation} itself", unit.name_of(cycle[0]));
        let mut error = Diagnostic::new(code, unit.span_of(cycle[0]), message);
        // The ends of a long cycle are enough to find it.
        let shown = (0..cycle.len())
            .filter(|&step| cycle.len() > 1 && (step < 5 || step == cycle.len() - 1));
        for step in shown {
            let (from, to) = (cycle[step], cycle[(step + 1) % cycle.len()]);
            error = error.also(
                unit.span_of(from),
                format!("`{}` {relation} `{}`", unit.name_of(from), unit.name_of(to)),
            );
        }
        self.report(error);
    }
}
