//! Checks the tables that convert between releases, and tells ifc-schema and its pages of them.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use express_dictionary::mapping::draft;
use express_runtime::Dictionary;
use express_runtime::convert::route::{self, Leg, Releases};
use express_runtime::convert::{Mapping, Table};
use express_runtime::reflect::EntityDef;
use quote::quote;

use super::releases::HEADER;
use crate::manifest::{Input, Manifest, Release};

/// The folder of the tables, in the crate.
const TABLES: &str = "src/convert/tables";

/// Every release's dictionary, and the tables between them. Releases go by their positions.
pub struct Conversions<'m> {
    pub releases: &'m [Release],
    folder: PathBuf,
    pub dictionaries: Vec<Dictionary>,
    /// By the releases that it leads from and to. One that does not exist yet is empty.
    tables: BTreeMap<(usize, usize), String>,
}

/// What an entity is in another release: its name, and for each of its attributes the name there.
pub type Counterpart<'d> = (EntityDef<'d>, Vec<Option<&'d str>>);

impl<'m> Conversions<'m> {
    pub fn read(
        manifest: &'m Manifest,
        krate: &Path,
        locate: &dyn Fn(&Input) -> Result<PathBuf>,
    ) -> Result<Self> {
        let dictionary = |release: &Release| {
            express_codegen::dictionary(&[locate(&release.schema)?])
                .with_context(|| format!("cannot generate {}", release.name))
        };
        let dictionaries = manifest
            .releases
            .iter()
            .map(dictionary)
            .collect::<Result<_>>()?;
        let mut this = Self {
            releases: &manifest.releases,
            folder: krate.join(TABLES),
            dictionaries,
            tables: BTreeMap::new(),
        };
        for later in 0..this.releases.len() {
            for pair in this
                .follows(later)
                .into_iter()
                .flat_map(|it| [(it, later), (later, it)])
            {
                this.tables.insert(pair, this.read_table(pair)?);
            }
        }
        Ok(this)
    }

    /// The text of a table, which is empty if its file does not exist.
    pub fn read_table(&self, pair: (usize, usize)) -> Result<String> {
        let path = self.folder.join(self.file(pair));
        let text = fs::read_to_string(&path).or_else(|error| match error.kind() {
            ErrorKind::NotFound => Ok(String::new()),
            _ => Err(error),
        });
        text.with_context(|| format!("cannot read {}", path.display()))
    }

    fn file(&self, (from, to): (usize, usize)) -> String {
        format!(
            "{}-to-{}.txt",
            self.releases[from].module, self.releases[to].module
        )
    }

