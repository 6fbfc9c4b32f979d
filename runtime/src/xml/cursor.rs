//! Steps through the elements of a text, within the limits.
//!
//! The first error stays in the cursor, and from then on every element seems to end. So the reader
//! closes what is open as usual, and need not pass errors up.

use std::borrow::Cow;

use quick_xml::errors::SyntaxError;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesStart, Event};

use super::{CHARACTER, NEXT, escape};
use crate::error::{Error, ErrorKind};
use crate::issue::shortened;
use crate::store::text::Text;

/// How deep elements may nest. Real files reach about 50.
const MAX_DEPTH: usize = 1000;

/// Why reading stopped, and where.
#[derive(Debug, Clone)]
pub(super) struct Failure {
    pub kind: ErrorKind,
    pub message: String,
    pub offset: usize,
}

impl Failure {
    pub fn into_error(self, text: &Text) -> Error {
        Error::new(self.kind, self.message).at(text.position(self.offset))
    }
}

/// A place between two tags.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Position<'t> {
    pub offset: usize,
    /// The names of the elements that are open there.
    pub open: Vec<&'t str>,
}

/// A start tag.
#[derive(Clone, Copy)]
pub(super) struct Tag<'t> {
    /// All between the brackets.
    content: &'t str,
    name_length: usize,
    pub offset: usize,
}

impl<'t> Tag<'t> {
    #[inline]
    pub fn qualified_name(&self) -> &'t str {
        &self.content[..self.name_length]
    }

    #[inline]
    pub fn name(&self) -> &'t str {
        local(self.qualified_name())
    }

    #[inline]
    pub fn has_attributes(&self) -> bool {
        self.content.len() > self.name_length
    }

    /// The reader itself finds an attribute that is there twice.
    #[inline]
    pub fn attributes(&self) -> Attributes<'t> {
        let mut attributes: Attributes<'t> = Attributes::new(self.content, self.name_length);
        attributes.with_checks(false);
        attributes
    }
}

/// A name without its prefix. Exporters get namespaces wrong too often for them to count.
#[inline]
pub(super) fn local(name: &str) -> &str {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => &name[colon + 1..],
        None => name,
    }
}

pub(super) struct Cursor<'t> {
    pub source: &'t str,
    events: quick_xml::Reader<&'t [u8]>,
    /// The offset at which `events` began.
    base: usize,
    max_token_bytes: usize,
    pub open: Vec<&'t str>,
    /// Whether the last tag was of the form `<name/>`, and its end is yet to be told.
    is_in_empty: bool,
    /// The text that the last step passed.
    pub text: Cow<'t, str>,
    /// The offsets in that text at which the next string of a header entry begins.
    pub breaks: Vec<usize>,
    pub has_ended: bool,
    pub failure: Option<Failure>,
}

impl<'t> Cursor<'t> {
    pub fn new(source: &'t str, start: Position<'t>, max_token_bytes: usize) -> Self {
        let mut events: quick_xml::Reader<&[u8]> =
            quick_xml::Reader::from_str(&source[start.offset..]);
        // It may start inside elements, so the cursor itself matches the ends.
        let config: &mut quick_xml::reader::Config = events.config_mut();
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        config.allow_dangling_amp = true;
        Self {
            source,
            events,
            base: start.offset,
            max_token_bytes,
            open: start.open,
            is_in_empty: false,
            text: Cow::Borrowed(""),
            breaks: Vec::new(),
            has_ended: false,
            failure: None,
        }
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.base + self.events.buffer_position() as usize
    }

    /// The offset of a piece of text, if it is borrowed from the source.
    #[inline]
    pub fn offset_of(&self, piece: &str) -> Option<usize> {
        let offset: usize = piece
            .as_ptr()
            .addr()
            .wrapping_sub(self.source.as_ptr().addr());
        (offset < self.source.len()).then_some(offset)
    }

