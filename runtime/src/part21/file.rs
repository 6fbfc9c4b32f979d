//! The text that a model was read from, and its outline.

use std::ops::Range;
use std::sync::OnceLock;

use super::header::HeaderSection;
use super::{END, START};
use crate::Value;

/// Lines are counted once for each block of this many bytes, when the first is asked for.
const BLOCK: usize = 4096;

#[derive(Debug, Clone, Default)]
pub(crate) struct File {
    /// The bytes as read; UTF-16 is held as UTF-8.
    pub text: Vec<u8>,
    pub encoding: Encoding,
    pub header: HeaderSection,
    pub sections: Vec<Section>,
    /// The end marker.
    pub end: Range<usize>,
    #[cfg(feature = "zip")]
    pub archive: Option<super::archive::Archive>,
    lines: OnceLock<Vec<u64>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    #[default]
    Bytes,
    Utf16 {
        big_endian: bool,
    },
}

#[derive(Debug, Clone)]
pub(crate) enum Section {
    /// The list after DATA, if any, and the offset of its ENDSEC.
    Data {
        parameters: Option<Value>,
        end: usize,
    },
    /// A section that is not interpreted.
    Kept(Range<usize>),
}

impl File {
    pub fn new(text: Vec<u8>, encoding: Encoding) -> Self {
        Self {
            text,
            encoding,
            ..Self::default()
        }
    }

    /// The file of a new model. Its header records are all missing, so saving writes them.
    pub fn empty() -> Self {
        let mut file = Self::new(format!("{START};\nHEADER;\n").into_bytes(), Encoding::Bytes);
        file.header = HeaderSection {
            end: file.text.len(),
            is_new: true,
            ..HeaderSection::default()
        };
        file.text.extend_from_slice(b"ENDSEC;\n");
        file.close(None);
        file
    }

    /// Appends the end marker; first, if `open_section` has the parameters of a DATA section that
    /// lacks its ENDSEC, that.
    pub fn close(&mut self, open_section: Option<Option<Value>>) {
        let line_end = self.line_end();
        self.text.truncate(self.text.trim_ascii_end().len());
        self.text.extend_from_slice(line_end.as_bytes());
        if let Some(parameters) = open_section {
            self.sections.push(Section::Data {
                parameters,
                end: self.text.len(),
            });
            self.text
                .extend_from_slice(format!("ENDSEC;{line_end}").as_bytes());
        }
        self.end = self.text.len()..self.text.len() + END.len() + 1;
        self.text
            .extend_from_slice(format!("{END};{line_end}").as_bytes());
        self.lines.take();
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
pub(super) fn line_ends(text: &[u8], range: Range<usize>) -> u64 {
    let piece = &text[range.clone()];
    let lone = memchr::memchr_iter(b'\r', piece)
        .filter(|at| text.get(range.start + at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', piece).count() + lone.count()) as u64
}

/// The column of an offset, from 1, in UTF-8 characters.
pub(super) fn column(text: &[u8], offset: usize) -> u64 {
    let start = memchr::memrchr2(b'\r', b'\n', &text[..offset]).map_or(0, |at| at + 1);
    1 + text[start..offset]
        .iter()
        .filter(|&&byte| byte & 0xc0 != 0x80)
        .count() as u64
}
