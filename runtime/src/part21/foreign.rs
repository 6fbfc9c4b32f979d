//! Tells what is not Part 21 by name.

use super::BYTE_ORDER_MARK;
use super::header::late_start;
use crate::Result;
use crate::error::{Error, ErrorKind};

const FEW_BYTES: usize = 8;

/// Whether no more than a few bytes stand before the start marker.
pub(crate) fn starts_soon(text: &[u8]) -> bool {
    late_start(text).is_some_and(|at| at <= FEW_BYTES)
}

/// Names the formats that are most often taken for Part 21.
pub(super) fn refuse_foreign(text: &[u8]) -> Result<()> {
    let start = text
        .strip_prefix(BYTE_ORDER_MARK)
        .unwrap_or(text)
        .trim_ascii_start();
    let mentions = |word: &[u8]| {
        start[..start.len().min(2048)]
            .windows(word.len())
            .any(|at| at.eq_ignore_ascii_case(word))
    };
    let is_zip = matches!(start, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]);
    let message = match start {
        // A few stray bytes may look like the start of anything.
        _ if starts_soon(text) => return Ok(()),
        [] => "the file is empty",
        [b'<', ..] if mentions(b"<html") => "this is an HTML page, not a Part 21 file",
        [b'<', ..] if cfg!(feature = "xml") => {
            "this is XML, such as ifcXML, not a Part 21 file; a `Model` reads it, but a `Stream` does not"
        }
        [b'<', ..] => {
            "this is XML, such as ifcXML, not a Part 21 file; turn on the `xml` feature to read it"
        }
        [b'{' | b'[', ..] => "this is JSON, not a Part 21 file",
        [0x1f, 0x8b, ..] if cfg!(feature = "zip") => {
            "this is a gzip file, which is not read from here; unpack it first"
        }
        [0x1f, 0x8b, ..] => "this is a gzip file; unpack it, or turn on the `zip` feature",
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=0xff, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xff, ..] => "the file is UTF-32; save it as UTF-8",
        _ if is_zip && cfg!(feature = "zip") => {
            "this is a zip archive, which is not read from here; unpack it first"
        }
        _ if is_zip => "this is a zip archive; unpack it, or turn on the `zip` feature",
        _ if start.starts_with(b"version https://git-lfs") => {
            "this is a Git LFS pointer, not the model; run `git lfs pull`"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Syntax, message).at((1, 1)))
}
