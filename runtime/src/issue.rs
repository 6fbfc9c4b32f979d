//! What is amiss in a model that loaded.

use std::collections::BTreeMap;
use std::fmt;

use crate::error::{Error, ErrorKind};

/// How much something that is amiss matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// It breaks the standard, but has one clear meaning.
    Warning,
    /// It is wrong.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// What an [`Issue`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum IssueKind {
    /// A warning: the file has a byte order mark, is UTF-16, or holds unescaped text.
    Encoding,
    /// A warning: a value, a keyword or some punctuation is not written as the standard says.
    Spelling,
    /// A warning: FILE_SCHEMA does not name exactly this schema.
    SchemaName,
    /// A warning: the header is incomplete or ill-formed.
    Header,
    /// A warning: a section, or text after the end, is kept but not interpreted; or XML says what no model holds.
    Uninterpreted,
    /// A part of the file is not in the model: recovery left it out, or it is XML that the schema has no place for.
    LeftOut,
    /// The schema has no entity of the record's name.
    UnknownEntity,
    /// The record has too many or too few attributes, or lacks a part.
    AttributeCount,
    /// A mandatory attribute has no value.
    MissingValue,
    /// A value does not fit its attribute.
    WrongType,
    /// A reference leads to no instance.
    DanglingReference,
    /// A warning: the schema that the model was converted to, or XML, has no place for something.
    Lost,
    /// A warning: conversion supplied a value that the schema demands and the source lacks.
    Filled,
    /// A record has a slip that leaves none of its values readable, or text stands where a record is due.
    Unreadable,
    /// A warning from writing XML: the file holds the value, but not as its XSD would have it.
    OutsideXsd,
}

/// A warning about a file, or a fault in one record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Issue {
    pub(crate) kind: IssueKind,
    pub(crate) message: String,
    pub(crate) line: Option<u64>,
    pub(crate) instance: Option<u64>,
    pub(crate) attribute: Option<String>,
    pub(crate) count: usize,
}

impl Issue {
    pub(crate) fn new(kind: IssueKind, message: impl Into<String>, line: Option<u64>) -> Self {
        Self {
            kind,
            message: message.into(),
            line,
            instance: None,
            attribute: None,
            count: 1,
        }
    }

    /// What it is about.
    pub fn kind(&self) -> IssueKind {
        self.kind
    }

    /// [`Severity::Error`] for a fault, [`Severity::Warning`] for anything else.
    pub fn severity(&self) -> Severity {
        if self.kind < IssueKind::LeftOut
            || self.kind == IssueKind::OutsideXsd
            || self.is_from_conversion()
        {
            Severity::Warning
        } else {
            Severity::Error
        }
    }

    pub(crate) fn is_from_conversion(&self) -> bool {
        matches!(self.kind, IssueKind::Lost | IssueKind::Filled)
    }

    /// What is amiss, without the line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line in the file, from 1; the first, if there are several alike.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The id of the instance concerned.
    pub fn instance_id(&self) -> Option<u64> {
        self.instance
    }

    /// The name of the attribute concerned.
    pub fn attribute(&self) -> Option<&str> {
        self.attribute.as_deref()
    }

    /// How many alike issues this one stands for. The fault of a record stands for itself alone.
    pub fn count(&self) -> usize {
        self.count
    }
}

impl fmt::Display for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity())?;
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)?;
        if self.count > 1 {
            write!(f, " (and {} more like it)", self.count - 1)?;
        }
        Ok(())
    }
}

impl From<Issue> for Error {
    fn from(issue: Issue) -> Self {
        Self::new(ErrorKind::Fault, issue.message).about(issue.instance, issue.line)
    }
}

/// Warnings of several kinds `W`, counted: for each, how many there are and where the first is.
#[derive(Debug, Clone)]
pub(crate) struct Tally<W>(BTreeMap<W, (usize, Whereabouts)>);

/// An offset in the text, and the id of the instance there.
type Whereabouts = (usize, Option<u64>);

impl<W> Default for Tally<W> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<W: Ord + Copy + Into<Issue>> Tally<W> {
    pub fn add(&mut self, warning: W, offset: usize, instance: Option<u64>) {
        self.add_many(warning, 1, (offset, instance));
    }

    fn add_many(&mut self, warning: W, count: usize, place: Whereabouts) {
        let (total, first) = self.0.entry(warning).or_insert((0, place));
        *total += count;
        *first = place.min(*first);
    }

    pub fn merge(&mut self, other: Self) {
        for (warning, (count, place)) in other.0 {
            self.add_many(warning, count, place);
        }
    }

    /// The offset of the first warning of a kind.
    pub fn first(&self, warning: W) -> Option<usize> {
        self.0.get(&warning).map(|&(_, (offset, _))| offset)
    }

    /// Counts the warnings of one kind as another, or not at all.
    pub fn replace(&mut self, old: W, new: Option<W>) {
        if let (Some((count, place)), Some(new)) = (self.0.remove(&old), new) {
            self.add_many(new, count, place);
        }
    }

    /// Each kind with its one issue, given the line of an offset.
    pub fn issues(self, line: impl Fn(usize) -> u64) -> impl Iterator<Item = (W, Issue)> {
        self.0
            .into_iter()
            .map(move |(warning, (count, (offset, instance)))| {
                let line = Some(line(offset));
                (
                    warning,
                    Issue {
                        count,
                        instance,
                        line,
                        ..warning.into()
                    },
                )
            })
    }
}

/// Cuts text from a file to a length that suits a message.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
