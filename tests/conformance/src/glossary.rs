//! The glossary is in our own words: it has no run of eight in common with the official text, IFC names aside.

use std::collections::HashMap;
use std::fs;

use anyhow::{Result, ensure};
use walkdir::WalkDir;
use xtask::glossary::Glossary;
use xtask::workspace;

use crate::Data;

const RUN: usize = 8;

pub fn check(data: &Data) -> Result<String> {
    let glossary = Glossary::read(&workspace::root().join("schemas/glossary"))?;
    let examples = fs::read_to_string(workspace::root().join("schemas/glossary/examples.md"))?;
    let texts = glossary
        .entries
        .iter()
        .map(|it| (it.place.as_str(), words(&it.text)));
    let texts = Vec::from_iter(texts.chain([("examples.md", words(&examples))]));
    let ours: HashMap<&[String], &str> = texts
        .iter()
        .flat_map(|(place, words)| words.windows(RUN).map(|run| (run, *place)))
        .collect();

    let (mut shared, mut official) = (Vec::new(), 0);
    for entry in WalkDir::new(data.path("docs")?)
        .into_iter()
        .chain(WalkDir::new(data.path("psets")?))
    {
        let path = entry?.into_path();
        if !path
            .extension()
            .is_some_and(|it| ["md", "csv", "ifc"].iter().any(|known| it == *known))
        {
            continue;
        }
        let text = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
        let theirs = words(&if path.extension().is_some_and(|it| it == "csv") {
            without_tags(&text)
        } else {
            text
        });
        official += theirs.len();
        shared.extend(
            theirs
                .windows(RUN)
                .filter_map(|run| Some(format!("{}: {}", ours.get(run)?, run.join(" ")))),
        );
    }
    shared.sort();
    shared.dedup();
    ensure!(
        shared.is_empty(),
        "these are also in the official text:\n{}",
        shared.join("\n")
    );
    ensure!(
        official > 500_000,
        "only {official} words of official text were found"
    );
    let count: usize = texts.iter().map(|(_, words)| words.len()).sum();
    Ok(format!(
        "{} entries of {count} words share no run of {RUN} with {official} official words",
        glossary.entries.len()
    ))
}

/// In lower case, and without IFC names.
fn words(text: &str) -> Vec<String> {
    let all = text
        .split(|it: char| !(it.is_alphanumeric() || it == '_'))
        .map(|it| it.trim_matches('_').to_lowercase());
    let is_name = |word: &str| {
        word != "ifc"
            && ["ifc", "pset_", "qto_"]
                .iter()
                .any(|it| word.starts_with(it))
    };
    all.filter(|word| !word.is_empty() && !is_name(word))
        .collect()
}

fn without_tags(html: &str) -> String {
    let pieces = html
        .split('<')
        .map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    Vec::from_iter(pieces).join(" ").replace("&nbsp;", " ")
}
