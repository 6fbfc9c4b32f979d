//! Finds the values that broke a rule.

use express_dictionary::code::Expr;

use crate::eval::Evaluator;
use crate::eval::print::Printer;

const MOST_VALUES: usize = 12;

/// The parts of an expression that read the model, each with its value for the current SELF. A
/// QUERY shows the members that it chose, which are usually the culprits.
pub(super) fn explain<'m>(
    evaluator: &mut Evaluator<'m>,
    printer: &mut Printer<'m>,
    rule: &'m Expr,
) -> Vec<(String, String)> {
    let mut parts = Vec::new();
    collect(rule, &mut parts);
    let mut values: Vec<(String, String)> = Vec::new();
    for part in parts {
        let text = match part {
            Expr::Query(query) => {
                format!("QUERY({} <* {} | ..)", query.0, printer.print(&query.1.0))
            }
            _ => printer.print(part),
        };
        let is_verdict = std::ptr::eq(part, rule) && matches!(part, Expr::Call(..));
        if !is_verdict && let Ok(value) = evaluator.eval(part) {
            let entry = (text, evaluator.show(&value));
            if !values.contains(&entry) {
                values.push(entry);
            }
        }
        if values.len() == MOST_VALUES {
            break;
        }
    }
    values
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
        Expr::Cast(_, value) | Expr::Is(_, value) | Expr::CountTypes(_, value) => {
            collect(value, parts)
        }
        _ => {}
    }
}
