//! Supertypes and subtypes (9.2.3), and the constraints on them (9.2.5, 9.7).

use super::Resolver;
use super::constructed::listed_twice;
use super::graph::CHAIN_LIMIT;
use super::scope::ScopeId;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::layout::Role;
use crate::schema::{ConstraintId, EntityId, SupertypeExpr};
use crate::syntax::ast::{self, Name};

impl<'a> Resolver<'a> {
    pub(super) fn resolve_inheritance(&mut self) {
        let count = self.entities.len();
        let mut edges: Vec<_> = (0..count).map(|index| self.supertypes_of(index)).collect();
        let listed: Vec<_> = edges.iter().map(Vec::len).collect();
        let order = self.order_acyclic(
            &mut edges,
            |index| EntityId(index).into(),
            "is a subtype of",
        );
        for (index, supertypes) in edges.iter().enumerate() {
            let entities = &mut self.unit.tables.entities;
            self.incomplete[index] |= supertypes.len() < listed[index];
            entities[index].supertypes = supertypes.iter().map(|&it| EntityId(it as u32)).collect();
            supertypes
                .iter()
                .for_each(|&it| entities[it].subtypes.push(EntityId(index as u32)));
        }
        (0..count).for_each(|index| self.declare_attributes(EntityId(index as u32)));
        for index in order {
            self.incomplete[index] |= edges[index]
                .iter()
                .any(|&supertype| self.incomplete[supertype]);
            self.trace_lineage(EntityId(index as u32));
            self.inherit_attributes(EntityId(index as u32));
        }
    }

    fn supertypes_of(&mut self, index: usize) -> Vec<usize> {
        let (entity, scope) = self.entities[index];
        let mut found: Vec<(usize, Name)> = Vec::new();
        for &name in &entity.supertypes {
            let Some(supertype) = self.require_entity(scope, name) else {
                self.incomplete[index] = true;
                continue;
            };
            match found
                .iter()
                .find(|(earlier, _)| *earlier == supertype.index())
            {
                Some((_, first)) => self.report(listed_twice(name, first.span)),
                None => found.push((supertype.index(), name)),
            }
        }
        found.into_iter().map(|(supertype, _)| supertype).collect()
    }

    fn trace_lineage(&mut self, id: EntityId) {
        let mut lineage = Vec::new();
        for &supertype in &self.unit[id].supertypes {
            let known = lineage.len();
            for &ancestor in &self.unit[supertype].lineage {
                if lineage.len() <= CHAIN_LIMIT && !lineage[..known].contains(&ancestor) {
                    lineage.push(ancestor);
                }
            }
        }
        if lineage.len() > CHAIN_LIMIT {
            self.report_too_long(id.into());
            self.incomplete[id.index()] = true;
            self.unit.tables.entities[id.index()].supertypes.clear();
            lineage.clear();
        }
        lineage.push(id);
        self.unit.tables.entities[id.index()].lineage = lineage;
    }

    pub(super) fn resolve_constraint(
        &mut self,
        scope: ScopeId,
        id: ConstraintId,
        constraint: &'a ast::Constraint<'a>,
    ) {
        let Some(entity) = self.require_entity(scope, constraint.entity) else {
            return;
        };
        let total_over = constraint
            .total_over
            .iter()
            .filter_map(|&name| self.subtype(scope, entity, name))
            .collect();
        let expr = constraint
            .expr
            .as_ref()
            .and_then(|expr| self.supertype_expr(scope, entity, expr));
        self.unit.tables.entities[entity.index()].is_abstract |= constraint.is_abstract;
        let row = &mut self.unit.tables.constraints[id.index()];
        (row.entity, row.total_over, row.expr) = (entity, total_over, expr);
    }

    pub(super) fn supertype_expr(
        &mut self,
        scope: ScopeId,
        entity: EntityId,
        expr: &'a ast::SupertypeExpr<'a>,
    ) -> Option<SupertypeExpr> {
        let (join, operands): (fn(_) -> _, _) = match expr {
            ast::SupertypeExpr::Entity(name) => {
                return self
                    .subtype(scope, entity, *name)
                    .map(SupertypeExpr::Entity);
            }
            ast::SupertypeExpr::OneOf(operands) => (SupertypeExpr::OneOf, operands),
            ast::SupertypeExpr::And(operands) => (SupertypeExpr::And, operands),
            ast::SupertypeExpr::AndOr(operands) => (SupertypeExpr::AndOr, operands),
        };
        Some(join(
            operands
                .iter()
                .filter_map(|it| self.supertype_expr(scope, entity, it))
                .collect(),
        ))
    }

    fn subtype(&mut self, scope: ScopeId, supertype: EntityId, name: Name<'a>) -> Option<EntityId> {
        let id = self.require_entity_loosely(scope, name)?;
        self.note_role(name.span, Role::Subtype);
        if !self.incomplete[id.index()] && (id == supertype || !self.unit.is_subtype(id, supertype))
        {
            let supertype = &self.unit[supertype].name;
            let error = Diagnostic::new(
                Code::Unrelated,
                name.span,
                format!("`{}` is not a subtype of `{supertype}`", name.text),
            );
            self.report(error.also(
                self.unit[id].span,
                format!("this lacks `SUBTYPE OF ({supertype})`"),
            ));
        }
        Some(id)
    }
}
