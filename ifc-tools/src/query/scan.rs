//! The words of a selector or a key.

use std::ops::Range;

use super::error::SelectorError;
use super::pattern::Pattern;

pub(super) type Parsed<T> = Result<T, SelectorError>;

/// A quoted string, a regular expression or a bare word.
pub(super) struct Word {
    pub pattern: Pattern,
    pub is_bare: bool,
    pub span: Range<usize>,
}

impl Word {
    pub fn bare(&self) -> Option<&str> {
        self.pattern.exact().filter(|_| self.is_bare)
    }
}

pub(super) struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Scanner<'t> {
    /// The rest of the text, after any spaces and comments.
    pub fn rest(&mut self) -> &'t str {
        loop {
            let rest: &str = self.text[self.at..].trim_start();
            self.at = self.text.len() - rest.len();
            match rest.strip_prefix("/*").and_then(|it| it.find("*/")) {
                Some(length) => self.at += length + "/**/".len(),
                None => return rest,
            }
        }
    }

    pub fn take(&mut self, token: &str) -> bool {
        let is_next: bool = self.rest().starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> SelectorError {
        SelectorError::new(self.text, span, message)
    }

    pub fn expected(&mut self, what: &str) -> SelectorError {
        let length: usize = self.rest().chars().next().map_or(0, char::len_utf8);
        self.error(self.at..self.at + length, format!("expected {what}"))
    }

    /// A bare word goes up to a space or one of `stops`.
    pub fn word(&mut self, stops: &str, what: &str) -> Parsed<Word> {
        let (rest, start): (&str, usize) = (self.rest(), self.at);
        let pattern: Pattern = match rest.chars().next() {
            Some('"') => Pattern::Exact(self.enclosed('"', "string")?.replace("\\\"", "\"")),
            Some('/') => {
                let source: String = self
                    .enclosed('/', "regular expression")?
                    .replace("\\/", "/");
                Pattern::regex(&source).map_err(|message| self.error(start..self.at, message))?
            }
            _ => {
                let length: usize = rest
                    .find(|c: char| c.is_whitespace() || stops.contains(c))
                    .unwrap_or(rest.len());
                if length == 0 {
                    return Err(self.expected(what));
                }
                self.at += length;
                Pattern::Exact(rest[..length].to_owned())
            }
        };
        Ok(Word {
            pattern,
            is_bare: !rest.starts_with(['"', '/']),
            span: start..self.at,
        })
    }

    /// What stands between the mark here and the next that has no backslash before it.
    fn enclosed(&mut self, mark: char, what: &str) -> Parsed<&'t str> {
        let inside: &str = &self.text[self.at + 1..];
        let mut is_escaped: bool = false;
        for (length, c) in inside.char_indices() {
            if c == mark && !is_escaped {
                self.at += length + 2;
                return Ok(&inside[..length]);
            }
            is_escaped = c == '\\' && !is_escaped;
        }
        Err(self.error(
            self.at..self.text.len(),
            format!("this {what} has no closing `{mark}`"),
        ))
    }
}
