//! Finds out how a function came to its result, for the explanation of a finding.

use express_dictionary::AlgorithmIndex;
use express_dictionary::code::{Expr, Statement};

use super::Evaluator;

/// The RETURN that ended a call.
pub(crate) struct Exit<'m> {
    pub value: &'m Expr,
    /// What decided for it, from the outside in.
    pub guards: Vec<Guard<'m>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Guard<'m> {
    /// A condition, and whether the THEN was taken.
    If(&'m Expr, bool),
    /// A selector.
    Case(&'m Expr),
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
            if let Some(exit) = this.last_return.and_then(|value| find(body, value)) {
                look(this, exit);
            }
            Ok(())
        });
    }
}

fn find<'m>(statements: &'m [Statement], returned: &Expr) -> Option<Exit<'m>> {
    let within = |block: &'m [Statement], guard: Guard<'m>| {
        let mut exit = find(block, returned)?;
        exit.guards.insert(0, guard);
        Some(exit)
    };
    statements.iter().find_map(|statement| match statement {
        Statement::Return(value) if std::ptr::eq(value, returned) => {
            let guards = Vec::new();
            Some(Exit { value, guards })
        }
        Statement::If(condition, then, otherwise) => within(then, Guard::If(condition, true))
            .or_else(|| within(otherwise, Guard::If(condition, false))),
        Statement::Case(selector, actions, otherwise) => {
            let mut blocks = actions.iter().map(|(_, action)| action).chain([otherwise]);
            blocks.find_map(|block| within(block, Guard::Case(selector)))
        }
        Statement::Repeat(repeat) => find(&repeat.body, returned),
        _ => None,
    })
}
