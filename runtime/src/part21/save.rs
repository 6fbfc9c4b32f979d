//! Replaces a file atomically.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use crate::{Error, Model, Result, WriteOptions};

impl Model {
    /// Writes the model to a file, which is replaced whole or not at all. What was not changed
    /// comes out exactly as it was read.
    ///
    /// A name that ends in `.ifczip`, `.stpz` or `.zip` gives a zip archive. A symbolic link is
    /// followed, and a file that exists keeps its permissions.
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
        let is_archive = path.extension().is_some_and(|found| {
            ["ifczip", "stpz", "zip"]
                .iter()
                .any(|zip| found.eq_ignore_ascii_case(zip))
        });
        let write = |file: &mut File| match is_archive {
            true => self.write_archive(file, path, options),
            false => self.write(file, options),
        };
        let save = || replace(path, write).map_err(|error| Error::io("save", error));
        self.check_writable()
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
        let is_unchanged = !options.normalize && self.is_unchanged();
        super::archive::write(
            file,
            path,
            self.file.archive.as_ref(),
            is_unchanged,
            |out| self.write(out, options),
        )
    }

    #[cfg(not(feature = "zip"))]
    fn write_archive(&self, _: &mut File, _: &Path, _: &WriteOptions) -> io::Result<()> {
        Err(io::Error::other("a zip archive needs the `zip` feature"))
    }
}

/// Writes a new file beside the target, and then moves it into the target's place.
fn replace(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe cannot be replaced, only written to.
        Some(old) if !old.is_file() => {
            return write(&mut OpenOptions::new().write(true).open(path)?);
        }
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "the file is read-only",
            ));
        }
        _ => {}
    }
    let target = follow_links(path)?;
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut new = tempfile::Builder::new()
        .prefix(".saving-")
        .suffix(".tmp")
        .make_in(folder, create)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    write(new.as_file_mut())?;
    new.as_file().sync_data()?;
    new.persist(target)?;
    Ok(())
}

/// Unlike `canonicalize`, also follows a link whose target does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(Path::new("")).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("symbolic links form a loop"))
}
