//! Tells the kinds of documentation folder apart, and reads their files.

mod concepts;
mod definition;
#[cfg(test)]
mod mutations;
mod pages;
mod tables;
#[cfg(test)]
mod tests;

use std::collections::btree_map;
use std::fs;
use std::path::{Path, PathBuf};

use express_parser::Sources;
use walkdir::WalkDir;

use super::{Entry, Overlay, OverlayError};

/// Folders that describe property sets, which are not declarations of a schema.
const NOT_DECLARATIONS: [&str; 4] = [
    "PropertySets",
    "QuantitySets",
    "PropertyEnumerations",
    "properties",
];

/// A Markdown file.
struct Page {
    /// The folders between the one that was searched and the file.
    folders: Vec<String>,
    /// The file's name without its extension.
    stem: String,
    text: String,
}

impl Page {
    fn is_readme(&self) -> bool {
        self.stem.eq_ignore_ascii_case("README")
    }
}

impl Overlay {
    /// Reads a folder of any kind that is known.
    pub fn read(folder: &Path) -> Result<Self, OverlayError> {
        let mut overlay = Self::default();
        if tables::FILES
            .iter()
            .map(|name| child(folder, name))
            .collect::<Result<Vec<_>, _>>()?
            .iter()
            .any(Option::is_some)
        {
            tables::read(folder, &mut overlay)?;
        } else {
            let subfolder =
                |name| Ok::<_, OverlayError>(child(folder, name)?.filter(|path| path.is_dir()));
            let (declarations, templates) = match (subfolder("schemas")?, subfolder("templates")?) {
                (Some(schemas), Some(templates)) => (
                    markdown_in(&schemas, &mut overlay.problems)?,
                    markdown_in(&templates, &mut overlay.problems)?,
                ),
                (Some(schemas), None) => {
                    (markdown_in(&schemas, &mut overlay.problems)?, Vec::new())
                }
                (None, Some(templates)) => {
                    let mut pages = markdown_in(folder, &mut overlay.problems)?;
                    pages.retain(|page| {
                        !page
                            .folders
                            .first()
                            .is_some_and(|first| first.eq_ignore_ascii_case("templates"))
                    });
                    (pages, markdown_in(&templates, &mut overlay.problems)?)
                }
                (None, None) => match markdown_in(folder, &mut overlay.problems)? {
                    pages if pages.iter().all(Page::is_readme) => (Vec::new(), pages),
                    pages => (pages, Vec::new()),
                },
            };
            pages::read(&declarations, &mut overlay);
            concepts::read(&templates, &mut overlay);
        }
        if overlay.entries.is_empty()
            && overlay
                .concepts
                .iter()
                .all(|concept| concept.graph.steps.is_empty())
        {
            let cause = "it holds no Markdown page of a declaration (`Name.md`), no concept template \
                and no table (`DocEntity.csv`)";
            return Err(OverlayError::new(folder, cause));
        }
        Ok(overlay)
    }

    /// Of two entries with one name, the first holds.
    fn insert(&mut self, entry: Entry, place: &str) {
        match self.entries.entry(entry.name.to_ascii_lowercase()) {
            btree_map::Entry::Vacant(vacant) => drop(vacant.insert(entry)),
            btree_map::Entry::Occupied(_) => {
                self.problems
                    .push(format!("{place}: a second text for `{}`", entry.name));
            }
        }
    }
}

/// What a folder holds under this name, in any letter case.
fn child(folder: &Path, name: &str) -> Result<Option<PathBuf>, OverlayError> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| OverlayError::new(folder, error))?;
    let named = entries
        .iter()
        .filter(|entry| entry.file_name().eq_ignore_ascii_case(name));
    Ok(named.map(fs::DirEntry::path).min())
}

/// A file's text, decoded as a schema's is: any byte-order mark, line end or Windows-1252.
fn text_in(path: &Path, problems: &mut Vec<String>) -> Result<String, OverlayError> {
    let bytes = fs::read(path).map_err(|error| OverlayError::new(path, error))?;
    let mut sources = Sources::new();
    sources.add_bytes("", &bytes);
    let text = sources.files()[0].text();
    // Nothing in a file names its code page, so the guess is reported.
    if let Err(error) = str::from_utf8(&bytes)
        && !bytes.contains(&0)
    {
        let (name, at) = (
            path.file_name().unwrap_or_default().display(),
            error.valid_up_to(),
        );
        problems.push(format!(
            "{name}: byte {at} is not UTF-8, so the file is read as Windows-1252"
        ));
    }
    match text.find('\0') {
        None => Ok(text.to_owned()),
        Some(at) => Err(OverlayError {
            line: Some(text[..at].matches('\n').count() as u64 + 1),
            ..OverlayError::new(path, "a zero byte; this is not a text file")
        }),
    }
}

/// The Markdown files under a folder, in order of path.
fn markdown_in(folder: &Path, problems: &mut Vec<String>) -> Result<Vec<Page>, OverlayError> {
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .min_depth(1)
        .sort_by_file_name();
    let wanted = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        !name.starts_with('.') && !NOT_DECLARATIONS.contains(&&*name)
    };
    let mut pages = Vec::new();
    for entry in walk.into_iter().filter_entry(wanted) {
        let entry = entry.map_err(|error| OverlayError::new(folder, error))?;
        let path = entry.path();
        if !entry.file_type().is_file()
            || !path
                .extension()
                .is_some_and(|it| it.eq_ignore_ascii_case("md"))
        {
            continue;
        }
        let relative = path.strip_prefix(folder).unwrap_or(path).with_extension("");
        let mut folders: Vec<String> = relative
            .iter()
            .map(|part| part.to_string_lossy().into_owned())
            .collect();
        let stem = folders.pop().unwrap_or_default();
        pages.push(Page {
            folders,
            stem,
            text: text_in(path, problems)?,
        });
    }
    Ok(pages)
}
