//! The values of a record as a run of 32-bit words.
//!
//! A word holds a 4-bit tag and a 28-bit payload. Most reals and strings stay in the file's text and
//! the word holds their offset from the record's start, which keeps a model within about twice its
//! file's size. What does not fit in a word follows it, so a record's words can move as a whole.

use crate::dictionary::symbols::SymbolIndex;
use crate::{Bits, Dictionary, Logical, Value};

/// Bytes, so that text stored in a run of words can be borrowed without `unsafe`.
pub(crate) type Word = [u8; 4];

/// The largest payload.
pub(crate) const PAYLOAD_MAX: u32 = (1 << 28) - 1;

const NULL: u32 = 0;
const DERIVED: u32 = 1;
const LOGICAL: u32 = 2;
const SMALL_INTEGER: u32 = 3;
/// A real with a small whole value.
const SMALL_REAL: u32 = 4;
const REAL_TEXT: u32 = 5;
const PLAIN_STRING: u32 = 6;
const ITEM: u32 = 7;
const REFERENCE: u32 = 8;
/// A reference to an instance that an expression constructed.
const CONSTRUCTED: u32 = 9;
/// Eight bytes follow; the payload is the tag of their small form.
const WIDE: u32 = 10;
/// A length and text follow; the payload is a [`Kind`].
const INLINE: u32 = 11;
/// A value follows. If the payload is `PAYLOAD_MAX` and no symbol, an inline name comes first.
const TYPED: u32 = 12;
/// 14 bits each of member count and of length in words.
const LIST: u32 = 13;
/// Count and length follow.
const LONG_LIST: u32 = 14;

const SHORT_LIST_MAX: usize = (1 << 14) - 1;
const SMALL: std::ops::Range<i64> = -(1 << 27)..1 << 27;

/// The kind of value in a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    Derived,
    Logical,
    Integer,
    Real,
    String,
    Binary,
    Item,
    /// An item that no enumeration of the schema has.
    UnknownItem,
    Unreadable,
    Reference,
    Typed,
    List,
}

/// Where a reference leads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Id(u64),
    Constructed(u32),
}

/// Words being written.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tape(pub Vec<Word>);

