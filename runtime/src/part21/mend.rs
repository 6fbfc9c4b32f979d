//! Reads a statement that the scanner could not, so that a slip stays inside its statement.
//!
//! The statement is cut out (`extent`) and its line ends are dropped, since some writers wrap in the
//! middle of a token (ISO 10303-21, 5.2). Then `lenient` reads what has one clear meaning. If the
//! statement has no shape at all, it is *garbled*: its text is kept in the place of its values.

use std::borrow::Cow;

use express_dictionary::EntityIndex;

use super::error::{Problem, ScanError};
use super::extent::{self, Walk};
use super::lenient::Lenient;
use super::names::Keyword;
use super::scan::{Scanned, Scanner};
use super::statement::{self, Place, skip_blanks};
use super::strings;
use crate::model::header::HEADER_RECORDS;
use crate::store::ShapeIndex;
use crate::store::tape::Slip;

/// How many times the size of a text failed attempts may scan, so that loading stays linear.
const MOST_WASTE: usize = 16;
/// No text counts as smaller.
const SMALLEST_TEXT: usize = 1 << 20;

/// The name of a garbled record that has none.
const NO_NAME: &str = "?";

/// How many bytes failed attempts may scan in a text of this length.
pub(super) fn budget_for(length: usize) -> usize {
    length.max(SMALLEST_TEXT).saturating_mul(MOST_WASTE)
}

impl Scanner<'_> {
    /// Reads the record at `start`, on which scanning gave `error`.
    #[cold]
    pub fn mend_record(
        &mut self,
        start: usize,
        error: ScanError,
    ) -> Result<((u64, ShapeIndex), usize), ScanError> {
        let (record, end) = self.mend(start, error, Place::Data, |it| it.record())?;
        self.mended.push(start..end);
        Ok((record, end))
    }

    /// Reads `NAME(..);` at `start`, on which scanning gave `error`.
    #[cold]
    pub fn mend_statement(&mut self, start: usize, error: ScanError) -> Scanned {
        let ((), end) = self.mend(start, error, Place::Header, |it| it.statement())?;
        Ok(end)
    }

    fn mend<T>(
        &mut self,
        start: usize,
        error: ScanError,
        place: Place,
        read: impl FnOnce(&mut Lenient<'_>) -> Result<T, ScanError>,
    ) -> Result<(T, usize), ScanError> {
        let (end, is_misquoted) = self.extent(start, error, place)?;
        let text = &self.text[start..end];
        let is_kept = |byte: &u8| !matches!(byte, b'\r' | b'\n');
        let joined: Cow<'_, [u8]> = match memchr::memchr2(b'\r', b'\n', text) {
            Some(_) => text.iter().copied().filter(is_kept).collect(),
            None => text.into(),
        };
        let mut lenient = Lenient::new(Scanner::detached(&joined, self.reading), is_misquoted);
        let ends = memchr::memchr2_iter(b'\r', b'\n', text).enumerate();
        let ends = ends.filter(|&(_, at)| !text[at..].starts_with(b"\r\n"));
        lenient.scanner.dropped_line_ends = ends.map(|(dropped, at)| at - dropped).collect();
        let found = read(&mut lenient);

        let mut offsets = Vec::new();
        if joined.len() < text.len() && (found.is_err() || !lenient.scanner.notes.is_empty()) {
            offsets.extend((0..text.len()).filter(|&at| is_kept(&text[at])));
        }
        let in_file = |at: usize| start + offsets.get(at).unwrap_or(&at);
        let found = found.map_err(|error| ScanError {
            at: in_file(error.at),
            ..error
        })?;
        let Scanner { tape, notes, .. } = lenient.scanner;
        self.tape.0.extend(tape.0);
        let notes = notes.into_iter().map(|(note, at)| (note, in_file(at)));
        self.notes.extend(notes);
        Ok((found, end))
    }

    /// Where the statement ends, and whether its quotes cannot be believed.
    fn extent(
        &mut self,
        start: usize,
        error: ScanError,
        place: Place,
    ) -> Result<(usize, bool), ScanError> {
        let text = self.text;
        if self.budget == 0 || start >= text.len() {
            return Err(error);
        }
        let walk = extent::believing_quotes(text, start, place, self.reading.page);
        let reached = match walk {
            Walk::End(at) | Walk::Ragged(_, at) | Walk::Misquoted(at) => at,
            Walk::Cut => text.len(),
        };
        let wasted = reached.max(error.reach(text)) - start;
        self.budget = self.budget.saturating_sub(wasted);
        let end = match walk {
            Walk::End(end) => return Ok((end, false)),
            // What seemed to be a string or a comment may have run on into the next records.
            Walk::Ragged(end, reach) => {
                match extent::ignoring_quotes(&text[..reach], start, place, true) {
                    Some(other) if other != end => Some(other),
                    _ => return Ok((end, false)),
                }
            }
            // In a file that is cut off, an open string is no slip.
            Walk::Cut if !(self.is_whole && statement::has_end_marker(text)) => None,
            _ => extent::ignoring_quotes(text, start, place, self.is_whole),
        };
        let cut = match error.problem {
            Problem::Expected(_) if !error.is_at_end(text) => {
                ScanError::expected(text.len(), &"the end of a record")
            }
            _ => error,
        };
        Ok((end.ok_or(cut)?, true))
    }
}

