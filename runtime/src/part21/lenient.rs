//! Reads the values of a statement that has a slip, one place between commas at a time.
//!
//! What has one clear meaning is read with a note. Any other text in a place is kept as unreadable,
//! so that the fault is that of one attribute.

use std::ops::Range;

use express_dictionary::AttributeKind;

use super::error::{Problem, ScanError};
use super::names::Keyword;
use super::notes::Note;
use super::scan::{Scanned, Scanner};
use super::statement::skip_blanks;
use super::{apostrophes, strings};
use crate::store::MAX_NESTING;
use crate::store::tape::Slip;

/// The error for a statement that has no reading. It is never shown.
const GARBLED: ScanError = ScanError {
    at: 0,
    problem: Problem::Expected(&"a record"),
};

pub(super) struct Lenient<'t> {
    /// Its text is one statement, without line ends.
    pub scanner: Scanner<'t>,
    pub is_misquoted: bool,
    /// If it is misquoted, the offsets of the two quotes of each string.
    strings: Vec<Range<usize>>,
}

impl<'t> Lenient<'t> {
    pub fn new(scanner: Scanner<'t>, is_misquoted: bool) -> Self {
        Self {
            scanner,
            is_misquoted,
            strings: Vec::new(),
        }
    }

    /// Settles where the strings are, given the start of the outermost list and its length.
    pub fn find_strings(&mut self, inside: usize, due: Option<usize>) -> Result<(), ScanError> {
        if self.is_misquoted {
            let Scanner { text, reading, .. } = self.scanner;
            self.strings = apostrophes::strings(text, inside, due, reading.page).ok_or(GARBLED)?;
        }
        Ok(())
    }

    /// Passes the `;`, which may be missing.
    pub fn finish(&mut self, end: usize) -> Result<(), ScanError> {
        let at = self.after_blanks(end)?;
        match self.scanner.text.get(at) {
            None => self.scanner.notes.push((Note::MissingSemicolon, end - 1)),
            Some(b';') if self.after_blanks(at + 1)? == self.scanner.text.len() => {}
            Some(_) => return Err(GARBLED),
        }
        Ok(())
    }

    /// Reads the parts of a complex record from just after its `(`.
    pub fn parts(&mut self, inside: usize) -> Scanned {
        let (mark, mut names) = (self.scanner.tape.open(), Vec::new());
        let mut at = self.after_blanks(inside)?;
        while names.is_empty() || self.scanner.byte(at) != b')' {
            let (keyword, inside) = self.scanner.keyword(at)?;
            names.push(self.scanner.upper(keyword));
            self.scanner.name_value(keyword);
            let end = self.list(inside, 1, self.own_attributes(keyword))?;
            at = self.after_blanks(end)?;
            if self.scanner.byte(at) == b',' {
                self.scanner.notes.push((Note::CommaBetweenParts, at));
                at = self.after_blanks(at + 1)?;
            }
        }
        if !names.is_sorted() {
            self.scanner.notes.push((Note::UnsortedParts, inside));
        }
        self.scanner.tape.close(mark, names.len());
        Ok(at + 1)
    }

    /// How many values the part of this name holds.
    fn own_attributes(&self, keyword: Keyword<'_>) -> Option<usize> {
        let dictionary = self.scanner.reading.dictionary;
        let entity = dictionary.entity_data(self.scanner.entity(keyword)?);
        let own = entity.attributes.iter().filter(|&&index| {
            let attribute = dictionary.attribute(index);
            attribute.kind == AttributeKind::Explicit && attribute.origin == index
        });
        Some(own.count())
    }

    /// Reads a list from just after its `(`. If it holds attributes, `due` is their number.
    pub fn list(&mut self, mut at: usize, depth: usize, due: Option<usize>) -> Scanned {
        let (mark, mut count) = (self.scanner.tape.open(), 0);
        loop {
            let place = self.place(at)?;
            let is_last = self.scanner.byte(place.end) == b')';
            at = place.end + 1;
            if !place.is_empty() {
                self.value(place, depth)?;
                count += 1;
            } else if !is_last || (count > 0 && due == Some(count + 1)) {
                self.scanner.notes.push((Note::EmptyValue, place.start));
                self.scanner.tape.null();
                count += 1;
            } else if count > 0 {
                self.scanner.notes.push((Note::TrailingComma, place.start));
            }
            if is_last {
                self.scanner.tape.close(mark, count);
                return Ok(at);
            }
        }
    }

