//! Puts the glossary into the releases: a summary for each item, the examples, and the sentences for broken rules.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use express_codegen::__glossary::Summary;
use express_codegen::Config;
use express_runtime::Dictionary;
use xtask::glossary::{Entry, Glossary, Item, Key, Kind, items};

use crate::workspace;

/// The lines around each example. Rustdoc hides those that begin with `#`.
const BEFORE_EXAMPLE: &str = "# use ifc_schema::{MODULE::*, prelude::*, GlobalId, ReadOptions};
# let mut model = Model::open_with(\"examples/house.ifc\", &ReadOptions::new().any_schema(true))?;
// `model` holds a house of one storey and four walls.
";
const AFTER_EXAMPLE: &str = "# Ok::<(), ifc_schema::Error>(())\n";

/// The glossary, while `regen` runs.
pub struct Summaries {
    glossary: Glossary,
    folder: PathBuf,
    /// Whether it belongs to the manifest, so that each of its entries must match something.
    is_own: bool,
}

/// The entries for the items of one release.
pub struct OfRelease<'g> {
    module: &'g str,
    found: BTreeMap<String, (Kind, &'g Entry, &'g Key)>,
    /// The items that have none.
    pub missing: Vec<String>,
}

impl Summaries {
    /// Reads the folder `glossary` beside the manifest; for a copy of the manifest that has none, that of this workspace.
    pub fn read(manifest: &Path) -> Result<Self> {
        let own = Some(manifest.with_file_name("glossary")).filter(|it| it.is_dir());
        let folder = own
            .clone()
            .unwrap_or_else(|| workspace::root().join("schemas/glossary"));
        Ok(Self {
            glossary: Glossary::read(&folder)?,
            folder,
            is_own: own.is_some(),
        })
    }

    pub fn of_release<'g>(
        &'g self,
        module: &'g str,
        schema: &Dictionary,
        templates: &str,
    ) -> OfRelease<'g> {
        let (mut found, mut missing) = (BTreeMap::new(), Vec::new());
        for Item { name, kind } in items(schema, templates) {
            match self.glossary.find(&name, module) {
                Some((entry, key)) => drop(found.insert(name, (kind, entry, key))),
                None if kind == Kind::Redeclaration => {}
                None => missing.push(name),
            }
        }
        OfRelease {
            module,
            found,
            missing,
        }
    }

    /// Fails if a key serves no item of any release.
    pub fn check(&self, releases: &[OfRelease<'_>]) -> Result<()> {
        let used: HashSet<&Key> = releases
            .iter()
            .flat_map(|it| it.found.values())
            .map(|(.., key)| *key)
            .collect();
        let mut lines = String::new();
        for entry in self.glossary.entries.iter().filter(|_| self.is_own) {
            lines.extend(
                entry
                    .keys
                    .iter()
                    .filter(|key| !used.contains(key))
                    .map(|key| format!("\n  {}: {}", entry.place, key.name)),
            );
        }
        ensure!(
            lines.is_empty(),
            "these keys in {} match nothing:{lines}",
            self.folder.display()
        );
        Ok(())
    }

    /// Adds each section of `examples.md` to the page of the entity that is its heading.
    pub fn add_examples(&self, mut config: Config, module: &str) -> Result<Config> {
        let path = self.folder.join("examples.md");
        let text =
            fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        for section in text.replace('\r', "").split("\n## ").skip(1) {
            let (entity, body) = section.split_once('\n').unwrap_or((section, ""));
            let body = body
                .trim()
                .replace("\n```\n", &format!("\n{AFTER_EXAMPLE}```\n"));
            let body = match body.strip_suffix("```") {
                Some(open) => format!("{open}{AFTER_EXAMPLE}```"),
                None => body,
            };
            let body = body.replace(
                "```rust\n",
                &format!("```\n{}", BEFORE_EXAMPLE.replace("MODULE", module)),
            );
            config = config.extra_docs(entity.trim(), format!("**Example.** {body}"));
        }
        Ok(config)
    }
}

impl<'g> OfRelease<'g> {
    pub fn get(&self, name: &str) -> Option<Summary> {
        let (_, entry, _) = self.found.get(name)?;
        Some(Summary {
            text: entry.text.clone(),
            is_deprecated: entry.deprecates_in(self.module),
        })
    }

    pub fn add_to(&self, config: Config) -> Config {
        let names = self.found.keys();
        names.fold(config, |config, name| {
            self.get(name)
                .into_iter()
                .fold(config, |config, it| config.__summary(name, it))
        })
    }

    /// The names of the entities and types under the title of each subject.
    pub fn subjects(&self) -> BTreeMap<&'g str, Vec<&str>> {
        let mut subjects: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (name, (kind, entry, _)) in &self.found {
            if matches!(kind, Kind::Entity | Kind::Type) {
                subjects.entry(&entry.subject).or_default().push(name);
            }
        }
        subjects
    }

    /// The text of `rules.txt`: a line for each rule, with a tab between its name and its sentences.
    pub fn rules(&self) -> String {
        let rules = self
            .found
            .iter()
            .filter(|(_, (kind, ..))| *kind == Kind::Rule);
        let lines = rules.map(|(name, (_, entry, _))| format!("{name}\t{}\n", entry.text));
        "# @generated by `cargo xtask regen` from schemas/glossary. Do not edit.\n".to_owned()
            + &lines.collect::<String>()
    }
}
