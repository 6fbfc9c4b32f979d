//! Sorts the XML attributes of a start tag into values and the encoding's own marks.

use std::borrow::Cow;

use express_dictionary::{EntityIndex, Symbol};

use super::Reader;
use crate::error::ErrorKind;
use crate::xml::cursor::{Tag, local};
use crate::xml::escape;
use crate::xml::notes::Note;

/// An XML attribute that may be the value of an attribute of the schema.
#[derive(Clone, Copy)]
pub(super) struct Field<'t> {
    pub name: &'t str,
    pub raw: &'t str,
}

/// A start tag with its marks. A mark that it lacks is empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Element<'t> {
    pub name: &'t str,
    pub offset: usize,
    pub id: &'t str,
    /// `ref` or `href`.
    pub reference: &'t str,
    /// `xsi:type` without its prefix; of a complex instance, `entities`.
    pub type_name: &'t str,
    /// `arraySize`; of a binary, `extraBits`.
    pub size: &'t str,
    pub position: Option<[u32; 2]>,
    pub is_nil: bool,
    /// Whether it says that it is an aggregate.
    pub is_aggregate: bool,
    pub has_fields: bool,
}

impl<'t> Reader<'t> {
    #[inline]
    pub(super) fn element(&mut self, tag: Tag<'t>) -> Element<'t> {
        let mut element: Element<'t> = Element {
            name: tag.name(),
            offset: tag.offset,
            ..Element::default()
        };
        if tag.has_attributes() {
            self.sort_attributes(tag, &mut element);
        }
        element
    }

    fn sort_attributes(&mut self, tag: Tag<'t>, element: &mut Element<'t>) {
        for attribute in tag.attributes() {
            let (name, raw): (&'t str, &'t str) = match attribute {
                Ok(attribute) => match attribute.value {
                    Cow::Borrowed(raw) => (attribute.key.0, raw),
                    Cow::Owned(_) => unreachable!("quick-xml borrows the values that it reads"),
                },
                Err(error) => {
                    let message: String = format!("a tag is not well-formed: {error}");
                    return self.cursor.fail(ErrorKind::Syntax, message, tag.offset);
                }
            };
            match name {
                "id" => self.mark(&mut element.id, name, raw),
                "ref" => self.mark(&mut element.reference, name, raw),
                "xsi:nil" => element.is_nil = is_true(raw),
                "xsi:type" => self.mark(&mut element.type_name, name, local(raw)),
                _ => self.sort_rare(element, Field { name, raw }),
            }
        }
        element.has_fields = !self.fields.is_empty();
    }

    #[inline]
    fn mark(&mut self, mark: &mut &'t str, name: &'t str, value: &'t str) {
        match *mark {
            "" => *mark = value.trim_ascii(),
            first if first == value => {}
            _ => self.note(Note::Repeated(name), self.offset_of(name)),
        }
    }

    #[inline]
    fn sort_rare(&mut self, element: &mut Element<'t>, field: Field<'t>) {
        let Field { name, raw } = field;
        let bare: &'t str = local(name);
        let has_prefix: bool = bare.len() < name.len();
        match bare {
            _ if !has_prefix && name.starts_with(|c: char| c.is_ascii_uppercase()) => {
                self.fields.push(field)
            }
            _ if name == "xmlns" || name.starts_with("xmlns:") => {}
            "pos" => element.position = position(raw),
            "cType" | "itemType" => element.is_aggregate = true,
            "arraySize" => (element.size, element.is_aggregate) = (raw, true),
            "extraBits" => element.size = raw,
            "nil" => element.is_nil = is_true(raw),
            "href" | "ref" => self.mark(
                &mut element.reference,
                name,
                raw.strip_prefix('#').unwrap_or(raw),
            ),
            "type" if has_prefix => self.mark(&mut element.type_name, name, local(raw)),
            "entities" if element.name == crate::xml::COMPLEX => element.type_name = raw,
            "schemaLocation" | "attributeType" => {}
            "path" | "proxy" | "edo" => self.note(Note::Unused(name), self.offset_of(name)),
            _ if has_prefix && !bare.starts_with(|c: char| c.is_ascii_uppercase()) => {
                self.note(Note::Unused(name), self.offset_of(name));
            }
            _ => self.fields.push(Field { name: bare, raw }),
        }
    }

    /// The text that a field stands for.
    #[inline]
    pub(super) fn unescaped(&mut self, field: Field<'t>) -> Cow<'t, str> {
        if !escape::is_escaped(field.raw) {
            return Cow::Borrowed(field.raw);
        }
        let offset: usize = self.offset_of(field.name);
        match escape::attribute_value(field.raw) {
            Ok((value, has_lone_ampersand)) => {
                if has_lone_ampersand {
                    self.note(Note::LoneAmpersand, offset);
                }
                Cow::Owned(value)
            }
            Err(message) => {
                self.cursor.fail(ErrorKind::Syntax, message, offset);
                Cow::Borrowed("")
            }
        }
    }

    #[inline]
    pub(super) fn symbol(&self, name: &str) -> Option<&'t Symbol> {
        let symbols: &'t express_dictionary::Symbols = self.dictionary.symbols();
        symbols.find(name).map(|symbol| symbols.get(symbol))
    }

    #[inline]
    pub(super) fn entity_named(&mut self, name: &str, offset: usize) -> Option<EntityIndex> {
        let entity: EntityIndex = self.symbol(name)?.entity?;
        let own: &str = &self.dictionary.entity_data(entity).name;
        // The default configuration gives a name in lower case a capital.
        if own.get(1..) != name.get(1..) && own.eq_ignore_ascii_case(name) {
            self.note(Note::LetterCase, offset);
        }
        Some(entity)
    }

    /// The entity that an element names, by its `xsi:type` or else by itself.
    #[inline]
    pub(super) fn entity_of(&mut self, element: &Element<'t>) -> Option<EntityIndex> {
        match element.type_name {
            _ if !element.reference.is_empty() || element.name == crate::xml::COMPLEX => None,
            "" => self.entity_named(element.name, element.offset),
            name => self.entity_named(name, element.offset),
        }
    }
}

fn is_true(text: &str) -> bool {
    matches!(text.trim_ascii(), "true" | "1")
}

/// The first two indices of a `pos`.
fn position(text: &str) -> Option<[u32; 2]> {
    let mut indices = text.split_ascii_whitespace().map(str::parse::<u32>);
    Some([
        indices.next()?.ok()?,
        indices.next().unwrap_or(Ok(u32::MAX)).ok()?,
    ])
}
