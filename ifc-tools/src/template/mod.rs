//! Templates: trees of attribute and entity steps, which give rows of bound values for an instance.
//!
//! `read` takes them from mvdXML as they are written. `plan` unfolds one for a schema, and `rows` follows
//! a plan through a model. `rule` is the language of constraints, which `compare` evaluates.

pub(crate) mod compare;
mod concept;
pub(crate) mod plan;
mod read;
pub(crate) mod rows;
pub(crate) mod rule;

use foldhash::HashMap;

pub use self::concept::Concept;
use self::rule::Expression;

/// A rule, or why it cannot be evaluated.
pub(crate) type Parsed = Result<Expression, String>;

/// The templates of one file, which refer to each other by their UUIDs.
#[derive(Debug, Default)]
pub(crate) struct Templates {
    all: Vec<Template>,
    positions: HashMap<String, usize>,
}

#[derive(Debug, Default)]
struct Template {
    name: String,
    /// The entities that it starts from.
    entities: Vec<String>,
    attributes: Vec<AttributeRule>,
    /// The positions of its sub-templates, at any depth.
    below: std::ops::Range<usize>,
    fault: Option<String>,
}

#[derive(Debug)]
struct AttributeRule {
    name: String,
    /// The name under which its value is bound, or nothing.
    id: String,
    /// A value must fit one of them, if there are any.
    entities: Vec<EntityRule>,
    constraints: Vec<Parsed>,
}

#[derive(Debug)]
struct EntityRule {
    /// An entity or a type.
    name: String,
    id: String,
    attributes: Vec<AttributeRule>,
    references: Vec<Reference>,
    constraints: Vec<Parsed>,
}

/// Another template, whose names get a prefix.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Reference {
    pub uuid: String,
    pub prefix: String,
}
