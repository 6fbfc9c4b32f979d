//! What is wrong with a selector or a key.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::terminal::safe;

/// A mistake in a selector or a key. It displays with the text, and a caret under the place.
#[derive(Clone, PartialEq, Eq)]
pub struct SelectorError {
    message: String,
    text: String,
    span: Range<usize>,
}

impl SelectorError {
    pub(super) fn new(text: &str, span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            text: text.to_owned(),
            span,
        }
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes of the text that are concerned.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for SelectorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indent: String = " ".repeat(safe(&self.text[..self.span.start]).width());
        let caret: String = "^".repeat(safe(&self.text[self.span()]).width().max(1));
        write!(
            f,
            "{}\n  {}\n  {indent}{caret}",
            self.message,
            safe(&self.text)
        )
    }
}

impl fmt::Debug for SelectorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SelectorError {}
