//! Departures from the standard that have one clear meaning, counted by kind.

use std::fmt;

use crate::issue::{Issue, IssueKind, Tally};

/// Those about the encoding come first, up to [`Self::ControlCharacter`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Note {
    ByteOrderMark,
    Utf16,
    RawUtf8,
    RawWindows1252,
    /// Text that was read as Windows-1252, and is more likely in the code page of this name.
    Unlike1252(&'static str),
    RawInCodePage(&'static str),
    NotInCodePage(&'static str),
    ControlCharacter,
    LoneBackslash,
    Apostrophe,
    EmptyRun,
    /// Whether its characters could be told.
    MalformedRun(bool),
    LowerCase,
    LowerCaseExponent,
    MisspeltReal,
    TrailingComma,
    EmptyValue,
    MissingSemicolon,
    IdZero,
    UnsortedParts,
    CommaBetweenParts,
    BytesBeforeStart,
    Filler,
    MissingHeader,
    MissingData,
    MissingEndsec,
    MissingEndMarker,
}

impl From<Note> for Issue {
    fn from(note: Note) -> Self {
        let kind = match note <= Note::ControlCharacter {
            true => IssueKind::Encoding,
            false => IssueKind::Spelling,
        };
        Self::new(kind, note.to_string(), None)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const RAW: &str = "a string holds unescaped characters";
        f.write_str(match self {
            Self::ByteOrderMark => "the file begins with a byte order mark",
            Self::Utf16 => "the file is in UTF-16",
            Self::RawUtf8 => return write!(f, "{RAW}, read as UTF-8"),
            Self::RawWindows1252 => {
                return write!(f, "{RAW} that are not UTF-8, read as Windows-1252");
            }
            Self::Unlike1252(name) => {
                let label = name.to_ascii_lowercase();
                return write!(
                    f,
                    "{RAW} that may not be Windows-1252, as which they are read; they look like \
                     {name}, which the option `encoding` (`--encoding {label}`) reads"
                );
            }
            Self::RawInCodePage(name) => return write!(f, "{RAW}, read as {name}"),
            Self::NotInCodePage(name) => {
                return write!(f, "a string holds bytes that are not {name}, read as U+FFFD");
            }
            Self::ControlCharacter => "a string holds an unescaped control character",
            Self::LoneBackslash => "a string holds an unescaped backslash, read as a backslash",
            Self::Apostrophe => {
                "a string holds an unescaped apostrophe, read as an apostrophe; it should be doubled"
            }
            Self::EmptyRun => r"a string holds an empty \X2\ or \X4\ run, read as nothing",
            Self::MalformedRun(true) => {
                r"a string holds a malformed \X2\ or \X4\ run, whose characters were recovered"
            }
            Self::MalformedRun(false) => {
                r"a string holds a malformed \X2\ or \X4\ run, which is kept as it is written"
            }
            Self::LowerCase => "a keyword or an enumeration item is not in upper case",
            Self::LowerCaseExponent => "a real has a lower-case exponent",
            Self::MisspeltReal => "a real lacks its point, or a digit before it",
            Self::TrailingComma => "a trailing comma stands before a `)`, and is passed over",
            Self::EmptyValue => "an attribute or a member is empty, read as `$`",
            Self::MissingSemicolon => "a semicolon is missing at the end of a record or a section",
            Self::IdZero => "an instance has the id #0; ids begin at 1",
            Self::UnsortedParts => "the parts of a complex instance are not in alphabetical order",
            Self::CommaBetweenParts => "a comma stands between the parts of a complex instance",
            Self::BytesBeforeStart => "stray bytes stand before `ISO-10303-21;`, and are passed over",
            Self::Filler => "a stray semicolon or byte stands between records, and is passed over",
            Self::MissingHeader => "`HEADER;` is missing",
            Self::MissingData => "`DATA;` is missing before the records",
            Self::MissingEndsec => "`ENDSEC;` is missing at the end of a section",
            Self::MissingEndMarker => "the end marker `END-ISO-10303-21;` is missing or incomplete",
        })
    }
}

pub(crate) type Notes = Tally<Note>;
