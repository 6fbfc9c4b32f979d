//! Why scanning could not go on, and how that is told.

use super::MAX_NESTING;
use crate::{Error, ErrorKind};

/// Small and free of allocation, since a thread that starts at a wrong guess meets many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stop {
    pub at: usize,
    pub cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    Expected(&'static &'static str),
    /// The text ends inside a string, a binary or a comment that begins at the stop.
    Unclosed(&'static &'static str),
    TooDeep,
    TooLong,
    IdTooLarge,
}

impl Stop {
    pub fn expected(at: usize, what: &'static &'static str) -> Self {
        Self {
            at,
            cause: Cause::Expected(what),
        }
    }

    /// Whether more text could have let scanning go on.
    pub fn is_at_end(self, text: &[u8]) -> bool {
        match self.cause {
            Cause::Unclosed(_) => true,
            Cause::Expected(_) => self.at >= text.len(),
            _ => false,
        }
    }

    /// The error, with `position` giving the line and column of an offset.
    pub fn error(
        self,
        text: &[u8],
        instance: Option<u64>,
        position: impl Fn(usize) -> (u64, u64),
    ) -> Error {
        let place = position(self.at.min(text.len()));
        let (kind, mut message) = match self.cause {
            Cause::Unclosed(what) => (
                ErrorKind::Truncated,
                format!("end of file inside {what} that began on line {}", place.0),
            ),
            Cause::Expected(what) if self.at >= text.len() => (
                ErrorKind::Truncated,
                format!("end of file where {what} was expected; the file is cut off"),
            ),
            Cause::Expected(what) => (
                ErrorKind::Syntax,
                format!("expected {what}, found {}", excerpt(&text[self.at..])),
            ),
            Cause::TooDeep => (
                ErrorKind::Limit,
                format!("values nest more than {MAX_NESTING} deep, which is the limit"),
            ),
            Cause::TooLong => (
                ErrorKind::Limit,
                "a token is longer than the limit (`max_token_bytes`)".to_owned(),
            ),
            Cause::IdTooLarge => (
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
