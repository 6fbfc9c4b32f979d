//! Strings that name a schema, as `'GEOMETRY_SCHEMA.POINT'` does for TYPEOF and USEDIN.

use std::ops::Range;

use super::{Edit, Writer};
use crate::syntax::lexer::Lexed;
use crate::syntax::literal::joined_strings;
use crate::syntax::token::{Kind, Token};

impl Writer<'_> {
    /// Gives each such string the root's name. Literals that `+` joins count as one.
    pub(super) fn type_strings(&self, lexed: &Lexed<'_>, tokens: &[Token]) -> Vec<Edit> {
        let kind = |at: usize| tokens.get(at).map_or(Kind::Invalid, |it| it.kind);
        let mut edits: Vec<Edit> = Vec::new();
        for (
            Range {
                start: first,
                end: next,
            },
            text,
        ) in joined_strings(lexed, tokens)
        {
            // The name alone is often passed to a function, which adds the rest. One that is
            // compared is data.
            let is_passed: bool =
                matches!(kind(first - 1), Kind::Open | Kind::Comma | Kind::Assign)
                    && matches!(kind(next), Kind::Close | Kind::Comma | Kind::Semicolon)
                    && !is_in_initializer(&tokens[..first]);
            if (text.contains('.') || is_passed || kind(next) == Kind::Plus)
                && let Some(new) = self.requalified(&text).filter(|it| *it != text)
            {
                let span = tokens[first].span.to(tokens[next - 1].span);
                edits.push((span, format!("'{new}'")));
            }
        }
        edits
    }

    fn requalified(&self, text: &str) -> Option<String> {
        let is_name = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '.' | ' ');
        let mut parts: Vec<String> = text.splitn(3, '.').map(str::to_owned).collect();
        let mut schemas = self.unit.schemas();
        if !text.chars().all(is_name)
            || !schemas.any(|(_, it)| it.name.eq_ignore_ascii_case(&parts[0]))
        {
            return None;
        }
        let qualified: String = parts[..parts.len().min(2)].join(".").to_ascii_uppercase();
        match self.names.qualified.get(&qualified) {
            Some(&named) if !self.names.of(named).eq_ignore_ascii_case(&parts[1]) => {
                parts[1] = self.names.of(named).to_ascii_uppercase();
            }
            // Such as the name of a file, `'shapes.stp'`.
            None if parts[0].contains(char::is_lowercase) => return None,
            // What it names is left out, and the root's name would make it name something else.
            None if parts.get(1).is_some_and(|it| self.names.is_type(it)) => return None,
            _ => {}
        }
        parts[0] = match parts[0].contains(char::is_lowercase) {
            true => self.unit.name().to_ascii_lowercase(),
            false => self.unit.name().to_ascii_uppercase(),
        };
        Some(parts.join("."))
    }
}

/// Whether the innermost bracket that is open after these tokens is a `[`.
fn is_in_initializer(before: &[Token]) -> bool {
    let mut depth: isize = 0;
    let statement = before
        .iter()
        .rev()
        .take_while(|it| it.kind != Kind::Semicolon);
    let mut open = statement.skip_while(|it| {
        depth += it.kind.nesting();
        depth <= 0
    });
    open.next().is_some_and(|it| it.kind == Kind::OpenBracket)
}
