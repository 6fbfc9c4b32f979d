//! Scans whole statements, and runs of records into a builder.

use std::ops::Range;

use express_dictionary::EntityIndex;

use super::error::ScanError;
use super::mend::shape_of;
use super::names::Keyword;
use super::notes::{Note, Notes};
use super::scan::{Scanned, Scanner};
use super::statement::{self, skip_blanks};
use crate::population::builder::Builder;
use crate::store::ShapeIndex;

impl Scanner<'_> {
    /// Reads `#id = ..;`, slips and all. A failure leaves nothing behind.
    #[inline(always)]
    pub fn record(&mut self, at: usize) -> Result<((u64, ShapeIndex), usize), ScanError> {
        let mark = self.tape.0.len();
        self.clean_record(at).or_else(|error| {
            self.take_back(mark);
            match statement::is_record(self.text, at) {
                true => self.mend_record(at, error),
                false => Err(error),
            }
        })
    }

    /// Reads `NAME(..);`, a statement that is no instance, slips and all.
    pub fn statement(&mut self, at: usize) -> Scanned {
        let mark = self.tape.0.len();
        let mut scan = || {
            let (keyword, inside) = self.keyword(at)?;
            self.name_value(keyword);
            let end = self.list(inside, 1)?;
            self.expect(end, b';', &"`;` after the record")
        };
        scan().or_else(|error| {
            self.take_back(mark);
            self.mend_statement(at, error)
        })
    }

    #[cold]
    fn take_back(&mut self, mark: usize) {
        self.tape.0.truncate(mark);
        self.notes.clear();
    }

    #[inline(always)]
    fn clean_record(&mut self, at: usize) -> Result<((u64, ShapeIndex), usize), ScanError> {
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
                (shape_of(self.begin_record(keyword)), self.list(inside, 1)?)
            }
        };
        Ok((
            (id, shape),
            self.expect(end, b';', &"`;` after the record")?,
        ))
    }

    /// The entity of a record. If there is none of that name, the words begin with the name.
    #[inline(always)]
    pub fn begin_record(&mut self, keyword: Keyword<'_>) -> Option<EntityIndex> {
        let entity = self.entity(keyword);
        if entity.is_none() {
            self.name_value(keyword);
        }
        entity
    }

    fn parts(&mut self, mut at: usize) -> Scanned {
        let mark = self.tape.open();
        let (mut count, mut previous, mut is_sorted) = (0, "", true);
        loop {
            at = skip_blanks(self.text, at)?;
            if self.byte(at) == b')' && count > 0 {
                self.tape.close(mark, count);
                self.notes
                    .extend((!is_sorted).then_some((Note::UnsortedParts, self.origin)));
                return Ok(at + 1);
            }
            let (keyword, inside) = self.keyword(at)?;
            is_sorted &= std::mem::replace(&mut previous, self.upper(keyword)) <= previous;
            self.name_value(keyword);
            at = self.list(inside, 1)?;
            count += 1;
        }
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
    /// The text of the records that had to be mended.
    pub mended: Vec<Range<usize>>,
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
        let scanned = self.scan_records(scanner, at, until);
        self.mended.append(&mut scanner.mended);
        match scanned {
            Err(broken) if !statement::is_record(scanner.text, broken.start) => Ok(()),
            _ => scanned,
        }
    }

    fn scan_records(
        &mut self,
        scanner: &mut Scanner<'_>,
        at: &mut usize,
        until: usize,
    ) -> Result<(), Broken> {
        let next = |at: usize, text: &[u8]| (at < until).then(|| next_record(text, at))?;
        let Some(first) = next(*at, scanner.text) else {
            return Ok(());
        };
        let write = |scanner: &mut Scanner<'_>, start: usize| {
            let ((id, shape), end) = scanner
                .record(start)
                .map_err(|error| Broken { start, error })?;
            *at = end;
            if id == 0 || !scanner.notes.is_empty() {
                scanner
                    .notes
                    .extend((id == 0).then_some((Note::IdZero, start)));
                for (note, offset) in scanner.notes.drain(..) {
                    self.notes.add(note, offset, Some(id));
                }
            }
            Ok((id, shape, next(end, scanner.text)))
        };
        self.builder
            .add_run(first, scanner, |scanner| &mut scanner.tape, write)
    }

    pub fn append(&mut self, mut later: Self) {
        self.mended.append(&mut later.mended);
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
