//! What the header schema asks beyond the types that loading checks (ISO 10303-21, 8.2).

use super::{Finding, FindingKind};
use crate::issue::Severity;
use crate::model::Model;
use crate::model::header::HEADER_RECORDS;

/// The most characters of a schema's name, and of any other string.
const SCHEMA_WIDTH: usize = 1024;
const WIDTH: usize = 256;

/// The part and the version in an object identifier such as `{ 1 0 10303 214 3 1 1 }`.
fn edition_in(entry: &str) -> Option<(u32, i32)> {
    let arcs = entry
        .split_once('{')?
        .1
        .split(|c: char| !c.is_ascii_digit() && c != '-');
    let mut numbers = arcs
        .filter_map(|arc| arc.parse::<i32>().ok())
        .skip_while(|&it| it != 10303);
    Some((numbers.nth(1)?.try_into().ok()?, numbers.next()?))
}

pub(super) fn findings(model: &Model, edition: Option<(u32, u32)>) -> Vec<Finding> {
    let warning = |record: &str, message: String| {
        let written = model
            .origin
            .outline
            .as_ref()
            .and_then(|it| it.header.record(record));
        Finding {
            severity: Severity::Warning,
            line: written.map(|record| model.population.text.line(record.range.start)),
            ..Finding::new(FindingKind::Syntax, None, message)
        }
    };
    let header = model.header();
    let records = HEADER_RECORDS.into_iter().zip(header.values());
    let attributes = records.flat_map(|((record, names), values)| {
        names
            .iter()
            .zip(values)
            .map(move |(name, value)| (record, name, value))
    });
    let too_long = attributes.filter_map(|(record, attribute, value)| {
        let width = if record == "FILE_SCHEMA" {
            SCHEMA_WIDTH
        } else {
            WIDTH
        };
        let length = value
            .texts()
            .iter()
            .map(|text| text.chars().count())
            .find(|&length| length > width)?;
        let message =
            format!("{record}.{attribute} has {length} characters, but must have at most {width}");
        Some(warning(record, message))
    });
    let other_edition = header.schemas.iter().filter_map(|entry| {
        let ((part, named), (own_part, own)) = (edition_in(entry)?, edition?);
        let message = format!(
            "FILE_SCHEMA names version {named} of ISO 10303-{part}, but the schema is version {own}, \
             whose rules may differ"
        );
        (part == own_part && i64::from(named) != i64::from(own)).then(|| warning("FILE_SCHEMA", message))
    });
    too_long.chain(other_edition).collect()
}
