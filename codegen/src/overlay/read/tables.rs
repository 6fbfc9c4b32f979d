//! CSV tables of `id;name;"html"` rows, as the documentation of IFC4's time has them.

use std::collections::HashMap;
use std::path::Path;

use super::{child, definition, text_in};
use crate::overlay::{Entry, Overlay, OverlayError, Section};
use crate::prose::{Block, html};

/// The tables of declarations.
pub(super) const FILES: [&str; 4] = [ENTITIES, "DocDefined.csv", ENUMERATIONS, "DocSelect.csv"];
const ENTITIES: &str = "DocEntity.csv";
const ENUMERATIONS: &str = "DocEnumeration.csv";
const ATTRIBUTES: &str = "DocAttribute.csv";
/// Rows of `entity id;position;attribute id`.
const OWNERS: &str = "DocEntityAttributes.csv";

pub(super) struct Row {
    pub line: u64,
    pub id: u64,
    pub name: String,
    pub text: String,
}

pub(super) fn read(folder: &Path, overlay: &mut Overlay) -> Result<(), OverlayError> {
    let table = |name: &str, problems: &mut Vec<String>| match child(folder, name)? {
        Some(path) => rows(&text_in(&path, problems)?).map_err(|(line, cause)| OverlayError {
            path,
            line: Some(line),
            cause,
        }),
        None => Ok(Vec::new()),
    };
    let mut attributes = HashMap::new();
    for row in table(ATTRIBUTES, &mut overlay.problems)? {
        if let Some(first) = attributes.insert(row.id, row) {
            overlay.problems.push(format!(
                "{ATTRIBUTES}, line {}: a later row has the id {} too",
                first.line, first.id
            ));
        }
    }
    let owners = table(OWNERS, &mut overlay.problems)?;
    if owners.is_empty() && !attributes.is_empty() {
        return Err(OverlayError::new(
            folder,
            format!("{ATTRIBUTES} needs {OWNERS} to say whose attributes they are"),
        ));
    }
    let mut members: HashMap<u64, Vec<Section>> = HashMap::new();
    for owner in owners {
        match owner
            .text
            .trim()
            .parse()
            .ok()
            .and_then(|id| attributes.get(&id))
        {
            Some(row) => members.entry(owner.id).or_default().push(Section {
                name: row.name.clone(),
                text: prose(&row.text),
            }),
            None => overlay.problems.push(format!(
                "{OWNERS}, line {}: no attribute has the id `{}`",
                owner.line, owner.text
            )),
        }
    }
    for file in FILES {
        for row in table(file, &mut overlay.problems)? {
            let mut entry = entry(&row.name, &row.text);
            match file {
                ENTITIES => entry.members = members.remove(&row.id).unwrap_or_default(),
                ENUMERATIONS => entry.members = items(&entry.description),
                _ => {}
            }
            overlay.insert(entry, &format!("{file}, line {}", row.line));
        }
    }
    let mut orphans: Vec<u64> = members.into_keys().collect();
    orphans.sort_unstable();
    overlay.problems.extend(
        orphans
            .iter()
            .map(|id| format!("{OWNERS}: no entity has the id {id}")),
    );
    Ok(())
}

/// The rows of a table, or the line of its first fault with the cause.
pub(super) fn rows(text: &str) -> Result<Vec<Row>, (u64, String)> {
    // Spreadsheets save with the separator of their locale, which follows the first id.
    let first_row = text.lines().find(|line| {
        line.trim_start_matches([' ', '"'])
            .starts_with(|c: char| c.is_ascii_digit())
    });
    let separator = first_row.and_then(|row| row.bytes().find(|byte| b";,\t|".contains(byte)));
    // A quote that is never closed swallows this last row, which shows the fault.
    let text = format!("{text}\n\0");
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(separator.unwrap_or(b';'))
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All);
    let mut rows = Vec::new();
    for (index, record) in builder
        .from_reader(text.as_bytes())
        .into_records()
        .enumerate()
    {
        let record = record.map_err(|error| {
            (
                error.position().map_or(1, csv::Position::line),
                error.to_string(),
            )
        })?;
        let line = record.position().map_or(1, csv::Position::line);
        let fields: Vec<&str> = record.iter().collect();
        let used = fields
            .iter()
            .rposition(|field| !field.is_empty())
            .map_or(0, |last| last + 1);
        if used == 0 || fields == ["\0"] {
            continue;
        } else if fields[used - 1].ends_with('\0') {
            return Err((
                line,
                "a quote is never closed; the file may be cut off".to_owned(),
            ));
        } else if index == 0
            && (fields[0].eq_ignore_ascii_case("id") || fields[0].starts_with("sep="))
        {
            continue;
        } else if fields.len() < 3 || used > 3 {
            return Err((
                line,
                format!("a row has an id, a name and a text, but this one has {used} fields"),
            ));
        }
        let id = fields[0].parse().map_err(|_| {
            (
                line,
                format!("the id `{}` is not a whole number", fields[0]),
            )
        })?;
        rows.push(Row {
            line,
            id,
            name: fields[1].to_owned(),
            text: fields[2].to_owned(),
        });
    }
    Ok(rows)
}

/// A cell holds HTML, or else plain text in which a `<` is just that.
fn prose(cell: &str) -> Vec<Block> {
    let lower = cell.to_ascii_lowercase();
    match ["</", "<br", "<p>", "<epm-html"]
        .iter()
        .any(|tag| lower.contains(tag))
    {
        true => html::read(cell),
        false => html::read(&cell.replace('<', "&lt;").replace("\n\n", "<p>")),
    }
}

pub(super) fn entry(name: &str, cell: &str) -> Entry {
    let mut entry = Entry {
        name: name.to_owned(),
        description: prose(cell),
        ..Entry::default()
    };
    definition::settle(&mut entry);
    entry
}

/// The list items that start with a word in capitals, which is how items are described.
pub(super) fn items(description: &[Block]) -> Vec<Section> {
    let lists = description.iter().flat_map(|block| match block {
        Block::List { items, .. } => &items[..],
        _ => &[],
    });
    let item = |blocks: &Vec<Block>| {
        let mut text = blocks.clone();
        let Block::Paragraph(runs) = text.first_mut()? else {
            return None;
        };
        let first = runs.first_mut()?;
        let end = first
            .text
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(first.text.len());
        let name: String = first.text.drain(..end).collect();
        let gap = [' ', ':', '-', '–', '=', '\n'];
        runs.drain(
            ..runs
                .iter()
                .position(|run| !run.text.trim_start_matches(gap).is_empty())?,
        );
        runs[0].text = runs[0].text.trim_start_matches(gap).to_owned();
        (name.len() > 1 && !name.contains(char::is_lowercase) && name != "NOTE")
            .then_some(Section { name, text })
    };
    lists.filter_map(item).collect()
}
