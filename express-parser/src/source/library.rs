//! Folders in which imports are looked up by the name of their schema.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use express_host::sort;

use super::{ReadError, SourceFile, Sources, find_schemas};
use crate::syntax::headings::Heading;

#[derive(Clone, Debug)]
pub(super) struct Folder {
    name: String,
    /// The latest edition first.
    files: Vec<SourceFile>,
}

/// A schema in a file.
#[derive(Clone, Copy)]
pub(crate) struct Place<'s> {
    pub file: &'s SourceFile,
    pub heading: &'s Heading,
    /// Whether the file was given, and not found in a folder.
    pub is_given: bool,
}

/// By name in lower case, every place that declares a schema. The one to take comes first.
pub(crate) struct Library<'s>(HashMap<String, Vec<Place<'s>>>);

/// A run of a file's name, so that `e10` sorts after `e9`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Run {
    Number(u128),
    Letter(char),
}

impl Sources {
    /// Looks for imported schemas in and below a folder, as `-I` does.
    ///
    /// With any such folder, checking parses only the schemas that are imported, and a unit holds
    /// only what its root imports (clause 11). The folder's files are not among [`files`](Self::files).
    ///
    /// Of several editions of a schema, one that was added as a file or a text wins, then one in an
    /// earlier folder. Within a folder it is the file whose name sorts last, without regard to case
    /// and with numbers by value: `41e3tc1.exp` wins over `41e3.exp`, and that over `41.exp`.
    pub fn include(&mut self, folder: impl AsRef<Path>) -> Result<(), ReadError> {
        let (folder, mut paths): (&Path, Vec<PathBuf>) = (folder.as_ref(), Vec::new());
        find_schemas(folder, &mut paths)?;
        paths.sort_by_cached_key(|path| Reverse((runs(path), path.clone())));
        let mut files: Vec<SourceFile> = Vec::with_capacity(paths.len());
        for path in &paths {
            files.push(self.read(path)?);
        }
        let name: String = folder.display().to_string();
        self.folders.push(Folder { name, files });
        Ok(())
    }

    pub(crate) fn folder_names(&self) -> Vec<&str> {
        self.folders.iter().map(|it| it.name.as_str()).collect()
    }

    pub(crate) fn included_files(&self) -> impl Iterator<Item = &SourceFile> {
        self.folders.iter().flat_map(|folder| &folder.files)
    }

    pub(crate) fn library(&self) -> Library<'_> {
        let given = self.files.iter().map(|file| (file, true));
        let mut places: HashMap<String, Vec<Place<'_>>> = HashMap::new();
        for (file, is_given) in given.chain(self.included_files().map(|file| (file, false))) {
            for heading in file.headings() {
                let place: Place<'_> = Place {
                    file,
                    heading,
                    is_given,
                };
                let name: String = heading.name.to_ascii_lowercase();
                places.entry(name).or_default().push(place);
            }
        }
        Library(places)
    }

    /// The files of these places, in place of those that were given.
    pub(crate) fn of_places(&self, places: &[Place<'_>]) -> Self {
        let mut files: Vec<SourceFile> = places.iter().map(|it| it.file.clone()).collect();
        sort::by_key(&mut files, SourceFile::start);
        files.dedup_by_key(|file| file.start());
        Self {
            files,
            ..self.clone()
        }
    }
}

impl<'s> Library<'s> {
    pub fn find(&self, name: &str) -> Option<Place<'s>> {
        self.0.get(&name.to_ascii_lowercase())?.first().copied()
    }

    /// The roots and all that they import, as far as it is there, in the order of the text.
    pub fn reach(&self, roots: &[&str]) -> Vec<Place<'s>> {
        let mut taken: BTreeMap<u32, Place<'s>> = BTreeMap::new();
        let mut pending: Vec<Place<'s>> = roots.iter().filter_map(|it| self.find(it)).collect();
        while let Some(place) = pending.pop() {
            if taken.insert(place.heading.span.start, place).is_none() {
                pending.extend(place.heading.imports.iter().filter_map(|it| self.find(it)));
            }
        }
        taken.into_values().collect()
    }

    /// A line for each file that was taken from a folder, though others declare a schema of it too.
    pub fn notes(&self, places: &[Place<'s>]) -> Vec<String> {
        let mut notes: Vec<String> = Vec::new();
        for same_file in places.chunk_by(|a, b| a.file.start() == b.file.start()) {
            let file: &SourceFile = same_file[0].file;
            let (mut schemas, mut rivals): (Vec<&str>, Vec<&str>) = (Vec::new(), Vec::new());
            for place in same_file.iter().filter(|it| !it.is_given) {
                let all: &[Place<'s>] = &self.0[&place.heading.name.to_ascii_lowercase()];
                let others = all.iter().filter(|it| it.file.path() != file.path());
                let others: Vec<&str> = others.map(|it| it.file.name()).collect();
                schemas.extend(others.first().map(|_| place.heading.name.as_str()));
                rivals.extend(others);
            }
            rivals.sort_unstable();
            rivals.dedup();
            let what: String = match schemas[..] {
                [] => continue,
                [one] => format!("`{one}`"),
                [first, ref more @ ..] => format!("`{first}` and {} more", more.len()),
            };
            let (taken, rivals): (&str, String) = (file.name(), rivals.join(", "));
            notes.push(format!("took {what} from {taken}, and not from {rivals}"));
        }
        notes
    }
}

fn runs(path: &Path) -> Vec<Run> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut runs: Vec<Run> = Vec::new();
    for letter in stem.chars() {
        match (letter.to_digit(10).map(u128::from), runs.last_mut()) {
            (Some(digit), Some(Run::Number(number))) => {
                *number = number.saturating_mul(10).saturating_add(digit);
            }
            (Some(digit), _) => runs.push(Run::Number(digit)),
            (None, _) => runs.push(Run::Letter(letter.to_ascii_lowercase())),
        }
    }
    runs
}
