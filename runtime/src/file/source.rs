//! Gets a file's text: reads it, unzips it, and decodes it.

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE};
use express_host::threads;

use crate::Result;
use crate::error::{Error, ErrorKind};

use crate::model::Header;
use crate::model::origin::Origin;
use crate::model::schema_name::printable;
use crate::options::ReadOptions;
use crate::part21::code_page;
use crate::part21::load;
use crate::store::text::{Text, utf16_order};

/// A file whose header has been read, but not its instances: the step at which a program can
/// choose the schema. A `Model`'s `from_source` loads it.
pub struct Source {
    pub(super) text: Text,
    pub(super) origin: Origin,
    pub(super) header: Header,
    pub(super) opening: Opening,
    pub(super) path: Option<PathBuf>,
    pub(super) options: ReadOptions,
}

/// The start of a file, in its encoding.
pub(super) enum Opening {
    Part21(load::Opening),
    #[cfg(feature = "xml")]
    Xml(Box<super::xml::Opening>),
}

impl Opening {
    fn scan(text: Text, origin: &Origin, options: &ReadOptions) -> Result<(Text, Header, Self)> {
        #[cfg(feature = "xml")]
        if super::xml::is_xml(&text) {
            return super::xml::scan(text, origin, options);
        }
        let opening: load::Opening = load::Opening::scan(&text, origin, options)?;
        Ok((text, opening.header.typed(), Self::Part21(opening)))
    }

    /// Where the file names its schema, and what that place is called.
    pub fn schema_place(&self) -> (usize, &'static str) {
        match self {
            Self::Part21(opening) => (opening.schema_offset(), "FILE_SCHEMA"),
            #[cfg(feature = "xml")]
            Self::Xml(opening) => (opening.start.schema_offset, "its namespace"),
        }
    }
}

impl Source {
    /// Reads a file.
    ///
    /// # Errors
    /// If it cannot be read, or does not begin as a model does: in Part 21, or with the feature `xml` in XML.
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
    /// If it does not begin as a model does.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        let (text, origin) = unpack(bytes.into(), options)?;
        let (text, header, opening): (Text, Header, Opening) =
            Opening::scan(text, &origin, options)?;
        Ok(Self {
            text,
            origin,
            header,
            opening,
            path: None,
            options: options.clone(),
        })
    }

    /// The HEADER section. For XML, `schemas` holds the release that the namespace suggests, if any.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The error for a file that is in none of the schemas at hand, which `advice` may name.
    pub fn wrong_schema(&self, advice: &str) -> Error {
        let names = self.header.schema_names().collect::<Vec<_>>().join(" and ");
        let (offset, place): (usize, &str) = self.opening.schema_place();
        let message = match printable(&names) {
            names if names.is_empty() => {
                format!("this file names no schema in {place}; {advice}")
            }
            names => format!("this file is {names}; {advice}"),
        };
        Error::new(ErrorKind::WrongSchema, message)
            .at(self.text.position(offset))
            .in_file(self.path.as_deref())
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
        threads::map(threads, bytes.chunks_mut(PIECE).enumerate(), fill)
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
fn unpack(bytes: Vec<u8>, options: &ReadOptions) -> Result<(Text, Origin)> {
    use super::gzip;

    let limit = options.max_unzipped_bytes;
    if bytes.starts_with(gzip::MAGIC) {
        return decode(gzip::unpack(&bytes, options)?, options);
    }
    if !matches!(bytes[..], [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]) {
        return decode(bytes, options);
    }
    let (archive, text) = crate::model::origin::Archive::open(bytes, limit)?;
    let (text, mut origin) = decode(text, options)?;
    origin.archive = Some(archive);
    Ok((text, origin))
}

#[cfg(not(feature = "zip"))]
fn unpack(bytes: Vec<u8>, options: &ReadOptions) -> Result<(Text, Origin)> {
    decode(bytes, options)
}

fn decode(bytes: Vec<u8>, options: &ReadOptions) -> Result<(Text, Origin)> {
    let (mut origin, named) = (Origin::default(), code_page::named_in(options)?);
    // The first bytes show UTF-16, so its labels add nothing.
    let Some(big_endian) = utf16_order(&bytes) else {
        origin.code_page = named.filter(|page| ![UTF_16BE, UTF_16LE].contains(page));
        return Ok((Text::new(bytes), origin));
    };
    let encoding = if big_endian { UTF_16BE } else { UTF_16LE };
    // A byte order mark stays in the text, so that saving writes it again.
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes);
    let damage = text
        .find(char::REPLACEMENT_CHARACTER)
        .filter(|_| is_damaged);
    let text = Text::new(text.into_owned().into_bytes());
    origin.utf16_order = Some(big_endian);
    match damage {
        Some(at) => Err(Error::new(
            ErrorKind::Syntax,
            "the file is UTF-16, but cut off or damaged here",
        )
        .at(text.position(at))),
        None => Ok((text, origin)),
    }
}
