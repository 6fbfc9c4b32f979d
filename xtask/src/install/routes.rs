//! The two ways in which the crates reach a user.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{packages, process, scratch, workspace};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Route {
    /// The archives that `cargo package` makes.
    Packages,
    /// A git repository that holds the working tree as it is now.
    Git,
}

/// Where cargo is to get the crates.
pub enum Source {
    /// The folder of each unpacked archive, by package.
    Packages(BTreeMap<String, PathBuf>),
    Git {
        url: String,
    },
}

impl Route {
    /// Makes the crates available to cargo commands that run under `home`.
    pub fn prepare(self, home: &Path) -> Result<Source> {
        match self {
            Self::Packages => unpack(home),
            Self::Git => commit(),
        }
    }
}

impl Source {
    /// The line for a user's `Cargo.toml`.
    pub fn dependency(&self, package: &str) -> String {
        match self {
            Self::Packages(folders) => format!("{package} = {{ path = {:?} }}\n", folders[package]),
            Self::Git { url } => format!("{package} = {{ git = {url:?} }}\n"),
        }
    }

    /// Adds the arguments with which `cargo install` finds a package.
    pub fn select<'c>(&self, install: &'c mut Command, package: &str) -> &'c mut Command {
        match self {
            Self::Packages(folders) => install.arg("--path").arg(&folders[package]),
            Self::Git { url } => install.args(["--locked", "--git", url, package]),
        }
    }
}

/// Packaged crates name each other by version alone, so a patch stands in for the registry.
fn unpack(home: &Path) -> Result<Source> {
    let packages = packages::published()?;
    let out = scratch::folder("install-packages")?;
    let mut cargo = process::cargo();
    cargo.args([
        "package",
        "--no-verify",
        "--allow-dirty",
        "--exclude-lockfile",
    ]);
    cargo.args(
        packages
            .iter()
            .map(|package| format!("--package={}", package.name)),
    );
    process::stdout(cargo.arg("--target-dir").arg(&out))?;

    let mut folders = BTreeMap::new();
    for package in packages {
        let stem = format!("{}-{}", package.name, package.version);
        let archive = out.join(format!("package/{stem}.crate"));
        let size = fs::metadata(&archive)?.len();
        ensure!(
            size <= packages::SIZE_LIMIT,
            "{stem} has {size} bytes, too many for a registry"
        );
        process::stdout(
            Command::new("tar")
                .arg("-xzf")
                .arg(&archive)
                .current_dir(home),
        )?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(
                home.join(&stem).join(file).is_file(),
                "{stem} has no {file}"
            );
        }
        folders.insert(package.name, home.join(stem));
    }

    let source = Source::Packages(folders.clone());
    let patches: String = folders
        .keys()
        .map(|package| source.dependency(package))
        .collect();
    fs::create_dir(home.join(".cargo"))?;
    fs::write(
        home.join(".cargo/config.toml"),
        format!("[patch.crates-io]\n{patches}"),
    )?;
    Ok(source)
}

/// The address and the dates never change, so that cargo keeps one copy of each state.
fn commit() -> Result<Source> {
    let repository = scratch::folder("install-git")?;
    let git = |arguments: &[&str]| {
        let mut git = Command::new("git");
        git.current_dir(workspace::root())
            .env("GIT_DIR", &repository)
            .env("GIT_WORK_TREE", ".");
        for role in ["AUTHOR", "COMMITTER"] {
            git.env(format!("GIT_{role}_NAME"), "install-check")
                .env(format!("GIT_{role}_EMAIL"), "install-check@example.invalid")
                .env(format!("GIT_{role}_DATE"), "2000-01-01T00:00:00Z");
        }
        process::stdout(git.args(arguments))
    };
    git(&["init"])?;
    git(&["add", "--all"])?;
    let tree = git(&["write-tree"])?;
    let commit = git(&[
        "commit-tree",
        "--no-gpg-sign",
        "-m",
        "Snapshot",
        tree.trim(),
    ])?;
    git(&["update-ref", "HEAD", commit.trim()])?;
    Ok(Source::Git {
        url: format!("file://{}", repository.display()),
    })
}
