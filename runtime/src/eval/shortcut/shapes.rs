//! Recognises the functions that walk a graph of instances.

use express_dictionary::code::{Builtin, Expr, Operator, VariableIndex};
use express_dictionary::{AlgorithmIndex, Dictionary};

use super::outline::{self, FOUND, Part, bare, is_not_empty};
use super::tree::{any_part, each_child_mut};

/// The instance that a walk starts from, and the second parameter.
const START: Expr = Expr::Variable(0);
const SECOND: Expr = Expr::Variable(1);

/// Gives instances for an instance, which it names SELF.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Leaf {
    pub expr: Expr,
    /// Whether the function needs an aggregate here, where otherwise one instance would do.
    pub is_aggregate: bool,
}

/// A way through the graph, and what is picked up at each instance on it.
#[derive(Debug)]
pub(super) struct Route {
    pub next: Leaf,
    pub picks: Vec<Leaf>,
}

#[derive(Debug)]
pub(super) enum Shape {
    /// `f(aggregate)`: its members as a set.
    Collect,
    /// `f(start, seen)`: all that can be reached from `start` without passing one of `seen`.
    Walk(Leaf),
    /// `f(start)`: the set of what some pieces give, in their order.
    Gather(Route, Vec<Piece>),
    /// `f(start, other)`: whether anything picked up from `start` on is among what a leaf gives for `other`.
    Meets(Route, Leaf),
}

#[derive(Debug)]
pub(super) enum Piece {
    /// What the route picks up at the start.
    Start,
    /// What it picks up after the start.
    Beyond,
    /// Something else of the start.
    Other(Leaf),
}

pub(super) fn of(dictionary: &Dictionary, function: AlgorithmIndex) -> Option<Shape> {
    walk(dictionary, function)
        .and_then(|(next, minds_cycles)| minds_cycles.then_some(Shape::Walk(next)))
        .or_else(|| meets(dictionary, function))
        .or_else(|| collect(dictionary, function))
        .or_else(|| gather(dictionary, function))
}

/// The compiled form does not say how many parameters there are. Too few leave a variable unknown,
/// and a call with another number does not take the shortcut.
fn outline(
    dictionary: &Dictionary,
    function: AlgorithmIndex,
    parameters: u32,
) -> Option<Vec<Part>> {
    let function = &dictionary.program().code.algorithms[function];
    (function.variables.len() as u32 >= parameters)
        .then(|| outline::of(dictionary, function, parameters))?
}

/// `expr` as a leaf, if it depends on no other variable than `subject`.
fn leaf(expr: &Expr, subject: VariableIndex, is_aggregate: bool) -> Option<Leaf> {
    fn rename(expr: &mut Expr) {
        match expr {
            Expr::Variable(_) => *expr = Expr::This,
            _ => each_child_mut(expr, &mut |child, _| rename(child)),
        }
    }
    let is_other = |part: &Expr, _: u32| matches!(part, Expr::Variable(it) if *it != subject);
    let mut expr = (!any_part(expr, &is_other)).then(|| expr.clone())?;
    rename(&mut expr);
    Some(Leaf { expr, is_aggregate })
}

fn operands(expr: &Expr, wanted: Operator) -> Option<[&Expr; 2]> {
    match bare(expr) {
        Expr::Chain(left, rest) => match &rest[..] {
            [(operator, right)] if *operator == wanted => Some([left, right]),
            _ => None,
        },
        _ => None,
    }
}

fn call(expr: &Expr) -> Option<(AlgorithmIndex, [&Expr; 2])> {
    match bare(expr) {
        Expr::Call(function, arguments) => match &arguments[..] {
            [first, second] => Some((*function, [bare(first), bare(second)])),
            _ => None,
        },
        _ => None,
    }
}

fn collect(dictionary: &Dictionary, function: AlgorithmIndex) -> Option<Shape> {
    let [only] = &outline(dictionary, function, 1)?[..] else {
        return None;
    };
    let leaf = pick(only, 0)?;
    (leaf.is_aggregate && leaf.expr == Expr::This).then_some(Shape::Collect)
}

/// For each `u` of `next(start)` that has not been seen: add `u` and `f(u, seen + start)`.
///
/// Without a cycle, and with nothing seen at first, no test of what was seen makes a difference. The
/// flag says that they are also enough to keep every instance on the way out of the result.
fn walk(dictionary: &Dictionary, function: AlgorithmIndex) -> Option<(Leaf, bool)> {
    let parts = outline(dictionary, function, 2)?;
    let (parts, has_guard) = match &parts[..] {
        [Part::When(test, inside)] if unseen(test) == Some([&START, &SECOND]) => {
            (&inside[..], true)
        }
        all => (all, false),
    };
    let [Part::Each(source, member, body)] = parts else {
        return None;
    };
    let member = Expr::Variable(*member);
    let (next, mut seen) = without_seen(source);
    let body = match &body[..] {
        [Part::When(test, body)] => {
            let [_, among] = unseen(test).filter(|it| *it[0] == member)?;
            seen.extend(terms(among));
            &body[..]
        }
        all => all,
    };
    let [Part::Add(added), Part::Add(further)] = body else {
        return None;
    };
    let (called, [from, passed]) = call(further)?;
    let passed = terms(passed);
    let has_path = |terms: &[&Expr]| terms.contains(&&START) && terms.contains(&&SECOND);
    // The guard would stop at the very instance that is passed along.
    let may_pass = |term: &&Expr| is_seen(term) || (**term == member && !has_guard);
    let fits = (called, from, terms(added)) == (function, &member, vec![&member])
        && seen.iter().copied().all(is_seen)
        && passed.iter().all(may_pass)
        && !(has_guard && passed.contains(&&FOUND));
    let minds_cycles = has_path(&seen) && has_path(&passed) && !has_guard;
    Some((leaf(next, 0, true).filter(|_| fits)?, minds_cycles))
}

