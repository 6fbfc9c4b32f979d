//! `cargo xtask regen`: writes the generated part of ifc-schema, or checks that it is current.

mod concepts;
mod conversion;
mod features;
mod generate;
mod overview;
mod pages;
pub mod psets;
mod regression;
mod releases;
mod summaries;
mod summary;
#[cfg(test)]
mod tests;
mod xsd;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use express_runtime::Dictionary;

use self::concepts::Concepts;
use self::psets::Psets;
use self::summaries::Summaries;
use crate::fetch::{self, Sources};
use crate::manifest::{self, Input, Manifest, Release};
use crate::replace::{self, Changes};
use crate::workspace;

/// The folder of the crate that holds nothing but our output.
const GENERATED: &str = "src/generated";

/// File contents by relative path.
pub type Files = BTreeMap<PathBuf, Vec<u8>>;

/// Arguments of `cargo xtask regen`.
#[derive(clap::Args)]
#[group(id = "regen")]
pub struct Args {
    #[command(flatten)]
    pub inputs: fetch::Args,
    /// Write nothing, and fail if the crate is not current.
    #[arg(long, conflicts_with = "update")]
    pub check: bool,
    /// List each fault of the property set templates and the concept graphs, and how it is read.
    #[arg(long)]
    pub faults: bool,
    /// Accept a changed input and rewrite its hash. NAME is a release, its module or a file.
    #[arg(long, value_name = "NAME")]
    pub update: Option<String>,
    /// Go on although a change to the releases makes some entities convert worse than before.
    #[arg(long)]
    pub accept_losses: bool,
    /// Another copy of ifc-schema to write to.
    #[arg(long = "crate", value_name = "DIR", hide_default_value = true)]
    #[arg(default_value_os_t = workspace::root().join("ifc-schema"))]
    pub krate: PathBuf,
    /// No flag sets this, so that prose cannot reach the committed crate.
    #[arg(skip)]
    prose: bool,
}

impl Args {
    /// For a copy of ifc-schema that is to hold the prose of the overlays.
    pub fn with_prose(inputs: fetch::Args, krate: PathBuf) -> Self {
        Self {
            inputs,
            krate,
            prose: true,
            check: false,
            faults: false,
            accept_losses: false,
            update: None,
        }
    }
}

