//! Reads `.exp` text without our parser, so that the two can be compared.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};

/// A file as text with `\n` line ends. Bytes that are not UTF-8 are read as Windows-1252.
pub fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let text = String::from_utf8(bytes).unwrap_or_else(|error| {
        encoding_rs::WINDOWS_1252
            .decode(error.as_bytes())
            .0
            .into_owned()
    });
    Ok(text
        .trim_matches(['\u{feff}', '\u{1a}'])
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Cuts text into remarks, strings, words, numbers and symbols, and the runs of space between them.
pub fn atoms(mut text: &str) -> Vec<&str> {
    let mut atoms = Vec::new();
    while !text.is_empty() {
        let (atom, rest) = text.split_at(atom_length(text));
        atoms.push(atom);
        text = rest;
    }
    atoms
}

fn atom_length(text: &str) -> usize {
    let run = |from: usize, keep: fn(char) -> bool| {
        text[from..]
            .find(|it| !keep(it))
            .map_or(text.len(), |at| from + at)
    };
    match text.as_bytes() {
        [b'-', b'-', ..] => run(0, |it| it != '\n'),
        [b'(', b'*', ..] => {
            let mut end = 2;
            while end < text.len() && !text[end..].starts_with("*)") {
                end += if text[end..].starts_with("(*") {
                    atom_length(&text[end..])
                } else {
                    text[end..].chars().next().map_or(1, char::len_utf8)
                };
            }
            text.len().min(end + 2)
        }
        [b'\'', ..] => {
            let end = text.len().min(run(1, |it| it != '\'') + 1);
            end + if text[end..].starts_with('\'') {
                atom_length(&text[end..])
            } else {
                0
            }
        }
        [b'0'..=b'9', ..] => {
            let end = run(0, |it| it.is_ascii_digit() || it == '.');
            match text.as_bytes()[end..] {
                [b'e' | b'E', b'+' | b'-' | b'0'..=b'9', ..] => {
                    run(end + 2, |it| it.is_ascii_digit())
                }
                _ => end,
            }
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'%' | b'"', ..] => {
            run(1, |it| it.is_ascii_alphanumeric() || it == '_' || it == '"')
        }
        _ if text.starts_with(char::is_whitespace) => run(0, char::is_whitespace),
        _ => [":<>:", ":=:", ":=", "<>", "<=", ">=", "<*", "**", "||"]
            .iter()
            .find(|symbol| text.starts_with(*symbol))
            .map_or_else(
                || text.chars().next().map_or(1, char::len_utf8),
                |symbol| symbol.len(),
            ),
    }
}

/// Whether an atom is a remark.
pub fn is_remark(atom: &str) -> bool {
    atom.starts_with("--") || atom.starts_with("(*")
}

/// Text in lower case, without spaces or remarks.
pub fn squeezed(text: &str) -> String {
    let solid = atoms(text)
        .into_iter()
        .filter(|atom| !is_remark(atom) && !atom.trim().is_empty());
    solid.collect::<String>().to_ascii_lowercase()
}

/// The [`squeezed`] type that an IFC schema writes for each `type` and each `entity.attribute`,
/// without OPTIONAL. The keys are in lower case.
pub fn written_types(text: &str) -> HashMap<String, String> {
    let words: Vec<_> = atoms(text)
        .into_iter()
        .filter(|atom| !is_remark(atom) && !atom.trim().is_empty())
        .map(str::to_ascii_lowercase)
        .collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let (mut types, mut entity) = (HashMap::new(), None);
    for clause in words.split(|word| *word == ";") {
        match (clause, entity) {
            (["type", name, "=", ty @ ..], _) => {
                drop(types.insert((*name).to_owned(), ty.concat()))
            }
            (["entity", name, ..], _) => entity = Some(*name),
            (["unique" | "where" | "end_entity", ..], _) => entity = None,
            (_, Some(entity)) => {
                let Some(colon) = clause.iter().position(|word| *word == ":") else {
                    continue;
                };
                let ty = clause[colon + 1..]
                    .strip_prefix(&["optional"])
                    .unwrap_or(&clause[colon + 1..]);
                let ty = ty
                    .iter()
                    .copied()
                    .take_while(|word| !matches!(*word, ":=" | "for"));
                types.insert(format!("{entity}.{}", clause[colon - 1]), ty.collect());
            }
            _ => {}
        }
    }
    types
}
