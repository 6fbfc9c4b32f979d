//! Functions, procedures, global rules and their statements.

use super::expression::{expression, reference};
use super::types::data_type;
use super::{declarations, name, where_rules};
use crate::Span;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Algorithm, Increment, Repeat, Statement, StatementKind, Variables};
use crate::syntax::token::Kind;
use crate::syntax::tree::{Children, Node, Rule};

pub(super) fn algorithm<'s>(
    mut children: Children<'_, 's>,
    errors: &mut Vec<Diagnostic>,
) -> Algorithm<'s> {
    let mut algorithm = Algorithm::default();
    loop {
        algorithm.where_rules.extend(where_rules(&mut children));
        let Some(child) = children.next() else {
            return algorithm;
        };
        if !matches!(child.rule, Rule::parameter | Rule::data_type | Rule::name) {
            let is_first = algorithm.body == Span::default();
            algorithm.body = Span {
                start: if is_first {
                    child.span()
                } else {
                    algorithm.body
                }
                .start,
                ..child.span()
            };
        }
        match child.rule {
            Rule::parameter => algorithm.parameters.push(variables(child)),
            Rule::data_type => algorithm.returns = Some(data_type(child)),
            Rule::name => algorithm.entities.push(name(child)),
            Rule::local_block => algorithm.locals = child.children().map(variables).collect(),
            Rule::statements => algorithm.statements = statements(child),
            _ => declarations(child, &mut algorithm.declarations, errors),
        }
    }
}

fn variables<'s>(node: Node<'_, 's>) -> Variables<'s> {
    let mut children = node.children();
    let names = children.repeated(Rule::name).map(name).collect();
    Variables {
        var: node.first() == Kind::Var,
        names,
        ty: data_type(children.expect()),
        initial: children.next().map(expression),
    }
}

fn statements<'s>(node: Node<'_, 's>) -> Vec<Statement<'s>> {
    node.children().map(statement).collect()
}

fn statement<'s>(node: Node<'_, 's>) -> Statement<'s> {
    let mut children = node.children();
    let kind = match node.first() {
        Kind::Name => match children.optional(Rule::arguments) {
            Some(arguments) => {
                StatementKind::Call(name(node), arguments.children().map(expression).collect())
            }
            None if children.is_done() => StatementKind::Call(name(node), Vec::new()),
            None => StatementKind::Assign(
                reference(node, &mut children),
                expression(children.expect()),
            ),
        },
        Kind::Return => StatementKind::Return(children.next().map(expression)),
        Kind::If => StatementKind::If(
            expression(children.expect()),
            statements(children.expect()),
            children.next().map_or_else(Vec::new, statements),
        ),
        Kind::Repeat => StatementKind::Repeat(Box::new(repeat(children))),
        Kind::Case => case(children),
        Kind::Begin => StatementKind::Compound(statements(children.expect())),
        Kind::Alias => {
            let (variable, target) = (name(children.expect()), children.expect());
            StatementKind::Alias(
                variable,
                reference(target, &mut target.children()),
                statements(children.expect()),
            )
        }
        Kind::Escape => StatementKind::Escape,
        Kind::Skip => StatementKind::Skip,
        _ => StatementKind::Null,
    };
    Statement {
        kind,
        span: node.span(),
    }
}

fn case<'s>(mut children: Children<'_, 's>) -> StatementKind<'s> {
    let action = |action: Node<'_, 's>| {
        let mut parts = action.children();
        let labels = parts.repeated(Rule::expression).map(expression).collect();
        (labels, statement(parts.expect()))
    };
    let selector = expression(children.expect());
    let actions = children.repeated(Rule::case_action).map(action).collect();
    let otherwise = children
        .next()
        .map(|it| Box::new(statement(it.children().expect())));
    StatementKind::Case(selector, actions, otherwise)
}

fn repeat<'s>(mut children: Children<'_, 's>) -> Repeat<'s> {
    let condition = |control: Node<'_, 's>| expression(control.children().expect());
    let increment = |increment: Node<'_, 's>| {
        let mut parts = increment.children();
        Increment {
            variable: name(parts.expect()),
            from: expression(parts.expect()),
            to: expression(parts.expect()),
            by: parts.next().map(expression),
        }
    };
    Repeat {
        increment: children.optional(Rule::increment).map(increment),
        while_condition: children.optional(Rule::while_control).map(condition),
        until_condition: children.optional(Rule::until_control).map(condition),
        body: statements(children.expect()),
    }
}
