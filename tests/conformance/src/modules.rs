//! ISO's modules as they are published: one short form, and folders for its imports.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use express_parser::schema::{Declaration, Unit};
use express_parser::{FlattenError, LongForm, Sources, check, flatten};
use xtask::scratch::{ScratchCrate, path_dependency};
use xtask::{express, process};

use crate::{Data, corpus, exp_text};

const FOLDERS: [&str; 3] = [
    "schemas/iso-modules",
    "schemas/iso-resources",
    "corpus/schemas",
];

/// The modules that have their imports and still fail, each with the name that it lacks.
const FAULTY: [(&str, &str); 3] = [
    // Its select lists an entity that it gets only implicitly.
    ("10303-1108-mim", "`product_definition`"),
    // Its rule is FOR property_definition_representation.
    ("10303-1110-mim", "`product_definition_representation`"),
    // A placeholder that a long form's editor was to fill in.
    ("10303-1228-mim", "`schema_name`"),
];

/// From the smallest long form to the largest, evenly by rank.
const COMPILED: [&str; 10] = [
    "10303-1049-mim",
    "10303-1128-mim",
    "10303-1121-mim",
    "10303-1159-mim",
    "10303-1165-mim",
    "10303-1270-mim",
    "10303-1003-mim",
    "10303-1001-mim",
    "10303-1203-mim",
    "10303-0403-mim",
];

fn library(data: &Data) -> Result<Sources> {
    let mut sources: Sources = Sources::new();
    for folder in FOLDERS {
        sources.include(data.path(folder)?)?;
    }
    Ok(sources)
}

fn is_part(file: &Path, part: &str) -> bool {
    file.file_name()
        .is_some_and(|it| it.to_string_lossy().starts_with(part))
}

/// Each module flattens, lacks an import, or has the error that it is known for.
pub fn check_all(data: &Data) -> Result<String> {
    let library: Sources = library(data)?;
    let known: BTreeSet<String> = library.schema_names().map(str::to_lowercase).collect();
    let (mut sizes, mut lacking, mut faulty): (Vec<usize>, usize, usize) = (Vec::new(), 0, 0);
    for file in corpus::files(data, &["iso-modules"])? {
        let mut sources: Sources = library.clone();
        sources.add_path(&file)?;
        let fault = FAULTY.iter().find(|(part, _)| is_part(&file, part));
        match (flatten(&sources, None), fault) {
            (Ok(long), None) => {
                let size = compare(&long).with_context(|| file.display().to_string());
                sizes.push(size?);
            }
            (Err(FlattenError::Schema(errors)), _) => {
                let mut errors = errors.iter().filter(|it| it.is_error());
                let is_expected: bool = errors.all(|error| match fault {
                    Some((_, name)) => error.message().contains(name),
                    None => {
                        let name: &str = error.message().split('`').nth(1).unwrap_or_default();
                        error.code() == "E0204" && !known.contains(&name.to_lowercase())
                    }
                });
                ensure!(is_expected, "{} fails in another way", file.display());
                *if fault.is_some() {
                    &mut faulty
                } else {
                    &mut lacking
                } += 1;
            }
            (other, _) => bail!("{}: {:?}", file.display(), other.err()),
        }
    }
    sizes.sort_unstable();
    ensure!(
        faulty == FAULTY.len() && sizes.len() > lacking,
        "only {} flatten",
        sizes.len()
    );
    Ok(format!(
        "{} flatten, to {} to {} entities; {lacking} lack an import; {faulty} have an error",
        sizes.len(),
        sizes[0],
        sizes[sizes.len() - 1]
    ))
}

/// The long form has the unit's entities and records, and names no schema but itself.
fn compare(long: &LongForm) -> Result<usize> {
    let flat: Unit = check(&Sources::from_text("long.exp", &long.text))?;
    let records = |unit: &Unit| -> HashMap<String, Vec<String>> {
        let entities = unit.entities().map(|(_, entity)| {
            let names = entity
                .slots
                .iter()
                .map(|it| unit[it.effective].name.clone());
            (entity.name.to_lowercase(), names.collect())
        });
        entities.collect()
    };
    ensure!(records(&flat) == records(&long.unit), "the entities differ");
    let imported: &BTreeSet<Declaration> = &long.unit.interfaced()[long.unit.root().index()];
    let mut entities = long.unit.entities().filter(|(_, it)| it.local_to.is_none());
    ensure!(
        entities.all(|(id, _)| imported.contains(&id.into())),
        "an entity is not imported"
    );
    for (id, schema) in long.unit.schemas() {
        let prefix: String = format!("'{}.", schema.name.to_uppercase());
        let mut atoms = exp_text::atoms(&long.text).into_iter();
        let is_left: bool = id != long.unit.root()
            && long.text.contains(&prefix)
            && atoms.any(|it| it.starts_with(&prefix));
        ensure!(!is_left, "a string still names {}", schema.name);
    }
    Ok(flat.entities().len())
}

/// Ten modules generate and compile, as modules of one crate; and so does the BPie2013 subset.
pub fn compile(data: &Data) -> Result<String> {
    let runtime: String = path_dependency("express-runtime", "runtime", &[]);
    let krate: ScratchCrate = ScratchCrate::new("modules", &runtime)?;
    let (files, source) = (
        corpus::files(data, &["iso-modules"])?,
        krate.dir().join("src"),
    );
    let mut root: String = "pub mod view;\n".to_owned();
    krate.write("src/lib.rs", "")?;
    for (number, part) in COMPILED.iter().enumerate() {
        let file: &PathBuf = files.iter().find(|it| is_part(it, part)).context(*part)?;
        let mut generate = express::generate([file], &source)?;
        for folder in FOLDERS {
            generate.arg("-I").arg(data.path(folder)?);
        }
        process::stdout(generate.args(["--module", &format!("module{number}")]))?;
        root += &format!("pub mod module{number};\n");
    }
    let entities: usize = model_view(data, &krate)?;
    krate.write("src/lib.rs", root)?;
    process::stdout(&mut krate.cargo("clippy"))?;
    Ok(format!(
        "{} modules, and BPie2013 with {entities} entities; no rustc or clippy warning",
        COMPILED.len()
    ))
}

/// Flattens the subset, generates from that, and gives its number of entities.
fn model_view(data: &Data, krate: &ScratchCrate) -> Result<usize> {
    let list: PathBuf = data.path("subsets/bpie2013.txt")?;
    let mut command = express::command()?;
    command
        .arg("flatten")
        .arg(data.path("schemas/ifc/IFC4_ADD2_TC1.exp")?);
    let text: String = process::stdout(command.arg(format!("--only=@{}", list.display())))?;
    let unit: Unit = check(&Sources::from_text("view.exp", &text))?;
    let listed: String = exp_text::read(&list)?;
    for name in listed.lines() {
        ensure!(unit.find_entity(name).is_some(), "the view lacks {name}");
    }
    let entities: usize = unit.entities().len();
    ensure!(
        entities < listed.lines().count() * 3 / 2,
        "the view has {entities} entities"
    );
    krate.write("view.exp", text)?;
    let mut generate = express::generate([krate.dir().join("view.exp")], &krate.dir().join("src"))?;
    process::stdout(generate.args(["--module", "view"]))?;
    Ok(entities)
}
