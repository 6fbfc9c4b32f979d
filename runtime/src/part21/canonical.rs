//! The one way in which this crate writes a value.

use std::fmt;
use std::io::Write;

use express_dictionary::Dictionary;

use crate::model::Instance;
use crate::population::Handle;
use crate::store::tape::{Cell, Kind, Tape};
use crate::value::{Value, put_real};
use express_host::sort;

/// Appends `#id=..;`.
pub(super) fn put_record(instance: Handle<'_>, out: &mut Vec<u8>) {
    let dictionary = instance.dictionary();
    let (shape, root, _) = instance.open();
    out.push(b'#');
    put_integer(instance.id(), out);
    if let Some(text) = root.garbled() {
        put_cell(dictionary, text, out);
        return out.push(b';');
    }
    out.push(b'=');
    let symbols = dictionary.symbols();
    match (symbols.entities.get(shape.entity()), root.kind()) {
        (Some(&name), _) => {
            out.extend_from_slice(symbols.get(name).upper.as_bytes());
            put_cell(dictionary, root, out);
        }
        (None, Kind::Typed) => put_named_list(dictionary, root, out),
        (None, _) => {
            out.push(b'(');
            let mut parts: Vec<Cell<'_>> = root.members().collect();
            sort::by_key(&mut parts, |part| match part.symbol() {
                Some(symbol) => &symbols.get(symbol).upper,
                None => part.keyword(dictionary),
            });
            for part in parts {
                put_named_list(dictionary, part, out);
            }
            out.push(b')');
        }
    }
    out.push(b';');
}

/// `NAME(..);`, a statement that is no instance.
pub(crate) fn put_statement(dictionary: &Dictionary, name: &str, list: &Value) -> Vec<u8> {
    let mut words = Tape::default();
    words.verbatim(dictionary, list);
    let mut out = name.as_bytes().to_vec();
    put_cell(dictionary, words.cell(), &mut out);
    out.push(b';');
    out
}

fn put_named_list(dictionary: &Dictionary, cell: Cell<'_>, out: &mut Vec<u8>) {
    put_name(dictionary, cell, out);
    put_cell(dictionary, cell.inner(), out);
}

fn put_name(dictionary: &Dictionary, cell: Cell<'_>, out: &mut Vec<u8>) {
    match cell.symbol() {
        Some(symbol) => out.extend_from_slice(dictionary.symbols().get(symbol).upper.as_bytes()),
        None => {
            let name = cell.text().unwrap_or_else(|| cell.keyword(dictionary));
            out.extend(name.bytes().map(|byte| byte.to_ascii_uppercase()));
        }
    }
}

fn put_cell(dictionary: &Dictionary, cell: Cell<'_>, out: &mut Vec<u8>) {
    let mut enclosed = |open: u8, close: u8, inside: &dyn Fn(&mut Vec<u8>)| {
        out.push(open);
        inside(out);
        out.push(close);
    };
    let text = || cell.text().unwrap_or_default();
    match cell.kind() {
        Kind::Null => out.push(b'$'),
        Kind::Derived => out.push(b'*'),
        Kind::Reference => {
            out.push(b'#');
            put_integer(cell.id().unwrap_or(0), out);
        }
        Kind::Integer => put_integer(cell.integer().unwrap_or(0), out),
        Kind::Real => match cell.real_digits().and_then(shortest_prefix) {
            Some(digits) => out.extend_from_slice(digits),
            None => put_real(cell.real().unwrap_or(0.0), out),
        },
        Kind::String => enclosed(b'\'', b'\'', &|out| match cell.plain_bytes() {
            Some(bytes) => out.extend_from_slice(bytes),
            None => put_escaped(text(), out),
        }),
        Kind::Logical => enclosed(b'.', b'.', &|out| {
            out.extend(cell.logical().unwrap_or_default().letter().bytes())
        }),
        Kind::Item | Kind::UnknownItem => {
            enclosed(b'.', b'.', &|out| put_name(dictionary, cell, out))
        }
        Kind::Binary => enclosed(b'"', b'"', &|out| out.extend(text().bytes())),
        Kind::Unreadable => out.extend(text().bytes()),
        Kind::Typed => {
            put_name(dictionary, cell, out);
            out.push(b'(');
            put_cell(dictionary, cell.inner(), out);
            out.push(b')');
        }
        Kind::List => {
            out.push(b'(');
            for (index, member) in cell.members().enumerate() {
                if index > 0 {
                    out.push(b',');
                }
                put_cell(dictionary, member, out);
            }
            out.push(b')');
        }
    }
}

#[inline]
/// By hand, since `write!` is slow and the crate itoa would be one more for every user to compile.
fn put_integer(value: impl Into<i128>, out: &mut Vec<u8>) {
    const MOST_DIGITS: usize = 20;
    let value: i128 = value.into();
    let (mut digits, mut start): ([u8; MOST_DIGITS], usize) = ([b'0'; MOST_DIGITS], MOST_DIGITS);
    let mut rest: u64 = value.unsigned_abs() as u64;
    while rest > 0 {
        start -= 1;
        digits[start] += (rest % 10) as u8;
        rest /= 10;
    }
    if value < 0 {
        out.push(b'-');
    }
    out.extend_from_slice(&digits[start.min(MOST_DIGITS - 1)..]);
}

/// The real at the start of `text`, if it is written just as [`put_real`] would write it. No two
/// decimals of at most 15 digits read as the same `f64`, so such a one is the shortest for its own.
#[inline]
fn shortest_prefix(text: &[u8]) -> Option<&[u8]> {
    let first = usize::from(text[0] == b'-');
    let point = super::digits::skip(text, first);
    let end = super::digits::skip(text, point + 1);
    let is_plain = text.get(point) == Some(&b'.') && matches!(text.get(end), Some(b',' | b')'));
    let starts_right = match text.get(first..)? {
        [b'0', b'.', b'0', b'0', b'0', b'0', ..] => false,
        [b'0', b'.', ..] | [b'1'..=b'9', ..] => true,
        _ => false,
    };
    (is_plain && starts_right && end - first <= 16 && text[end - 1] != b'0').then(|| &text[..end])
}

/// Appends text in printable ASCII, with each run of other characters in one escape.
fn put_escaped(text: &str, out: &mut Vec<u8>) {
    let mut open_width = 0;
    for c in text.chars() {
        let width = match c {
            ' '..='~' => 0,
            ..='\u{ffff}' => 4,
            _ => 8,
        };
        if width != open_width && open_width != 0 {
            out.extend_from_slice(b"\\X0\\");
        }
        if width != open_width && width != 0 {
            out.extend_from_slice(if width == 4 { b"\\X2\\" } else { b"\\X4\\" });
        }
        open_width = width;
        match c {
            '\'' | '\\' => out.extend([c as u8; 2]),
            ' '..='~' => out.push(c as u8),
            _ => drop(write!(out, "{:0width$X}", u32::from(c))),
        }
    }
    if open_width != 0 {
        out.extend_from_slice(b"\\X0\\");
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        put_record(self.handle(), &mut text);
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[test]
fn integers_are_written_whole() {
    for value in [0, 7, -10, i128::from(i64::MIN), i128::from(u64::MAX)] {
        let mut out = Vec::new();
        put_integer(value, &mut out);
        assert_eq!(out, value.to_string().as_bytes());
    }
}
