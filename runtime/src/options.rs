//! How a file is read and written.

use std::fmt;
use std::sync::Arc;

use express_host::threads::ALL_CORES;

/// The threads that a wish for some comes to in this build.
pub(crate) fn usable_threads(wanted: usize) -> usize {
    if cfg!(feature = "parallel") {
        wanted
    } else {
        1
    }
}

/// How to read a file. The default loads whatever has one clear meaning, on all cores.
#[derive(Clone)]
pub struct ReadOptions {
    pub(crate) strict: bool,
    pub(crate) recover: bool,
    pub(crate) any_schema: bool,
    pub(crate) accepted: Vec<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) threads: usize,
    pub(crate) max_token_bytes: usize,
    pub(crate) max_unzipped_bytes: u64,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// How far a load or a validation has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The bytes scanned, or the pieces of a validation done. It never falls, and the last report has
    /// it equal to `total`.
    pub done: u64,
    /// The size of the file's text, or the number of pieces.
    pub total: u64,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            strict: false,
            recover: false,
            any_schema: false,
            accepted: Vec::new(),
            encoding: None,
            threads: usable_threads(ALL_CORES),
            max_token_bytes: 256 << 20,
            max_unzipped_bytes: 4 << 30,
            progress: None,
        }
    }

    /// Refuses a file with any warning or fault.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Loads what can be read of a file that is cut off, passes a limit or repeats an id. Each
    /// piece left out is an issue, and is not in what the model saves.
    #[must_use]
    pub fn recover(self, recover: bool) -> Self {
        Self { recover, ..self }
    }

    /// Reads a file whatever its FILE_SCHEMA says, with a warning.
    #[must_use]
    pub fn any_schema(self, any_schema: bool) -> Self {
        Self { any_schema, ..self }
    }

    /// Also reads the files of these other schemas, with a warning. A name counts for its editions and for
    /// what exporters call it, so `AP214` and `AUTOMOTIVE_DESIGN` are the same. Nothing is converted: a
    /// record that does not fit the schema at hand is a fault.
    #[must_use]
    pub fn accept_schemas(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.accepted.extend(names.into_iter().map(Into::into));
        self
    }

    /// Names the code page of the characters that a file holds without escapes, by any label of the
    /// WHATWG Encoding Standard, such as `gbk`, `shift_jis` or `windows-1251`. With an unknown
    /// label, reading fails.
    #[must_use]
    pub fn encoding(self, label: &str) -> Self {
        let encoding = Some(label.to_owned());
        Self { encoding, ..self }
    }

    /// How many threads loading, and later work on the whole model, may use: 0 for all cores, 1 to
    /// start none. The result is the same for any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        let threads = usable_threads(threads);
        Self { threads, ..self }
    }

    /// The longest string, binary or other token: 256 MiB by default, and 1 GiB at most.
    #[must_use]
    pub fn max_token_bytes(self, bytes: usize) -> Self {
        Self {
            max_token_bytes: bytes.min(1 << 30),
            ..self
        }
    }

    /// The most that a zipped or gzipped model may unpack to: 4 GiB by default.
    #[must_use]
    pub fn max_unzipped_bytes(self, bytes: u64) -> Self {
        Self {
            max_unzipped_bytes: bytes,
            ..self
        }
    }

    /// Calls `report` about once for each megabyte, from any thread but never from two at once.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Arc::new(report)),
            ..self
        }
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for ReadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadOptions")
            .field("strict", &self.strict)
            .field("recover", &self.recover)
            .field("any_schema", &self.any_schema)
            .field("accepted", &self.accepted)
            .field("encoding", &self.encoding)
            .field("threads", &self.threads)
            .field("max_token_bytes", &self.max_token_bytes)
            .field("max_unzipped_bytes", &self.max_unzipped_bytes)
            .finish_non_exhaustive()
    }
}

/// How to write a model. The default keeps whatever was not changed exactly as it was read.
#[derive(Debug, Clone, Default)]
pub struct WriteOptions {
    pub(crate) normalize: bool,
}

impl WriteOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes every record in canonical form: one a line, in ASCII, without comments or spaces.
    /// Writing fails if that would make a doubtful guess at the file's code page permanent.
    #[must_use]
    pub fn normalize(self, normalize: bool) -> Self {
        Self { normalize }
    }
}
