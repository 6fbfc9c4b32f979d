//! The one error type of the runtime.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// The result of anything in the runtime that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file was refused, a value could not be read, or a change was not made.
///
/// `Debug` prints what `Display` does, so that `?` in `main` reads well.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    path: Option<PathBuf>,
    line: Option<u64>,
    column: Option<u64>,
    instance: Option<u64>,
    referrers: Vec<u64>,
    io: Option<io::Error>,
}

/// The cause of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A path or a stream could not be read or written.
    Io,
    /// The input is neither Part 21 nor XML, or breaks its grammar.
    Syntax,
    /// The input ends before its last section does.
    Truncated,
    /// Two instances have the same id.
    DuplicateId,
    /// The input passes a limit.
    Limit,
    /// The file or the model belongs to another schema.
    WrongSchema,
    /// The file is not clean, and reading is strict.
    NotClean,
    /// There is no such instance, entity, attribute or item.
    NotFound,
    /// An instance is not of the entity that was asked for.
    WrongEntity,
    /// A value is missing, or does not fit its attribute.
    Fault,
    /// Other instances refer to the one that was to go.
    Referenced,
    /// The encoding cannot hold a value of the model.
    Unwritable,
    /// An expression of the schema could not be evaluated.
    Unevaluated,
    /// The work was cancelled.
    Cancelled,
}

impl Error {
    /// Makes an error, for code that builds on the runtime.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            path: None,
            line: None,
            column: None,
            instance: None,
            referrers: Vec::new(),
            io: None,
        }))
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the path and the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file concerned.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line in the file, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column in that line, from 1.
    pub fn column(&self) -> Option<u64> {
        self.0.column
    }

    /// The id of the instance concerned.
    pub fn instance_id(&self) -> Option<u64> {
        self.0.instance
    }

    /// For [`ErrorKind::Referenced`], the ids of all instances that stand in the way.
    pub fn referrers(&self) -> &[u64] {
        &self.0.referrers
    }

    /// For [`ErrorKind::Io`], what the system said.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    #[doc(hidden)]
    pub fn io(action: &str, error: io::Error) -> Self {
        let mut this = Self::new(ErrorKind::Io, format!("cannot {action}: {error}"));
        this.0.io = Some(error);
        this
    }

    #[doc(hidden)]
    pub fn in_file(mut self, path: Option<&Path>) -> Self {
        self.0.path = path.map(Path::to_owned);
        self
    }

    #[doc(hidden)]
    pub fn at(mut self, (line, column): (u64, u64)) -> Self {
        (self.0.line, self.0.column) = (Some(line), Some(column));
        self
    }

    /// Names the instance concerned, for ifc-schema's errors too.
    #[doc(hidden)]
    pub fn about(mut self, instance: Option<u64>, line: Option<u64>) -> Self {
        self.0.instance = instance;
        self.0.line = self.0.line.or(line);
        self
    }

    /// For a refusal that recovery would get past.
    pub(crate) fn with_recovery_hint(mut self) -> Self {
        self.0.message += "; the option `recover` (`--recover`) loads the rest";
        self
    }

    pub(crate) fn with_referrers(mut self, referrers: Vec<u64>) -> Self {
        self.0.referrers = referrers;
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = self.path() {
            write!(f, "{}: ", path.display())?;
        }
        match (self.line(), self.column()) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            _ => {}
        }
        f.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
