//! The HEADER section (ISO 10303-21, clause 8).

use express_dictionary::Dictionary;

use super::error::ScanError;
use super::notes::Notes;
use super::scan::Scanner;
use super::statement::{keyword, skip_blanks, unexpected};
use super::{BYTE_ORDER_MARK, START};
use crate::issue::shortened;
use crate::model::Header;
use crate::model::header::HEADER_RECORDS;
use crate::model::origin::{HeaderRecord, HeaderSection};
use crate::value::Value;

impl HeaderSection {
    /// Scans from the start of a file to the end of its header.
    pub fn scan(text: &[u8], max_token: usize, notes: &mut Notes) -> Result<Self, ScanError> {
        let pass = |at: usize, word: &str, what: &'static &'static str| {
            let at = skip_blanks(text, at)?;
            keyword(text, at, word).ok_or_else(|| unexpected(text, at, what, &[word]))
        };
        let first = if text.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK.len()
        } else {
            0
        };
        let mut at = pass(
            first,
            START,
            &"`ISO-10303-21;`, with which a Part 21 file begins",
        )?;
        at = pass(at, "HEADER", &"`HEADER;`")?;

        let no_schema = Dictionary::from_data(Default::default());
        let mut records = Vec::new();
        loop {
            let start = skip_blanks(text, at)?;
            if let Some(after) = keyword(text, start, "ENDSEC") {
                return Ok(Self {
                    records,
                    end: start,
                    after,
                });
            }
            let mut scanner = Scanner::detached(text, no_schema.symbols(), max_token);
            ((), at) = scanner.statement(start, |scanner, at| {
                let end = scanner.named_list(at)?;
                Ok((
                    (),
                    scanner.expect(end, b';', &"`;` after the header record")?,
                ))
            })?;
            scanner
                .notes
                .iter()
                .for_each(|&(note, offset)| notes.add(note, offset, None));
            let cell = scanner.tape.cell();
            let values = cell
                .inner()
                .members()
                .map(|value| value.to_value(&no_schema))
                .collect();
            records.push(HeaderRecord {
                name: cell.keyword(&no_schema).to_ascii_uppercase(),
                values,
                range: start..at,
            });
        }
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
            schemas: texts(2, 0),
        }
    }

    /// How the mandatory records break the header schema, each with an offset.
    pub fn problems(&self) -> Vec<(String, usize)> {
        let mut problems = Vec::new();
        for ((name, attributes), pattern) in
            HEADER_RECORDS.into_iter().zip(Header::default().values())
        {
            let Some(record) = self.record(name) else {
                problems.push((format!("the header has no {name}"), self.end));
                continue;
            };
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

    /// The records as they stand with `header`'s changes, each with whether it differs from the
    /// text. One that was missing has an empty range; a new model gets all three.
    pub(super) fn updated(&self, header: &Header, is_new: bool) -> Vec<(HeaderRecord, bool)> {
        let mut records: Vec<_> = self
            .records
            .iter()
            .map(|record| (record.clone(), false))
            .collect();
        for (((name, _), old), new) in HEADER_RECORDS
            .into_iter()
            .zip(self.typed().values())
            .zip(header.values())
        {
            if old == new && !is_new {
                continue;
            }
            match records.iter_mut().find(|(record, _)| record.name == name) {
                Some((record, changed)) => {
                    let kept = |position: usize| {
                        record
                            .values
                            .get(position)
                            .filter(|_| old[position] == new[position])
                    };
                    record.values = (0..new.len())
                        .map(|position| kept(position).unwrap_or(&new[position]).clone())
                        .collect();
                    *changed = true;
                }
                None => records.push((
                    HeaderRecord {
                        name: name.into(),
                        values: new,
                        range: self.end..self.end,
                    },
                    true,
                )),
            }
        }
        records
    }
}
