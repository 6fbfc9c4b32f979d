//! Entities and subtype constraints.

use super::expression::expression;
use super::types::data_type;
use super::{name, remarks, where_rules};
use crate::syntax::ast::{
    Attribute, AttributeKind, AttributeRef, Constraint, Entity, Heading, SupertypeExpr, UniqueRule,
};
use crate::syntax::token::Kind;
use crate::syntax::tree::{Children, Node, Rule};

pub(super) fn entity<'s>(mut children: Children<'_, 's>) -> Entity<'s> {
    let mut entity = Entity::default();
    if let Some(clause) = children.optional(Rule::supertype_clause) {
        entity.is_abstract = clause.first() == Kind::Abstract;
        entity.supertype_of = clause.children().next().map(supertype_expr);
    }
    if let Some(clause) = children.optional(Rule::subtype_clause) {
        entity.supertypes = clause.children().map(name).collect();
    }
    while let Some(node) = children.optional(Rule::explicit_attribute) {
        attributes(node, &mut entity.attributes);
    }
    for rule in [Rule::derive_clause, Rule::inverse_clause] {
        if let Some(clause) = children.optional(rule) {
            clause
                .children()
                .for_each(|node| attributes(node, &mut entity.attributes));
        }
    }
    if let Some(clause) = children.optional(Rule::unique_clause) {
        entity.unique_rules = clause.children().map(unique_rule).collect();
    }
    entity.where_rules = where_rules(&mut children);
    entity
}

/// Adds an attribute for each name before the colon.
fn attributes<'s>(node: Node<'_, 's>, found: &mut Vec<Attribute<'s>>) {
    let mut names = node.children();
    let mut rest = node.children();
    let ty = rest.find(|child| matches!(child.rule, Rule::data_type | Rule::inverse_type));
    let ty = ty.expect("the grammar requires a type");
    while let Some(declared) = names.next().filter(|child| child.start < ty.start) {
        let declared = attribute_ref(declared);
        let new_name = names
            .optional(Rule::renamed)
            .map(|it| name(it.children().expect()));
        let mut rest = rest.clone();
        let kind = match node.rule {
            Rule::explicit_attribute => AttributeKind::Explicit,
            Rule::derived_attribute => AttributeKind::Derived(expression(rest.expect())),
            _ => AttributeKind::Inverse(dotted(rest)),
        };
        found.push(Attribute {
            span: node.span(),
            heading: Heading {
                name: new_name.unwrap_or(declared.name),
                remarks: remarks(node),
            },
            redeclares: declared.entity.map(|_| declared),
            renamed: new_name.is_some(),
            optional: ty.previous() == Kind::Optional,
            ty: data_type(ty),
            kind,
        });
    }
}

fn attribute_ref<'s>(node: Node<'_, 's>) -> AttributeRef<'s> {
    match node.rule {
        Rule::name => AttributeRef {
            entity: None,
            name: name(node),
        },
        _ => dotted(node.children()),
    }
}

/// `attribute` or `entity.attribute`.
fn dotted<'s>(mut names: Children<'_, 's>) -> AttributeRef<'s> {
    let first = name(names.expect());
    match names.next() {
        Some(second) => AttributeRef {
            entity: Some(first),
            name: name(second),
        },
        None => AttributeRef {
            entity: None,
            name: first,
        },
    }
}

fn unique_rule<'s>(node: Node<'_, 's>) -> UniqueRule<'s> {
    let mut children = node.children();
    UniqueRule {
        label: children.optional(Rule::label).map(name),
        span: node.span(),
        remarks: remarks(node),
        attributes: children.map(attribute_ref).collect(),
    }
}

pub(super) fn constraint<'s>(mut children: Children<'_, 's>) -> Constraint<'s> {
    Constraint {
        entity: name(children.expect()),
        is_abstract: children.optional(Rule::abstract_supertype).is_some(),
        total_over: children
            .optional(Rule::total_over)
            .map_or_else(Vec::new, |it| it.children().map(name).collect()),
        expr: children.next().map(supertype_expr),
    }
}

fn supertype_expr<'s>(node: Node<'_, 's>) -> SupertypeExpr<'s> {
    match node.rule {
        Rule::name => return SupertypeExpr::Entity(name(node)),
        Rule::one_of => return SupertypeExpr::OneOf(node.children().map(supertype_expr).collect()),
        _ => {}
    }
    // AND binds tighter than ANDOR (9.2.5.5).
    let (mut factors, mut terms) = (Vec::new(), Vec::new());
    for term in node.children() {
        terms.push(supertype_expr(term));
        let operator = term.end + usize::from(term.rule == Rule::supertype_expression);
        if operator == node.end || node.lexed.kind(operator) == Kind::Andor {
            factors.push(joined(std::mem::take(&mut terms), SupertypeExpr::And));
        }
    }
    joined(factors, SupertypeExpr::AndOr)
}

fn joined<T>(mut operands: Vec<T>, join: fn(Vec<T>) -> T) -> T {
    if operands.len() == 1 {
        operands.remove(0)
    } else {
        join(operands)
    }
}
