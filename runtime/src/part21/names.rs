//! Scans the names of entities, types and items.

use express_dictionary::{EntityIndex, SymbolIndex};

use super::error::ScanError;
use super::notes::Note;
use super::scan::Scanner;

/// The name of an entity or a type.
#[derive(Clone, Copy)]
pub(super) enum Keyword<'t> {
    Known(SymbolIndex),
    Unknown(&'t str),
}

impl Keyword<'_> {
    /// C libraries print a real that is not a number as `nan(ind)`, which looks like a typed value.
    pub fn is_nan(self) -> bool {
        matches!(self, Self::Unknown(name) if name.eq_ignore_ascii_case("nan"))
    }
}

impl<'t> Scanner<'t> {
    /// Puts a name before the value that is scanned next.
    #[inline]
    pub fn name_value(&mut self, keyword: Keyword<'_>) {
        match keyword {
            Keyword::Known(symbol) => self.tape.typed(symbol),
            Keyword::Unknown(name) => self.tape.typed_unknown(name),
        }
    }

    /// Reads a name and the `(` after it.
    #[inline(always)]
    pub fn keyword(&mut self, at: usize) -> Result<(Keyword<'t>, usize), ScanError> {
        if let Some(window) = self.text.get(at..at + 64)
            && let Some(length) = memchr::memchr(b'(', window)
            && let Some(symbol) = self.symbols.find_upper(&window[..length])
        {
            return Ok((self.within_schema(Keyword::Known(symbol)), at + length + 1));
        }
        self.any_keyword(at)
    }

    #[inline(never)]
    fn any_keyword(&mut self, at: usize) -> Result<(Keyword<'t>, usize), ScanError> {
        let first = at + usize::from(self.byte(at) == b'!');
        if !matches!(self.byte(first), b'A'..=b'Z' | b'a'..=b'z' | b'_') {
            return Err(ScanError::expected(first, &"the name of an entity"));
        }
        let end = self.name_end(first);
        let inside = self.expect(end, b'(', &"`(` after the name")?;
        let keyword = self.name(at, end)?;
        Ok((self.within_schema(keyword), inside))
    }

    /// What a name means in the schema that is being read.
    #[inline(always)]
    pub fn within_schema(&self, keyword: Keyword<'t>) -> Keyword<'t> {
        match (self.reading.schema, keyword) {
            (Some(schema), Keyword::Known(symbol)) => {
                Keyword::Known(self.symbols.within(schema, symbol))
            }
            _ => keyword,
        }
    }

    #[inline(always)]
    pub fn entity(&self, keyword: Keyword<'_>) -> Option<EntityIndex> {
        match keyword {
            Keyword::Known(symbol) => self.symbols.get(symbol).entity,
            Keyword::Unknown(_) => None,
        }
    }

    /// A name as the parts of a complex record are sorted by it.
    pub fn upper(&self, keyword: Keyword<'t>) -> &'t str {
        match keyword {
            Keyword::Known(symbol) => &self.symbols.get(symbol).upper,
            Keyword::Unknown(name) => name,
        }
    }

    #[inline]
    pub fn name_end(&self, at: usize) -> usize {
        at + self.text[at..]
            .iter()
            .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_')
            .count()
    }

    pub fn name(&mut self, at: usize, end: usize) -> Result<Keyword<'t>, ScanError> {
        let bytes = self.token(at, end)?;
        if let Some(symbol) = self.symbols.find_upper(bytes) {
            return Ok(Keyword::Known(symbol));
        }
        let name = std::str::from_utf8(bytes).unwrap_or_default();
        if !bytes.iter().any(u8::is_ascii_lowercase) {
            return Ok(Keyword::Unknown(name));
        }
        self.notes.push((Note::LowerCase, at));
        Ok(self
            .symbols
            .find(name)
            .map_or(Keyword::Unknown(name), Keyword::Known))
    }
}
