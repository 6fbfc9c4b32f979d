//! From the parse tree of one piece to its AST.

mod algorithm;
mod entity;
mod expression;
mod types;

use super::ast::{
    Constant, Declaration, DeclarationKind, Heading, Import, Interface, Name, WhereRule,
};
use super::literal::string_value;
use super::token::Kind;
use super::tree::{Children, Node, Rule};
use crate::diagnostic::Diagnostic;
use crate::schema::Origin;
use expression::expression;

/// What one piece of a file holds.
pub(super) enum Piece<'s> {
    SchemaHead(Heading<'s>, Option<String>),
    SchemaEnd,
    Interface(Interface<'s>),
    Declarations(Vec<Declaration<'s>>),
}

/// Builds a piece. `errors` gets what the grammar lets through for the sake of a better message.
pub(super) fn piece<'s>(node: Node<'_, 's>, errors: &mut Vec<Diagnostic>) -> Piece<'s> {
    let mut children = node.children();
    match node.rule {
        Rule::schema_head => {
            let version = node.lexed.tokens[node.start + 2];
            let version = (version.kind == Kind::StringLiteral)
                .then(|| string_value(node.lexed.slice(version.span)));
            Piece::SchemaHead(
                Heading {
                    name: name(children.expect()),
                    remarks: remarks(node),
                },
                version,
            )
        }
        Rule::schema_end => Piece::SchemaEnd,
        Rule::interface => Piece::Interface(Interface {
            span: node.span(),
            origin: if node.first() == Kind::Use {
                Origin::Used
            } else {
                Origin::Referenced
            },
            schema: name(children.expect()),
            imports: children.map(import).collect(),
        }),
        _ => {
            let mut found = Vec::with_capacity(1);
            declarations(node, &mut found, errors);
            Piece::Declarations(found)
        }
    }
}

fn import<'s>(node: Node<'_, 's>) -> Import<'s> {
    let mut names = node.children();
    Import {
        name: name(names.expect()),
        alias: names.next().map(name),
    }
}

/// Adds one declaration to `found`, or all those of a CONSTANT block.
fn declarations<'s>(
    node: Node<'_, 's>,
    found: &mut Vec<Declaration<'s>>,
    errors: &mut Vec<Diagnostic>,
) {
    if node.rule == Rule::constant_block {
        return found.extend(node.children().map(constant));
    }
    let mut children = node.children();
    let name = name(children.expect());
    let kind = match node.rule {
        Rule::entity => DeclarationKind::Entity(entity::entity(children)),
        Rule::type_declaration => {
            DeclarationKind::Type(types::defined_type(name, children, errors))
        }
        Rule::subtype_constraint => DeclarationKind::Constraint(entity::constraint(children)),
        Rule::function => DeclarationKind::Function(algorithm::algorithm(children, errors)),
        Rule::procedure => DeclarationKind::Procedure(algorithm::algorithm(children, errors)),
        _ => DeclarationKind::Rule(algorithm::algorithm(children, errors)),
    };
    let heading = Heading {
        name,
        remarks: declaration_remarks(node, name),
    };
    found.push(Declaration {
        span: node.span(),
        heading,
        kind,
    });
}

fn constant<'s>(node: Node<'_, 's>) -> Declaration<'s> {
    let mut children = node.children();
    let heading = Heading {
        name: name(children.expect()),
        remarks: remarks(node),
    };
    let constant = Constant {
        ty: types::data_type(children.expect()),
        value: expression(children.expect()),
    };
    Declaration {
        span: node.span(),
        heading,
        kind: DeclarationKind::Constant(constant),
    }
}

/// The remarks above a declaration, on its heading, below that where no member follows, and after
/// its end.
fn declaration_remarks<'s>(node: Node<'_, 's>, name: Name) -> Vec<&'s str> {
    let lexed = node.lexed;
    if lexed.remarks_before(node.start..node.end + 1).is_empty() {
        return Vec::new();
    }
    let parameters = node
        .children()
        .filter(|child| child.rule == Rule::parameter);
    let search = parameters.last().map_or(node.start, |last| last.end)..node.end;
    let body = search
        .into_iter()
        .find(|&at| lexed.kind(at) == Kind::Semicolon)
        .map_or(node.end, |at| at + 1);
    // The remarks in a list of items belong to the items.
    let list = node
        .children()
        .find(|child| child.rule == Rule::enumeration)
        .and_then(|it| it.children().last());
    let mut found = match list {
        Some(list) => [
            lexed.remarks_on(node.start..list.start + 1),
            lexed.remarks_on(list.end - 1..body),
        ]
        .concat(),
        None => lexed.remarks_on(node.start..body),
    };
    let member_follows = node.children().any(|child| {
        child.start == body
            && matches!(
                child.rule,
                Rule::explicit_attribute
                    | Rule::entity
                    | Rule::type_declaration
                    | Rule::function
                    | Rule::procedure
            )
    });
    if !member_follows {
        found.extend(lexed.remarks_above(body));
    }
    // `END_ENTITY; -- wall` only marks the end.
    let after = lexed.remarks_on(node.end - 1..node.end);
    found.extend(
        after
            .into_iter()
            .filter(|text| !text.eq_ignore_ascii_case(name.text)),
    );
    found
}

fn where_rules<'s>(children: &mut Children<'_, 's>) -> Vec<WhereRule<'s>> {
    let rule = |node: Node<'_, 's>| {
        let mut children = node.children();
        let label = children.optional(Rule::label).map(name);
        WhereRule {
            label,
            remarks: remarks(node),
            expr: expression(children.expect()),
        }
    };
    children
        .optional(Rule::where_clause)
        .map_or_else(Vec::new, |clause| clause.children().map(rule).collect())
}

/// The name that is the first token of a node.
fn name<'s>(node: Node<'_, 's>) -> Name<'s> {
    name_at(node, node.start)
}

fn name_at<'s>(node: Node<'_, 's>, token: usize) -> Name<'s> {
    let span = node.lexed.tokens[token].span;
    Name {
        text: node.lexed.slice(span),
        span,
    }
}

fn remarks<'s>(node: Node<'_, 's>) -> Vec<&'s str> {
    node.lexed.remarks_on(node.start..node.end)
}
