//! Zipped models, such as `.ifczip`.

use std::io::{self, Cursor, Read, Seek, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::model::origin::Archive;

impl Archive {
    /// Unpacks the one model of an archive.
    pub fn open(bytes: Vec<u8>, limit: u64) -> Result<(Self, Vec<u8>)> {
        let refusal =
            |text: String| Error::new(ErrorKind::Syntax, format!("the zip archive {text}"));
        let damaged =
            |error: &dyn std::fmt::Display| refusal(format!("cannot be unpacked: {error}"));
        let mut zip = ZipArchive::new(Cursor::new(&bytes[..])).map_err(|error| damaged(&error))?;

        let entries = (0..zip.len()).filter_map(|index| Some((index, zip.name_for_index(index)?)));
        let mut files = entries
            .map(|(index, name)| Ok((index, name.map_err(|error| damaged(&error))?)))
            .collect::<Result<Vec<_>>>()?;
        files.retain(|(_, name)| !name.ends_with('/') && !name.starts_with("__MACOSX/"));
        let is_model = |name: &str| {
            ["ifc", "stp", "step", "p21"].contains(&extension(Path::new(name)).as_str())
        };
        let models: Vec<_> = files
            .iter()
            .filter(|(_, name)| files.len() == 1 || is_model(name))
            .collect();
        let model = match models[..] {
            [&(only, _)] => only,
            [] => return Err(refusal("holds no .ifc, .stp, .step or .p21 file".into())),
            [(_, first), (_, second), ..] => {
                return Err(refusal(format!(
                    "holds several models, such as {first:?} and {second:?}; unpack the one to read"
                )));
            }
        };

        let entry = zip.by_index(model).map_err(|error| damaged(&error))?;
        let too_large = || {
            Error::new(
                ErrorKind::Limit,
                format!(
                    "the zipped model is larger than the limit of {limit} bytes (`max_unzipped_bytes`)"
                ),
            )
        };
        let stated = entry.size();
        if stated > limit {
            return Err(too_large());
        }
        let mut text = Vec::new();
        entry
            .take(stated.saturating_add(1))
            .read_to_end(&mut text)
            .map_err(|error| damaged(&error))?;
        if text.len() as u64 > stated {
            return Err(damaged(&"the model is larger than the archive says"));
        }
        Ok((
            Self {
                bytes: bytes.into(),
                model,
            },
            text,
        ))
    }
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// Writes the archive for `path`: the model, which `write` gives, and the other files of `source`.
/// If the model is unchanged, so is the archive.
pub(super) fn write(
    out: &mut (impl Write + Seek),
    path: &Path,
    source: Option<&Archive>,
    is_unchanged: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut name = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    if Path::new(&name).extension().is_none() {
        name += if extension(path).starts_with("ifc") {
            ".ifc"
        } else {
            ".stp"
        };
    }
    if let Some(source) = source.filter(|_| is_unchanged) {
        return out.write_all(&source.bytes);
    }
    let mut text = Vec::new();
    write(&mut text)?;
    let mut zip = ZipWriter::new(out);
    if let Some(source) = source {
        let mut old = ZipArchive::new(Cursor::new(&source.bytes[..]))?;
        for index in 0..old.len() {
            match old.by_index_raw(index)? {
                entry if index == source.model => name = entry.name()?.into_owned(),
                entry => zip.raw_copy_file(entry)?,
            }
        }
    }
    zip.start_file(
        name,
        SimpleFileOptions::default().large_file(text.len() as u64 >= u64::from(u32::MAX)),
    )?;
    zip.write_all(&text)?;
    zip.finish()?;
    Ok(())
}
