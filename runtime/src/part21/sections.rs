//! Reads everything after the header in file order, with the records that threads have scanned.

use std::ops::Range;

use express_dictionary::Dictionary;

use super::chunks::Chunks;
use super::digits;
use super::error::excerpt;
use super::governor::{self, Governor};
use super::mend::budget_for;
use super::notes::Note;
use super::outline::{self, Part, Piece, Stage, opens_data};
use super::records::{Batch, Broken};
use super::scan::{Reading, Scanner};
use super::statement::{self, Place, literal, skip_blanks};
use crate::Result;
use crate::issue::{Issue, IssueKind};
use crate::model::Header;
use crate::model::origin::{DataHead, Section};
use crate::options::ReadOptions;
use crate::store::text::Text;
use crate::value::Value;

/// What follows the header.
#[derive(Default)]
pub(super) struct Body {
    pub batch: Batch,
    pub sections: Vec<Section>,
    /// The end marker, unless the file is cut off.
    pub end: Option<Range<usize>>,
    /// The head of a DATA section that has not ended.
    pub open_section: Option<DataHead>,
    /// Text that is neither a record nor a section.
    pub strays: Vec<Range<usize>>,
    /// What recovery skipped.
    pub left_out: Vec<Range<usize>>,
    pub issues: Vec<Issue>,
}

struct Pass<'t> {
    text: &'t Text,
    header: &'t Header,
    options: &'t ReadOptions,
    /// How records are read where a section asks for nothing else, which is what threads assume.
    usual: Reading<'t>,
    no_schema: &'t Dictionary,
    scanner: Scanner<'t>,
    chunks: Chunks,
    stage: Stage,
    body: Body,
    /// How many more bytes recovery may scan in vain.
    budget: usize,
}

pub(super) fn scan(
    text: &Text,
    start: usize,
    header: &Header,
    usual: Reading<'_>,
    options: &ReadOptions,
) -> Result<Body> {
    let no_schema = Dictionary::from_data(Default::default());
    let mut pass = Pass {
        text,
        header,
        options,
        usual,
        no_schema: &no_schema,
        scanner: Scanner::attached(text, usual),
        chunks: Chunks::scan(text, start, usual, options),
        stage: Stage::AfterHeader,
        body: Body::default(),
        budget: budget_for(text.len()),
    };
    pass.sections(start)?;
    Ok(pass.body)
}

