//! Text to tokens and remarks (clause 7).

use super::literal;
use super::remark::Remark;
use super::token::{Kind, Token};
use crate::diagnostic::{Code, Diagnostic};
use crate::{SourceFile, Span};

/// One file as tokens.
pub(crate) struct Lexed<'s> {
    pub text: &'s str,
    /// The span offset of the first byte of `text`.
    base: u32,
    pub tokens: Vec<Token>,
    pub remarks: Vec<Remark<'s>>,
    /// For each `Invalid` token, its index and what is wrong with it.
    faults: Vec<(usize, Fault)>,
}

/// A code, a message and a hint.
pub(super) type Fault = (Code, &'static str, &'static str);

/// The length of a token and its kind.
type Scanned = (usize, Result<Kind, Fault>);

pub(crate) fn lex(file: &SourceFile) -> Lexed<'_> {
    lex_text(file.text(), file.start())
}

pub(crate) fn lex_text(text: &str, base: u32) -> Lexed<'_> {
    let tokens = Vec::with_capacity(text.len() / 6);
    let mut lexed = Lexed {
        text,
        base,
        tokens,
        remarks: Vec::new(),
        faults: Vec::new(),
    };
    let bytes = text.as_bytes();
    let (mut at, mut fresh_line) = (0, true);
    while at < bytes.len() {
        let (length, kind) = match bytes[at] {
            b' ' | b'\t' | 0x0b | 0x0c => {
                at += 1;
                continue;
            }
            b'\n' => {
                (at, fresh_line) = (at + 1, true);
                continue;
            }
            b'a'..=b'z' | b'A'..=b'Z' => word(&bytes[at..]),
            b'(' | b'-' if matches!(bytes[at..], [b'(', b'*', ..] | [b'-', b'-', ..]) => {
                if let Some(length) = remark_length(&text[at..]) {
                    lexed.push_remark(at, length, fresh_line);
                    at += length;
                    continue;
                }
                let hint =
                    "close it with `*)`; remarks nest, so each `(*` inside it needs its own `*)`";
                (
                    bytes.len() - at,
                    Err((Code::Unterminated, "this remark never ends", hint)),
                )
            }
            b'0'..=b'9' => literal::scan_number(&text[at..]),
            b'\'' => literal::scan_string(&text[at..]),
            b'"' => literal::scan_encoded_string(&text[at..]),
            b'%' => literal::scan_binary(&text[at..]),
            0x80.. => {
                // No-break spaces come with text that is pasted from a document.
                let character = text[at..].chars().next().unwrap_or_default();
                if character.is_whitespace() || character == '\u{feff}' {
                    at += character.len_utf8();
                    continue;
                }
                let hint = "outside remarks and strings, EXPRESS has only ASCII characters";
                (character.len_utf8(), Err((Code::Character, STRAY, hint)))
            }
            _ => symbol(&bytes[at..]),
        };
        let kind = match kind {
            Ok(kind) => kind,
            Err(fault) => {
                lexed.faults.push((lexed.tokens.len(), fault));
                Kind::Invalid
            }
        };
        let span = lexed.span(at, length);
        lexed.tokens.push(Token { kind, span });
        (at, fresh_line) = (at + length, false);
    }
    lexed
}

const STRAY: &str = "this character cannot stand here";

fn word(bytes: &[u8]) -> Scanned {
    let mut upper = [0; "END_SUBTYPE_CONSTRAINT".len()];
    let mut length = 0;
    while length < bytes.len() {
        let byte = match bytes[length] {
            byte @ b'a'..=b'z' => byte - (b'a' - b'A'),
            byte @ (b'A'..=b'Z' | b'0'..=b'9' | b'_') => byte,
            _ => break,
        };
        if length < upper.len() {
            upper[length] = byte;
        }
        length += 1;
    }
    (
        length,
        Ok(upper.get(..length).map_or(Kind::Name, Kind::of_word)),
    )
}