impl Tape {
    #[inline(always)]
    fn push(&mut self, tag: u32, payload: u32) {
        self.0.push((payload << 4 | tag).to_le_bytes());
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

    /// A string without escapes that runs from `offset` in the record's text to the next quote.
    #[inline(always)]
    pub fn plain_string(&mut self, offset: u32) {
        self.push(PLAIN_STRING, offset);
    }

    /// A string, a binary's digits, an unknown item or unreadable text.
    pub fn inline(&mut self, kind: Kind, text: &str) {
        self.push(INLINE, kind as u32);
        self.0.push((text.len() as u32).to_le_bytes());
        let start = self.0.len();
        self.0.resize(start + text.len().div_ceil(4), [0; 4]);
        self.0[start..].as_flattened_mut()[..text.len()].copy_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn item(&mut self, symbol: SymbolIndex) {
        self.push(ITEM, symbol);
    }

    #[inline(always)]
    pub fn reference(&mut self, id: u64) {
        match id <= u64::from(PAYLOAD_MAX) {
            true => self.push(REFERENCE, id as u32),
            false => self.wide(REFERENCE, id),
        }
    }

    /// Refers to an instance in the model's [`Computed`](super::computed::Computed) arena.
    pub fn constructed(&mut self, index: u32) {
        self.push(CONSTRUCTED, index);
    }

    /// Starts a typed value or a part of a complex record; one value must follow.
    #[inline]
    pub fn typed(&mut self, symbol: SymbolIndex) {
        self.push(TYPED, symbol);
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
        if length <= SHORT_LIST_MAX {
            self.0[mark - 1] = (((count << 14 | length) as u32) << 4 | LIST).to_le_bytes();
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

    /// The first value written, which must not lean on a record's text.
    pub fn cell(&self) -> Cell<'_> {
        Cell::new(&[], &self.0)
    }
}

/// One value of a record.
#[derive(Debug, Clone, Copy)]
pub struct Cell<'m> {
    /// The file from the record's start on.
    text: &'m [u8],
    /// The tape from this value on.
    pub(crate) words: &'m [Word],
}

impl<'m> Cell<'m> {
    #[inline(always)]
    pub(crate) fn new(text: &'m [u8], words: &'m [Word]) -> Self {
        Self { text, words }
    }

    #[inline(always)]
    fn word(self, index: usize) -> u32 {
        u32::from_le_bytes(self.words[index])
    }

    #[inline(always)]
    fn head(self) -> (u32, u32) {
        let word = self.word(0);
        (word & 15, word >> 4)
    }

    #[inline(always)]
    fn skip(self, words: usize) -> Self {
        Self {
            text: self.text,
            words: &self.words[words..],
        }
    }

    fn wide(self) -> u64 {
        u64::from(self.word(1)) | u64::from(self.word(2)) << 32
    }

    #[inline(always)]
    fn signed(self) -> i32 {
        self.word(0) as i32 >> 4
    }

    /// How many words the value takes.
    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        match self.head() {
            (..WIDE, _) => 1,
            (LIST, payload) => 1 + (payload as usize & SHORT_LIST_MAX),
            _ => self.rare_size(),
        }
    }

    fn rare_size(self) -> usize {
        match self.head().0 {
            WIDE => 3,
            INLINE => 2 + (self.word(1) as usize).div_ceil(4),
            TYPED => self.words.len() - self.inner().words.len() + self.inner().size(),
            _ => 3 + self.word(2) as usize,
        }
    }

    #[inline(always)]
    pub(crate) fn kind(self) -> Kind {
        match self.head() {
            (NULL, _) => Kind::Null,
            (DERIVED, _) => Kind::Derived,
            (LOGICAL, _) => Kind::Logical,
            (SMALL_INTEGER, _) | (WIDE, SMALL_INTEGER) => Kind::Integer,
            (SMALL_REAL | REAL_TEXT, _) | (WIDE, SMALL_REAL) => Kind::Real,
            (PLAIN_STRING, _) => Kind::String,
            (ITEM, _) => Kind::Item,
            (REFERENCE | CONSTRUCTED | WIDE, _) => Kind::Reference,
            (INLINE, kind) => [Kind::String, Kind::Binary, Kind::UnknownItem]
                .into_iter()
                .find(|&known| known as u32 == kind)
                .unwrap_or(Kind::Unreadable),
            (TYPED, _) => Kind::Typed,
            _ => Kind::List,
        }
    }

    #[inline]
    pub(crate) fn logical(self) -> Option<Logical> {
        let (tag, payload) = self.head();
        (tag == LOGICAL)
            .then(|| [Logical::False, Logical::Unknown, Logical::True][payload as usize])
    }

    #[inline]
    pub(crate) fn integer(self) -> Option<i64> {
        match self.head() {
            (SMALL_INTEGER, _) => Some(self.signed().into()),
            (WIDE, SMALL_INTEGER) => Some(self.wide() as i64),
            _ => None,
        }
    }

    /// Any number.
    #[inline]
    pub(crate) fn real(self) -> Option<f64> {
        match self.head() {
            (REAL_TEXT, _) => fast_float2::parse_partial(self.real_digits()?)
                .ok()
                .map(|(real, _)| real),
            (SMALL_REAL, _) => Some(self.signed().into()),
            (WIDE, SMALL_REAL) => Some(f64::from_bits(self.wide())),
            _ => self.integer().map(|value| value as f64),
        }
    }

    /// The file from a real's first character on, if the real stands there.
    #[inline]
    pub(crate) fn real_digits(self) -> Option<&'m [u8]> {
        let (tag, offset) = self.head();
        (tag == REAL_TEXT).then(|| &self.text[offset as usize..])
    }

    /// Whether this is NaN or an infinity, which only an edit can have put there.
    #[inline(always)]
    pub(crate) fn is_non_finite(self) -> bool {
        self.head() == (WIDE, SMALL_REAL) && !f64::from_bits(self.wide()).is_finite()
    }

