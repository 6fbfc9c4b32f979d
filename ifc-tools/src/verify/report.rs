//! How a model meets its requirements.

use std::fmt;

use express_runtime::{Instance, Model};
use ifc_schema::query::attribute::Attributes;

/// How many different causes are noted of one requirement that could not be evaluated.
const MOST_NOTES: usize = 10;

/// The outcome of [`Requirements::verify`](crate::Requirements::verify).
///
/// It displays as text with the first failures of each requirement, and serialises as the JSON of
/// `express verify`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// In the order of their file.
    pub requirements: Vec<Requirement>,
}

/// One specification of an IDS, or one concept of a model view, and how the model meets it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Requirement {
    /// Its name.
    pub name: String,
    /// A specification's identifier, or a concept's UUID.
    pub identifier: Option<String>,
    /// What its author says of it.
    pub description: Option<String>,
    /// How much it matters.
    pub level: Level,
    /// The verdict.
    pub status: Status,
    /// How many instances it applies to.
    pub applicable: usize,
    /// How many of those meet it.
    pub passed: usize,
    /// Of how many instances it could not be told whether it applies, or whether they meet it.
    pub unevaluated: usize,
    /// One for each instance that does not meet it.
    pub failures: Vec<Failure>,
    /// What else there is to say, such as why it is invalid, or that it is for another release.
    pub notes: Vec<String>,
}

/// An instance that does not meet a requirement. It displays as what was expected and found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Its id.
    pub id: u64,
    /// Its GlobalId, if it has one.
    pub global_id: Option<String>,
    /// The name of its entity.
    pub class: String,
    /// Its name.
    pub name: Option<String>,
    /// What the requirement asks, as far as that is not met.
    pub expected: String,
    /// What the instance has instead.
    pub found: String,
}

/// How much a [`Requirement`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// It must be met: every specification of an IDS, and a concept that is mandatory or excluded.
    Mandatory,
    /// It should be met: a concept that is recommended or not recommended.
    Recommended,
    /// It only informs: a concept that no exchange asks for.
    Optional,
}

/// The verdict on a [`Requirement`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The model meets it.
    Pass,
    /// The model does not.
    Fail,
    /// Nothing fails it, but not all could be evaluated.
    Unevaluated,
    /// No model can meet it: the fault is in the file of requirements.
    Invalid,
}

impl Report {
    /// Whether every mandatory requirement passes.
    pub fn is_met(&self) -> bool {
        self.requirements
            .iter()
            .all(|it| it.level != Level::Mandatory || it.status == Status::Pass)
    }
}

impl Requirement {
    /// One that passes so far.
    pub(crate) fn new(name: &str, identifier: &str, description: &str, level: Level) -> Self {
        let some = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        Self {
            name: name.to_owned(),
            identifier: some(identifier),
            description: some(description),
            level,
            status: Status::Pass,
            applicable: 0,
            passed: 0,
            unevaluated: 0,
            failures: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(crate) fn fail(&mut self, instance: Instance<'_>, expected: String, found: String) {
        let text = |name: &str| instance.text(name).ok().flatten().map(str::to_owned);
        self.status = Status::Fail;
        self.failures.push(Failure {
            id: instance.instance_id(),
            global_id: text("GlobalId"),
            class: instance.type_name().into_owned(),
            name: text("Name"),
            expected,
            found,
        });
    }

    /// Counts so many instances as unevaluated.
    pub(crate) fn give_up(&mut self, instances: usize, cause: &str) {
        self.unevaluated += instances;
        if self.status == Status::Pass {
            self.status = Status::Unevaluated;
        }
        let note: String = format!("not evaluated: {cause}");
        if self.notes.len() < MOST_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Fails if it applies to too few instances, or too many.
    pub(crate) fn count(&mut self, least: usize, most: Option<usize>) {
        let (bound, limit): (&str, usize) = match most {
            _ if self.applicable + self.unevaluated < least => ("least", least),
            Some(most) if self.applicable > most => ("most", most),
            _ => return,
        };
        self.status = Status::Fail;
        self.notes.push(format!(
            "it must apply to at {bound} {limit}, and applies to {}",
            self.applicable
        ));
    }

    /// Says so if the model is of none of these releases, and they are any.
    pub(crate) fn note_release(&mut self, releases: &[String], model: &Model) {
        let own: &str = model.dictionary().name();
        if !releases.is_empty() && releases.iter().all(|it| family(it) != family(own)) {
            self.notes.push(format!(
                "it is written for {}, and the model is {own}",
                releases.join(" and ")
            ));
        }
    }
}

/// The name of a schema without that of its addendum.
pub(crate) fn family(schema: &str) -> String {
    schema
        .split('_')
        .next()
        .unwrap_or_default()
        .to_ascii_uppercase()
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected {}; found {}", self.expected, self.found)
    }
}