fn is_seen(term: &Expr) -> bool {
    [START, SECOND, FOUND].contains(term)
}

/// The `x` and the `set` of `NOT (x IN set)`.
fn unseen(test: &Expr) -> Option<[&Expr; 2]> {
    match test {
        Expr::Builtin(Builtin::Not, inside) => {
            Some(operands(inside.first()?, Operator::In)?.map(bare))
        }
        _ => None,
    }
}

/// A source that may leave out the members of some set: the source itself, and the terms of that set.
fn without_seen(source: &Expr) -> (&Expr, Vec<&Expr>) {
    let parts = match bare(source) {
        Expr::Query(query) => unseen(&query.1.1)
            .filter(|it| *it[0] == Expr::Member(0))
            .map(|it| [&query.1.0, it[1]]),
        // A difference takes out each member only once.
        other => operands(other, Operator::Subtract).filter(|it| matches!(it[0], Expr::UsedIn(..))),
    };
    match parts.map(|[all, set]| (all, terms(set))) {
        Some((all, seen)) if seen.iter().copied().all(is_seen) => (all, seen),
        _ => (source, Vec::new()),
    }
}

/// TRUE if `a(start)` and `b(other)` share a member, or if `f(u, other)` for a `u` of `next(start)`.
fn meets(dictionary: &Dictionary, function: AlgorithmIndex) -> Option<Shape> {
    let parts = outline(dictionary, function, 2)?;
    let [Part::When(test, found), Part::Each(next, member, body)] = &parts[..] else {
        return None;
    };
    let [Part::When(further, found_further)] = &body[..] else {
        return None;
    };
    let fits = [found, found_further]
        .iter()
        .all(|it| it[..] == [Part::Found])
        && call(further)? == (function, [&Expr::Variable(*member), &SECOND]);
    let sides = |own: &Expr, other: &Expr, is_aggregate: bool| {
        leaf(own, 0, true).zip(leaf(other, 1, is_aggregate))
    };
    let (own, other) = match is_not_empty(test) {
        Some(common) => {
            let [left, right] = operands(common, Operator::Multiply)?;
            sides(left, right, true).or_else(|| sides(right, left, true))?
        }
        None => {
            let [other, own] = operands(test, Operator::In)?;
            sides(own, other, false).filter(|_| *other == SECOND)?
        }
    };
    let (next, picks) = (leaf(next, 0, true)?, vec![own]);
    fits.then_some(Shape::Meets(Route { next, picks }, other))
}

/// Adds something for each instance of a walk from `start`, and perhaps for `start` itself.
fn gather(dictionary: &Dictionary, function: AlgorithmIndex) -> Option<Shape> {
    let walk_from_start = |expr: &Expr| {
        let (walker, arguments) = call(expr)?;
        (arguments == [&START, &Expr::Aggregate(Vec::new())])
            .then(|| Some(walk(dictionary, walker)?.0))?
    };
    // Each stop has its leaves, and the way there unless it is the start.
    let mut stops: Vec<(Option<Leaf>, Vec<Leaf>)> = Vec::new();
    for part in &outline(dictionary, function, 1)? {
        let terms = match part {
            Part::Each(source, ..) => terms(source),
            _ => Vec::new(),
        };
        match part {
            Part::Each(_, member, body) if terms.iter().any(|it| walk_from_start(it).is_some()) => {
                let picks: Vec<Leaf> = body
                    .iter()
                    .map(|it| pick(it, *member))
                    .collect::<Option<_>>()?;
                for term in terms {
                    let next = if *term == START {
                        None
                    } else {
                        Some(walk_from_start(term)?)
                    };
                    stops.push((next, picks.clone()));
                }
            }
            _ => stops.push((None, vec![pick(part, 0)?])),
        }
    }
    let (next, picks) = stops
        .iter()
        .find_map(|it| Some((it.0.clone()?, it.1.clone())))?;
    let mut pieces = Vec::new();
    for (way, leaves) in stops {
        match (way, leaves == picks) {
            (None, true) => pieces.push(Piece::Start),
            (None, false) => pieces.extend(leaves.into_iter().map(Piece::Other)),
            (Some(way), true) if way == next => pieces.push(Piece::Beyond),
            (Some(_), _) => return None,
        }
    }
    Some(Shape::Gather(Route { next, picks }, pieces))
}

/// The operands of a sum, with `x` for `[x]`.
fn terms(expr: &Expr) -> Vec<&Expr> {
    match bare(expr) {
        Expr::Aggregate(elements) if matches!(&elements[..], [(it, None)] if is_instance(bare(it))) =>
        {
            vec![bare(&elements[0].0)]
        }
        Expr::Chain(first, rest) if rest.iter().all(|it| it.0 == Operator::Add) => {
            let operands = [&**first].into_iter().chain(rest.iter().map(|it| &it.1));
            operands.flat_map(terms).collect()
        }
        other => vec![other],
    }
}

/// Whether it is the start, or the member of a loop.
fn is_instance(expr: &Expr) -> bool {
    matches!(expr, Expr::Variable(_)) && ![SECOND, FOUND].contains(expr)
}

/// What a part adds for `subject`: a value, or the members of one in a loop.
fn pick(part: &Part, subject: VariableIndex) -> Option<Leaf> {
    match part {
        Part::Add(value) => leaf(value, subject, false),
        Part::Each(source, member, body) => match &body[..] {
            [Part::Add(added)] if *bare(added) == Expr::Variable(*member) => {
                leaf(source, subject, true)
            }
            _ => None,
        },
        _ => None,
    }
}
