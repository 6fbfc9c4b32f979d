//! Makes a model of a Part 21 text.

use express_dictionary::Dictionary;

use super::foreign::refuse_foreign;
use super::notes::{Note, Notes};
use super::scan::Reading;
use super::{BYTE_ORDER_MARK, END, code_page, digits, sections, statement};
use crate::Result;
use crate::issue::{Issue, IssueKind};
use crate::model::origin::{HeaderSection, Origin, Outline, Section};
use crate::model::{Header, Model};
use crate::options::ReadOptions;
use crate::store::text::Text;

/// The header of a text whose records are yet to be read.
#[derive(Clone)]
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
        let no_schema = Dictionary::from_data(Default::default());
        let reading = Reading::new(&no_schema, origin.code_page, options);
        let header = HeaderSection::scan(text, true, reading, &mut notes)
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
        let (typed, reading) = (
            header.typed(),
            Reading::new(dictionary, origin.code_page, options),
        );
        let body = sections::scan(&text, header.after, &typed, reading, options)?;
        let (mut sections, mut issues) = (body.sections, body.issues);
        body.left_out
            .into_iter()
            .for_each(|range| text.blank(range));
        if let Some(head) = body.open_section {
            let end = text.append_line("ENDSEC;").start;
            sections.push(Section::Data { head, end });
        }
        let end = body
            .end
            .unwrap_or_else(|| text.append_line(&format!("{END};")));

        notes.merge(body.batch.notes);
        judge_unescaped(&mut notes, &text, &typed);
        let is_doubt = |note: Note| matches!(note, Note::Unlike1252(_) | Note::NotInCodePage(_));
        for (note, issue) in notes.issues(|offset| text.line(offset)) {
            origin.doubt = origin.doubt.or(is_doubt(note).then(|| issue.clone()));
            issues.push(issue);
        }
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
        origin.outline = Some(Outline {
            header,
            sections,
            mended: body.batch.mended,
            strays: body.strays,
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

/// Revises the notes on unescaped characters, now that the whole file is known.
fn judge_unescaped(notes: &mut Notes, text: &[u8], header: &Header) {
    // The third edition, which is level 4, allows UTF-8.
    if header.implementation_level.split(';').next().map(str::trim) == Some("4") {
        notes.replace(Note::RawUtf8, None);
    }
    if let Some(first) = notes.first(Note::RawWindows1252)
        && let Some(likelier) = code_page::likelier_than_1252(&text[first..])
    {
        notes.replace(
            Note::RawWindows1252,
            Some(Note::Unlike1252(likelier.name())),
        );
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
