//! Replaces a file or a folder in one step, so that a failed or killed run leaves the old one.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_host::file::Content;

/// New contents by relative path; `None` removes the file.
pub type Changes = BTreeMap<PathBuf, Option<Vec<u8>>>;

/// Replaces or creates a file.
pub fn file(path: &Path, contents: &[u8]) -> Result<()> {
    express_host::file::replace(path, Content::Precious, |file| file.write_all(contents))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Changes files of a folder, all of them or none.
///
/// The new folder is built beside the old one, and the two then trade places. Unchanged files
/// are hard links, which keep their times, so cargo sees only what changed.
pub fn folder(dir: &Path, changes: &Changes) -> Result<()> {
    let context = || format!("cannot replace {}", dir.display());
    let dir = fs::canonicalize(dir).with_context(context)?;
    let name = dir.file_name().with_context(context)?;
    let staged = dir.with_file_name(format!(".{}.regen", name.display()));
    let _lock = os::lock(&dir.with_file_name("")).with_context(context)?;
    if staged.exists() {
        fs::remove_dir_all(&staged).with_context(context)?;
    }
    let result = stage(&dir, &staged, changes).and_then(|()| Ok(os::exchange(&dir, &staged)?));
    // The next run removes what this one cannot.
    _ = fs::remove_dir_all(&staged);
    result.with_context(context)
}

fn stage(dir: &Path, staged: &Path, changes: &Changes) -> Result<()> {
    let create = |relative: &Path, make: &dyn Fn(&Path) -> io::Result<()>| {
        let path = staged.join(relative);
        fs::create_dir_all(path.with_file_name(""))
            .and_then(|()| make(&path))
            .with_context(|| format!("cannot write {}", path.display()))
    };
    for entry in walkdir::WalkDir::new(dir) {
        let entry = entry?;
        let old = entry.path();
        let relative = old.strip_prefix(dir)?;
        if !entry.file_type().is_dir() && !changes.contains_key(relative) {
            create(relative, &|new| {
                fs::hard_link(old, new).or_else(|_| fs::copy(old, new).map(drop))
            })?;
        }
    }
    for (relative, contents) in changes {
        if let Some(contents) = contents {
            create(relative, &|new| fs::write(new, contents))?;
        }
    }
    Ok(())
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
mod os {
    use rustix::fs::{CWD, FlockOperation, RenameFlags, flock, renameat_with};
    use rustix::io::Errno;

    use super::{Path, exchange_by_renames, fs, io};

    /// Keeps a second run out of the staging folder.
    pub fn lock(dir: &Path) -> io::Result<fs::File> {
        let file = fs::File::open(dir)?;
        flock(&file, FlockOperation::LockExclusive)?;
        Ok(file)
    }

    pub fn exchange(dir: &Path, staged: &Path) -> io::Result<()> {
        match renameat_with(CWD, dir, CWD, staged, RenameFlags::EXCHANGE) {
            Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP) => exchange_by_renames(dir, staged),
            result => Ok(result?),
        }
    }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
mod os {
    pub(super) use super::exchange_by_renames as exchange;

    pub fn lock(_: &super::Path) -> super::io::Result<()> {
        Ok(())
    }
}

/// For file systems that cannot exchange two folders: the folder is missing for an instant.
fn exchange_by_renames(dir: &Path, staged: &Path) -> io::Result<()> {
    let aside = staged.with_extension("old.regen");
    if aside.exists() {
        fs::remove_dir_all(&aside)?;
    }
    fs::rename(dir, &aside)?;
    fs::rename(staged, dir).inspect_err(|_| _ = fs::rename(&aside, dir))?;
    _ = fs::rename(&aside, staged);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Applies changes to a folder of three files, and lists all that then lies in its parent.
    fn apply(changes: &[(&str, Option<&str>)]) -> (Result<()>, Vec<String>) {
        let parent = tempfile::tempdir().unwrap();
        let dir = parent.path().join("d");
        for path in [
            "d/kept",
            "d/changed",
            "d/stale/file",
            ".d.regen/of_a_killed_run",
        ] {
            let path = parent.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "old").unwrap();
        }
        let changes = changes
            .iter()
            .map(|(path, text)| (path.into(), text.map(Vec::from)));
        let result = folder(&dir, &changes.collect());
        let entries = walkdir::WalkDir::new(&parent)
            .min_depth(1)
            .sort_by_file_name();
        let listing = entries.into_iter().map(Result::unwrap).map(|entry| {
            let text = fs::read_to_string(entry.path()).unwrap_or_default();
            format!("{}:{text}", entry.file_name().display())
        });
        (result, listing.collect())
    }

    #[test]
    fn applies_every_change() {
        let (result, listing) = apply(&[
            ("changed", Some("new")),
            ("stale/file", None),
            ("x/added", Some("new")),
        ]);
        result.unwrap();
        assert_eq!(
            listing,
            ["d:", "changed:new", "kept:old", "x:", "added:new"]
        );
    }

    #[test]
    fn a_failure_after_the_first_write_changes_nothing() {
        let (result, listing) = apply(&[("changed", Some("new")), ("kept/in_a_file", Some("new"))]);
        assert!(format!("{:#}", result.unwrap_err()).contains("in_a_file"));
        assert_eq!(
            listing,
            ["d:", "changed:old", "kept:old", "stale:", "file:old"]
        );
    }
}
