//! The glossary in `schemas/glossary`, which says what each IFC name means. `docs/glossary.md` has its format.

mod items;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

pub use self::items::{Item, Kind, items};

/// One text, with the keys that it stands under.
#[derive(Debug)]
pub struct Entry {
    /// The title of its file.
    pub subject: String,
    /// Its file and line, for messages.
    pub place: String,
    /// What it explains.
    pub keys: Vec<Key>,
    /// On one line.
    pub text: String,
}

/// A name such as `IfcWall` or `IfcWall.Tag`, in which `*` stands for any characters but a dot.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// The name.
    pub name: String,
    /// The modules of the releases that it holds for; none for all.
    pub releases: Vec<String>,
}

/// All entries.
#[derive(Debug, Default)]
pub struct Glossary {
    /// In the order of the files' names, and then of their lines.
    pub entries: Vec<Entry>,
    /// For each name without a `*`, the positions of its entries and of its keys in those.
    exact: HashMap<String, Vec<(usize, usize)>>,
    patterns: Vec<(usize, usize)>,
}

impl Glossary {
    /// Reads the `.txt` files of a folder.
    pub fn read(folder: &Path) -> Result<Self> {
        let paths =
            fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
        let mut paths = paths.map(|it| Ok(it?.path())).collect::<Result<Vec<_>>>()?;
        paths.retain(|path| path.extension().is_some_and(|it| it == "txt"));
        paths.sort();
        let mut glossary = Self::default();
        for path in paths {
            let text = fs::read_to_string(&path)
                .with_context(|| format!("cannot read {}", path.display()))?;
            glossary.add(
                &path.file_name().unwrap_or_default().to_string_lossy(),
                &text,
            )?;
        }
        Ok(glossary)
    }

    fn add(&mut self, file: &str, text: &str) -> Result<()> {
        let text = text.trim_start_matches('\u{feff}');
        let subject = text.lines().next().and_then(|it| it.strip_prefix("# "));
        let subject = subject
            .with_context(|| format!("{file}:1: expected `# ` and the title of the subject"))?;
        let mut lines = (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'))
            .peekable();
        while let Some(&(number, _)) = lines.peek() {
            let place = format!("{file}:{number}");
            let [keys, text] = [false, true].map(|is_indented| {
                let run = std::iter::from_fn(|| {
                    lines.next_if(|(_, line)| line.starts_with([' ', '\t']) == is_indented)
                });
                Vec::from_iter(run.map(|(_, line)| line.trim())).join(" ")
            });
            ensure!(
                !keys.is_empty(),
                "{place}: expected a key before the indented text"
            );
            ensure!(
                !text.is_empty(),
                "{place}: expected an indented text after the key"
            );
            ensure!(
                text.matches('`').count() % 2 == 0,
                "{place}: a backtick has no partner"
            );
            let keys = keys
                .split(',')
                .map(Key::parse)
                .collect::<Result<_>>()
                .with_context(|| place.clone())?;
            self.entries.push(Entry {
                subject: subject.trim().to_owned(),
                place,
                keys,
                text,
            });
            self.index_last()?;
        }
        Ok(())
    }

    fn index_last(&mut self) -> Result<()> {
        let position = self.entries.len() - 1;
        for (at, key) in self.entries[position].keys.iter().enumerate() {
            let rivals = if key.name.contains('*') {
                &mut self.patterns
            } else {
                self.exact.entry(key.name.clone()).or_default()
            };
            if let Some(&(other, _)) = rivals
                .iter()
                .find(|&&(entry, at)| self.entries[entry].keys[at].clashes_with(key))
            {
                bail!(
                    "{}: {} has an entry at {} already",
                    self.entries[position].place,
                    key.name,
                    self.entries[other].place
                );
            }
            rivals.push((position, at));
        }
        Ok(())
    }

    /// The entry for an item of a release, with the key that matches. A name wins over a pattern, a key
    /// that lists the release over one that lists none, and a longer pattern over a shorter one.
    pub fn find(&self, name: &str, release: &str) -> Option<(&Entry, &Key)> {
        let best = |candidates: &[(usize, usize)]| {
            let all = candidates
                .iter()
                .map(|&(entry, at)| (&self.entries[entry], &self.entries[entry].keys[at]));
            all.filter(|(_, key)| key.matches(name, release))
                .max_by_key(|(_, key)| (!key.releases.is_empty(), key.name.len()))
        };
        let exact = self.exact.get(name);
        exact
            .and_then(|it| best(it))
            .or_else(|| best(&self.patterns))
    }
}

impl Entry {
    /// Whether it says that the item is deprecated in the release with this module. Without a release in that
    /// sentence, the source is the documentation of IFC4X3.
    pub fn deprecates_in(&self, release: &str) -> bool {
        let Some((_, rest)) = self
            .text
            .split_once("Deprecated")
            .filter(|(_, rest)| !rest.contains("for direct use"))
        else {
            return false;
        };
        let dated = [" since ", " in "]
            .iter()
            .find_map(|it| rest.strip_prefix(it));
        let first = dated
            .and_then(|it| it.split([':', ',', '.', ' ']).next())
            .filter(|it| it.starts_with("IFC"));
        // The names of releases sort by age.
        first.unwrap_or("IFC4X3").to_ascii_lowercase().as_str() <= release
    }
}

impl Key {
    fn parse(text: &str) -> Result<Self> {
        let (name, releases) = match text.split_once('[') {
            Some((name, rest)) => (
                name,
                rest.trim()
                    .strip_suffix(']')
                    .context("expected `]` after the releases")?,
            ),
            None => (text, ""),
        };
        ensure!(!name.trim().is_empty(), "expected a key after the comma");
        Ok(Self {
            name: name.trim().to_owned(),
            releases: releases.split_whitespace().map(str::to_owned).collect(),
        })
    }

    fn clashes_with(&self, other: &Self) -> bool {
        let share_a_release = self.releases == other.releases
            || self.releases.iter().any(|it| other.releases.contains(it));
        self.name == other.name && share_a_release
    }

    fn matches(&self, name: &str, release: &str) -> bool {
        (self.releases.is_empty() || self.releases.iter().any(|it| it == release))
            && fits(self.name.as_bytes(), name.as_bytes())
    }
}

fn fits(pattern: &[u8], name: &[u8]) -> bool {
    match (pattern, name) {
        ([b'*', rest @ ..], _) => {
            fits(rest, name)
                || matches!(name, [first, tail @ ..] if *first != b'.' && fits(pattern, tail))
        }
        ([expected, rest @ ..], [first, tail @ ..]) => expected == first && fits(rest, tail),
        _ => pattern.is_empty() && name.is_empty(),
    }
}
