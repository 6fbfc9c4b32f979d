//! Text to and from its spelling in XML. No entity but XML's own five is ever expanded.

use std::borrow::Cow;
use std::io::Write;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::BytesRef;

use super::CHARACTER;
use crate::issue::shortened;

/// The text that `&name;` stands for; or why there is none.
pub(super) fn resolve(name: &str) -> Result<Cow<'static, str>, String> {
    match (
        resolve_xml_entity(name),
        BytesRef::new(name).resolve_char_ref(),
    ) {
        (Some(text), _) => Ok(Cow::Borrowed(text)),
        (_, Ok(Some(character))) => Ok(Cow::Owned(character.into())),
        (_, Ok(None)) => Err(format!(
            "the entity `&{};` is not one of XML's own five, and no other is expanded",
            shortened(name).escape_debug()
        )),
        (_, Err(_)) => Err(format!(
            "`&{};` is no character",
            shortened(name).escape_debug()
        )),
    }
}

/// Whether what stands between `&` and `;` is meant as a reference.
pub(super) fn is_reference(name: &str) -> bool {
    !name.is_empty() && name.chars().all(is_in_reference)
}

fn is_in_reference(c: char) -> bool {
    c.is_alphanumeric() || "#_-.:".contains(c)
}

/// Whether an attribute's value is other than it is written.
#[inline]
pub(super) fn is_escaped(raw: &str) -> bool {
    raw.bytes()
        .fold(false, |is, byte| is | (byte == b'&') | (byte < b' '))
}

/// The value of an attribute (XML 1.0, 3.3.3), and whether it has an `&` that begins no reference.
pub(super) fn attribute_value(raw: &str) -> Result<(String, bool), String> {
    let spaced: String = raw.replace("\r\n", " ").replace(['\t', '\r', '\n'], " ");
    let mut pieces = spaced.split('&');
    let mut value: String = pieces.next().unwrap_or_default().to_owned();
    let mut has_lone_ampersand: bool = false;
    for piece in pieces {
        match piece.split_once(';').filter(|(name, _)| is_reference(name)) {
            Some((name, rest)) => value.extend([&*resolve(name)?, rest]),
            None => {
                value.extend(["&", piece]);
                has_lone_ampersand = true;
            }
        }
    }
    Ok((value, has_lone_ampersand))
}

/// Whether XML 1.0 has no way to write a character, not even by its number.
pub(super) fn is_forbidden(c: char) -> bool {
    (c < ' ' && !is_break(c)) || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Whether it is a character that the XSD's `normalizedString` turns into a space.
pub(super) fn is_break(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r')
}

/// Appends text for an element; or for an attribute, if it has no forbidden character.
pub(super) fn put(text: &str, out: &mut Vec<u8>) {
    let is_special = |c: char| matches!(c, '<' | '>' | '&' | '"') || is_break(c) || is_forbidden(c);
    let mut rest: &str = text;
    while let Some((at, special)) = rest.char_indices().find(|&(_, c)| is_special(c)) {
        out.extend_from_slice(&rest.as_bytes()[..at]);
        rest = &rest[at + special.len_utf8()..];
        match special {
            '<' => out.extend_from_slice(b"&lt;"),
            '>' => out.extend_from_slice(b"&gt;"),
            '&' => out.extend_from_slice(b"&amp;"),
            '"' => out.extend_from_slice(b"&quot;"),
            _ if is_break(special) => drop(write!(out, "&#{};", u32::from(special))),
            _ => drop(write!(out, "<?{CHARACTER} {}?>", u32::from(special))),
        }
    }
    out.extend_from_slice(rest.as_bytes());
}
