//! The values of a record as a run of 32-bit words.
//!
//! A word holds a 4-bit tag and a 28-bit payload. Most reals and strings stay in the file's text and
//! the word holds their offset from the record's start, which keeps a model within about twice its
//! file's size. What does not fit in a word follows it, so a record's words can move as a whole.

mod cell;
mod write;

pub use self::cell::Cell;
pub(crate) use self::cell::Cells;
pub(crate) use self::write::Tape;

/// Bytes, so that text stored in a run of words can be borrowed without `unsafe`.
pub(crate) type Word = [u8; 4];

const TAG_BITS: u32 = 4;
const TAG_MASK: u32 = (1 << TAG_BITS) - 1;
/// The largest payload.
pub(crate) const PAYLOAD_MAX: u32 = u32::MAX >> TAG_BITS;
/// The integers that fit in a payload.
const SMALL: std::ops::Range<i64> =
    (i32::MIN >> TAG_BITS) as i64..(i32::MAX >> TAG_BITS) as i64 + 1;

const NULL: u32 = 0;
const DERIVED: u32 = 1;
const LOGICAL: u32 = 2;
const SMALL_INTEGER: u32 = 3;
/// A real with a small whole value.
const SMALL_REAL: u32 = 4;
const REAL_TEXT: u32 = 5;
const PLAIN_STRING: u32 = 6;
const ITEM: u32 = 7;
/// No value with a lower tag holds a reference.
const REFERENCE: u32 = 8;
/// A reference to an instance that an expression constructed.
const CONSTRUCTED: u32 = 9;
/// Eight bytes follow; the payload is the tag of their small form.
const WIDE: u32 = 10;
/// A length and text follow; the payload is a [`Kind`], and for unreadable text what is below.
const INLINE: u32 = 11;
/// A value follows. If the payload is `PAYLOAD_MAX` and no symbol, an inline name comes first.
const TYPED: u32 = 12;
/// The payload is a [`ShortList`].
const LIST: u32 = 13;
/// Count and length follow.
const LONG_LIST: u32 = 14;

/// The words before the content of an `INLINE` value, and of a `LONG_LIST`; all of a `WIDE` one.
const INLINE_HEAD: usize = 2;
const LONG_LIST_HEAD: usize = 3;
const WIDE_SIZE: usize = 3;

/// Where the payload of unreadable text has its [`Slip`].
const SLIP_SHIFT: u32 = 8;
/// Marks unreadable text that stands for all the values of a record.
const GARBLED: u32 = 1 << 16;
/// Where other unreadable text says how many lines after its record's first it stands.
const LINES_SHIFT: u32 = 17;

/// The number of a list's members and the words that they take, in half a payload each.
#[derive(Clone, Copy)]
struct ShortList {
    count: usize,
    length: usize,
}

impl ShortList {
    const BITS: u32 = (u32::BITS - TAG_BITS) / 2;
    const MAX: usize = (1 << Self::BITS) - 1;

    #[inline(always)]
    fn unpack(payload: u32) -> Self {
        let (count, length) = (payload as usize >> Self::BITS, payload as usize & Self::MAX);
        Self { count, length }
    }

    #[inline(always)]
    fn pack(self) -> u32 {
        (self.count << Self::BITS | self.length) as u32
    }
}

#[inline(always)]
fn word(tag: u32, payload: u32) -> Word {
    (payload << TAG_BITS | tag).to_le_bytes()
}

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

/// The likely reason why text cannot be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slip {
    Unknown,
    NotANumber,
    DecimalComma,
    Comma,
    Apostrophe,
    CommaOrApostrophe,
    Bracket,
    OpenComment,
}

impl Slip {
    const ALL: [Self; 8] = [
        Self::Unknown,
        Self::NotANumber,
        Self::DecimalComma,
        Self::Comma,
        Self::Apostrophe,
        Self::CommaOrApostrophe,
        Self::Bracket,
        Self::OpenComment,
    ];
}

/// Where a reference leads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Id(u64),
    Constructed(u32),
}

impl Target {
    #[inline(always)]
    pub fn id(self) -> Option<u64> {
        match self {
            Self::Id(id) => Some(id),
            Self::Constructed(_) => None,
        }
    }
}
