//! IDS 1.0, buildingSMART's Information Delivery Specification.

mod audit;
mod check;
mod classes;
mod facet;
mod facts;
mod pattern;
mod property;
mod read;
mod restriction;
mod time;
mod wording;

pub(crate) use self::check::check;
pub(crate) use self::read::read;
use self::restriction::Restriction;
use ifc_schema::query::relation::Relation;

/// Which instances are meant, and what each of them must have.
#[derive(Debug, Default)]
pub(crate) struct Specification {
    name: String,
    identifier: String,
    description: String,
    releases: Vec<String>,
    /// How many instances it must apply to. At most none means that they are prohibited.
    least: usize,
    most: Option<usize>,
    applicability: Vec<Clause>,
    requirements: Vec<Clause>,
    /// Why it cannot be run as it is written.
    faults: Vec<String>,
}

#[derive(Debug)]
struct Clause {
    facet: Facet,
    cardinality: Cardinality,
    line: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Cardinality {
    Required,
    /// It may be absent, but not wrong.
    Optional,
    Prohibited,
}

#[derive(Debug)]
enum Facet {
    Entity(Class),
    Attribute {
        name: Restriction,
        value: Option<Restriction>,
    },
    Classification {
        system: Option<Restriction>,
        value: Option<Restriction>,
    },
    Property(PropertyFacet),
    Material(Option<Restriction>),
    PartOf {
        relations: &'static [Relation],
        whole: Class,
    },
}

#[derive(Debug)]
struct Class {
    name: Restriction,
    predefined_type: Option<Restriction>,
}

#[derive(Debug)]
struct PropertyFacet {
    set: Restriction,
    name: Restriction,
    data_type: Option<String>,
    value: Option<Restriction>,
}

/// How an instance stands to a facet. The text tells what it has.
enum Outcome {
    Met(String),
    /// It has nothing of the kind.
    Absent(String),
    Wrong(String),
}
