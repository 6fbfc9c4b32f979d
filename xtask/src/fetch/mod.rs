//! `cargo xtask fetch`, and the search for the manifest's inputs that other tasks share.

mod download;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::manifest::{self, Input, Manifest};
use crate::replace;

/// Arguments that say where the inputs are.
#[derive(Clone, clap::Args)]
pub struct Args {
    /// Look for the inputs under this folder before the cache.
    #[arg(long, value_name = "DIR")]
    pub from: Option<PathBuf>,
    /// Fail rather than download.
    #[arg(long)]
    pub offline: bool,
    /// Another manifest. Its cache is the folder `cache` beside it.
    #[arg(long, value_name = "FILE", default_value_os_t = Manifest::default_path())]
    #[arg(hide_default_value = true)]
    pub manifest: PathBuf,
}

/// Fills the cache with every input that it can get, and fails if one is left out.
pub fn run(args: &Args) -> Result<()> {
    let manifest = Manifest::read(&args.manifest)?;
    let sources = Sources::new(args)?;
    let mut missing = 0;
    for input in manifest.inputs() {
        let mut xsds = manifest.releases.iter().flat_map(|it| &it.xsd);
        if xsds.any(|it| it.file == input.file) && sources.is_out_of_reach(input) {
            eprintln!(
                "note: {} has no address; `regen` keeps the table that it made of it",
                input.file
            );
            continue;
        }
        match sources
            .find(input)
            .and_then(|path| sources.store(input, &read(&path)?))
        {
            Ok(path) => println!("{}", path.display()),
            Err(error) => {
                missing += 1;
                eprintln!("error: {error:#}\n");
            }
        }
    }
    for overlay in &manifest.overlays {
        let folder = sources.cache.join(&overlay.folder);
        if !folder.exists() {
            eprintln!(
                "note: for documentation with prose, copy {}/ of {} at {} to {}",
                overlay.path,
                overlay.repository,
                overlay.commit,
                folder.display()
            );
        }
    }
    ensure!(
        missing == 0,
        "{missing} of {} inputs are missing",
        manifest.inputs().count()
    );
    Ok(())
}

/// The places to get an input from: a given folder, the cache, then the network.
pub struct Sources {
    /// Every file under the given folder.
    given: Vec<PathBuf>,
    cache: PathBuf,
    offline: bool,
}

impl Sources {
    pub fn new(args: &Args) -> Result<Self> {
        let mut given = Vec::new();
        if let Some(from) = &args.from {
            ensure!(from.is_dir(), "{} is not a folder", from.display());
            // What cannot be read may well be unrelated; an input that is not found is reported.
            let entries = walkdir::WalkDir::new(from)
                .follow_links(true)
                .sort_by_file_name();
            given.extend(entries.into_iter().flatten().map(|entry| entry.into_path()));
            given.retain(|path| path.is_file());
        }
        Ok(Self {
            given,
            cache: args.manifest.with_file_name("cache"),
            offline: args.offline,
        })
    }

    /// The path of a file with the input's pinned contents.
    pub fn find(&self, input: &Input) -> Result<PathBuf> {
        // A changed copy in the given folder must not be passed over in silence for a cached one.
        let mut copies = self.given_copies(input);
        if copies.is_empty() {
            copies.extend(self.cached_copy(input));
        }
        if let Some(path) = with_pinned_hash(&copies, input) {
            return Ok(path);
        }
        if let Some(path) = copies.first() {
            bail!(
                "{} has the hash {}, but the manifest expects {}\n\
                 Replace the file, or accept it with `cargo xtask regen --update {}`.",
                path.display(),
                manifest::hash(&read(path)?),
                input.sha256,
                input.file
            );
        }
        self.store(input, &self.download(input, Some(&input.sha256))?)
    }

    /// Whether the input is neither at hand nor has an address.
    pub fn is_out_of_reach(&self, input: &Input) -> bool {
        input.addresses.is_empty()
            && self.given_copies(input).is_empty()
            && self.cached_copy(input).is_none()
    }

    /// A file with the input's pinned contents, if one is at hand without a download.
    pub fn pinned_copy(&self, input: &Input) -> Option<PathBuf> {
        let mut copies = self.given_copies(input);
        copies.extend(self.cached_copy(input));
        with_pinned_hash(&copies, input)
    }

    /// The input's present contents, whatever their hash.
    pub fn latest(&self, input: &Input) -> Result<Vec<u8>> {
        let given = self.given_copies(input);
        let changed = |path: &&PathBuf| !has_pinned_hash(path, input);
        let cached = self.cached_copy(input);
        let by_hand = given
            .iter()
            .find(changed)
            .or(given.first())
            .or(cached.iter().find(changed));
        match by_hand {
            Some(path) => read(path),
            None => self.download(input, None),
        }
    }

    /// Puts the contents of an input into the cache, and gives their path.
    pub fn store(&self, input: &Input, contents: &[u8]) -> Result<PathBuf> {
        let path = self.cache.join(&input.file);
        fs::create_dir_all(&self.cache)
            .with_context(|| format!("cannot create {}", self.cache.display()))?;
        replace::file(&path, contents)?;
        Ok(path)
    }

    /// The files of the given folder that have the input's name, or the name it is published under.
    fn given_copies(&self, input: &Input) -> Vec<PathBuf> {
        let published = input
            .addresses
            .iter()
            .filter_map(|address| address.rsplit('/').next());
        let names: Vec<&str> = published.chain([input.file.as_str()]).collect();
        let is_copy = |path: &&PathBuf| {
            let found = path.file_name().unwrap_or_default();
            names.iter().any(|name| found.eq_ignore_ascii_case(name))
        };
        self.given.iter().filter(is_copy).cloned().collect()
    }

    fn cached_copy(&self, input: &Input) -> Option<PathBuf> {
        Some(self.cache.join(&input.file)).filter(|path| path.exists())
    }

    fn download(&self, input: &Input, sha256: Option<&str>) -> Result<Vec<u8>> {
        let mut failures = String::new();
        for address in &input.addresses {
            if self.offline {
                failures += &format!("\n  {address}: not tried, because of --offline");
                continue;
            }
            eprintln!("downloading {address}");
            match download::get(address, sha256) {
                Ok(contents) => return Ok(contents),
                Err(error) => failures += &format!("\n  {address}: {error:#}"),
            }
        }
        bail!(
            "cannot get {}{failures}\nDownload it with a browser and save it as {}",
            input.file,
            self.cache.join(&input.file).display()
        )
    }
}

fn with_pinned_hash(copies: &[PathBuf], input: &Input) -> Option<PathBuf> {
    copies
        .iter()
        .find(|path| has_pinned_hash(path, input))
        .cloned()
}

fn has_pinned_hash(path: &Path, input: &Input) -> bool {
    fs::read(path).is_ok_and(|contents| manifest::hash(&contents) == input.sha256)
}

/// Reads a file, with its path in the error.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}
