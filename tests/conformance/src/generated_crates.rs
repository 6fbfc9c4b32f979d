//! Code generated from other people's schemas compiles without a warning, and reads their models.

use std::fs;

use anyhow::{Context, Result, ensure};
use xtask::scratch::{ScratchCrate, path_dependency};
use xtask::{express, measure, process};

use crate::Data;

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

pub fn ap203(data: &Data) -> Result<String> {
    lint(&library(data, "ap203", &["schemas/step/ap203.exp"])?)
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

/// Builds and lints every long form. AP242 is the largest, and sets the limits.
pub fn every_schema(data: &Data) -> Result<String> {
    let mut schemas = vec!["schemas/ifc-other/IFC4x3_RC4.exp".to_owned()];
    for entry in fs::read_dir(data.path("schemas/step")?)? {
        schemas.push(format!("schemas/step/{}", entry?.file_name().display()));
    }
    schemas.sort();
    let mut figures = format!("{} schemas, no rustc or clippy warning", schemas.len());
    for schema in &schemas {
        let build = || {
            let krate = library(data, "long-form", &[schema])?;
            let cargo_build = || {
                let mut command = krate.cargo("build");
                command.env_remove("CARGO_PROFILE_DEV_DEBUG");
                command
            };
            process::stdout(cargo_build().args(["--package", "express-runtime"]))?;
            let build = measure::process(&mut cargo_build())?;
            ensure!(
                build.seconds < 90.0 && build.megabytes < 4000.0,
                "the build took {build}"
            );
            lint(&krate).map(|_| build)
        };
        figures += &format!("\n  {schema}: {}", build().with_context(|| schema.clone())?);
    }
    Ok(figures)
}
