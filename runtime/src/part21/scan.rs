//! Scans values into words. This is the hot loop of a load, and so is written by hand.
//!
//! Each function takes the offset of its first byte and gives the offset after its last.

use std::ops::Range;

use express_dictionary::{Dictionary, Symbols};

use super::error::{Problem, ScanError};
use super::lenient::likely_slip;
use super::mend::budget_for;
use super::names::Keyword;
use super::notes::Note;
use super::statement::{holds_records, skip_blanks};
use super::strings::CodePage;
use super::{digits, strings};
use crate::options::ReadOptions;
use crate::store::MAX_NESTING;
use crate::store::tape::{Kind, PAYLOAD_MAX, Tape};
use crate::store::text::line_ends;
use crate::value::Logical;

pub(super) type Scanned = Result<usize, ScanError>;

/// What a text is read with.
#[derive(Clone, Copy)]
pub(super) struct Reading<'t> {
    pub dictionary: &'t Dictionary,
    /// The schema whose names count, where several in the dictionary declare the same one.
    pub schema: Option<u32>,
    pub page: CodePage,
    pub max_token: usize,
}

impl<'t> Reading<'t> {
    pub fn new(dictionary: &'t Dictionary, page: CodePage, options: &ReadOptions) -> Self {
        Self {
            dictionary,
            schema: None,
            page,
            max_token: options.max_token_bytes,
        }
    }
}

pub(super) struct Scanner<'t> {
    pub text: &'t [u8],
    /// Whether the text goes on to the end of the file.
    pub is_whole: bool,
    pub reading: Reading<'t>,
    pub symbols: &'t Symbols,
    pub tape: Tape,
    /// The departures from the standard in the statement being scanned, with their offsets.
    pub notes: Vec<(Note, usize)>,
    /// The records whose ends cannot be found by their quotes and semicolons.
    pub mended: Vec<Range<usize>>,
    /// If the text is a record with its lines joined, the offsets at which they met.
    pub dropped_line_ends: Vec<usize>,
    /// How many more bytes failed attempts may scan.
    pub budget: usize,
    /// Where the record begins, and how far from there words may point into `text`: nowhere, if
    /// that text is not kept.
    pub origin: usize,
    reach: usize,
}

impl<'t> Scanner<'t> {
    /// A scanner whose words stand on their own.
    pub fn detached(text: &'t [u8], reading: Reading<'t>) -> Self {
        Self {
            text,
            is_whole: true,
            reading,
            symbols: reading.dictionary.symbols(),
            tape: Tape::default(),
            notes: Vec::new(),
            mended: Vec::new(),
            dropped_line_ends: Vec::new(),
            budget: budget_for(text.len()),
            origin: 0,
            reach: 0,
        }
    }

    /// A scanner whose words point into `text`.
    pub fn attached(text: &'t [u8], reading: Reading<'t>) -> Self {
        Self {
            reach: PAYLOAD_MAX as usize,
            ..Self::detached(text, reading)
        }
    }

    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    /// Passes `wanted`, which may follow blanks.
    #[inline(always)]
    pub fn expect(&self, at: usize, wanted: u8, what: &'static &'static str) -> Scanned {
        if self.byte(at) == wanted {
            return Ok(at + 1);
        }
        let at = skip_blanks(self.text, at)?;
        if self.byte(at) == wanted {
            Ok(at + 1)
        } else {
            Err(ScanError::expected(at, what))
        }
    }

    /// Scans a list from just after its `(`.
    pub fn list(&mut self, mut at: usize, depth: usize) -> Scanned {
        if depth > MAX_NESTING {
            return Err(ScanError {
                at,
                problem: Problem::TooDeep,
            });
        }
        let mark = self.tape.open();
        let mut count = 0;
        loop {
            at = match self.byte(at) {
                b'#' => self.reference(at)?,
                b'$' => {
                    self.tape.null();
                    at + 1
                }
                b'0'..=b'9' | b'-' => self.number(at)?,
                b'\'' => self.string(at)?,
                b'(' => self.list(at + 1, depth + 1)?,
                b')' if count == 0 => break,
                b' ' | b'\n' | b'\r' => {
                    at += 1;
                    continue;
                }
                _ => match skip_blanks(self.text, at)? {
                    next if next > at => {
                        at = next;
                        continue;
                    }
                    _ => self.other(at, depth)?,
                },
            };
            count += 1;
            match self.byte(at) {
                b',' => at += 1,
                b')' => break,
                _ => {
                    at = skip_blanks(self.text, at)?;
                    if self.byte(at) == b')' {
                        break;
                    }
                    at = self.expect(at, b',', &"`,` or `)`")?;
                }
            }
        }
        self.tape.close(mark, count);
        Ok(at + 1)
    }

