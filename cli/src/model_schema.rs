//! Finds the schema of a model among those that a user has.

use std::path::PathBuf;

use express_parser::Sources;
use express_parser::schema::Unit;
use express_runtime::{Dictionary, Header, Source};

use crate::outcome::Outcome;
use crate::schemas::{Includes, note_editions};

/// Lists files and folders, as `PATH` does, for models that are given no `--schema`.
const PATH_VARIABLE: &str = "EXPRESS_PATH";

/// How many names of schemas a refusal shows.
const SCHEMAS_SHOWN: usize = 5;

pub struct Schema {
    pub dictionary: Dictionary,
    /// Its part of ISO 10303 and its version, if it says.
    pub edition: Option<(u32, u32)>,
}

impl Schema {
    fn of(unit: &Unit) -> Self {
        Self {
            dictionary: lower(unit),
            edition: unit.edition(),
        }
    }
}

/// A schema of IFC from a file is written to XML as the release that it is nearest to.
pub fn lower(unit: &Unit) -> Dictionary {
    let (dictionary, mut header): (Dictionary, Header) =
        (express_codegen::lower(unit), Header::default());
    header.schemas.push(unit.name().to_owned());
    let Some(release) = ifc_schema::dictionary_for(&header) else {
        return dictionary;
    };
    let mut data = dictionary.data().clone();
    data.xml.clone_from(&release.data().xml);
    Dictionary::from_data(data)
}

/// The schema, or advice for a file whose schema is not at hand.
pub fn find(
    source: &Source,
    given: &[PathBuf],
    includes: &Includes,
    any_schema: bool,
) -> Outcome<Result<Schema, String>> {
    let search = |paths: &[PathBuf], origin: &str, any_schema: bool| {
        let sources: Sources = includes.read(paths)?;
        match includes.folders.is_empty() {
            true => among(source, sources, origin, any_schema),
            false => among_imports(source, &sources, origin, any_schema),
        }
    };
    if !given.is_empty() {
        return search(given, "`--schema`", any_schema);
    }
    let listed = std::env::var_os(PATH_VARIABLE).unwrap_or_default();
    let paths = std::env::split_paths(&listed).filter(|it| it.exists());
    let paths: Vec<PathBuf> = paths.collect();
    let origin: &str = if paths.is_empty() {
        "`-I`"
    } else {
        PATH_VARIABLE
    };
    let is_empty: bool = paths.is_empty() && includes.folders.is_empty();
    let found = match is_empty || ifc_schema::dictionary_for(source.header()).is_some() {
        true => Err("open it with `--schema` and the .exp file of its schema".to_owned()),
        false => search(&paths, origin, false)?,
    };
    Ok(found.or_else(|advice| {
        let (dictionary, edition) = (
            ifc_schema::dictionary_for_source(source).ok_or(advice)?,
            None,
        );
        Ok(Schema {
            dictionary,
            edition,
        })
    }))
}

/// With `-I`, the schemas that the file names are the roots, wherever they lie.
fn among_imports(
    source: &Source,
    sources: &Sources,
    origin: &str,
    any_schema: bool,
) -> Outcome<Result<Schema, String>> {
    let names: Vec<&str> = sources.schema_names().collect();
    let choose = |entry: Header| entry.choose_schema(names.iter().map(|&it| (it, it)));
    let unit: Unit = match Vec::from_iter(entries(source.header()).filter_map(choose))[..] {
        [] if any_schema => express_parser::check(sources)?,
        [] => return Ok(Err(advice(origin, &names))),
        ref roots => express_parser::check_together(sources, roots)?,
    };
    note_editions(&unit);
    Ok(Ok(Schema::of(&unit)))
}

fn among(
    source: &Source,
    mut sources: Sources,
    origin: &str,
    any_schema: bool,
) -> Outcome<Result<Schema, String>> {
    let header = source.header();
    if sources.files().len() > 1 {
        let names: Vec<&str> = sources.schema_names().collect();
        match wanted(header, &names)[..] {
            [] if any_schema => {}
            [] => return Ok(Err(advice(origin, &names))),
            ref wanted => sources = sources.needed_for(wanted),
        }
    }
    let units = express_parser::check_units(&sources)?;
    // A unit's own name counts before those of the schemas that it imports.
    let roots = units.iter().map(|unit| (unit.name(), unit));
    let imported = units.iter().flat_map(|unit| {
        let names = unit.schemas().map(|(_, schema)| schema.name.as_str());
        names
            .filter(|&name| name != unit.name())
            .map(move |name| (name, unit))
    });
    let schemas: Vec<(&str, &Unit)> = roots.chain(imported).collect();

    let mut named: Vec<&str> = Vec::new();
    for entry in entries(header) {
        let unit = entry.choose_schema(schemas.iter().copied());
        named.extend(unit.map(Unit::name).filter(|name| !named.contains(name)));
    }
    let schema = match named.len() {
        0 | 1 => {
            // With `--any-schema` all are tried, and each unit need be only once.
            let tried = schemas.into_iter().take(if named.is_empty() {
                units.len()
            } else {
                usize::MAX
            });
            source
                .choose_schema(tried, |unit| lower(unit))
                .map(Schema::of)
        }
        _ => Some(Schema::of(&express_parser::check_together(
            &sources, &named,
        )?)),
    };
    Ok(schema.ok_or_else(|| advice(origin, &Vec::from_iter(units.iter().map(Unit::name)))))
}

/// A header for each entry of FILE_SCHEMA.
fn entries(header: &Header) -> impl Iterator<Item = Header> {
    header.schemas.iter().map(|entry| {
        let mut alone = Header::default();
        alone.schemas.push(entry.clone());
        alone
    })
}

/// Those of `names` that the file may be read with.
fn wanted<'n>(header: &Header, names: &[&'n str]) -> Vec<&'n str> {
    let mut wanted: Vec<&str> = Vec::new();
    for entry in entries(header) {
        let choose = |names: &[&'n str]| entry.choose_schema(names.iter().map(|&it| (it, it)));
        match choose(names) {
            Some(best) if entry.names_schema(best) => wanted.push(best),
            // Only the records can tell which neighbouring release fits best.
            _ => wanted.extend(names.iter().filter_map(|&it| choose(&[it]))),
        }
    }
    wanted
}

fn advice(origin: &str, names: &[&str]) -> String {
    let shown = names[..names.len().min(SCHEMAS_SHOWN)].join(", ");
    let more = if names.len() > SCHEMAS_SHOWN {
        " and more"
    } else {
        ""
    };
    format!(
        "{origin} gives {shown}{more}. Give the file's own schema, or add `--accept-schemas NAME` or `--any-schema` to read it with the one given"
    )
}
