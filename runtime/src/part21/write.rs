//! Writes a model as it was read, but for its changes.

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use super::canonical::{put_record, put_statement};
use super::normalize::{Records, write_normalized, write_records};
use super::statement;
use crate::model::Model;
use crate::model::origin::{Outline, Section};
use crate::options::WriteOptions;
use crate::population::{Handle, Population};
use crate::store::{Slot, State};
use crate::value::Value;

const BUFFER_BYTES: usize = 64 << 10;

pub(crate) fn write(model: &Model, out: &mut dyn Write, options: &WriteOptions) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    let outline = model.origin.outline.as_ref().filter(|_| !options.normalize);
    match (outline, model.origin.utf16_order) {
        (None, _) => write_normalized(model, &mut out)?,
        (Some(outline), None) => write_as_read(model, outline, &mut out)?,
        (Some(outline), Some(big_endian)) => {
            let mut text = Vec::new();
            write_as_read(model, outline, &mut text)?;
            let bytes = if big_endian {
                u16::to_be_bytes
            } else {
                u16::to_le_bytes
            };
            for unit in String::from_utf8_lossy(&text).encode_utf16() {
                out.write_all(&bytes(unit))?;
            }
        }
    }
    out.flush()
}

fn write_as_read(model: &Model, outline: &Outline, out: &mut dyn Write) -> io::Result<()> {
    let text = &model.population.text;
    let mut patcher = Patcher {
        text,
        line_end: text.line_end(),
        copied: 0,
        out,
    };
    patcher.header(model, outline)?;
    patcher.changed_records(&model.population)?;
    patcher.added_records(&model.population, outline)?;
    patcher.replace(text.len()..text.len(), &[])
}

/// Copies a text with pieces replaced, in the order of the text.
struct Patcher<'a> {
    text: &'a [u8],
    line_end: &'static str,
    copied: usize,
    out: &'a mut dyn Write,
}

impl Patcher<'_> {
    fn replace(&mut self, range: Range<usize>, new: &[u8]) -> io::Result<()> {
        self.out.write_all(&self.text[self.copied..range.start])?;
        self.copied = range.end;
        self.out.write_all(new)
    }

    fn header(&mut self, model: &Model, outline: &Outline) -> io::Result<()> {
        let mut records = outline.header.updated(&model.header, false);
        records.retain(|&(_, changed)| changed);
        for (record, _) in records {
            let mut new = put_statement(
                model.dictionary(),
                &record.name,
                &Value::List(record.values),
            );
            if record.range.is_empty() {
                new.extend(self.line_end.bytes());
            }
            self.replace(record.range, &new)?;
        }
        Ok(())
    }

    fn changed_records(&mut self, population: &Population) -> io::Result<()> {
        let (text, mut new) = (self.text, Vec::new());
        let segments = population.store.segments.iter().enumerate();
        for (index, segment) in segments.filter(|(_, segment)| segment.changed) {
            for (position, record) in segment.records.iter().enumerate() {
                let Some(start) = segment
                    .offset(record)
                    .filter(|_| record.state != State::Read)
                else {
                    continue;
                };
                let mut end = statement::end(text, start).unwrap_or(text.len());
                let has_own_line = matches!(text[start - 1], b'\r' | b'\n')
                    && text[end..].starts_with(self.line_end.as_bytes());
                new.clear();
                if record.state == State::Edited {
                    put_record(
                        Handle::new(population, Slot::new(index, position)),
                        &mut new,
                    );
                } else if has_own_line {
                    end += self.line_end.len();
                }
                self.replace(start..end, &new)?;
            }
        }
        Ok(())
    }

    /// They go at the end of the last DATA section, or in one of their own.
    fn added_records(&mut self, population: &Population, outline: &Outline) -> io::Result<()> {
        let data_end = outline
            .sections
            .iter()
            .rev()
            .find_map(|section| match *section {
                Section::Data { end, .. } => Some(end),
                Section::Kept(_) => None,
            });
        let (at, line_end) = (data_end.unwrap_or(outline.end.start), self.line_end);
        self.replace(at..at, &[])?;
        let needs_section = data_end.is_none() && population.store.len > 0;
        if needs_section {
            write!(self.out, "DATA;{line_end}")?;
        }
        write_records(population, &Records::Added, line_end, self.out)?;
        if needs_section {
            write!(self.out, "ENDSEC;{line_end}")?;
        }
        Ok(())
    }
}
