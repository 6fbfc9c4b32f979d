//! The text that a model was read from, as plain bytes with lines.

use std::ops::{Deref, Range};
use std::sync::OnceLock;

/// Lines are counted once for each block of this many bytes, when the first is asked for.
const BLOCK: usize = 4096;

/// The bytes as read; UTF-16 is held as UTF-8.
#[derive(Debug, Clone, Default)]
pub(crate) struct Text {
    text: Vec<u8>,
    lines: OnceLock<Vec<u64>>,
}

impl Deref for Text {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.text
    }
}

impl Text {
    pub fn new(text: Vec<u8>) -> Self {
        let lines = OnceLock::new();
        Self { text, lines }
    }

    /// Adds a line after the last one that is not blank, and gives its range.
    pub fn append_line(&mut self, line: &str) -> Range<usize> {
        let line_end = self.line_end();
        self.text.truncate(self.text.trim_ascii_end().len());
        let start = self.text.len() + line_end.len();
        self.text
            .extend([line_end, line, line_end].concat().bytes());
        self.lines.take();
        start..start + line.len()
    }

    /// Overwrites a piece with spaces, keeping the lines after it where they are.
    pub fn blank(&mut self, range: Range<usize>) {
        self.text[range]
            .iter_mut()
            .filter(|byte| !matches!(byte, b'\r' | b'\n'))
            .for_each(|byte| *byte = b' ');
    }

    /// The line end that the file uses first.
    pub fn line_end(&self) -> &'static str {
        match memchr::memchr2(b'\r', b'\n', &self.text).map(|at| &self.text[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        }
    }

    /// The line of an offset, from 1.
    pub fn line(&self, offset: usize) -> u64 {
        let offset = offset.min(self.text.len());
        let before = match offset / BLOCK {
            0 => 0,
            block => self.lines.get_or_init(|| self.count_lines())[block - 1],
        };
        1 + before + line_ends(&self.text, offset - offset % BLOCK..offset)
    }

    fn count_lines(&self) -> Vec<u64> {
        let mut total = 0;
        let count = |block: usize| {
            total += line_ends(&self.text, block * BLOCK..(block + 1) * BLOCK);
            total
        };
        (0..self.text.len() / BLOCK).map(count).collect()
    }

    /// The line and column of an offset, from 1.
    pub fn position(&self, offset: usize) -> (u64, u64) {
        (self.line(offset), column(&self.text, offset))
    }
}

/// How many lines end in a range, whether by CR, LF or both.
pub(crate) fn line_ends(text: &[u8], range: Range<usize>) -> u64 {
    let piece: &[u8] = &text[range.clone()];
    let feeds: usize = memchr::memchr_iter(b'\n', piece).count();
    let Some(first) = memchr::memchr(b'\r', piece) else {
        return feeds as u64;
    };
    // Sums that fit in a byte compile to vector instructions.
    let (bytes, next): (&[u8], &[u8]) = (&piece[first..], &text[range.start + first + 1..]);
    let count = |(bytes, next): (&[u8], &[u8])| -> usize {
        let is_pair = |(&byte, &next): (&u8, &u8)| u8::from((byte == b'\r') & (next == b'\n'));
        usize::from(bytes.iter().zip(next).map(is_pair).sum::<u8>())
    };
    let pairs: usize = bytes.chunks(256).zip(next.chunks(256)).map(count).sum();
    (feeds + memchr::memchr_iter(b'\r', bytes).count() - pairs) as u64
}

/// The column of an offset, from 1, in UTF-8 characters.
pub(crate) fn column(text: &[u8], offset: usize) -> u64 {
    let start = memchr::memrchr2(b'\r', b'\n', &text[..offset]).map_or(0, |at| at + 1);
    1 + text[start..offset]
        .iter()
        .filter(|&&byte| byte & 0xc0 != 0x80)
        .count() as u64
}

/// Whether `bytes` are UTF-16, and then whether big-endian.
pub(crate) fn utf16_order(bytes: &[u8]) -> Option<bool> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..=0xff, 0, ..] => Some(false),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..=0xff, ..] => Some(true),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::line_ends;

    #[test]
    fn a_pair_ends_one_line_wherever_a_range_cuts_it() {
        let text = "a\r\n\r\r\nb\n\n\r".repeat(70).into_bytes();
        for cut in 0..=text.len() {
            let (before, after) = (line_ends(&text, 0..cut), line_ends(&text, cut..text.len()));
            assert_eq!(before + after, 6 * 70, "{cut}");
        }
        assert_eq!([2, 3, 4].map(|end| line_ends(&text, 0..end)), [0, 1, 2]);
        assert_eq!(line_ends(&b"\r\n".repeat(300), 0..600), 300);
    }
}
