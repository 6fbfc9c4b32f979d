//! Documentation that is kept apart from the schema, in a folder.
//!
//! An [`Overlay`] knows declarations only by name; the `docs` module matches it with a schema.

#![cfg_attr(not(feature = "overlays"), allow(dead_code))]

#[cfg(feature = "overlays")]
mod read;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use crate::prose::Block;

/// All that a folder of documentation says.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Overlay {
    /// By name in lower case.
    pub entries: BTreeMap<String, Entry>,
    pub layers: Vec<Layer>,
    /// Each before those in its folder.
    pub concepts: Vec<Concept>,
    /// What was left unread or had to be guessed, and why.
    pub problems: Vec<String>,
}

/// The documentation of one declaration.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Entry {
    pub name: String,
    /// What it is, in short.
    pub definition: Vec<Block>,
    /// The rest of its text.
    pub description: Vec<Block>,
    /// Its attributes or enumeration items.
    pub members: Vec<Section>,
    pub rules: Vec<Section>,
    /// How it uses each concept.
    pub concepts: Vec<Section>,
}

/// A text under a name.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Section {
    pub name: String,
    pub text: Vec<Block>,
}

/// A group of subject areas.
#[derive(Debug, PartialEq)]
pub(crate) struct Layer {
    pub about: Section,
    pub areas: Vec<Area>,
}

/// Declarations on one subject, which the documentation calls a schema.
#[derive(Debug, PartialEq)]
pub(crate) struct Area {
    pub about: Section,
    pub declarations: Vec<String>,
}

/// A concept template: a pattern in which instances are linked.
#[derive(Debug, PartialEq)]
pub(crate) struct Concept {
    pub about: Section,
    /// The concept whose folder holds it, by position in [`Overlay::concepts`].
    pub parent: Option<usize>,
    pub graph: Graph,
}

/// How the instances of a concept are linked.
#[derive(Debug, Default, PartialEq)]
pub struct Graph {
    /// In the order in which they are written.
    pub steps: Vec<Step>,
    /// The attributes that a use of the concept fills in, each with the name of its parameter.
    pub bindings: Vec<(Node, String)>,
    /// The nodes that stand for a condition, each with its text.
    pub constraints: Vec<(String, String)>,
}

/// An edge of a concept's graph.
#[derive(Debug, PartialEq)]
pub struct Step {
    /// Where it starts.
    pub from: Node,
    /// Where it leads.
    pub to: Node,
}

/// One end of a [`Step`].
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// A declaration, with `_0`, `_1` and so on if it occurs twice; a concept; or a condition.
    pub name: String,
    /// The attribute that leads away from it, or back from it.
    pub attribute: Option<String>,
}

/// Why a folder of documentation cannot be read.
#[derive(Debug)]
pub(crate) struct OverlayError {
    pub path: PathBuf,
    pub line: Option<u64>,
    pub cause: String,
}

impl Overlay {
    /// Reads a folder of any kind that is known.
    #[cfg(not(feature = "overlays"))]
    pub fn read(folder: &Path) -> Result<Self, OverlayError> {
        let cause = "express-codegen was built without its `overlays` feature; \
            add `features = [\"overlays\"]` to its line in Cargo.toml";
        Err(OverlayError::new(folder, cause))
    }

    /// The entry of a declaration, in any letter case.
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        match self.entries.is_empty() {
            true => None,
            false => self.entries.get(&name.to_ascii_lowercase()),
        }
    }
}

/// The name and the graph of each concept in a folder of documentation.
pub fn graphs(folder: &Path) -> Result<Vec<(String, Graph)>, crate::Error> {
    let overlay: Overlay =
        Overlay::read(folder).map_err(|error| crate::Error::Docs(error.to_string()))?;
    Ok(overlay
        .concepts
        .into_iter()
        .map(|it| (it.about.name, it.graph))
        .collect())
}

/// The text of the section with this name, in any letter case; empty if there is none.
pub(crate) fn text_under<'a>(sections: &'a [Section], name: &str) -> &'a [Block] {
    let mut named = sections
        .iter()
        .filter(|section| section.name.eq_ignore_ascii_case(name));
    named
        .find(|section| !section.text.is_empty())
        .map_or(&[], |section| &section.text)
}

impl OverlayError {
    fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self {
            path: path.to_owned(),
            line: None,
            cause: cause.to_string(),
        }
    }
}

impl fmt::Display for OverlayError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "cannot read the documentation in {}",
            self.path.display()
        )?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for OverlayError {}
