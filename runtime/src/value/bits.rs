//! EXPRESS's BINARY.

use std::fmt::{self, Write as _};
use std::str::FromStr;

use crate::error::{Error, ErrorKind};

/// A BINARY value: any number of bits. It displays, and parses, as a string of `0` and `1`.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bits {
    bytes: Vec<u8>,
    len: usize,
}

impl Bits {
    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bits, eight to a byte with the first as the most significant; zeros fill the last byte.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bits, from the first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = bool> + DoubleEndedIterator {
        (0..self.len).map(|index| self.bytes[index / 8] << (index % 8) & 0x80 != 0)
    }

    /// Reads the stored form: the number of leading filler bits, then hexadecimal digits.
    pub(crate) fn from_hex(text: &str) -> Self {
        let mut digits = text.chars().filter_map(|digit| digit.to_digit(16));
        let filler = digits.next().unwrap_or(0) as usize;
        let bits = digits.flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0));
        bits.skip(filler).collect()
    }

    pub(crate) fn to_hex(&self) -> String {
        let filler = self.len.wrapping_neg() % 4;
        let mut text = filler.to_string();
        let mut digit = 0;
        for (index, bit) in (filler..).zip(self.iter()) {
            digit = digit << 1 | usize::from(bit);
            if index % 4 == 3 {
                text.push(b"0123456789ABCDEF"[std::mem::take(&mut digit)].into());
            }
        }
        text
    }
}

impl From<Vec<u8>> for Bits {
    fn from(bytes: Vec<u8>) -> Self {
        Self {
            len: bytes.len() * 8,
            bytes,
        }
    }
}

impl From<&[u8]> for Bits {
    fn from(bytes: &[u8]) -> Self {
        bytes.to_vec().into()
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut this = Self::default();
        for bit in bits {
            if this.len % 8 == 0 {
                this.bytes.push(0);
            }
            this.bytes[this.len / 8] |= u8::from(bit) << (7 - this.len % 8);
            this.len += 1;
        }
        this
    }
}

impl FromStr for Bits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bit = |digit: char| match digit {
            '0' | '1' => Ok(digit == '1'),
            _ => Err(Error::new(
                ErrorKind::Syntax,
                format!("`{digit}` is not a bit"),
            )),
        };
        text.chars().map(bit).collect()
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter()
            .try_for_each(|bit| f.write_char(if bit { '1' } else { '0' }))
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "%{self}")
    }
}
