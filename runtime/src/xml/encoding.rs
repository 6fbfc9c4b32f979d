//! Tells XML from other text, and turns it into UTF-8.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use quick_xml::events::Event;

use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{Issue, IssueKind, shortened};
use crate::model::origin::Origin;
use crate::store::text::Text;

pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Whether a text begins as XML does.
pub(crate) fn is_xml(text: &[u8]) -> bool {
    let text: &[u8] = text
        .strip_prefix(BYTE_ORDER_MARK.as_bytes())
        .unwrap_or(text);
    matches!(
        text.trim_ascii_start(),
        [b'<', b'?' | b'!' | b'_' | b'A'..=b'Z' | b'a'..=b'z', ..]
    )
}

/// The text in UTF-8. What the bytes show counts first, then the user's word, then the file's.
pub(super) fn decode(text: Text, origin: &Origin, issues: &mut Vec<Issue>) -> Result<Text> {
    if origin.utf16_order.is_some() {
        return Ok(text);
    }
    let encoding: &Encoding = match origin.code_page {
        _ if text.starts_with(BYTE_ORDER_MARK.as_bytes()) => UTF_8,
        Some(named) => named,
        None => declared(&text)?,
    };
    // A file that was saved again as UTF-8 often keeps its old declaration.
    if [UTF_8, UTF_16BE, UTF_16LE].contains(&encoding) {
        return Ok(mend_utf8(text, issues));
    }
    let (decoded, is_damaged): (Cow<'_, str>, bool) = encoding.decode_without_bom_handling(&text);
    let Cow::Owned(decoded) = decoded else {
        return Ok(text);
    };
    let damage: Option<usize> = decoded.find(char::REPLACEMENT_CHARACTER);
    let decoded: Text = Text::new(decoded.into_bytes());
    if let Some(at) = damage.filter(|_| is_damaged) {
        let message: String = format!(
            "this is no text in {}; name the file's encoding with the option `encoding`",
            encoding.name()
        );
        return Err(Error::new(ErrorKind::Syntax, message).at(decoded.position(at)));
    }
    if origin.code_page.is_none() && encoding.is_single_byte() && str::from_utf8(&text).is_ok() {
        let line: u64 = text.line(Encoding::ascii_valid_up_to(&text));
        let message: String = format!(
            "the file declares {}, but is UTF-8 throughout, and is read as that",
            encoding.name()
        );
        issues.push(Issue::new(IssueKind::Encoding, message, Some(line)));
        return Ok(text);
    }
    Ok(decoded)
}

/// What the XML declaration names, or else UTF-8.
fn declared(text: &[u8]) -> Result<&'static Encoding> {
    let mut reader: quick_xml::Reader<&[u8]> =
        quick_xml::Reader::from_reader(text.trim_ascii_start());
    let Ok(Event::Decl(declaration)) = reader.read_event() else {
        return Ok(UTF_8);
    };
    let Some(Ok(label)) = declaration.encoding() else {
        return Ok(UTF_8);
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let message: String = format!(
            "the file declares the unknown encoding {:?}; name its encoding with the option `encoding`",
            shortened(&label)
        );
        Error::new(ErrorKind::Syntax, message).at((1, 1))
    })
}

/// Reads the bytes that are not UTF-8 as Windows-1252.
fn mend_utf8(text: Text, issues: &mut Vec<Issue>) -> Text {
    let valid: usize = Encoding::utf8_valid_up_to(&text);
    if valid == text.len() {
        return text;
    }
    let message: &str =
        "text that is not UTF-8 is read as Windows-1252; the option `encoding` names another";
    issues.push(Issue::new(
        IssueKind::Encoding,
        message,
        Some(text.line(valid)),
    ));
    let mut mended: String = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        mended += chunk.valid();
        mended += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    Text::new(mended.into_bytes())
}
