//! The entries of a zip archive: rawzip frames them, and flate2 packs them.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rawzip::path::EntryPath;
use rawzip::time::UtcDateTime;
use rawzip::{
    CompressionMethod, DataDescriptorOutput, ZipArchive, ZipArchiveWriter, ZipFileBuilder,
    ZipFileHeaderRecord, ZipSliceArchive,
};

/// The start of 1980, which is the earliest time that an entry can have. It keeps a save repeatable.
const EARLIEST: i64 = 315_532_800;

pub(super) struct Reader<'b>(ZipSliceArchive<&'b [u8]>);

pub(super) struct Entry<'r> {
    archive: &'r ZipSliceArchive<&'r [u8]>,
    header: ZipFileHeaderRecord<'r>,
}

pub(super) struct Writer<'o>(ZipArchiveWriter<&'o mut dyn Write>);

impl<'b> Reader<'b> {
    pub fn new(bytes: &'b [u8]) -> io::Result<Self> {
        ZipArchive::from_slice(bytes)
            .map(Self)
            .map_err(io::Error::other)
    }

    pub fn entries(&self) -> io::Result<Vec<Entry<'_>>> {
        let entries = self.0.entries().map(|header| {
            header.map(|header| Entry {
                archive: &self.0,
                header,
            })
        });
        entries.collect::<Result<_, _>>().map_err(io::Error::other)
    }
}

impl<'r> Entry<'r> {
    pub fn name(&self) -> Cow<'r, str> {
        String::from_utf8_lossy(self.header.file_path().as_bytes())
    }

    /// What the archive says.
    pub fn size(&self) -> u64 {
        self.header.uncompressed_size_hint()
    }

    fn packed(&self) -> io::Result<&'r [u8]> {
        self.archive
            .get_entry(self.header.wayfinder())
            .map(|it| it.data())
            .map_err(io::Error::other)
    }

    pub fn unpack(&self) -> io::Result<Vec<u8>> {
        let reader: Box<dyn Read> = match self.header.compression_method() {
            _ if self.header.flags().is_encrypted() => {
                return Err(io::Error::other("the model needs a password"));
            }
            CompressionMethod::STORE => Box::new(self.packed()?),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(self.packed()?)),
            other => {
                return Err(io::Error::other(format!(
                    "the model is packed with method {other}, and not with Deflate"
                )));
            }
        };
        let mut text: Vec<u8> = Vec::new();
        match reader
            .take(self.size().saturating_add(1))
            .read_to_end(&mut text)? as u64
        {
            size if size > self.size() => Err(io::Error::other(
                "the model is larger than the archive says",
            )),
            _ if rawzip::crc32(&text) != self.header.crc32() => {
                Err(io::Error::other("the model's checksum is wrong"))
            }
            _ => Ok(text),
        }
    }
}

impl<'o> Writer<'o> {
    pub fn new(out: &'o mut dyn Write) -> Self {
        Self(ZipArchiveWriter::new(out))
    }

    /// Adds an entry of another archive, without unpacking it.
    pub fn copy(&mut self, entry: &Entry<'_>) -> io::Result<()> {
        let header: &ZipFileHeaderRecord<'_> = &entry.header;
        let name: &[u8] = header.file_path().as_bytes();
        let path: EntryPath<'_> = match str::from_utf8(name) {
            Ok(name) if header.flags().is_utf8() => EntryPath::conformant(name),
            _ => EntryPath::verbatim(name),
        };
        let at = header.last_modified();
        let time = UtcDateTime::from_components(
            at.year(),
            at.month(),
            at.day(),
            at.hour(),
            at.minute(),
            at.second(),
            0,
        );
        let file = self
            .0
            .new_file(path)
            .last_modified(time.unwrap_or(UtcDateTime::from_unix(EARLIEST)));
        let file = file
            .unix_permissions(header.mode().value())
            .encrypted(header.flags().is_encrypted());
        match header.compression_method() {
            // The size of an entry follows it, so a reader of streams could not find the end of a stored one.
            CompressionMethod::STORE if !header.flags().is_encrypted() => {
                deflate(file, entry.packed()?)
            }
            method => add(
                file.compression_method(method),
                entry.packed()?,
                DataDescriptorOutput::new(header.crc32(), entry.size()),
            ),
        }
    }

    pub fn finish_with(mut self, name: &str, content: &[u8]) -> io::Result<()> {
        deflate(
            self.0
                .new_file(name)
                .last_modified(UtcDateTime::from_unix(EARLIEST)),
            content,
        )?;
        self.0.finish().map(drop).map_err(io::Error::other)
    }
}

fn deflate(file: ZipFileBuilder<'_, '_, &mut dyn Write>, content: &[u8]) -> io::Result<()> {
    let mut encoder: DeflateEncoder<Vec<u8>> =
        DeflateEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(content)?;
    let original: DataDescriptorOutput =
        DataDescriptorOutput::new(rawzip::crc32(content), content.len() as u64);
    add(
        file.compression_method(CompressionMethod::DEFLATE),
        &encoder.finish()?,
        original,
    )
}

fn add(
    file: ZipFileBuilder<'_, '_, &mut dyn Write>,
    packed: &[u8],
    original: DataDescriptorOutput,
) -> io::Result<()> {
    let (mut entry, _) = file.start().map_err(io::Error::other)?;
    entry.write_all(packed)?;
    entry.finish(original).map(drop).map_err(io::Error::other)
}
