//! `cargo xtask doc`: the documentation of ifc-schema with its prose, as a static site.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::manifest::Manifest;
use crate::{crate_copy, fetch, process, regen, workspace};

/// What the front page and the notice gain with the prose.
const ATTRIBUTION: &str = "\
The definitions in this documentation are the work of buildingSMART International Limited, under the
Creative Commons Attribution-NoDerivatives 4.0 licence. They are reformatted and divided among the
items that they describe, and buildingSMART has not endorsed this form of them.";

const CONSENT: &str = "note: the prose is licensed CC BY-ND 4.0; to publish it in this form may need buildingSMART's consent";

/// Arguments of `cargo xtask doc`.
#[derive(clap::Args)]
#[group(id = "doc")]
pub struct Args {
    #[command(flatten)]
    inputs: fetch::Args,
    /// Document only the release with this module.
    #[arg(long, value_name = "MODULE")]
    only: Option<String>,
}

/// Builds the site, and fails on any warning of rustdoc.
pub fn run(args: &Args) -> Result<()> {
    let manifest = Manifest::read(&args.inputs.manifest)?;
    if let Some(only) = &args.only {
        ensure!(
            manifest
                .releases
                .iter()
                .any(|release| release.module == *only),
            "no release has the module `{only}`"
        );
    }
    let dir = copy_with_prose("doc", &args.inputs)?;
    let (build, mut flags) = (
        workspace::target().join("site"),
        String::from("-D warnings"),
    );
    let site = build.join("doc");
    if site.exists() {
        fs::remove_dir_all(&site).with_context(|| format!("cannot empty {}", site.display()))?;
    }
    // The badges that docs.rs shows need an unstable feature.
    if process::stdout(Command::new("rustdoc").arg("--version"))?.contains("nightly") {
        flags += " --cfg docsrs";
    }
    let cargo_doc = |arguments: &[&str]| {
        let mut cargo = process::cargo();
        cargo
            .current_dir(&dir)
            .env("RUSTDOCFLAGS", &flags)
            .env("CARGO_INCREMENTAL", "0");
        cargo
            .args(["doc", "--no-deps", "--target-dir"])
            .arg(&build)
            .args(arguments);
        ensure!(
            cargo.status().context("cannot start cargo")?.success(),
            "rustdoc failed"
        );
        Ok(())
    };
    // Rustdoc links into the runtime's pages only if they are there already.
    cargo_doc(&["--package=express-runtime"])?;
    match &args.only {
        Some(module) => cargo_doc(&["--no-default-features", "--features", module])?,
        None => cargo_doc(&["--all-features"])?,
    }
    fs::write(
        site.join("index.html"),
        "<!DOCTYPE html><meta http-equiv=\"refresh\" content=\"0; url=ifc_schema/index.html\">\n",
    )?;
    println!("{}", site.join("index.html").display());
    Ok(())
}

/// A scratch workspace with ifc-schema generated anew, with prose and its attribution.
pub fn copy_with_prose(name: &str, inputs: &fetch::Args) -> Result<PathBuf> {
    let dir = crate_copy::workspace(name)?;
    let krate = dir.join("ifc-schema");
    regen::run(&regen::Args::with_prose(inputs.clone(), krate.clone()))?;

    let front_page = fs::read_to_string(krate.join("src/lib.rs"))?;
    let mut lines: Vec<String> = front_page.lines().map(str::to_owned).collect();
    let end = lines
        .iter()
        .take_while(|line| line.starts_with("//!"))
        .count();
    let section = format!("\n# Attribution\n\n{ATTRIBUTION}");
    lines.splice(end..end, section.lines().map(|line| format!("//! {line}")));
    fs::write(krate.join("src/lib.rs"), lines.join("\n") + "\n")?;

    let notice =
        fs::read_to_string(krate.join("NOTICE")).context("cannot read the NOTICE of ifc-schema")?;
    fs::write(
        krate.join("NOTICE"),
        format!(
            "{notice}\nUnlike the repository, this copy holds documentation text.\n{ATTRIBUTION}\n"
        ),
    )?;
    eprintln!("{CONSENT}");
    Ok(dir)
}
