//! The example schema generates a module that compiles and finds no fault in the example model.

use anyhow::{Result, ensure};

use super::Data;
use crate::scratch::{ScratchCrate, path_dependency};
use crate::{express, process, workspace};

const PROGRAM: &str = r#"
pub mod library;

fn main() {
    let model = library::Model::open(std::env::args().nth(1).unwrap()).unwrap();
    println!("{} books, {} issues", model.all::<library::Book>().count(), model.issues().len());
}
"#;

pub fn check(_: &Data) -> Result<String> {
    let examples = workspace::root().join("schemas/examples");
    let runtime = path_dependency("express-runtime", "runtime", &[]);
    let krate = ScratchCrate::new("example", &runtime)?;
    krate.write("src/main.rs", PROGRAM)?;
    let schema = examples.join("library.exp");
    process::stdout(&mut express::generate([schema], &krate.dir().join("src"))?)?;
    let printed = process::stdout(krate.cargo("run").arg(examples.join("library.stp")))?;
    ensure!(printed == "3 books, 0 issues\n", "printed {printed:?}");
    Ok(printed.trim_end().to_owned())
}
