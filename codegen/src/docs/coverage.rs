//! How well a folder of documentation fits a schema.

use std::fmt;

use express_parser::schema::{Declaration, Named, Underlying, WhereRule};

use super::Docs;
use crate::overlay::{Entry, text_under};

/// What the folder given to [`Config::docs`](crate::Config::docs) describes, and what in it fits
/// nothing.
///
/// `{}` prints the figures on one line, and `{:#}` adds a line for each finding.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// Entities with a definition.
    pub entities: Share,
    /// Defined types, enumerations and selects with a definition.
    pub types: Share,
    /// Explicit, derived and inverse attributes with a text, counted where they are declared.
    pub attributes: Share,
    /// How many of those attributes have no text of their own, and show their enumeration's.
    pub borrowed: usize,
    /// Enumeration items with a text.
    pub items: Share,
    /// The texts that match nothing in the schema, as `Name` or `Name.Member`.
    pub unmatched: Vec<String>,
    /// The steps of concept templates that do not fit the schema, the mentions of concepts that
    /// have no template, and whatever was left unread or guessed; each with its place and the reason.
    pub problems: Vec<String>,
}

/// How many of one kind of item have prose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// Those with prose.
    pub described: usize,
    /// All of them.
    pub total: usize,
}

impl Share {
    fn count(&mut self, described: bool) {
        self.described += usize::from(described);
        self.total += 1;
    }
}

impl Coverage {
    /// Adds the coverage of another module that draws on the same folder.
    pub(crate) fn merge(&mut self, other: Self) {
        let shares = [
            &mut self.entities,
            &mut self.types,
            &mut self.attributes,
            &mut self.items,
        ];
        for (share, more) in
            shares
                .into_iter()
                .zip([other.entities, other.types, other.attributes, other.items])
        {
            share.described += more.described;
            share.total += more.total;
        }
        self.borrowed += other.borrowed;
        // A declaration's text is unmatched only if no module has it.
        self.unmatched
            .retain(|name| name.contains('.') || other.unmatched.contains(name));
        self.unmatched.extend(
            other
                .unmatched
                .into_iter()
                .filter(|name| name.contains('.')),
        );
        let new = Vec::from_iter(
            other
                .problems
                .into_iter()
                .filter(|problem| !self.problems.contains(problem)),
        );
        self.problems.extend(new);
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {}", self.described, self.total)
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            entities,
            types,
            attributes,
            borrowed,
            items,
            unmatched,
            problems,
        } = self;
        write!(
            f,
            "prose for {entities} entities, {types} types, {attributes} attributes ({borrowed} from their enumeration) and {items} items; "
        )?;
        write!(
            f,
            "unmatched texts: {}; other problems: {}",
            unmatched.len(),
            problems.len()
        )?;
        if f.alternate() {
            unmatched
                .iter()
                .try_for_each(|name| write!(f, "\n`{name}` matches nothing in the schema"))?;
            problems
                .iter()
                .try_for_each(|problem| write!(f, "\n{problem}"))?;
        }
        Ok(())
    }
}

impl Docs<'_> {
    pub fn coverage(&self) -> Coverage {
        let unit = self.unit;
        let mut coverage = Coverage {
            problems: self.overlay.problems.clone(),
            ..Coverage::default()
        };
        let is_defined = |name| {
            self.overlay
                .entry(name)
                .is_some_and(|entry| !entry.definition.is_empty())
        };
        for (_, entity) in unit
            .entities()
            .filter(|(id, _)| self.has(Named::Entity(*id)))
        {
            coverage.entities.count(is_defined(&entity.name));
            for &attribute in &entity.attributes {
                let has_own = !self.attribute_prose(attribute).is_empty();
                let borrows = !has_own && !self.borrowed_prose(attribute).is_empty();
                coverage.attributes.count(has_own || borrows);
                coverage.borrowed += usize::from(borrows);
            }
        }
        for (_, declared) in unit.types().filter(|(id, _)| self.has(Named::Type(*id))) {
            coverage.types.count(is_defined(&declared.name));
            if let Underlying::Enumeration(enumeration) = &declared.underlying {
                enumeration
                    .items
                    .iter()
                    .for_each(|item| coverage.items.count(!self.item_prose(item).is_empty()));
            }
        }
        for entry in self.overlay.entries.values() {
            coverage.unmatched.extend(self.unmatched(entry));
            let unknown = entry.concepts.iter().filter(|it| {
                !self.overlay.concepts.is_empty() && self.site.concept(&it.name).is_none()
            });
            coverage.problems.extend(unknown.map(|it| {
                format!(
                    "`{}` names the concept `{}`, which has no template",
                    entry.name, it.name
                )
            }));
        }
        for concept in &self.overlay.concepts {
            let misfits = concept
                .graph
                .steps
                .iter()
                .filter_map(|step| self.misfit(concept, step));
            coverage
                .problems
                .extend(misfits.map(|why| format!("the concept `{}`: {why}", concept.about.name)));
        }
        coverage
    }

    /// The entry, or those of its sections that no page shows.
    fn unmatched(&self, entry: &Entry) -> Vec<String> {
        let unit = self.unit;
        fn labels(rules: &[WhereRule]) -> impl Iterator<Item = &str> {
            rules.iter().filter_map(|rule| rule.label.as_deref())
        }
        let (members, rules): (Vec<&str>, Vec<&str>) = match unit.find(&entry.name) {
            None => return vec![entry.name.clone()],
            Some(Declaration::Entity(id)) => {
                let unique = unit[id]
                    .unique_rules
                    .iter()
                    .filter_map(|rule| rule.label.as_deref());
                let attributes = unit[id]
                    .attributes
                    .iter()
                    .map(|&attribute| &*unit[attribute].name);
                (
                    attributes.collect(),
                    labels(&unit[id].where_rules).chain(unique).collect(),
                )
            }
            Some(Declaration::Type(id)) => {
                let items = match &unit[id].underlying {
                    Underlying::Enumeration(it) => {
                        it.items.iter().map(|item| &*item.name).collect()
                    }
                    _ => Vec::new(),
                };
                (items, labels(&unit[id].where_rules).collect())
            }
            Some(_) => return Vec::new(),
        };
        let mut unmatched = Vec::new();
        for (sections, known) in [(&entry.members, members), (&entry.rules, rules)] {
            let strays = sections.iter().filter(|section| {
                !text_under(sections, &section.name).is_empty()
                    && !known
                        .iter()
                        .any(|name| name.eq_ignore_ascii_case(&section.name))
            });
            unmatched.extend(strays.map(|section| format!("{}.{}", entry.name, section.name)));
        }
        unmatched
    }
}
