//! Prints tokens and remarks, and breaks the lines that are too long.
//!
//! A run of tokens that does not fit is split at its loosest operator. With none left, it is split
//! inside its brackets.

use std::ops::Range;

use super::lines::{LineStart, STEP};
use super::spelling::{Word, words};
use crate::syntax::lexer::Lexed;
use crate::syntax::token::Kind;

const WIDTH: usize = 100;

struct Printer<'a, 's> {
    lexed: &'a Lexed<'s>,
    words: Vec<Word<'s>>,
    /// The width of all the tokens before each.
    offsets: Vec<usize>,
    /// For an opening bracket the index of its closing one; for any other token its own.
    ends: Vec<usize>,
    out: String,
    column: usize,
    /// The indent of the line that is being written.
    indent: usize,
    /// A line break that waits for the remarks that trail the last token: its indent, and whether a
    /// blank line comes with it.
    pending: Option<(usize, bool)>,
}

pub(super) fn print(lexed: &Lexed, lines: &[LineStart]) -> String {
    let mut printer = Printer::new(lexed);
    let count = lexed.tokens.len();
    for (index, line) in lines.iter().enumerate() {
        printer.pending = Some((line.indent, line.after_blank));
        let end = lines.get(index + 1).map_or(count, |next| next.token);
        printer.run(line.token..end, line.indent + 2 * STEP, 0);
    }
    printer.pending = Some((0, true));
    printer.remarks_before(count);
    printer.out + "\n"
}

impl<'a, 's> Printer<'a, 's> {
    fn new(lexed: &'a Lexed<'s>) -> Self {
        let words = words(lexed);
        let (mut offsets, mut ends, mut open) =
            (vec![0], Vec::from_iter(0..words.len()), Vec::new());
        for (index, word) in words.iter().enumerate() {
            offsets
                .push(offsets[index] + word.text.chars().count() + usize::from(word.after_space));
            match lexed.kind(index) {
                Kind::Open | Kind::OpenBracket | Kind::OpenBrace => open.push(index),
                Kind::Close | Kind::CloseBracket | Kind::CloseBrace => {
                    open.pop().into_iter().for_each(|start| ends[start] = index)
                }
                _ => {}
            }
        }
        Self {
            lexed,
            words,
            offsets,
            ends,
            out: String::with_capacity(lexed.text.len()),
            column: 0,
            indent: 0,
            pending: None,
        }
    }

    /// Prints tokens, with `indent` for any further lines and `reserved` columns for what follows.
    fn run(&mut self, tokens: Range<usize>, indent: usize, reserved: usize) {
        if self.fits(&tokens, reserved) {
            return tokens.for_each(|token| self.token(token));
        }
        let splits: Vec<_> = self
            .outermost(tokens.clone())
            .filter_map(|token| self.split_at(token))
            .filter(|(_, at)| tokens.start < *at && *at < tokens.end)
            .collect();
        let Some(loosest) = splits.iter().map(|(level, _)| *level).min() else {
            return self.open_brackets(tokens, reserved);
        };
        let mut start = tokens.start;
        let mut deeper = indent;
        for end in splits
            .iter()
            .filter(|(level, _)| *level == loosest)
            .map(|(_, at)| *at)
        {
            self.run(start..end, deeper, 0);
            (start, deeper, self.pending) = (end, indent + STEP, Some((indent, false)));
        }
        self.run(start..tokens.end, deeper, reserved);
    }

    /// How tightly an operator or a separator binds, and the token that would start the next line.
    fn split_at(&self, token: usize) -> Option<(u8, usize)> {
        Some(match self.lexed.kind(token) {
            Kind::Semicolon => (0, token + 1),
            Kind::Comma => (1, token + 1),
            Kind::Bar => (2, token + 1),
            Kind::Or | Kind::Xor | Kind::Andor => (3, token),
            Kind::Plus | Kind::Minus if !self.words[token].is_sign => (4, token),
            Kind::And | Kind::Combine => (5, token),
            _ => return None,
        })
    }

