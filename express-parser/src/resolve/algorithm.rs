//! Functions, procedures and global rules (9.5, 9.6), and their statements (clause 13).

use super::Resolver;
use super::context::{Context, TypeHint};
use super::scope::{Key, Wanted};
use super::types::Place;
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    Body, BuiltinProcedure, CaseAction, Declaration, Expr, ExprKind, Increment, Repeat, Statement,
    StatementKind, VariableId, VariableKind,
};
use crate::syntax::ast::{self, Name};

const PROCEDURE: Wanted = ("procedure", |it| matches!(it, Declaration::Procedure(_)));

impl<'a> Resolver<'a> {
    pub(super) fn algorithm(&mut self, cx: &mut Context<'a>, algorithm: &'a ast::Algorithm<'a>) {
        if let Declaration::Rule(id) = cx.owner {
            let entities = algorithm
                .entities
                .iter()
                .filter_map(|&name| self.require_entity(cx.scope, name));
            self.unit.tables.rules[id.index()].entities = entities.collect();
        }
        let groups = || algorithm.parameters.iter().chain(&algorithm.locals);
        self.check_distinct(
            "variable",
            groups().flat_map(|group| group.names.iter().copied()),
        );
        // All are declared first, since a bound may name a parameter that follows it.
        let parameters = self.declare_variables(cx, &algorithm.parameters, VariableKind::Parameter);
        let locals = self.declare_variables(cx, &algorithm.locals, VariableKind::Local);
        let declared = groups().flat_map(|group| group.names.iter().map(move |_| group));
        for (&id, group) in parameters.iter().chain(&locals).zip(declared) {
            let ty = self.unit[id]
                .ty
                .clone()
                .map(|bare| self.with_bounds(cx, bare, &group.ty));
            let initial = group.initial.as_ref().map(|value| self.expr(cx, value));
            let row = &mut self.unit.tables.variables[id.index()];
            (row.ty, row.initial) = (ty, initial);
        }
        if !algorithm.declarations.is_empty() {
            self.resolve_members(cx.scope, Some(cx));
        }
        let body = Body {
            span: algorithm.body,
            locals,
            statements: self.statements(cx, &algorithm.statements),
        };
        match (cx.owner, &algorithm.returns) {
            (Declaration::Function(id), Some(returns)) => {
                let returns = self.with_bounds(cx, self.unit[id].returns.clone(), returns);
                let row = &mut self.unit.tables.functions[id.index()];
                (row.parameters, row.returns, row.body) = (parameters, returns, body);
            }
            (Declaration::Procedure(id), _) => {
                let row = &mut self.unit.tables.procedures[id.index()];
                (row.parameters, row.body) = (parameters, body);
            }
            (Declaration::Rule(id), _) => {
                self.check_distinct(
                    "label",
                    algorithm.where_rules.iter().filter_map(|rule| rule.label),
                );
                let where_rules = self.where_rules(cx, &algorithm.where_rules);
                let row = &mut self.unit.tables.rules[id.index()];
                (row.where_rules, row.body) = (where_rules, body);
            }
            _ => unreachable!("only these declarations are algorithms"),
        }
    }

