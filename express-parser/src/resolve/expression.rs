//! Expressions, and the variables that they can see.

use super::context::{Context, TypeHint};
use super::scope::Key;
use super::{Resolver, push};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    Declaration, Element, Expr, ExprKind, Interval, Named, Query, Variable, VariableId,
    VariableKind,
};
use crate::syntax::ast::{self, Name};

impl<'a> Resolver<'a> {
    pub(super) fn new_variable(
        &mut self,
        cx: &Context<'a>,
        name: Name<'a>,
        kind: VariableKind,
    ) -> VariableId {
        let row = Variable {
            name: name.text.to_owned(),
            span: name.span,
            kind,
            owner: cx.owner,
            ty: None,
            initial: None,
        };
        VariableId(push(&mut self.unit.tables.variables, row))
    }

    /// Runs `inside` with one more variable, which hides any other of its name.
    pub(super) fn with_variable<T>(
        &mut self,
        cx: &mut Context<'a>,
        (name, kind, hint): (Name<'a>, VariableKind, TypeHint),
        inside: impl FnOnce(&mut Self, &mut Context<'a>) -> T,
    ) -> (VariableId, T) {
        let id = self.new_variable(cx, name, kind);
        let hidden = cx.variables.insert(Key(name.text), (id, hint));
        let result = inside(self, cx);
        match hidden {
            Some(hidden) => cx.variables.insert(Key(name.text), hidden),
            None => cx.variables.remove(&Key(name.text)),
        };
        (id, result)
    }

    pub(super) fn expr(&mut self, cx: &mut Context<'a>, expr: &'a ast::Expr<'a>) -> Expr {
        self.expr_with_hint(cx, expr).0
    }

    pub(super) fn exprs(&mut self, cx: &mut Context<'a>, exprs: &'a [ast::Expr<'a>]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(cx, expr)).collect()
    }

    /// An expression, and what is known of its type.
    pub(super) fn expr_with_hint(
        &mut self,
        cx: &mut Context<'a>,
        expr: &'a ast::Expr<'a>,
    ) -> (Expr, TypeHint) {
        let no_hint = |kind| (kind, TypeHint::UNKNOWN);
        let (kind, hint) = match &expr.kind {
            ast::ExprKind::Literal(literal) => no_hint(literal.clone()),
            ast::ExprKind::SelfValue => (ExprKind::SelfValue, self.hint_of_self(cx, expr)),
            ast::ExprKind::Name(name) => self.value_named(cx, *name),
            ast::ExprKind::Call(name, arguments) => self.call(cx, *name, arguments),
            ast::ExprKind::Path(base, qualifiers) => self.path(cx, base, qualifiers, expr.span),
            ast::ExprKind::Unary(op, operand) => {
                no_hint(ExprKind::Unary(*op, Box::new(self.expr(cx, operand))))
            }
            ast::ExprKind::Chain(first, rest) => {
                let first = Box::new(self.expr(cx, first));
                no_hint(ExprKind::Chain(
                    first,
                    rest.iter()
                        .map(|(op, it)| (*op, self.expr(cx, it)))
                        .collect(),
                ))
            }
            ast::ExprKind::Aggregate(elements) => {
                let element = |(value, count): &'a (_, Option<_>)| Element {
                    value: self.expr(cx, value),
                    repetition: count.as_ref().map(|it| self.expr(cx, it)),
                };
                no_hint(ExprKind::Aggregate(elements.iter().map(element).collect()))
            }
            &ast::ExprKind::Interval(ref parts, [low_op, high_op]) => {
                let [low, item, high] = parts.each_ref().map(|part| self.expr(cx, part));
                no_hint(ExprKind::Interval(Box::new(Interval {
                    low,
                    low_op,
                    item,
                    high_op,
                    high,
                })))
            }
            ast::ExprKind::Query(name, parts) => {
                let (source, hint) = self.expr_with_hint(cx, &parts[0]);
                let variable = (*name, VariableKind::Query, hint.element(&self.unit));
                let (variable, condition) =
                    self.with_variable(cx, variable, |this, cx| this.expr(cx, &parts[1]));
                (
                    ExprKind::Query(Box::new(Query {
                        variable,
                        source,
                        condition,
                    })),
                    hint,
                )
            }
        };
        let span: Span = expr.span;
        (Expr { kind, span }, hint)
    }

    fn hint_of_self(&mut self, cx: &Context<'a>, expr: &ast::Expr) -> TypeHint {
        match cx.owner {
            Declaration::Entity(id) => TypeHint::named(Named::Entity(id)),
            Declaration::Type(id) => TypeHint::named(Named::Type(id)),
            _ => {
                self.report(Diagnostic::new(
                    Code::Misplaced,
                    expr.span,
                    "SELF has a meaning only in an entity or a type",
                ));
                TypeHint::UNKNOWN
            }
        }
    }
}
