//! Checks the tables that convert between releases, and tells ifc-schema and its pages of them.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use express_runtime::Dictionary;
use express_runtime::convert::{Mapping, Table};
use express_runtime::reflect::EntityDef;
use quote::quote;

use super::releases::HEADER;
use crate::manifest::{Input, Manifest, Release};

/// The folder of the tables, in the crate.
const TABLES: &str = "src/convert/tables";

/// Every release's dictionary, and the tables between them. Releases go by their positions.
pub struct Conversions<'m> {
    releases: &'m [Release],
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
            dictionaries,
            tables: BTreeMap::new(),
        };
        for later in 0..this.releases.len() {
            for pair in this
                .before(later)
                .into_iter()
                .flat_map(|it| [(it, later), (later, it)])
            {
                let path = krate.join(TABLES).join(this.file(pair));
                let text = fs::read_to_string(&path).or_else(|error| match error.kind() {
                    ErrorKind::NotFound => Ok(String::new()),
                    _ => Err(error),
                });
                this.tables.insert(
                    pair,
                    text.with_context(|| format!("cannot read {}", path.display()))?,
                );
            }
        }
        Ok(this)
    }

    fn before(&self, release: usize) -> Option<usize> {
        let follows = self.releases[release].follows.as_ref()?;
        self.releases.iter().position(|it| it.module == *follows)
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
        for release in self
            .releases
            .iter()
            .skip(1)
            .filter(|it| it.follows.is_none())
        {
            println!(
                "{}: it follows no release, so its models convert by names alone. Give it `follows` in the manifest, and regen lists what there is to decide.",
                release.name
            );
        }
        Ok(())
    }

    /// For each entity of one release, in order, what converting it to another makes of it.
    pub fn counterparts(&self, from: usize, to: usize) -> Result<Vec<Option<Counterpart<'_>>>> {
        let history = |release: usize| {
            Vec::from_iter(std::iter::successors(Some(release), |&it| self.before(it)))
        };
        let (behind, ahead) = (history(from), history(to));
        let shared = behind.iter().position(|it| ahead.contains(it));
        let mut route = behind[..=shared.unwrap_or(0)].to_vec();
        route.extend(
            ahead
                .iter()
                .rev()
                .filter(|&&it| !behind.contains(&it) && (shared.is_some() || it == to)),
        );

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
        for pair in route.windows(2).map(|it| (it[0], it[1])) {
            let (table, target) = (self.table(pair)?, &self.dictionaries[pair.1]);
            let mapping = self.mapping(pair, &table);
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
            let follows = self.before(position).map_or(quote!(None), |before| {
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
