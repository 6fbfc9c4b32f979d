//! A name or a text as a selector gives it: as it is, or as a regular expression.

use express_runtime::{Error, ErrorKind, Result};
use fancy_regex::{Regex, RegexBuilder};

/// How often matching one text may go back. Only look-around and back references need that.
const MOST_STEPS_BACK: usize = 100_000;

#[derive(Debug, Clone)]
pub(super) enum Pattern {
    Exact(String),
    /// It must match at the start of a text, as Python's `match` does.
    Regex(Box<Regex>),
    /// `*` in a column.
    Any,
}

impl Pattern {
    pub fn regex(source: &str) -> Result<Self, String> {
        let build = |source: &str| {
            RegexBuilder::new(source)
                .backtrack_limit(MOST_STEPS_BACK)
                .build()
        };
        // Alone first, so that a stray bracket cannot pair with ours.
        let anchored = build(source).and_then(|_| build(&format!("^(?:{source})")));
        anchored
            .map(|it| Self::Regex(Box::new(it)))
            .map_err(|error| format!("this is no regular expression: {error}"))
    }

    pub fn matches(&self, text: &str) -> Result<bool> {
        match self {
            Self::Exact(own) => Ok(own == text),
            Self::Any => Ok(true),
            Self::Regex(regex) => regex.is_match(text).map_err(|error| {
                Error::new(
                    ErrorKind::Limit,
                    format!("a regular expression gave up: {error}"),
                )
            }),
        }
    }

    pub fn exact(&self) -> Option<&str> {
        match self {
            Self::Exact(text) => Some(text),
            _ => None,
        }
    }
}
