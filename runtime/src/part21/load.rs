//! Makes a model of a Part 21 text.

use express_dictionary::Dictionary;

use super::foreign::refuse_foreign;
use super::notes::{Note, Notes};
use super::{BYTE_ORDER_MARK, END, digits, sections, statement};
use crate::Result;
use crate::issue::{Issue, IssueKind};
use crate::model::Model;
use crate::model::origin::{HeaderSection, Origin, Outline, Section};
use crate::options::ReadOptions;
use crate::store::text::Text;

/// The header of a text whose records are yet to be read.
pub(crate) struct Opening {
    pub header: HeaderSection,
    notes: Notes,
}

impl Opening {
    pub fn scan(text: &Text, origin: &Origin, options: &ReadOptions) -> Result<Self> {
        let mut notes = Notes::default();
        if origin.utf16_order.is_some() {
            notes.add(Note::Utf16, 0, None);
        } else if text.starts_with(BYTE_ORDER_MARK) {
            notes.add(Note::ByteOrderMark, 0, None);
        }
        refuse_foreign(text)?;
        let header = HeaderSection::scan(text, options.max_token_bytes, &mut notes)
            .map_err(|error| error.describe(text, None, |offset| text.position(offset)))?;
        Ok(Self { header, notes })
    }

    /// Where the header names the schema.
    pub fn schema_offset(&self) -> usize {
        let record = self.header.record("FILE_SCHEMA");
        record.map_or(self.header.end, |record| record.range.start)
    }

    /// Reads the rest of the text.
    pub fn load(
        self,
        mut text: Text,
        mut origin: Origin,
        dictionary: &Dictionary,
        options: &ReadOptions,
    ) -> Result<Model> {
        let Self { header, mut notes } = self;
        let body = sections::scan(&text, header.after, dictionary, options)?;
        let (mut sections, mut issues) = (body.sections, body.issues);
        body.left_out
            .into_iter()
            .for_each(|range| text.blank(range));
        if let Some(parameters) = body.open_section {
            let end = text.append_line("ENDSEC;").start;
            sections.push(Section::Data { parameters, end });
        }
        let end = body
            .end
            .unwrap_or_else(|| text.append_line(&format!("{END};")));

        notes.merge(body.batch.notes);
        issues.extend(notes.issues(|offset| text.line(offset)));
        let mut population = body
            .batch
            .builder
            .finish(dictionary, text, options, &mut issues)?;
        let text = &population.text;
        for (message, offset) in header.problems() {
            issues.push(Issue::new(
                IssueKind::Header,
                message,
                Some(text.line(offset)),
            ));
        }
        population.last_id = external_ids(text, &sections).fold(population.last_id, u64::max);
        let typed = header.typed();
        origin.outline = Some(Outline {
            header,
            sections,
            end,
        });
        Ok(Model {
            population,
            header: typed,
            origin,
            notes: issues,
        })
    }
}

/// A REFERENCE section gives ids to instances of other files, which new ones must not take.
fn external_ids(text: &[u8], sections: &[Section]) -> impl Iterator<Item = u64> {
    let kept = sections.iter().filter_map(|section| match section {
        Section::Kept(range) => statement::literal(text, range.start, "REFERENCE").and(Some(range)),
        Section::Data { .. } => None,
    });
    let marks = kept.flat_map(|range| {
        memchr::memchr_iter(b'#', &text[range.clone()]).map(|at| range.start + at + 1)
    });
    marks.filter_map(|at| digits::number(text, at).0)
}
