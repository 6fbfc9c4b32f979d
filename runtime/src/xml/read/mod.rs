//! Turns elements into records, one piece of a file at a time.

mod element;
mod instance;
mod list;
mod scalar;
mod unknown;
mod value;

use std::borrow::Cow;
use std::ops::Range;

use express_dictionary::Dictionary;
use foldhash::HashMap;

use self::element::{Element, Field};
use super::cursor::{Cursor, Failure, Position};
use super::inverses::Link;
use super::notes::{Note, Notes};
use super::opening::is_frame;
use crate::store::tape::{Tape, Target};
use crate::store::{Segment, Slot};

/// What all pieces of a file are read with.
#[derive(Clone, Copy)]
pub(super) struct Reading<'t> {
    pub source: &'t str,
    pub dictionary: &'t Dictionary,
    /// Whether the file has the default configuration's root.
    pub is_default: bool,
    pub max_token_bytes: usize,
}

/// The records of some top-level elements.
///
/// An id that is no number gets one only when all pieces are read. Until then it is a
/// `Target::Constructed`, which counts through [`Self::names`].
#[derive(Default)]
pub(super) struct Piece<'t> {
    pub segments: Vec<Segment>,
    /// Each such id with the offset of its first use; `None` for an instance that has no id.
    pub names: Vec<(Option<&'t str>, usize)>,
    /// The records that wait for a number.
    pub unnumbered: Vec<(Slot, u32)>,
    /// The largest number that is defined or referred to.
    pub largest: u64,
    pub links: Vec<Link>,
    pub notes: Notes<'t>,
    /// How many names the schema does not have.
    pub misfits: usize,
    /// Where the next piece begins; `None` at the end of the file.
    pub next: Option<Position<'t>>,
    pub failure: Option<Failure>,
}

/// The instance whose attributes are being read.
#[derive(Clone, Copy)]
struct Owner {
    id: Target,
    offset: usize,
    /// How deep its value nests at this point.
    nesting: usize,
}

struct Reader<'t> {
    dictionary: &'t Dictionary,
    is_default: bool,
    cursor: Cursor<'t>,
    /// The XML attributes of the last element that may be values. Any that are left when the next
    /// element comes are listed as unknown.
    fields: Vec<Field<'t>>,
    /// A step that was taken back.
    ahead: Option<Option<Element<'t>>>,
    /// The values of all open instances, as a stack.
    words: Tape,
    /// For each attribute of each open instance, where its value lies in `words`.
    places: Vec<Range<usize>>,
    /// For each member of each open aggregate, its `pos`.
    positions: Vec<Option<[u32; 2]>>,
    owner: Owner,
    known_names: HashMap<&'t str, u32>,
    piece: Piece<'t>,
}

impl<'t> Reading<'t> {
    /// Reads the top-level elements that begin before `end`.
    pub fn piece(self, start: Position<'t>, end: usize) -> Piece<'t> {
        let mut reader: Reader<'t> = Reader {
            dictionary: self.dictionary,
            is_default: self.is_default,
            cursor: Cursor::new(self.source, start, self.max_token_bytes),
            fields: Vec::new(),
            ahead: None,
            words: Tape::default(),
            places: Vec::new(),
            positions: Vec::new(),
            owner: Owner {
                id: NOBODY,
                offset: 0,
                nesting: 0,
            },
            known_names: HashMap::default(),
            piece: Piece::default(),
        };
        reader.top_level(end);
        let mut piece: Piece<'t> = reader.piece;
        piece.failure = reader.cursor.failure;
        for segment in &mut piece.segments {
            segment.records.shrink_to_fit();
            segment.tape.0.shrink_to_fit();
        }
        piece
    }
}

/// The owner outside all instances.
const NOBODY: Target = Target::Constructed(u32::MAX);

impl<'t> Reader<'t> {
    fn top_level(&mut self, end: usize) {
        while !self.cursor.has_ended {
            let is_after_root: bool = self.cursor.open.is_empty();
            let Some(tag) = self.cursor.step(false) else {
                self.note_stray_text();
                continue;
            };
            self.note_stray_text();
            if is_after_root {
                let message: String = "a second root element follows the first".to_owned();
                return self
                    .cursor
                    .fail(crate::ErrorKind::Syntax, message, tag.offset);
            }
            if is_frame(tag.name(), self.dictionary) {
                continue;
            }
            if tag.offset >= end {
                let mut open: Vec<&'t str> = self.cursor.open.clone();
                open.pop_if(|name| self.cursor.offset_of(name) == Some(tag.offset + 1));
                self.piece.next = Some(Position {
                    offset: tag.offset,
                    open,
                });
                return;
            }
            let element: Element<'t> = self.element(tag);
            let entity = self.entity_of(&element);
            self.instance(&element, entity);
        }
    }

    /// The next child of the open element, where no text is due.
    #[inline]
    fn child(&mut self) -> Option<Element<'t>> {
        if let Some(ahead) = self.ahead.take() {
            return ahead;
        }
        self.leave_out_fields();
        let tag = self.cursor.step(false);
        self.note_stray_text();
        tag.map(|tag| self.element(tag))
    }

    /// The text of the open element, which then has ended; or else its first child, which is the
    /// next step.
    #[inline]
    fn text(&mut self) -> Option<Cow<'t, str>> {
        self.leave_out_fields();
        let Some(tag) = self.cursor.step(true) else {
            return Some(std::mem::take(&mut self.cursor.text));
        };
        self.note_stray_text();
        self.ahead = Some(Some(self.element(tag)));
        None
    }

    /// The next child, without stepping past it.
    #[inline]
    fn peek(&mut self) -> Option<&Element<'t>> {
        if self.ahead.is_none() {
            self.ahead = Some(self.child());
        }
        self.ahead.as_ref()?.as_ref()
    }

    #[inline]
    fn note_stray_text(&mut self) {
        if !self.cursor.text.trim_ascii().is_empty() {
            let offset: Option<usize> = self.cursor.offset_of(&self.cursor.text);
            self.note(Note::StrayText, offset.unwrap_or(self.cursor.offset()));
        }
    }

    #[inline]
    fn leave_out_fields(&mut self) {
        while let Some(field) = self.fields.pop() {
            self.misfit(
                Note::UnknownAttribute(field.name),
                self.offset_of(field.name),
            );
        }
    }

    fn offset_of(&self, name: &str) -> usize {
        self.cursor.offset_of(name).unwrap_or(self.owner.offset)
    }

    #[cold]
    fn note(&mut self, note: Note<'t>, offset: usize) {
        self.piece.notes.add(note, offset, self.owner.id.id());
    }

    /// Notes a name that speaks against the schema.
    #[cold]
    fn misfit(&mut self, note: Note<'t>, offset: usize) {
        self.piece.misfits += 1;
        self.note(note, offset);
    }
}
