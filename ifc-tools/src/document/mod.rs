//! A file of requirements as a tree of XML elements. Nothing outside the file is ever read.

mod patterns;
mod slips;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use express_runtime::{Error, ErrorKind, Result};
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

pub(crate) use self::patterns::Patterns;
pub(crate) use self::slips::Slips;

pub(crate) const MOST_BYTES: usize = 64 << 20;
const DEEPEST: usize = 200;
const MOST_ATTRIBUTES: usize = 64;

/// Names have no prefix, since published files differ in their namespaces.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub line: u64,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found: Option<&(String, String)> = self.attributes.iter().find(|it| it.0 == name);
        found.map(|it| it.1.as_str())
    }

    /// An attribute without the spaces around it; empty if there is none.
    pub fn word(&self, name: &str) -> &str {
        self.attribute(name).unwrap_or_default().trim()
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |it| it.name == name)
    }

    pub fn child(&self, name: &'static str) -> Option<&Self> {
        self.all(name).next()
    }

    /// The elements called `name` in the children called `holder`.
    pub fn held(&self, holder: &'static str, name: &'static str) -> impl Iterator<Item = &Self> {
        self.all(holder).flat_map(move |it| it.all(name))
    }
}

/// The root element.
pub(crate) fn parse(bytes: &[u8], slips: &mut Slips) -> Result<Element> {
    if bytes.len() > MOST_BYTES {
        let message: String = format!(
            "a file of requirements may have {} MB at most",
            MOST_BYTES >> 20
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let text: Cow<'_, str> = decode(bytes, slips)?;
    let mut parser: Parser<'_> = Parser {
        text: &text,
        at: 0,
        line: 1,
        open: vec![Element::default()],
    };
    parser.run().map_err(|error| error.at(parser.position()))
}

fn syntax(cause: impl ToString) -> Error {
    Error::new(ErrorKind::Syntax, crate::terminal::safe(&cause.to_string()))
}

/// The library tells the details in the causes of its error.
fn malformed(error: impl std::error::Error + 'static) -> Error {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
    syntax(Vec::from_iter(causes.map(|it| it.to_string())).join(": "))
}

/// What the first bytes show counts first, then the declaration.
fn decode<'b>(bytes: &'b [u8], slips: &mut Slips) -> Result<Cow<'b, str>> {
    let declared = || match Reader::from_reader(bytes).read_event() {
        Ok(Event::Decl(it)) => Encoding::for_label_no_replacement(it.encoding()?.ok()?.as_bytes()),
        _ => None,
    };
    let encoding: &Encoding = match bytes {
        [b'<', 0, ..] => encoding_rs::UTF_16LE,
        [0, b'<', ..] => encoding_rs::UTF_16BE,
        // A file that was saved again as UTF-8 often keeps its old declaration.
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared().map_or(UTF_8, Encoding::output_encoding),
    };
    let (text, used, is_damaged): (Cow<'b, str>, &Encoding, bool) = encoding.decode(bytes);
    let before: &str = text
        .split(char::REPLACEMENT_CHARACTER)
        .next()
        .unwrap_or_default();
    let line = || 1 + before.matches('\n').count() as u64;
    match is_damaged {
        false => Ok(text),
        true if used == UTF_8 && Encoding::for_bom(bytes).is_none() => {
            slips.note(line(), "text that is not UTF-8 is read as Windows-1252");
            Ok(WINDOWS_1252.decode(bytes).0)
        }
        true => {
            Err(syntax(format!("this is no text in {}", used.name())).about(None, Some(line())))
        }
    }
}

struct Parser<'t> {
    text: &'t str,
    /// Where the present event starts, and on which line.
    at: usize,
    line: u64,
    /// The document itself, and the elements that have not ended yet.
    open: Vec<Element>,
}

impl Parser<'_> {
    fn run(&mut self) -> Result<Element> {
        let mut reader: Reader<&[u8]> = Reader::from_str(self.text);
        reader.config_mut().expand_empty_elements = true;
        loop {
            self.advance(reader.buffer_position() as usize);
            match reader.read_event().map_err(malformed)? {
                Event::Start(tag) => self.start(&tag)?,
                Event::End(_) => self.end(),
                Event::Text(text) => self.add_text(&text.xml10_content())?,
                Event::CData(text) => self.add_text(&text.xml10_content())?,
                Event::GeneralRef(name) => self.add_text(&resolve(&name)?)?,
                Event::Eof => return self.finish(),
                _ => {}
            }
        }
    }

    fn advance(&mut self, to: usize) {
        let bytes: &[u8] = self.text.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        self.line += (self.at..to.min(bytes.len())).filter(ends_line).count() as u64;
        self.at = to.min(bytes.len());
    }

    fn position(&self) -> (u64, u64) {
        let before: &str = self.text.get(..self.at).unwrap_or_default();
        let column: usize = before
            .chars()
            .rev()
            .take_while(|c| !matches!(c, '\n' | '\r'))
            .count();
        (self.line, 1 + column as u64)
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        if self.open.len() == 1 && !self.open[0].children.is_empty() {
            return Err(syntax("there is a second root element"));
        }
        let mut element: Element = Element {
            name: tag.local_name().into_inner().to_owned(),
            line: self.line,
            ..Element::default()
        };
        for (index, attribute) in tag.attributes().enumerate() {
            if index == MOST_ATTRIBUTES {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("an element has over {MOST_ATTRIBUTES} attributes"),
                ));
            }
            let attribute = attribute.map_err(malformed)?;
            let name: &str = attribute.key.into_inner();
            if name != "xmlns" && !name.contains(':') {
                let value: Cow<'_, str> = attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map_err(malformed)?;
                element
                    .attributes
                    .push((name.to_owned(), value.into_owned()));
            }
        }
        self.open.push(element);
        match self.open.len() > DEEPEST {
            true => Err(Error::new(
                ErrorKind::Limit,
                format!("elements nest deeper than {DEEPEST}"),
            )),
            false => Ok(()),
        }
    }

    fn end(&mut self) {
        let ended: Option<Element> = self.open.pop();
        if let Some(parent) = self.open.last_mut() {
            parent.children.extend(ended);
        }
    }

    fn add_text(&mut self, text: &str) -> Result<()> {
        match &mut self.open[..] {
            [_] if !text.trim().is_empty() => {
                return Err(syntax("this is no XML: it has text outside any element"));
            }
            [_, .., element] if element.children.is_empty() => element.text += text,
            _ => {}
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<Element> {
        match &mut self.open[..] {
            [_, .., last] => Err(Error::new(
                ErrorKind::Truncated,
                format!("the file ends inside the element of line {}", last.line),
            )),
            other => other
                .first_mut()
                .and_then(|it| it.children.pop())
                .ok_or_else(|| syntax("the file has no element")),
        }
    }
}

fn resolve(name: &BytesRef<'_>) -> Result<String> {
    let character: Option<String> = name
        .resolve_char_ref()
        .map_err(malformed)?
        .map(String::from);
    let text: Option<String> =
        character.or_else(|| quick_xml::escape::resolve_xml_entity(name).map(String::from));
    text.ok_or_else(|| {
        syntax(format!(
            "`&{};` is none of XML's own entities, and no other is expanded",
            &**name
        ))
    })
}
