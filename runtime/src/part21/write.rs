//! Writes a model: as it was read but for its changes, or normalised.

use std::io::{self, BufWriter, Write};

use super::canonical::{put_record, put_statement};
use super::file::{Encoding, Section};
use super::{END, MAX_NESTING, START, statement};
use crate::dictionary::shape::Shape;
use crate::store::tape::{Cell, Kind};
use crate::store::{Segment, Slot, State};
use crate::{Error, ErrorKind, Instance, Model, Result, Value, WriteOptions, parallel};

impl Model {
    /// Writes the model. What was not changed comes out exactly as it was read.
    ///
    /// # Errors
    /// If the model holds what Part 21 cannot, in which case nothing is written; or if `out` fails.
    pub fn write_to(&self, out: impl Write) -> Result<()> {
        self.write_with(out, &WriteOptions::new())
    }

    /// Writes the model with options.
    ///
    /// # Errors
    /// As for [`Self::write_to`].
    pub fn write_with(&self, mut out: impl Write, options: &WriteOptions) -> Result<()> {
        self.check_writable()?;
        self.write(&mut out, options)
            .map_err(|error| Error::io("write", error))
    }

    /// Refuses what would not read back.
    pub(super) fn check_writable(&self) -> Result<()> {
        let changed = self
            .store
            .segments
            .iter()
            .enumerate()
            .filter(|(_, segment)| segment.changed);
        for (index, segment) in changed {
            for (position, _) in segment
                .live()
                .filter(|(_, record)| record.state == State::Edited)
            {
                let instance = Instance::new(self, Slot::new(index, position));
                if let Some(name) = self.unnameable(instance.shape()) {
                    let text = format!(
                        "cannot be written: in a file of this schema, {name} means another entity; import this one with AS"
                    );
                    return Err(instance.error(ErrorKind::Unwritable, &text));
                }
                let lists = instance.root();
                // A part's name and the list around the parts do not count as nesting.
                let depth = MAX_NESTING
                    + if instance.shape().is_complex() {
                        2
                    } else {
                        usize::from(lists.kind() == Kind::Typed)
                    };
                if let Some(what) = self.unwritable(lists, depth) {
                    return Err(instance.error(
                        ErrorKind::Unwritable,
                        &format!("cannot be written: it holds {what}"),
                    ));
                }
            }
        }
        Ok(())
    }

    /// The name of an entity that a record would spell, if another declaration has that name.
    fn unnameable(&self, shape: &Shape) -> Option<&str> {
        let symbols = self.dictionary.symbols();
        let spelt = if shape.is_complex() {
            &shape.parts
        } else {
            &shape.leaves
        };
        spelt.iter().find_map(|&entity| {
            let symbol = symbols.get(*symbols.entities.get(entity as usize)?);
            (symbol.entity != Some(entity)).then_some(&*symbol.upper)
        })
    }

    fn unwritable(&self, cell: Cell<'_>, depth: usize) -> Option<String> {
        let is_odd = |text: &str| {
            text.is_empty()
                || text
                    .bytes()
                    .any(|byte| !byte.is_ascii_graphic() || b"(),;'/".contains(&byte))
        };
        match cell.kind() {
            Kind::Real if cell.is_non_finite() => cell
                .real()
                .map(|real| format!("{real}, for which Part 21 has no spelling")),
            Kind::Reference => cell
                .id()
                .filter(|id| self.reserved.contains_key(id))
                .map(|id| format!("#{id}, which is reserved but was never inserted")),
            Kind::UnknownItem | Kind::Unreadable => cell
                .text()
                .filter(|text| is_odd(text))
                .map(|text| format!("{text:?}, which is no value")),
            Kind::Typed | Kind::List if depth == 0 => {
                Some(format!("values nested more than {MAX_NESTING} deep"))
            }
            Kind::Typed if is_odd(cell.keyword(&self.dictionary)) => {
                Some("a type name that is no name".to_owned())
            }
            Kind::Typed => self.unwritable(cell.inner(), depth - 1),
            _ => cell
                .members()
                .find_map(|member| self.unwritable(member, depth - 1)),
        }
    }

    #[cfg(feature = "zip")]
    pub(super) fn is_unchanged(&self) -> bool {
        self.header == self.file.header.typed()
            && self.store.segments.iter().all(|segment| !segment.changed)
            && self
                .notes
                .iter()
                .all(|issue| issue.kind != crate::IssueKind::LeftOut)
    }

