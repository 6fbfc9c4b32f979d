//! The HEADER section (ISO 10303-21, clause 8).

use super::error::ScanError;
use super::notes::{Note, Notes};
use super::outline::opens_data;
use super::scan::{Reading, Scanner};
use super::statement::{self, keyword, literal, near, skip_blanks, unexpected};
use super::{BYTE_ORDER_MARK, ENDSEC, START};
use crate::issue::shortened;
use crate::model::Header;
use crate::model::header::HEADER_RECORDS;
use crate::model::origin::{HeaderRecord, HeaderSection};
use crate::population::fault::likely_cause;
use crate::value::Value;

/// How many stray bytes may stand before the start marker.
const MOST_STRAY_BYTES: usize = 4096;

/// The offset of the start marker, if other bytes stand before it and a header after it.
pub(super) fn late_start(text: &[u8]) -> Option<usize> {
    let head = &text[..text.len().min(MOST_STRAY_BYTES)];
    memchr::memchr2_iter(b'I', b'i', head).find(|&at| {
        let text = near(text, at);
        let next = keyword(text, at, START).and_then(|end| skip_blanks(text, end).ok());
        next.is_some_and(|at| literal(text, at, "HEADER").is_some())
    })
}

/// Passes the start marker and `HEADER;`.
fn opening(text: &[u8], notes: &mut Notes) -> Result<usize, ScanError> {
    let first = text.len() - text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text).len();
    let start = skip_blanks(text, first)?;
    let after_stray_bytes = || {
        let end = keyword(text, late_start(text)?, START)?;
        notes.add(Note::BytesBeforeStart, start, None);
        Some(end)
    };
    let what = &"`ISO-10303-21;`, with which a Part 21 file begins";
    let end = keyword(text, start, START).or_else(after_stray_bytes);
    let at = skip_blanks(
        text,
        end.ok_or_else(|| unexpected(text, start, what, &[START]))?,
    )?;
    if literal(text, at, "FILE_").is_some() {
        notes.add(Note::MissingHeader, at, None);
        return Ok(at);
    }
    keyword(text, at, "HEADER").ok_or_else(|| unexpected(text, at, &"`HEADER;`", &["HEADER"]))
}

impl HeaderSection {
    /// Scans from the start of a file to the end of its header. The reading has no schema.
    pub(super) fn scan(
        text: &[u8],
        is_whole: bool,
        reading: Reading<'_>,
        notes: &mut Notes,
    ) -> Result<Self, ScanError> {
        let (mut at, mut records) = (opening(text, notes)?, Vec::new());
        let mut scanner = Scanner::detached(text, reading);
        scanner.is_whole = is_whole;
        loop {
            let start = skip_blanks(text, at)?;
            let section = |after: usize| Self {
                records: Vec::new(),
                end: start,
                after,
            };
            if let Some(after) = keyword(near(text, start), start, ENDSEC) {
                return Ok(Self {
                    records,
                    ..section(after)
                });
            }
            let after_word = literal(text, start, ENDSEC).unwrap_or(start);
            let next = skip_blanks(near(text, start), after_word).unwrap_or(start);
            if opens_data(text, next) || statement::is_record(text, next) {
                let note = if next == start {
                    Note::MissingEndsec
                } else {
                    Note::MissingSemicolon
                };
                notes.add(note, start, None);
                return Ok(Self {
                    records,
                    ..section(next)
                });
            }
            if text.get(start) == Some(&b';') {
                notes.add(Note::Filler, start, None);
                at = start + 1;
                continue;
            }
            scanner.tape.0.clear();
            at = scanner.statement(start)?;
            for (note, offset) in scanner.notes.drain(..) {
                notes.add(note, offset, None);
            }
            let cell = scanner.tape.cell();
            let (name, values) = cell.to_record(reading.dictionary);
            records.push(HeaderRecord {
                name,
                values,
                garbled: cell.garbled().map(|text| text.slip()),
                range: start..at,
            });
        }
    }

    /// The names in FILE_SCHEMA; if it is too broken to hold a string, its words.
    fn schemas(&self) -> Vec<String> {
        let value = self.record("FILE_SCHEMA").and_then(|it| it.values.first());
        let names = value.map_or(Vec::new(), Value::texts);
        let written = value.filter(|_| names.is_empty()).map(Value::to_string);
        let words = written
            .iter()
            .flat_map(|it| it.split(['(', ')', '\'', '"', ',']));
        let words = words.filter(|word| word.contains(|c: char| c.is_ascii_alphabetic()));
        names
            .iter()
            .map(String::as_str)
            .chain(words)
            .map(str::to_owned)
            .collect()
    }

    pub fn typed(&self) -> Header {
        let texts = |record: usize, position: usize| {
            let record = self.record(HEADER_RECORDS[record].0);
            record
                .and_then(|record| record.values.get(position))
                .map_or(Vec::new(), Value::texts)
        };
        Header {
            description: texts(0, 0),
            implementation_level: texts(0, 1).concat(),
            name: texts(1, 0).concat(),
            time_stamp: texts(1, 1).concat(),
            author: texts(1, 2),
            organization: texts(1, 3),
            preprocessor_version: texts(1, 4).concat(),
            originating_system: texts(1, 5).concat(),
            authorization: texts(1, 6).concat(),
            schemas: self.schemas(),
        }
    }

    /// How the mandatory records break the header schema, each with an offset.
    pub fn problems(&self) -> Vec<(String, usize)> {
        let garbled = self.records.iter().filter_map(|record| {
            let (name, cause) = (shortened(&record.name), likely_cause(record.garbled?));
            let message = format!("the header record {name} cannot be read{cause}");
            Some((message.replace("  ", " "), record.range.start))
        });
        let mut problems: Vec<(String, usize)> = garbled.collect();
        let mandatory = HEADER_RECORDS.iter().filter_map(|it| self.record(it.0));
        let mut pairs = mandatory.zip(&self.records);
        if let Some((_, found)) = pairs.find(|(due, found)| due.range != found.range) {
            let message = "the header's records are out of order; FILE_DESCRIPTION, FILE_NAME and \
                           FILE_SCHEMA come first, in that order";
            problems.push((message.to_owned(), found.range.start));
        }
        for ((name, attributes), pattern) in
            HEADER_RECORDS.into_iter().zip(Header::default().values())
        {
            let Some(record) = self.record(name) else {
                problems.push((format!("the header has no {name}"), self.end));
                continue;
            };
            if record.garbled.is_some() {
                continue;
            }
            if record.values.len() != attributes.len() {
                let (expected, found) = (attributes.len(), record.values.len());
                problems.push((
                    format!("{name}: expected {expected} attributes, found {found}"),
                    record.range.start,
                ));
                continue;
            }
            for ((attribute, value), pattern) in attributes.iter().zip(&record.values).zip(pattern)
            {
                let is_text = |value: &Value| matches!(value, Value::String(_));
                let expected = match (pattern, value) {
                    (Value::List(_), Value::List(texts))
                        if !texts.is_empty() && texts.iter().all(is_text) =>
                    {
                        continue;
                    }
                    (Value::List(_), _) => "a list of one or more strings",
                    (_, Value::String(_)) => continue,
                    _ => "a string",
                };
                let found = shortened(&value.to_string());
                problems.push((
                    format!("{name}.{attribute} expects {expected}, found {found}"),
                    record.range.start,
                ));
            }
        }
        problems
    }
}
