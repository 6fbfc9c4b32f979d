//! Converts a model from one schema to another, such as a later version of it.
//!
//! Entities, attributes, types and enumeration items match by name, in any letter case. A *table* is a
//! text that decides the rest: what was renamed, what is given up, and what a new mandatory attribute
//! gets. [`draft_table`] suggests its statements. Whatever finds no place is in the [`Report`].
//!
//! ```
//! use express_runtime::convert::to_schema;
//! use express_runtime::{Model, ReadOptions, Source};
//!
//! # let dictionary = |text: &str| {
//! #     let folder = tempfile::tempdir().unwrap();
//! #     std::fs::write(folder.path().join("shop.exp"), text).unwrap();
//! #     express_codegen::dictionary(&[folder.path().join("shop.exp")]).unwrap()
//! # };
//! let old = dictionary("SCHEMA shop; ENTITY saw; title : STRING; END_ENTITY; END_SCHEMA;");
//! let new = dictionary("SCHEMA shop; ENTITY saw; teeth : INTEGER; name : STRING; END_ENTITY; END_SCHEMA;");
//! let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('SHOP')); ENDSEC;
//!     DATA; #1=SAW('Rip'); ENDSEC; END-ISO-10303-21;";
//! let model = Model::from_source(Source::from_bytes(file, &ReadOptions::new())?, &old)?;
//!
//! let table = "attribute saw.title => as name
//!              fill      saw.teeth => 24";
//! let (model, report) = to_schema(model, &new, table)?;
//! assert_eq!(model.instance(1)?.to_string(), "#1=SAW(24,'Rip');");
//! assert!(!report.has_loss());
//! # Ok::<(), express_runtime::Error>(())
//! ```
//!
//! # Tables
//!
//! A statement is a topic, one or more subjects, `=>` and a verdict. It may run over several lines, and
//! ends with the line that has the `=>`. `#` begins a comment.
//!
//! | topic | subject | verdict | meaning |
//! | --- | --- | --- | --- |
//! | `entity` | An entity of the source | `as NAME`, `lost` | It has another name, or no counterpart |
//! | | | `supertype`, `proxy NAME` | Its nearest supertype that can have instances stands in, or the named entity |
//! | `attribute` | `entity.attribute` of the source, for subtypes too | `as NAME`, `lost` | It has another name, or no place |
//! | | | `narrowed` | The values that fit its new type stay, and the others are lost |
//! | `item` | `enumeration.item` of the source | `as NAME`, `lost` | It has another name, or no counterpart |
//! | `type` | A TYPE of the source | `as NAME`, `lost` | What a value in a select becomes if it does not fit |
//! | `fill` | A mandatory `entity.attribute` of the target | A value: `3`, `1.5`, `'text'`, `.ITEM.`, `TRUE`, `(1, 2)`, `label('text')` | What it gets if it has no value that fits |
//! | | | `needed` | An instance without a value is lost |
//! | `inverse` | `entity.inverse` of the target, with stricter bounds | `needed` | An instance with too few referrers is lost |
//! | | | `copy`, `merge`, `cut` | Further referrers get a copy, become one, or lose their reference |
//! | | | `same` | Nothing is done |
//!
//! An explicit attribute gets the value that the source derives under its name; a `fill` serves where that has none.
//!
//! Without a decision, an entity that the target lacks becomes a supertype, and any other value without a place is
//! lost. An instance that lacks a mandatory value is lost too, and so are the references to it.

mod census;
mod derived;
mod engine;
mod fit;
mod inverses;
mod plan;
mod proof;
mod repair;
mod report;
mod review;
mod rewrite;
#[doc(hidden)]
pub mod route;
mod step;
mod translate;

use express_dictionary::mapping::{self, TableError};
#[doc(hidden)]
pub use express_dictionary::mapping::{Mapping, Table};

#[doc(hidden)]
pub use self::engine::{Conventions, convert};
pub use self::report::{Change, ChangeKind, Report};
#[doc(hidden)]
pub use self::step::Step;
use crate::{Dictionary, Error, ErrorKind, Model, Result};

/// Converts a model to the schema of `target`, by names and by the decisions in `table`, which may be empty.
///
/// Instances keep their ids. What was filled in or lost is also among the new model's [issues](Model::issues).
///
/// # Errors
/// [`ErrorKind::Syntax`] if the table is ill-formed, or has a decision that matches no difference between the
/// schemas. A difference without a decision is no error. [`ErrorKind::Limit`] if the result has more records than a
/// model can hold.
pub fn to_schema(model: Model, target: &Dictionary, table: &str) -> Result<(Model, Report)> {
    let (source, table) = (model.dictionary().clone(), Table::parse(table)?);
    let mapping = Mapping {
        source: &source,
        target,
        table: &table,
    };
    let wrong = mapping.objections();
    if !wrong.is_empty() {
        let message = format!(
            "the table does not fit the schemas:\n  {}",
            wrong.join("\n  ")
        );
        return Err(Error::new(ErrorKind::Syntax, message));
    }
    by_mapping(model, &mapping)
}

/// Converts by a table that is known to fit.
pub(crate) fn by_mapping(model: Model, mapping: &Mapping<'_>) -> Result<(Model, Report)> {
    let mut report = Report::new(mapping.source.name(), mapping.target.name());
    let mut model = convert(model, mapping, &Conventions::NONE, &mut report, |step| {
        step.store_derived_values();
        step.report_uncertain_records();
    })?;
    report.conclude(&mut model);
    Ok((model, report))
}

/// A line for each difference between two schemas that `table` does not decide: a comment with a suggested statement
/// and what differs. It is empty if all is decided.
///
/// ```text
/// # attribute saw.title => lost  # the target has no place for it
/// ```
///
/// # Errors
/// [`ErrorKind::Syntax`] if the table is ill-formed.
pub fn draft_table(source: &Dictionary, target: &Dictionary, table: &str) -> Result<String> {
    let suggestions = mapping::draft(source, target, table, &[])?;
    Ok(suggestions.iter().map(|it| format!("{it}\n")).collect())
}

#[doc(hidden)]
impl From<TableError> for Error {
    fn from(error: TableError) -> Self {
        Self::new(ErrorKind::Syntax, error.message).about(None, Some(error.line as u64))
    }
}
