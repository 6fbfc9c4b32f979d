//! Generates the example schema, and makes a doctest module of each page that has Rust in it.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The files of `docs/changing-a-schema.md`.
const VERSIONS: &str = "../../schemas/examples/versions";

fn main() -> Result<(), Box<dyn Error>> {
    express_codegen::Config::new().compile(&["../../schemas/examples/library.exp"])?;

    let version = |name: &str| format!("{VERSIONS}/{name}");
    express_codegen::Config::new()
        .earlier_version_with_table(version("tools-v1.exp"), version("tools-v1.txt"))
        .compile(&[version("tools.exp")])?;

    println!("cargo:rerun-if-changed=../../docs");
    println!("cargo:rerun-if-changed=../../README.md");
    let mut pages: Vec<PathBuf> = vec![PathBuf::from("../../README.md")];
    for entry in fs::read_dir("../../docs")? {
        pages.push(entry?.path());
    }
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.sort();

    let out: PathBuf = PathBuf::from(env::var("OUT_DIR")?);
    let modules: Result<String, _> = pages.iter().map(|page| module(page, &out)).collect();
    Ok(fs::write(out.join("pages.rs"), modules?)?)
}

/// A module documented by a copy of the page in which `house.ifc`, `house.ids` and `old.stp` are the examples.
fn module(page: &Path, out: &Path) -> Result<String, Box<dyn Error>> {
    let stem: String = page.file_stem().unwrap_or_default().display().to_string();
    let text: String =
        fs::read_to_string(page)?.replace("\"house.i", "\"../../ifc-schema/examples/house.i");
    let text: String = text.replace("\"old.stp", &format!("\"{VERSIONS}/old.stp"));
    // `tests/step_guide.rs` checks the snippets that cannot be compiled here.
    let text: String = text.replace("```rust,ignore", "```text");
    let copy: PathBuf = out.join(format!("{stem}.md"));
    fs::write(&copy, text)?;
    let name: String = stem.to_lowercase().replace('-', "_");
    Ok(format!("#[doc = include_str!({copy:?})] mod {name} {{}}\n"))
}
