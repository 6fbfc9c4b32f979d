//! The arguments that go with any SCHEMA.

use std::path::{Path, PathBuf};

use express_parser::schema::Unit;
use express_parser::{Diagnostics, Sources};

use crate::outcome::{Failure, Outcome, note, warn};

/// Where imported schemas lie.
#[derive(clap::Args)]
pub struct Includes {
    /// A folder in which to look for imported schemas by name; repeat for several, the preferred first.
    /// Only what is imported is then read
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub folders: Vec<PathBuf>,
}

impl Includes {
    /// Reads schema files, or folders of them.
    pub fn read(&self, paths: &[impl AsRef<Path>]) -> Outcome<Sources> {
        let mut sources: Sources = Sources::from_paths(paths)?;
        for folder in &self.folders {
            sources.include(folder)?;
        }
        Ok(sources)
    }
}

/// What to make of a schema's warnings.
#[derive(clap::Args)]
pub struct Warnings {
    /// Fail if a schema has a warning
    #[arg(long)]
    deny_warnings: bool,
}

impl Warnings {
    /// Prints them all, and then fails if they are denied.
    pub fn report<'d>(&self, all: impl IntoIterator<Item = &'d Diagnostics>) -> Outcome {
        let mut count: usize = 0;
        for warnings in all {
            warn(warnings);
            count += warnings.iter().len();
        }
        self.judge(count)
    }

    /// Fails if there were warnings, and they are denied.
    pub fn judge(&self, count: usize) -> Outcome {
        match self.deny_warnings && count > 0 {
            true => Err(Failure::input("`--deny-warnings` allows no warning")),
            false => Ok(()),
        }
    }
}

/// Says which editions a unit was made from.
pub fn note_editions(unit: &Unit) {
    for line in unit.notes() {
        note(format_args!("note: {line}"));
    }
}

/// The names in a list, or in the file that `@` names, where `#` begins a comment.
pub fn names(list: &str) -> Outcome<Vec<String>> {
    let text = list
        .strip_prefix('@')
        .map_or(Ok(list.to_owned()), read_text)?;
    let lines = text.lines().filter_map(|line| line.split('#').next());
    let names = lines
        .flat_map(|line| line.split([',', ' ', '\t']))
        .filter(|name| !name.is_empty());
    let names: Vec<String> = names.map(str::to_owned).collect();
    if names.is_empty() {
        return Err(Failure::usage(format_args!(
            "`--only {list}` names nothing"
        )));
    }
    Ok(names)
}

/// A text file, decoded as a schema is, so that a byte order mark, UTF-16 or other line ends do no harm.
pub fn read_text(path: impl AsRef<Path>) -> Outcome<String> {
    let sources: Sources = Sources::from_paths([path])?;
    Ok(sources
        .files()
        .first()
        .map_or("", |file| file.text())
        .to_owned())
}
