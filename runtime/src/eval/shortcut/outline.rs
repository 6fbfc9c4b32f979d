//! Reads a function as loops and conditions around what it adds to its result.
//!
//! Each variable is replaced by its value, so the outline's expressions name only the parameters
//! and the members of loops. A function that does anything else has no outline.

use express_dictionary::code::{
    Algorithm, Builtin, Expr, Operator, Repeat, Statement, Step, VariableIndex,
};
use express_dictionary::{AggregateKind, Dictionary, Domain, DomainIndex, Form};

use super::tree::{any_part, changed, each_child_mut};

/// No variable may stand for an expression of more parts, since each use copies it.
const MOST_PARTS: usize = 512;

/// The result so far.
pub(super) const FOUND: Expr = Expr::Variable(VariableIndex::MAX);

#[derive(Debug, PartialEq)]
pub(super) enum Part {
    /// Adds a member, or an aggregate's members, to the result.
    Add(Expr),
    /// Returns TRUE.
    Found,
    When(Expr, Vec<Part>),
    /// A loop over an aggregate. In its body, the variable stands for the member.
    Each(Expr, VariableIndex, Vec<Part>),
}

/// The outline of a function that returns a SET that it has built, or FALSE if it found nothing.
pub(super) fn of(
    dictionary: &Dictionary,
    function: &Algorithm,
    parameters: VariableIndex,
) -> Option<Vec<Part>> {
    let (Statement::Return(returned), statements) = function.body.split_last()? else {
        return None;
    };
    let is_set = |domain: Option<DomainIndex>| {
        let kind = domain.and_then(|it| fixed_kind(dictionary, it));
        kind == Some(AggregateKind::Set)
    };
    let result = match *returned {
        Expr::Variable(it) if it >= parameters && is_set(function.variables[it as usize].1) => {
            Some(is_set(function.returns).then_some(it)?)
        }
        Expr::Logical(Some(false)) => None,
        _ => return None,
    };
    let value = |it: VariableIndex| (it < parameters).then_some(Expr::Variable(it));
    let mut reader = Reader {
        dictionary,
        function,
        result,
        is_started: false,
        has_added: false,
        values: (0..function.variables.len() as u32).map(value).collect(),
        loops: Vec::new(),
        depth: 0,
    };
    let parts = reader.block(statements).filter(|_| !function.local)?;
    (result.is_none() || reader.is_started).then_some(parts)
}

/// The kind of an aggregation type that is written out, and whose bounds need no variable.
fn fixed_kind(dictionary: &Dictionary, domain: DomainIndex) -> Option<AggregateKind> {
    match dictionary.domain(domain) {
        Domain::Aggregate(of) if !of.has_computed_bound() => Some(of.kind),
        _ => None,
    }
}

/// An expression without the assignments that it has passed through.
pub(super) fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Cast(_, inner) | Expr::Invariant(inner) => bare(inner),
        _ => expr,
    }
}

/// The `x` of `SIZEOF(x) > 0`, however that is put.
pub(super) fn is_not_empty(condition: &Expr) -> Option<&Expr> {
    let Expr::Chain(size, rest) = condition else {
        return None;
    };
    match (&**size, &rest[..]) {
        (
            Expr::Builtin(Builtin::Sizeof, arguments),
            [(Operator::Greater | Operator::NotEqual, Expr::Integer(0))]
            | [(Operator::GreaterEqual, Expr::Integer(1))],
        ) => arguments.first(),
        _ => None,
    }
}

/// The opposite of a condition that is not UNKNOWN. No shape takes one that can be.
fn negated(condition: Expr) -> Expr {
    match condition {
        Expr::Chain(size, rest) if rest == [(Operator::Equal, Expr::Integer(0))] => {
            Expr::Chain(size, vec![(Operator::NotEqual, Expr::Integer(0))])
        }
        Expr::Builtin(Builtin::Not, mut operands) if operands.len() == 1 => operands.remove(0),
        _ => Expr::Builtin(Builtin::Not, vec![condition]),
    }
}

