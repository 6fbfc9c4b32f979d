//! Takes what is not kept out of the syntax trees, and out of every list that names it (annex C).

use std::collections::HashSet;

use super::needs::Kept;
use crate::Span;
use crate::schema::layout::Reference;
use crate::schema::{Declaration, SchemaId, Unit};
use crate::syntax::ast::{self, DeclarationKind, Name, SupertypeExpr};

struct Pruner<'p> {
    whole: &'p Unit,
    kept: &'p Kept,
    cuts: Vec<Span>,
}

/// `whole` is what `schemas` resolved to. Gives the text of the INVERSE attributes that are gone.
pub(super) fn prune(
    schemas: &mut [ast::Schema<'_>],
    whole: &Unit,
    kept: &Kept,
    roots: &[SchemaId],
) -> Vec<Span> {
    let cuts: Vec<Span> = Vec::new();
    let mut pruner: Pruner<'_> = Pruner { whole, kept, cuts };
    for (schema, (id, resolved)) in schemas.iter_mut().zip(whole.schemas()) {
        let names = resolved.names.iter().filter(|it| pruner.has(it.target));
        let names: HashSet<String> = names.map(|it| it.name.to_ascii_lowercase()).collect();
        let is_bound = |name: &str| {
            resolved
                .names
                .iter()
                .any(|it| it.name.eq_ignore_ascii_case(name))
        };
        schema.interfaces.retain_mut(|clause| {
            let is_whole: bool = clause.imports.is_empty();
            clause.imports.retain(|import| {
                let name: &str = import.alias.unwrap_or(import.name).text;
                // What a root asks for in vain stays, to be reported.
                names.contains(&name.to_ascii_lowercase()) || roots.contains(&id) && !is_bound(name)
            });
            is_whole || !clause.imports.is_empty()
        });
        schema.declarations.retain_mut(|it| pruner.declaration(it));
    }
    pruner.cuts
}

impl Pruner<'_> {
    fn has(&self, declaration: Declaration) -> bool {
        self.kept.declarations.contains(&declaration)
    }

    fn has_named(&self, name: Name<'_>) -> bool {
        let references: &[Reference] = self.whole.layout.references_in(name.span);
        references.iter().all(|it| self.has(it.target))
    }

    /// Prunes a declaration, and says whether it stays.
    fn declaration(&mut self, declaration: &mut ast::Declaration<'_>) -> bool {
        let id: Option<Declaration> = self.whole.layout.declaration_at(declaration.span);
        if !id.is_some_and(|id| self.has(id)) {
            return false;
        }
        match &mut declaration.kind {
            DeclarationKind::Entity(entity) => {
                entity.supertype_of = entity.supertype_of.take().and_then(|it| self.subtypes(it));
                entity
                    .attributes
                    .retain(|attribute| self.attribute(attribute));
            }
            DeclarationKind::Type(defined) => {
                if let ast::Underlying::Select(select) = &mut defined.underlying {
                    select.members.retain(|it| self.has_named(it.name));
                }
            }
            DeclarationKind::Constraint(it) => {
                it.expr = it.expr.take().and_then(|expr| self.subtypes(expr));
                let was_total: bool = !it.total_over.is_empty();
                it.total_over.retain(|&name| self.has_named(name));
                // No instance can be of one of no subtypes.
                it.is_abstract |= was_total && it.total_over.is_empty();
                return it.is_abstract || it.expr.is_some() || !it.total_over.is_empty();
            }
            _ => {}
        }
        true
    }

    fn attribute(&mut self, attribute: &ast::Attribute<'_>) -> bool {
        let inverse = self.whole.layout.inverse_at(attribute.span);
        let is_dropped: bool = inverse.is_some_and(|it| self.kept.dropped.contains(&it));
        self.cuts.extend(is_dropped.then_some(attribute.span));
        !is_dropped
    }

    fn subtypes<'s>(&self, expr: SupertypeExpr<'s>) -> Option<SupertypeExpr<'s>> {
        type Join<'s> = fn(Vec<SupertypeExpr<'s>>) -> SupertypeExpr<'s>;
        let is_one_of: bool = matches!(expr, SupertypeExpr::OneOf(_));
        let (join, operands): (Join<'s>, Vec<SupertypeExpr<'s>>) = match expr {
            SupertypeExpr::Entity(name) => return self.has_named(name).then_some(expr),
            SupertypeExpr::OneOf(operands) => (SupertypeExpr::OneOf, operands),
            SupertypeExpr::And(operands) => (SupertypeExpr::And, operands),
            SupertypeExpr::AndOr(operands) => (SupertypeExpr::AndOr, operands),
        };
        let left = operands.into_iter().filter_map(|it| self.subtypes(it));
        let mut left: Vec<SupertypeExpr<'s>> = left.collect();
        match left.len() {
            0 => None,
            1 if !is_one_of => left.pop(),
            _ => Some(join(left)),
        }
    }
}
