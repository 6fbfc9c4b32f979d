//! Visits the parts of expressions and statements.

use express_dictionary::code::{Expr, Statement, Step, VariableIndex};

/// Calls `$visit` with each expression directly inside `$expr`, and whether that is a query's condition.
macro_rules! children {
    ($expr:expr, $visit:expr, $($mutable:tt)?) => {
        match $expr {
            Expr::Call(_, all) | Expr::Builtin(_, all) | Expr::All(all) | Expr::Any(all) => {
                for it in all {
                    $visit(it, false);
                }
            }
            Expr::Construct(parts) => {
                for (_, arguments) in parts {
                    for (_, it) in arguments {
                        $visit(it, false);
                    }
                }
            }
            Expr::Cast(_, it)
            | Expr::Is(_, it)
            | Expr::CountTypes(_, it)
            | Expr::UsedIn(it, ..)
            | Expr::Invariant(it) => $visit(it, false),
            Expr::Chain(first, rest) | Expr::Interval(first, rest) => {
                $visit(first, false);
                for (_, it) in rest {
                    $visit(it, false);
                }
            }
            Expr::Path(start, steps) => {
                $visit(start, false);
                for step in steps {
                    match step {
                        Step::Index(it) => $visit(it, false),
                        Step::Range(limits) => {
                            $visit(& $($mutable)? limits.0, false);
                            $visit(& $($mutable)? limits.1, false);
                        }
                        _ => {}
                    }
                }
            }
            Expr::Aggregate(elements) => {
                for (it, repetition) in elements {
                    $visit(it, false);
                    if let Some(it) = repetition {
                        $visit(it, false);
                    }
                }
            }
            Expr::Query(query) => {
                $visit(& $($mutable)? query.1.0, false);
                $visit(& $($mutable)? query.1.1, true);
            }
            _ => {}
        }
    };
}

pub(super) fn each_child_mut(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr, bool)) {
    children!(expr, visit, mut);
}

/// Whether `test` holds for any part of `expr`. It is also told how many of the queries in `expr`
/// lie around the part.
pub(super) fn any_part(expr: &Expr, test: &dyn Fn(&Expr, u32) -> bool) -> bool {
    fn search(expr: &Expr, depth: u32, test: &dyn Fn(&Expr, u32) -> bool) -> bool {
        let mut found = test(expr, depth);
        let mut visit = |child: &Expr, is_condition: bool| {
            found = found || search(child, depth + u32::from(is_condition), test);
        };
        children!(expr, visit,);
        found
    }
    search(expr, 0, test)
}

/// The blocks directly inside a statement.
pub(super) fn blocks(statement: &Statement) -> Vec<&[Statement]> {
    match statement {
        Statement::If(_, then, otherwise) => vec![then, otherwise],
        Statement::Case(_, actions, otherwise) => {
            let actions = actions.iter().map(|(_, action)| &action[..]);
            actions.chain([&otherwise[..]]).collect()
        }
        Statement::Repeat(repeat) => vec![&repeat.body],
        _ => Vec::new(),
    }
}

/// The variables that a statement may change.
pub(super) fn changed(statement: &Statement) -> Vec<VariableIndex> {
    let mut variables = match statement {
        Statement::Assign(place, _)
        | Statement::Insert(place, ..)
        | Statement::Remove(place, _) => {
            vec![place.variable]
        }
        Statement::Grow(variable, _) => vec![*variable],
        Statement::Call(_, _, results) => results.iter().map(|(_, it)| it.variable).collect(),
        Statement::Repeat(repeat) => repeat.counter.iter().map(|it| it.0).collect(),
        _ => Vec::new(),
    };
    variables.extend(blocks(statement).into_iter().flatten().flat_map(changed));
    variables
}

/// Whether `test` holds for any statement, however deep.
pub(super) fn any_statement(statements: &[Statement], test: &dyn Fn(&Statement) -> bool) -> bool {
    let inside = |it: &Statement| blocks(it).iter().any(|block| any_statement(block, test));
    statements.iter().any(|it| test(it) || inside(it))
}
