//! Reads records one at a time, in constant memory.

use std::fmt;
use std::io::Read;

use express_dictionary::Dictionary;

use super::code_page;
use super::error::{Problem, ScanError, excerpt};
use super::foreign::refuse_foreign;
use super::mend::budget_for;
use super::notes::Notes;
use super::outline::{self, Part, Stage};
use super::scan::{Reading, Scanner};
use super::strings::CodePage;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::model::Header;
use crate::model::origin::HeaderSection;
use crate::options::ReadOptions;
use crate::store::ShapeIndex;
use crate::store::tape::Cell;
use crate::store::text::{column, line_ends, utf16_order};
use crate::value::Value;

/// How much is read at a time.
const PIECE: usize = 256 << 10;

/// One pass over the records of a file of any size. Memory follows the longest record.
///
/// It needs no schema, and so checks only the syntax: references are not followed, and a repeated
/// id goes unnoticed. A slip with one clear meaning is read without a warning, and any other gives a
/// [`Value::Unreadable`]. Text between records gives an error, after which the stream goes on. A file
/// that is cut off ends with an error. It does not unzip or read UTF-16.
pub struct Stream<R> {
    reader: R,
    header: Header,
    no_schema: Dictionary,
    max_bytes: usize,
    page: CodePage,
    /// How many more bytes failed attempts may scan.
    budget: usize,
    buffer: Vec<u8>,
    /// The first byte of `buffer` that is not scanned.
    at: usize,
    /// An offset in `buffer` and its line.
    counted: (usize, u64),
    stage: Stage,
    is_drained: bool,
    is_done: bool,
}

/// A record from a [`Stream`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The number after the `#`.
    pub id: u64,
    /// The line on which it begins, from 1.
    pub line: u64,
    /// The entity's name in upper case, and its values: one pair, or several for a complex instance.
    pub parts: Vec<(String, Vec<Value>)>,
}

enum Step {
    Record(usize, Record),
    Stray(usize),
    Section(Stage),
    End,
}

impl<R: Read> Stream<R> {
    /// Reads the header.
    ///
    /// # Errors
    /// If `reader` fails, or does not begin as a Part 21 file does.
    pub fn new(reader: R) -> Result<Self> {
        Self::with_options(reader, &ReadOptions::new())
    }

    /// Like [`Self::new`]. Of the options only `encoding` and `max_token_bytes` apply, and the latter
    /// limits a whole record.
    ///
    /// # Errors
    /// As for [`Self::new`].
    pub fn with_options(reader: R, options: &ReadOptions) -> Result<Self> {
        let mut stream = Self {
            reader,
            header: Header::default(),
            no_schema: Dictionary::from_data(Default::default()),
            max_bytes: options.max_token_bytes,
            page: code_page::named_in(options)?,
            budget: 0,
            buffer: Vec::new(),
            at: 0,
            counted: (0, 1),
            stage: Stage::AfterHeader,
            is_drained: false,
            is_done: false,
        };
        stream.refill()?;
        if utf16_order(&stream.buffer).is_some() {
            return Err(Error::new(
                ErrorKind::Syntax,
                "the file is UTF-16, which a stream does not read; save it as UTF-8",
            )
            .at((1, 1)));
        }
        refuse_foreign(&stream.buffer)?;
        let header = stream.advance(|stream| {
            let header = HeaderSection::scan(
                &stream.buffer,
                stream.is_drained,
                stream.reading(),
                &mut Notes::default(),
            )?;
            Ok((header.typed(), header.after))
        })?;
        Ok(Self { header, ..stream })
    }

    /// The HEADER section.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Drops what is scanned, and reads as much again as is left, or a piece.
    fn refill(&mut self) -> Result<()> {
        self.counted = (0, self.line(self.at));
        self.buffer.drain(..std::mem::take(&mut self.at));
        let wanted = self.buffer.len().max(PIECE);
        let read = self
            .reader
            .by_ref()
            .take(wanted as u64)
            .read_to_end(&mut self.buffer);
        self.is_drained = read.map_err(|error| Error::io("read", error))? < wanted;
        self.budget = budget_for(self.buffer.len());
        Ok(())
    }

