//! Writes a model to a stream, or in the place of a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use express_host::file::{self, Content};

use crate::Result;
use crate::error::Error;
use crate::issue::Issue;
use crate::model::Model;
use crate::options::WriteOptions;
use crate::part21;

const ARCHIVES: [&str; 3] = ["ifczip", "stpz", "zip"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Part21,
    Xml,
}

impl Encoding {
    /// What a name without its `.gz` or `.zip` asks for.
    pub fn named_by(name: &Path) -> Option<Self> {
        match extension(name).as_str() {
            "ifcxml" => Some(Self::Xml),
            "xml" if cfg!(feature = "xml") => Some(Self::Xml),
            "ifc" | "stp" | "step" | "p21" => Some(Self::Part21),
            _ => None,
        }
    }

    fn check(self, model: &Model, options: &WriteOptions) -> Result<()> {
        match self {
            Self::Part21 => part21::writable::check_writable(model, options),
            #[cfg(feature = "xml")]
            Self::Xml => crate::xml::write::check_writable(model),
            #[cfg(not(feature = "xml"))]
            Self::Xml => Err(Error::new(
                crate::ErrorKind::Unwritable,
                "writing XML needs the `xml` feature",
            )),
        }
    }

    fn write(
        self,
        model: &Model,
        out: &mut dyn Write,
        options: &WriteOptions,
    ) -> io::Result<Vec<Issue>> {
        match self {
            #[cfg(feature = "xml")]
            Self::Xml => crate::xml::write::write(model, out),
            _ => part21::write::write(model, out, options).map(|()| Vec::new()),
        }
    }
}

pub(super) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

impl Model {
    /// Writes the model in Part 21. What was read from Part 21 and not changed comes out exactly as it was.
    ///
    /// # Errors
    /// If the model holds what Part 21 cannot, in which case nothing is written; or if `out` fails.
    pub fn write_to(&self, out: impl Write) -> Result<()> {
        self.write_with(out, &WriteOptions::new())
    }

    /// Writes the model with options.
    ///
    /// # Errors
    /// As for [`Self::write_to`].
    pub fn write_with(&self, mut out: impl Write, options: &WriteOptions) -> Result<()> {
        self.write_in(Encoding::Part21, &mut out, options).map(drop)
    }

    /// Writes the model as XML, and gives a warning for each kind of value that its XSD has no
    /// place for. Such a value is written too, and reads back.
    ///
    /// # Errors
    /// If records have faults that XML cannot hold, in which case nothing is written; or if `out` fails.
    #[cfg(feature = "xml")]
    pub fn write_xml(&self, mut out: impl Write) -> Result<Vec<Issue>> {
        self.write_in(Encoding::Xml, &mut out, &WriteOptions::new())
    }

    fn write_in(
        &self,
        encoding: Encoding,
        out: &mut dyn Write,
        options: &WriteOptions,
    ) -> Result<Vec<Issue>> {
        encoding.check(self, options)?;
        encoding
            .write(self, out, options)
            .map_err(|error| Error::io("write", error))
    }

    /// Writes the model to a file, which is replaced whole or not at all. What was read from Part 21
    /// and not changed comes out exactly as it was.
    ///
    /// A name that ends in `.ifcxml` gives XML, with the feature `xml`. One that ends in `.ifczip`,
    /// `.stpz` or `.zip` gives a zip archive, and one that ends in `.gz` a gzip file. A symbolic link
    /// is followed, and a file that exists keeps its permissions.
    ///
    /// # Errors
    /// If the model holds what the encoding cannot, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &WriteOptions::new())
    }

    /// Writes the model to a file, with options.
    ///
    /// # Errors
    /// As for [`Self::save`].
    pub fn save_with(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        self.save_with_warnings(path, options).map(drop)
    }

    /// Like [`Self::save_with`], and gives the warnings of writing. Only XML has any: one for each
    /// kind of value that its XSD has no place for.
    ///
    /// # Errors
    /// As for [`Self::save`].
    pub fn save_with_warnings(
        &self,
        path: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<Issue>> {
        let path: &Path = path.as_ref();
        let (encoding, mut warnings): (Encoding, Vec<Issue>) =
            (self.encoding_for(path), Vec::new());
        let mut write =
            |out: &mut dyn Write| encoding.write(self, out, options).map(|it| warnings = it);
        let fill = |file: &mut File| match extension(path).as_str() {
            #[cfg(feature = "zip")]
            "gz" => super::gzip::write(file, write),
            #[cfg(not(feature = "zip"))]
            "gz" => Err(io::Error::other("a gzip file needs the `zip` feature")),
            #[cfg(feature = "zip")]
            it if ARCHIVES.contains(&it) => {
                super::archive::write(file, path, self, encoding, options, write)
            }
            #[cfg(not(feature = "zip"))]
            it if ARCHIVES.contains(&it) => {
                Err(io::Error::other("a zip archive needs the `zip` feature"))
            }
            _ => write(file),
        };
        let save = || {
            file::replace(path, Content::Precious, fill).map_err(|error| Error::io("save", error))
        };
        let saved: Result<()> = encoding.check(self, options).and_then(|()| save());
        saved
            .map(|()| warnings)
            .map_err(|error| error.in_file(Some(path)))
    }

    /// An archive whose name does not tell keeps the encoding of the archive that was read.
    fn encoding_for(&self, path: &Path) -> Encoding {
        let (outer, stem): (String, &Path) = (
            extension(path),
            path.file_stem().unwrap_or_default().as_ref(),
        );
        let is_archive: bool = ARCHIVES.contains(&outer.as_str());
        #[cfg(feature = "zip")]
        let was_xml: bool = self.origin.is_xml && self.origin.archive.is_some();
        #[cfg(not(feature = "zip"))]
        let was_xml: bool = false;
        match Encoding::named_by(if is_archive || outer == "gz" {
            stem
        } else {
            path
        }) {
            Some(encoding) => encoding,
            None if is_archive && was_xml => Encoding::Xml,
            None => Encoding::Part21,
        }
    }
}
