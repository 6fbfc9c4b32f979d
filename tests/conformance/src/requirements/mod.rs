//! IDS, mvdXML and the concept templates, against the results of their authors.

pub mod concepts;
pub mod ids;
pub mod views;
pub mod walls;

use std::fs;

use anyhow::Result;
use ifc_tools::Requirement;

use crate::Data;

const HOUSE: &str = "models/real/archicad-house-ifc4.ifc";

fn failed_ids(requirement: &Requirement) -> Vec<u64> {
    requirement.failures.iter().map(|it| it.id).collect()
}

/// The cells of each line of a table.
fn table(data: &Data, path: &str) -> Result<Vec<Vec<String>>> {
    let text: String = fs::read_to_string(data.path(path)?)?;
    Ok(text
        .lines()
        .map(|it| it.split('\t').map(|it| it.trim().to_owned()).collect())
        .collect())
}