    pub(super) fn write(&self, out: &mut dyn Write, options: &WriteOptions) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match self.file.encoding {
            _ if options.normalize => self.write_normalized(&mut out)?,
            Encoding::Bytes => self.write_as_read(&mut out)?,
            Encoding::Utf16 { big_endian } => {
                let mut text = Vec::new();
                self.write_as_read(&mut text)?;
                let bytes = |unit: u16| {
                    if big_endian {
                        unit.to_be_bytes()
                    } else {
                        unit.to_le_bytes()
                    }
                };
                String::from_utf8_lossy(&text)
                    .encode_utf16()
                    .try_for_each(|unit| out.write_all(&bytes(unit)))?;
            }
        }
        out.flush()
    }

    fn write_as_read(&self, out: &mut impl Write) -> io::Result<()> {
        let (text, line_end) = (&self.file.text[..], self.file.line_end());
        let mut copied = 0;
        let mut replace = |start: usize, end: usize, new: &[u8]| {
            out.write_all(&text[std::mem::replace(&mut copied, end)..start])?;
            out.write_all(new)
        };
        let mut new = Vec::new();

        for (record, _) in self
            .file
            .header
            .updated(&self.header)
            .into_iter()
            .filter(|&(_, changed)| changed)
        {
            new.clear();
            put_statement(
                &self.dictionary,
                &record.name,
                &Value::List(record.values),
                &mut new,
            );
            new.extend(
                if record.range.is_empty() {
                    line_end
                } else {
                    ""
                }
                .bytes(),
            );
            replace(record.range.start, record.range.end, &new)?;
        }

        for (index, segment) in self
            .store
            .segments
            .iter()
            .enumerate()
            .filter(|(_, segment)| segment.changed)
        {
            for (position, record) in segment
                .records
                .iter()
                .enumerate()
                .filter(|(_, record)| record.state != State::Read)
            {
                let Some(start) = segment.offset(record) else {
                    break;
                };
                let mut end = statement::end(text, start).unwrap_or(text.len());
                new.clear();
                if record.state == State::Edited {
                    put_record(Instance::new(self, Slot::new(index, position)), &mut new);
                } else if matches!(text[start - 1], b'\r' | b'\n')
                    && text[end..].starts_with(line_end.as_bytes())
                {
                    end += line_end.len();
                }
                replace(start, end, &new)?;
            }
        }

        // New records go at the end of the last DATA section, or in one of their own.
        let data_end = self
            .file
            .sections
            .iter()
            .rev()
            .find_map(|section| match *section {
                Section::Data { end, .. } => Some(end),
                Section::Kept(_) => None,
            });
        let at = data_end.unwrap_or(self.file.end.start);
        let needs_section = data_end.is_none() && (self.file.header.is_new || !self.is_empty());
        let mut insert = |new: &[u8]| replace(at, at, new);
        if needs_section {
            insert(format!("DATA;{line_end}").as_bytes())?;
        }
        self.write_records(
            |segment, _| segment.base.is_none(),
            None,
            line_end,
            &mut insert,
        )?;
        if needs_section {
            insert(format!("ENDSEC;{line_end}").as_bytes())?;
        }
        replace(text.len(), text.len(), &[])
    }

    fn write_normalized(&self, out: &mut impl Write) -> io::Result<()> {
        let file = &self.file;
        let statement = |name: &str, list: &Value| {
            let mut line = Vec::new();
            put_statement(&self.dictionary, name, list, &mut line);
            line.push(b'\n');
            line
        };
        write!(out, "{START};\nHEADER;\n")?;
        for (record, _) in file.header.updated(&self.header) {
            out.write_all(&statement(&record.name, &Value::List(record.values)))?;
        }
        out.write_all(b"ENDSEC;\n")?;

        let last_data = file
            .sections
            .iter()
            .rposition(|section| matches!(section, Section::Data { .. }));
        let own = last_data.is_none().then_some(Section::Data {
            parameters: None,
            end: 0,
        });
        let mut start = 0;
        for (index, section) in file.sections.iter().chain(&own).enumerate() {
            match section {
                Section::Kept(range) => out.write_all(&file.text[range.clone()])?,
                Section::Data { parameters, end } => {
                    out.write_all(
                        &parameters
                            .as_ref()
                            .map_or(b"DATA;\n".to_vec(), |list| statement("DATA", list)),
                    )?;
                    let end = if last_data.is_none_or(|last| last == index) {
                        usize::MAX
                    } else {
                        *end
                    };
                    let overlaps = |segment: &Segment, last: usize| {
                        segment.base.unwrap_or(usize::MAX - 1) < end && last >= start
                    };
                    self.write_records(overlaps, Some(start..end), "\n", &mut |lines| {
                        out.write_all(lines)
                    })?;
                    out.write_all(b"ENDSEC;")?;
                    start = end;
                }
            }
            out.write_all(b"\n")?;
        }
        writeln!(out, "{END};")?;
        match file.text[file.end.end..].trim_ascii() {
            [] => Ok(()),
            trailer => out.write_all(&[trailer, b"\n"].concat()),
        }
    }

    /// Writes, a line each, the records of the chosen segments that begin within `offsets`. The
    /// choice sees a segment with the offset of its last record. Added records lie after all text.
    fn write_records(
        &self,
        choose: impl Fn(&Segment, usize) -> bool,
        offsets: Option<std::ops::Range<usize>>,
        line_end: &str,
        out: &mut dyn FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let offset = |segment: &Segment, position: usize| {
            segment
                .offset(&segment.records[position])
                .unwrap_or(usize::MAX - 1)
        };
        let segments = self.store.segments.iter().enumerate();
        let chosen: Vec<_> = segments
            .filter(|(_, segment)| choose(segment, offset(segment, segment.records.len() - 1)))
            .collect();
        let lines = |&(index, segment): &(usize, &Segment), lines: &mut Vec<u8>| {
            for (position, _) in segment.live() {
                if offsets
                    .as_ref()
                    .is_none_or(|offsets| offsets.contains(&offset(segment, position)))
                {
                    put_record(Instance::new(self, Slot::new(index, position)), lines);
                    lines.extend_from_slice(line_end.as_bytes());
                }
            }
        };
        parallel::in_order(self.threads, &chosen, lines, out)
    }
}