/// Generates everything in memory first, so that no generated file is written unless all of it succeeds.
pub fn run(args: &Args) -> Result<()> {
    let manifest = Manifest::read(&args.inputs.manifest)?;
    let sources = Sources::new(&args.inputs)?;
    let update = match &args.update {
        Some(name) => Some(Update::new(manifest.input(name)?, &sources)?),
        None => None,
    };
    let locate = |input: &Input| match &update {
        Some(update) if update.input.file == input.file => Ok(update.path()),
        _ => sources.find(input),
    };

    let old = read_generated(&args.krate)?;
    let mut new = Files::new();
    let mut schema_names = Vec::new();
    let conversions = conversion::Conversions::read(&manifest, &args.krate, &locate)?;
    if !args.check {
        conversions.start_tables()?;
    }
    conversions.check()?;
    if let Some(links) = old
        .get(Path::new(regression::LINKS))
        .filter(|_| !args.accept_losses)
    {
        regression::check(&conversions, &String::from_utf8_lossy(links))?;
    }
    new.insert(
        regression::LINKS.into(),
        regression::links(&conversions).into(),
    );
    new.insert("conversions.rs".into(), conversions.source()?.into());
    new.insert(
        concepts::FILE.into(),
        Concepts::default().to_mvdxml()?.into(),
    );
    let (glossary, mut explained) = (Summaries::read(&args.inputs.manifest)?, Vec::new());
    for (position, release) in manifest.releases.iter().enumerate() {
        let schema: &Dictionary = &conversions.dictionaries[position];
        let psets = release
            .templates
            .as_ref()
            .map(|input| Psets::open(&locate(input)?, schema))
            .transpose()?;
        let summaries = glossary.of_release(
            &release.module,
            schema,
            &psets.as_ref().map(Psets::table).unwrap_or_default(),
        );
        if !summaries.missing.is_empty() {
            println!(
                "{}: the glossary has no entry for:\n  {}",
                release.name,
                summaries.missing.join("\n  ")
            );
        }
        let mut config = pages::config(&conversions, &manifest.default, position)?;
        let concepts: Concepts = add_concepts(args, &manifest, release, schema, &old, &mut new)?;
        if release.examples {
            config = glossary.add_examples(config, &release.module)?;
        }
        if args.prose {
            config =
                concepts.document(pages::with_prose(config, &manifest, release, &args.inputs)?);
        }
        let mut module = generate::release(
            release,
            config,
            psets.as_ref(),
            &summaries,
            args.prose,
            &locate,
        )
        .with_context(|| format!("cannot generate {}", release.name))?;
        if let Some(input) = &release.xsd {
            let kept: Option<&Files> = sources.is_out_of_reach(input).then_some(&old);
            xsd::add_to(&mut module.files, release, input, kept, &locate)
                .with_context(|| format!("cannot follow {}", input.file))?;
        }
        psets::report(&release.name, &module.template_faults, args.faults);
        let changed = update
            .as_ref()
            .filter(|update| update.input.file == release.schema.file);
        let summary = match changed.and_then(|_| sources.pinned_copy(&release.schema)) {
            Some(before) => summary::of_schemas(&before, &locate(&release.schema)?)?,
            None => summary::of_names(&release.module, &old, &module.files),
        };
        if !summary.is_empty() {
            println!("{}:\n{}", release.name, summary.trim_end());
        }
        let overview: String = overview::page(&release.module, schema, &summaries.subjects());
        new.insert(
            Path::new(&release.module).join("overview.md"),
            overview.into(),
        );
        schema_names.push(module.schema_name);
        new.extend(module.files);
        explained.push(summaries);
    }
    glossary.check(&explained)?;
    new.insert(
        "rules.rs".into(),
        releases::rules(&manifest, &schema_names)?.into(),
    );
    new.insert(
        "releases.rs".into(),
        releases::source(&manifest, &schema_names)?.into(),
    );

    new.insert(
        "templates.rs".into(),
        releases::templates(&manifest, &schema_names)?.into(),
    );

    let changes = differences(&old, new);
    let cargo_toml = features::updated(&args.krate.join("Cargo.toml"), &manifest)?;
    if args.check {
        return check(&args.krate, &changes, cargo_toml.is_some());
    }
    let count = changes.len() + usize::from(cargo_toml.is_some());
    let install = || install(&args.krate, changes, cargo_toml);
    match update {
        Some(update) => update.accept(&args.inputs.manifest, &sources, install)?,
        None => install()?,
    }
    println!("{}: {count} files changed", args.krate.display());
    Ok(())
}

/// The documentation cannot be downloaded, so without it the concepts stay as they are.
fn add_concepts(
    args: &Args,
    manifest: &Manifest,
    release: &Release,
    dictionary: &Dictionary,
    old: &Files,
    new: &mut Files,
) -> Result<Concepts> {
    let path: PathBuf = concepts::FILE.into();
    let concepts: Concepts =
        match pages::overlay(manifest, release, &args.inputs).filter(|_| release.concepts) {
            Some((_, Ok(folder))) => Concepts::read(&folder.join("templates"), dictionary)?,
            Some((overlay, Err(_))) => {
                eprintln!(
                    "note: {} is not at hand, so {} stays as it is",
                    overlay.folder,
                    path.display()
                );
                new.extend(old.get(&path).map(|it| (path.clone(), it.clone())));
                return Ok(Concepts::default());
            }
            None => return Ok(Concepts::default()),
        };
    ensure!(
        !concepts.is_empty(),
        "the documentation of {} has no concept graph",
        release.name
    );
    match args.faults {
        true => concepts
            .faults
            .iter()
            .for_each(|it| println!("{}: {it}", release.name)),
        false => println!(
            "{}: worked around {} faults of the concept graphs; --faults lists them",
            release.name,
            concepts.faults.len()
        ),
    }
    new.insert(path, concepts.to_mvdxml()?.into());
    Ok(concepts)
}

