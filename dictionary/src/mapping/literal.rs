//! A value that a table gives, in the syntax of ISO 10303-21.

use std::fmt;

use super::types::{choices, element, is_select, items, limit, size_range};
use crate::reflect::Type;

/// How deep lists and typed values may nest.
const MOST_LEVELS: usize = 32;

/// A value without references.
#[derive(Debug, Clone, PartialEq)]
pub enum Literal {
    /// `1`.
    Integer(i64),
    /// `1.5`.
    Real(f64),
    /// `TRUE` or `.T.`, `FALSE` or `.F.`, and `UNKNOWN` or `.U.` as `None`.
    Logical(Option<bool>),
    /// `'text'`, in which an apostrophe is written twice.
    String(String),
    /// `.ITEM.`.
    Item(String),
    /// `TYPE(value)`.
    Typed(String, Box<Self>),
    /// `(value, value)`.
    List(Vec<Self>),
}

impl Literal {
    pub(super) fn parse(mut text: &str) -> Option<Self> {
        Self::take(&mut text, 0).filter(|_| text.trim().is_empty())
    }

    /// Reads one value from the start of `rest`.
    fn take(rest: &mut &str, depth: usize) -> Option<Self> {
        if depth > MOST_LEVELS {
            return None;
        }
        if eat(rest, '\'') {
            return take_string(rest).map(Self::String);
        }
        if eat(rest, '(') {
            let mut members = Vec::new();
            while !eat(rest, ')') {
                if !members.is_empty() && !eat(rest, ',') {
                    return None;
                }
                members.push(Self::take(rest, depth + 1)?);
            }
            return Some(Self::List(members));
        }
        let word;
        (word, *rest) = rest.split_at(rest.find([' ', '\t', ',', '(', ')']).unwrap_or(rest.len()));
        if eat(rest, '(') {
            let inner = Self::take(rest, depth + 1)?;
            return eat(rest, ')').then(|| Self::Typed(word.to_owned(), Box::new(inner)));
        }
        let item = word.strip_prefix('.').and_then(|it| it.strip_suffix('.'));
        Some(match (word.to_ascii_uppercase().as_str(), item) {
            ("TRUE", _) => Self::Logical(Some(true)),
            ("FALSE", _) => Self::Logical(Some(false)),
            ("UNKNOWN", _) => Self::Logical(None),
            // An item with one of these names is written in lower case.
            (_, Some("T")) => Self::Logical(Some(true)),
            (_, Some("F")) => Self::Logical(Some(false)),
            (_, Some("U")) => Self::Logical(None),
            (_, Some(item)) => Self::Item(item.to_owned()),
            _ => match word.parse() {
                Ok(integer) => Self::Integer(integer),
                Err(_) => Self::Real(word.parse().ok().filter(|it: &f64| it.is_finite())?),
            },
        })
    }

    /// Whether it is a value of the type, WHERE rules aside.
    pub(super) fn fits(&self, ty: Type<'_>) -> bool {
        match (self, ty.resolved()) {
            (Self::Typed(name, inner), _) if is_select(ty) => choices(ty).into_iter().any(|leaf| {
                matches!(leaf, Type::Defined(it) if it.name().eq_ignore_ascii_case(name))
                    && inner.fits(leaf)
            }),
            (Self::List(members), Type::Aggregate(of)) => {
                let repeats = (1..members.len()).any(|at| members[..at].contains(&members[at]));
                size_range(of).contains(&members.len())
                    && !(of.is_unique() && repeats)
                    && members.iter().all(|it| it.fits(element(of)))
            }
            (Self::String(text), Type::String { width, fixed }) => {
                let length = text.chars().count();
                length == limit(width) || (length < limit(width) && !fixed)
            }
            (Self::Item(item), Type::Defined(ty)) => {
                items(ty).iter().any(|it| it.eq_ignore_ascii_case(item))
            }
            (Self::Integer(_), Type::Integer)
            | (Self::Integer(_) | Self::Real(_), Type::Real(_) | Type::Number)
            | (Self::Logical(Some(_)), Type::Boolean)
            | (Self::Logical(_), Type::Logical) => true,
            _ => false,
        }
    }
}

/// Passes over blanks and then `mark`, if that comes next.
fn eat(rest: &mut &str, mark: char) -> bool {
    *rest = rest.trim_start();
    rest.strip_prefix(mark).map(|after| *rest = after).is_some()
}

/// Reads what follows an opening apostrophe.
fn take_string(rest: &mut &str) -> Option<String> {
    let mut text = String::new();
    loop {
        let (piece, after) = rest.split_once('\'')?;
        text += piece;
        *rest = after.strip_prefix('\'').unwrap_or(after);
        if !after.starts_with('\'') {
            return Some(text);
        }
        text.push('\'');
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => write!(f, "{real:?}"),
            Self::Logical(Some(true)) => f.write_str("TRUE"),
            Self::Logical(Some(false)) => f.write_str("FALSE"),
            Self::Logical(None) => f.write_str("UNKNOWN"),
            Self::String(text) => write!(f, "'{}'", text.replace('\'', "''")),
            Self::Item(item) => write!(f, ".{item}."),
            Self::Typed(name, inner) => write!(f, "{name}({inner})"),
            Self::List(members) => {
                let members: Vec<String> = members.iter().map(Self::to_string).collect();
                write!(f, "({})", members.join(", "))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Literal;

    #[test]
    fn a_literal_prints_as_it_is_read() {
        for text in [
            "-3",
            "1.5",
            "1e-9",
            "UNKNOWN",
            "''",
            "'it''s, (a) #1'",
            ".OAK.",
            "()",
            "((1, 2), (3))",
            "label('a')",
        ] {
            assert_eq!(Literal::parse(text).unwrap().to_string(), text);
        }
    }

    #[test]
    fn what_is_no_literal_is_refused() {
        let deep = "(".repeat(100_000);
        for text in [
            "",
            "'open",
            "(1",
            "(1 2)",
            "(1,)",
            "1 2",
            "oak",
            "NaN",
            "1e999",
            "label(1, 2)",
            &deep,
        ] {
            assert_eq!(Literal::parse(text), None, "{text}");
        }
    }
}
