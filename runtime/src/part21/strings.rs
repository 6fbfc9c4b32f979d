//! Strings and their escapes (ISO 10303-21, 6.4.3).

use encoding_rs::Encoding;

use super::digits::{each, first_marked};
use super::notes::Note;

/// The first bytes from `at` on that are no line ends, each with the offset after it. A file may
/// be wrapped anywhere, also inside an escape.
fn ahead(text: &[u8], at: usize) -> impl Iterator<Item = (u8, usize)> {
    let bytes = text
        .get(at..)
        .unwrap_or_default()
        .iter()
        .copied()
        .zip(at + 1..);
    bytes.filter(|(byte, _)| !matches!(byte, b'\r' | b'\n'))
}

/// The offset of the first quote, backslash or byte that is not printable ASCII from `at` on.
#[inline(always)]
pub(super) fn plain_end(text: &[u8], mut at: usize) -> usize {
    // Each term sets the top bit of the first byte that it finds; later bytes may be marked wrongly.
    let below = |block: u64, limit: u8| block.wrapping_sub(each(limit)) & !block;
    let equal = |block: u64, byte: u8| below(block ^ each(byte), 1);
    while let Some(bytes) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let block = u64::from_le_bytes(*bytes);
        let above_tilde = block | block.wrapping_add(each(1));
        let found = first_marked(
            above_tilde | below(block, b' ') | equal(block, b'\'') | equal(block, b'\\'),
        );
        at += found;
        if found < bytes.len() {
            return at;
        }
    }
    let is_plain = |byte: &&u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'\'' | b'\\');
    at + text
        .get(at..)
        .unwrap_or_default()
        .iter()
        .take_while(is_plain)
        .count()
}

/// The offset of the quote that closes the string whose content begins at `at`.
pub(super) fn end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr2(b'\'', b'\\', text.get(at..)?)?;
        let mut next = [(0, 0); 4];
        next.iter_mut()
            .zip(ahead(text, at))
            .for_each(|(place, found)| *place = found);
        let length = match next.map(|(byte, _)| byte) {
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => 2,
            [b'\'', ..] => return Some(at),
            // The character after `\S\` may be a quote that closes nothing.
            [_, b'S', b'\\', b' '..=b'~']
            | [_, b'X', b'0' | b'2' | b'4', b'\\']
            | [_, b'P', b'A'..=b'I', b'\\'] => 4,
            [_, b'X', b'\\', digit] if digit.is_ascii_hexdigit() => 3,
            [_, b'N' | b'F', b'\\', _] => 3,
            _ => 1,
        };
        at = next[length - 1].1;
    }
}

/// The text of a string, given what stands between its quotes.
pub(super) fn decode(content: &[u8], mut note: impl FnMut(Note)) -> String {
    let joined: Vec<u8> = ahead(content, 0).map(|(byte, _)| byte).collect();
    let raw = match std::str::from_utf8(&joined) {
        Ok(text) if text.is_ascii() => text.into(),
        Ok(text) => {
            note(Note::RawUtf8);
            text.into()
        }
        Err(_) => {
            note(Note::RawWindows1252);
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(&joined)
                .0
        }
    };
    if joined.iter().any(u8::is_ascii_control) {
        note(Note::ControlCharacter);
    }

    let (mut out, mut rest) = (String::with_capacity(raw.len()), &*raw);
    let (mut page, mut lone_backslash) = (b'A', false);
    while let Some(plain) = memchr::memchr2(b'\'', b'\\', rest.as_bytes()) {
        out.push_str(&rest[..plain]);
        rest = &rest[plain..];
        let length = escape(rest.as_bytes(), &mut page, &mut out).unwrap_or_else(|| {
            lone_backslash |= rest.starts_with('\\');
            out.push_str(&rest[..1]);
            1
        });
        rest = &rest[length..];
    }
    if lone_backslash {
        note(Note::LoneBackslash);
    }
    out + rest
}

/// Appends what the escape at the start of `text` stands for, and gives its length.
fn escape(text: &[u8], page: &mut u8, out: &mut String) -> Option<usize> {
    match *text {
        [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => {
            out.push(text[0].into());
            Some(2)
        }
        [b'\\', b'S', b'\\', low @ b' '..=b'~', ..] => {
            out.push(upper_half(*page, low + 0x80)?);
            Some(4)
        }
        [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] => {
            *page = letter;
            Some(4)
        }
        [b'\\', b'X', b'\\', high, low, ..] => {
            out.push(char::from_u32(hexadecimal(&[high, low])?)?);
            Some(5)
        }
        [b'\\', b'X', bytes @ (b'2' | b'4'), b'\\', ref rest @ ..] => {
            let width = 2 * usize::from(bytes - b'0');
            let length = rest
                .iter()
                .take_while(|digit| digit.is_ascii_hexdigit())
                .count();
            if length % width != 0 || !rest[length..].starts_with(b"\\X0\\") {
                return None;
            }
            let codes = rest[..length].chunks(width).filter_map(hexadecimal);
            let decoded: Option<String> = match width {
                // The standard has no surrogate pairs, but exporters write them.
                4 => char::decode_utf16(codes.map(|code| code as u16))
                    .map(Result::ok)
                    .collect(),
                _ => codes.map(char::from_u32).collect(),
            };
            out.push_str(&decoded?);
            Some(length + 8)
        }
        // Directions to a printer, which are no part of the text.
        [b'\\', b'N' | b'F', b'\\', ..] => Some(3),
        _ => None,
    }
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |value, &digit| {
        Some(value << 4 | char::from(digit).to_digit(16)?)
    })
}

/// A character from the upper half of the part of ISO 8859 that `\P?\` chose.
fn upper_half(page: u8, byte: u8) -> Option<char> {
    let encoding: &Encoding = match page {
        b'B' => encoding_rs::ISO_8859_2,
        b'C' => encoding_rs::ISO_8859_3,
        b'D' => encoding_rs::ISO_8859_4,
        b'E' => encoding_rs::ISO_8859_5,
        b'F' => encoding_rs::ISO_8859_6,
        b'G' => encoding_rs::ISO_8859_7,
        b'H' => encoding_rs::ISO_8859_8,
        // The same as ISO 8859-9 from 0xA0 up.
        b'I' => encoding_rs::WINDOWS_1254,
        _ => return Some(byte.into()),
    };
    encoding
        .decode_without_bom_handling_and_without_replacement(&[byte])?
        .chars()
        .next()
}
