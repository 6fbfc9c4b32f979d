//! Schema files, and positions in them.

mod encoding;
pub(crate) mod library;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fmt, fs, io};

use encoding::Encoding;

use crate::syntax::headings::{self, Heading};

/// The files that one run reads. Cloning shares their text.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
    folders: Vec<library::Folder>,
    /// The offset at which the next file starts.
    next_start: u32,
}

/// One decoded file. Cloning shares its text.
#[derive(Clone)]
pub struct SourceFile(Arc<Contents>);

struct Contents {
    name: String,
    path: Option<PathBuf>,
    text: String,
    start: u32,
    encoding: Encoding,
    line_starts: OnceLock<Vec<usize>>,
    headings: OnceLock<Vec<Heading>>,
}

/// A stretch of text in one file of a [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    // Offsets run on from file to file, so a span needs no file number.
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// Where a [`Span`] starts. Displays as `file:line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'s> {
    /// The file's name.
    pub file: &'s str,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

/// A path that could not be read.
#[non_exhaustive]
pub struct ReadError {
    /// The file or folder.
    pub path: PathBuf,
    /// What went wrong.
    pub cause: io::Error,
}

impl Span {
    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// From the start of this one to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        let end: u32 = last.end;
        Self { end, ..self }
    }

    /// Its first bytes.
    pub(crate) fn first(self, length: usize) -> Self {
        let end: u32 = self.end.min(self.start + length as u32);
        Self { end, ..self }
    }

    pub(crate) fn contains(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

impl Sources {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads each path as [`add_path`](Self::add_path) does.
    pub fn from_paths(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self, ReadError> {
        let mut sources = Self::new();
        for path in paths {
            sources.add_path(path)?;
        }
        Ok(sources)
    }

    /// A set that holds one text, which reports call `name`.
    pub fn from_text(name: impl Into<String>, text: &str) -> Self {
        let mut sources = Self::new();
        sources.add_text(name, text);
        sources
    }

    /// Reads a file, or every `.exp` file in and below a folder in order of name.
    ///
    /// A file that is already in the set is not read again. A folder with no such file is an error.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<(), ReadError> {
        let path = path.as_ref();
        if !path.is_dir() {
            return self.add_file(path);
        }
        let mut files = Vec::new();
        find_schemas(path, &mut files)?;
        if files.is_empty() {
            let cause = io::Error::new(io::ErrorKind::NotFound, "the folder has no .exp file");
            return Err(ReadError::at(path)(cause));
        }
        files.sort();
        files.iter().try_for_each(|file| self.add_file(file))
    }

    /// Adds a text, which reports call `name`.
    ///
    /// # Panics
    ///
    /// If the set grows beyond 4 GB.
    pub fn add_text(&mut self, name: impl Into<String>, text: &str) {
        self.add_bytes(name, text.as_bytes());
    }

    /// Adds a file's contents: UTF-8, UTF-16 or Windows-1252, with any line ends.
    ///
    /// # Panics
    ///
    /// If the set grows beyond 4 GB.
    pub fn add_bytes(&mut self, name: impl Into<String>, bytes: &[u8]) {
        let file = self.decode(name.into(), None, bytes);
        self.files.push(file.expect("the sources fit in 4 GB"));
    }

    /// The files, in the order in which they were added.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The file, line and column at which a span of these sources starts.
    pub fn locate(&self, span: Span) -> Location<'_> {
        let Some(file) = self.file_of(span) else {
            return Location {
                file: "",
                line: 1,
                column: 1,
            };
        };
        let offset = (span.start - file.start()) as usize;
        let (line, line_start) = file.line_at(offset);
        let before = file.text().get(line_start..offset).unwrap_or_default();
        Location {
            file: file.name(),
            line,
            column: before.chars().count() + 1,
        }
    }

    /// The text that a span of these sources covers.
    pub fn slice(&self, span: Span) -> &str {
        self.file_of(span).map_or("", |file| file.slice(span))
    }

    /// The files that are marked, with their spans as they are.
    pub(crate) fn only(&self, is_kept: &[bool]) -> Self {
        let kept = self
            .files
            .iter()
            .zip(is_kept)
            .filter(|(_, is_kept)| **is_kept);
        let files = kept.map(|(file, _)| file.clone()).collect();
        Self {
            files,
            ..self.clone()
        }
    }

    pub(crate) fn file_of(&self, span: Span) -> Option<&SourceFile> {
        let after = self
            .files
            .partition_point(|file| file.start() <= span.start);
        self.files[..after].last()
    }

    fn add_file(&mut self, path: &Path) -> Result<(), ReadError> {
        let real = real_path(path);
        if !self.files.iter().any(|file| file.path() == Some(&real)) {
            let file = self.read(path)?;
            self.files.push(file);
        }
        Ok(())
    }

    fn read(&mut self, path: &Path) -> Result<SourceFile, ReadError> {
        fs::read(path)
            .and_then(|bytes| {
                self.decode(path.display().to_string(), Some(real_path(path)), &bytes)
            })
            .map_err(ReadError::at(path))
    }

    fn decode(
        &mut self,
        name: String,
        path: Option<PathBuf>,
        bytes: &[u8],
    ) -> io::Result<SourceFile> {
        let (text, encoding) = encoding::decode(bytes);
        let start = self.next_start;
        // The gap of one keeps a span at the end of a file out of the next file.
        self.next_start = u32::try_from(u64::from(start) + text.len() as u64 + 1)
            .map_err(|_| io::Error::other("the schemas exceed 4 GB"))?;
        let line_starts = OnceLock::new();
        let contents = Contents {
            name,
            path,
            text,
            start,
            encoding,
            line_starts,
            headings: OnceLock::new(),
        };
        Ok(SourceFile(Arc::new(contents)))
    }
}

fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn find_schemas(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), ReadError> {
    for entry in fs::read_dir(folder).map_err(ReadError::at(folder))? {
        let entry = entry.map_err(ReadError::at(folder))?;
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        // `file_type` does not follow links, so a link to a parent folder cannot loop.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            find_schemas(&path, found)?;
        } else if path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("exp"))
        {
            found.push(path);
        }
    }
    Ok(())
}

impl SourceFile {
    pub(crate) fn headings(&self) -> &[Heading] {
        self.0.headings.get_or_init(|| headings::of(self))
    }

    /// The name that reports use: the path as it was given.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The absolute path, if the file came from disk.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The text, with `\n` for every line end and without a byte-order mark or a final Ctrl-Z.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Encodes `text` as this file was: the same character set, byte-order mark and line ends.
    ///
    /// Gives `None` if that would lose something, because the file is damaged or its character set
    /// lacks a character of `text`.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        self.0.encoding.encode(text)
    }

    pub(crate) fn start(&self) -> u32 {
        self.0.start
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        let range = (span.start - self.start()) as usize..(span.end - self.start()) as usize;
        self.text().get(range).unwrap_or_default()
    }

    /// The number of the line that holds `offset`, and the offset at which that line starts.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.0.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1])
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SourceFile").field(&self.name()).finish()
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl ReadError {
    fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self {
            path: path.to_owned(),
            cause,
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read {}: {}", self.path.display(), self.cause)
    }
}

impl fmt::Debug for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for ReadError {}
