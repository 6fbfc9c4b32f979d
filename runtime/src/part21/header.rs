//! The HEADER section (ISO 10303-21, clause 8).

use std::ops::Range;

use super::notes::Notes;
use super::scan::Scanner;
use super::statement::{keyword, skip_blanks, unexpected};
use super::stop::Stop;
use super::{BYTE_ORDER_MARK, START};
use crate::{Dictionary, ToValue, Value};

/// What the three mandatory header records say. What a file leaves out is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// FILE_DESCRIPTION: what the file holds.
    pub description: Vec<String>,
    /// FILE_DESCRIPTION: the edition and conformance class of Part 21, such as `2;1`.
    pub implementation_level: String,
    /// FILE_NAME: the name that the file was given.
    pub name: String,
    /// FILE_NAME: when it was made, as in ISO 8601.
    pub time_stamp: String,
    /// FILE_NAME: who made it.
    pub author: Vec<String>,
    /// FILE_NAME: whom the author belongs to.
    pub organization: Vec<String>,
    /// FILE_NAME: the software that wrote it.
    pub preprocessor_version: String,
    /// FILE_NAME: the software that the data came from.
    pub originating_system: String,
    /// FILE_NAME: who approved sending it.
    pub authorization: String,
    /// FILE_SCHEMA: the schemas that its instances belong to.
    pub schemas: Vec<String>,
}

/// The mandatory records, with the names of their attributes.
const RECORDS: [(&str, &[&str]); 3] = [
    ("FILE_DESCRIPTION", &["description", "implementation_level"]),
    (
        "FILE_NAME",
        &[
            "name",
            "time_stamp",
            "author",
            "organization",
            "preprocessor_version",
            "originating_system",
            "authorization",
        ],
    ),
    ("FILE_SCHEMA", &["schema_identifiers"]),
];

impl Header {
    pub(crate) fn new(schema: &str) -> Self {
        let blank = || vec![String::new()];
        Self {
            description: blank(),
            implementation_level: "2;1".into(),
            time_stamp: now(),
            author: blank(),
            organization: blank(),
            preprocessor_version: concat!("express-runtime ", env!("CARGO_PKG_VERSION")).into(),
            schemas: vec![schema.to_ascii_uppercase()],
            ..Self::default()
        }
    }

    /// The values of each of [`RECORDS`].
    fn values(&self) -> [Vec<Value>; 3] {
        // The header's lists hold at least one string.
        let list = |texts: &[String]| {
            if texts.is_empty() {
                [""].to_value()
            } else {
                texts.to_value()
            }
        };
        [
            vec![
                list(&self.description),
                self.implementation_level.to_value(),
            ],
            vec![
                self.name.to_value(),
                self.time_stamp.to_value(),
                list(&self.author),
                list(&self.organization),
                self.preprocessor_version.to_value(),
                self.originating_system.to_value(),
                self.authorization.to_value(),
            ],
            vec![list(&self.schemas)],
        ]
    }
}

/// One record of the header, as it stands.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct HeaderRecord {
    pub name: String,
    pub values: Vec<Value>,
    pub range: Range<usize>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct HeaderSection {
    pub records: Vec<HeaderRecord>,
    /// The offset of its ENDSEC, and the offset after that.
    pub end: usize,
    pub after: usize,
    /// It belongs to a new model, and so has no text yet.
    pub is_new: bool,
}

impl HeaderSection {
    /// Scans from the start of a file to the end of its header.
    pub(super) fn scan(text: &[u8], max_token: usize, notes: &mut Notes) -> Result<Self, Stop> {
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
                    is_new: false,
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

    pub fn record(&self, name: &str) -> Option<&HeaderRecord> {
        self.records.iter().find(|record| record.name == name)
    }

    pub fn typed(&self) -> Header {
        let texts = |record: usize, position: usize| {
            let values = match self
                .record(RECORDS[record].0)
                .and_then(|record| record.values.get(position))
            {
                Some(Value::List(values)) => values.as_slice(),
                other => other.map_or(&[][..], std::slice::from_ref),
            };
            let text = |value: &Value| {
                if let Value::String(text) = value {
                    Some(text.clone())
                } else {
                    None
                }
            };
            values.iter().filter_map(text).collect::<Vec<_>>()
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
        for ((name, attributes), pattern) in RECORDS.into_iter().zip(Header::default().values()) {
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
                let found = crate::store::fault::shortened(&value.to_string());
                problems.push((
                    format!("{name}.{attribute} expects {expected}, found {found}"),
                    record.range.start,
                ));
            }
        }
        problems
    }

    /// The records as they stand with `header`'s changes, each with whether it differs from the
    /// text. One that was missing has an empty range.
    pub(super) fn updated(&self, header: &Header) -> Vec<(HeaderRecord, bool)> {
        let mut records: Vec<_> = self
            .records
            .iter()
            .map(|record| (record.clone(), false))
            .collect();
        for (((name, _), old), new) in RECORDS
            .into_iter()
            .zip(self.typed().values())
            .zip(header.values())
        {
            if old == new && !self.is_new {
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

/// The time in UTC, as `2001-02-03T04:05:06`.
fn now() -> String {
    // Asking for the time panics where there is no clock.
    let has_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
    let elapsed = has_clock
        .then(|| std::time::UNIX_EPOCH.elapsed().ok())
        .flatten();
    time_stamp(elapsed.map_or(0, |elapsed| elapsed.as_secs()))
}

fn time_stamp(seconds: u64) -> String {
    let (mut year, mut month, mut day) = (1970, 1, seconds / 86_400);
    loop {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let length = [
            31,
            28 + u64::from(is_leap),
            31,
            30,
            31,
            30,
            31,
            31,
            30,
            31,
            30,
            31,
        ][month - 1];
        if day < length {
            let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
            return format!(
                "{year}-{month:02}-{:02}T{hour:02}:{minute:02}:{second:02}",
                day + 1
            );
        }
        day -= length;
        (year, month) = if month == 12 {
            (year + 1, 1)
        } else {
            (year, month + 1)
        };
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn time_stamps_follow_the_calendar() {
        assert_eq!(super::time_stamp(0), "1970-01-01T00:00:00");
        assert_eq!(super::time_stamp(951_868_799), "2000-02-29T23:59:59");
        assert_eq!(super::time_stamp(4_107_542_400), "2100-03-01T00:00:00");
    }
}