    fn reading(&self) -> Reading<'_> {
        Reading {
            dictionary: &self.no_schema,
            schema: None,
            page: self.page,
            max_token: self.max_bytes,
        }
    }

    fn line(&self, offset: usize) -> u64 {
        self.counted.1 + line_ends(&self.buffer, self.counted.0..offset)
    }

    /// Runs `scan`, reading more whenever the end of the buffer may be what stopped it.
    fn advance<T>(
        &mut self,
        scan: impl Fn(&mut Self) -> Result<(T, usize), ScanError>,
    ) -> Result<T> {
        loop {
            let mut error = match scan(self) {
                Ok((found, end)) => {
                    self.at = end;
                    return Ok(found);
                }
                Err(error) => error,
            };
            let may_be_cut = error.is_at_end(&self.buffer)
                || self.buffer.len() - error.at.min(self.buffer.len()) < PIECE / 2;
            if may_be_cut && !self.is_drained {
                if self.buffer.len() - self.at <= self.max_bytes.max(PIECE) {
                    self.refill()?;
                    continue;
                }
                error = ScanError {
                    at: self.at,
                    problem: Problem::TooLong,
                };
            }
            return Err(error.describe(&self.buffer, None, |offset| {
                (self.line(offset), column(&self.buffer, offset))
            }));
        }
    }

    fn step(&mut self) -> Result<(Step, usize), ScanError> {
        let piece = outline::next(&self.buffer, self.at, self.stage, self.is_drained)?;
        let (start, mut end) = (piece.range.start, piece.range.end);
        let mut scanner = Scanner::attached(&self.buffer, self.reading());
        (scanner.is_whole, scanner.budget) = (self.is_drained, self.budget);
        let step = match piece.part {
            Part::Record => {
                let ((id, shape), after) = scanner.record(start)?;
                let root = Cell::new(&self.buffer[start..], &scanner.tape.0);
                let parts = match shape {
                    ShapeIndex::COMPLEX => root
                        .members()
                        .map(|it| it.to_record(&self.no_schema))
                        .collect(),
                    _ => vec![root.to_record(&self.no_schema)],
                };
                let line = self.line(start);
                end = after;
                Step::Record(start, Record { id, line, parts })
            }
            Part::OpenWithParameters => {
                scanner.origin = start;
                end = scanner.statement(start)?;
                Step::Section(Stage::InData)
            }
            Part::Open => Step::Section(Stage::InData),
            Part::Close => Step::Section(Stage::BetweenSections),
            Part::Kept(_) | Part::Filler => Step::Section(self.stage),
            Part::Stray => Step::Stray(start),
            Part::End => Step::End,
        };
        self.budget = scanner.budget;
        Ok((step, end))
    }
}

impl<R: Read> Iterator for Stream<R> {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Result<Record>> {
        while !self.is_done {
            match self.advance(Self::step) {
                Ok(Step::Record(start, record)) => {
                    self.counted = (start, record.line);
                    return Some(Ok(record));
                }
                Ok(Step::Stray(start)) => {
                    let found = excerpt(&self.buffer[start..self.at]);
                    let message = format!("expected a record, found {found}");
                    self.counted = (start, self.line(start));
                    let error = Error::new(ErrorKind::Syntax, message);
                    return Some(Err(error.about(None, Some(self.counted.1))));
                }
                Ok(Step::Section(stage)) => self.stage = stage,
                last => {
                    self.is_done = true;
                    return last.err().map(Err);
                }
            }
        }
        None
    }
}

impl<R> fmt::Debug for Stream<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("header", &self.header)
            .finish_non_exhaustive()
    }
}
