//! `cargo xtask conformance`: finds the reference data, and starts `tests/conformance` on it.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{express, process};

/// Arguments of `cargo xtask conformance`.
#[derive(clap::Parser)]
pub struct Args {
    /// The folder of reference data.
    #[arg(long, value_name = "DIR")]
    pub from: PathBuf,
    /// Run only this check; may be repeated. An unknown name lists the checks.
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Has no effect, since no check is left out.
    #[arg(long, hide = true, conflicts_with = "only")]
    pub all: bool,
}

/// Builds the checks and runs them with the same arguments.
pub fn run(args: &Args) -> Result<()> {
    let data: Data = Data::open(&args.from)?;
    let mut cargo: Command = process::cargo();
    // With `--workspace`, ifc-schema has the features that the tests have already built.
    cargo
        .args(["test", "--quiet", "--workspace", "--test=conformance", "--"])
        .arg("--from")
        .arg(&data.root)
        .args(
            args.only
                .iter()
                .map(|name: &String| format!("--only={name}")),
        )
        .env("EXPRESS", express::binary()?)
        .env("XTASK", env::current_exe()?);
    ensure!(cargo.status()?.success(), "conformance failed");
    Ok(())
}

/// The reference data.
pub struct Data {
    root: PathBuf,
}

impl Data {
    /// Opens the folder of reference data, and fails if it is something else.
    pub fn open(root: &std::path::Path) -> Result<Self> {
        let data = Self {
            root: std::path::absolute(root)?,
        };
        for folder in ["schemas", "models", "expected"] {
            data.path(folder)
                .with_context(|| format!("{} does not hold the reference data", root.display()))?;
        }
        Ok(data)
    }

    /// The absolute path of a file or folder of the data, which must exist.
    pub fn path(&self, relative: &str) -> Result<PathBuf> {
        let path = self.root.join(relative);
        ensure!(path.exists(), "{} is missing", path.display());
        Ok(path)
    }
}