    /// Scans any value.
    pub fn other(&mut self, at: usize, depth: usize) -> Scanned {
        match self.byte(at) {
            b'#' => self.reference(at),
            b'\'' => self.string(at),
            b'(' => self.list(at + 1, depth + 1),
            b'.' if !self.byte(at + 1).is_ascii_digit() => self.item(at),
            b'0'..=b'9' | b'-' | b'+' | b'.' => self.number(at),
            b'$' => {
                self.tape.null();
                Ok(at + 1)
            }
            b'*' => {
                self.tape.derived();
                Ok(at + 1)
            }
            b'"' => self.binary(at),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' => self.typed(at, depth + 1),
            b'@' => self.unreadable(at),
            _ => Err(ScanError::expected(at, &"a value")),
        }
    }

    /// Reads the digits of an instance id.
    #[inline(always)]
    pub fn id(&self, at: usize) -> Result<(u64, usize), ScanError> {
        match digits::number(self.text, at) {
            (Some(id), end) => Ok((id, end)),
            (None, _) => Err(ScanError {
                at,
                problem: Problem::IdTooLarge,
            }),
        }
    }

    #[inline(always)]
    fn reference(&mut self, at: usize) -> Scanned {
        match digits::number(self.text, at + 1) {
            (Some(id), end) if end > at + 1 => {
                self.tape.reference(id);
                Ok(end)
            }
            _ => self.unreadable(at),
        }
    }

    #[inline(always)]
    fn number(&mut self, at: usize) -> Scanned {
        let negative = self.byte(at) == b'-';
        let first = at + usize::from(negative);
        let point = digits::skip(self.text, first);
        match (point - first, self.byte(point)) {
            (1..19, b'.') => {
                let end = digits::skip(self.text, point + 1);
                if matches!(self.byte(end), b',' | b')')
                    && at - self.origin < self.reach
                    && end - at <= self.reading.max_token
                {
                    self.tape.real_text((at - self.origin) as u32);
                    return Ok(end);
                }
            }
            (1..19, b',' | b')') => {
                let magnitude = self.id(first)?.0 as i64;
                self.tape
                    .integer(if negative { -magnitude } else { magnitude });
                return Ok(point);
            }
            _ => {}
        }
        self.any_number(at)
    }

    #[inline(never)]
    fn any_number(&mut self, at: usize) -> Scanned {
        let signed = |at: usize| at + usize::from(matches!(self.byte(at), b'-' | b'+'));
        let first = signed(at);
        let point = digits::skip(self.text, first);
        let has_point = self.byte(point) == b'.';
        let fraction = if has_point {
            digits::skip(self.text, point + 1)
        } else {
            point
        };
        let exponent = signed(fraction + 1);
        let has_exponent =
            matches!(self.byte(fraction), b'E' | b'e') && self.byte(exponent).is_ascii_digit();
        let end = if has_exponent {
            digits::skip(self.text, exponent)
        } else {
            fraction
        };
        if !is_delimiter(self.byte(end)) || fraction - first == usize::from(has_point) {
            return self.unreadable(at);
        }
        let token = self.token(at, end)?;
        if end == point
            && let Ok(integer) = String::from_utf8_lossy(token).parse()
        {
            self.tape.integer(integer);
            return Ok(end);
        }
        // Only a long exponent or a very long whole part can overflow.
        let is_modest = point - first < 200 && (!has_exponent || end - exponent <= 2);
        if is_modest && at - self.origin < self.reach {
            self.tape.real_text((at - self.origin) as u32);
        } else {
            match fast_float2::parse::<f64, _>(token) {
                Ok(real) if real.is_finite() => self.tape.real(real),
                _ => return self.unreadable(at),
            }
        }
        if !has_point || point == first {
            self.notes.push((Note::MisspeltReal, at));
        }
        if has_exponent && self.byte(fraction) == b'e' {
            self.notes.push((Note::LowerCaseExponent, at));
        }
        Ok(end)
    }

    #[inline(always)]
    fn string(&mut self, at: usize) -> Scanned {
        let end = strings::plain_end(self.text, at + 1);
        let is_closed = self.byte(end) == b'\'' && matches!(self.byte(end + 1), b',' | b')');
        if is_closed && at + 1 - self.origin < self.reach && end - at <= self.reading.max_token {
            self.tape.plain_string((at + 1 - self.origin) as u32);
            return Ok(end + 1);
        }
        self.any_string(at)
    }

    #[inline(never)]
    fn any_string(&mut self, at: usize) -> Scanned {
        let end = strings::end(self.window(at), at + 1, self.reading.page);
        let end = self.closed(at, end, &"a string")?;
        if holds_records(&self.text[at + 1..end]) {
            return Err(ScanError::expected(
                end,
                &"a string that ends in its record",
            ));
        }
        self.string_between(at, end)
    }

