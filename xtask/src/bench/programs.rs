//! Builds or installs the programs that are timed.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use super::kept;
use crate::{process, workspace};

pub const ISO_10303_VERSION: &str = "0.5.0";
const IFCOPENSHELL: &str = "ifcopenshell==0.9.0.*";
const IFCTESTER: &str = "ifctester==0.9.0.*";

/// A binary of `bench/ours`, built with the workspace's versions of dependencies.
pub fn ours(binary: &str) -> Result<PathBuf> {
    let root = workspace::root();
    fs::copy(root.join("Cargo.lock"), root.join("bench/ours/Cargo.lock"))?;
    let features: &str = if binary == "xml" { "xml" } else { "" };
    build("bench/ours/Cargo.toml", binary, features)
}

/// The program that calls openbim-step and ifc-lite.
pub fn peers() -> Result<PathBuf> {
    build("bench/peers/Cargo.toml", "bench-peers", "")
}

fn build(manifest: &str, binary: &str, features: &str) -> Result<PathBuf> {
    let arguments = [
        "build",
        "--release",
        "--manifest-path",
        manifest,
        "--bin",
        binary,
        "--features",
        features,
    ];
    process::stdout(
        process::cargo()
            .args(arguments)
            .env("CARGO_TARGET_DIR", kept("build")),
    )?;
    Ok(kept("build/release")
        .join(binary)
        .with_extension(std::env::consts::EXE_EXTENSION))
}

/// The generator of the crate iso-10303.
pub fn gencode() -> Result<PathBuf> {
    let path = kept("tools/bin/gencode").with_extension(std::env::consts::EXE_EXTENSION);
    if !path.exists() {
        process::stdout(
            process::cargo()
                .args(["install", "iso-10303", "--version", ISO_10303_VERSION])
                .args(["--features", "gencode", "--bin", "gencode", "--root"])
                .arg(kept("tools")),
        )?;
    }
    Ok(path)
}

/// A Python that has IfcOpenShell, ifctester, and pytest, with which that runs its rules.
pub fn ifcopenshell() -> Result<PathBuf> {
    let python = kept(if cfg!(windows) {
        "venv/Scripts/python.exe"
    } else {
        "venv/bin/python"
    });
    if !python.exists() {
        process::stdout(
            Command::new("python3")
                .args(["-m", "venv"])
                .arg(kept("venv")),
        )?;
    }
    process::stdout(Command::new(&python).args([
        "-m",
        "pip",
        "install",
        IFCOPENSHELL,
        IFCTESTER,
        "pytest",
    ]))?;
    Ok(python)
}
