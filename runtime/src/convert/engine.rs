//! Runs one step of a conversion. It serves ifc-schema too, and changes with it.
//!
//! 1. The caller's rules look at the source, and draft in a [`Step`] what no table can say.
//! 2. `translate` copies each record's words into the target's layout. The model keeps its text, so
//!    a record that is the same in both schemas saves as it was read.
//! 3. The builder checks the records as it checks those of a file, but for those that `proof` vouches for.
//! 4. `repair` fits what the check refused, or removes it with all that depends on it, and
//!    `inverses` brings the number of references to each instance within the target's bounds.

use super::repair::Repair;
use super::{Mapping, Report, Step};
use crate::{Issue, IssueKind, Model, ReadOptions, Result};

/// What a family of schemas does by habit, and no declaration says.
pub struct Conventions {
    /// The enumeration item that says nothing.
    pub undefined_item: &'static str,
    /// The item that stands for one which a label spells out.
    pub other_item: &'static str,
    /// The attributes that may hold, as text, an item of the given attribute; or for `None`, the
    /// name of the entity that an instance was of. The first that an entity has is taken.
    pub labels: fn(Option<&str>) -> &'static [&'static str],
    /// Entities whose instances mean something else without any of their values, and so go whole.
    pub indivisible: &'static [&'static str],
    /// Entities whose instances go when all that used them is lost.
    pub parts: &'static [&'static str],
    /// Entities whose references to a part are no use of it.
    pub attachments: &'static [&'static str],
    /// The attribute that identifies an instance outside its file.
    pub identity: &'static str,
    /// An identity for a new instance, from a text that no other new instance has.
    pub new_identity: fn(&str) -> String,
}

impl Conventions {
    /// For schemas of which nothing is known but their declarations.
    pub const NONE: Self = Self {
        undefined_item: "",
        other_item: "",
        labels: |_| &[],
        indivisible: &[],
        parts: &[],
        attachments: &[],
        identity: "",
        new_identity: str::to_owned,
    };
}

/// Converts `source`, which must be of the mapping's source schema, and adds to `report`.
///
/// # Errors
/// If the result has more records than a model can hold.
pub fn convert(
    source: Model,
    mapping: &Mapping<'_>,
    conventions: &Conventions,
    report: &mut Report,
    rules: impl FnOnce(&mut Step<'_>),
) -> Result<Model> {
    let mut step = Step::new(&source, mapping);
    rules(&mut step);
    let (builder, mut work) = step.translate(conventions);
    let faults: Vec<Issue> = source
        .population
        .suspects()
        .flat_map(|it| it.faults())
        .collect();

    let Model {
        population,
        mut header,
        mut origin,
        notes,
    } = source;
    let (options, last_id) = (ReadOptions::new().threads(population.threads), work.last_id);
    // What the builder respells was warned of when the source was read.
    let mut population = builder.finish(
        mapping.target,
        population.into_text(),
        &options,
        &mut Vec::new(),
    )?;
    population.last_id = population.last_id.max(last_id);
    header.schemas = vec![mapping.target.name().to_ascii_uppercase()];
    if let Some(outline) = &mut origin.outline {
        outline.name_schema(&header.schemas[0]);
    }
    let mut model = Model {
        population,
        header,
        origin,
        notes,
    };

    Repair::new(&mut model, mapping, conventions, &mut work).run();
    keep_listed(&mut model, faults);
    report.add(work.log);
    Ok(model)
}

/// Lists a fault of the source that no record shows any more, unless the target has no objection.
fn keep_listed(model: &mut Model, faults: Vec<Issue>) {
    for fault in faults {
        let record = fault.instance.and_then(|id| model.population.find(id));
        let is_listed = record.is_some_and(|it| !it.faults().is_empty());
        if !is_listed && fault.kind != IssueKind::MissingValue {
            let message = format!("before conversion, {}", fault.message);
            model.notes.push(Issue { message, ..fault });
        }
    }
}
