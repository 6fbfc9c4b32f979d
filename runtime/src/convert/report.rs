//! What a conversion changed.

use std::collections::BTreeMap;
use std::fmt;

use crate::{Issue, IssueKind, Model};

/// What happened to an instance or a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ChangeKind {
    /// The target says the same in another way.
    Replaced,
    /// A value is now in another attribute or instance.
    Moved,
    /// The target demands a value that the source lacks.
    Filled,
    /// The target has no place for it.
    Lost,
}

impl ChangeKind {
    /// Its name in lower case, such as `lost`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Replaced => "replaced",
            Self::Moved => "moved",
            Self::Filled => "filled",
            Self::Lost => "lost",
        }
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One thing that happened, and all the instances that it happened to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What kind of thing.
    pub kind: ChangeKind,
    /// What exactly, on one line.
    pub message: String,
    /// The ids of the instances, each once and in rising order. There is at least one.
    pub ids: Vec<u64>,
}

/// All that a conversion changed, but for the mere order and number of a record's attributes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The name of the source's schema.
    pub from: String,
    /// The name of the target's schema.
    pub to: String,
    /// The changes, sorted by kind and message.
    pub changes: Vec<Change>,
}

impl Report {
    /// Whether anything was lost.
    pub fn has_loss(&self) -> bool {
        self.changes.iter().any(|it| it.kind == ChangeKind::Lost)
    }

    #[doc(hidden)]
    pub fn new(from: &str, to: &str) -> Self {
        let (from, to) = (from.to_owned(), to.to_owned());
        Self {
            from,
            to,
            changes: Vec::new(),
        }
    }

    /// Ends a conversion: forgets what was done to instances that were lost after all, and adds
    /// what was lost or filled to the model's issues.
    #[doc(hidden)]
    pub fn conclude(&mut self, model: &mut Model) {
        let population = &model.population;
        for change in self
            .changes
            .iter_mut()
            .filter(|it| it.kind == ChangeKind::Filled)
        {
            change.ids.retain(|&id| population.find(id).is_some());
        }
        self.changes.retain(|change| !change.ids.is_empty());
        for Change { kind, message, ids } in &self.changes {
            let kind = match kind {
                ChangeKind::Filled => IssueKind::Filled,
                ChangeKind::Lost => IssueKind::Lost,
                ChangeKind::Replaced | ChangeKind::Moved => continue,
            };
            let first = population.store.ids.get(ids[0]);
            let line =
                first.and_then(|slot| crate::population::Handle::new(population, slot).line());
            model.notes.push(Issue {
                instance: Some(ids[0]),
                count: ids.len(),
                ..Issue::new(kind, format!("#{}: {message}", ids[0]), line)
            });
        }
    }

    pub(super) fn add(&mut self, mut log: Log) {
        for change in self.changes.drain(..) {
            log.0
                .entry((change.kind, change.message))
                .or_default()
                .extend(change.ids);
        }
        for ((kind, message), mut ids) in log.0 {
            ids.sort_unstable();
            ids.dedup();
            self.changes.push(Change { kind, message, ids });
        }
    }
}

/// A line for each change, with its count and its first ids.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const IDS_SHOWN: usize = 3;
        if self.changes.is_empty() {
            return write!(f, "{} to {}: no value changed", self.from, self.to);
        }
        write!(f, "{} to {}:", self.from, self.to)?;
        for Change { kind, message, ids } in &self.changes {
            let shown: Vec<String> = ids
                .iter()
                .take(IDS_SHOWN)
                .map(|id| format!("#{id}"))
                .collect();
            let more = if ids.len() > IDS_SHOWN { ", .." } else { "" };
            write!(
                f,
                "\n{kind:<8} {:>7}  {message} ({}{more})",
                ids.len(),
                shown.join(", ")
            )?;
        }
        Ok(())
    }
}

#[cfg(feature = "serde")]
mod json {
    use serde::ser::{Serialize, SerializeMap, Serializer};

    use crate::model::serde::serialize_map;

    /// A map of `from`, `to` and `changes`.
    impl Serialize for super::Report {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serialize_map!(serializer, {"from": self.from, "to": self.to, "changes": self.changes})
        }
    }

    /// A map of `kind`, `message`, `count` and `ids`.
    impl Serialize for super::Change {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serialize_map!(serializer, {
                "kind": self.kind.as_str(),
                "message": self.message,
                "count": self.ids.len(),
                "ids": self.ids,
            })
        }
    }
}

/// Changes as they are made.
#[derive(Debug, Default)]
pub(super) struct Log(BTreeMap<(ChangeKind, String), Vec<u64>>);

impl Log {
    pub fn note(&mut self, kind: ChangeKind, id: u64, message: String) {
        self.0.entry((kind, message)).or_default().push(id);
    }

    pub fn append(&mut self, other: Self) {
        for (key, ids) in other.0 {
            self.0.entry(key).or_default().extend(ids);
        }
    }
}
