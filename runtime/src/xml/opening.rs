//! What stands before the first instance: the root, the header, and whatever names the schema.

use std::borrow::Cow;
use std::ops::Range;

use express_dictionary::Dictionary;

use super::cursor::{Cursor, Position, Tag, local};
use super::encoding::{self, BYTE_ORDER_MARK};
use super::notes::{Note, Notes};
use super::{DEFAULT_ROOT, escape};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{Issue, shortened};
use crate::model::Header;
use crate::model::origin::Origin;
use crate::model::schema_name::in_address;
use crate::options::ReadOptions;
use crate::store::text::Text;

const ROOTS: [&str; 3] = ["ifcXML", DEFAULT_ROOT, UNIT];
/// The "unit of serialization", which holds the instances.
const UNIT: &str = "uos";
/// What begins the namespace of a schema in the default configuration.
pub(super) const DEFAULT_NAMESPACE: &str = "urn:iso10303-28:schema/";
/// The XML attributes that may name the schema, the most reliable first. The element's own namespace
/// stands in the place of `xmlns`.
const HINTS: [&str; 5] = [
    "schema_name",
    "xmlns",
    "schemaLocation",
    "express",
    "configuration",
];

/// The start of a text whose instances are yet to be read.
pub(crate) struct Opening {
    pub header: Header,
    /// Where the schema is named, or else the root.
    pub schema_offset: usize,
    pub(super) is_default: bool,
    /// The offset of the first instance, and the names of the elements around it.
    pub(super) start: (usize, Vec<Range<usize>>),
    pub(super) issues: Vec<Issue>,
}

/// Whether an element only holds instances.
pub(super) fn is_frame(name: &str, dictionary: &Dictionary) -> bool {
    name == UNIT && dictionary.entity_index(name).is_none()
}

struct Scanner<'t> {
    cursor: Cursor<'t>,
    header: Header,
    notes: Notes<'t>,
    /// The names that were found, each with its rank in [`HINTS`] and its offset.
    hints: Vec<(usize, usize, String)>,
}

impl Opening {
    /// Gives the text in UTF-8, with its opening.
    pub fn scan(text: Text, origin: &Origin, options: &ReadOptions) -> Result<(Text, Self)> {
        let mut issues: Vec<Issue> = Vec::new();
        let text: Text = encoding::decode(text, origin, &mut issues)?;
        let source: &str = super::load::as_str(&text)?;
        let offset: usize = source.len() - source.trim_start_matches(BYTE_ORDER_MARK).len();
        let start: Position<'_> = Position {
            offset,
            open: Vec::new(),
        };
        let mut scanner: Scanner<'_> = Scanner {
            cursor: Cursor::new(source, start, options.max_token_bytes),
            header: Header {
                implementation_level: "2;1".into(),
                ..Header::default()
            },
            notes: Notes::default(),
            hints: Vec::new(),
        };
        let root: Option<Tag<'_>> = scanner.root();
        let first: Option<usize> = root.and_then(|root| scanner.up_to_instances(root));
        let Scanner {
            mut cursor,
            mut header,
            notes,
            hints,
        } = scanner;
        let (Some(root), None) = (root, &cursor.failure) else {
            let none = || {
                Error::new(ErrorKind::Truncated, "the XML has no element")
                    .at(text.position(text.len()))
            };
            return Err(cursor.failure.map_or_else(none, |it| it.into_error(&text)));
        };
        let first: usize = first.unwrap_or(cursor.offset());
        let mut open: Vec<&str> = std::mem::take(&mut cursor.open);
        open.retain(|name| cursor.offset_of(name) < Some(first));
        let range = |name: &str| {
            cursor
                .offset_of(name)
                .map(|start| start..start + name.len())
        };
        // Of two that rank alike, the inner one is nearer to the instances.
        let hint = hints.into_iter().rev().min_by_key(|&(rank, ..)| rank);
        let schema_offset: usize = hint.as_ref().map_or(root.offset, |&(_, offset, _)| offset);
        header.schemas.extend(hint.map(|(.., name)| name));
        issues.extend(
            notes
                .issues(|offset| text.line(offset))
                .map(|(_, issue)| issue),
        );
        let opening: Self = Self {
            header,
            schema_offset,
            is_default: root.name() == DEFAULT_ROOT,
            start: (first, open.into_iter().filter_map(range).collect()),
            issues,
        };
        Ok((text, opening))
    }
}

