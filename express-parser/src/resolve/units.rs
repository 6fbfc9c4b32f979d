//! Which schemas form a unit, and which of them gives it its name.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::graph::reachable;
use super::scope::{Key, duplicate};
use super::{Pruning, Resolver};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::SchemaId;
use crate::syntax::ast::Schema;

/// Which schemas are checked together.
#[derive(Clone, Copy)]
pub(crate) enum Grouping<'n> {
    All,
    /// Each group that USE and REFERENCE join.
    Separate,
    /// As one, the groups that hold a schema of one of these names.
    Named(&'n [&'n str]),
}

/// The schemas of each unit. There is at least one, unless an error is found.
pub(crate) fn groups<'a>(
    schemas: &'a [Schema<'a>],
    grouping: Grouping<'_>,
    found: &mut Vec<Diagnostic>,
) -> Vec<Vec<&'a Schema<'a>>> {
    if schemas.is_empty() {
        if found.is_empty() {
            found.push(Diagnostic::new(
                Code::NoSchema,
                Span::default(),
                "no schema was given",
            ));
        }
        return Vec::new();
    }
    let mut by_name = HashMap::new();
    for (index, schema) in schemas.iter().enumerate() {
        let name = schema.heading.name;
        let first = *by_name.entry(Key(name.text)).or_insert(index);
        if first != index && !name.text.is_empty() {
            let help = "give only one edition of each schema";
            found.push(
                duplicate("schema", name, schemas[first].heading.name.span).help(help.to_owned()),
            );
        }
    }
    if matches!(grouping, Grouping::All) {
        return vec![schemas.iter().collect()];
    }
    let mut neighbours = vec![Vec::new(); schemas.len()];
    let mut wanted_by = HashMap::new();
    for (index, schema) in schemas.iter().enumerate() {
        for interface in &schema.interfaces {
            // Schemas that lack the same import go together, so that it is reported once.
            let name = Key(interface.schema.text);
            let other = *by_name
                .get(&name)
                .unwrap_or_else(|| wanted_by.entry(name).or_insert(index));
            neighbours[index].push(other);
            neighbours[other].push(index);
        }
    }
    let mut grouped = vec![false; schemas.len()];
    let mut groups: Vec<Vec<&Schema<'_>>> = Vec::new();
    for start in 0..schemas.len() {
        if !grouped[start] {
            let mut members = reachable(start, |index| neighbours[index].iter().copied());
            members.sort_unstable();
            members.iter().for_each(|&index| grouped[index] = true);
            groups.push(members.into_iter().map(|index| &schemas[index]).collect());
        }
    }
    let Grouping::Named(names) = grouping else {
        return groups;
    };
    let is_named = |schema: &&Schema<'_>| {
        names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(schema.heading.name.text))
    };
    groups.retain(|group| group.iter().any(is_named));
    if groups.is_empty() {
        found.push(no_schema_called(names));
        return groups;
    }
    vec![groups.concat()]
}

pub(crate) fn no_schema_called(names: &[&str]) -> Diagnostic {
    let message = format!("no schema is called {}", names.join(" or "));
    Diagnostic::new(Code::NoSchema, Span::default(), message)
}

impl Resolver<'_> {
    /// Chooses the root schema, and indexes every name with the root's first.
    pub(super) fn name_unit(&mut self) {
        let unit = &mut self.unit;
        let mut imported = vec![false; unit.schemas().len()];
        for (id, schema) in unit.schemas() {
            schema
                .imports
                .iter()
                .filter(|&&other| other != id)
                .for_each(|other| imported[other.index()] = true);
        }
        // A schema that nothing imports reaches more than any that it imports.
        let all_imported = !imported.contains(&false);
        let candidates = unit
            .schemas()
            .filter(|(id, _)| all_imported || !imported[id.index()]);
        let root = candidates.min_by_key(|&(id, schema)| {
            let reach = reachable(id, |id| unit[id].imports.iter().copied()).len();
            (Reverse(reach), schema.name.to_ascii_lowercase())
        });
        unit.root = root.map_or(SchemaId(0), |(id, _)| id);
        if let Some(Pruning { whole, root }) = self.pruning {
            // A clause of which nothing is left still joins its schemas.
            for (schema, (_, before)) in unit.tables.schemas.iter_mut().zip(whole.schemas()) {
                schema.imports.clone_from(&before.imports);
            }
            unit.root = root;
        }

        let schemas = &unit.tables.schemas;
        let declared = schemas.iter().flat_map(|schema| &schema.names);
        let (own, imported): (Vec<_>, Vec<_>) =
            declared.partition(|it| it.origin == crate::schema::Origin::Declared);
        let others = own
            .into_iter()
            .chain(imported)
            .filter(|_| schemas.len() > 1);
        for binding in schemas[unit.root.index()].names.iter().chain(others) {
            unit.by_name
                .entry(binding.name.to_ascii_lowercase())
                .or_insert(binding.target);
        }
    }
}