/// The new contents of an input, held apart until the crate is generated from them.
struct Update<'m> {
    input: &'m Input,
    contents: Vec<u8>,
    dir: tempfile::TempDir,
}

impl<'m> Update<'m> {
    fn new(input: &'m Input, sources: &Sources) -> Result<Self> {
        let update = Self {
            input,
            contents: sources.latest(input)?,
            dir: tempfile::tempdir()?,
        };
        replace::file(&update.path(), &update.contents)?;
        Ok(update)
    }

    fn path(&self) -> PathBuf {
        self.dir.path().join(&self.input.file)
    }

    /// Pins the new contents and installs the crate. If that fails, the old hash is put back.
    fn accept(
        &self,
        path: &Path,
        sources: &Sources,
        install: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let before = String::from_utf8(fetch::read(path)?)?;
        let hash = manifest::hash(&self.contents);
        replace::file(
            path,
            manifest::with_hash(&before, &self.input.file, &hash)?.as_bytes(),
        )?;
        install().inspect_err(|_| _ = replace::file(path, before.as_bytes()))?;
        println!("{} now has the hash {hash}", self.input.file);
        sources.store(self.input, &self.contents).map(drop)
    }
}

fn read_generated(krate: &Path) -> Result<Files> {
    let dir = krate.join(GENERATED);
    let mut files = Files::new();
    if dir.exists() {
        for entry in walkdir::WalkDir::new(&dir).min_depth(1) {
            let entry = entry?;
            if !entry.file_type().is_dir() {
                files.insert(
                    entry.path().strip_prefix(&dir)?.into(),
                    fetch::read(entry.path())?,
                );
            }
        }
    }
    Ok(files)
}

fn differences(old: &Files, new: Files) -> Changes {
    let stale = old.keys().filter(|path| !new.contains_key(*path));
    let mut changes: Changes = stale.map(|path| (path.clone(), None)).collect();
    let changed = new
        .into_iter()
        .filter(|(path, contents)| old.get(path) != Some(contents));
    changes.extend(changed.map(|(path, contents)| (path, Some(contents))));
    changes
}

fn check(krate: &Path, changes: &Changes, features_differ: bool) -> Result<()> {
    let mut lines = Vec::from_iter(features_differ.then(|| "  differs: Cargo.toml".to_owned()));
    lines.extend(changes.iter().map(|(path, contents)| {
        let verdict = if contents.is_some() {
            "differs"
        } else {
            "stale"
        };
        format!("  {verdict}: {GENERATED}/{}", path.display())
    }));
    if !lines.is_empty() {
        bail!(
            "{} files of {} are not current; run `cargo xtask regen`\n{}",
            lines.len(),
            krate.display(),
            lines[..lines.len().min(20)].join("\n")
        );
    }
    println!("{} is current", krate.display());
    Ok(())
}

/// Swaps in the smallest folder that holds every change: features and modules change together.
fn install(krate: &Path, changes: Changes, cargo_toml: Option<String>) -> Result<()> {
    let generated = krate.join(GENERATED);
    match cargo_toml {
        None if changes.is_empty() => Ok(()),
        None => {
            fs::create_dir_all(&generated)
                .with_context(|| format!("cannot create {}", generated.display()))?;
            replace::folder(&generated, &changes)
        }
        Some(text) => {
            let in_crate = |(path, contents)| (Path::new(GENERATED).join(path), contents);
            let mut changes: Changes = changes.into_iter().map(in_crate).collect();
            changes.insert("Cargo.toml".into(), Some(text.into()));
            replace::folder(krate, &changes)
        }
    }
}
