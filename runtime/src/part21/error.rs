//! Why scanning could not go on, and how that is told.

use crate::error::{Error, ErrorKind};
use crate::store::MAX_NESTING;

/// Small and free of allocation, since a thread that starts at a wrong guess meets many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ScanError {
    pub at: usize,
    pub problem: Problem,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Problem {
    Expected(&'static &'static str),
    /// The text ends inside a string, a binary or a comment that begins at its offset.
    Unclosed(&'static &'static str),
    TooDeep,
    TooLong,
    IdTooLarge,
}

impl ScanError {
    pub fn expected(at: usize, what: &'static &'static str) -> Self {
        Self {
            at,
            problem: Problem::Expected(what),
        }
    }

    /// Whether more text could have let scanning go on.
    pub fn is_at_end(self, text: &[u8]) -> bool {
        match self.problem {
            Problem::Unclosed(_) => true,
            Problem::Expected(_) => self.at >= text.len(),
            _ => false,
        }
    }

    pub fn is_limit(self) -> bool {
        !matches!(self.problem, Problem::Expected(_) | Problem::Unclosed(_))
    }

    /// How far scanning came before it failed.
    pub fn reach(self, text: &[u8]) -> usize {
        if self.is_at_end(text) {
            text.len()
        } else {
            self.at
        }
    }

    /// The error, with `position` giving the line and column of an offset.
    pub fn describe(
        self,
        text: &[u8],
        instance: Option<u64>,
        position: impl Fn(usize) -> (u64, u64),
    ) -> Error {
        let place = position(self.at.min(text.len()));
        let (kind, mut message) = match self.problem {
            Problem::Unclosed(what) => (
                ErrorKind::Truncated,
                format!("end of file inside {what} that began on line {}", place.0),
            ),
            Problem::Expected(what) if self.at >= text.len() => (
                ErrorKind::Truncated,
                format!("end of file where {what} was expected; the file is cut off"),
            ),
            Problem::Expected(what) => (
                ErrorKind::Syntax,
                format!("expected {what}, found {}", excerpt(&text[self.at..])),
            ),
            Problem::TooDeep => (
                ErrorKind::Limit,
                format!("values nest more than {MAX_NESTING} deep, which is the limit"),
            ),
            Problem::TooLong => (
                ErrorKind::Limit,
                "a token is longer than the limit (`max_token_bytes`)".to_owned(),
            ),
            Problem::IdTooLarge => (
                ErrorKind::Limit,
                "an instance id does not fit in 64 bits".to_owned(),
            ),
        };
        if let Some(id) = instance {
            message += &format!(" (instance #{id})");
        }
        Error::new(kind, message).at(place).about(instance, None)
    }
}

/// The start of `text`, safe to print.
pub(crate) fn excerpt(text: &[u8]) -> String {
    let shown: Vec<u8> = text
        .iter()
        .take(24)
        .take_while(|byte| (b' '..=b'~').contains(byte))
        .copied()
        .collect();
    match text.first() {
        Some(byte) if shown.is_empty() => format!("the byte 0x{byte:02X}"),
        _ => format!("`{}`", String::from_utf8_lossy(&shown)),
    }
}
