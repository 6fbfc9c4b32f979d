//! How each token is written, and whether a space comes before it.

use std::borrow::Cow;

use crate::schema::{Builtin, BuiltinProcedure};
use crate::syntax::lexer::{Lexed, lex_text};
use crate::syntax::token::{Kind, Token};

pub(super) struct Word<'s> {
    pub text: Cow<'s, str>,
    pub after_space: bool,
    /// Whether it is a `+` or a `-` with one operand.
    pub is_sign: bool,
}

/// A fragment of a schema on one line, without remarks.
pub(crate) fn one_line(fragment: &str) -> String {
    let mut line = String::with_capacity(fragment.len());
    for word in words(&lex_text(fragment, 0)) {
        if word.after_space {
            line.push(' ');
        }
        line.push_str(&word.text);
    }
    line
}

/// A form of a fragment that two share if they differ only in spacing, remarks and case,
/// or in which of `schemas` qualifies a name in a string, as in `'IFC4.IFCWALL'`.
pub(crate) fn canonical(fragment: &str, schemas: [&str; 2]) -> String {
    let lexed = lex_text(fragment, 0);
    let spell = |token: &Token| match token.kind {
        Kind::StringLiteral => match lexed.slice(token.span)[1..].split_once('.') {
            Some((schema, rest)) if schemas.iter().any(|it| it.eq_ignore_ascii_case(schema)) => {
                format!("'\0.{rest}")
            }
            _ => lexed.slice(token.span).to_owned(),
        },
        _ => lexed.slice(token.span).to_ascii_lowercase(),
    };
    lexed.tokens.iter().map(spell).collect::<Vec<_>>().join(" ")
}

pub(super) fn words<'s>(lexed: &Lexed<'s>) -> Vec<Word<'s>> {
    use Kind::*;
    let mut words: Vec<Word> = Vec::with_capacity(lexed.tokens.len());
    let mut brackets = Vec::new();
    for (index, token) in lexed.tokens.iter().enumerate() {
        let previous = lexed.kind(index.wrapping_sub(1));
        let in_square = brackets.last() == Some(&OpenBracket);
        let is_tight = match (previous, token.kind) {
            (Open | OpenBracket | OpenBrace | Dot | Backslash, _) => true,
            (_, Close | CloseBracket | CloseBrace | Dot | Backslash | Comma | Semicolon) => true,
            (Colon, _) | (_, Colon) => in_square,
            (Name, Open) => lexed.kind(index.wrapping_sub(2)) != From,
            (Query | String | Binary | Real, Open) => true,
            (_, OpenBracket) if ends_operand(previous) => true,
            _ => words.last().is_none_or(|last| last.is_sign),
        };
        match token.kind {
            Open | OpenBracket | OpenBrace => brackets.push(token.kind),
            Close | CloseBracket | CloseBrace => drop(brackets.pop()),
            _ => {}
        }
        let is_sign = matches!(token.kind, Plus | Minus) && !ends_operand(previous);
        words.push(Word {
            text: text(lexed, index),
            after_space: !is_tight,
            is_sign,
        });
    }
    words
}

fn text<'s>(lexed: &Lexed<'s>, index: usize) -> Cow<'s, str> {
    let token = lexed.tokens[index];
    let written = lexed.slice(token.span);
    let is_declared = matches!(
        lexed.kind(index.wrapping_sub(1)),
        Kind::Function | Kind::Procedure | Kind::From
    );
    match token.kind {
        Kind::Name if lexed.kind(index + 1) == Kind::Open && !is_declared => {
            let procedure =
                || BuiltinProcedure::from_spelling(written).map(BuiltinProcedure::as_str);
            Builtin::from_spelling(written)
                .map(Builtin::as_str)
                .or_else(procedure)
                .unwrap_or(written)
                .into()
        }
        Kind::RealLiteral => written.to_ascii_uppercase().into(),
        kind if kind.is_keyword() => kind.spelling().into(),
        _ => written.into(),
    }
}

fn ends_operand(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        Name | IntegerLiteral
            | RealLiteral
            | StringLiteral
            | BinaryLiteral
            | Question
            | Close
            | CloseBracket
            | CloseBrace
            | SelfValue
            | True
            | False
            | Unknown
            | Pi
            | ConstE
    )
}
