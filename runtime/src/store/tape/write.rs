//! Writes words.

use express_dictionary::SymbolIndex;

use super::*;
use crate::value::Logical;

/// Words being written.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tape(pub Vec<Word>);

impl Tape {
    /// The words of one value.
    pub fn of(cell: Cell<'_>) -> Self {
        Self(cell.words[..cell.size()].to_vec())
    }

    #[inline(always)]
    fn push(&mut self, tag: u32, payload: u32) {
        self.0.push(word(tag, payload));
    }

    fn wide(&mut self, small_tag: u32, bits: u64) {
        self.push(WIDE, small_tag);
        self.0.extend([
            (bits as u32).to_le_bytes(),
            ((bits >> 32) as u32).to_le_bytes(),
        ]);
    }

    #[inline(always)]
    pub fn null(&mut self) {
        self.push(NULL, 0);
    }

    #[inline]
    pub fn derived(&mut self) {
        self.push(DERIVED, 0);
    }

    #[inline]
    pub fn logical(&mut self, value: Logical) {
        self.push(LOGICAL, value as u32);
    }

    #[inline(always)]
    pub fn integer(&mut self, value: i64) {
        match SMALL.contains(&value) {
            true => self.push(SMALL_INTEGER, value as u32),
            false => self.wide(SMALL_INTEGER, value as u64),
        }
    }

    pub fn real(&mut self, value: f64) {
        let whole = value as i64;
        match SMALL.contains(&whole) && (whole as f64).to_bits() == value.to_bits() {
            true => self.push(SMALL_REAL, whole as u32),
            false => self.wide(SMALL_REAL, value.to_bits()),
        }
    }

    /// A real whose digits stand at `offset` in the record's text.
    #[inline(always)]
    pub fn real_text(&mut self, offset: u32) {
        self.push(REAL_TEXT, offset);
    }

    /// A string that stands as it is at `offset` in the record's text, between two equal bytes.
    #[inline(always)]
    pub fn plain_string(&mut self, offset: u32) {
        self.push(PLAIN_STRING, offset);
    }

    /// A string, a binary's digits, an unknown item or unreadable text.
    pub fn inline(&mut self, kind: Kind, text: &str) {
        self.text(kind as u32, text);
    }

    /// Text in the place of one value, so many lines into its record.
    pub fn unreadable(&mut self, text: &str, slip: Slip, lines: u64) {
        let lines = u32::try_from(lines)
            .ok()
            .filter(|&it| it <= PAYLOAD_MAX >> LINES_SHIFT);
        let place = lines.unwrap_or(0) << LINES_SHIFT;
        self.text(
            Kind::Unreadable as u32 | (slip as u32) << SLIP_SHIFT | place,
            text,
        );
    }

    /// Text in the place of a record's list of values: all that follows its id or its name.
    pub fn garbled(&mut self, text: &str, slip: Slip) {
        let payload = Kind::Unreadable as u32 | (slip as u32) << SLIP_SHIFT | GARBLED;
        self.text(payload, text);
    }

    fn text(&mut self, payload: u32, text: &str) {
        self.push(INLINE, payload);
        self.0.push((text.len() as u32).to_le_bytes());
        let start = self.0.len();
        self.0.resize(start + text.len().div_ceil(4), [0; 4]);
        self.0[start..].as_flattened_mut()[..text.len()].copy_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn item(&mut self, symbol: SymbolIndex) {
        self.push(ITEM, symbol.0);
    }

    #[inline(always)]
    pub fn reference(&mut self, id: u64) {
        match id <= u64::from(PAYLOAD_MAX) {
            true => self.push(REFERENCE, id as u32),
            false => self.wide(REFERENCE, id),
        }
    }

    /// Refers to an instance in the model's [`Computed`](crate::store::computed::Computed) arena.
    pub fn constructed(&mut self, index: u32) {
        self.push(CONSTRUCTED, index);
    }

    /// Starts a typed value or a part of a complex record; one value must follow.
    #[inline]
    pub fn typed(&mut self, symbol: SymbolIndex) {
        self.push(TYPED, symbol.0);
    }

    /// Like [`Self::typed`], for a name that the schema does not have.
    pub fn typed_unknown(&mut self, name: &str) {
        self.push(TYPED, PAYLOAD_MAX);
        self.inline(Kind::Unreadable, name);
    }

    /// Starts a list, and gives the mark for [`Self::close`].
    #[inline(always)]
    pub fn open(&mut self) -> usize {
        self.push(LIST, 0);
        self.0.len()
    }

    #[inline(always)]
    pub fn close(&mut self, mark: usize, count: usize) {
        let length = self.0.len() - mark;
        if length <= ShortList::MAX {
            self.0[mark - 1] = word(LIST, ShortList { count, length }.pack());
        } else {
            self.close_long(mark, count as u32, length as u32);
        }
    }

    #[cold]
    fn close_long(&mut self, mark: usize, count: u32, length: u32) {
        self.0.splice(
            mark - 1..mark,
            [LONG_LIST, count, length].map(u32::to_le_bytes),
        );
    }

    /// Appends a value of the same record as it stands.
    pub fn copy(&mut self, cell: Cell<'_>) {
        self.0.extend_from_slice(&cell.words[..cell.size()]);
    }

    /// Copies a value, with another symbol for each item and each type in it. If one has none,
    /// nothing is copied.
    #[cfg(feature = "convert")]
    #[inline]
    pub fn copy_renaming(
        &mut self,
        cell: Cell<'_>,
        rename: impl Fn(Kind, SymbolIndex) -> Option<SymbolIndex>,
    ) -> bool {
        let (start, mut at) = (self.0.len(), self.0.len());
        self.copy(cell);
        while at < self.0.len() {
            let next = Cell::new(&[], &self.0[at..]);
            let (kind, step) = (next.kind(), next.own_size());
            if let Kind::Item | Kind::Typed = kind {
                let Some(name) = next.symbol().and_then(|name| rename(kind, name)) else {
                    self.0.truncate(start);
                    return false;
                };
                self.0[at] = word(if kind == Kind::Item { ITEM } else { TYPED }, name.0);
            }
            at += step;
        }
        true
    }

    /// Turns each reference to a constructed instance into one to the id at its index.
    #[cfg(feature = "xml")]
    pub fn number_constructed(&mut self, ids: &[u32]) {
        let mut at: usize = 0;
        while at < self.0.len() {
            let cell: Cell<'_> = Cell::new(&[], &self.0[at..]);
            let (step, target): (usize, Option<Target>) = (cell.own_size(), cell.target());
            if let Some(Target::Constructed(index)) = target {
                self.0[at] = word(REFERENCE, ids[index as usize]);
            }
            at += step;
        }
    }

    /// Whether nothing but a missing value lies from a word on.
    #[cfg(feature = "xml")]
    pub fn is_null_from(&self, start: usize) -> bool {
        self.0[start..] == [word(NULL, 0)]
    }

    /// The first value written, which must not lean on a record's text.
    pub fn cell(&self) -> Cell<'_> {
        Cell::new(&[], &self.0)
    }
}
