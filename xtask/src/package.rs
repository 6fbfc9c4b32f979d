//! `cargo xtask package`: the archive of ifc-schema that a registry takes.

use std::fs;

use anyhow::{Context, Result, ensure};
use toml_edit::{table, value};

use crate::{crate_copy, doc, fetch, packages, process, workspace};

/// Arguments of `cargo xtask package`.
#[derive(clap::Args)]
#[group(id = "package")]
pub struct Args {
    #[command(flatten)]
    inputs: fetch::Args,
    /// Include buildingSMART's prose. Its licence, CC BY-ND, may need their consent for that.
    #[arg(long)]
    with_prose: bool,
    /// The name to publish under. The library stays `ifc_schema`.
    #[arg(long, default_value = "ifc-schema")]
    name: String,
}

/// Makes the archive, and fails if a registry would refuse it for its size.
pub fn run(args: &Args) -> Result<()> {
    let dir = match args.with_prose {
        true => doc::copy_with_prose("package", &args.inputs)?,
        false => crate_copy::workspace("package")?,
    };
    crate_copy::edit_toml(&dir.join("ifc-schema/Cargo.toml"), |manifest| {
        manifest["package"]["name"] = value(&args.name);
        manifest.entry("lib").or_insert(table())["name"] = value("ifc_schema");
        if args.with_prose {
            manifest["package"]["license"] = value("(MIT OR Apache-2.0) AND CC-BY-ND-4.0");
        }
    })?;
    // To verify the archive, or lock its dependencies, the runtime would have to be published first.
    let mut cargo = process::cargo();
    cargo.current_dir(&dir).args([
        "package",
        "--no-verify",
        "--allow-dirty",
        "--exclude-lockfile",
        "--target-dir",
        "target",
    ]);
    process::stdout(&mut cargo)?;

    let version = packages::published()?
        .into_iter()
        .find(|package| package.name == "ifc-schema");
    let file = format!(
        "{}-{}.crate",
        args.name,
        version.context("the workspace has no ifc-schema")?.version
    );
    let archive = workspace::target().join("package-ifc").join(&file);
    fs::create_dir_all(archive.with_file_name(""))?;
    let size = fs::copy(dir.join("target/package").join(&file), &archive)
        .with_context(|| format!("cannot write {}", archive.display()))?;
    ensure!(
        size <= packages::SIZE_LIMIT,
        "{file} has {size} bytes, too many for a registry"
    );
    println!("{} ({size} bytes)", archive.display());
    println!(
        "To publish it, run `cargo publish --allow-dirty` in {}",
        dir.display()
    );
    Ok(())
}
