//! Departures from the standard that have one clear meaning, counted by kind.

use std::collections::BTreeMap;

use crate::{Issue, IssueKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Note {
    ByteOrderMark,
    Utf16,
    RawUtf8,
    RawWindows1252,
    ControlCharacter,
    LoneBackslash,
    LowerCase,
    LowerCaseExponent,
    MisspeltReal,
    IntegerForReal,
    RealForInteger,
    SpeltOutLogical,
    NeedlessType,
}

impl Note {
    fn describe(self) -> (IssueKind, &'static str) {
        use IssueKind::{Encoding, Spelling};
        match self {
            Self::ByteOrderMark => (Encoding, "the file begins with a byte order mark"),
            Self::Utf16 => (Encoding, "the file is in UTF-16"),
            Self::RawUtf8 => (
                Encoding,
                "a string holds unescaped characters, read as UTF-8",
            ),
            Self::RawWindows1252 => (
                Encoding,
                "a string holds unescaped characters that are not UTF-8, read as Windows-1252",
            ),
            Self::ControlCharacter => (Encoding, "a string holds an unescaped control character"),
            Self::LoneBackslash => (
                Spelling,
                "a string holds an unescaped backslash, read as a backslash",
            ),
            Self::LowerCase => (
                Spelling,
                "a keyword or an enumeration item is not in upper case",
            ),
            Self::LowerCaseExponent => (Spelling, "a real has a lower-case exponent"),
            Self::MisspeltReal => (Spelling, "a real lacks its point, or a digit before it"),
            Self::IntegerForReal => (Spelling, "an integer stands where a real is due"),
            Self::RealForInteger => (Spelling, "a whole real stands where an integer is due"),
            Self::SpeltOutLogical => (
                Spelling,
                "a logical is spelt out, where .T., .F. or .U. is due",
            ),
            Self::NeedlessType => (
                Spelling,
                "a value has its type's name around it outside a select",
            ),
        }
    }
}

/// For each kind, how many there are, and the offset and instance of the first.
#[derive(Debug, Clone, Default)]
pub(crate) struct Notes(BTreeMap<Note, (usize, (usize, Option<u64>))>);

impl Notes {
    pub fn add(&mut self, note: Note, offset: usize, instance: Option<u64>) {
        self.add_many(note, 1, (offset, instance));
    }

    fn add_many(&mut self, note: Note, count: usize, place: (usize, Option<u64>)) {
        let (total, first) = self.0.entry(note).or_insert((0, place));
        *total += count;
        *first = place.min(*first);
    }

    pub fn merge(&mut self, other: Self) {
        for (note, (count, place)) in other.0 {
            self.add_many(note, count, place);
        }
    }

    pub fn issues(&self, line: impl Fn(usize) -> u64) -> impl Iterator<Item = Issue> {
        self.0
            .iter()
            .map(move |(note, &(count, (offset, instance)))| {
                let (kind, message) = note.describe();
                Issue {
                    count,
                    instance,
                    ..Issue::new(kind, message, Some(line(offset)))
                }
            })
    }
}