    fn declare_variables(
        &mut self,
        cx: &mut Context<'a>,
        groups: &'a [ast::Variables<'a>],
        kind: VariableKind,
    ) -> Vec<VariableId> {
        let mut ids = Vec::new();
        for group in groups {
            let ty = self.bare_type(cx.scope, &group.ty, Place::Algorithm);
            if group.var && !matches!(cx.owner, Declaration::Procedure(_)) {
                self.report(Diagnostic::new(
                    Code::Misplaced,
                    group.names[0].span,
                    "only a procedure can have a VAR parameter",
                ));
            }
            for &name in &group.names {
                let id = self.new_variable(
                    cx,
                    name,
                    if group.var {
                        VariableKind::VarParameter
                    } else {
                        kind
                    },
                );
                cx.variables.insert(Key(name.text), (id, TypeHint::of(&ty)));
                self.unit.tables.variables[id.index()].ty = Some(ty.clone());
                ids.push(id);
            }
        }
        ids
    }

    fn statements(
        &mut self,
        cx: &mut Context<'a>,
        statements: &'a [ast::Statement<'a>],
    ) -> Vec<Statement> {
        statements
            .iter()
            .map(|statement| self.statement(cx, statement))
            .collect()
    }

    fn statement(&mut self, cx: &mut Context<'a>, statement: &'a ast::Statement<'a>) -> Statement {
        if let Some(message) = misplaced(cx, &statement.kind) {
            self.report(Diagnostic::new(Code::Misplaced, statement.span, message));
        }
        let kind = match &statement.kind {
            ast::StatementKind::Null => StatementKind::Null,
            ast::StatementKind::Escape => StatementKind::Escape,
            ast::StatementKind::Skip => StatementKind::Skip,
            ast::StatementKind::Return(value) => {
                StatementKind::Return(value.as_ref().map(|it| self.expr(cx, it)))
            }
            ast::StatementKind::Compound(body) => {
                StatementKind::Compound(self.statements(cx, body))
            }
            ast::StatementKind::Repeat(repeat) => {
                StatementKind::Repeat(Box::new(self.repeat(cx, repeat)))
            }
            ast::StatementKind::Call(name, arguments) => self.procedure_call(cx, *name, arguments),
            ast::StatementKind::Assign(target, value) => {
                let target = self.expr(cx, target);
                self.check_assignable(&target);
                StatementKind::Assign {
                    target,
                    value: self.expr(cx, value),
                }
            }
            ast::StatementKind::If(condition, then, otherwise) => StatementKind::If {
                condition: self.expr(cx, condition),
                then: self.statements(cx, then),
                otherwise: self.statements(cx, otherwise),
            },
            ast::StatementKind::Alias(name, target, body) => {
                let (target, hint) = self.expr_with_hint(cx, target);
                let (variable, body) =
                    self.with_variable(cx, (*name, VariableKind::Alias, hint), |this, cx| {
                        this.statements(cx, body)
                    });
                StatementKind::Alias {
                    variable,
                    target,
                    body,
                }
            }
            ast::StatementKind::Case(selector, actions, otherwise) => {
                let selector = self.expr(cx, selector);
                let action = |(labels, action): &'a (Vec<_>, _)| CaseAction {
                    labels: self.exprs(cx, labels),
                    statement: self.statement(cx, action),
                };
                let actions = actions.iter().map(action).collect();
                let otherwise = otherwise
                    .as_ref()
                    .map(|it| Box::new(self.statement(cx, it)));
                StatementKind::Case {
                    selector,
                    actions,
                    otherwise,
                }
            }
        };
        Statement {
            kind: self.unless_pruned(kind, statement.span),
            span: statement.span,
        }
    }

    /// A statement that changes a part which no instance has any more does nothing.
    fn unless_pruned(&mut self, kind: StatementKind, span: Span) -> StatementKind {
        let target = match &kind {
            StatementKind::Assign { target, .. } | StatementKind::Alias { target, .. } => {
                Some(target)
            }
            StatementKind::Builtin(_, arguments) => arguments.first(),
            _ => None,
        };
        if self.pruning.is_none()
            || !target.is_some_and(|it| matches!(it.kind, ExprKind::Indeterminate))
        {
            return kind;
        }
        self.unit.layout.replacements.push((span, ";"));
        StatementKind::Null
    }

    fn repeat(&mut self, cx: &mut Context<'a>, repeat: &'a ast::Repeat<'a>) -> Repeat {
        let inside = |this: &mut Self, cx: &mut Context<'a>| {
            let [while_condition, until_condition] =
                [&repeat.while_condition, &repeat.until_condition]
                    .map(|it| it.as_ref().map(|it| this.expr(cx, it)));
            cx.loops += 1;
            let body = this.statements(cx, &repeat.body);
            cx.loops -= 1;
            Repeat {
                increment: None,
                while_condition,
                until_condition,
                body,
            }
        };
        let Some(increment) = &repeat.increment else {
            return inside(self, cx);
        };
        let (from, to) = (self.expr(cx, &increment.from), self.expr(cx, &increment.to));
        let by = increment.by.as_ref().map(|by| self.expr(cx, by));
        let (variable, repeat) = self.with_variable(
            cx,
            (increment.variable, VariableKind::Repeat, TypeHint::UNKNOWN),
            inside,
        );
        Repeat {
            increment: Some(Increment {
                variable,
                from,
                to,
                by,
            }),
            ..repeat
        }
    }

    fn procedure_call(
        &mut self,
        cx: &mut Context<'a>,
        name: Name<'a>,
        arguments: &'a [ast::Expr<'a>],
    ) -> StatementKind {
        let arguments = self.exprs(cx, arguments);
        let declared = self
            .lookup(cx.scope, name.text)
            .is_some_and(|entry| PROCEDURE.1(entry.target));
        if let Some(builtin) = BuiltinProcedure::from_spelling(name.text).filter(|_| !declared) {
            self.check_arity(name, builtin.arity(), arguments.len(), None);
            arguments
                .first()
                .inspect(|list| self.check_assignable(list));
            return StatementKind::Builtin(builtin, arguments);
        }
        let Some(callee @ Declaration::Procedure(id)) =
            self.require_loosely(cx.scope, name, PROCEDURE)
        else {
            return StatementKind::Null;
        };
        self.check_arity(name, self.arities[&callee], arguments.len(), Some(callee));
        StatementKind::Call(id, arguments)
    }

    fn check_assignable(&mut self, target: &Expr) {
        match &target.kind {
            ExprKind::Path(base, _) => self.check_assignable(base),
            ExprKind::Variable(_) | ExprKind::Indeterminate => {}
            _ => {
                let message = format!(
                    "`{}` is not a variable, so it cannot be changed",
                    self.unit.expr_text(target)
                );
                self.report(Diagnostic::new(Code::NotAssignable, target.span, message));
            }
        }
    }
}

fn misplaced(cx: &Context, statement: &ast::StatementKind) -> Option<&'static str> {
    let in_function = matches!(cx.owner, Declaration::Function(_));
    Some(match statement {
        ast::StatementKind::Escape if cx.loops == 0 => "ESCAPE has a meaning only inside a REPEAT",
        ast::StatementKind::Skip if cx.loops == 0 => "SKIP has a meaning only inside a REPEAT",
        ast::StatementKind::Return(None) if in_function => "a function must return a value",
        ast::StatementKind::Return(Some(_)) if !in_function => "only a function can return a value",
        _ => return None,
    })
}
