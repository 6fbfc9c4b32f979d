//! Writes a model to a stream, or in the place of a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use express_host::file::{self, Content};

use crate::Result;
use crate::error::Error;
use crate::model::Model;
use crate::options::WriteOptions;
use crate::part21::writable::check_writable;
use crate::part21::write::write;

impl Model {
    /// Writes the model. What was not changed comes out exactly as it was read.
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
        check_writable(self, options)?;
        write(self, &mut out, options).map_err(|error| Error::io("write", error))
    }

    /// Writes the model to a file, which is replaced whole or not at all. What was not changed
    /// comes out exactly as it was read.
    ///
    /// A name that ends in `.ifczip`, `.stpz` or `.zip` gives a zip archive, and one that ends in
    /// `.gz` a gzip file. A symbolic link is followed, and a file that exists keeps its permissions.
    ///
    /// # Errors
    /// If the model holds what Part 21 cannot, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &WriteOptions::new())
    }

    /// Writes the model to a file, with options.
    ///
    /// # Errors
    /// As for [`Self::save`].
    pub fn save_with(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let fill = |file: &mut File| match extension.to_str() {
            Some("ifczip" | "stpz" | "zip") => self.write_archive(file, path, options),
            #[cfg(feature = "zip")]
            Some("gz") => super::gzip::write(file, |out| write(self, out, options)),
            #[cfg(not(feature = "zip"))]
            Some("gz") => Err(io::Error::other("a gzip file needs the `zip` feature")),
            _ => write(self, file, options),
        };
        let save = || {
            file::replace(path, Content::Precious, fill).map_err(|error| Error::io("save", error))
        };
        check_writable(self, options)
            .and_then(|()| save())
            .map_err(|error| error.in_file(Some(path)))
    }

    #[cfg(feature = "zip")]
    fn write_archive(
        &self,
        file: &mut File,
        path: &Path,
        options: &WriteOptions,
    ) -> io::Result<()> {
        let is_unchanged = !options.normalize && self.is_as_read();
        super::archive::write(
            file,
            path,
            self.origin.archive.as_ref(),
            is_unchanged,
            crate::model::schema_name::is_ifc(self.dictionary().name()),
            |out| write(self, out, options),
        )
    }

    #[cfg(not(feature = "zip"))]
    fn write_archive(&self, _: &mut File, _: &Path, _: &WriteOptions) -> io::Result<()> {
        Err(io::Error::other("a zip archive needs the `zip` feature"))
    }
}
