//! Writes a model in canonical form.

use std::io::{self, Write};
use std::ops::Range;

use express_host::threads;

use super::canonical::{put_record, put_statement};
use super::{END, START};
use crate::model::Model;
use crate::model::origin::{Outline, Section};
use crate::population::{Handle, Population};
use crate::store::{Entry, Segment, Slot};
use crate::value::Value;

pub(super) fn write_normalized(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let (population, blank) = (&model.population, Outline::default());
    let outline = model.origin.outline.as_ref().unwrap_or(&blank);
    let statement = |name: &str, list: &Value| {
        [put_statement(model.dictionary(), name, list), vec![b'\n']].concat()
    };
    write!(out, "{START};\nHEADER;\n")?;
    for (record, _) in outline
        .header
        .updated(&model.header, model.origin.outline.is_none())
    {
        out.write_all(&statement(&record.name, &Value::List(record.values)))?;
    }
    out.write_all(b"ENDSEC;\n")?;

    let is_data = |section: &Section| matches!(section, Section::Data { .. });
    let mut sections = outline.sections.clone();
    if !sections.iter().any(is_data) {
        sections.push(Section::Data {
            parameters: None,
            end: 0,
        });
    }
    let mut start = 0;
    for (index, section) in sections.iter().enumerate() {
        match section {
            Section::Kept(range) => out.write_all(&population.text[range.clone()])?,
            Section::Data { parameters, end } => {
                match parameters {
                    Some(list) => out.write_all(&statement("DATA", list))?,
                    None => out.write_all(b"DATA;\n")?,
                }
                write_records(population, &Records::Within(start..*end), "\n", out)?;
                if !sections[index + 1..].iter().any(is_data) {
                    write_records(population, &Records::Added, "\n", out)?;
                }
                out.write_all(b"ENDSEC;")?;
                start = *end;
            }
        }
        out.write_all(b"\n")?;
    }
    writeln!(out, "{END};")?;
    match population.text[outline.end.end..].trim_ascii() {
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
    population: &Population,
    which: &Records,
    line_end: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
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
        for (position, _) in segment.live().filter(|(_, it)| is_chosen(segment, it)) {
            put_record(Handle::new(population, Slot::new(index, position)), lines);
            lines.extend_from_slice(line_end.as_bytes());
        }
    };
    threads::in_order(population.threads, &segments, lines, &mut |lines| {
        out.write_all(lines)
    })
}
