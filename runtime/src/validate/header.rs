//! What the header schema asks beyond the types that loading checks (ISO 10303-21, 8.2).

use std::slice::from_ref;

use super::{Finding, FindingKind};
use crate::{Model, Severity};

pub(super) fn findings(model: &Model) -> Vec<Finding> {
    let header = model.header();
    let attributes = [
        (
            "FILE_DESCRIPTION",
            "description",
            &header.description[..],
            256,
        ),
        (
            "FILE_DESCRIPTION",
            "implementation_level",
            from_ref(&header.implementation_level),
            256,
        ),
        ("FILE_NAME", "name", from_ref(&header.name), 256),
        ("FILE_NAME", "time_stamp", from_ref(&header.time_stamp), 256),
        ("FILE_NAME", "author", &header.author, 256),
        ("FILE_NAME", "organization", &header.organization, 256),
        (
            "FILE_NAME",
            "preprocessor_version",
            from_ref(&header.preprocessor_version),
            256,
        ),
        (
            "FILE_NAME",
            "originating_system",
            from_ref(&header.originating_system),
            256,
        ),
        (
            "FILE_NAME",
            "authorization",
            from_ref(&header.authorization),
            256,
        ),
        ("FILE_SCHEMA", "schema_identifiers", &header.schemas, 1024),
    ];
    let too_long = attributes
        .into_iter()
        .filter_map(|(record, attribute, texts, width)| {
            let length = texts
                .iter()
                .map(|text| text.chars().count())
                .find(|&length| length > width)?;
            let message = format!(
                "{record}.{attribute} has {length} characters, but must have at most {width}"
            );
            let written = model
                .file
                .header
                .record(record)
                .filter(|record| !record.range.is_empty());
            let line = written.map(|record| model.file.line(record.range.start));
            Some(Finding {
                severity: Severity::Warning,
                line,
                ..Finding::new(FindingKind::Syntax, None, message)
            })
        });
    too_long.collect()
}
