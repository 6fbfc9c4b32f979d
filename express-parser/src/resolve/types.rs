//! Data types, in two steps: their names first, and their bounds once expressions can be resolved.

use super::Resolver;
use super::context::Context;
use super::scope::ScopeId;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    Aggregate, AggregateKind, Bounds, Declaration, Expr, ExprKind, Named, Type, TypeId, Underlying,
    Width,
};
use crate::syntax::ast::{self, DeclarationKind};

/// Stands for a type that is not known. Anything may be done with it, so no further error follows.
pub(super) const UNRESOLVED: Type = Type::Generic(None);

/// Where a type stands, which decides how general it may be (9.5.3).
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// In a TYPE or a constant.
    Concrete,
    Attribute,
    Algorithm,
}

impl<'a> Resolver<'a> {
    /// Resolves the types of defined types, constants and function results.
    pub(super) fn resolve_signatures(&mut self) {
        for scope in 0..self.scopes.len() {
            for member in 0..self.scopes[scope].members.len() {
                let (id, (declaration, scope)) = self.scopes[scope].members[member];
                match (id, &declaration.kind) {
                    (
                        Declaration::Type(id),
                        DeclarationKind::Type(ast::DefinedType {
                            underlying: ast::Underlying::Type(ty),
                            ..
                        }),
                    ) => {
                        self.unit.tables.types[id.index()].underlying =
                            Underlying::Type(self.underlying_type(scope, ty));
                    }
                    (Declaration::Constant(id), DeclarationKind::Constant(constant)) => {
                        self.unit.tables.constants[id.index()].ty =
                            self.bare_type(scope, &constant.ty, Place::Concrete);
                    }
                    (
                        Declaration::Function(id),
                        DeclarationKind::Function(ast::Algorithm {
                            returns: Some(ty), ..
                        }),
                    ) => {
                        self.unit.tables.functions[id.index()].returns =
                            self.bare_type(scope, ty, Place::Algorithm);
                    }
                    _ => {}
                }
            }
        }
        self.break_type_cycles();
    }

    fn underlying_type(&mut self, scope: ScopeId, ty: &'a ast::Type<'a>) -> Type {
        match (self.bare_type(scope, ty, Place::Concrete), ty) {
            (Type::Entity(_), ast::Type::Named(name)) => {
                let message = format!("a defined type cannot stand for the entity `{}`", name.text);
                let help = format!("write `SELECT ({})`, or use the entity itself", name.text);
                self.report(Diagnostic::new(Code::MisplacedType, name.span, message).help(help));
                UNRESOLVED
            }
            (resolved, _) => resolved,
        }
    }

    fn break_type_cycles(&mut self) {
        let alias = |underlying: &Underlying| match underlying {
            Underlying::Type(Type::Defined(id)) => vec![id.index()],
            _ => Vec::new(),
        };
        let mut edges: Vec<_> = self
            .unit
            .types()
            .map(|(_, it)| alias(&it.underlying))
            .collect();
        self.order_acyclic(&mut edges, |index| TypeId(index).into(), "is defined as");
        for (row, edges) in self.unit.tables.types.iter_mut().zip(edges) {
            if edges != alias(&row.underlying) {
                row.underlying = Underlying::Type(UNRESOLVED);
            }
        }
    }

    /// A type without its bounds and widths.
    pub(super) fn bare_type(
        &mut self,
        scope: ScopeId,
        ty: &'a ast::Type<'a>,
        place: Place,
    ) -> Type {
        let text = |label: &Option<ast::Name>| label.map(|label| label.text.to_owned());
        match ty {
            ast::Type::Integer => Type::Integer,
            ast::Type::Real(_) => Type::Real(None),
            ast::Type::Number => Type::Number,
            ast::Type::Boolean => Type::Boolean,
            ast::Type::Logical => Type::Logical,
            ast::Type::String(_) => Type::String(None),
            ast::Type::Binary(_) => Type::Binary(None),
            ast::Type::Named(name) => match self.require_named(scope, *name) {
                Some(Named::Entity(id)) => Type::Entity(id),
                Some(Named::Type(id)) => Type::Defined(id),
                None => UNRESOLVED,
            },
            ast::Type::Generic {
                entity,
                label,
                span,
            } => {
                if place == Place::Concrete {
                    self.report(too_general(*span));
                }
                if *entity {
                    Type::GenericEntity(text(label))
                } else {
                    Type::Generic(text(label))
                }
            }
            ast::Type::Aggregate(aggregate) => {
                self.check_aggregate(aggregate, place);
                let &ast::Aggregate {
                    kind,
                    optional,
                    unique,
                    ..
                } = &**aggregate;
                let element = self.bare_type(scope, &aggregate.element, place);
                Type::Aggregate(Box::new(Aggregate {
                    kind,
                    bounds: None,
                    optional,
                    unique,
                    label: text(&aggregate.label),
                    element,
                }))
            }
        }
    }

