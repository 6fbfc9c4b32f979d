//! Data types and TYPE declarations.

use super::expression::expression;
use super::{name, where_rules};
use crate::diagnostic::Diagnostic;
use crate::schema::AggregateKind;
use crate::syntax::ast::{
    Aggregate, Constructed, DefinedType, Heading, Name, Type, Underlying, Width,
};
use crate::syntax::expected::no_members;
use crate::syntax::token::Kind;
use crate::syntax::tree::{Children, Node, Rule};

pub(super) fn defined_type<'s>(
    declared: Name,
    mut children: Children<'_, 's>,
    errors: &mut Vec<Diagnostic>,
) -> DefinedType<'s> {
    let node = children.expect();
    let underlying = match node.rule {
        Rule::enumeration => Underlying::Enumeration(constructed(declared, node, errors)),
        Rule::select => Underlying::Select(constructed(declared, node, errors)),
        _ => Underlying::Type(data_type(node)),
    };
    DefinedType {
        underlying,
        where_rules: where_rules(&mut children),
    }
}

fn constructed<'s>(
    declared: Name,
    node: Node<'_, 's>,
    errors: &mut Vec<Diagnostic>,
) -> Constructed<'s> {
    let mut children = node.children();
    let extensible = node.first() == Kind::Extensible;
    let based_on = children.optional(Rule::name).map(name);
    let list = children.next();
    let member = |member: Node<'_, 's>| {
        let end = member.end + usize::from(node.lexed.kind(member.end) == Kind::Comma);
        Heading {
            name: name(member),
            remarks: node.lexed.remarks_on(member.start..end),
        }
    };
    let members: Vec<_> = list
        .iter()
        .flat_map(|list| list.children().map(member))
        .collect();
    if members.is_empty() && (list.is_some() || !extensible && based_on.is_none()) {
        errors.push(no_members(node.rule, declared.text, node.span()));
    }
    let generic_entity = node.lexed.kind(node.start + 1) == Kind::GenericEntity;
    Constructed {
        extensible,
        generic_entity,
        based_on,
        members,
    }
}

/// Builds a `data_type`, an `inverse_type` or the name that ends the latter.
pub(super) fn data_type<'s>(node: Node<'_, 's>) -> Type<'s> {
    let mut children = node.children();
    let fixed = node.lexed.kind(node.end - 1) == Kind::Fixed;
    let width = |width| {
        Box::new(Width {
            expr: expression(width),
            fixed,
        })
    };
    let kind = match node.first() {
        Kind::Name => return Type::Named(name(node)),
        Kind::Integer => return Type::Integer,
        Kind::Number => return Type::Number,
        Kind::Boolean => return Type::Boolean,
        Kind::Logical => return Type::Logical,
        Kind::Real => return Type::Real(children.next().map(|it| Box::new(expression(it)))),
        Kind::String => return Type::String(children.next().map(width)),
        Kind::Binary => return Type::Binary(children.next().map(width)),
        first @ (Kind::Generic | Kind::GenericEntity) => {
            return Type::Generic {
                entity: first == Kind::GenericEntity,
                label: children.next().map(name),
                span: node.span(),
            };
        }
        Kind::Array => AggregateKind::Array,
        Kind::List => AggregateKind::List,
        Kind::Set => AggregateKind::Set,
        Kind::Bag => AggregateKind::Bag,
        _ => AggregateKind::Aggregate,
    };
    let label = if kind == AggregateKind::Aggregate {
        children.optional(Rule::name).map(name)
    } else {
        None
    };
    let bounds = children.optional(Rule::bounds).map(|bounds| {
        let mut bounds = bounds.children();
        [expression(bounds.expect()), expression(bounds.expect())]
    });
    let element = children.expect();
    let unique = element.previous() == Kind::Unique;
    let optional = node.lexed.kind(element.start - 1 - usize::from(unique)) == Kind::Optional;
    let span = node.lexed.tokens[node.start].span;
    Type::Aggregate(Box::new(Aggregate {
        kind,
        span,
        bounds,
        optional,
        unique,
        label,
        element: data_type(element),
    }))
}
