//! Finds where a statement ends that the scanner could not read.

use super::statement::{Place, holds_records, is_boundary, skip_blanks};
use super::strings::{self, CodePage};

/// What a walk that believes every quote comes to.
pub(super) enum Walk {
    /// The statement ends before this offset, with balanced brackets and a `;`.
    End(usize),
    /// It seems to end before the first offset, but not as a statement does. The second is how far
    /// it would reach with a comment that it leaves open.
    Ragged(usize, usize),
    /// At this offset a quote stands where no string can begin or end.
    Misquoted(usize),
    /// The text ends first.
    Cut,
}

/// Follows the statement at `start` to its `;`, or to where the next one begins.
pub(super) fn believing_quotes(text: &[u8], start: usize, place: Place, page: CodePage) -> Walk {
    let (mut after, mut depth) = (start + 1, 0_isize);
    loop {
        let Some((at, byte)) = next_byte(text, after) else {
            return Walk::Cut;
        };
        let previous = text[after - 1];
        let is_inside_word = at == after && previous.is_ascii_alphanumeric() && byte != b'#';
        if !is_inside_word && is_boundary(text, at, place) {
            return Walk::Ragged(after, if depth > 0 { at } else { after });
        }
        after = at + 1;
        match byte {
            b'(' => depth += 1,
            b')' => depth -= 1,
            b';' if depth == 0 && previous == b')' => return Walk::End(after),
            b';' if depth <= 0 || previous == b')' => return Walk::Ragged(after, after),
            b'\'' if !matches!(previous, b'(' | b',') => return Walk::Misquoted(at),
            b'\'' => {
                let close = strings::end(text, after, page);
                match close.and_then(|close| Some((close, next_byte(text, close + 1)?))) {
                    Some((close, _)) if holds_records(&text[after..close]) => {
                        return Walk::Misquoted(close);
                    }
                    Some((close, (_, b',' | b')' | b';'))) => after = close + 1,
                    Some((_, (next, _))) => return Walk::Misquoted(next),
                    None => return Walk::Cut,
                }
            }
            _ => {}
        }
    }
}

fn next_byte(text: &[u8], after: usize) -> Option<(usize, u8)> {
    let at = skip_blanks(text, after).ok()?;
    Some((at, *text.get(at)?))
}

/// The end of the statement at `start`, whatever its quotes say: the first `);` that ends a
/// line, or either of the two that another statement follows. `is_whole` says that `text` is not just
/// the first part of a file.
pub(super) fn ignoring_quotes(
    text: &[u8],
    start: usize,
    place: Place,
    is_whole: bool,
) -> Option<usize> {
    let mut at = start;
    loop {
        at += memchr::memchr3(b';', b'\n', b'\r', &text[at..])?;
        let before = text[start..at].trim_ascii_end();
        let next = skip_likely_comments(text, at + 1, is_whole)?;
        let ends_line = text[at..next].iter().any(|it| matches!(it, b'\n' | b'\r'));
        let is_closed = text[at] == b';' && before.ends_with(b")");
        if (is_closed && ends_line) || ((is_closed || ends_line) && is_boundary(text, next, place))
        {
            return Some(match text[at] {
                b';' => at + 1,
                _ => start + before.len(),
            });
        }
        at = next;
    }
}

/// Passes blanks and comments. A `/*` may lie in a string here, so it counts only if it is closed
/// before the next one opens.
fn skip_likely_comments(text: &[u8], mut at: usize, is_whole: bool) -> Option<usize> {
    loop {
        at = text.len() - text[at..].trim_ascii_start().len();
        let Some(inside) = text[at..].strip_prefix(b"/*") else {
            return Some(at);
        };
        let opens = |star: usize| inside[..star].ends_with(b"/");
        let closes = |star: usize| inside[star + 1..].starts_with(b"/");
        match memchr::memchr_iter(b'*', inside).find(|&star| opens(star) || closes(star)) {
            Some(star) if !opens(star) => at += "/*".len() + star + "*/".len(),
            None if !is_whole => return None,
            _ => return Some(at),
        }
    }
}