impl Lenient<'_> {
    fn record(&mut self) -> Result<(u64, ShapeIndex), ScanError> {
        let (id, after_id) = self.scanner.id(1)?;
        let shape = self
            .instance(after_id)
            .or_else(|error| self.garbled_record(after_id, error))?;
        Ok((id, shape))
    }

    fn instance(&mut self, after_id: usize) -> Result<ShapeIndex, ScanError> {
        let at = self.scanner.expect(after_id, b'=', &"`=`")?;
        let at = skip_blanks(self.scanner.text, at)?;
        if self.scanner.byte(at) == b'(' {
            self.find_strings(at + 1, None)?;
            let end = self.parts(at + 1)?;
            return self.finish(end).map(|()| ShapeIndex::COMPLEX);
        }
        let (keyword, inside) = self.scanner.keyword(at)?;
        let entity = self.scanner.begin_record(keyword);
        let dictionary = self.scanner.reading.dictionary;
        let due = entity.map(|entity| dictionary.shape(entity).explicit.len());
        self.find_strings(inside, due)?;
        let end = self.list(inside, 1, due)?;
        self.finish(end).map(|()| shape_of(entity))
    }

    fn garbled_record(
        &mut self,
        after_id: usize,
        error: ScanError,
    ) -> Result<ShapeIndex, ScanError> {
        self.start_again(error)?;
        let scanner = &mut self.scanner;
        let at = scanner.expect(after_id, b'=', &"`=`").unwrap_or(after_id);
        let at = skip_blanks(scanner.text, at).unwrap_or(at);
        let keyword = match scanner.name_end(at) {
            end if end > at => scanner.name(at, end)?,
            _ => Keyword::Unknown(NO_NAME),
        };
        let entity = scanner.begin_record(scanner.within_schema(keyword));
        self.garble(after_id).map(|()| shape_of(entity))
    }

    fn statement(&mut self) -> Result<(), ScanError> {
        let after_name = self.scanner.name_end(0);
        let name = String::from_utf8_lossy(&self.scanner.text[..after_name]);
        let known = HEADER_RECORDS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(&name));
        let due = known.map(|(_, attributes)| attributes.len());
        let mut read = || {
            let (keyword, inside) = self.scanner.keyword(0)?;
            self.scanner.name_value(keyword);
            self.find_strings(inside, due)?;
            let end = self.list(inside, 1, due)?;
            self.finish(end)
        };
        read().or_else(|error| {
            self.start_again(error)?;
            self.scanner.name_value(Keyword::Unknown(&name));
            self.garble(after_name)
        })
    }

    /// Forgets what was read, unless `error` is a limit, which holds for garbled text too.
    fn start_again(&mut self, error: ScanError) -> Result<(), ScanError> {
        self.scanner.tape.0.clear();
        if error.is_limit() { Err(error) } else { Ok(()) }
    }

    /// Keeps the text from `at` to the `;`.
    fn garble(&mut self, at: usize) -> Result<(), ScanError> {
        let scanner = &mut self.scanner;
        let text = scanner.token(at, scanner.text.len())?;
        let text = text.strip_suffix(b";").unwrap_or(text);
        let count = |byte: u8| memchr::memchr_iter(byte, text).count();
        let last = |mark: &[u8]| memchr::memmem::rfind(text, mark);
        let slip = match self.is_misquoted {
            true if count(b'\'') % 2 == 0 && last(b"/*") > last(b"*/") => Slip::OpenComment,
            true if count(b'\'') % 2 == 1 => Slip::Apostrophe,
            true => Slip::CommaOrApostrophe,
            false if count(b'(') != count(b')') => Slip::Bracket,
            false => Slip::Unknown,
        };
        let text = strings::unescaped(text, scanner.reading.page).0;
        scanner.tape.garbled(&text, slip);
        scanner.notes.clear();
        Ok(())
    }
}

pub(super) fn shape_of(entity: Option<EntityIndex>) -> ShapeIndex {
    entity.map_or(ShapeIndex::UNKNOWN, ShapeIndex::from)
}
