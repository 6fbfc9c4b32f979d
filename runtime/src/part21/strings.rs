//! Strings and their escapes (ISO 10303-21, 6.4.3).

use std::borrow::Cow;

use encoding_rs::{BIG5, Encoding, GB18030, GBK, ISO_2022_JP, SHIFT_JIS, UTF_8, WINDOWS_1252};

use super::digits::{each, first_marked};
use super::notes::Note;

/// What a user has said that unescaped characters are in.
pub(super) type CodePage = Option<&'static Encoding>;

const ESCAPE: u8 = 0x1b;
const RUN_END: &[u8] = b"\\X0\\";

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
pub(super) fn end(text: &[u8], mut at: usize, page: CodePage) -> Option<usize> {
    loop {
        let quote = next_quote(text, at, page)?;
        match ahead(text, quote + 1).next() {
            Some((b'\'', after)) => at = after,
            _ => return Some(quote),
        }
    }
}

/// The offset of the next quote in a string that is no part of an escape or of another character.
pub(super) fn next_quote(text: &[u8], mut at: usize, page: CodePage) -> Option<usize> {
    loop {
        at += next_mark(text.get(at..)?, page)?;
        if text[at] == b'\'' {
            return Some(at);
        }
        let mut next = [(0, 0); 4];
        next.iter_mut()
            .zip(ahead(text, at))
            .for_each(|(place, found)| *place = found);
        let length = match next.map(|(byte, _)| byte) {
            [_, b'\\', ..] => 2,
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

/// The offset of the first quote or backslash. In some code pages, the same bytes can be a part of
/// another character.
fn next_mark(text: &[u8], page: CodePage) -> Option<usize> {
    let Some(page) =
        page.filter(|page| [BIG5, GB18030, GBK, ISO_2022_JP, SHIFT_JIS].contains(page))
    else {
        return memchr::memchr2(b'\'', b'\\', text);
    };
    let (mut bytes, mut is_shifted) = (ahead(text, 0).peekable(), false);
    loop {
        match bytes.next()? {
            (ESCAPE, _) if page == ISO_2022_JP => {
                is_shifted = !matches!([bytes.next()?.0, bytes.next()?.0], [b'(', b'B' | b'J']);
            }
            _ if is_shifted => {}
            (b'\'' | b'\\', after) => return Some(after - 1),
            // Half-width kana take one byte.
            (0xa0..=0xdf, _) if page == SHIFT_JIS => {}
            (0x81.., _) => _ = bytes.next_if(|&(second, _)| second >= b'@'),
            _ => {}
        }
    }
}

/// The characters that bytes stand for, with escapes left as they are, and how that was decided.
pub(super) fn unescaped(bytes: &[u8], page: CodePage) -> (Cow<'_, str>, Option<Note>) {
    let is_shifted = page == Some(ISO_2022_JP) && bytes.contains(&ESCAPE);
    match (std::str::from_utf8(bytes), page) {
        (Ok(text), _) if text.is_ascii() && !is_shifted => (text.into(), None),
        (Ok(text), None) => (text.into(), Some(Note::RawUtf8)),
        (Err(_), None) => {
            let text = WINDOWS_1252.decode_without_bom_handling(bytes).0;
            (text, Some(Note::RawWindows1252))
        }
        (_, Some(page)) => match page.decode_without_bom_handling(bytes) {
            (text, true) => (text, Some(Note::NotInCodePage(page.name()))),
            (text, false) if page == UTF_8 => (text, Some(Note::RawUtf8)),
            (text, false) => (text, Some(Note::RawInCodePage(page.name()))),
        },
    }
}

/// The text of a string, given what stands between its quotes.
pub(super) fn decode(content: &[u8], code_page: CodePage, mut note: impl FnMut(Note)) -> String {
    let joined: Vec<u8> = ahead(content, 0).map(|(byte, _)| byte).collect();
    let (raw, how) = unescaped(&joined, code_page);
    let mut notes = Vec::from_iter(how);
    if raw.bytes().any(|byte| byte.is_ascii_control()) {
        notes.push(Note::ControlCharacter);
    }

    let (mut out, mut rest, mut page) = (String::with_capacity(raw.len()), &*raw, b'A');
    while let Some(plain) = memchr::memchr2(b'\'', b'\\', rest.as_bytes()) {
        out.push_str(&rest[..plain]);
        rest = &rest[plain..];
        let (length, slip) = escape(rest.as_bytes(), &mut page, &mut out)
            .map(|length| (length, None))
            .or_else(|| run(rest, &mut out))
            .unwrap_or_else(|| {
                out.push_str(&rest[..1]);
                match rest.starts_with('\\') {
                    true => (1, Some(Note::LoneBackslash)),
                    false => (1, Some(Note::Apostrophe)),
                }
            });
        if let Some(slip) = slip.filter(|slip| !notes.contains(slip)) {
            notes.push(slip);
        }
        rest = &rest[length..];
    }
    notes.into_iter().for_each(&mut note);
    out + rest
}

/// Appends what the escape of one character at the start of `text` stands for, and gives its length.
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
        // Directions to a printer, which are no part of the text.
        [b'\\', b'N' | b'F', b'\\', ..] => Some(3),
        _ => None,
    }
}

/// Appends what the `\X2\` or `\X4\` run at the start of `text` stands for, and gives its length.
/// One whose characters cannot be told is kept as it is written.
fn run(text: &str, out: &mut String) -> Option<(usize, Option<Note>)> {
    let (width, digits, mut length) = run_at(text.as_bytes())?;
    let is_closed = text.as_bytes()[..length].ends_with(RUN_END);
    if !is_closed && digits.len() < width && !text[length..].starts_with("\\X0") {
        // More likely a path, as in `C:\X2\data`.
        return None;
    }
    if let Some(decoded) = characters(digits, width).filter(|_| is_closed) {
        out.push_str(&decoded);
        return Some((length, digits.is_empty().then_some(Note::EmptyRun)));
    }
    let recovered = match (is_closed, &text[length..]) {
        (true, rest) => without_padding(digits, width).or_else(|| {
            // A surrogate pair in two runs.
            let (_, second, more) = run_at(rest.as_bytes()).filter(|it| it.0 == width)?;
            let is_closed = rest.as_bytes()[..more].ends_with(RUN_END);
            let is_split = is_closed && !second.is_empty() && digits.len() % width == 0;
            characters(&[digits, second].concat(), width)
                .filter(|_| is_split)
                .inspect(|_| length += more)
        }),
        // The string ends in the run, or in what closes it.
        (false, rest @ ("" | "\\" | "\\X" | "\\X0")) => {
            characters(digits, width).inspect(|_| length += rest.len())
        }
        (false, _) => None,
    };
    out.push_str(recovered.as_deref().unwrap_or(&text[..length]));
    Some((length, Some(Note::MalformedRun(recovered.is_some()))))
}

/// How many digits a character of the run takes, the digits, and the length of the whole.
fn run_at(text: &[u8]) -> Option<(usize, &[u8], usize)> {
    let [b'\\', b'X', bytes @ (b'2' | b'4'), b'\\', rest @ ..] = text else {
        return None;
    };
    let count = rest.iter().take_while(|it| it.is_ascii_hexdigit()).count();
    let (digits, rest) = rest.split_at(count);
    let rest = rest.strip_prefix(RUN_END).unwrap_or(rest);
    Some((
        2 * usize::from(bytes - b'0'),
        digits,
        text.len() - rest.len(),
    ))
}

fn characters(digits: &[u8], width: usize) -> Option<String> {
    let codes = digits.chunks(width).filter_map(hexadecimal);
    match width {
        _ if !digits.len().is_multiple_of(width) => None,
        // The standard has no surrogate pairs, but exporters write them.
        4 => char::decode_utf16(codes.map(|code| code as u16))
            .map(Result::ok)
            .collect(),
        _ => codes.map(char::from_u32).collect(),
    }
}

/// Some writers copy a whole buffer into a run: a byte order mark, the characters, and a zero byte.
fn without_padding(digits: &[u8], width: usize) -> Option<String> {
    let (whole, padding) = digits.split_at(digits.len() - digits.len() % width);
    if padding != b"00" || whole.is_empty() {
        return None;
    }
    let mut whole = whole.to_ascii_uppercase();
    if whole.starts_with(b"FFFE") {
        // The low byte of each character comes first.
        whole.chunks_mut(4).for_each(|unit| unit.rotate_left(2));
    }
    let text = characters(&whole, width)?;
    Some(text.trim_start_matches('\u{feff}').to_owned())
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
