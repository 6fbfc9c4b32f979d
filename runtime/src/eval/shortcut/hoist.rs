//! Marks the expressions in a REPEAT that have one value in every round.
//!
//! A marked expression is still evaluated where it stands, but only the first time.

use express_dictionary::AlgorithmIndex;
use express_dictionary::code::{Builtin, Code, Expr, Operator, Statement, VariableIndex};

use super::tree::{any_part, any_statement, changed, each_child_mut};

pub(super) fn body(code: &Code, index: AlgorithmIndex) -> Option<Vec<Statement>> {
    let algorithm = &code.algorithms[index];
    let is_loop = |it: &Statement| matches!(it, Statement::Repeat(_));
    // A call may change the variables of the algorithm that it is declared in.
    let shares_variables = || {
        let reaches_out = |it: &Statement| changes_outer(it, index);
        let mut locals = code.algorithms.iter().filter(|it| it.local);
        algorithm.local || locals.any(|it| any_statement(&it.body, &reaches_out))
    };
    if !any_statement(&algorithm.body, &is_loop) || shares_variables() {
        return None;
    }
    let mut marker = Marker {
        code,
        changing: None,
        has_marked: false,
    };
    let mut body = algorithm.body.clone();
    marker.block(&mut body);
    marker.has_marked.then_some(body)
}

fn changes_outer(statement: &Statement, outer: AlgorithmIndex) -> bool {
    match statement {
        Statement::Assign(place, _)
        | Statement::Insert(place, ..)
        | Statement::Remove(place, _) => place.outer == Some(outer),
        Statement::Call(_, _, results) => results.iter().any(|(_, it)| it.outer == Some(outer)),
        _ => false,
    }
}

struct Marker<'c> {
    code: &'c Code,
    /// The variables that the innermost loop changes; `None` outside loops.
    changing: Option<Vec<VariableIndex>>,
    has_marked: bool,
}

impl Marker<'_> {
    fn block(&mut self, statements: &mut [Statement]) {
        statements.iter_mut().for_each(|it| self.statement(it));
    }

    fn statement(&mut self, statement: &mut Statement) {
        let changing = matches!(statement, Statement::Repeat(_)).then(|| changed(statement));
        match statement {
            Statement::Assign(_, value) => self.expr(value),
            Statement::Grow(_, operands) => operands.iter_mut().for_each(|it| self.expr(it)),
            Statement::If(condition, then, otherwise) => {
                self.expr(condition);
                self.block(then);
                self.block(otherwise);
            }
            Statement::Repeat(repeat) => {
                let outer = std::mem::replace(&mut self.changing, changing);
                let conditions = repeat.before.iter_mut().chain(&mut repeat.after);
                conditions.for_each(|it| self.expr(it));
                self.block(&mut repeat.body);
                self.changing = outer;
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let Some(changing) = &self.changing else {
            return;
        };
        let varies = |part: &Expr, _: u32| match part {
            Expr::Variable(variable) => changing.contains(variable),
            Expr::Constant(constant) => self.code.constants[*constant as usize].local,
            Expr::Call(function, _) => self.code.algorithms[*function].local,
            // Each round must construct its own instances.
            Expr::Outer(..) | Expr::Construct(_) => true,
            _ => false,
        };
        if takes_work(expr) && !any_part(expr, &varies) {
            *expr = Expr::Invariant(Box::new(std::mem::replace(expr, Expr::Indeterminate)));
            self.has_marked = true;
            return;
        }
        // A query's condition has invariants of its own.
        each_child_mut(expr, &mut |child, is_condition| {
            if !is_condition {
                self.expr(child);
            }
        });
    }
}

fn takes_work(expr: &Expr) -> bool {
    match expr {
        Expr::Call(..) | Expr::Query(_) | Expr::UsedIn(..) => true,
        Expr::Builtin(function, _) => matches!(function, Builtin::Usedin | Builtin::Rolesof),
        // The intersection of two aggregates.
        Expr::Chain(first, rest) => {
            matches!(rest[..], [(Operator::Multiply, _)]) && takes_work(first)
        }
        _ => false,
    }
}
