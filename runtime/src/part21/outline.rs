//! Tells what stands next after the header: a record, the edge of a section, or stray text.

use std::ops::Range;

use super::error::{Problem, ScanError};
use super::notes::Note;
use super::statement::{self, Place, is_boundary, keyword, literal, near, skip_blanks};
use super::{END, ENDSEC};

/// A stretch of the text, and how it departs from the standard.
pub(super) struct Piece {
    pub part: Part,
    pub range: Range<usize>,
    pub note: Option<Note>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// A record begins at the range's start, and is yet to be scanned.
    Record,
    /// `DATA;`. If that is missing, the range is empty.
    Open,
    /// `DATA(` begins at the range's start, and is yet to be scanned.
    OpenWithParameters,
    /// `ENDSEC;`. If that is missing, the range is empty.
    Close,
    /// A section that is not interpreted, by name.
    Kept(&'static str),
    /// The end marker, or as much of it as there is.
    End,
    /// Bytes that can mean nothing.
    Filler,
    /// Text that is none of the above.
    Stray,
}

/// How far a reader has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    AfterHeader,
    InData,
    BetweenSections,
}

/// The piece that follows `after`. `is_whole` says that `text` is not just the first part of a file.
pub(super) fn next(
    text: &[u8],
    after: usize,
    stage: Stage,
    is_whole: bool,
) -> Result<Piece, ScanError> {
    let start = skip_blanks(text, after)?;
    let found = match stage {
        Stage::InData => in_data(text, start),
        _ => between_sections(text, start)?,
    };
    let (part, end, note) = found
        .or_else(|| filler(text, start))
        .or_else(|| Some((Part::Stray, next_boundary(text, start)?, None)))
        .or_else(|| {
            missing_end(text, start).filter(|_| is_whole && stage == Stage::BetweenSections)
        })
        .ok_or(match stage {
            Stage::InData => ScanError::expected(text.len(), &"a record or `ENDSEC;`"),
            _ => ScanError::expected(text.len(), &"`DATA;` or `END-ISO-10303-21;`"),
        })?;
    Ok(Piece {
        part,
        range: start..end,
        note,
    })
}

type Found = Option<(Part, usize, Option<Note>)>;

fn in_data(text: &[u8], start: usize) -> Found {
    if statement::is_record(text, start) {
        return Some((Part::Record, start, None));
    }
    let text = near(text, start);
    if let Some(end) = keyword(text, start, ENDSEC) {
        return Some((Part::Close, end, None));
    }
    let is_next_section = |at: usize| keyword(text, at, END).is_some() || opens_data(text, at);
    match literal(text, start, ENDSEC) {
        Some(end) => is_next_section(skip_blanks(text, end).ok()?).then_some((
            Part::Close,
            end,
            Some(Note::MissingSemicolon),
        )),
        None => is_next_section(start).then_some((Part::Close, start, Some(Note::MissingEndsec))),
    }
}

fn between_sections(text: &[u8], start: usize) -> Result<Found, ScanError> {
    Ok(if let Some(end) = keyword(near(text, start), start, END) {
        Some((Part::End, end, None))
    } else if let Some(end) = keyword(near(text, start), start, "DATA") {
        Some((Part::Open, end, None))
    } else if opens_data(text, start) {
        Some((Part::OpenWithParameters, start, None))
    } else if statement::is_record(text, start) {
        Some((Part::Open, start, Some(Note::MissingData)))
    } else if let Some((name, inside)) = statement::kept_section(text, start) {
        let end = statement::section_end(text, inside).ok_or(ScanError {
            at: start,
            problem: Problem::Unclosed(&"a section"),
        })?;
        Some((Part::Kept(name), end, None))
    } else {
        None
    })
}

/// Whether `DATA;` or `DATA(` stands at `at`.
pub(super) fn opens_data(text: &[u8], at: usize) -> bool {
    let text = near(text, at);
    let next = literal(text, at, "DATA").and_then(|end| skip_blanks(text, end).ok());
    matches!(next.and_then(|at| text.get(at)), Some(b';' | b'('))
}

/// A second `;`, or control bytes and byte order marks, if more text follows them.
fn filler(text: &[u8], start: usize) -> Found {
    let is_filler = |byte: &u8| *byte == b';' || !byte.is_ascii_graphic();
    let length = text[start..].iter().position(|byte| !is_filler(byte))?;
    (length > 0).then_some((Part::Filler, start + length, Some(Note::Filler)))
}

/// The offset of the next record or section after a `;` or at the start of a line.
fn next_boundary(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr3(b';', b'\n', b'\r', &text[at..])? + 1;
        at = skip_blanks(text, at).ok()?;
        if is_boundary(text, at, Place::Data) || opens_data(text, at) {
            return Some(at);
        }
    }
}

/// The end of a file whose last section is closed, unless it is cut at the start of another.
fn missing_end(text: &[u8], start: usize) -> Found {
    let rest = statement::without_padding(&text[start..]);
    let begins = |word: &str| {
        let head = word.as_bytes().get(..rest.len());
        head.is_some_and(|head| head.eq_ignore_ascii_case(rest))
    };
    let is_cut = !rest.is_empty() && (begins("DATA") || literal(text, start, "DATA").is_some());
    let length = if begins(END) { rest.len() } else { 0 };
    (!is_cut).then_some((Part::End, start + length, Some(Note::MissingEndMarker)))
}
