//! The `psets` module of a release: a struct for each property and quantity set template.
//!
//! `read` takes the templates as they stand, `resolve` and `applicability` check them against the
//! schema and work around their faults, and `emit` writes the code.

mod applicability;
mod emit;
mod names;
mod read;
mod resolve;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use express_codegen::__glossary::Summary;
use express_runtime::Dictionary;

use self::resolve::{Enumeration, Set};
use super::Files;

/// What follows the generator's `mod.rs` of a release that has templates.
const DECLARATION: &str = "\n#[cfg(feature = \"psets\")]\npub mod psets;\n";

/// Prints the faults of a release's templates: `each`, or how many there are.
pub fn report(release: &str, faults: &[String], each: bool) {
    if each {
        faults
            .iter()
            .for_each(|fault| println!("{release}: {fault}"));
    } else if !faults.is_empty() {
        println!(
            "{release}: worked around {} faults of the templates; --faults lists them",
            faults.len()
        );
    }
}

/// Gives the glossary's summary of `Set` or `Set.Property`.
pub type SummaryOf<'a> = &'a dyn Fn(&str) -> Option<Summary>;

/// The sets of one release.
pub struct Psets {
    dictionary: Dictionary,
    sets: Vec<Set>,
    enumerations: Vec<Enumeration>,
}

impl Psets {
    /// Reads a file of templates for the release of `schema`.
    pub fn open(templates: &Path, schema: &Dictionary) -> Result<Self> {
        File::open(templates)
            .map_err(anyhow::Error::from)
            .and_then(|file| Self::read(file, schema.clone()))
            .with_context(|| format!("cannot read the templates {}", templates.display()))
    }

    fn read(templates: impl Read, dictionary: Dictionary) -> Result<Self> {
        let (sets, enumerations) = resolve::all(read::sets(templates)?, &dictionary)?;
        Ok(Self {
            dictionary,
            sets,
            enumerations,
        })
    }

    /// Each fault of the templates, with what was done about it.
    pub fn faults(&self) -> impl Iterator<Item = String> {
        self.sets.iter().flat_map(|set| {
            set.faults
                .iter()
                .map(|fault| format!("{}: {fault}", set.name))
        })
    }

    /// For each entity that has sets, a Markdown section for its page that lists them.
    pub fn entity_docs(&self) -> BTreeMap<String, String> {
        emit::entity_docs(self)
    }

    /// The text of `templates.txt`.
    pub fn table(&self) -> String {
        table::text(&self.sets)
    }

    /// Adds `psets/` to the files of a module. The templates' descriptions are buildingSMART's
    /// prose, and come only `with_prose`.
    pub fn add_to(
        &self,
        files: &mut Files,
        module: &str,
        summary: SummaryOf<'_>,
        with_prose: bool,
    ) -> Result<()> {
        let root = Path::new(module);
        let declarations = files
            .get_mut(&root.join("mod.rs"))
            .context("the module has no mod.rs")?;
        declarations.extend(DECLARATION.bytes());
        files.insert(root.join("templates.txt"), self.table().into());
        for (name, text) in emit::files(self, summary, with_prose)? {
            files.insert(root.join("psets").join(name), text.into());
        }
        Ok(())
    }
}
