//! Finds the values that broke a rule.

use express_dictionary::code::{Builtin, Expr};

use crate::eval::Evaluator;
use crate::eval::print::Printer;
use crate::eval::trace::{Exit, Guard};

/// How many parts of one expression are shown, and how many calls inside each other are followed.
const MOST_VALUES: usize = 12;
const MOST_CALLS: usize = 3;

/// Parts of expressions, each with its value.
type Values = Vec<(String, String)>;

/// The parts of an expression that read the model, each with its value for the current SELF. A
/// QUERY shows the members that it chose, which are usually the culprits.
pub(super) fn explain<'m>(
    evaluator: &mut Evaluator<'m>,
    printer: &mut Printer<'m>,
    rule: &'m Expr,
) -> Values {
    let mut values = Values::new();
    add_parts(evaluator, printer, rule, &mut values);
    add_exit(evaluator, rule, MOST_CALLS, &mut values);
    values
}

fn add_parts<'m>(
    evaluator: &mut Evaluator<'m>,
    printer: &mut Printer<'m>,
    expr: &'m Expr,
    values: &mut Values,
) {
    let (mut parts, most) = (Vec::new(), values.len() + MOST_VALUES);
    collect(expr, &mut parts);
    for part in parts {
        let text = match part {
            Expr::Query(query) => {
                format!("QUERY({} <* {} | ..)", query.0, printer.print(&query.1.0))
            }
            _ => printer.print(part),
        };
        let is_verdict = std::ptr::eq(part, expr) && matches!(part, Expr::Call(..));
        if !is_verdict && let Ok(value) = evaluator.eval(part) {
            let entry = (text, evaluator.show(&value));
            if !values.contains(&entry) {
                values.push(entry);
            }
        }
        if values.len() == most {
            break;
        }
    }
}

/// If an expression is one call, adds the RETURN that it reached and the values that led there.
fn add_exit<'m>(evaluator: &mut Evaluator<'m>, expr: &'m Expr, calls: usize, values: &mut Values) {
    let (function, arguments) = match expr {
        Expr::Call(function, arguments) if calls > 0 => (*function, arguments),
        Expr::Builtin(Builtin::Not, operands) if operands.len() == 1 => {
            return add_exit(evaluator, &operands[0], calls, values);
        }
        _ => return,
    };
    evaluator.trace(function, arguments, |evaluator, Exit { value, guards }| {
        let mut printer = Printer::new(evaluator.dictionary, Some(function));
        let (mut before, mut deciders) = (String::new(), Vec::new());
        for guard in guards {
            let (opening, expr, closing) = match guard {
                Guard::If(condition, true) => ("IF", condition, "THEN"),
                Guard::If(condition, false) => ("IF", condition, "THEN .. ELSE"),
                Guard::Case(selector) => ("CASE", selector, "OF .."),
            };
            before += &format!("{opening} {} {closing} ", printer.print(expr));
            deciders.push(expr);
        }
        let name = &evaluator.code.algorithms[function].name;
        values.push((
            format!("the RETURN that {name} reached"),
            format!("{before}RETURN ({})", printer.print(value)),
        ));
        for expr in deciders.into_iter().chain([value]) {
            add_parts(evaluator, &mut printer, expr, values);
            add_exit(evaluator, expr, calls - 1, values);
        }
    });
}

fn collect<'m>(expr: &'m Expr, parts: &mut Vec<&'m Expr>) {
    match expr {
        Expr::This
        | Expr::Attribute(_)
        | Expr::Variable(_)
        | Expr::Constant(_)
        | Expr::Population(_)
        | Expr::Query(_)
        | Expr::UsedIn(..) => parts.push(expr),
        Expr::Path(start, _) => {
            parts.push(expr);
            if let Expr::Call(_, arguments) = &**start {
                arguments
                    .iter()
                    .for_each(|argument| collect(argument, parts));
            }
        }
        Expr::Call(_, arguments) => {
            parts.push(expr);
            arguments
                .iter()
                .for_each(|argument| collect(argument, parts));
        }
        Expr::Builtin(_, operands) | Expr::All(operands) | Expr::Any(operands) => {
            operands.iter().for_each(|operand| collect(operand, parts));
        }
        Expr::Chain(first, rest) | Expr::Interval(first, rest) => {
            collect(first, parts);
            rest.iter().for_each(|(_, operand)| collect(operand, parts));
        }
        Expr::Aggregate(elements) => elements.iter().for_each(|(value, _)| collect(value, parts)),
        Expr::Cast(_, value)
        | Expr::Invariant(value)
        | Expr::Is(_, value)
        | Expr::CountTypes(_, value) => collect(value, parts),
        _ => {}
    }
}
