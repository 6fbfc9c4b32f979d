//! The outcome of a comparison, as text and as JSON.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::Answer;
use crate::terminal::safe;

/// What differs between two models. It displays as a report, and serialises as the JSON of
/// `express compare`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The objects whose GlobalId only the new model has.
    pub added: Vec<Object>,
    /// The objects whose GlobalId only the old model has.
    pub removed: Vec<Object>,
    /// The objects that both have, but not alike.
    pub changed: Vec<Changed>,
    /// Removed and added objects that may be one under a new GlobalId, judged by their content.
    pub suggestions: Vec<Changed>,
    /// What was faulty, and so not compared.
    pub warnings: Vec<String>,
}

/// An object or a type in one of the two models.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Object {
    /// Its GlobalId.
    pub global_id: String,
    /// Its id in its model.
    pub id: u64,
    /// The name of its entity.
    pub class: String,
    /// Its name.
    pub name: Option<String>,
}

/// Two versions of an object.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Changed {
    /// As the old model has it.
    pub old: Object,
    /// As the new model has it.
    pub new: Object,
    /// What differs.
    pub changes: Vec<Change>,
}

/// One difference between two versions of an object.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// What differs.
    pub kind: ChangeKind,
    /// Which attribute or property; for a shape or a material, the first attribute inside it that differs.
    pub name: Option<String>,
    /// The old value.
    pub old: Answer,
    /// The new value.
    pub new: Answer,
}

/// What a [`Change`] concerns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// The object's entity.
    Class,
    /// One of its attributes.
    Attribute,
    /// A property or a quantity, its own or its type's.
    Property,
    /// Which type it has.
    Type,
    /// The spatial element that contains it directly.
    Container,
    /// What it is a part of, an opening in, or fills.
    Parent,
    /// Its material, or its type's.
    Material,
    /// Its classifications.
    Classification,
    /// Where it lies in the project; or where the project lies on the map.
    Placement,
    /// Its representations.
    Shape,
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} #{} {}", safe(&self.global_id), self.id, self.class)?;
        self.name
            .iter()
            .try_for_each(|name| write!(f, " \"{}\"", safe(name)))
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [old, new]: [String; 2] = [&self.old, &self.new].map(|it| safe(&it.quoted()));
        let name: String = self
            .name
            .as_ref()
            .map_or(String::new(), |it| format!(" {}", safe(it)));
        write!(f, "{}{name}: {old} -> {new}", self.kind)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.added
            .iter()
            .try_for_each(|it| writeln!(f, "added    {it}"))?;
        self.removed
            .iter()
            .try_for_each(|it| writeln!(f, "removed  {it}"))?;
        for changed in &self.changed {
            writeln!(f, "changed  {}", changed.new)?;
            changed
                .changes
                .iter()
                .try_for_each(|it| writeln!(f, "           {it}"))?;
        }
        for pair in &self.suggestions {
            writeln!(
                f,
                "suggestion: {} may have become {}",
                safe(&pair.old.global_id),
                pair.new
            )?;
            pair.changes
                .iter()
                .try_for_each(|it| writeln!(f, "           {it}"))?;
        }
        writeln!(
            f,
            "{} added, {} removed, {} changed",
            self.added.len(),
            self.removed.len(),
            self.changed.len()
        )
    }
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (key, objects) in [("added", &self.added), ("removed", &self.removed)] {
            map.serialize_entry(key, &Vec::from_iter(objects.iter().map(|it| &it.global_id)))?;
        }
        map.serialize_entry("changed", &self.changed)?;
        map.serialize_entry("suggestions", &self.suggestions)?;
        map.end()
    }
}

impl Serialize for Changed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("global_id", &self.new.global_id)?;
        if self.old.global_id != self.new.global_id {
            map.serialize_entry("old_global_id", &self.old.global_id)?;
        }
        map.serialize_entry("class", &self.new.class)?;
        map.serialize_entry("name", &self.new.name)?;
        map.serialize_entry("changes", &self.changes)?;
        map.end()
    }
}

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("kind", &self.kind.to_string())?;
        map.serialize_entry("name", &self.name)?;
        map.serialize_entry("old", &self.old)?;
        map.serialize_entry("new", &self.new)?;
        map.end()
    }
}
