//! Zipped models, such as `.ifczip`.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use super::save::{Encoding, extension};
use super::zip::{Entry, Reader, Writer};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::model::Model;
use crate::model::origin::Archive;
use crate::model::schema_name::is_ifc;
use crate::options::WriteOptions;

/// The entry that holds the model, if an archive has it (ISO 10303-21, annex A).
const ROOT: &str = "ISO-10303.p21";

impl Archive {
    /// Unpacks the one model of an archive.
    pub fn open(bytes: Vec<u8>, limit: u64) -> Result<(Self, Vec<u8>)> {
        let refusal =
            |text: String| Error::new(ErrorKind::Syntax, format!("the zip archive {text}"));
        let damaged =
            |error: &dyn std::fmt::Display| refusal(format!("cannot be unpacked: {error}"));
        let zip: Reader<'_> = Reader::new(&bytes).map_err(|error| damaged(&error))?;
        let entries: Vec<Entry<'_>> = zip.entries().map_err(|error| damaged(&error))?;
        let mut files: Vec<(usize, Cow<'_, str>)> =
            entries.iter().map(Entry::name).enumerate().collect();
        files.retain(|(_, name)| !name.ends_with('/') && !name.starts_with("__MACOSX/"));
        let has_root = files.iter().any(|(_, name)| name == ROOT);
        let encoding = |name: &str| Encoding::named_by(Path::new(name));
        let has_part21: bool = files
            .iter()
            .any(|(_, name)| encoding(name) == Some(Encoding::Part21));
        let has_ifcxml: bool = files
            .iter()
            .any(|(_, name)| extension(Path::new(&**name)) == "ifcxml");
        let is_model = |name: &str| match encoding(name) {
            _ if has_root => name == ROOT,
            None => files.len() == 1,
            Some(Encoding::Part21) => true,
            Some(Encoding::Xml) => {
                !has_part21 && (!has_ifcxml || extension(Path::new(name)) == "ifcxml")
            }
        };
        let models: Vec<_> = files.iter().filter(|(_, name)| is_model(name)).collect();
        let model = match models[..] {
            [&(only, _)] => only,
            [] => {
                return Err(refusal(
                    "holds no .ifc, .ifcxml, .stp, .step or .p21 file".into(),
                ));
            }
            [(_, first), (_, second), ..] => {
                return Err(refusal(format!(
                    "holds several models, such as {first:?} and {second:?}; unpack the one to read"
                )));
            }
        };

        if entries[model].size() > limit {
            return Err(too_large(limit));
        }
        let text: Vec<u8> = entries[model].unpack().map_err(|error| damaged(&error))?;
        Ok((
            Self {
                bytes: bytes.into(),
                model,
            },
            text,
        ))
    }
}

pub(super) fn too_large(limit: u64) -> Error {
    let message = format!(
        "the zipped model is larger than the limit of {limit} bytes (`max_unzipped_bytes`)"
    );
    Error::new(ErrorKind::Limit, message)
}

/// `name`, with the extension by which other programs find a model in an archive.
fn entry_name(name: &str, encoding: Encoding, is_ifc: bool) -> String {
    let own: Option<Encoding> = Encoding::named_by(Path::new(name));
    let stem: &str = match own {
        Some(own) if own != encoding => name.rsplit_once('.').map_or(name, |(stem, _)| stem),
        _ => name,
    };
    match (extension(Path::new(name)).as_str(), is_ifc) {
        _ if encoding == Encoding::Xml && own == Some(encoding) => name.to_owned(),
        _ if encoding == Encoding::Xml => format!("{stem}.ifcxml"),
        ("ifc", true) | ("stp" | "step" | "p21", false) => name.to_owned(),
        _ if name == ROOT => name.to_owned(),
        (_, true) => format!("{stem}.ifc"),
        (_, false) => format!("{stem}.stp"),
    }
}

/// Writes the archive for `path`: the model, which `write` gives, and the other files of the archive
/// that it came in. If the model is unchanged, so is the archive.
pub(super) fn write(
    out: &mut dyn Write,
    path: &Path,
    model: &Model,
    encoding: Encoding,
    options: &WriteOptions,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let source: Option<&Archive> = model.origin.archive.as_ref();
    let is_unchanged: bool = !options.normalize && model.is_as_read();
    let old: Option<Reader<'_>> = source.map(|it| Reader::new(&it.bytes)).transpose()?;
    let mut others: Vec<Entry<'_>> = old.as_ref().map_or(Ok(Vec::new()), Reader::entries)?;
    let given: String = match source {
        Some(source) => others.remove(source.model).name().into_owned(),
        None => path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
    };
    let is_ifc: bool = is_ifc(model.dictionary().name()) || extension(path) == "ifczip";
    let name: String = entry_name(&given, encoding, is_ifc);
    if let Some(source) = source.filter(|_| is_unchanged && name == given) {
        return out.write_all(&source.bytes);
    }
    let mut text = Vec::new();
    write(&mut text)?;
    let mut zip: Writer<'_> = Writer::new(out);
    others.iter().try_for_each(|it| zip.copy(it))?;
    zip.finish_with(&name, &text)
}