    /// An event borrows from the source, but lends its text only for as long as it lives itself.
    #[inline]
    fn in_source(&self, piece: &str) -> &'t str {
        let start: Option<usize> = self.offset_of(piece);
        start.map_or("", |start| &self.source[start..start + piece.len()])
    }

    #[cold]
    pub fn fail(&mut self, kind: ErrorKind, message: String, offset: usize) {
        self.has_ended = true;
        self.failure.get_or_insert(Failure {
            kind,
            message,
            offset,
        });
    }

    /// The next child of the innermost open element; `None` once that has ended.
    #[inline]
    pub fn step(&mut self, keeps_blanks: bool) -> Option<Tag<'t>> {
        self.text = Cow::Borrowed("");
        if std::mem::take(&mut self.is_in_empty) {
            return None;
        }
        self.events.config_mut().trim_text_start = !keeps_blanks;
        while !self.has_ended {
            match self.events.read_event() {
                Ok(Event::Start(start)) => {
                    let tag: Tag<'t> = self.tag(&start)?;
                    self.open.push(tag.qualified_name());
                    return Some(tag);
                }
                Ok(Event::Empty(start)) => {
                    let tag: Tag<'t> = self.tag(&start)?;
                    self.is_in_empty = true;
                    return Some(tag);
                }
                Ok(Event::End(end)) => {
                    if self.open.pop_if(|name| *name == &*end).is_none() {
                        self.mismatch(&end);
                    }
                    return None;
                }
                Ok(Event::Text(text)) => self.add_source_text(&text),
                Ok(other) => self.rare(&other),
                Err(error) => self.refuse(&error),
            }
        }
        None
    }

    #[inline]
    fn tag(&mut self, start: &BytesStart<'_>) -> Option<Tag<'t>> {
        let offset: usize = self.offset_of(start).unwrap_or(1) - 1;
        if self.open.len() >= MAX_DEPTH {
            let message: String = format!("elements nest more than {MAX_DEPTH} deep");
            self.fail(ErrorKind::Limit, message, offset);
        }
        self.check_length(start.len(), offset);
        (!self.has_ended).then(|| Tag {
            content: self.in_source(start),
            name_length: start.name().0.len(),
            offset,
        })
    }

    #[inline]
    fn check_length(&mut self, length: usize, offset: usize) {
        if length > self.max_token_bytes {
            let limit: usize = self.max_token_bytes;
            let message: String = format!(
                "a tag or a text is longer than the limit of {limit} bytes (`max_token_bytes`)"
            );
            self.fail(ErrorKind::Limit, message, offset);
        }
    }

    #[inline]
    fn add_source_text(&mut self, text: &str) {
        self.add_text(match text.as_bytes().contains(&b'\r') {
            true => Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")),
            false => Cow::Borrowed(self.in_source(text)),
        });
    }

    #[inline]
    fn add_text(&mut self, text: Cow<'t, str>) {
        match self.text.is_empty() {
            true => self.text = text,
            false => self.text.to_mut().push_str(&text),
        }
        self.check_length(self.text.len(), self.offset());
    }

    #[cold]
    fn rare(&mut self, event: &Event<'_>) {
        match event {
            Event::CData(text) => self.add_source_text(text),
            Event::GeneralRef(name) if escape::is_reference(name) => match escape::resolve(name) {
                Ok(text) => self.add_text(text),
                Err(message) => {
                    self.fail(ErrorKind::Syntax, message, self.offset() - name.len() - 2)
                }
            },
            Event::GeneralRef(name) => self.add_source_text(self.with_marks(name)),
            Event::PI(it) if it.target() == NEXT => self.breaks.push(self.text.len()),
            Event::PI(it) if it.target() == CHARACTER => {
                match it.content().trim().parse().ok().and_then(char::from_u32) {
                    Some(character) => self.add_text(Cow::Owned(character.into())),
                    None => {
                        let message: String = format!("`{CHARACTER}` names no character");
                        self.fail(ErrorKind::Syntax, message, self.offset_of(it).unwrap_or(0));
                    }
                }
            }
            Event::DocType(text) if text.contains("<!ENTITY") || text.contains("<!ATTLIST") => {
                let message: &str = "the DOCTYPE declares entities or default values, and the limit \
                                     on expanding those is none; remove it";
                self.fail(
                    ErrorKind::Limit,
                    message.into(),
                    self.offset_of(text).unwrap_or(0),
                );
            }
            Event::Eof => match self.open.last() {
                Some(name) => {
                    let name: String = shortened(name).escape_debug().to_string();
                    let message: String = format!("the file is cut off: `<{name}>` is not closed");
                    self.fail(ErrorKind::Truncated, message, self.source.len());
                }
                None => self.has_ended = true,
            },
            _ => {}
        }
    }

    /// What looked like a reference, with the `&` and the `;` around it.
    fn with_marks(&self, name: &str) -> &'t str {
        &self.source[self.offset() - name.len() - 2..self.offset()]
    }

    #[cold]
    fn mismatch(&mut self, found: &str) {
        let quoted = |name: &str| format!("`</{}>`", shortened(name).escape_debug());
        let message: String = match self.open.last() {
            Some(due) => format!("expected {}, found {}", quoted(due), quoted(found)),
            None => format!("{} closes nothing", quoted(found)),
        };
        let start: Option<usize> = self.source[..self.offset()].rfind("</");
        self.fail(ErrorKind::Syntax, message, start.unwrap_or(0));
    }

    #[cold]
    fn refuse(&mut self, error: &quick_xml::Error) {
        let offset: usize = self.base + self.events.error_position() as usize;
        let (kind, message): (ErrorKind, String) = match error {
            quick_xml::Error::Syntax(cause) if *cause != SyntaxError::InvalidBangMarkup => (
                ErrorKind::Truncated,
                format!("the file is cut off: {cause}"),
            ),
            _ => (
                ErrorKind::Syntax,
                format!("this is not well-formed XML: {error}"),
            ),
        };
        self.fail(kind, message, offset.min(self.source.len()));
    }
}
