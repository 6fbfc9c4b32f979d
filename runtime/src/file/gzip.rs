//! Models in gzip files.

use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::archive::too_large;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::options::ReadOptions;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

pub(super) fn unpack(bytes: &[u8], options: &ReadOptions) -> Result<Vec<u8>> {
    let (mut text, limit) = (Vec::new(), options.max_unzipped_bytes);
    let mut decoder = MultiGzDecoder::new(bytes).take(limit.saturating_add(1));
    match decoder.read_to_end(&mut text) {
        Ok(length) if length as u64 > limit => Err(too_large(limit)),
        Ok(_) => Ok(text),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            match options.recover {
                true => Ok(text),
                false => Err(Error::new(ErrorKind::Truncated, "the gzip file is cut off")
                    .with_recovery_hint()),
            }
        }
        Err(error) => Err(Error::new(
            ErrorKind::Syntax,
            format!("the gzip file cannot be unpacked: {error}"),
        )),
    }
}

pub(super) fn write(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut encoder = GzEncoder::new(out, Compression::default());
    write(&mut encoder)?;
    encoder.finish().map(drop)
}