fn symbol(bytes: &[u8]) -> Scanned {
    let kind = match bytes {
        [b';', ..] => Kind::Semicolon,
        [b',', ..] => Kind::Comma,
        [b'.', ..] => Kind::Dot,
        [b'(', ..] => Kind::Open,
        [b')', ..] => Kind::Close,
        [b'[', ..] => Kind::OpenBracket,
        [b']', ..] => Kind::CloseBracket,
        [b'{', ..] => Kind::OpenBrace,
        [b'}', ..] => Kind::CloseBrace,
        [b'\\', ..] => Kind::Backslash,
        [b'?', ..] => Kind::Question,
        [b':', b'=', b':', ..] => Kind::InstanceEqual,
        [b':', b'<', b'>', b':', ..] => Kind::InstanceNotEqual,
        [b':', b'=', ..] => Kind::Assign,
        [b':', ..] => Kind::Colon,
        [b'<', b'>', ..] => Kind::NotEqual,
        [b'<', b'=', ..] => Kind::LessEqual,
        [b'<', b'*', ..] => Kind::TakenFrom,
        [b'<', ..] => Kind::Less,
        [b'>', b'=', ..] => Kind::GreaterEqual,
        [b'>', ..] => Kind::Greater,
        [b'=', ..] => Kind::Equal,
        [b'|', b'|', ..] => Kind::Combine,
        [b'|', ..] => Kind::Bar,
        [b'*', b')', ..] => return (2, Err((Code::Character, "this `*)` closes no remark", ""))),
        [b'*', b'*', ..] => Kind::Power,
        [b'*', ..] => Kind::Star,
        [b'/', b'/' | b'*', ..] => {
            return (
                2,
                Err((
                    Code::Character,
                    "this is not an EXPRESS remark",
                    "write `-- text` or `(* text *)`",
                )),
            );
        }
        [b'/', ..] => Kind::Slash,
        [b'+', ..] => Kind::Plus,
        [b'-', ..] => Kind::Minus,
        [b'_', ..] => {
            return (
                1,
                Err((Code::Character, STRAY, "a name starts with a letter")),
            );
        }
        [b'!', b'=', ..] => {
            return (
                1,
                Err((Code::Character, STRAY, "write `<>` for \"not equal\"")),
            );
        }
        _ => return (1, Err((Code::Character, STRAY, ""))),
    };
    (kind.spelling().len(), Ok(kind))
}

/// The length of the remark that starts `text`, if it ends.
fn remark_length(text: &str) -> Option<usize> {
    if text.starts_with("--") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 {
        match (bytes.get(at)?, bytes.get(at + 1)?) {
            (b'(', b'*') => (at, depth) = (at + 2, depth + 1),
            (b'*', b')') => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

impl<'s> Lexed<'s> {
    pub fn slice(&self, span: Span) -> &'s str {
        &self.text[(span.start - self.base) as usize..(span.end - self.base) as usize]
    }

    /// The kind of a token, or `Invalid` past the end.
    pub fn kind(&self, index: usize) -> Kind {
        if index < self.tokens.len() {
            self.tokens[index].kind
        } else {
            Kind::Invalid
        }
    }

    /// The error of the first `Invalid` token in a range. Later ones often follow from it.
    pub fn fault_in(&self, tokens: &std::ops::Range<usize>) -> Option<Diagnostic> {
        let first = self
            .faults
            .partition_point(|(token, _)| *token < tokens.start);
        let &(token, (code, message, hint)) = self.faults.get(first)?;
        if token >= tokens.end {
            return None;
        }
        let mut span = self.tokens[token].span;
        let mut message = message.to_owned();
        if code == Code::Unterminated {
            span.end = span.start
                + if self.slice(span).starts_with('(') {
                    2
                } else {
                    1
                };
        } else if message == STRAY {
            message = format!("unexpected character `{}`", self.slice(span).escape_debug());
        }
        Some(Diagnostic::new(code, span, message).help((!hint.is_empty()).then(|| hint.to_owned())))
    }

    pub fn span(&self, at: usize, length: usize) -> Span {
        Span {
            start: self.base + at as u32,
            end: self.base + (at + length) as u32,
        }
    }

    fn push_remark(&mut self, at: usize, length: usize, fresh_line: bool) {
        let (text, before) = (&self.text[at..at + length], self.tokens.len());
        self.remarks.push(Remark {
            text,
            before,
            trailing: !fresh_line,
        });
    }
}
