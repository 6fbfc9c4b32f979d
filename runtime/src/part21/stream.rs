//! Reads records one at a time, in constant memory.

use std::fmt;
use std::io::Read;

use express_dictionary::Dictionary;

use super::END;
use super::error::{Problem, ScanError};
use super::foreign::refuse_foreign;
use super::notes::Notes;
use super::scan::Scanner;
use super::statement::{self, keyword, literal, skip_blanks, unexpected};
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
/// id goes unnoticed. A file that is cut off ends with an error. It does not unzip or read UTF-16.
pub struct Stream<R> {
    reader: R,
    header: Header,
    no_schema: Dictionary,
    max_bytes: usize,
    buffer: Vec<u8>,
    /// The first byte of `buffer` that is not scanned.
    at: usize,
    /// An offset in `buffer` and its line.
    counted: (usize, u64),
    in_data: bool,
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
    Section { in_data: bool },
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

    /// Like [`Self::new`]. Of the options only `max_token_bytes` applies, and it limits a whole record.
    ///
    /// # Errors
    /// As for [`Self::new`].
    pub fn with_options(reader: R, options: &ReadOptions) -> Result<Self> {
        let mut stream = Self {
            reader,
            header: Header::default(),
            no_schema: Dictionary::from_data(Default::default()),
            max_bytes: options.max_token_bytes,
            buffer: Vec::new(),
            at: 0,
            counted: (0, 1),
            in_data: false,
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
            let header =
                HeaderSection::scan(&stream.buffer, stream.max_bytes, &mut Notes::default())?;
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
        Ok(())
    }

    fn line(&self, offset: usize) -> u64 {
        self.counted.1 + line_ends(&self.buffer, self.counted.0..offset)
    }

    /// Runs `scan`, reading more whenever the end of the buffer may be what stopped it.
    fn advance<T>(&mut self, scan: impl Fn(&Self) -> Result<(T, usize), ScanError>) -> Result<T> {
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

    fn step(&self) -> Result<(Step, usize), ScanError> {
        let text = &self.buffer[..];
        let start = skip_blanks(text, self.at)?;
        if self.in_data && text.get(start) == Some(&b'#') {
            let mut scanner = Scanner::attached(text, self.no_schema.symbols(), self.max_bytes);
            let ((id, shape), end) = scanner.statement(start, |scanner, at| scanner.record(at))?;
            let part = |cell: Cell<'_>| {
                let values = cell
                    .inner()
                    .members()
                    .map(|value| value.to_value(&self.no_schema));
                (
                    cell.keyword(&self.no_schema).to_ascii_uppercase(),
                    values.collect(),
                )
            };
            let root = Cell::new(&text[start..], &scanner.tape.0);
            let parts = if shape == ShapeIndex::COMPLEX {
                root.members().map(part).collect()
            } else {
                vec![part(root)]
            };
            return Ok((
                Step::Record(
                    start,
                    Record {
                        id,
                        line: self.line(start),
                        parts,
                    },
                ),
                end,
            ));
        }
        if self.in_data {
            let end = keyword(text, start, "ENDSEC")
                .ok_or_else(|| unexpected(text, start, &"a record or `ENDSEC;`", &["ENDSEC"]))?;
            return Ok((Step::Section { in_data: false }, end));
        }
        if let Some(end) = keyword(text, start, END) {
            return Ok((Step::End, end));
        }
        let in_data = literal(text, start, "DATA").is_some();
        let end = match statement::kept_section(text, start) {
            _ if in_data => statement::end(text, start),
            Some((_, inside)) => statement::section_end(text, inside),
            None => {
                return Err(unexpected(
                    text,
                    start,
                    &"`DATA;` or `END-ISO-10303-21;`",
                    &["DATA", END],
                ));
            }
        };
        Ok((
            Step::Section { in_data },
            end.ok_or(ScanError {
                at: start,
                problem: Problem::Unclosed(&"a section"),
            })?,
        ))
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
                Ok(Step::Section { in_data }) => self.in_data = in_data,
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