fn guarded(condition: Expr, body: Vec<Part>) -> Vec<Part> {
    let loops_over = |source: &Expr| {
        let is_over = |part: &Part| matches!(part, Part::Each(it, ..) if it == source);
        body.iter().all(is_over)
    };
    // A loop over nothing does nothing anyway.
    match is_not_empty(&condition).is_some_and(loops_over) {
        true => body,
        false => vec![Part::When(condition, body)],
    }
}

struct Reader<'d> {
    dictionary: &'d Dictionary,
    function: &'d Algorithm,
    result: Option<VariableIndex>,
    /// Whether the result has been given its first value.
    is_started: bool,
    has_added: bool,
    /// What each variable stands for, where that is known.
    values: Vec<Option<Expr>>,
    /// For each loop around, the variable that holds its aggregate, and its counter.
    loops: Vec<(VariableIndex, VariableIndex)>,
    depth: usize,
}

impl Reader<'_> {
    fn block(&mut self, statements: &[Statement]) -> Option<Vec<Part>> {
        let mut parts = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            // What follows an early SKIP or RETURN runs only if that was not taken.
            if let Statement::If(condition, then, otherwise) = statement
                && self.leaves(then)
            {
                let rest = [&otherwise[..], &statements[index + 1..]].concat();
                let condition = negated(self.expr(condition)?);
                parts.extend(guarded(condition, self.block(&rest)?));
                break;
            }
            parts.extend(self.statement(statement)?);
        }
        Some(parts)
    }

    /// Whether some statements do nothing but leave the block that they stand in, with the result as it is.
    fn leaves(&self, statements: &[Statement]) -> bool {
        match statements {
            [Statement::Skip] => self.depth > 0 && self.depth == self.loops.len(),
            [Statement::Return(Expr::Variable(it))] => {
                self.depth == 0 && self.is_started && Some(*it) == self.result
            }
            [Statement::Return(Expr::Aggregate(none))] => {
                self.depth == 0 && !self.has_added && none.is_empty() && self.result.is_some()
            }
            _ => false,
        }
    }

    /// A block that may run any number of times, after which what it changes is unknown.
    fn inner_block(&mut self, statements: &[Statement]) -> Option<Vec<Part>> {
        self.depth += 1;
        let parts = self.block(statements)?;
        self.depth -= 1;
        self.forget(statements);
        Some(parts)
    }

    fn forget(&mut self, statements: &[Statement]) {
        for variable in statements.iter().flat_map(changed) {
            self.values[variable as usize] = None;
        }
    }

    fn statement(&mut self, statement: &Statement) -> Option<Vec<Part>> {
        match statement {
            Statement::Assign(place, value) if place.outer.is_none() && place.steps.is_empty() => {
                let value = self.expr(value)?;
                self.assign(place.variable, value)
            }
            Statement::Grow(variable, operands) if Some(*variable) == self.result => {
                self.has_added = true;
                let parts = operands.iter().map(|it| self.expr(it).map(Part::Add));
                parts.collect::<Option<_>>().filter(|_| self.is_started)
            }
            Statement::Grow(variable, operands) => {
                let old = self.values[*variable as usize].clone()?;
                let rest = operands
                    .iter()
                    .map(|it| Some((Operator::Add, self.expr(it)?)));
                let sum = Expr::Chain(Box::new(old), rest.collect::<Option<_>>()?);
                self.assign(*variable, sum)
            }
            Statement::If(condition, then, otherwise) => self.branch(condition, then, otherwise),
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Return(Expr::Logical(Some(true))) if self.result.is_none() => {
                Some(vec![Part::Found])
            }
            _ => None,
        }
    }

    fn assign(&mut self, variable: VariableIndex, value: Expr) -> Option<Vec<Part>> {
        if Some(variable) == self.result {
            let is_first = !std::mem::replace(&mut self.is_started, true) && self.depth == 0;
            let is_empty = matches!(&value, Expr::Aggregate(elements) if elements.is_empty());
            return (is_first && is_empty).then(Vec::new);
        }
        let domain = self.function.variables[variable as usize].1?;
        let holds_instances = matches!(
            self.dictionary.form(domain),
            Form::Entity(_) | Form::Select(_) | Form::Generic | Form::GenericEntity
        );
        let is_collection =
            fixed_kind(self.dictionary, domain).is_some_and(|it| it != AggregateKind::Array);
        let count = std::cell::Cell::new(0);
        let is_large = any_part(&value, &|_, _| count.replace(count.get() + 1) > MOST_PARTS);
        self.values[variable as usize] = Some(Expr::Cast(domain, Box::new(value)));
        ((holds_instances || is_collection) && !is_large).then(Vec::new)
    }

    fn branch(
        &mut self,
        condition: &Expr,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> Option<Vec<Part>> {
        let condition = self.expr(condition)?;
        let body = self.inner_block(then)?;
        match (otherwise, &body[..]) {
            ([], _) => Some(guarded(condition, body)),
            (_, []) if then.is_empty() => {
                Some(guarded(negated(condition), self.inner_block(otherwise)?))
            }
            (_, [Part::Found]) => {
                let rest = self.inner_block(otherwise)?;
                Some(
                    [Part::When(condition, body)]
                        .into_iter()
                        .chain(rest)
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// `REPEAT i := 1 TO SIZEOF(x)`.
    fn repeat(&mut self, repeat: &Repeat) -> Option<Vec<Part>> {
        let (counter, controls) = repeat.counter.as_ref()?;
        let [first, Expr::Builtin(last, arguments), Expr::Integer(1)] = &controls[..] else {
            return None;
        };
        // The two are the same for all but an ARRAY, for which no shortcut is taken.
        if *first != Expr::Integer(1)
            && *first != Expr::Builtin(Builtin::Loindex, arguments.clone())
        {
            return None;
        }
        let (Builtin::Sizeof | Builtin::Hiindex, [Expr::Variable(aggregate)], None, None) =
            (last, &arguments[..], &repeat.before, &repeat.after)
        else {
            return None;
        };
        let source = self.values[*aggregate as usize].clone()?;
        self.forget(&repeat.body);
        self.values[*aggregate as usize].as_ref()?;
        self.loops.push((*aggregate, *counter));
        let body = self.inner_block(&repeat.body)?;
        self.loops.pop();
        Some(vec![Part::Each(source, *counter, body)])
    }

    fn expr(&self, expr: &Expr) -> Option<Expr> {
        let (mut expr, mut is_known) = (expr.clone(), true);
        self.replace(&mut expr, &mut is_known);
        is_known.then_some(expr)
    }

    fn replace(&self, expr: &mut Expr, is_known: &mut bool) {
        if let Expr::Path(start, steps) = expr
            && let (Expr::Variable(aggregate), Some(Step::Index(Expr::Variable(counter)))) =
                (&**start, steps.first())
            && self.loops.contains(&(*aggregate, *counter))
        {
            let member = Expr::Variable(*counter);
            let mut rest = Expr::Path(Box::new(Expr::Indeterminate), steps.split_off(1));
            self.replace(&mut rest, is_known);
            *expr = match rest {
                Expr::Path(_, steps) if !steps.is_empty() => Expr::Path(Box::new(member), steps),
                _ => member,
            };
            return;
        }
        match expr {
            // It stands for what has been added by some time. No leaf may name it.
            Expr::Variable(it) if Some(*it) == self.result && self.is_started => *expr = FOUND,
            Expr::Variable(variable) => match &self.values[*variable as usize] {
                Some(value) => *expr = value.clone(),
                None => *is_known = false,
            },
            Expr::Outer(..) => *is_known = false,
            Expr::Constant(it) => {
                *is_known &= !self.dictionary.program().code.constants[*it as usize].local
            }
            Expr::Call(it, _) if self.dictionary.program().code.algorithms[*it].local => {
                *is_known = false
            }
            _ => each_child_mut(expr, &mut |child, _| self.replace(child, is_known)),
        }
    }
}
