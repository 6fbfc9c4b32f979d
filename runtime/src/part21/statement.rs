//! Finds statements and section keywords without reading values.

use super::error::{Problem, ScanError};
use super::strings;

/// The offset after any spaces, line ends and comments at `at`.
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
            _ => return Ok(at),
        }
    }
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

/// The offset after the next `;` that is outside strings and comments.
pub(super) fn end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr3(b';', b'\'', b'/', text.get(at..)?)?;
        at = match text[at] {
            b';' => return Some(at + 1),
            b'\'' => strings::end(text, at + 1)? + 1,
            _ => skip_blanks(text, at).ok()?.max(at + 1),
        };
    }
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
        if let Some(end) = keyword(text, at, "ENDSEC") {
            return Some(end);
        }
        at = match text.get(at)? {
            b'\'' => strings::end(text, at + 1)? + 1,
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
