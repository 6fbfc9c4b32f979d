//! Scans whole statements, and runs of records into a builder.

use super::error::{Problem, ScanError};
use super::notes::Notes;
use super::scan::{Keyword, Scanned, Scanner};
use super::statement::{self, skip_blanks};
use crate::population::builder::Builder;
use crate::store::ShapeIndex;

impl Scanner<'_> {
    /// Scans `#id = ..;`.
    #[inline(always)]
    pub fn record(&mut self, at: usize) -> Result<((u64, ShapeIndex), usize), ScanError> {
        self.origin = at;
        let (id, mut at) = self.id(at + 1)?;
        if at == self.origin + 1 {
            return Err(ScanError::expected(at, &"the digits of an instance id"));
        }
        at = self.expect(at, b'=', &"`=` after the instance id")?;
        at += usize::from(self.byte(at) == b' ');
        if !self.byte(at).is_ascii_uppercase() {
            at = skip_blanks(self.text, at)?;
        }
        let (shape, end) = match self.byte(at) {
            b'(' => (ShapeIndex::COMPLEX, self.parts(at + 1)?),
            _ => {
                let (keyword, inside) = self.keyword(at)?;
                let entity = match keyword {
                    Keyword::Known(symbol) => self.symbols.get(symbol).entity,
                    Keyword::Unknown(_) => None,
                };
                if entity.is_none() {
                    self.name_value(keyword);
                }
                (
                    entity.map_or(ShapeIndex::UNKNOWN, ShapeIndex::from),
                    self.list(inside, 1)?,
                )
            }
        };
        Ok((
            (id, shape),
            self.expect(end, b';', &"`;` after the record")?,
        ))
    }

    /// Scans `NAME(..)`.
    pub fn named_list(&mut self, at: usize) -> Scanned {
        let (keyword, inside) = self.keyword(at)?;
        self.name_value(keyword);
        self.list(inside, 1)
    }

    fn parts(&mut self, mut at: usize) -> Scanned {
        let mark = self.tape.open();
        let mut count = 0;
        loop {
            at = skip_blanks(self.text, at)?;
            if self.byte(at) == b')' && count > 0 {
                self.tape.close(mark, count);
                return Ok(at + 1);
            }
            at = self.named_list(at)?;
            count += 1;
        }
    }

    /// Runs `scan` on the statement at `at`. Line ends mean nothing, and some writers wrap in the
    /// middle of a token (ISO 10303-21, 5.2): where scanning fails, it is tried again without them.
    /// A failure leaves nothing behind.
    #[inline(always)]
    pub fn statement<T>(
        &mut self,
        at: usize,
        scan: impl Fn(&mut Scanner<'_>, usize) -> Result<(T, usize), ScanError>,
    ) -> Result<(T, usize), ScanError> {
        let mark = self.tape.0.len();
        scan(self, at).or_else(|error| {
            self.tape.0.truncate(mark);
            self.notes.clear();
            self.unwrapped(at, error, &scan)
        })
    }

    #[cold]
    fn unwrapped<T>(
        &mut self,
        at: usize,
        error: ScanError,
        scan: &impl Fn(&mut Scanner<'_>, usize) -> Result<(T, usize), ScanError>,
    ) -> Result<(T, usize), ScanError> {
        let is_wrapped = memchr::memchr2(
            b'\r',
            b'\n',
            &self.text[at..self.text.len().min(error.at + 1)],
        )
        .is_some();
        if !is_wrapped || !matches!(error.problem, Problem::Expected(_)) {
            return Err(error);
        }
        let end = statement::end(self.text, at).unwrap_or(self.text.len());
        let offsets = || (at..end).filter(|&offset| !matches!(self.text[offset], b'\r' | b'\n'));
        let joined: Vec<u8> = offsets().map(|offset| self.text[offset]).collect();
        let mut scanner = Scanner::detached(&joined, self.symbols, self.max_token);
        let (found, length) = scan(&mut scanner, 0).map_err(|error| ScanError {
            at: offsets().nth(error.at).unwrap_or(end),
            ..error
        })?;
        let end = offsets().nth(length - 1).map_or(end, |last| last + 1);
        self.tape.0.append(&mut scanner.tape.0);
        self.notes
            .extend(scanner.notes.iter().map(|&(note, _)| (note, at)));
        Ok((found, end))
    }
}

/// A record that could not be scanned.
#[derive(Debug, Clone, Copy)]
pub(super) struct Broken {
    pub start: usize,
    pub error: ScanError,
}

/// Records in file order, and the departures from the standard in them.
#[derive(Debug, Default)]
pub(super) struct Batch {
    pub builder: Builder,
    pub notes: Notes,
}

impl Batch {
    /// Scans records and moves `at` past each, until one ends at or after `until`, or something
    /// else stands next.
    pub fn scan(
        &mut self,
        scanner: &mut Scanner<'_>,
        at: &mut usize,
        until: usize,
    ) -> Result<(), Broken> {
        self.builder.expected_bytes = until.saturating_sub(*at);
        while *at < until
            && let Some(start) = next_record(scanner.text, *at)
        {
            let id = self.builder.add(Some(start), |tape| {
                std::mem::swap(tape, &mut scanner.tape);
                let scanned = scanner.statement(start, |scanner, at| scanner.record(at));
                std::mem::swap(tape, &mut scanner.tape);
                let (record, end) = scanned.map_err(|error| Broken { start, error })?;
                *at = end;
                Ok(record)
            })?;
            if !scanner.notes.is_empty() {
                for (note, offset) in scanner.notes.drain(..) {
                    self.notes.add(note, offset, Some(id));
                }
            }
        }
        Ok(())
    }

    pub fn append(&mut self, later: Self) {
        self.builder.append(later.builder);
        self.notes.merge(later.notes);
    }
}

/// The offset of the `#` that stands next, if one does.
#[inline(always)]
fn next_record(text: &[u8], at: usize) -> Option<usize> {
    match text[at..] {
        [b'\n', b'#', ..] => Some(at + 1),
        [b'\r', b'\n', b'#', ..] => Some(at + 2),
        _ => skip_blanks(text, at)
            .ok()
            .filter(|&start| text.get(start) == Some(&b'#')),
    }
}
