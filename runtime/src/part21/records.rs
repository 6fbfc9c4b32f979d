//! Scans whole statements, and runs of records into segments.

use super::notes::Notes;
use super::scan::{Keyword, Scanned, Scanner};
use super::statement::{self, skip_blanks};
use super::stop::{Cause, Stop};
use crate::dictionary::shape::NONE;
use crate::store::{Record, Segment, ShapeIndex, State};

/// Marks a complex record until its shape is known, which takes the whole model.
pub(super) const COMPLEX: ShapeIndex = NONE - 1;

impl Scanner<'_> {
    /// Scans `#id = ..;`.
    #[inline(always)]
    pub fn record(&mut self, at: usize) -> Result<((u64, ShapeIndex), usize), Stop> {
        self.origin = at;
        let (id, mut at) = self.id(at + 1)?;
        if at == self.origin + 1 {
            return Err(Stop::expected(at, &"the digits of an instance id"));
        }
        at = self.expect(at, b'=', &"`=` after the instance id")?;
        at += usize::from(self.byte(at) == b' ');
        if !self.byte(at).is_ascii_uppercase() {
            at = skip_blanks(self.text, at)?;
        }
        let (shape, end) = match self.byte(at) {
            b'(' => (COMPLEX, self.parts(at + 1)?),
            _ => {
                let (keyword, inside) = self.keyword(at)?;
                let entity = match keyword {
                    Keyword::Known(symbol) => self.symbols.get(symbol).entity,
                    Keyword::Unknown(_) => None,
                };
                if entity.is_none() {
                    self.name_value(keyword);
                }
                (entity.unwrap_or(NONE), self.list(inside, 1)?)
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
        scan: impl Fn(&mut Scanner<'_>, usize) -> Result<(T, usize), Stop>,
    ) -> Result<(T, usize), Stop> {
        let mark = self.tape.0.len();
        scan(self, at).or_else(|stop| {
            self.tape.0.truncate(mark);
            self.notes.clear();
            self.unwrapped(at, stop, &scan)
        })
    }

    #[cold]
    fn unwrapped<T>(
        &mut self,
        at: usize,
        stop: Stop,
        scan: &impl Fn(&mut Scanner<'_>, usize) -> Result<(T, usize), Stop>,
    ) -> Result<(T, usize), Stop> {
        let is_wrapped = memchr::memchr2(
            b'\r',
            b'\n',
            &self.text[at..self.text.len().min(stop.at + 1)],
        )
        .is_some();
        if !is_wrapped || !matches!(stop.cause, Cause::Expected(_)) {
            return Err(stop);
        }
        let end = statement::end(self.text, at).unwrap_or(self.text.len());
        let offsets = || (at..end).filter(|&offset| !matches!(self.text[offset], b'\r' | b'\n'));
        let joined: Vec<u8> = offsets().map(|offset| self.text[offset]).collect();
        let mut scanner = Scanner::detached(&joined, self.symbols, self.max_token);
        let (found, length) = scan(&mut scanner, 0).map_err(|stop| Stop {
            at: offsets().nth(stop.at).unwrap_or(end),
            ..stop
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
    pub stop: Stop,
}

/// Records in file order.
#[derive(Debug, Default)]
pub(super) struct Batch {
    pub segments: Vec<Segment>,
    pub notes: Notes,
    pub largest_id: u64,
    pub has_complex: bool,
}

impl Batch {
    /// Scans records from `at` until one ends at or after `until`, or something else stands next.
    /// Gives the offset after the last one.
    pub fn scan(
        &mut self,
        scanner: &mut Scanner<'_>,
        mut at: usize,
        until: usize,
    ) -> (usize, Option<Broken>) {
        while at < until {
            let fits = |segment: &mut Segment| {
                !segment.is_full() && segment.base.is_some_and(|base| at - base < 1 << 20)
            };
            let mut segment = self
                .segments
                .pop_if(fits)
                .unwrap_or_else(|| Segment::at(at));
            std::mem::swap(&mut segment.tape, &mut scanner.tape);
            let (end, outcome) = self.fill(&mut segment, scanner, at, until);
            std::mem::swap(&mut segment.tape, &mut scanner.tape);
            if !segment.records.is_empty() {
                self.segments.push(segment);
            }
            at = end;
            if let Err(broken) = outcome {
                return (at, broken);
            }
        }
        (at, None)
    }

    /// Ends with `Ok` when the segment is full or `until` is reached.
    fn fill(
        &mut self,
        segment: &mut Segment,
        scanner: &mut Scanner<'_>,
        mut at: usize,
        until: usize,
    ) -> (usize, Result<(), Option<Broken>>) {
        let base = segment.base.unwrap_or(at);
        // Sized for dense files, so that neither grows: pages that stay untouched cost nothing.
        let expected = (until - at).min(1 << 21);
        segment.records.reserve(expected / 24);
        scanner.tape.0.reserve(expected / 4);
        while at < until && segment.records.len() < Segment::CAPACITY {
            let start = match scanner.text[at..] {
                [b'\n', b'#', ..] => at + 1,
                [b'\r', b'\n', b'#', ..] => at + 2,
                _ => match skip_blanks(scanner.text, at) {
                    Ok(start) if scanner.byte(start) == b'#' => start,
                    _ => return (at, Err(None)),
                },
            };
            if start - base > 1 << 28 {
                return (start, Ok(()));
            }
            let tape = scanner.tape.0.len() as u32;
            let (id, shape);
            ((id, shape), at) = match scanner.statement(start, |scanner, at| scanner.record(at)) {
                Ok(found) => found,
                Err(stop) => return (at, Err(Some(Broken { start, stop }))),
            };
            if !scanner.notes.is_empty() {
                scanner
                    .notes
                    .drain(..)
                    .for_each(|(note, offset)| self.notes.add(note, offset, Some(id)));
            }
            self.largest_id = self.largest_id.max(id);
            self.has_complex |= shape == COMPLEX;
            let start = (start - base) as u32;
            segment.records.push(Record {
                id,
                start,
                tape,
                shape,
                state: State::Read,
                suspect: false,
                relinked: false,
            });
        }
        (at, Ok(()))
    }

    pub fn append(&mut self, mut other: Self) {
        self.segments.append(&mut other.segments);
        self.notes.merge(other.notes);
        self.largest_id = self.largest_id.max(other.largest_id);
        self.has_complex |= other.has_complex;
    }
}
