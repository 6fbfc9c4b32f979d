//! Expressions: gives the grammar's flat runs of operators their precedence (12.1).

use std::f64::consts;

use super::{name, name_at};
use crate::Span;
use crate::schema::{BinaryOp, ExprKind as Literal, UnaryOp};
use crate::syntax::ast::{Expr, ExprKind, Qualifier};
use crate::syntax::literal::string_value;
use crate::syntax::token::Kind;
use crate::syntax::tree::{Children, Node, Rule};

/// Builds an `expression` or a `simple_expression`.
pub(super) fn expression<'s>(node: Node<'_, 's>) -> Expr<'s> {
    chain(&mut node.children(), 0).0
}

/// Reads operands for as long as the operators between them bind at least as tightly as `loosest`.
/// Also gives the span with any parentheses, which that of a lone operand leaves out.
fn chain<'s>(operands: &mut Children<'_, 's>, loosest: u8) -> (Expr<'s>, Span) {
    let first = operands.expect();
    let (mut left, mut span) = (operand(first), first.span());
    let next_operator =
        |operands: &Children| operands.clone().next().map(|it| operator(it.previous()));
    while let Some((_, level)) = next_operator(operands).filter(|&(_, level)| level >= loosest) {
        let mut rest = Vec::with_capacity(1);
        while let Some((op, _)) = next_operator(operands).filter(|&(_, next)| next == level) {
            let (right, right_span) = chain(operands, level + 1);
            span.end = right_span.end;
            rest.push((op, right));
        }
        left = Expr {
            kind: ExprKind::Chain(Box::new(left), rest),
            span,
        };
    }
    (left, span)
}

/// An operator and how tightly it binds.
fn operator(kind: Kind) -> (BinaryOp, u8) {
    use BinaryOp::*;
    let op = BinaryOp::from_spelling(kind.spelling()).expect("the grammar requires an operator");
    let level = match op {
        Power => 3,
        Multiply | Divide | Div | Mod | And | Combine => 2,
        Add | Subtract | Or | Xor => 1,
        _ => 0,
    };
    (op, level)
}

fn operand<'s>(node: Node<'_, 's>) -> Expr<'s> {
    let op = match node.first() {
        Kind::Not => UnaryOp::Not,
        Kind::Minus => UnaryOp::Minus,
        Kind::Plus => UnaryOp::Plus,
        _ => return primary(node, node.start, &mut node.children()),
    };
    let operand = primary(node, node.start + 1, &mut node.children());
    Expr {
        kind: ExprKind::Unary(op, Box::new(operand)),
        span: node.span(),
    }
}

/// The name that starts a node, with the qualifiers that come next in `children`.
pub(super) fn reference<'s>(node: Node<'_, 's>, children: &mut Children<'_, 's>) -> Expr<'s> {
    primary(node, node.start, children)
}

fn primary<'s>(node: Node<'_, 's>, first: usize, children: &mut Children<'_, 's>) -> Expr<'s> {
    let token = node.lexed.tokens[first];
    let mut span = token.span;
    let base = match token.kind {
        Kind::Open => expression(children.expect()),
        Kind::Name => match children.optional(Rule::arguments) {
            Some(arguments) => Expr {
                kind: ExprKind::Call(
                    name_at(node, first),
                    arguments.children().map(expression).collect(),
                ),
                span: Span {
                    end: arguments.span().end,
                    ..span
                },
            },
            None => Expr {
                kind: ExprKind::Name(name_at(node, first)),
                span,
            },
        },
        Kind::Query | Kind::OpenBracket | Kind::OpenBrace => bracketed(children.expect()),
        Kind::SelfValue => Expr {
            kind: ExprKind::SelfValue,
            span,
        },
        kind => Expr {
            kind: ExprKind::Literal(literal(kind, node.lexed.slice(span))),
            span,
        },
    };
    let mut qualifiers = Vec::new();
    while let Some(child) = children.optional(Rule::qualifier) {
        span.end = child.span().end;
        qualifiers.push(qualifier(child));
    }
    if qualifiers.is_empty() {
        base
    } else {
        Expr {
            kind: ExprKind::Path(Box::new(base), qualifiers),
            span,
        }
    }
}

fn literal(kind: Kind, text: &str) -> Literal {
    const CHECKED: &str = "the lexer has checked the number";
    match kind {
        Kind::IntegerLiteral => Literal::Integer(text.parse().expect(CHECKED)),
        Kind::RealLiteral => Literal::Real(text.parse().expect(CHECKED)),
        Kind::StringLiteral => Literal::String(string_value(text)),
        Kind::BinaryLiteral => Literal::Binary(text[1..].to_owned()),
        Kind::True => Literal::Logical(Some(true)),
        Kind::False => Literal::Logical(Some(false)),
        Kind::Unknown => Literal::Logical(None),
        Kind::Pi => Literal::Real(consts::PI),
        Kind::ConstE => Literal::Real(consts::E),
        _ => Literal::Indeterminate,
    }
}

fn bracketed<'s>(node: Node<'_, 's>) -> Expr<'s> {
    let mut children = node.children();
    let kind = match node.rule {
        Rule::query => ExprKind::Query(
            name(children.expect()),
            Box::new([expression(children.expect()), expression(children.expect())]),
        ),
        Rule::interval => {
            let parts = [children.expect(), children.expect(), children.expect()];
            let operators = [parts[1], parts[2]].map(|part| operator(part.previous()).0);
            ExprKind::Interval(Box::new(parts.map(expression)), operators)
        }
        _ => ExprKind::Aggregate(children.map(one_or_two).collect()),
    };
    Expr {
        kind,
        span: node.span(),
    }
}

fn qualifier<'s>(node: Node<'_, 's>) -> Qualifier<'s> {
    match node.first() {
        Kind::Dot => Qualifier::Attribute(name_at(node, node.start + 1)),
        Kind::Backslash => Qualifier::Group(name_at(node, node.start + 1)),
        _ => {
            let (first, last) = one_or_two(node);
            Qualifier::Index(first, last)
        }
    }
}

/// `a` or `a : b`.
fn one_or_two<'s>(node: Node<'_, 's>) -> (Expr<'s>, Option<Expr<'s>>) {
    let mut children = node.children();
    (
        expression(children.expect()),
        children.next().map(expression),
    )
}
