//! Finds statements and section keywords without reading values.

use super::error::{Problem, ScanError};
use super::strings::{self, CodePage};
use super::{END, ENDSEC};
use crate::model::Model;

/// The section that a statement stands in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Header,
    Data,
}

/// The offset after any spaces, line ends, comments and directions to a printer at `at`.
#[inline]
pub(super) fn skip_blanks(text: &[u8], mut at: usize) -> Result<usize, ScanError> {
    loop {
        match text.get(at) {
            Some(b' ' | b'\n' | b'\r' | b'\t' | 0x0b | 0x0c) => at += 1,
            Some(b'/') => match literal(text, at, "/*") {
                Some(inside) => {
                    at = comment_end(text, inside).ok_or(ScanError {
                        at,
                        problem: Problem::Unclosed(&"a comment"),
                    })?
                }
                None => return Ok(at),
            },
            Some(b'\\') => match print_directive(text, at) {
                Some(after) => at = after,
                None => return Ok(at),
            },
            _ => return Ok(at),
        }
    }
}

#[cold]
fn print_directive(text: &[u8], at: usize) -> Option<usize> {
    literal(text, at, r"\N\").or_else(|| literal(text, at, r"\F\"))
}

fn comment_end(text: &[u8], inside: usize) -> Option<usize> {
    memchr::memchr_iter(b'*', &text[inside..]).find_map(|star| literal(text, inside + star, "*/"))
}

/// The offset after `word`, if that stands at `at`: in any letter case, and wrapped anywhere.
pub(super) fn literal(text: &[u8], mut at: usize, word: &str) -> Option<usize> {
    for wanted in word.bytes() {
        while matches!(text.get(at)?, b'\r' | b'\n') {
            at += 1;
        }
        at = text[at].eq_ignore_ascii_case(&wanted).then_some(at + 1)?;
    }
    Some(at)
}

/// The offset after `word;`, if that stands at `at`.
pub(super) fn keyword(text: &[u8], at: usize, word: &str) -> Option<usize> {
    literal(text, skip_blanks(text, literal(text, at, word)?).ok()?, ";")
}

/// The offset after the record that begins at `start` in a model's text.
pub(super) fn record_end(model: &Model, start: usize) -> usize {
    let (text, origin) = (&model.population.text, &model.origin);
    let mended = origin.outline.as_ref().map_or(&[][..], |it| &it.mended);
    match mended.binary_search_by_key(&start, |it| it.start) {
        Ok(index) => mended[index].end,
        Err(_) => end(text, start, origin.code_page).unwrap_or(text.len()),
    }
}

/// The offset after the next `;` that is outside strings and comments.
fn end(text: &[u8], mut at: usize, page: CodePage) -> Option<usize> {
    loop {
        at += memchr::memchr3(b';', b'\'', b'/', text.get(at..)?)?;
        at = match text[at] {
            b';' => return Some(at + 1),
            b'\'' => strings::end(text, at + 1, page)? + 1,
            _ => skip_blanks(text, at).ok()?.max(at + 1),
        };
    }
}

/// The offset after `#`, digits and spaces at `at`.
fn after_id(text: &[u8], at: usize) -> Option<usize> {
    let rest = text.get(at..)?.strip_prefix(b"#")?;
    let is_part = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'\r' | b'\n');
    let (digits, rest) = rest.split_at(rest.iter().take_while(is_part).count());
    let spaces = rest
        .iter()
        .take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r'));
    let end = at + 1 + digits.len() + spaces.count();
    digits.iter().any(u8::is_ascii_digit).then_some(end)
}

/// As much of `text` as a keyword at `at` and its `;` may span. Without a bound, a search would pass
/// the same long comment again and again.
pub(super) fn near(text: &[u8], at: usize) -> &[u8] {
    const SPAN: usize = 1024;
    &text[..text.len().min(at + SPAN)]
}

/// Whether `NAME(` stands at `at`.
fn is_named_list(text: &[u8], at: usize) -> bool {
    let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_\r\n".contains(byte);
    let end = at + text[at..].iter().take_while(is_part).count();
    end > at && text[end..].trim_ascii_start().starts_with(b"(")
}

