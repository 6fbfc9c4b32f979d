//! Scans everything after the header, on several threads.
//!
//! Threads start at guesses: a `;` that seems to end a record. One pass in file order then takes a
//! thread's work only if it arrives exactly at that thread's start, and scans by itself wherever it
//! does not. So a guess inside a string or a comment costs time, and never changes the result.

use std::iter::Peekable;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use express_dictionary::Dictionary;
use express_host::threads;

use super::error::{Problem, ScanError, excerpt};
use super::records::{Batch, Broken};
use super::scan::Scanner;
use super::statement::{self, keyword, literal, skip_blanks, unexpected};
use super::{END, digits};
use crate::Result;
use crate::error::Error;
use crate::issue::{Issue, IssueKind};
use crate::model::origin::Section;
use crate::options::{Progress, ReadOptions};
use crate::store::text::Text;
use crate::value::Value;

/// The bytes that a thread takes at a time.
const CHUNK: usize = 1 << 20;

/// What follows the header.
#[derive(Default)]
pub(super) struct Body {
    pub batch: Batch,
    pub sections: Vec<Section>,
    /// The end marker, unless the file is cut off.
    pub end: Option<Range<usize>>,
    /// The parameters of a DATA section that has not ended.
    pub open_section: Option<Option<Value>>,
    /// What recovery skipped.
    pub left_out: Vec<Range<usize>>,
    pub issues: Vec<Issue>,
}

/// A thread's records, and the text that they span.
type Chunk = (Range<usize>, Batch);

struct Pass<'t> {
    text: &'t Text,
    dictionary: &'t Dictionary,
    options: &'t ReadOptions,
    chunks: Peekable<std::vec::IntoIter<Chunk>>,
    body: Body,
    /// How many more bytes failed attempts may scan, so that recovery stays linear.
    budget: usize,
}

pub(super) fn scan(
    text: &Text,
    start: usize,
    dictionary: &Dictionary,
    options: &ReadOptions,
) -> Result<Body> {
    let done = Mutex::new(0);
    let scan_chunk = |range: Range<usize>| -> Chunk {
        let mut scanner = Scanner::attached(
            &text[..range.end],
            dictionary.symbols(),
            options.max_token_bytes,
        );
        let mut batch = Batch::default();
        // What is broken may only seem so from a wrong guess; the pass in file order will tell.
        let mut end = range.start;
        _ = batch.scan(&mut scanner, &mut end, range.end);
        if let Some(report) = &options.progress {
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += range.len() as u64;
            report(Progress {
                done: *done,
                total: text.len() as u64,
            });
        }
        (range.start..end, batch)
    };
    let chunks = threads::map(
        options.threads,
        guesses(text, start).into_iter(),
        scan_chunk,
    );

    let (chunks, budget) = (chunks.into_iter().peekable(), text.len().saturating_mul(16));
    let mut pass = Pass {
        text,
        dictionary,
        options,
        chunks,
        body: Body::default(),
        budget,
    };
    pass.sections(start)?;
    Ok(pass.body)
}