    /// The text from `at` to the `,` or `)` that ends its place, without the blanks before it.
    fn place(&self, at: usize) -> Result<Range<usize>, ScanError> {
        let start = self.after_blanks(at)?;
        let (mut at, mut depth) = (start, 0_usize);
        loop {
            match *self.scanner.text.get(at).ok_or(GARBLED)? {
                b',' | b')' if depth == 0 => return Ok(start..at),
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'\'' => at = self.string_end(at)?,
                b';' => return Err(GARBLED),
                _ => {}
            }
            at = self.after_blanks(at + 1)?;
        }
    }

    fn string_end(&self, open: usize) -> Scanned {
        let found = match self.is_misquoted {
            true => {
                let index = self.strings.binary_search_by_key(&open, |it| it.start);
                index.ok().map(|index| self.strings[index].end)
            }
            false => strings::end(self.scanner.text, open + 1, self.scanner.reading.page),
        };
        found.ok_or(GARBLED)
    }

    fn after_blanks(&self, at: usize) -> Scanned {
        skip_blanks(self.scanner.text, at)
    }

    /// Reads what fills a place, or keeps it as unreadable.
    fn value(&mut self, place: Range<usize>, depth: usize) -> Result<(), ScanError> {
        let (words, notes) = (self.scanner.tape.0.len(), self.scanner.notes.len());
        let read = self.first_value(place.start, depth);
        match read.and_then(|end| self.after_blanks(end)) {
            Ok(end) if end == place.end => Ok(()),
            Err(error) if error.is_limit() => Err(error),
            _ => {
                self.scanner.tape.0.truncate(words);
                self.scanner.notes.truncate(notes);
                self.unreadable(place)
            }
        }
    }

    fn first_value(&mut self, at: usize, depth: usize) -> Scanned {
        match self.scanner.byte(at) {
            b'\'' => self.scanner.string_between(at, self.string_end(at)?),
            b'(' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' if depth >= MAX_NESTING => {
                let problem = Problem::TooDeep;
                Err(ScanError { at, problem })
            }
            b'(' => self.list(at + 1, depth + 1, None),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' => self.typed(at, depth + 1),
            _ => self.scanner.other(at, depth),
        }
    }

    fn typed(&mut self, at: usize, depth: usize) -> Scanned {
        let (keyword, inside) = self.scanner.keyword(at)?;
        if keyword.is_nan() {
            return Err(GARBLED);
        }
        self.scanner.name_value(keyword);
        let first = self.place(inside)?;
        let (mut last, mut places) = (first.clone(), 1);
        while self.scanner.byte(last.end) == b',' {
            (last, places) = (self.place(last.end + 1)?, places + 1);
        }
        let has_trailing_comma = places == 2 && last.is_empty();
        if first.is_empty() || (places > 1 && !has_trailing_comma) {
            self.unreadable(first.start..last.end)?;
        } else {
            let note = has_trailing_comma.then_some((Note::TrailingComma, last.start));
            self.scanner.notes.extend(note);
            self.value(first, depth)?;
        }
        Ok(last.end + 1)
    }

    fn unreadable(&mut self, place: Range<usize>) -> Result<(), ScanError> {
        // With a second slip, the reading of the quotes is only a guess.
        if self.is_misquoted {
            return Err(GARBLED);
        }
        let text = self.scanner.token(place.start, place.end)?.trim_ascii_end();
        let text = strings::unescaped(text, self.scanner.reading.page).0;
        let lines = self.scanner.lines_before(place.start);
        self.scanner
            .tape
            .unreadable(&text, likely_slip(&text), lines);
        Ok(())
    }
}

/// Why some text is no value.
pub(super) fn likely_slip(text: &str) -> Slip {
    // As C libraries print them: `-nan(ind)`, `inf`, `1.#QNAN`, `-1.#IND`, `Infinity`.
    let word = text.trim_start_matches(|c: char| "+-.#".contains(c) || c.is_ascii_digit());
    let begins_with = |start: &&str| {
        let head = word.get(..start.len());
        head.is_some_and(|head| head.eq_ignore_ascii_case(start))
    };
    let is_whole = |digits: &str| {
        let digits = digits.trim_start_matches(['+', '-']);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    match text.split_once(',') {
        _ if ["nan", "qnan", "snan", "ind", "inf"]
            .iter()
            .any(begins_with) =>
        {
            Slip::NotANumber
        }
        Some((whole, fraction))
            if is_whole(whole) && fraction.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            Slip::DecimalComma
        }
        None if text.contains(' ') || text.matches(['#', '$']).count() > 1 => Slip::Comma,
        _ => Slip::Unknown,
    }
}
