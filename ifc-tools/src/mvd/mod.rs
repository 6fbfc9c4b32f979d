//! mvdXML 1.0 to 1.2: model views, which say what each exchange needs of which entities.

mod check;
mod grammar;
mod judge;
mod read;
mod wording;

pub(crate) use self::check::check;
use crate::template::rule::Connective;
use crate::template::{Parsed, Reference, Templates};

/// The content of one file.
#[derive(Debug, Default)]
pub(crate) struct Views {
    templates: Templates,
    views: Vec<View>,
    pub exchanges: Vec<Exchange>,
    roots: Vec<Root>,
}

#[derive(Debug)]
struct View {
    uuid: String,
    releases: Vec<String>,
    /// The UUID of the view that it adds to.
    base: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Exchange {
    pub name: String,
    uuid: String,
    view: usize,
}

/// The concepts for the instances of one entity.
#[derive(Debug)]
struct Root {
    name: String,
    view: usize,
    entity: String,
    applicability: Option<Check>,
    /// How many instances it must apply to.
    least: usize,
    most: Option<usize>,
    concepts: Vec<Concept>,
}

#[derive(Debug)]
struct Concept {
    name: String,
    uuid: String,
    description: String,
    check: Check,
    demands: Vec<Demand>,
    /// Whether it replaces a supertype's concept: its base, or else any with its template.
    overrides: bool,
    base: Option<String>,
}

/// Rules on the rows of a template. Without any, the template itself must fit.
#[derive(Debug)]
struct Check {
    template: Reference,
    rules: Option<Node>,
}

#[derive(Debug)]
struct Node {
    kind: Kind,
    /// It holds wherever this does not.
    condition: Option<Box<Check>>,
    is_negated: bool,
    demands: Vec<Demand>,
}

#[derive(Debug)]
enum Kind {
    Group(Connective, Vec<Node>),
    Rule(Rule),
    /// What cannot be evaluated, and why.
    Unknown(String),
}

/// It holds if some row meets it.
#[derive(Debug)]
struct Rule {
    text: String,
    line: u64,
    /// `None` for an empty rule, which asks only that the template fit.
    parsed: Option<Parsed>,
    tolerance: Tolerance,
    /// Checks of the instances that those rows have under a name.
    nested: Vec<(String, Check)>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Tolerance {
    size: f64,
    is_absolute: bool,
}

/// What one exchange asks.
#[derive(Debug)]
struct Demand {
    exchange: String,
    need: Need,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Mandatory,
    Excluded,
    Recommended,
    NotRecommended,
    NotRelevant,
}
