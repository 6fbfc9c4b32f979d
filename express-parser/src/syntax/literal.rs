//! Literals (7.5): where each ends, and its value.

use std::ops::Range;

use super::lexer::{Fault, Lexed};
use super::token::{Kind, Token};
use crate::diagnostic::Code;

type Scanned = (usize, Result<Kind, Fault>);

fn malformed(length: usize, message: &'static str, hint: &'static str) -> Scanned {
    (length, Err((Code::Literal, message, hint)))
}

pub(super) fn scan_number(text: &str) -> Scanned {
    let bytes = text.as_bytes();
    let digits_from = |at: usize| {
        at + bytes[at..]
            .iter()
            .take_while(|it| it.is_ascii_digit())
            .count()
    };
    let whole = digits_from(0);
    let real = bytes.get(whole) == Some(&b'.');
    let mantissa = if real { digits_from(whole + 1) } else { whole };
    let length = match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits_from(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(mantissa + 2),
        _ => mantissa,
    };
    let number = &text[..length];
    if real && number.parse().is_ok_and(f64::is_finite) {
        (length, Ok(Kind::RealLiteral))
    } else if real {
        malformed(
            length,
            "this real number is too large",
            "a REAL has 64 bits",
        )
    } else if length > whole {
        malformed(
            length,
            "this real number has no decimal point",
            "write `1.E5` for `1E5`",
        )
    } else if number.parse::<i64>().is_ok() {
        (length, Ok(Kind::IntegerLiteral))
    } else {
        malformed(
            length,
            "this integer is too large",
            "an INTEGER has 64 bits; a final `.` makes it a REAL",
        )
    }
}

pub(super) fn scan_string(text: &str) -> Scanned {
    let mut end = 1;
    let closed = loop {
        let Some(quote) = text[end..].find('\'') else {
            break false;
        };
        end += quote + 1;
        if !text[end..].starts_with('\'') {
            break true;
        }
        end += 1;
    };
    // A string may span lines. But if the quote that closes it has a word or a full stop after it,
    // or a declaration ends inside it, then that quote opens the next string.
    let runs_away = |(first_line, rest): (&str, &str)| {
        text[end..].starts_with(|next: char| next.is_ascii_alphanumeric() || next == '.')
            || first_line.trim_end().ends_with(';') && rest.to_ascii_uppercase().contains("END_")
    };
    if closed && !text[..end].split_once('\n').is_some_and(runs_away) {
        return (end, Ok(Kind::StringLiteral));
    }
    let hint = "close it with `'`; a quote inside a string is written `''`";
    (
        text.find('\n').unwrap_or(text.len()),
        Err((Code::Unterminated, "this string never ends", hint)),
    )
}

pub(super) fn scan_encoded_string(text: &str) -> Scanned {
    let hint =
        "text goes in single quotes; double quotes hold 8 hexadecimal digits for each character";
    let end = text[1..].find(['"', '\n']).map_or(text.len(), |at| at + 1);
    if !text[end..].starts_with('"') {
        return (
            end,
            Err((Code::Unterminated, "this string never ends", hint)),
        );
    }
    match decode(&text[1..end]) {
        Some(_) => (end + 1, Ok(Kind::StringLiteral)),
        None => malformed(end + 1, "this is not an encoded string", hint),
    }
}

pub(super) fn scan_binary(text: &str) -> Scanned {
    let length = 1 + text[1..].bytes().take_while(u8::is_ascii_digit).count();
    if length > 1 && text[1..length].bytes().all(|digit| digit <= b'1') {
        return (length, Ok(Kind::BinaryLiteral));
    }
    malformed(
        length,
        "this is not a binary literal",
        "`%` is followed by the digits 0 and 1",
    )
}

/// The value of a string token.
pub(crate) fn string_value(token: &str) -> String {
    let inner = &token[1..token.len() - 1];
    if token.starts_with('"') {
        decode(inner).unwrap_or_default()
    } else {
        inner.replace("''", "'")
    }
}

fn decode(digits: &str) -> Option<String> {
    let (characters, []) = digits.as_bytes().as_chunks::<8>() else {
        return None;
    };
    let character = |digits: &[u8; 8]| {
        let add = |code: u32, &digit| Some(code << 4 | char::from(digit).to_digit(16)?);
        char::from_u32(digits.iter().try_fold(0, add)?)
    };
    characters.iter().map(character).collect()
}

/// Each run of string literals that `+` joins: its positions among `tokens`, and its value.
pub(crate) fn joined_strings(lexed: &Lexed<'_>, tokens: &[Token]) -> Vec<(Range<usize>, String)> {
    let mut runs: Vec<(Range<usize>, String)> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if token.kind != Kind::StringLiteral {
            continue;
        }
        let value: String = string_value(lexed.slice(token.span));
        match runs.last_mut() {
            Some((run, text)) if run.end + 1 == at && tokens[run.end].kind == Kind::Plus => {
                run.end = at + 1;
                text.push_str(&value);
            }
            _ => runs.push((at..at + 1, value)),
        }
    }
    runs
}