/// Splits the text after each of some semicolons that a record or a comment follows.
fn guesses(text: &[u8], start: usize) -> Vec<Range<usize>> {
    // A small file is split finer, so that it too keeps all threads busy.
    let size = (text.len() / 16)
        .clamp(CHUNK / 8, CHUNK)
        .max(text.len() / 8192);
    let guess = |from: usize| {
        let window = &text[from..text.len().min(from + size)];
        let seems_end = |&after: &usize| {
            matches!(
                window[after..].trim_ascii_start(),
                [b'#', b'0'..=b'9', ..] | [b'/', b'*', ..]
            )
        };
        memchr::memchr_iter(b';', window)
            .map(|at| at + 1)
            .find(seems_end)
            .map(|after| from + after)
    };
    let bounds: Vec<usize> = (start..text.len())
        .step_by(size)
        .filter_map(guess)
        .chain([text.len()])
        .collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

impl Pass<'_> {
    fn sections(&mut self, mut at: usize) -> Result<()> {
        let text = self.text;
        while self.body.end.is_none() {
            let step = match self.body.open_section {
                Some(_) => self.data(at),
                None => self.outline(at),
            };
            at = match step {
                Ok(next) => next,
                Err(broken) => match self.recover(broken)? {
                    Some(next) => next,
                    None => return Ok(()),
                },
            };
        }
        // Editors and old systems pad files with these.
        let is_padding = |byte: &u8| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace();
        at = skip_blanks(text, at).unwrap_or(at);
        if !text[at..].iter().all(is_padding) {
            let message = match literal(text, at, "SIGNATURE") {
                Some(_) => "the SIGNATURE section is kept, but not checked".to_owned(),
                None => format!(
                    "text after the end marker is kept, but not read: {}",
                    excerpt(&text[at..])
                ),
            };
            self.warn(message, at);
        }
        Ok(())
    }

    fn warn(&mut self, message: String, at: usize) {
        self.body.issues.push(Issue::new(
            IssueKind::Uninterpreted,
            message,
            Some(self.text.line(at)),
        ));
    }

    /// Passes the head of a DATA section, another whole section, or the end marker.
    fn outline(&mut self, after: usize) -> Result<usize, Broken> {
        let text = self.text;
        let start = skip_blanks(text, after).map_err(|error| Broken {
            start: after,
            error,
        })?;
        let broken = |error: ScanError| Broken { start, error };
        if let Some(end) = keyword(text, start, END) {
            self.body.end = Some(start..end);
            return Ok(end);
        }
        if let Some(end) = keyword(text, start, "DATA") {
            self.body.open_section = Some(None);
            return Ok(end);
        }
        if literal(text, start, "DATA").is_some() {
            let mut scanner = Scanner::detached(
                text,
                self.dictionary.symbols(),
                self.options.max_token_bytes,
            );
            let head = scanner.statement(start, |scanner, at| {
                let end = scanner.named_list(at)?;
                Ok((
                    (),
                    scanner.expect(end, b';', &"`;` after the parameters of DATA")?,
                ))
            });
            let ((), end) = head.map_err(broken)?;
            self.body.open_section =
                Some(Some(scanner.tape.cell().inner().to_value(self.dictionary)));
            return Ok(end);
        }
        let Some((name, inside)) = statement::kept_section(text, start) else {
            return Err(broken(unexpected(
                text,
                start,
                &"`DATA;` or `END-ISO-10303-21;`",
                &["DATA", END],
            )));
        };
        let end = statement::section_end(text, inside).ok_or(broken(ScanError {
            at: start,
            problem: Problem::Unclosed(&"a section"),
        }))?;
        self.body.sections.push(Section::Kept(start..end));
        self.warn(
            format!("the {name} section is kept, but not interpreted"),
            start,
        );
        Ok(end)
    }

    /// Passes records, and the ENDSEC after them.
    fn data(&mut self, mut at: usize) -> Result<usize, Broken> {
        let text = self.text;
        let mut scanner = Scanner::attached(
            text,
            self.dictionary.symbols(),
            self.options.max_token_bytes,
        );
        loop {
            while let Some((range, batch)) = self.chunks.next_if(|(range, _)| range.start <= at) {
                if range.start == at {
                    self.body.batch.append(batch);
                    at = range.end;
                }
            }
            let until = self
                .chunks
                .peek()
                .map_or(text.len(), |(range, _)| range.start);
            self.body.batch.scan(&mut scanner, &mut at, until)?;
            if at < until || at == text.len() {
                break;
            }
        }
        let start = skip_blanks(text, at).map_err(|error| Broken { start: at, error })?;
        let error = || unexpected(text, start, &"a record or `ENDSEC;`", &["ENDSEC"]);
        let end = keyword(text, start, "ENDSEC").ok_or_else(|| Broken {
            start,
            error: error(),
        })?;
        self.body.sections.push(Section::Data {
            parameters: self.body.open_section.take().flatten(),
            end: start,
        });
        Ok(end)
    }

    /// Refuses the file; or notes what is skipped, and gives the offset to go on from.
    fn recover(&mut self, Broken { start, error }: Broken) -> Result<Option<usize>, Error> {
        let text = self.text;
        let id = match (text.get(start), digits::number(text, start + 1)) {
            (Some(b'#'), (id, end)) if end > start + 1 && end < text.len() => id,
            _ => None,
        };
        let reached = if error.is_at_end(text) {
            text.len()
        } else {
            error.at
        };
        let budget = self.budget.checked_sub(reached.saturating_sub(start));
        let (true, Some(budget)) = (self.options.recover, budget) else {
            return Err(error.describe(text, id, |offset| self.text.position(offset)));
        };
        self.budget = budget;

        let resumes = |&at: &usize| match self.body.open_section {
            Some(_) => is_record_start(text, at) || keyword(text, at, "ENDSEC").is_some(),
            None => literal(text, at, "DATA").is_some() || keyword(text, at, END).is_some(),
        };
        let breaks =
            memchr::memchr3_iter(b';', b'\n', b'\r', &text[start..]).map(|at| start + at + 1);
        let indent = |at: usize| {
            at + text[at..]
                .iter()
                .take_while(|byte| matches!(byte, b' ' | b'\t'))
                .count()
        };
        let next = breaks
            .map(indent)
            .filter(|&at| text.get(at).is_some_and(u8::is_ascii_graphic))
            .find(resumes);
        let error = error.describe(text, id, |offset| (self.text.line(offset), 0));
        let end = next.unwrap_or(text.len());
        let message = format!("left out {} bytes: {}", end - start, error.message());
        self.body.issues.push(Issue {
            instance: id,
            ..Issue::new(IssueKind::LeftOut, message, Some(self.text.line(start)))
        });
        self.body.left_out.push(start..end);
        Ok(next)
    }
}

fn is_record_start(text: &[u8], at: usize) -> bool {
    let end = digits::skip(text, at + 1);
    text[at] == b'#' && end > at + 1 && text[end..].trim_ascii_start().starts_with(b"=")
}