    /// The characters of a string that has no escapes and stands in the file.
    #[inline]
    pub(crate) fn plain_bytes(self) -> Option<&'m [u8]> {
        let (PLAIN_STRING, offset) = self.head() else {
            return None;
        };
        let rest = &self.text[offset as usize..];
        Some(&rest[..memchr::memchr(b'\'', rest)?])
    }

    /// A string, a binary's digits, an unknown item or unreadable text.
    #[inline]
    pub(crate) fn text(self) -> Option<&'m str> {
        let bytes = match self.head().0 {
            INLINE => &self.words[2..].as_flattened()[..self.word(1) as usize],
            _ => self.plain_bytes()?,
        };
        std::str::from_utf8(bytes).ok()
    }

    /// The name of an item or of a typed value, if the schema has it.
    #[inline]
    pub(crate) fn symbol(self) -> Option<SymbolIndex> {
        match self.head() {
            (ITEM | TYPED, symbol) if symbol != PAYLOAD_MAX => Some(symbol),
            _ => None,
        }
    }

    /// The name of a typed value or of a part, as the schema or else the file spells it.
    pub(crate) fn keyword(self, dictionary: &'m Dictionary) -> &'m str {
        match self.symbol() {
            Some(symbol) => dictionary.keyword_name(symbol),
            None => self.skip(1).text().unwrap_or_default(),
        }
    }

    #[inline(always)]
    pub(crate) fn target(self) -> Option<Target> {
        match self.head() {
            (REFERENCE, id) => Some(Target::Id(id.into())),
            (WIDE, REFERENCE) => Some(Target::Id(self.wide())),
            (CONSTRUCTED, index) => Some(Target::Constructed(index)),
            _ => None,
        }
    }

    /// The id in a reference to an instance of the model.
    #[inline(always)]
    pub(crate) fn id(self) -> Option<u64> {
        match self.target()? {
            Target::Id(id) => Some(id),
            Target::Constructed(_) => None,
        }
    }

    /// The value inside a typed value.
    #[inline]
    pub(crate) fn inner(self) -> Self {
        let next = self.skip(1);
        if self.symbol().is_some() {
            next
        } else {
            next.skip(next.size())
        }
    }

    /// The value without any type names around it.
    #[inline]
    pub(crate) fn bare(mut self) -> Self {
        while self.head().0 == TYPED {
            self = self.inner();
        }
        self
    }

    /// The members of a list; for any other value, none.
    #[inline(always)]
    pub(crate) fn members(self) -> Cells<'m> {
        match self.head() {
            (LIST, payload) => Cells {
                next: self.skip(1),
                count: payload as usize >> 14,
            },
            (LONG_LIST, _) => Cells {
                next: self.skip(3),
                count: self.word(1) as usize,
            },
            _ => Cells {
                next: self,
                count: 0,
            },
        }
    }

    /// Whether each member of a list is one word.
    #[inline]
    pub(crate) fn is_flat(self) -> bool {
        let members = self.members();
        self.words.len() - members.next.words.len() + members.count == self.size()
    }

    /// One member of a list, in constant time if each member is one word.
    #[inline(always)]
    pub(crate) fn member(self, index: usize) -> Option<Self> {
        match self.head() {
            (LIST, payload)
                if index < payload as usize >> 14
                    && (index == 0
                        || payload as usize >> 14 == payload as usize & SHORT_LIST_MAX) =>
            {
                Some(self.skip(1 + index))
            }
            _ => self.far_member(index),
        }
    }

    fn far_member(self, index: usize) -> Option<Self> {
        let mut members = self.members();
        if index < members.count && self.is_flat() {
            return Some(members.next.skip(index));
        }
        members.nth(index)
    }

    /// The ids that the value refers to, at any depth, repeats included.
    #[inline]
    pub(crate) fn references(self) -> impl Iterator<Item = u64> {
        let end = self.words.len() - self.size();
        let mut cell = self;
        std::iter::from_fn(move || {
            while cell.words.len() > end {
                let id = cell.id();
                cell = cell.skip(match cell.head().0 {
                    TYPED | LIST => 1,
                    LONG_LIST => 3,
                    _ => cell.size(),
                });
                if id.is_some() {
                    return id;
                }
            }
            None
        })
    }

    /// The value as it stands, unchecked.
    pub(crate) fn to_value(self, dictionary: &Dictionary) -> Value {
        let text = || self.text().unwrap_or_default();
        let value = match self.kind() {
            Kind::Null => None,
            Kind::Derived => Some(Value::Derived),
            Kind::Logical => self.logical().map(Value::Logical),
            Kind::Integer => self.integer().map(Value::Integer),
            Kind::Real => self.real().map(Value::Real),
            Kind::String => Some(Value::String(text().to_owned())),
            Kind::Binary => Some(Value::Binary(Bits::from_part21(text()))),
            Kind::Item => self
                .symbol()
                .map(|item| Value::Enumeration(dictionary.item_name(item).into())),
            Kind::UnknownItem => Some(Value::Enumeration(text().to_owned())),
            Kind::Unreadable => Some(Value::Unreadable(text().to_owned())),
            Kind::Reference => Some(Value::Reference(self.id().unwrap_or(0))),
            Kind::Typed => {
                let value = Box::new(self.inner().to_value(dictionary));
                Some(Value::Typed(self.keyword(dictionary).to_owned(), value))
            }
            Kind::List => Some(Value::List(
                self.members()
                    .map(|cell| cell.to_value(dictionary))
                    .collect(),
            )),
        };
        value.unwrap_or(Value::Null)
    }
}

/// The members of a list.
#[derive(Debug, Clone)]
pub(crate) struct Cells<'m> {
    next: Cell<'m>,
    count: usize,
}

impl<'m> Iterator for Cells<'m> {
    type Item = Cell<'m>;

    #[inline(always)]
    fn next(&mut self) -> Option<Cell<'m>> {
        self.count = self.count.checked_sub(1)?;
        let cell = self.next;
        self.next = cell.skip(cell.size());
        Some(cell)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.count, Some(self.count))
    }
}

impl ExactSizeIterator for Cells<'_> {}
