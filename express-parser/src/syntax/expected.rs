//! Says in the user's words why the grammar stopped.

use std::ops::Range;

use super::lexer::Lexed;
use super::token::{Kind, Token};
use super::tree::Rule;
use crate::Span;
use crate::diagnostic::{Code, Diagnostic, closest};

/// The error for a piece in which none of `rules` matched at token `at`.
pub(super) fn explain(
    lexed: &Lexed,
    piece: &Range<usize>,
    at: usize,
    rules: &[Rule],
) -> Diagnostic {
    if let Some(error) = reserved_word(lexed, at, rules).or_else(|| empty_list(lexed, at)) {
        return error;
    }
    let wanted = if at == piece.start {
        "a declaration".to_owned()
    } else {
        wanted(rules)
    };
    let help =
        misspelt_keyword(lexed, piece, at).or_else(|| hint(lexed, at, rules).map(str::to_owned));
    let Some(found) = lexed.tokens.get(at) else {
        let message = format!("expected {wanted}, but the file ends");
        return Diagnostic::new(Code::Syntax, lexed.tokens[at - 1].span, message).help(help);
    };
    let text = match found.kind {
        Kind::StringLiteral => "a string".to_owned(),
        _ => format!("`{}`", lexed.slice(found.span)),
    };
    // Before a word or on a later line, the `;` is missing. Otherwise the symbol is the mistake.
    let gap = |previous: &Token| {
        lexed.slice(Span {
            start: previous.span.end,
            end: found.span.start,
        })
    };
    let is_word = found.kind == Kind::Name || found.kind.is_keyword();
    if wanted.starts_with("`;`") && (is_word || gap(&lexed.tokens[at - 1]).contains('\n')) {
        let message = format!("expected {wanted}");
        return Diagnostic::new(Code::Syntax, lexed.tokens[at - 1].span, message)
            .label("a `;` should follow this")
            .also(found.span, format!("found {text}"))
            .help(help);
    }
    let error = Diagnostic::new(
        Code::Syntax,
        found.span,
        format!("expected {wanted}, found {text}"),
    )
    .help(help);
    if at == piece.end && piece.len() > 1 {
        return error.also(
            lexed.tokens[piece.start].span,
            "this declaration is not finished",
        );
    }
    let closes = rules
        .iter()
        .filter_map(|&rule| token(rule))
        .any(|it| it.contains([')', ']', '}']) || it.starts_with("`END"));
    match unclosed(&lexed.tokens[piece.start..at]) {
        Some(opener) if closes && (found.kind == Kind::Semicolon || found.kind.nesting() < 0) => {
            error.also(opener.span, "this is not closed")
        }
        _ => error,
    }
}

/// The innermost bracket or block that is still open after these tokens.
fn unclosed(tokens: &[Token]) -> Option<&Token> {
    let mut depth = 0;
    tokens.iter().rev().find(|token| {
        depth += token.kind.nesting();
        depth > 0
    })
}

/// Tools that cut a select down to nothing write `SELECT );`.
fn empty_list(lexed: &Lexed, at: usize) -> Option<Diagnostic> {
    use Kind::{Close, Enumeration, Equal, Name, Of, Select};
    let before = lexed.tokens[..at].iter().rev().map(|token| token.kind);
    let (what, length) = match before.take(4).collect::<Vec<_>>()[..] {
        _ if lexed.kind(at) != Close => return None,
        [Select, Equal, Name, ..] => (Rule::select, 1),
        [Of, Enumeration, Equal, Name] => (Rule::enumeration, 2),
        _ => return None,
    };
    let name = lexed.tokens[at - length - 2].span;
    Some(no_members(
        what,
        lexed.slice(name),
        lexed.tokens[at - length].span,
    ))
}

pub(super) fn no_members(what: Rule, name: &str, span: Span) -> Diagnostic {
    let (what, parts) = if what == Rule::select {
        ("select", "members")
    } else {
        ("enumeration", "items")
    };
    let help = format!(
        "list at least one in brackets, or remove the type; only an EXTENSIBLE {what} may have no list"
    );
    Diagnostic::new(
        Code::EmptyList,
        span,
        format!("{what} `{name}` has no {parts}"),
    )
    .help(help)
}

