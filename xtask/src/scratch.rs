//! Throwaway crates under `target/scratch`, compiled with warnings denied.
//!
//! They share one build folder and the workspace's lock file, so dependencies are compiled once.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{process, workspace};

/// A `build.rs` for a crate that holds a `schema.exp`.
pub const BUILD_SCRIPT: &str = r#"fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new().compile(&["schema.exp"])
}"#;

/// A crate outside the workspace.
pub struct ScratchCrate {
    name: String,
    dir: PathBuf,
}

impl ScratchCrate {
    /// Starts a crate with no source files. `dependencies` is the body of that table in
    /// `Cargo.toml` (see [`path_dependency`]), and may be followed by further tables.
    pub fn new(name: &str, dependencies: &str) -> Result<Self> {
        Self::at(folder(name)?, name, dependencies)
    }

    /// The same, in a folder of the caller's choice.
    pub fn at(dir: PathBuf, name: &str, dependencies: &str) -> Result<Self> {
        let krate = Self {
            name: name.to_owned(),
            dir,
        };
        krate.write(
            "Cargo.toml",
            format!(
                "[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"2024\"\n\n\
                 [workspace]\n\n[lints.rust]\nwarnings = \"deny\"\n\n\
                 [dependencies]\n{dependencies}\n"
            ),
        )?;
        krate.write(
            "Cargo.lock",
            fs::read(workspace::root().join("Cargo.lock"))?,
        )?;
        Ok(krate)
    }

    /// The name of its package.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The crate's folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Writes a file of the crate, such as `src/main.rs`.
    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.dir.join(path);
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(&path, contents))
            .with_context(|| format!("cannot write {}", path.display()))
    }

    /// A cargo command in this crate, such as `check`, `clippy` or `run`.
    pub fn cargo(&self, subcommand: &str) -> Command {
        cargo_in(&self.dir, subcommand)
    }
}

/// A cargo command that starts in `dir` and uses the shared build folder.
pub fn cargo_in(dir: &Path, subcommand: &str) -> Command {
    let mut command = process::cargo();
    command
        .current_dir(dir)
        .env(
            "CARGO_TARGET_DIR",
            workspace::target().join("scratch-build"),
        )
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .args([subcommand, "--quiet"]);
    command
}

/// An empty folder under `target/scratch`. It stays after the run, to be looked into.
pub fn folder(name: &str) -> Result<PathBuf> {
    let dir = workspace::target().join("scratch").join(name);
    if dir.exists() {
        fs::remove_dir_all(&dir).with_context(|| format!("cannot empty {}", dir.display()))?;
    }
    fs::create_dir_all(&dir).with_context(|| format!("cannot create {}", dir.display()))?;
    Ok(dir)
}

/// A line of `[dependencies]` for the package in a folder of this workspace.
/// With features, the default ones are off.
pub fn path_dependency(package: &str, folder: &str, features: &[&str]) -> String {
    let path = workspace::root().join(folder).display().to_string();
    let default = features.is_empty();
    format!(
        "{package} = {{ path = {path:?}, default-features = {default}, features = {features:?} }}\n"
    )
}
