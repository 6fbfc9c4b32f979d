//! Reads what the schema has no place for. The instances inside it are kept.

use std::borrow::Cow;

use express_dictionary::EntityIndex;

use super::Reader;
use super::element::{Element, Field};
use crate::store::tape::{Kind, Tape, Target};
use crate::store::{ShapeIndex, Slot};
use crate::xml::notes::Note;

impl<'t> Reader<'t> {
    /// An instance of an unknown entity keeps each value under its name: `DOOR(NAME('a'),PLACE((#2)))`.
    pub(super) fn unknown_record(&mut self, slot: Slot, element: &Element<'t>) {
        self.piece.misfits += 1;
        let start: usize = self.words.0.len();
        let name: &str = match element.type_name {
            "" => element.name,
            name => name,
        };
        self.words.typed_unknown(&keyword(name));
        let (mark, mut count): (usize, usize) = (self.words.open(), 0);
        for field in self.own_fields() {
            let text: Cow<'t, str> = self.unescaped(field);
            self.words.typed_unknown(&keyword(field.name));
            self.words.inline(Kind::String, &text);
            count += 1;
        }
        while let Some(child) = self.child() {
            self.words.typed_unknown(&keyword(child.name));
            let mark: usize = self.words.open();
            let inside: usize = self.gather(&child);
            self.words.close(mark, inside);
            count += 1;
        }
        self.words.close(mark, count);
        let tape: &mut Tape = Self::end_record(&mut self.piece.segments, slot, ShapeIndex::UNKNOWN);
        tape.0.extend(self.words.0.drain(start..));
    }

    fn own_fields(&mut self) -> Vec<Field<'t>> {
        match self.ahead {
            None => std::mem::take(&mut self.fields),
            Some(_) => Vec::new(),
        }
    }

    /// Appends one list of all strings and references in the children of the open element.
    pub(super) fn gathered(&mut self) {
        let (mark, mut count): (usize, usize) = (self.words.open(), 0);
        while let Some(child) = self.child() {
            count += self.gather(&child);
        }
        self.words.close(mark, count);
    }

    /// Appends the strings and references in an element, and tells how many.
    fn gather(&mut self, element: &Element<'t>) -> usize {
        let entity: Option<EntityIndex> = self.entity_of(element);
        let has_id: bool = !element.id.is_empty() && !element.is_aggregate;
        if entity.is_some() || has_id || !element.reference.is_empty() {
            let target: Target = self.instance(element, entity);
            self.reference(target);
            return 1;
        }
        let mut count: usize = 0;
        for field in self.own_fields() {
            let text: Cow<'t, str> = self.unescaped(field);
            self.words.inline(Kind::String, &text);
            count += 1;
        }
        match self.text() {
            Some(text) if text.is_empty() => count,
            Some(text) => {
                self.words.inline(Kind::String, &text);
                count + 1
            }
            None => {
                while let Some(child) = self.child() {
                    count += self.gather(&child);
                }
                count
            }
        }
    }

    /// Reads an element whose value is left out.
    #[cold]
    pub(super) fn discard(&mut self, element: &Element<'t>) {
        let start: usize = self.words.0.len();
        self.gather(element);
        self.words.0.truncate(start);
    }

    /// Passes the rest of an element that refers to an instance, and so defines none.
    #[inline]
    pub(super) fn skip_content(&mut self, element: &Element<'t>) {
        let mut has_content: bool = self.fields.iter().any(|it| !it.raw.is_empty());
        self.fields.clear();
        let mut depth: usize = 1;
        while depth > 0 {
            match self.cursor.step(false) {
                Some(_) => (depth, has_content) = (depth + 1, true),
                None => depth -= 1,
            }
            has_content |= !self.cursor.text.is_empty();
        }
        if has_content {
            self.note(Note::ContentOfReference, element.offset);
        }
    }
}

/// A name from the file, as one that Part 21 can write.
pub(super) fn keyword(name: &str) -> String {
    let is_first = |c: char| c.is_ascii_alphabetic();
    let lead: Option<char> = (!name.starts_with(is_first)).then_some('X');
    let rest = name
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    lead.into_iter().chain(rest).collect()
}