fn wanted(rules: &[Rule]) -> String {
    if let Some(end) = rules
        .iter()
        .filter_map(|&rule| token(rule))
        .find(|it| it.starts_with("`;`"))
    {
        return end.to_owned();
    }
    let tokens: Vec<_> = rules.iter().filter_map(|&rule| token(rule)).collect();
    // Where a block may end, what may continue it is worth naming too.
    let block_may_end = tokens.iter().all(|token| token.starts_with("`END"));
    let mut choices: Vec<_> = rules.iter().filter_map(|&rule| construct(rule)).collect();
    choices.truncate(usize::from(block_may_end));
    choices.extend(tokens);
    if rules.contains(&Rule::data_type) {
        choices = vec!["a type"];
    } else if rules.contains(&Rule::where_clause)
        && !choices.iter().any(|it| it.starts_with("`END"))
    {
        choices.push("`WHERE`");
    }
    if choices.is_empty() {
        "the end of this declaration".to_owned()
    } else {
        choices.join(" or ")
    }
}

fn reserved_word(lexed: &Lexed, at: usize, rules: &[Rule]) -> Option<Diagnostic> {
    use Kind::{
        Abstract, Close, Colon, Comma, Equal, For, Open, Otherwise, Semicolon, Subtype, Supertype,
    };
    let found = lexed
        .tokens
        .get(at)
        .filter(|token| token.kind.is_keyword())?;
    let next = lexed.kind(at + 1);
    let only_a_name_fits = rules
        .iter()
        .all(|&rule| matches!(rule, Rule::name | Rule::import));
    let closes = found.kind.spelling().starts_with("END");
    let used_as_name = match next {
        Colon | Comma => {
            rules.iter().any(|&rule| construct(rule).is_some()) && found.kind != Otherwise
        }
        Semicolon | Close | Equal | Open | Subtype | Supertype | Abstract | For => only_a_name_fits,
        _ => false,
    };
    (used_as_name && !closes).then(|| {
        let word = lexed.slice(found.span);
        Diagnostic::new(
            Code::ReservedWord,
            found.span,
            format!("`{word}` is a reserved word, so it cannot be a name"),
        )
        .help(format!(
            "choose another name, such as `{}_name`",
            word.to_ascii_lowercase()
        ))
    })
}

/// A misspelt keyword reads as a name, so the grammar stops at it or just after it.
fn misspelt_keyword(lexed: &Lexed, piece: &Range<usize>, at: usize) -> Option<String> {
    let suspects =
        lexed.tokens[piece.start.max(at.saturating_sub(1))..piece.end.min(at + 1)].iter();
    suspects
        .rev()
        .filter(|token| token.kind == Kind::Name)
        .find_map(|token| {
            let word = lexed.slice(token.span);
            let long_keywords = Kind::KEYWORDS
                .iter()
                .copied()
                .filter(|keyword| keyword.len() > 3);
            let keyword = closest(word, long_keywords)
                .filter(|_| !word.bytes().any(|it| it.is_ascii_lowercase()) || at == piece.start)?;
            Some(format!("did you mean `{keyword}` in place of `{word}`?"))
        })
}

