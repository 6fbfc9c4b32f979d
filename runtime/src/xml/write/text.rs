//! Writes simple values, and lists of them, as text.

use std::io::Write;

use express_dictionary::{Bound, Domain, Form};

use super::Writer;
use super::warning::Cause;
use crate::store::tape::{Cell, Kind};
use crate::value::{Bits, Logical};
use crate::xml::escape;
use crate::xml::types::Due;

/// The bits that fill a binary's last byte.
fn extra_bits(cell: Cell<'_>) -> usize {
    let digits: Option<&str> = cell.text().filter(|_| cell.kind() == Kind::Binary);
    digits.map_or(0, |it| Bits::from_hex(it).len().wrapping_neg() % 8)
}

impl<'m> Writer<'_, 'm> {
    /// Whether a value reads back from an XML attribute.
    pub(super) fn fits_attribute(&self, cell: Cell<'m>, due: Due) -> bool {
        let Some(member) = due.member(self.dictionary) else {
            return match cell.kind() {
                Kind::String => !cell
                    .text()
                    .unwrap_or_default()
                    .contains(escape::is_forbidden),
                _ => extra_bits(cell) == 0,
            };
        };
        let is_token = |cell: Cell<'m>| match cell.kind() {
            Kind::Null => false,
            Kind::String | Kind::Binary => {
                let text: &str = cell.text().unwrap_or_default();
                let is_empty: bool = text.len() <= usize::from(cell.kind() == Kind::Binary);
                !is_empty
                    && !text.contains(|c: char| c <= ' ' || escape::is_forbidden(c))
                    && extra_bits(cell) == 0
            }
            _ => true,
        };
        // That would read as not set.
        if cell.members().len() == 0 && due.counts(self.dictionary).0 > 0 {
            return false;
        }
        if !member.is_aggregate() {
            return cell.members().all(is_token);
        }
        // The reader knows where an inner list ends from the schema, or takes all for one.
        let (length, is_alone): (Option<usize>, bool) = (
            member.fixed_count(self.dictionary),
            cell.members().len() == 1,
        );
        let is_row = |row: Cell<'m>| {
            let count: usize = row.members().len();
            length.map_or(is_alone && count > 0, |it| it == count) && row.members().all(is_token)
        };
        member.rows(self.dictionary).next().is_none() && cell.members().all(is_row)
    }

    pub(super) fn text_element(&mut self, name: &[&str], cell: Cell<'m>, due: Due) {
        self.start(name);
        match extra_bits(cell) {
            0 => self.put(&[">"]),
            extra => self.put(&[&format!(" extraBits=\"{extra}\">")]),
        }
        self.tokens(cell, due);
        self.put(&["</"]);
        self.put(name);
        self.put(&[">\n"]);
    }

    /// A simple value, or all those in a list with spaces between them.
    pub(super) fn tokens(&mut self, cell: Cell<'m>, due: Due) {
        let (Some(member), Kind::List) = (due.member(self.dictionary), cell.kind()) else {
            return self.scalar(cell, due);
        };
        self.check_bounds(cell, due);
        for (index, cell) in cell.members().enumerate() {
            if index > 0 {
                self.out.push(b' ');
            }
            self.tokens(cell, member);
        }
    }

    fn scalar(&mut self, cell: Cell<'m>, due: Due) {
        let text = || cell.text().unwrap_or_default();
        match (due.form, cell.kind()) {
            (Form::Real | Form::Number, Kind::Real) if !cell.is_non_finite() => {
                self.put(&[ryu::Buffer::new().format(cell.real().unwrap_or(0.0))]);
            }
            (Form::Integer | Form::Number, Kind::Integer) => {
                self.put(&[itoa::Buffer::new().format(cell.integer().unwrap_or(0))]);
            }
            (Form::Boolean | Form::Logical, Kind::Logical) => self.put(&[match cell.logical() {
                Some(Logical::True) => "true",
                Some(Logical::False) => "false",
                _ => "unknown",
            }]),
            (Form::Enumeration(_), Kind::Item | Kind::UnknownItem) => {
                let item: &str = cell
                    .symbol()
                    .map_or_else(text, |it| self.dictionary.item_name(it));
                match crate::xml::is_name(item) {
                    true => self
                        .out
                        .extend(item.bytes().map(|it| it.to_ascii_lowercase())),
                    false => self.refuse(),
                }
            }
            (Form::String, Kind::String) => self.string(text(), due),
            (Form::Binary, Kind::Binary) => {
                let bits: Bits = Bits::from_hex(text());
                bits.as_bytes()
                    .iter()
                    .for_each(|byte| drop(write!(self.out, "{byte:02X}")));
            }
            _ => self.refuse(),
        }
    }

    fn string(&mut self, text: &str, due: Due) {
        if text.contains(escape::is_break) {
            self.warn(Cause::Break);
        }
        if text.contains(escape::is_forbidden) {
            self.warn(Cause::Forbidden);
        }
        if let Some(&Domain::String(Bound::Constant(width), is_fixed)) =
            due.expression(self.dictionary)
        {
            let length: i64 = text.chars().count() as i64;
            if length > width || (is_fixed && length < width) {
                self.warn(Cause::Width);
            }
        }
        escape::put(text, self.out);
    }

    pub(super) fn check_bounds(&mut self, list: Cell<'m>, due: Due) {
        let (fewest, most): (usize, usize) = due.counts(self.dictionary);
        if !(fewest..=most).contains(&list.members().len()) {
            self.warn(Cause::Bounds);
        }
    }
}