    fn check_aggregate(&mut self, aggregate: &ast::Aggregate, place: Place) {
        let (code, message) = match aggregate.kind {
            AggregateKind::Aggregate if place == Place::Concrete => {
                return self.report(too_general(aggregate.span));
            }
            AggregateKind::Array if aggregate.bounds.is_none() && place == Place::Concrete => {
                (Code::Bounds, "this ARRAY needs bounds, such as `[1:3]`")
            }
            AggregateKind::Array => return,
            _ if aggregate.optional => (
                Code::MisplacedType,
                "only an ARRAY can have OPTIONAL members",
            ),
            AggregateKind::Set | AggregateKind::Bag if aggregate.unique => (
                Code::MisplacedType,
                "only an ARRAY or a LIST can be OF UNIQUE",
            ),
            _ => return,
        };
        self.report(Diagnostic::new(code, aggregate.span, message));
    }

    /// The bare type `resolved` of `ty`, with its bounds and widths.
    pub(super) fn with_bounds(
        &mut self,
        cx: &mut Context<'a>,
        resolved: Type,
        ty: &'a ast::Type<'a>,
    ) -> Type {
        let mut width = |width: &'a ast::Width| {
            Some(Box::new(Width {
                expr: self.expr(cx, &width.expr),
                fixed: width.fixed,
            }))
        };
        match (resolved, ty) {
            (_, ast::Type::String(Some(it))) => Type::String(width(it)),
            (_, ast::Type::Binary(Some(it))) => Type::Binary(width(it)),
            (_, ast::Type::Real(Some(precision))) => {
                Type::Real(Some(Box::new(self.expr(cx, precision))))
            }
            (Type::Aggregate(mut resolved), ast::Type::Aggregate(aggregate)) => {
                resolved.bounds = aggregate.bounds.as_ref().map(|[lower, upper]| Bounds {
                    lower: self.expr(cx, lower),
                    upper: self.expr(cx, upper),
                });
                resolved.element = self.with_bounds(cx, resolved.element, &aggregate.element);
                Type::Aggregate(resolved)
            }
            (resolved, _) => resolved,
        }
    }

    /// Checks the bounds and widths that are constant, once all constants are resolved.
    pub(super) fn check_bounds(&mut self) {
        let tables = &self.unit.tables;
        let defined = tables.types.iter().filter_map(|it| match &it.underlying {
            Underlying::Type(ty) => Some(ty),
            _ => None,
        });
        let mut found = Vec::new();
        for outer in defined.chain(tables.attributes.iter().map(|it| &it.ty)) {
            let nested = std::iter::successors(Some(outer), |ty| match ty {
                Type::Aggregate(aggregate) => Some(&aggregate.element),
                _ => None,
            });
            found.extend(nested.filter_map(|ty| self.bad_bound(ty)));
        }
        self.found.extend(found);
    }

    fn bad_bound(&self, ty: &Type) -> Option<Diagnostic> {
        let error =
            |expr: &Expr, message: String| Some(Diagnostic::new(Code::Bounds, expr.span, message));
        let value = |expr| self.unit.constant_integer(expr);
        let (kind, Bounds { lower, upper }) = match ty {
            Type::Aggregate(aggregate) => (aggregate.kind, aggregate.bounds.as_ref()?),
            Type::String(Some(width)) | Type::Binary(Some(width)) if value(&width.expr)? < 1 => {
                return error(&width.expr, "a width must be at least 1".to_owned());
            }
            _ => return None,
        };
        if let Some(bound) = [lower, upper].into_iter().find(|it| {
            matches!(
                it.kind,
                ExprKind::Real(_)
                    | ExprKind::String(_)
                    | ExprKind::Logical(_)
                    | ExprKind::Binary(_)
            )
        }) {
            return error(bound, "a bound must be an integer".to_owned());
        }
        // An unresolved name is `?` too, and has its own error.
        if self.unit.sources.slice(lower.span) == "?" {
            return error(lower, "a lower bound cannot be `?`".to_owned());
        }
        match (value(lower)?, value(upper)) {
            (..0, _) if kind != AggregateKind::Array => {
                error(lower, "only an ARRAY can have a negative bound".to_owned())
            }
            (low, Some(high)) if low > high => error(
                upper,
                format!("the upper bound {high} is below the lower bound {low}"),
            ),
            _ => None,
        }
    }
}

fn too_general(span: crate::Span) -> Diagnostic {
    Diagnostic::new(
        Code::MisplacedType,
        span,
        "a defined type or a constant cannot have a generalized type",
    )
    .help(
        "GENERIC, GENERIC_ENTITY and AGGREGATE are for parameters, variables and attributes"
            .to_owned(),
    )
}
