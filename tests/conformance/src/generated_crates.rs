//! Code generated from other people's schemas compiles without a warning, and reads their models.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use express_codegen::Config;
use ifc_schema::runtime::Dictionary;
use xtask::parts::AP242;
use xtask::scratch::{self, ScratchCrate, path_dependency};
use xtask::{express, process, workspace};

use crate::{Data, corpus};

const AP214: &str = "schemas/step/AP214E3_2010.exp";

const AP214_PROGRAM: &str = r#"
use ap214::schema::{LengthUnit, Model, Product, SiUnit};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let model = Model::open(&paths[0])?;
    let product = model.all::<Product>().next().ok_or("no product")?;
    let length = model.all::<LengthUnit>().next().ok_or("no length unit")?;
    let unit = length.cast::<SiUnit>().ok_or("the length unit is no SI unit")?;
    println!("{} {:?} {:?} {:?}", product.id()?, product.name()?, unit.prefix(), unit.name()?);
    Ok(model.save(&paths[1])?)
}
"#;

/// A library whose module `schema` is generated from these files.
fn library(data: &Data, name: &str, schemas: &[&str]) -> Result<ScratchCrate> {
    let krate = ScratchCrate::new(name, &path_dependency("express-runtime", "runtime", &[]))?;
    krate.write("src/lib.rs", "pub mod schema;\n")?;
    let schemas = schemas
        .iter()
        .map(|schema| data.path(schema))
        .collect::<Result<Vec<_>>>()?;
    let mut generate = express::generate(schemas, &krate.dir().join("src"))?;
    process::stdout(generate.args(["--module", "schema"]))?;
    Ok(krate)
}

fn lint(krate: &ScratchCrate) -> Result<String> {
    process::stdout(&mut krate.cargo("clippy"))?;
    Ok("no rustc or clippy warning".to_owned())
}

/// Parts 41 to 44, with the part that they import from.
pub fn resources(data: &Data) -> Result<String> {
    let parts = [41, 42, 43, 44].map(|part| format!("schemas/iso-resources/10303-0{part}.exp"));
    lint(&library(
        data,
        "resources",
        &parts.each_ref().map(String::as_str),
    )?)
}

/// AP242, which has the most functions, with them and with every standard trait that is possible.
pub fn with_options(data: &Data) -> Result<String> {
    let krate = ScratchCrate::new(
        "options",
        &path_dependency("express-runtime", "runtime", &[]),
    )?;
    krate.write("src/lib.rs", "pub mod schema;\n")?;
    let config = Config::new()
        .module("schema")
        .functions(true)
        .derive_where_possible("*", "Copy, Default, Hash, Ord");
    config
        .generate(&[data.path(AP242)?])?
        .write_to(krate.dir().join("src"))?;
    lint(&krate)
}

pub fn ap214(data: &Data) -> Result<String> {
    let krate = library(data, "ap214", &[AP214])?;
    krate.write("src/main.rs", AP214_PROGRAM)?;
    let copy = krate.dir().join("copy.stp");
    for (model, expected) in [
        (
            "models/step/as1-oc-214.stp",
            "as1 \"as1\" Some(Milli) Metre\n",
        ),
        ("models/step/sg1-c5-214.stp", "SG1 \"\" Some(Milli) Metre\n"),
    ] {
        let path = data.path(model)?;
        let printed = process::stdout(krate.cargo("run").args([&path, &copy]))?;
        ensure!(
            printed == expected,
            "{model}: read {printed:?}, not {expected:?}"
        );
        ensure!(
            fs::read(&path)? == fs::read(&copy)?,
            "{model} is not saved as it was read"
        );
    }
    Ok("no rustc warning; 2 models read through the types and saved byte for byte".to_owned())
}

/// Every file that is a schema by itself gives a crate without a warning, whole and as a random subset.
pub fn long_forms(data: &Data) -> Result<String> {
    let mut count: usize = 0;
    for path in corpus::files(data, &["ifc", "ifc-other", "step", "../corpus/schemas"])? {
        if !path.ends_with("BPie2013.exp") {
            whole_and_subset(&path, &express_codegen::dictionary(&[&path])?)?;
            count += 1;
        }
    }
    // A few of the modules are long forms, or import nothing.
    for path in corpus::files(data, &["iso-modules", "iso-resources"])? {
        if let Ok(dictionary) = express_codegen::dictionary(&[&path]) {
            whole_and_subset(&path, &dictionary)?;
            count += 1;
        }
    }
    Ok(format!(
        "{count} schemas, whole and as a subset, with no rustc or clippy warning"
    ))
}

fn whole_and_subset(schema: &Path, dictionary: &Dictionary) -> Result<()> {
    let names: Vec<&str> = dictionary.entities().map(|it| it.name()).collect();
    let mut rng = fastrand::Rng::with_seed(names.len() as u64);
    let chosen: Vec<&str> = rng.choose_multiple(names.iter().copied(), names.len().div_ceil(25));
    // The last one is taken with its subtypes.
    let subset: String = chosen.join(",") + "+";
    for options in [&[][..], &["--only", &subset]] {
        let dir: PathBuf = scratch::folder("long-form")?;
        let mut generate = express::generate([schema], &dir)?;
        generate
            .args(["--crate", "long-form", "--runtime"])
            .arg(workspace::root());
        process::stdout(generate.args(options))?;
        fs::copy(workspace::root().join("Cargo.lock"), dir.join("Cargo.lock"))?;
        process::stdout(scratch::cargo_in(&dir, "clippy").args(["--", "-D", "warnings"]))
            .with_context(|| format!("{} {}", schema.display(), options.join(" ")))?;
    }
    Ok(())
}