    /// Reads the string whose quotes stand at `at` and `end`.
    pub fn string_between(&mut self, at: usize, end: usize) -> Scanned {
        let (content, page) = (self.token(at + 1, end)?, self.reading.page);
        if strings::plain_end(self.text, at + 1) == end && at + 1 - self.origin < self.reach {
            self.tape.plain_string((at + 1 - self.origin) as u32);
        } else {
            let decoded = strings::decode(content, page, |note| self.notes.push((note, at)));
            self.tape.inline(Kind::String, &decoded);
        }
        Ok(end + 1)
    }

    fn binary(&mut self, at: usize) -> Scanned {
        let quote = memchr::memchr(b'"', &self.window(at)[at + 1..]).map(|length| at + 1 + length);
        let end = self.closed(at, quote, &"a binary")?;
        let content = self.text[at + 1..end]
            .iter()
            .filter(|byte| !matches!(byte, b'\r' | b'\n'));
        let digits: String = content
            .map(|&byte| char::from(byte.to_ascii_uppercase()))
            .collect();
        if !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Err(ScanError::expected(
                at,
                &"only hexadecimal digits in a binary",
            ));
        }
        match digits.as_bytes() {
            [b'0'] | [b'0'..=b'3', _, ..] => self.tape.inline(Kind::Binary, &digits),
            _ => self.tape.inline(Kind::Unreadable, &format!("\"{digits}\"")),
        }
        Ok(end + 1)
    }

    /// The text, cut where a token that begins at `at` would pass the limit.
    fn window(&self, at: usize) -> &'t [u8] {
        &self.text[..self.text.len().min(at + self.reading.max_token + 3)]
    }

    fn closed(&self, at: usize, end: Option<usize>, what: &'static &'static str) -> Scanned {
        match end {
            Some(end) => self.token(at + 1, end).map(|_| end),
            None if self.window(at).len() < self.text.len() => Err(ScanError {
                at,
                problem: Problem::TooLong,
            }),
            None => Err(ScanError {
                at,
                problem: Problem::Unclosed(what),
            }),
        }
    }

    #[inline]
    pub fn token(&self, at: usize, end: usize) -> Result<&'t [u8], ScanError> {
        if end - at > self.reading.max_token {
            Err(ScanError {
                at,
                problem: Problem::TooLong,
            })
        } else {
            Ok(&self.text[at..end])
        }
    }

    fn item(&mut self, at: usize) -> Scanned {
        let end = self.name_end(at + 1);
        if self.byte(end) != b'.' || end == at + 1 {
            return self.unreadable(at);
        }
        match self.text[at + 1..end] {
            [b'T'] => self.tape.logical(Logical::True),
            [b'F'] => self.tape.logical(Logical::False),
            [b'U'] => self.tape.logical(Logical::Unknown),
            _ => match self.name(at + 1, end)? {
                Keyword::Known(symbol) => self.tape.item(symbol),
                Keyword::Unknown(name) => self.tape.inline(Kind::UnknownItem, name),
            },
        }
        Ok(end + 1)
    }

    fn typed(&mut self, at: usize, depth: usize) -> Scanned {
        if depth > MAX_NESTING {
            return Err(ScanError {
                at,
                problem: Problem::TooDeep,
            });
        }
        let (keyword, inside) = match self.keyword(at) {
            Ok((keyword, _)) if keyword.is_nan() => {
                return Err(ScanError::expected(at, &"a value"));
            }
            Ok(found) => found,
            Err(ScanError {
                problem: Problem::Expected(_),
                ..
            }) => return self.unreadable(at),
            Err(error) => return Err(error),
        };
        self.name_value(keyword);
        let end = self.other(skip_blanks(self.text, inside)?, depth)?;
        self.expect(end, b')', &"`)` after the one value of a typed value")
    }

    /// Keeps a token that is no value, such as `1.#INF`, so that only its own record is at fault.
    #[cold]
    fn unreadable(&mut self, at: usize) -> Scanned {
        let is_part = |byte: &&u8| {
            byte.is_ascii_graphic() && !is_delimiter(**byte) && !b"(;'\"=".contains(byte)
        };
        let end = at + self.text[at..].iter().take_while(is_part).count();
        let token = String::from_utf8_lossy(self.token(at, end)?);
        self.tape
            .unreadable(&token, likely_slip(&token), self.lines_before(at));
        Ok(end)
    }

    /// How many lines of the record lie before an offset. Far into a record, none are counted.
    pub fn lines_before(&self, at: usize) -> u64 {
        const FAR: usize = 16 << 10;
        match at - self.origin {
            ..FAR if self.dropped_line_ends.is_empty() => line_ends(self.text, self.origin..at),
            _ => self.dropped_line_ends.partition_point(|&it| it <= at) as u64,
        }
    }
}

/// Whether a value may end before this byte.
fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b',' | b')' | b'/' | b'\\' | ..=b' ')
}