impl Pass<'_> {
    fn sections(&mut self, mut at: usize) -> Result<()> {
        while self.body.end.is_none() {
            at = match self.step(at) {
                Ok(next) => next,
                Err(broken) => match self.recover(broken)? {
                    Some(next) => next,
                    None => return Ok(()),
                },
            };
        }
        let text = self.text;
        at = skip_blanks(text, at).unwrap_or(at);
        if !statement::without_padding(&text[at..]).is_empty() {
            let message = match literal(text, at, "SIGNATURE") {
                Some(_) => "the SIGNATURE section is kept, but not checked".to_owned(),
                None => format!(
                    "text after the end is kept, but not read: {}",
                    excerpt(&text[at..])
                ),
            };
            self.report(IssueKind::Uninterpreted, message, at);
        }
        Ok(())
    }

    fn report(&mut self, kind: IssueKind, message: String, at: usize) {
        let line = Some(self.text.line(at));
        self.body.issues.push(Issue::new(kind, message, line));
    }

    /// Passes the piece that follows `after`, and all records if it is one.
    fn step(&mut self, after: usize) -> Result<usize, Broken> {
        let text = self.text;
        let Piece { part, range, note } =
            outline::next(text, after, self.stage, true).map_err(|error| Broken {
                start: skip_blanks(text, after).unwrap_or(after),
                error,
            })?;
        if let Some(note) = note {
            self.body.batch.notes.add(note, range.start, None);
        }
        match part {
            Part::Record => return self.records(after),
            Part::OpenWithParameters => return self.parameters(range.start),
            Part::Open => self.open(None, range.clone()),
            Part::Close => {
                let (head, end) = (
                    self.body.open_section.take().unwrap_or_default(),
                    range.start,
                );
                self.body.sections.push(Section::Data { head, end });
                self.stage = Stage::BetweenSections;
            }
            Part::Kept(name) => {
                self.body.sections.push(Section::Kept(range.clone()));
                let message = format!("the {name} section is kept, but not interpreted");
                self.report(IssueKind::Uninterpreted, message, range.start);
            }
            Part::End => self.body.end = Some(range.clone()),
            Part::Filler => {}
            Part::Stray => {
                self.body.strays.push(range.clone());
                let message = format!(
                    "text that is no record is kept, but not read: {}",
                    excerpt(&text[range.clone()])
                );
                self.report(IssueKind::Unreadable, message, range.start);
            }
        }
        Ok(range.end)
    }

    /// Passes `DATA(..);`.
    fn parameters(&mut self, start: usize) -> Result<usize, Broken> {
        let mut scanner = Scanner::detached(self.text, self.usual);
        scanner.budget = self.scanner.budget;
        let end = scanner.statement(start);
        self.scanner.budget = scanner.budget;
        let end = end.map_err(|error| Broken { start, error })?;
        let note = |(note, at): (Note, usize)| self.body.batch.notes.add(note, at, None);
        scanner.notes.drain(..).for_each(note);
        if scanner.tape.cell().garbled().is_some() {
            let message = "the parameters of DATA cannot be read".to_owned();
            self.report(IssueKind::Header, message, start);
        }
        let parameters = scanner.tape.cell().inner().to_value(self.usual.dictionary);
        self.open(Some(parameters), start..end);
        Ok(end)
    }

    fn open(&mut self, parameters: Option<Value>, range: Range<usize>) {
        let (governor, warning) =
            governor::of(parameters.as_ref(), self.header, self.usual.dictionary);
        if let Some(message) = warning {
            self.report(IssueKind::SchemaName, message, range.start);
        }
        let mut reading = self.usual;
        match governor {
            Governor::AtHand(schema) => reading.schema = schema,
            Governor::Absent => reading.dictionary = self.no_schema,
        }
        let budget = self.scanner.budget;
        self.scanner = Scanner::attached(self.text, reading);
        self.scanner.budget = budget;
        self.stage = Stage::InData;
        self.body.open_section = Some(DataHead {
            parameters,
            range,
            is_changed: false,
        });
    }

    /// Passes a run of records.
    fn records(&mut self, mut at: usize) -> Result<usize, Broken> {
        let (reading, batch) = (self.scanner.reading, &mut self.body.batch);
        let is_usual = reading.schema.is_none() && reading.dictionary.is(self.usual.dictionary);
        loop {
            while let Some((end, scanned)) = self.chunks.take(at).filter(|_| is_usual) {
                batch.append(scanned);
                at = end;
            }
            let until = self.chunks.next_start().unwrap_or(self.text.len());
            batch.scan(&mut self.scanner, &mut at, until)?;
            if at < until || at == self.text.len() {
                return Ok(at);
            }
        }
    }

    /// Refuses the file; or notes what is skipped, and gives the offset to go on from.
    fn recover(&mut self, Broken { start, error }: Broken) -> Result<Option<usize>> {
        let text = self.text;
        let id = match (text.get(start), digits::number(text, start + 1)) {
            (Some(b'#'), (id, end)) if end > start + 1 && end < text.len() => id,
            _ => None,
        };
        let refusal = || error.describe(text, id, |offset| text.position(offset));
        if !self.options.recover {
            return Err(refusal().with_recovery_hint());
        }
        let wasted = error.reach(text).saturating_sub(start);
        self.budget = self.budget.checked_sub(wasted).ok_or_else(refusal)?;

        let next = resumption(text, start);
        let end = next.unwrap_or(text.len());
        let error = error.describe(text, id, |offset| (text.line(offset), 0));
        let message = format!("left out {} bytes: {}", end - start, error.message());
        self.body.issues.push(Issue {
            instance: id,
            ..Issue::new(IssueKind::LeftOut, message, Some(text.line(start)))
        });
        self.body.left_out.push(start..end);
        Ok(next)
    }
}

/// Where the next record or section begins. A comment that is never closed may be the damage, so
/// comments do not count.
fn resumption(text: &[u8], start: usize) -> Option<usize> {
    let breaks = memchr::memchr3_iter(b';', b'\n', b'\r', &text[start..]);
    let indent = |at: usize| {
        let is_indent = |byte: &&u8| matches!(byte, b' ' | b'\t');
        at + text[at..].iter().take_while(is_indent).count()
    };
    breaks
        .map(|at| indent(start + at + 1))
        .filter(|&at| text.get(at).is_some_and(u8::is_ascii_graphic))
        .find(|&at| statement::is_boundary(text, at, Place::Data) || opens_data(text, at))
}
