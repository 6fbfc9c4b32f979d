//! From text to AST.
//!
//! The lexer finds tokens and remarks, `split` cuts the tokens into declarations, and the pest
//! grammar parses each alone. So declarations parse in parallel, and an error in one hides no other.

pub(crate) mod ast;
mod build;
mod expected;
pub(crate) mod headings;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod remark;
mod schemas;
pub(crate) mod split;
pub(crate) mod token;
pub(crate) mod tree;

use crate::diagnostic::Diagnostic;
use crate::{Diagnostics, SourceFile, Sources, Span, threads};
use tree::Tree;

/// Checks only the syntax of `sources`, so imports need not be there. Gives the warnings.
pub fn check_syntax(sources: &Sources) -> Result<Diagnostics, Diagnostics> {
    threads::on_large_stack(|| {
        let mut found = Vec::new();
        for file in sources.files() {
            parse(file, &mut found);
        }
        Diagnostics::new(sources, found).into_result()
    })
}

/// The schemas of a file, without the declarations that have syntax errors.
pub(crate) fn parse<'s>(file: &'s SourceFile, found: &mut Vec<Diagnostic>) -> Vec<ast::Schema<'s>> {
    parse_some(file, |_| true, found)
}

/// As [`parse`], with only the pieces whose first token `is_wanted` picks.
pub(crate) fn parse_some<'s>(
    file: &'s SourceFile,
    is_wanted: impl Fn(Span) -> bool,
    found: &mut Vec<Diagnostic>,
) -> Vec<ast::Schema<'s>> {
    let lexed = lexer::lex(file);
    let mut ranges = split::pieces(&lexed);
    ranges.retain(|range| is_wanted(lexed.tokens[range.start].span));
    let pieces = threads::map(&ranges, |tree: &mut Tree, range| {
        let mut errors = Vec::new();
        let piece = tree
            .parse(&lexed, range)
            .map(|node| build::piece(node, &mut errors));
        (piece, errors)
    });
    let mut assembler = schemas::Assembler::new(&lexed, found);
    for (range, (piece, errors)) in ranges.into_iter().zip(pieces) {
        assembler.add(range, piece, errors);
    }
    assembler.finish()
}
