//! Which tokens start a line, and how far in.

use crate::syntax::token::Kind;
use crate::syntax::tree::{Node, Rule};

pub(super) const STEP: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct LineStart {
    pub token: usize,
    pub indent: usize,
    pub after_blank: bool,
}

/// The line starts of a piece, in order.
pub(super) fn of_piece(node: Node) -> Vec<LineStart> {
    let mut lines = Vec::new();
    mark(node, 0, &mut lines);
    lines[0].after_blank = node.rule != Rule::interface || !follows_interface(node);
    lines
}

fn follows_interface(node: Node) -> bool {
    let clause = node.lexed.tokens[..node.start - 1].iter().rev();
    clause
        .take_while(|token| token.kind != Kind::Semicolon)
        .any(|token| token.kind == Kind::From)
}

fn mark(node: Node, indent: usize, lines: &mut Vec<LineStart>) {
    let line = |token, indent| LineStart {
        token,
        indent,
        after_blank: false,
    };
    match node.rule {
        _ if is_block(node) => {
            lines.push(line(node.start, indent));
            node.children()
                .for_each(|child| mark(child, indent + STEP, lines));
            lines.push(line(node.end - 2, indent));
        }
        Rule::derive_clause | Rule::inverse_clause | Rule::unique_clause | Rule::where_clause => {
            lines.push(line(node.start, indent - STEP));
            node.children().for_each(|child| mark(child, indent, lines));
        }
        Rule::statements => {
            if node.previous() == Kind::Else {
                lines.push(line(node.start - 1, indent - STEP));
            }
            node.children().for_each(|child| mark(child, indent, lines));
        }
        Rule::case_action | Rule::otherwise => {
            lines.push(line(node.start, indent));
            node.children()
                .filter(|&child| is_block(child))
                .for_each(|block| mark(block, indent + STEP, lines));
        }
        Rule::schema_head
        | Rule::schema_end
        | Rule::interface
        | Rule::constant
        | Rule::supertype_clause
        | Rule::subtype_clause
        | Rule::explicit_attribute
        | Rule::derived_attribute
        | Rule::inverse_attribute
        | Rule::unique_rule
        | Rule::where_rule
        | Rule::abstract_supertype
        | Rule::total_over
        | Rule::supertype_expression
        | Rule::local_variable
        | Rule::statement => lines.push(line(node.start, indent)),
        _ => {}
    }
}

/// Whether a node ends with a word such as `END_IF`, and a semicolon.
fn is_block(node: Node) -> bool {
    match node.rule {
        Rule::statement => matches!(
            node.first(),
            Kind::If | Kind::Repeat | Kind::Case | Kind::Begin | Kind::Alias
        ),
        Rule::entity
        | Rule::type_declaration
        | Rule::function
        | Rule::procedure
        | Rule::global_rule
        | Rule::subtype_constraint
        | Rule::constant_block
        | Rule::local_block => true,
        _ => false,
    }
}
