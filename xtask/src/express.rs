//! The `express` binary of this checkout, built for release, or the one that `$EXPRESS` names.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::Result;

use crate::{process, workspace};

/// A command that runs `express`, which is built on first use.
pub fn command() -> Result<Command> {
    Ok(Command::new(binary()?))
}

/// An `express generate` command, to which options can be added.
pub fn generate(
    schemas: impl IntoIterator<Item: AsRef<std::ffi::OsStr>>,
    out: &Path,
) -> Result<Command> {
    let mut command = command()?;
    command.arg("generate").args(schemas).arg("-o").arg(out);
    Ok(command)
}

/// The path of `express`, which is built on first use.
pub fn binary() -> Result<&'static Path> {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    if let Some(path) = BINARY.get() {
        return Ok(path);
    }
    if let Some(path) = std::env::var_os("EXPRESS") {
        let path = std::path::absolute(path)?;
        return Ok(BINARY.get_or_init(|| path));
    }
    process::stdout(process::cargo().args(["build", "--release", "--package", "express-cli"]))?;
    let name = format!("express{}", std::env::consts::EXE_SUFFIX);
    Ok(BINARY.get_or_init(|| workspace::target().join("release").join(name)))
}
