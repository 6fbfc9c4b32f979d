//! What a user does with each crate once it is installed.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::routes::Source;
use crate::scratch::{self, ScratchCrate};
use crate::{process, workspace};

type Use = fn(&Source, &Path) -> Result<()>;

/// In the order of running: later ones read the file that the first writes.
pub const USES: [(&str, Use); 4] = [
    ("ifc-schema in a program", program),
    ("ifc-tools in a program", tools),
    ("express-codegen in a build script", build_script),
    ("the express command", command),
];

const IFC_PROGRAM: &str = r#"
use ifc_schema::ifc4x3::{IfcCartesianPoint, IfcPolyline, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    let start = model.add(IfcCartesianPoint::new(vec![0.0.into(), 0.0.into()]));
    let end = model.add(IfcCartesianPoint::new(vec![5.0.into(), 0.0.into()]));
    model.add(IfcPolyline::new(vec![start, end]));
    model.edit(end, |point| point.coordinates[1] = 2.0.into())?;
    model.save("../line.ifc")?;

    let model = Model::open("../line.ifc")?;
    println!("{:?}", model.get(end)?.coordinates()?.collect::<Vec<_>>());
    Ok(())
}
"#;

const TOOLS_PROGRAM: &str = r#"
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = ifc_schema::open("../line.ifc")?;
    let lines = ifc_tools::Selector::parse("IfcPolyline")?.select(&model)?.instances;
    let concept = ifc_tools::Concept::named("Spatial Containment")?;
    println!("{} {}", lines.len(), concept.entity());
    Ok(())
}
"#;

const LIBRARY_PROGRAM: &str = r#"
pub mod library {
    express_runtime::include_schema!("library");
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = library::Model::open("library.stp")?;
    for book in model.all::<library::Ebook>() {
        println!("{}", book.title()?);
    }
    Ok(())
}
"#;

fn program(source: &Source, home: &Path) -> Result<()> {
    let krate = ScratchCrate::at(home.join("line"), "line", &source.dependency("ifc-schema"))?;
    krate.write("src/main.rs", IFC_PROGRAM)?;
    expect(&mut krate.cargo("run"), "[5.0, 2.0]")
}

fn tools(source: &Source, home: &Path) -> Result<()> {
    let dependencies: String = source.dependency("ifc-schema") + &source.dependency("ifc-tools");
    let krate: ScratchCrate = ScratchCrate::at(home.join("tools"), "tools", &dependencies)?;
    krate.write("src/main.rs", TOOLS_PROGRAM)?;
    expect(&mut krate.cargo("run"), "1 IfcElement")
}

fn build_script(source: &Source, home: &Path) -> Result<()> {
    let dependencies = source.dependency("express-runtime")
        + "[build-dependencies]\n"
        + &source.dependency("express-codegen");
    let krate = ScratchCrate::at(home.join("books"), "books", &dependencies)?;
    let examples = workspace::root().join("schemas/examples");
    krate.write("schema.exp", fs::read(examples.join("library.exp"))?)?;
    krate.write("library.stp", fs::read(examples.join("library.stp"))?)?;
    krate.write("build.rs", scratch::BUILD_SCRIPT)?;
    krate.write("src/main.rs", LIBRARY_PROGRAM)?;
    expect(&mut krate.cargo("run"), "Bridges and Why They Stand")
}

fn command(source: &Source, home: &Path) -> Result<()> {
    let mut install = scratch::cargo_in(home, "install");
    install.args(["--debug", "--root"]).arg(home);
    process::stdout(source.select(&mut install, "express-cli"))?;

    let express = |arguments: &[&str]| {
        let mut command = Command::new(home.join("bin/express"));
        command.current_dir(home).args(arguments);
        command
    };
    process::stdout(&mut express(&[
        "generate",
        "books/schema.exp",
        "-o",
        "generated",
    ]))?;
    let module = home.join("generated/library/mod.rs");
    ensure!(module.is_file(), "{} was not generated", module.display());
    process::stdout(&mut express(&[
        "validate",
        "books/library.stp",
        "--schema",
        "books/schema.exp",
    ]))?;
    expect(&mut express(&["show", "line.ifc"]), "IfcPolyline")
}

fn expect(command: &mut Command, text: &str) -> Result<()> {
    let printed = process::stdout(command)?;
    ensure!(
        printed.contains(text),
        "{command:?} did not print {text:?}, but:\n{printed}"
    );
    Ok(())
}
