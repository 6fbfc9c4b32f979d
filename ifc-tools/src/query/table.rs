//! The values of some instances as a table: aligned, in CSV or in JSON.

use std::collections::BTreeMap;
use std::{fmt, io};

use express_runtime::{Error, Instance, Result};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};
use unicode_width::UnicodeWidthStr;

use super::{Key, each, note_unreadable};
use crate::Answer;
use crate::terminal::safe;

const DEFAULT_COLUMNS: [&str; 4] = ["id", "class", "GlobalId", "Name"];

/// A row for each instance and a column for each key.
///
/// It displays aligned, and serialises as `{"rows": [{"id": 12, "values": {"Name": "Wall 1"}}]}`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The names of the columns.
    pub columns: Vec<String>,
    /// In the order of the instances.
    pub rows: Vec<Row>,
    /// Names that the model does not have, and faulty values whose cells are empty.
    pub warnings: Vec<String>,
}

/// One instance in a [`Table`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The instance's id.
    pub id: u64,
    /// One for each column.
    pub values: Vec<Answer>,
}

impl Table {
    /// Without keys, the columns are id, class, GlobalId and Name. A key such as `*.*` or
    /// `Pset_WallCommon.*` gives a column for each property that is found, in the order of their names.
    pub fn new(instances: &[Instance<'_>], keys: &[Key]) -> Self {
        let defaults: Vec<Key> = DEFAULT_COLUMNS
            .iter()
            .flat_map(|it| Key::parse(it))
            .collect();
        let rows = instances.iter().map(|it| Row {
            id: it.instance_id(),
            values: Vec::new(),
        });
        let mut table: Self = Self {
            columns: Vec::new(),
            rows: rows.collect(),
            warnings: Vec::new(),
        };
        for key in if keys.is_empty() { &defaults } else { keys } {
            let mut errors: Vec<Error> = Vec::new();
            let mut known = |answer: Result<Answer>| {
                answer.map_err(|it| errors.push(it)).unwrap_or(Answer::Null)
            };
            let mut columns: BTreeMap<String, Vec<Answer>> = BTreeMap::new();
            if key.is_wildcard() {
                for (row, found) in each(instances, |it| key.expand(it)).into_iter().enumerate() {
                    for (name, answer) in found.map_err(|it| known(Err(it))).unwrap_or_default() {
                        columns
                            .entry(name)
                            .or_insert_with(|| vec![Answer::Null; instances.len()])[row] =
                            known(answer);
                    }
                }
            } else {
                columns.insert(
                    key.to_string(),
                    each(instances, |it| key.get(it))
                        .into_iter()
                        .map(known)
                        .collect(),
                );
            }
            if let Some(first) = instances
                .first()
                .filter(|_| columns.values().flatten().all(|it| *it == Answer::Null))
            {
                table.warnings.extend(key.unknown_name(first.model()));
            }
            note_unreadable(errors, &mut table.warnings);
            table.add(columns);
        }
        table
    }

    /// A column that the table has already is passed over.
    fn add(&mut self, mut columns: BTreeMap<String, Vec<Answer>>) {
        self.columns.iter().for_each(|it| _ = columns.remove(it));
        for (name, answers) in columns {
            self.columns.push(name);
            self.rows
                .iter_mut()
                .zip(answers)
                .for_each(|(row, answer)| row.values.push(answer));
        }
    }

    /// Writes CSV. Text that a spreadsheet would take for a formula gets an apostrophe before it.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, mut out: impl io::Write) -> io::Result<()> {
        let text = |text: String| match text.trim_start().starts_with(['=', '+', '-', '@'])
            || text.starts_with(['\t', '\r'])
        {
            true => format!("'{text}"),
            false => text,
        };
        let cell = |answer: &Answer| match answer {
            Answer::Integer(_) | Answer::Real(_) => answer.to_string(),
            _ => text(answer.to_string()),
        };
        // Through a buffer, so that a failure of `out` keeps its kind.
        let mut writer: csv::Writer<Vec<u8>> = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.columns.iter().cloned().map(text))?;
        for row in &self.rows {
            writer.write_record(row.values.iter().map(cell))?;
        }
        out.write_all(
            &writer
                .into_inner()
                .map_err(csv::IntoInnerError::into_error)?,
        )
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head: Vec<String> = self.columns.iter().map(|it| safe(it)).collect();
        let cells = |row: &Row| row.values.iter().map(|it| safe(&it.to_string())).collect();
        let lines: Vec<Vec<String>> = [head]
            .into_iter()
            .chain(self.rows.iter().map(cells))
            .collect();
        let width = |column: usize| {
            lines
                .iter()
                .filter_map(|it| it.get(column))
                .map(|it| it.width())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.columns.len()).map(width).collect();
        for cells in &lines {
            let padded = cells
                .iter()
                .zip(&widths)
                .map(|(cell, width)| cell.clone() + &" ".repeat(width + 2 - cell.width()));
            writeln!(f, "{}", String::from_iter(padded).trim_end())?;
        }
        Ok(())
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let rows: Vec<Labelled<'_>> = self
            .rows
            .iter()
            .map(|row| Labelled(&self.columns, row))
            .collect();
        let mut table = serializer.serialize_struct("Table", 1)?;
        table.serialize_field("rows", &rows)?;
        table.end()
    }
}

/// A row with the names of its columns.
struct Labelled<'t>(&'t [String], &'t Row);

/// Only the values of such a row.
struct Values<'t>(&'t Labelled<'t>);

impl Serialize for Labelled<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut row = serializer.serialize_struct("Row", 2)?;
        row.serialize_field("id", &self.1.id)?;
        row.serialize_field("values", &Values(self))?;
        row.end()
    }
}

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.0.iter().zip(&self.0.1.values))
    }
}
