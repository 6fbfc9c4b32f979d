//! Departures from the standard that have one clear meaning, counted by kind.

use crate::issue::{Issue, Tally};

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
}

impl From<Note> for Issue {
    fn from(note: Note) -> Self {
        use crate::IssueKind::{Encoding, Spelling};
        let (kind, message) = match note {
            Note::ByteOrderMark => (Encoding, "the file begins with a byte order mark"),
            Note::Utf16 => (Encoding, "the file is in UTF-16"),
            Note::RawUtf8 => (
                Encoding,
                "a string holds unescaped characters, read as UTF-8",
            ),
            Note::RawWindows1252 => (
                Encoding,
                "a string holds unescaped characters that are not UTF-8, read as Windows-1252",
            ),
            Note::ControlCharacter => (Encoding, "a string holds an unescaped control character"),
            Note::LoneBackslash => (
                Spelling,
                "a string holds an unescaped backslash, read as a backslash",
            ),
            Note::LowerCase => (
                Spelling,
                "a keyword or an enumeration item is not in upper case",
            ),
            Note::LowerCaseExponent => (Spelling, "a real has a lower-case exponent"),
            Note::MisspeltReal => (Spelling, "a real lacks its point, or a digit before it"),
        };
        Self::new(kind, message, None)
    }
}

pub(crate) type Notes = Tally<Note>;
