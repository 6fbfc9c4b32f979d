//! Reads words.

use express_dictionary::{Dictionary, Placement, Shape, SymbolIndex};

use super::*;
use crate::value::{Bits, Logical, Value};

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
        (word & TAG_MASK, word >> TAG_BITS)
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
        self.word(0) as i32 >> TAG_BITS
    }

    /// How many words the value takes.
    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        match self.head() {
            (..WIDE, _) => 1,
            (LIST, payload) => 1 + ShortList::unpack(payload).length,
            _ => self.rare_size(),
        }
    }

    /// How many words it takes without the values inside it.
    #[inline(always)]
    pub(super) fn own_size(self) -> usize {
        match self.head().0 {
            TYPED | LIST => 1,
            LONG_LIST => LONG_LIST_HEAD,
            _ => self.size(),
        }
    }

    fn rare_size(self) -> usize {
        match self.head().0 {
            WIDE => WIDE_SIZE,
            INLINE => INLINE_HEAD + (self.word(1) as usize).div_ceil(4),
            TYPED => self.words.len() - self.inner().words.len() + self.inner().size(),
            _ => LONG_LIST_HEAD + self.word(2) as usize,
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
        let (&quote, rest) = self.text[offset as usize - 1..].split_first()?;
        Some(&rest[..memchr::memchr(quote, rest)?])
    }

    /// The number of bytes in [`Self::text`].
    #[cfg(feature = "convert")]
    pub(crate) fn text_len(self) -> usize {
        self.plain_bytes()
            .map_or_else(|| self.text().map_or(0, str::len), <[u8]>::len)
    }

    /// A string, a binary's digits, an unknown item or unreadable text.
    #[inline]
    pub(crate) fn text(self) -> Option<&'m str> {
        let bytes = match self.head().0 {
            INLINE => &self.words[INLINE_HEAD..].as_flattened()[..self.word(1) as usize],
            _ => self.plain_bytes()?,
        };
        std::str::from_utf8(bytes).ok()
    }

    /// Why this is unreadable text, if it is.
    pub(crate) fn slip(self) -> Slip {
        match self.head() {
            (INLINE, payload) => Slip::ALL[usize::from((payload >> SLIP_SHIFT) as u8)],
            _ => Slip::Unknown,
        }
    }

    /// For unreadable text, how many lines into its record it stands.
    pub(crate) fn lines_in(self) -> u64 {
        match self.head() {
            (INLINE, payload) => (payload >> LINES_SHIFT).into(),
            _ => 0,
        }
    }

    /// If these are the words of a record that has no values, only text: that text.
    #[inline]
    pub(crate) fn garbled(self) -> Option<Self> {
        Some(self.bare())
            .filter(|text| matches!(text.head(), (INLINE, payload) if payload & GARBLED != 0))
    }

    /// The name of an item or of a typed value, if the schema has it.
    #[inline]
    pub(crate) fn symbol(self) -> Option<SymbolIndex> {
        match self.head() {
            (ITEM | TYPED, symbol) if symbol != PAYLOAD_MAX => Some(SymbolIndex(symbol)),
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
        self.target()?.id()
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
                count: ShortList::unpack(payload).count,
            },
            (LONG_LIST, _) => Cells {
                next: self.skip(LONG_LIST_HEAD),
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
        let (tag, payload) = self.head();
        let ShortList { count, length } = ShortList::unpack(payload);
        if tag == LIST && index < count && (index == 0 || count == length) {
            return Some(self.skip(1 + index));
        }
        self.far_member(index)
    }

    /// The value at a position of `shape`'s explicit attributes, in a record of that shape.
    #[inline]
    pub(crate) fn attribute(self, shape: &Shape, position: usize) -> Option<Self> {
        if !shape.is_complex() {
            return self.member(position);
        }
        let Placement { part, position } = shape.explicit[position].place?;
        self.members().nth(part)?.inner().member(position)
    }

    fn far_member(self, index: usize) -> Option<Self> {
        let mut members = self.members();
        if index < members.count && self.is_flat() {
            return Some(members.next.skip(index));
        }
        members.nth(index)
    }

    /// Whether it is a reference or may hold one, as far as its first word tells.
    #[inline(always)]
    pub(crate) fn may_refer(self) -> bool {
        self.head().0 >= REFERENCE
    }

    /// The ids that the value refers to, at any depth, repeats included.
    #[inline]
    pub(crate) fn references(self) -> impl Iterator<Item = u64> {
        let end = self.words.len() - self.size();
        let mut cell = self;
        std::iter::from_fn(move || {
            while cell.words.len() > end {
                let id = cell.id();
                cell = cell.skip(cell.own_size());
                if id.is_some() {
                    return id;
                }
            }
            None
        })
    }

    /// A record's name in capitals and its values, unchecked. Garbled text is one value.
    pub(crate) fn to_record(self, dictionary: &Dictionary) -> (String, Vec<Value>) {
        let values: Vec<Value> = match self.inner().to_value(dictionary) {
            Value::List(values) => values,
            text => vec![text],
        };
        (self.keyword(dictionary).to_ascii_uppercase(), values)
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
            Kind::Binary => Some(Value::Binary(Bits::from_hex(text()))),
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
