//! Replaces a file in one step, so that a failed or killed run leaves the old one whole.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// How much care a file needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Someone's work. It is on the disk before it takes the old one's place, and a read-only file
    /// is left alone.
    Precious,
    /// What another run would make again.
    Generated,
}

/// Writes a new file beside the target, and then moves it into the target's place. A symbolic link
/// is followed, and a file that exists keeps its permissions.
pub fn replace(
    path: &Path,
    content: Content,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe cannot be replaced, only written to.
        Some(old) if !old.is_file() => {
            return write(&mut OpenOptions::new().write(true).open(path)?);
        }
        Some(old) if content == Content::Precious && old.permissions().readonly() => {
            let kind = ErrorKind::PermissionDenied;
            return Err(io::Error::new(kind, "the file is read-only"));
        }
        _ => {}
    }
    let target = follow_links(path)?;
    let random = RandomState::new().hash_one(&target);
    let staged = target.with_file_name(format!(".saving-{random:016x}.tmp"));
    let mut file = File::create_new(&staged)?;
    let fill_and_move = || {
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        write(&mut file)?;
        if content == Content::Precious {
            file.sync_data()?;
        }
        drop(file);
        fs::rename(&staged, target)
    };
    fill_and_move().inspect_err(|_| drop(fs::remove_file(&staged)))
}

/// Unlike `canonicalize`, also follows a link whose target does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(Path::new("")).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("symbolic links form a loop"))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        replace(&path, Content::Generated, |file| file.write_all(b"old")).unwrap();
        let half = |file: &mut File| file.write_all(b"ne").and(Err(io::Error::other("full")));
        assert!(replace(&path, Content::Precious, half).is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
