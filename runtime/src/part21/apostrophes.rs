//! Tells the quotes of a statement from apostrophes that were not doubled.
//!
//! A reading says where each string begins and ends. It must give the statement balanced brackets
//! and as many values as are due. The reading with the fewest apostrophes wins; a tie has no winner.

use std::ops::Range;

use super::statement::skip_blanks;
use super::strings::{self, CodePage};

/// Each string is a level of recursion.
const MOST_STRINGS: usize = 512;
/// How many bytes the search may pass for each byte of the statement.
const STEPS_PER_BYTE: usize = 64;

/// The offsets of the two quotes of each string, for the list whose values begin at `inside` and
/// that ends `text`. That text has no line ends.
pub(super) fn strings(
    text: &[u8],
    inside: usize,
    due: Option<usize>,
    page: CodePage,
) -> Option<Vec<Range<usize>>> {
    let mut search = Search {
        text,
        due,
        page,
        steps: text.len() * STEPS_PER_BYTE,
        path: Vec::new(),
        best: None,
        fewest: usize::MAX,
    };
    search.between_strings(inside, State::default())?;
    search.best
}

/// What a reading has met so far.
#[derive(Clone, Copy, Default)]
struct State {
    /// The brackets that are open inside the list.
    depth: usize,
    commas: usize,
    apostrophes: usize,
}

/// Its methods give `None` when a limit ends the whole search.
struct Search<'t> {
    text: &'t [u8],
    due: Option<usize>,
    page: CodePage,
    steps: usize,
    path: Vec<Range<usize>>,
    /// The only reading that has `fewest` apostrophes.
    best: Option<Vec<Range<usize>>>,
    fewest: usize,
}

impl Search<'_> {
    /// The first byte from `at` on that is no blank, and its offset.
    fn next(&mut self, at: usize) -> Option<(usize, u8)> {
        let found = skip_blanks(self.text, at).unwrap_or(self.text.len());
        self.steps = self.steps.saturating_sub(found + 1 - at);
        Some((found, *self.text.get(found)?))
    }

    fn between_strings(&mut self, mut after: usize, mut state: State) -> Option<()> {
        while let Some((at, byte)) = self.next(after) {
            let previous = self.text[after - 1];
            match byte {
                b'\'' if matches!(previous, b'(' | b',') => return self.string(at, state),
                b'\'' | b';' => break,
                b',' if state.depth == 0 => state.commas += 1,
                b'(' => state.depth += 1,
                b')' if state.depth > 0 => state.depth -= 1,
                b')' => {
                    self.conclude(at + 1, state, previous == b',');
                    break;
                }
                _ => {}
            }
            after = at + 1;
        }
        Some(())
    }

    fn conclude(&mut self, after: usize, state: State, has_trailing_comma: bool) {
        let is_last = match self.next(after) {
            Some((at, byte)) => byte == b';' && self.next(at + 1).is_none(),
            None => true,
        };
        let fits =
            |due: usize| due == state.commas + 1 || (has_trailing_comma && due == state.commas);
        if is_last && self.due.is_none_or(fits) && state.apostrophes <= self.fewest {
            self.best = (state.apostrophes < self.fewest).then(|| self.path.clone());
            self.fewest = state.apostrophes;
        }
    }

    /// Tries each quote that could close the string at `open`.
    fn string(&mut self, open: usize, mut state: State) -> Option<()> {
        let mut at = open + 1;
        while let Some(quote) = strings::next_quote(self.text, at, self.page)
            && state.apostrophes <= self.fewest
        {
            self.steps = self.steps.checked_sub(quote + 1 - at)?;
            let with_one_more = State {
                apostrophes: state.apostrophes + 1,
                ..state
            };
            if self.text.get(quote + 1) == Some(&b'\'') {
                // Either a doubled apostrophe, or a single one at the end of the string.
                self.close(open..quote + 1, with_one_more)?;
                at = quote + 2;
            } else {
                self.close(open..quote, state)?;
                if self.is_between_values(quote) {
                    break;
                }
                (at, state) = (quote + 1, with_one_more);
            }
        }
        Some(())
    }

    fn close(&mut self, quotes: Range<usize>, state: State) -> Option<()> {
        let after = quotes.end + 1;
        if !matches!(self.next(after), Some((_, b',' | b')'))) {
            return Some(());
        }
        (self.path.len() < MOST_STRINGS).then(|| self.path.push(quotes))?;
        self.between_strings(after, state)?;
        self.path.pop().map(drop)
    }

    /// Whether a quote looks too much like the edge of a value to be taken for an apostrophe: as in
    /// `'a,'b'`, `'a' 'b'` and `'a',b'`, which lack a quote or a comma.
    fn is_between_values(&self, quote: usize) -> bool {
        let rest = &self.text[quote + 1..];
        let brackets = rest.iter().take_while(|&&byte| byte == b')').count();
        let begins_value = |text: &[u8]| text.first().is_some_and(|it| b"'$#(.*".contains(it));
        self.text[quote - 1] == b','
            || rest.trim_ascii_start().starts_with(b"'")
            || match &rest[brackets..] {
                [b',', b' ', more @ ..] => begins_value(more.trim_ascii_start()),
                [b',', ..] => true,
                _ => false,
            }
    }
}
