//! Errors and warnings, and the report that shows them.

mod code;
mod render;

pub(crate) use express_host::spelling::closest;
use std::fmt;

pub(crate) use code::Code;

use crate::{Sources, Span};
use express_host::sort;

/// The errors and warnings of one run, in order of position. `Display` and `Debug` both print the
/// report, so `?` in a build script reads well.
#[derive(Clone, Default)]
pub struct Diagnostics {
    sources: Sources,
    list: Vec<Diagnostic>,
}

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    code: Code,
    span: Span,
    message: String,
    /// What to write beside its own span, and beside the other places that it involves.
    labels: Vec<(Span, String)>,
    help: Option<String>,
}

impl Diagnostics {
    pub(crate) fn new(sources: &Sources, mut list: Vec<Diagnostic>) -> Self {
        // `a, b : unknown_type` resolves its type twice.
        sort::by(&mut list, |a, b| {
            (a.span, &a.message).cmp(&(b.span, &b.message))
        });
        list.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        Self {
            sources: sources.clone(),
            list,
        }
    }

    pub(crate) fn list(&self) -> &[Diagnostic] {
        &self.list
    }

    pub(crate) fn into_result(self) -> Result<Self, Self> {
        if self.iter().any(Diagnostic::is_error) {
            Err(self)
        } else {
            Ok(self)
        }
    }

    /// Whether there is nothing to report.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Each error and warning.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Diagnostic> {
        self.list.iter()
    }

    /// The files that were checked, which give a [`Span`] its place.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The report, with ANSI colours for a terminal.
    pub fn to_colored_string(&self) -> String {
        render::report(self, true)
    }
}

impl Diagnostic {
    /// Its stable code, such as `E0202`. That of a warning starts with `W`.
    pub fn code(&self) -> &'static str {
        self.code.as_str()
    }

    /// Whether it is an error, not a warning.
    pub fn is_error(&self) -> bool {
        self.code().starts_with('E')
    }

    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Span {
        self.span
    }

    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            span,
            message: message.into(),
            labels: Vec::new(),
            help: None,
        }
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.code == code
    }

    pub(crate) fn label(self, text: impl Into<String>) -> Self {
        let span = self.span;
        self.also(span, text)
    }

    pub(crate) fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub(crate) fn help(mut self, text: impl Into<Option<String>>) -> Self {
        self.help = text.into().or(self.help);
        self
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render::report(self, false))
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}
