//! Writes a model as it was read, but for its changes.

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use super::canonical::{put_record, put_statement};
use super::header_update::Written;
use super::normalize::{Records, write_normalized, write_records};
use super::statement;
use crate::model::Model;
use crate::model::origin::{Outline, Section};
use crate::options::WriteOptions;
use crate::population::Handle;
use crate::store::{Slot, State};
use crate::value::Value;

const BUFFER_BYTES: usize = 64 << 10;

pub(crate) fn write(model: &Model, out: &mut dyn Write, options: &WriteOptions) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    match model.origin.utf16_order.filter(|_| !options.normalize) {
        None => write_text(model, &mut out, options)?,
        Some(big_endian) => {
            let mut text = Vec::new();
            write_text(model, &mut text, options)?;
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

/// Writes the model, but not in UTF-16.
pub(super) fn write_text(
    model: &Model,
    out: &mut dyn Write,
    options: &WriteOptions,
) -> io::Result<()> {
    match model.origin.outline.as_ref().filter(|_| !options.normalize) {
        Some(outline) => write_as_read(model, outline, out),
        None => write_normalized(model, out),
    }
}

fn write_as_read(model: &Model, outline: &Outline, out: &mut dyn Write) -> io::Result<()> {
    let text = &model.population.text;
    let mut patcher = Patcher {
        text,
        line_end: text.line_end(),
        copied: 0,
        heads: changed_heads(model, outline),
        out,
    };
    patcher.header(model, outline)?;
    patcher.changed_records(model)?;
    patcher.added_records(model, outline)?;
    patcher.replace(text.len()..text.len(), &[])
}

/// The new text of each head of a section that has changed, the last first.
fn changed_heads(model: &Model, outline: &Outline) -> Vec<(Range<usize>, Vec<u8>)> {
    let new = |section: &Section| match section {
        Section::Data { head, .. } if head.is_changed => {
            let text = put_statement(model.dictionary(), "DATA", head.parameters.as_ref()?);
            Some((head.range.clone(), text))
        }
        _ => None,
    };
    outline.sections.iter().rev().filter_map(new).collect()
}

/// Copies a text with pieces replaced, in the order of the text.
struct Patcher<'a> {
    text: &'a [u8],
    line_end: &'static str,
    copied: usize,
    /// Replacements that are made when the copy passes them, the last first.
    heads: Vec<(Range<usize>, Vec<u8>)>,
    out: &'a mut dyn Write,
}

impl Patcher<'_> {
    fn replace(&mut self, range: Range<usize>, new: &[u8]) -> io::Result<()> {
        while let Some((head, new)) = self.heads.pop_if(|(head, _)| head.start < range.start) {
            self.put(head, &new)?;
        }
        self.put(range, new)
    }

    fn put(&mut self, range: Range<usize>, new: &[u8]) -> io::Result<()> {
        self.out.write_all(&self.text[self.copied..range.start])?;
        self.copied = range.end;
        self.out.write_all(new)
    }

    /// A header that has changed is mended too. Its records take the places of the old ones, so that
    /// comments stay; those that were missing go before the first.
    fn header(&mut self, model: &Model, outline: &Outline) -> io::Result<()> {
        let (old, dictionary) = (&outline.header, model.dictionary());
        if old.typed() == model.header {
            return Ok(());
        }
        let mended = old.mended(&model.header, dictionary.name());
        let first = old.records.first().map_or(old.end, |it| it.range.start);
        let added = std::iter::repeat_n(first..first, mended.len() - old.records.len());
        let places = added.chain(old.records.iter().map(|it| it.range.clone()));
        for (record, place) in mended.into_iter().zip(places) {
            let mut new = match record {
                Written::AsRead(record) => self.text[record.range.clone()].to_vec(),
                Written::New(record) => {
                    put_statement(dictionary, &record.name, &Value::List(record.values))
                }
            };
            if place.is_empty() {
                new.extend(self.line_end.bytes());
            }
            self.replace(place, &new)?;
        }
        Ok(())
    }

    fn changed_records(&mut self, model: &Model) -> io::Result<()> {
        let (population, text, mut new) = (&model.population, self.text, Vec::new());
        let segments = population.store.segments.iter().enumerate();
        for (index, segment) in segments.filter(|(_, segment)| segment.changed) {
            for (position, record) in segment.records.iter().enumerate() {
                let Some(start) = segment
                    .offset(record)
                    .filter(|_| record.state != State::Read)
                else {
                    continue;
                };
                let mut end = statement::record_end(model, start);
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
    fn added_records(&mut self, model: &Model, outline: &Outline) -> io::Result<()> {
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
        let needs_section = data_end.is_none() && !model.is_empty();
        if needs_section {
            write!(self.out, "DATA;{line_end}")?;
        }
        write_records(model, &Records::Added, line_end, self.out)?;
        if needs_section {
            write!(self.out, "ENDSEC;{line_end}")?;
        }
        Ok(())
    }
}