fn hint(lexed: &Lexed, at: usize, rules: &[Rule]) -> Option<&'static str> {
    use super::tree::Rule;
    use Kind::*;
    let after = lexed.kind(at.wrapping_sub(1));
    Some(match lexed.kind(at) {
        Equal if rules.contains(&Rule::assign) => "`=` compares; `:=` gives a value",
        Equal if after == Equal => "write `=` for \"equal\"",
        Assign if rules.contains(&Rule::attribute_end) => {
            "an attribute with a value belongs after DERIVE"
        }
        Derive | Inverse | Unique | Where if rules.contains(&Rule::end_entity) => {
            "an entity has its attributes, then DERIVE, INVERSE, UNIQUE and WHERE, each once and in this order"
        }
        Supertype | Abstract if rules.contains(&Rule::head_end) => {
            "ABSTRACT and SUPERTYPE come before SUBTYPE OF"
        }
        Subtype | Supertype | Abstract if after == Semicolon => {
            "remove the `;` before this: it ends the entity's heading"
        }
        Equal | NotEqual | Less | Greater | LessEqual | GreaterEqual | In
            if rules.contains(&Rule::qualifier) || rules.contains(&Rule::rule_end) =>
        {
            "put parentheses round each comparison, as in `(a < b) AND (b < c)`"
        }
        Open if after == Enumeration => "write `ENUMERATION OF (...)`",
        Dot if rules.contains(&Rule::colon) => "bounds are written `[1:3]`",
        Close if after == Comma => "remove the last `,`",
        Enumeration | Select if rules.contains(&Rule::data_type) => {
            "declare it with TYPE, and use its name here"
        }
        _ => return None,
    })
}

/// What a rule that starts a construct is called. Optional parts have no name, so go unmentioned.
fn construct(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::name | Rule::import | Rule::alias_target => "a name",
        Rule::data_type => "a type",
        Rule::inverse_type => "an entity, or a SET or BAG of one",
        Rule::expression | Rule::simple_expression | Rule::operand | Rule::element => {
            "an expression"
        }
        Rule::explicit_attribute | Rule::derived_attribute | Rule::inverse_attribute => {
            "an attribute"
        }
        Rule::where_rule | Rule::unique_rule => "a rule",
        Rule::statement | Rule::statements => "a statement",
        Rule::supertype_expression => "a subtype",
        Rule::parameter => "a parameter",
        Rule::local_variable => "a variable",
        Rule::constant => "a constant",
        Rule::case_action => "a case label",
        _ => return None,
    })
}

/// Whether a rule stands for one token, and so is left out of the tree.
pub(super) fn is_token(rule: Rule) -> bool {
    token(rule).is_some()
}

fn token(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::no_operand => "an expression",
        Rule::semicolon => "`;`",
        Rule::head_end => "`;` after this heading",
        Rule::attribute_end => "`;` after this attribute",
        Rule::constant_end => "`;` after this constant",
        Rule::rule_end => "`;` after this rule",
        Rule::statement_end => "`;` after this statement",
        Rule::type_end => "`;` after this type",
        Rule::variable_end => "`;` after this variable",
        Rule::open => "`(`",
        Rule::close => "`)`",
        Rule::list_close => "`,` or `)`",
        Rule::parameters_close => "`)`, or `;` and another parameter",
        Rule::bracket_close => "`]`",
        Rule::aggregate_close => "`,` or `]`",
        Rule::brace_close => "`}`",
        Rule::colon => "`:`",
        Rule::assign => "`:=`",
        Rule::equals => "`=`",
        Rule::dot => "`.`",
        Rule::backslash => "`\\`",
        Rule::bar => "`|`",
        Rule::taken_from => "`<*`",
        Rule::interval_operator => "`<` or `<=`",
        Rule::enumeration_keyword => "`ENUMERATION`",
        Rule::for_keyword => "`FOR`",
        Rule::from => "`FROM`",
        Rule::of => "`OF`",
        Rule::select_keyword => "`SELECT`",
        Rule::supertype => "`SUPERTYPE`",
        Rule::then => "`THEN`",
        Rule::to => "`TO`",
        Rule::end => "`END`",
        Rule::end_alias => "`END_ALIAS`",
        Rule::end_case => "`END_CASE`",
        Rule::end_constant => "`END_CONSTANT`",
        Rule::end_entity => "`END_ENTITY`",
        Rule::end_function => "`END_FUNCTION`",
        Rule::end_if => "`END_IF`",
        Rule::end_local => "`END_LOCAL`",
        Rule::end_procedure => "`END_PROCEDURE`",
        Rule::end_repeat => "`END_REPEAT`",
        Rule::end_rule => "`END_RULE`",
        Rule::end_subtype_constraint => "`END_SUBTYPE_CONSTRAINT`",
        Rule::end_type => "`END_TYPE`",
        _ => return None,
    })
}
