//! What the header schema asks beyond the types that loading checks (ISO 10303-21, 8.2).

use super::{Finding, FindingKind};
use crate::issue::Severity;
use crate::model::Model;
use crate::model::header::HEADER_RECORDS;

/// The most characters of a schema's name, and of any other string.
const SCHEMA_WIDTH: usize = 1024;
const WIDTH: usize = 256;

pub(super) fn findings(model: &Model) -> Vec<Finding> {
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
        let written = model
            .origin
            .outline
            .as_ref()
            .and_then(|it| it.header.record(record));
        let line = written.map(|record| model.population.text.line(record.range.start));
        Some(Finding {
            severity: Severity::Warning,
            line,
            ..Finding::new(FindingKind::Syntax, None, message)
        })
    });
    too_long.collect()
}
