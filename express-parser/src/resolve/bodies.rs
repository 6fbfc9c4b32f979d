//! The last pass over each declaration: everything in it that holds an expression.

use super::context::Context;
use super::scope::ScopeId;
use super::{Resolver, owned};
use crate::schema::{
    AttributeKind, ConstantId, Declaration, EntityId, Type, TypeId, Underlying, UniqueRule,
    WhereRule,
};
use crate::syntax::ast::{self, AttributeRef, DeclarationKind};

impl<'a> Resolver<'a> {
    pub(super) fn resolve_bodies(&mut self) {
        for schema in 0..self.schemas.len() {
            self.resolve_members(ScopeId(schema), None);
        }
        let uses = self
            .constant_uses
            .iter()
            .map(|uses| uses.iter().map(|id| id.index()).collect());
        self.order_acyclic(
            &mut uses.collect::<Vec<_>>(),
            |index| ConstantId(index).into(),
            "is computed from",
        );
        self.check_bounds();
        self.check_attribute_types();
    }

    /// Resolves the declarations of a scope. Nested ones see the variables of `outer`.
    pub(super) fn resolve_members(&mut self, scope: ScopeId, outer: Option<&Context<'a>>) {
        for member in 0..self.scopes[scope.0].members.len() {
            let (id, (declaration, inner)) = self.scopes[scope.0].members[member];
            let cx = &mut Context::new(inner, id, outer);
            match (id, &declaration.kind) {
                (Declaration::Entity(id), DeclarationKind::Entity(entity)) => {
                    self.entity_body(cx, id, entity)
                }
                (Declaration::Type(id), DeclarationKind::Type(defined)) => {
                    self.type_body(cx, id, defined)
                }
                (Declaration::Constraint(id), DeclarationKind::Constraint(it)) => {
                    self.resolve_constraint(scope, id, it)
                }
                (Declaration::Constant(id), DeclarationKind::Constant(constant)) => {
                    let ty = self.with_bounds(cx, self.unit[id].ty.clone(), &constant.ty);
                    let value = self.expr(cx, &constant.value);
                    let row = &mut self.unit.tables.constants[id.index()];
                    (row.ty, row.value) = (ty, value);
                }
                (
                    _,
                    DeclarationKind::Function(it)
                    | DeclarationKind::Procedure(it)
                    | DeclarationKind::Rule(it),
                ) => self.algorithm(cx, it),
                _ => unreachable!("an id is of its declaration's kind"),
            }
        }
    }

    fn type_body(&mut self, cx: &mut Context<'a>, id: TypeId, defined: &'a ast::DefinedType<'a>) {
        if let (Underlying::Type(bare), ast::Underlying::Type(ty)) =
            (&self.unit[id].underlying, &defined.underlying)
        {
            self.unit.tables.types[id.index()].underlying =
                Underlying::Type(self.with_bounds(cx, bare.clone(), ty));
        }
        self.check_distinct(
            "label",
            defined.where_rules.iter().filter_map(|rule| rule.label),
        );
        self.unit.tables.types[id.index()].where_rules = self.where_rules(cx, &defined.where_rules);
    }

    fn entity_body(&mut self, cx: &mut Context<'a>, id: EntityId, entity: &'a ast::Entity<'a>) {
        for (attribute, declared) in self.unit[id]
            .attributes
            .clone()
            .into_iter()
            .zip(&entity.attributes)
        {
            let ty = self.with_bounds(cx, self.unit[attribute].ty.clone(), &declared.ty);
            let kind = match &declared.kind {
                ast::AttributeKind::Explicit => None,
                ast::AttributeKind::Derived(value) => {
                    Some(AttributeKind::Derived(self.expr(cx, value)))
                }
                ast::AttributeKind::Inverse(target) => {
                    self.unit.layout.inverses.push((declared.span, attribute));
                    self.inverse(cx.scope, &ty, &declared.ty, *target)
                }
            };
            let row = &mut self.unit.tables.attributes[attribute.index()];
            (row.ty, row.kind) = (ty, kind.unwrap_or(AttributeKind::Explicit));
        }
        let labels = entity.unique_rules.iter().map(|rule| rule.label);
        self.check_distinct(
            "label",
            labels
                .chain(entity.where_rules.iter().map(|rule| rule.label))
                .flatten(),
        );
        let unique_rules = entity
            .unique_rules
            .iter()
            .map(|rule| self.unique_rule(id, rule))
            .collect();
        let where_rules = self.where_rules(cx, &entity.where_rules);
        let supertype_of = entity
            .supertype_of
            .as_ref()
            .and_then(|it| self.supertype_expr(cx.scope, id, it));
        let row = &mut self.unit.tables.entities[id.index()];
        (row.unique_rules, row.where_rules, row.supertype_of) =
            (unique_rules, where_rules, supertype_of);
    }

    fn inverse(
        &mut self,
        scope: ScopeId,
        ty: &Type,
        written: &'a ast::Type<'a>,
        target: AttributeRef<'a>,
    ) -> Option<AttributeKind> {
        let entity = match (ty, written) {
            (Type::Aggregate(ty), ast::Type::Aggregate(written)) => {
                return self.inverse(scope, &ty.element, &written.element, target);
            }
            (Type::Entity(entity), _) => *entity,
            (Type::Defined(_), ast::Type::Named(name)) => self.require_entity(scope, *name)?,
            _ => return None,
        };
        let owner = match target.entity {
            Some(name) => self.require_entity_loosely(scope, name)?,
            None => entity,
        };
        // `FOR subtype.attribute` narrows the referring entity; `FOR supertype.attribute` does not.
        let entity = if self.unit.is_subtype(owner, entity) {
            owner
        } else {
            entity
        };
        let attribute = self.attribute_through(entity, owner, target)?;
        Some(AttributeKind::Inverse { entity, attribute })
    }

    fn unique_rule(&mut self, entity: EntityId, rule: &'a ast::UniqueRule<'a>) -> UniqueRule {
        UniqueRule {
            label: rule.label.map(|label| label.text.to_owned()),
            span: rule.span,
            remarks: owned(&rule.remarks),
            attributes: rule
                .attributes
                .iter()
                .filter_map(|&it| self.referenced_attribute(entity, it))
                .collect(),
        }
    }

    pub(super) fn where_rules(
        &mut self,
        cx: &mut Context<'a>,
        rules: &'a [ast::WhereRule<'a>],
    ) -> Vec<WhereRule> {
        let resolve = |rule: &'a ast::WhereRule<'a>| WhereRule {
            label: rule.label.map(|label| label.text.to_owned()),
            remarks: owned(&rule.remarks),
            expr: self.expr(cx, &rule.expr),
        };
        rules.iter().map(resolve).collect()
    }
}
