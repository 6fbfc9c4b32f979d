//! Generates the example schema, and makes a doctest module of each page that has Rust in it.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    express_codegen::Config::new().compile(&["../../schemas/examples/library.exp"])?;

    println!("cargo:rerun-if-changed=../../docs");
    let mut pages = vec![PathBuf::from("../../README.md")];
    for entry in fs::read_dir("../../docs")? {
        pages.push(entry?.path());
    }
    let mut modules = String::new();
    for page in pages
        .iter()
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
    {
        let name = page
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
            .replace('-', "_");
        modules += &format!(
            "#[doc = include_str!({:?})] mod {name} {{}}\n",
            page.canonicalize()?
        );
    }
    Ok(fs::write(
        PathBuf::from(env::var("OUT_DIR")?).join("pages.rs"),
        modules,
    )?)
}
