//! Gets a file's text: reads it, unzips it, decodes it, and tells what is not Part 21 by name.

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::BYTE_ORDER_MARK;
use super::file::{Encoding, File};
use super::header::HeaderSection;
use super::notes::{Note, Notes};
use crate::{Error, ErrorKind, Header, ReadOptions, Result};

/// A file whose header has been read, but not its instances: the step at which a program can
/// choose the schema. A `Model`'s `from_source` loads it.
pub struct Source {
    pub(super) file: File,
    pub(super) header: Header,
    pub(super) notes: Notes,
    pub(super) path: Option<PathBuf>,
    pub(super) options: ReadOptions,
}

impl Source {
    /// Reads a file.
    ///
    /// # Errors
    /// If it cannot be read, or does not begin as a Part 21 file does.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let bytes = read(path, options.threads).map_err(|error| Error::io("read", error));
        let source = bytes.and_then(|bytes| Self::from_bytes(bytes, options));
        Ok(Self {
            path: Some(path.to_owned()),
            ..source.map_err(|error| error.in_file(Some(path)))?
        })
    }

    /// Reads a stream to its end.
    ///
    /// # Errors
    /// As for [`Self::open`].
    pub fn from_reader(mut reader: impl Read, options: &ReadOptions) -> Result<Self> {
        let mut bytes = Vec::new();
        reader
            .read_to_end(&mut bytes)
            .map_err(|error| Error::io("read", error))?;
        Self::from_bytes(bytes, options)
    }

    /// Takes a file's content.
    ///
    /// # Errors
    /// If it does not begin as a Part 21 file does.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        let mut file = unpack(bytes.into(), options)?;
        let mut notes = Notes::default();
        if file.encoding != Encoding::Bytes {
            notes.add(Note::Utf16, 0, None);
        } else if file.text.starts_with(BYTE_ORDER_MARK) {
            notes.add(Note::ByteOrderMark, 0, None);
        }
        refuse_foreign(&file.text)?;
        file.header = HeaderSection::scan(&file.text, options.max_token_bytes, &mut notes)
            .map_err(|stop| stop.error(&file.text, None, |offset| file.position(offset)))?;
        Ok(Self {
            header: file.header.typed(),
            file,
            notes,
            path: None,
            options: options.clone(),
        })
    }

    /// The HEADER section.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The error for a file that is in none of the schemas at hand, which `advice` may name.
    pub fn wrong_schema(&self, advice: &str) -> Error {
        let names = self.header.schema_names().collect::<Vec<_>>().join(" and ");
        let message = match crate::store::fault::shortened(&names.escape_debug().to_string()) {
            names if names.is_empty() => {
                format!("this file names no schema in FILE_SCHEMA; {advice}")
            }
            names => format!("this file is {names}; {advice}"),
        };
        Error::new(ErrorKind::WrongSchema, message)
            .at(self.file.position(self.schema_offset()))
            .in_file(self.path.as_deref())
    }

    pub(super) fn schema_offset(&self) -> usize {
        self.file
            .header
            .record("FILE_SCHEMA")
            .map_or(self.file.header.end, |record| record.range.start)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source")
            .field("path", &self.path)
            .field("header", &self.header)
            .finish_non_exhaustive()
    }
}

/// Most of the time of reading goes to fresh memory pages, which threads can fetch side by side.
#[cfg(unix)]
fn read(path: &Path, threads: usize) -> io::Result<Vec<u8>> {
    use std::io::Seek;
    use std::os::unix::fs::FileExt;
    const PIECE: usize = 4 << 20;

    let mut file = std::fs::File::open(path)?;
    let mut bytes = Vec::new();
    let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
    if length > 2 * PIECE {
        // Asking first turns a file too large for memory into an error.
        Vec::<u8>::new().try_reserve_exact(length)?;
        bytes = vec![0; length];
        let fill =
            |(index, piece): (usize, &mut [u8])| file.read_exact_at(piece, (index * PIECE) as u64);
        crate::parallel::map(threads, bytes.chunks_mut(PIECE).enumerate(), fill)
            .into_iter()
            .collect::<io::Result<()>>()?;
        file.seek(io::SeekFrom::Start(length as u64))?;
    }
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(not(unix))]
fn read(path: &Path, _: usize) -> io::Result<Vec<u8>> {
    std::fs::read(path)
}

#[cfg(feature = "zip")]
fn unpack(bytes: Vec<u8>, options: &ReadOptions) -> Result<File> {
    if !is_zip(&bytes) {
        return decode(bytes);
    }
    let (archive, text) = super::archive::Archive::open(bytes, options.max_unzipped_bytes)?;
    let mut file = decode(text)?;
    file.archive = Some(archive);
    Ok(file)
}

#[cfg(not(feature = "zip"))]
fn unpack(bytes: Vec<u8>, _: &ReadOptions) -> Result<File> {
    decode(bytes)
}

fn is_zip(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

/// Whether `bytes` are UTF-16, and then whether big-endian.
pub(super) fn utf16_order(bytes: &[u8]) -> Option<bool> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..=0xff, 0, ..] => Some(false),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..=0xff, ..] => Some(true),
        _ => None,
    }
}

fn decode(bytes: Vec<u8>) -> Result<File> {
    let Some(big_endian) = utf16_order(&bytes) else {
        return Ok(File::new(bytes, Encoding::Bytes));
    };
    let encoding = if big_endian {
        encoding_rs::UTF_16BE
    } else {
        encoding_rs::UTF_16LE
    };
    // A byte order mark stays in the text, so that saving writes it again.
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes);
    let damage = text
        .find(char::REPLACEMENT_CHARACTER)
        .filter(|_| is_damaged);
    let file = File::new(
        text.into_owned().into_bytes(),
        Encoding::Utf16 { big_endian },
    );
    match damage {
        Some(at) => Err(Error::new(
            ErrorKind::Syntax,
            "the file is UTF-16, but cut off or damaged here",
        )
        .at(file.position(at))),
        None => Ok(file),
    }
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
    let message = match start {
        [] => "the file is empty",
        [b'<', ..] if mentions(b"<html") => "this is an HTML page, not a Part 21 file",
        [b'<', ..] => {
            "this is XML, such as ifcXML, not a Part 21 file; export the model as .ifc or .stp"
        }
        [b'{' | b'[', ..] => "this is JSON, not a Part 21 file",
        [0x1f, 0x8b, ..] => "this is a gzip file; unpack it first",
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=0xff, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xff, ..] => "the file is UTF-32; save it as UTF-8",
        _ if is_zip(start) && cfg!(feature = "zip") => {
            "this is a zip archive, which is not read from here; unpack it first"
        }
        _ if is_zip(start) => "this is a zip archive; unpack it, or turn on the `zip` feature",
        _ if start.starts_with(b"version https://git-lfs") => {
            "this is a Git LFS pointer, not the model; run `git lfs pull`"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Syntax, message).at((1, 1)))
}
