//! Cuts a file into the pieces that the grammar reads one at a time, and limits their nesting.

use std::ops::Range;

use super::lexer::Lexed;
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic};

/// How deep brackets, statements, aggregate types and declarations may nest, all counted together.
const NESTING_LIMIT: usize = 128;

/// The token ranges of the pieces, which cover the file.
pub(crate) fn pieces(lexed: &Lexed) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut start = 0;
    while start < lexed.tokens.len() {
        let end = piece_end(lexed, start);
        pieces.push(start..end);
        start = end;
    }
    pieces
}

/// A piece ends after its last word, or before a word that can only start another.
fn piece_end(lexed: &Lexed, start: usize) -> usize {
    use Kind::*;
    let first = lexed.kind(start);
    let one_clause = matches!(first, Schema | EndSchema | Use | Reference);
    let mut algorithms = usize::from(matches!(first, Function | Procedure | Rule));
    // Declarations nest only between an algorithm's heading and its first statement.
    let (mut in_heading, mut brackets) = (algorithms > 0, 0usize);
    let mut may_nest_at = 0;
    for at in start + 1..lexed.tokens.len() {
        let kind = lexed.tokens[at].kind;
        match kind {
            Open => brackets += 1,
            Close => brackets = brackets.saturating_sub(1),
            Semicolon if one_clause => return at + 1,
            Semicolon if in_heading && brackets == 0 => (in_heading, may_nest_at) = (false, at + 1),
            EndEntity | EndType | EndConstant | EndSubtypeConstraint | EndFunction
            | EndProcedure | EndRule => {
                may_nest_at = at + 1 + usize::from(lexed.kind(at + 1) == Semicolon);
                if matches!(kind, EndFunction | EndProcedure | EndRule) {
                    algorithms = algorithms.saturating_sub(1);
                }
                if algorithms == 0 {
                    return may_nest_at;
                }
            }
            EndSchema => return at,
            Use | Reference if lexed.kind(at + 1) == From => return at,
            // Without a name after it, the word is more likely a misused name.
            Schema | Rule | Entity | Type | Constant | SubtypeConstraint | Function | Procedure
                if lexed.kind(at + 1) == Name =>
            {
                if at != may_nest_at || matches!(kind, Schema | Rule) {
                    return at;
                }
                if matches!(kind, Function | Procedure) {
                    (algorithms, in_heading, brackets) = (algorithms + 1, true, 0);
                }
            }
            _ => {}
        }
    }
    lexed.tokens.len()
}

/// Refuses a piece that nests so deep that reading it could overflow the stack.
pub(super) fn check_nesting(lexed: &Lexed, piece: &Range<usize>) -> Result<(), Diagnostic> {
    use Kind::*;
    let (mut depth, mut aggregates) = (0usize, 0);
    for token in &lexed.tokens[piece.clone()] {
        match token.kind {
            Array | List | Set | Bag | Aggregate => aggregates += 1,
            Semicolon => aggregates = 0,
            kind => depth = depth.saturating_add_signed(kind.nesting()),
        }
        if depth + aggregates > NESTING_LIMIT {
            let message = format!("this is nested more than {NESTING_LIMIT} levels deep");
            let help = "move the inner part into a function, a variable or a type of its own";
            return Err(Diagnostic::new(Code::Nesting, token.span, message).help(help.to_owned()));
        }
    }
    Ok(())
}