impl<'t> Scanner<'t> {
    fn root(&mut self) -> Option<Tag<'t>> {
        let root: Tag<'t> = self.child()?;
        let message: String = match root.name() {
            name if ROOTS.iter().any(|it| it.eq_ignore_ascii_case(name)) => return Some(root),
            name if name.eq_ignore_ascii_case("html") => {
                "this is an HTML page, not a model".to_owned()
            }
            name => format!(
                "this is XML, but no model: its root is `{}`, not `ifcXML` or `{DEFAULT_ROOT}`",
                shortened(name).escape_debug()
            ),
        };
        self.cursor.fail(ErrorKind::Syntax, message, root.offset);
        None
    }

    /// Gives the offset of the first instance, if there is one.
    fn up_to_instances(&mut self, root: Tag<'t>) -> Option<usize> {
        self.take_hints(root);
        loop {
            let Some(tag) = self.child() else {
                if self.cursor.open.is_empty() || self.cursor.has_ended {
                    return None;
                }
                continue;
            };
            match tag.name() {
                UNIT => self.take_hints(tag),
                "header" | "iso_10303_28_header" => self.header(),
                "express" | "schema_population" | "configuration"
                    if self.cursor.open.len() <= 2 =>
                {
                    self.take_hints(tag);
                    self.skip();
                }
                _ => return Some(tag.offset),
            }
        }
    }

    fn child(&mut self) -> Option<Tag<'t>> {
        let tag: Option<Tag<'t>> = self.cursor.step(false);
        if !self.cursor.text.trim_ascii().is_empty() {
            self.notes.add(Note::StrayText, self.cursor.offset(), None);
        }
        tag
    }

    /// Passes the rest of the open element.
    fn skip(&mut self) {
        let mut depth: usize = 1;
        while depth > 0 {
            depth = if self.cursor.step(false).is_some() {
                depth + 1
            } else {
                depth - 1
            };
        }
    }

    fn take_hints(&mut self, tag: Tag<'t>) {
        let prefix: Option<&str> = tag
            .qualified_name()
            .split_once(':')
            .map(|(prefix, _)| prefix);
        for attribute in tag.attributes() {
            let attribute = match attribute {
                Ok(attribute) => attribute,
                Err(error) => {
                    let message: String = format!("a tag is not well-formed: {error}");
                    return self.cursor.fail(ErrorKind::Syntax, message, tag.offset);
                }
            };
            let kind: &str = match attribute.key.0.strip_prefix("xmlns:") {
                Some(declared) if Some(declared) == prefix => "xmlns",
                Some(_) => HINTS[HINTS.len() - 1],
                None => local(attribute.key.0),
            };
            let Ok((value, _)) = escape::attribute_value(&attribute.value) else {
                continue;
            };
            let name: Option<String> = match value.strip_prefix(DEFAULT_NAMESPACE) {
                Some(name) => Some(name.to_owned()),
                None if kind == HINTS[0] => Some(value).filter(|it| !it.trim().is_empty()),
                None => in_address(&value),
            };
            if let (Some(rank), Some(name)) = (HINTS.iter().position(|&it| it == kind), name) {
                // The default namespace is that of the instances, even under a prefixed `uos`.
                let at: usize = if attribute.key.0 == "xmlns" {
                    self.hints.len()
                } else {
                    self.hints.partition_point(|it| it.1 < tag.offset)
                };
                self.hints.insert(at, (rank, tag.offset, name));
            }
        }
    }

    fn header(&mut self) {
        while let Some(tag) = self.child() {
            let texts: Vec<String> = self.texts();
            let header: &mut Header = &mut self.header;
            let single: &mut String = match tag.name() {
                "name" => &mut header.name,
                "time_stamp" => &mut header.time_stamp,
                "preprocessor_version" => &mut header.preprocessor_version,
                "originating_system" => &mut header.originating_system,
                "authorization" => &mut header.authorization,
                name => {
                    match name {
                        "author" => header.author.extend(texts),
                        "organization" => header.organization.extend(texts),
                        "documentation" => header.description.extend(texts),
                        _ => self.notes.add(Note::UnknownElement(name), tag.offset, None),
                    }
                    continue;
                }
            };
            match single.is_empty() {
                true => *single = texts.concat(),
                false => self.notes.add(Note::Repeated(tag.name()), tag.offset, None),
            }
        }
    }

    /// The strings in the open element. The standard's header has an author's name and address in
    /// elements of their own; each is a string here.
    fn texts(&mut self) -> Vec<String> {
        let (mut texts, mut depth): (Vec<String>, usize) = (Vec::new(), 1);
        let mut has_children: bool = false;
        while depth > 0 {
            self.cursor.breaks.clear();
            let is_start: bool = self.cursor.step(true).is_some();
            (depth, has_children) = (
                if is_start { depth + 1 } else { depth - 1 },
                has_children || is_start,
            );
            let text: Cow<'t, str> = std::mem::take(&mut self.cursor.text);
            if has_children && text.trim_ascii().is_empty() {
                continue;
            }
            let mut start: usize = 0;
            for &end in &self.cursor.breaks {
                let line: &str = &text[std::mem::replace(&mut start, end)..end];
                texts.push(line.strip_suffix('\n').unwrap_or(line).to_owned());
            }
            texts.push(text[start..].to_owned());
        }
        texts
    }
}
