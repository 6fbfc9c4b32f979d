//! Writes a model in canonical form.

use std::io::{self, Write};
use std::ops::Range;

use express_host::threads;

use super::canonical::{put_record, put_statement};
use super::header_update::Written;
use super::statement::record_end;
use super::{END, START};
use crate::model::Model;
use crate::model::origin::{DataHead, Outline, Section};
use crate::population::Handle;
use crate::population::check::decimal_comma;
use crate::store::{Entry, Segment, Slot, State};
use crate::value::Value;

pub(super) fn write_normalized(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let (population, blank) = (&model.population, Outline::default());
    let outline = model.origin.outline.as_ref().unwrap_or(&blank);
    let statement = |name: &str, list: &Value| {
        [put_statement(model.dictionary(), name, list), vec![b'\n']].concat()
    };
    let as_read = |range: &Range<usize>, out: &mut dyn Write| {
        out.write_all(population.text[range.clone()].trim_ascii_end())?;
        out.write_all(b"\n")
    };
    write!(out, "{START};\nHEADER;\n")?;
    for record in outline
        .header
        .mended(&model.header, model.dictionary().name())
    {
        let record = match &record {
            Written::AsRead(record) => *record,
            Written::New(record) => record,
        };
        match record.garbled {
            Some(_) => as_read(&record.range, out)?,
            None => out.write_all(&statement(
                &record.name,
                &Value::List(record.values.clone()),
            ))?,
        }
    }
    out.write_all(b"ENDSEC;\n")?;

    let is_data = |section: &Section| matches!(section, Section::Data { .. });
    let mut sections = outline.sections.clone();
    if !sections.iter().any(is_data) {
        sections.push(Section::Data {
            head: DataHead::default(),
            end: usize::MAX,
        });
    }
    let (mut start, mut strays) = (0, outline.strays.iter().peekable());
    for (index, section) in sections.iter().enumerate() {
        match section {
            Section::Kept(range) => out.write_all(&population.text[range.clone()])?,
            Section::Data { head, end } => {
                match &head.parameters {
                    Some(list) => out.write_all(&statement("DATA", list))?,
                    None => out.write_all(b"DATA;\n")?,
                }
                write_records(model, &Records::Within(start..*end), "\n", out)?;
                if !sections[index + 1..].iter().any(is_data) {
                    write_records(model, &Records::Added, "\n", out)?;
                }
                while let Some(stray) = strays.next_if(|stray| stray.start < *end) {
                    as_read(stray, out)?;
                }
                out.write_all(b"ENDSEC;")?;
                start = *end;
            }
        }
        out.write_all(b"\n")?;
    }
    strays.try_for_each(|stray| as_read(stray, out))?;
    writeln!(out, "{END};")?;
    match population.text[outline.end.end..].trim_ascii() {
        _ if model.origin.is_xml => Ok(()),
        [] => Ok(()),
        trailer => out.write_all(&[trailer, b"\n"].concat()),
    }
}

/// Some records of a model.
pub(super) enum Records {
    /// Those that were read from a range of the text.
    Within(Range<usize>),
    /// Those that have no text.
    Added,
}

/// Writes records, a line each.
pub(super) fn write_records(
    model: &Model,
    which: &Records,
    line_end: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let population = &model.population;
    let is_chosen = |segment: &Segment, record: &Entry| match (which, segment.offset(record)) {
        (Records::Within(range), Some(offset)) => range.contains(&offset),
        (Records::Added, None) => true,
        _ => false,
    };
    let overlaps = |segment: &Segment| match (which, segment.base) {
        (Records::Within(range), Some(first)) => {
            let last = segment.records.last().and_then(|last| segment.offset(last));
            first < range.end && last >= Some(range.start)
        }
        (_, base) => base.is_none() && matches!(which, Records::Added),
    };
    let segments = population.store.segments.iter().enumerate();
    let segments: Vec<_> = segments.filter(|(_, segment)| overlaps(segment)).collect();
    let lines = |&(index, segment): &(usize, &Segment), lines: &mut Vec<u8>| {
        for (position, record) in segment.live().filter(|(_, it)| is_chosen(segment, it)) {
            let instance = Handle::new(population, Slot::new(index, position));
            // The values of such a record do not say all that its text does: `2,05` is not `2,5`.
            let is_misread = || {
                !model.origin.is_xml
                    && (instance.root().garbled().is_some() || decimal_comma(instance).is_some())
            };
            match segment.offset(record) {
                Some(start) if record.suspect && record.state == State::Read && is_misread() => {
                    lines.extend_from_slice(&population.text[start..record_end(model, start)]);
                }
                _ => put_record(instance, lines),
            }
            lines.extend_from_slice(line_end.as_bytes());
        }
    };
    threads::in_order(population.threads, &segments, lines, &mut |lines| {
        out.write_all(lines)
    })
}