    fn table(&self, pair: (usize, usize)) -> Result<Table<'_>> {
        let text = self.tables.get(&pair).map_or("", String::as_str);
        Table::parse(text).with_context(|| format!("in {TABLES}/{}", self.file(pair)))
    }

    fn mapping<'a>(&'a self, (from, to): (usize, usize), table: &'a Table<'a>) -> Mapping<'a> {
        Mapping {
            source: &self.dictionaries[from],
            target: &self.dictionaries[to],
            table,
        }
    }

    /// Adds to each table a comment for each difference that it neither decides nor mentions, and makes the file if
    /// there is none.
    pub fn start_tables(&self) -> Result<()> {
        for (&pair, text) in &self.tables {
            let similar = self
                .tables
                .keys()
                .filter(|other| **other != pair && other.1 == pair.1);
            let similar = similar
                .map(|&other| self.table(other))
                .collect::<Result<Vec<_>>>()?;
            let (source, target) = (&self.dictionaries[pair.0], &self.dictionaries[pair.1]);
            let path = self.folder.join(self.file(pair));
            let suggestions = draft(source, target, text, &similar)
                .with_context(|| format!("in {}", path.display()))?;
            let new = suggestions
                .iter()
                .filter(|it| !text.contains(&it.statement));
            let lines: String = new.map(|it| format!("{it}\n")).collect();
            let heading = format!(
                "## From {} to {}. To accept a suggestion, remove its first `#`.\n",
                source.name(),
                target.name()
            );
            if !lines.is_empty() || !path.exists() {
                let start = if text.is_empty() { &heading } else { text };
                fs::create_dir_all(&self.folder)?;
                fs::write(&path, format!("{}\n\n{lines}", start.trim_end()))
                    .with_context(|| format!("cannot write {}", path.display()))?;
                println!(
                    "{}: wrote {} suggestions",
                    path.display(),
                    lines.lines().count()
                );
            }
        }
        Ok(())
    }

    /// Fails with all that is left to decide, and all that is decided in vain.
    pub fn check(&self) -> Result<()> {
        let mut report = String::new();
        for &pair in self.tables.keys() {
            let problems = self.mapping(pair, &self.table(pair)?).problems().lines();
            if !problems.is_empty() {
                report += &format!(
                    "\n{TABLES}/{}:\n  {}",
                    self.file(pair),
                    problems.join("\n  ")
                );
            }
        }
        ensure!(
            report.is_empty(),
            "the conversion tables do not fit the schemas{report}"
        );
        for release in (1..self.count()).filter(|&it| self.follows(it).is_none()) {
            println!(
                "{}: it follows no release, so its models convert by names and by the tables of {}. Give it `follows` in the manifest, and regen starts tables of its own.",
                self.releases[release].name,
                self.releases[self.base(release)].name
            );
        }
        Ok(())
    }

    /// The release that another is described against: the one that it follows, or else the nearest.
    pub fn base(&self, release: usize) -> usize {
        self.follows(release)
            .unwrap_or_else(|| route::nearest(self, &self.dictionaries[release]))
    }

    /// For each entity of one release, in order, what converting it to another makes of it.
    pub fn counterparts(&self, from: usize, to: usize) -> Result<Vec<Option<Counterpart<'_>>>> {
        let own = |entity| {
            Some((
                entity,
                EntityDef::attributes(entity)
                    .map(|it| Some(it.name()))
                    .collect(),
            ))
        };
        let mut all: Vec<Option<Counterpart<'_>>> =
            self.dictionaries[from].entities().map(own).collect();
        let mut source = &self.dictionaries[from];
        for Leg { table, to: end } in route::legs(self, source, &self.dictionaries[to]) {
            let table = table
                .map(|pair| self.table(pair))
                .transpose()?
                .unwrap_or_default();
            let target = &self.dictionaries[end.unwrap_or(to)];
            let mapping = Mapping {
                source: std::mem::replace(&mut source, target),
                target,
                table: &table,
            };
            for counterpart in &mut all {
                *counterpart = counterpart.take().and_then(|(old, names)| {
                    let new = target.entity(mapping.counterpart(old)?.name())?;
                    let pairs = mapping.attributes(old, new);
                    let renamed = |name: &str| {
                        pairs
                            .iter()
                            .find(|(it, _)| it.name() == name)?
                            .1
                            .map(|(position, _)| position)
                    };
                    let name_at =
                        |position: usize| new.attributes().nth(position).map(|it| it.name());
                    Some((
                        new,
                        names
                            .into_iter()
                            .map(|name| name_at(renamed(name?)?))
                            .collect(),
                    ))
                });
            }
        }
        Ok(all)
    }

    /// The text of `conversions.rs`.
    pub fn source(&self) -> Result<String> {
        let rows = self.releases.iter().enumerate().map(|(position, release)| {
            let (module, schema) = (&release.module, self.dictionaries[position].name());
            let bytes = format!("{module}/dictionary.bin");
            let follows = self.follows(position).map_or(quote!(None), |before| {
                let module = &self.releases[before].module;
                let [up, down] = [(before, position), (position, before)].map(|pair| format!("../convert/tables/{}", self.file(pair)));
                quote!(Some(Link { module: #module, up: include_str!(#up), down: include_str!(#down) }))
            });
            quote!(Release { module: #module, schema: #schema, bytes: include_bytes!(#bytes), decoded: OnceLock::new(), follows: #follows })
        });
        let count = proc_macro2::Literal::usize_unsuffixed(self.releases.len());
        let file =
            syn::parse2(quote!(pub(super) static RELEASES: [Release; #count] = [#(#rows),*];))?;
        Ok(HEADER.to_owned() + &prettyplease::unparse(&file))
    }
}

impl Releases for Conversions<'_> {
    fn count(&self) -> usize {
        self.releases.len()
    }

    fn follows(&self, release: usize) -> Option<usize> {
        let follows = self.releases[release].follows.as_ref()?;
        self.releases.iter().position(|it| it.module == *follows)
    }

    fn name(&self, release: usize) -> &str {
        self.dictionaries[release].name()
    }

    fn dictionary(&self, release: usize) -> &Dictionary {
        &self.dictionaries[release]
    }
}