/// Whether a record begins at `at`, even one that lacks its `=`.
pub(super) fn is_record(text: &[u8], at: usize) -> bool {
    after_id(text, at).is_some_and(|end| {
        matches!(text.get(end), Some(b'=' | b'/' | b'\\')) || is_named_list(text, end)
    })
}

/// Whether what stands at `at` can only begin a statement, or close or open a section.
pub(super) fn is_boundary(text: &[u8], at: usize, place: Place) -> bool {
    match text.get(at).map(u8::to_ascii_uppercase) {
        Some(b'#') => {
            let rest = after_id(text, at).and_then(|end| text[end..].strip_prefix(b"="));
            // A string that only mentions an id does not go on like this.
            rest.is_some_and(|rest| !matches!(rest.first(), Some(b'\'' | b',' | b'0'..=b'9')))
        }
        Some(b'D' | b'E') => [ENDSEC, END, "DATA"]
            .iter()
            .any(|word| keyword(near(text, at), at, word).is_some()),
        Some(b'F') if place == Place::Header => {
            literal(text, at, "FILE_").is_some() && is_named_list(text, at)
        }
        _ => false,
    }
}

/// Whether a string's content is more likely several records. An apostrophe that was not doubled can
/// leave one string open, as in `'6''`, and another can close it, as in `''tis'`. Together they are
/// valid, but the first and the last line then each hold half a string.
pub(super) fn holds_records(content: &[u8]) -> bool {
    let begins_record = |&at: &usize| {
        let before = content[..at].trim_ascii_end();
        before.len() < at && before.ends_with(b");") && is_boundary(content, at, Place::Data)
    };
    let has_half_a_string = |line: &[u8]| memchr::memchr_iter(b'\'', line).count() % 4 == 2;
    let mut starts = memchr::memchr_iter(b'#', content).filter(begins_record);
    starts.next().is_some_and(|first| {
        let last = starts.next_back().unwrap_or(first);
        has_half_a_string(&content[..first]) && has_half_a_string(&content[last..])
    })
}

pub(super) fn has_end_marker(text: &[u8]) -> bool {
    memchr::memrchr2_iter(b'E', b'e', text).any(|at| keyword(near(text, at), at, END).is_some())
}

/// `text` without what editors and old systems pad a file with.
pub(super) fn without_padding(text: &[u8]) -> &[u8] {
    const END_OF_FILE: u8 = 0x1a;
    let is_padding = |byte: &u8| matches!(*byte, 0 | END_OF_FILE) || byte.is_ascii_whitespace();
    let last = text.iter().rposition(|byte| !is_padding(byte));
    &text[..last.map_or(0, |last| last + 1)]
}

/// The name of the section at `at` and the offset after it, if it is one that is not interpreted.
pub(super) fn kept_section(text: &[u8], at: usize) -> Option<(&'static str, usize)> {
    ["ANCHOR", "REFERENCE", "SIGNATURE"]
        .into_iter()
        .find_map(|name| Some((name, literal(text, at, name)?)))
}

/// The offset after the ENDSEC of a section that is not interpreted. Its statements may hold
/// `<addresses>`, in which quotes and slashes mean nothing.
pub(super) fn section_end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = skip_blanks(text, at).ok()?;
        if let Some(end) = keyword(text, at, ENDSEC) {
            return Some(end);
        }
        at = match text.get(at)? {
            b'\'' => strings::end(text, at + 1, None)? + 1,
            b'<' => at + memchr::memchr(b'>', &text[at..])? + 1,
            _ => at + 1,
        };
    }
}

/// The error for text that is not `what`. A beginning of one of `words` at the very end of the text
/// is a cut, not a misspelling.
pub(super) fn unexpected(
    text: &[u8],
    at: usize,
    what: &'static &'static str,
    words: &[&str],
) -> ScanError {
    let rest = text[at.min(text.len())..].trim_ascii_end();
    let is_cut = words.iter().any(|word| {
        word.as_bytes()
            .get(..rest.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(rest))
    });
    ScanError::expected(
        if is_cut || rest == b"/" {
            text.len()
        } else {
            at
        },
        what,
    )
}
