//! Why generating failed.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use express_parser::{Diagnostics, ReadError};

/// Why generating failed. `Debug` prints what `Display` does, so that `?` in a build script shows
/// the rendered report.
#[non_exhaustive]
pub enum Error {
    /// A schema could not be read.
    Read(ReadError),
    /// The schemas have errors.
    Schema(Diagnostics),
    /// An option is wrong, or does not fit the schemas.
    Config(String),
    /// The folder of documentation could not be read; the message has the path, line and cause.
    Docs(String),
    /// A path could not be used.
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io {
            path: path.to_owned(),
            source,
        }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Self::Read(error)
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Schema(diagnostics)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) => write!(f, "{error}"),
            Self::Schema(diagnostics) => write!(f, "{diagnostics}"),
            Self::Config(message) | Self::Docs(message) => f.write_str(message),
            Self::Io { path, source } => write!(f, "{}: {source}", path.display()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
