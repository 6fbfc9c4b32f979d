//! Finds out how a function came to its result, for the explanation of a finding.

use express_dictionary::AlgorithmIndex;
use express_dictionary::code::{Expr, Statement};

use super::Evaluator;

/// The RETURN that ended a call.
pub(crate) struct Exit<'m> {
    pub value: &'m Expr,
    /// The innermost IF around it: its condition, and whether the RETURN is in its THEN.
    pub guard: Option<(&'m Expr, bool)>,
}

impl<'m> Evaluator<'m> {
    /// Calls a function, and then `look` while the function's variables still stand.
    pub fn trace(
        &mut self,
        function: AlgorithmIndex,
        arguments: &'m [Expr],
        look: impl FnOnce(&mut Self, Exit<'m>),
    ) {
        let body = self.body_of(function);
        // A failure only leaves the explanation shorter.
        _ = self.invoke(function, arguments, |this, _| {
            if let Some(exit) = this.last_return.and_then(|value| find(body, value, None)) {
                look(this, exit);
            }
            Ok(())
        });
    }
}

fn find<'m>(
    statements: &'m [Statement],
    returned: &Expr,
    guard: Option<(&'m Expr, bool)>,
) -> Option<Exit<'m>> {
    statements.iter().find_map(|statement| match statement {
        Statement::Return(value) if std::ptr::eq(value, returned) => Some(Exit { value, guard }),
        Statement::If(condition, then, otherwise) => find(then, returned, Some((condition, true)))
            .or_else(|| find(otherwise, returned, Some((condition, false)))),
        Statement::Case(_, actions, otherwise) => {
            let mut blocks = actions.iter().map(|(_, action)| action).chain([otherwise]);
            blocks.find_map(|block| find(block, returned, guard))
        }
        Statement::Repeat(repeat) => find(&repeat.body, returned, guard),
        _ => None,
    })
}
