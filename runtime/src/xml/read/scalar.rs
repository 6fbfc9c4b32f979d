//! Reads values from text. Text that does not fit its type is kept as a string, which the builder
//! then finds to be a fault.

use express_dictionary::{Form, SymbolIndex, TypeIndex};

use super::Reader;
use crate::store::tape::{Kind, PAYLOAD_MAX};
use crate::value::{Bits, Logical};
use crate::xml::notes::Note;
use crate::xml::types::Due;

/// With no more digits and no exponent, a real is finite.
const MOST_DIGITS: usize = 300;

impl Reader<'_> {
    #[inline]
    pub(super) fn text_value(&mut self, text: &str, due: Due, size: &str, offset: usize) {
        match due.form {
            Form::String => self.string(text),
            Form::Aggregate(..) => self.tokens(text, due, size, offset),
            Form::Binary => self.scalar(text.trim_ascii(), due.form, size, offset),
            _ if text.trim_ascii().is_empty() => {
                if due.is_simple() {
                    self.note(Note::EmptyValue, offset);
                }
                self.words.null();
            }
            form => self.scalar(text.trim_ascii(), form, size, offset),
        }
    }

    #[inline]
    pub(super) fn scalar(&mut self, text: &str, form: Form, extra_bits: &str, offset: usize) {
        let read: Option<()> = match form {
            Form::Real => self.real(text, offset),
            Form::Integer | Form::Number => match text.parse::<i64>() {
                Ok(integer) => return self.words.integer(integer),
                Err(_) => self.real(text, offset),
            },
            Form::Boolean | Form::Logical => logical(text).map(|it| self.words.logical(it)),
            Form::Enumeration(ty) => self.item(text, ty),
            Form::Binary => self.binary(text, extra_bits, offset),
            _ => None,
        };
        if read.is_none() {
            self.string(text);
        }
    }

    /// How far into the open record a piece of the file lies, if a word can say so.
    #[inline]
    fn in_record(&self, text: &str) -> Option<u32> {
        let distance: usize = self
            .cursor
            .offset_of(text)?
            .checked_sub(self.owner.offset)?;
        u32::try_from(distance).ok().filter(|&it| it <= PAYLOAD_MAX)
    }

    /// A string stays in the file if it stands between quotes, and Part 21 would write it alike.
    #[inline]
    fn string(&mut self, text: &str) {
        let is_plain =
            |byte: u8| matches!(byte, b' '..=b'~') & !matches!(byte, b'\'' | b'\\' | b'"');
        let is_quoted = |distance: &u32| {
            let start: usize = self.owner.offset + *distance as usize;
            let source: &[u8] = self.cursor.source.as_bytes();
            *distance > 0
                && source[start - 1] == b'"'
                && source.get(start + text.len()) == Some(&b'"')
        };
        match self.in_record(text).filter(is_quoted) {
            Some(distance) if text.bytes().fold(true, |all, byte| all & is_plain(byte)) => {
                self.words.plain_string(distance);
            }
            _ => self.words.inline(Kind::String, text),
        }
    }

    #[inline]
    fn real(&mut self, text: &str, offset: usize) -> Option<()> {
        if let Some(distance) = self.in_record(text).filter(|_| is_decimal(text)) {
            self.words.real_text(distance);
            return Some(());
        }
        let parse = |text: &str| text.parse::<f64>().ok().filter(|real| real.is_finite());
        let real: f64 = parse(text).or_else(|| {
            let real: f64 = parse(&text.replacen(',', ".", 1))?;
            self.note(Note::DecimalComma, offset);
            Some(real)
        })?;
        self.words.real(real);
        Some(())
    }

    fn item(&mut self, text: &str, ty: TypeIndex) -> Option<()> {
        let symbols: &express_dictionary::Symbols = self.dictionary.symbols();
        let item: Option<SymbolIndex> = symbols.find(text);
        if let Some(item) = item.filter(|&item| symbols.position(ty, item).is_some()) {
            self.words.item(item);
            return Some(());
        }
        self.piece.misfits += 1;
        crate::xml::is_name(text).then(|| {
            self.words
                .inline(Kind::UnknownItem, &text.to_ascii_uppercase())
        })
    }

    fn binary(&mut self, text: &str, extra_bits: &str, offset: usize) -> Option<()> {
        let extra: usize = match extra_bits.trim_ascii() {
            "" => 0,
            number => number.parse().ok().filter(|&it| it < 8)?,
        };
        let digits: String = text.split_ascii_whitespace().collect();
        if !digits.bytes().all(|it| it.is_ascii_hexdigit()) {
            return None;
        }
        let bits: Bits = match digits.as_bytes() {
            all if all.len() % 2 == 0 => Bits::from_hex(&format!("0{digits}")),
            [b'0'..=b'3', ..] => {
                self.note(Note::BinaryWithFiller, offset);
                Bits::from_hex(&digits)
            }
            _ => return None,
        };
        let bits: Bits = bits.iter().take(bits.len().checked_sub(extra)?).collect();
        self.words.inline(Kind::Binary, &bits.to_hex());
        Some(())
    }
}

/// Whether text is digits, with at most a minus before them and one point among them.
#[inline]
fn is_decimal(text: &str) -> bool {
    let text: &[u8] = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let digits: usize = text.iter().filter(|it| it.is_ascii_digit()).count();
    (1..=MOST_DIGITS).contains(&digits)
        && (digits == text.len() || (digits + 1 == text.len() && text.contains(&b'.')))
}

fn logical(text: &str) -> Option<Logical> {
    match text {
        "true" | "1" => Some(Logical::True),
        "false" | "0" => Some(Logical::False),
        _ => Logical::from_name(text),
    }
}