    fn open_brackets(&mut self, tokens: Range<usize>, reserved: usize) {
        let outermost: Vec<_> = self.outermost(tokens.clone()).collect();
        for (position, &token) in outermost.iter().enumerate() {
            let close = self.ends[token];
            if close <= token + 1 {
                (token..=close).for_each(|token| self.token(token));
                continue;
            }
            // What follows, up to the next bracket that is worth opening, must fit too.
            let next = outermost[position + 1..]
                .iter()
                .take(WIDTH)
                .find(|&&next| self.ends[next] > next + 2);
            let after = next.map_or(reserved + self.width(close..tokens.end), |&next| {
                self.width(close..next + 1)
            });
            self.token(token);
            let inside = token + 1..close;
            let is_short = self.width(token..close) < 12 && !self.has_line_end(&(token..close + 1));
            if is_short || !self.has_line_end(&(token..close + 1)) && self.fits(&inside, after) {
                inside.for_each(|token| self.token(token));
            } else if self.is_one_call(&inside) {
                self.open_brackets(inside, after);
            } else {
                let indent = self.indent;
                self.pending = Some((indent + STEP, false));
                self.run(inside, indent + STEP, 0);
                self.pending = Some((indent, false));
            }
            self.token(close);
        }
    }

    /// Whether tokens are a word and its brackets, which then open on the same line as those outside.
    fn is_one_call(&self, tokens: &Range<usize>) -> bool {
        let closes_all =
            |token: usize| token < self.ends[token] && self.ends[token] + 1 == tokens.end;
        self.column < WIDTH / 2 && (closes_all(tokens.start) || closes_all(tokens.start + 1))
    }

    /// The tokens that no bracket among them encloses, without the closing brackets.
    fn outermost(&self, tokens: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&token: &usize| self.ends.get(token).map(|end| end + 1);
        std::iter::successors(Some(tokens.start), next).take_while(move |&token| token < tokens.end)
    }

    fn width(&self, tokens: Range<usize>) -> usize {
        self.offsets[tokens.end] - self.offsets[tokens.start]
    }

    /// Whether a remark between these tokens ends or starts a line.
    fn has_line_end(&self, tokens: &Range<usize>) -> bool {
        let between = self.lexed.remarks_before(tokens.start + 1..tokens.end);
        between
            .iter()
            .any(|remark| remark.is_tail() || !remark.trailing)
    }

    fn fits(&self, tokens: &Range<usize>, reserved: usize) -> bool {
        let width = self.width(tokens.clone());
        let end = match self.pending {
            Some((indent, _)) => indent + width - usize::from(self.words[tokens.start].after_space),
            None => self.column + width,
        };
        end + reserved <= WIDTH && !self.has_line_end(tokens)
    }

    fn token(&mut self, token: usize) {
        let after_remark = self.remarks_before(token);
        if !self.take_break() && (self.words[token].after_space || after_remark) {
            self.write(" ");
        }
        let text = std::mem::take(&mut self.words[token].text);
        self.write(&text);
    }

    /// Prints the remarks before a token, and says whether there were any.
    fn remarks_before(&mut self, token: usize) -> bool {
        let remarks = self.lexed.remarks_before(token..token + 1);
        let indent = self
            .pending
            .map_or(self.indent + STEP, |(indent, _)| indent);
        for remark in remarks {
            if remark.trailing {
                self.write(" ");
            } else {
                self.pending.get_or_insert((indent, false));
                self.take_break();
            }
            self.write(remark.text);
            if remark.is_tail() || !remark.trailing {
                self.pending.get_or_insert((indent, false));
            }
        }
        !remarks.is_empty()
    }

    fn take_break(&mut self) -> bool {
        let Some((indent, blank)) = self.pending.take() else {
            return false;
        };
        if !self.out.is_empty() {
            self.out.push_str(if blank { "\n\n" } else { "\n" });
        }
        // Lines that remarks break step further in each time, which must not go on for ever.
        self.indent = indent.min(4 * WIDTH);
        self.column = self.indent;
        self.out.extend(std::iter::repeat_n(' ', self.indent));
        true
    }

    fn write(&mut self, text: &str) {
        self.out.push_str(text);
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + text.chars().count(),
        };
    }
}
