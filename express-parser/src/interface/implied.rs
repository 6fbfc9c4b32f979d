//! The type names that short forms count on though their schema does not import the type by name.
//!
//! A module writes `'AIC_FACE.B_SPLINE_SURFACE'` for a type that it gets only implicitly. In a long
//! form that works, since every type has the one schema's name, and so it works in a pruned unit too.

use std::collections::{BTreeSet, HashSet};

use crate::schema::{Declaration, Named, Unit};
use crate::syntax::lexer::{self, Lexed};
use crate::syntax::literal::joined_strings;

/// The `SCHEMA.NAME` with which each string of a unit starts, where `SCHEMA` is one of its own.
pub(super) fn written(unit: &Unit) -> BTreeSet<String> {
    let schemas = unit.schemas().map(|(_, it)| it.name.to_ascii_uppercase());
    let schemas: HashSet<String> = schemas.collect();
    let mut written: BTreeSet<String> = BTreeSet::new();
    for &(extent, _) in &unit.layout.extents {
        let lexed: Lexed<'_> = lexer::lex_text(unit.sources.slice(extent), extent.start);
        for (_, text) in joined_strings(&lexed, &lexed.tokens) {
            let text: String = text.to_ascii_uppercase();
            if let [schema, name, ..] = Vec::from_iter(text.split('.'))[..]
                && schemas.contains(schema)
            {
                written.insert(format!("{schema}.{name}"));
            }
        }
    }
    written
}

/// Those of the names that lead to a declaration, whatever their schema.
pub(super) fn resolve(unit: &Unit, written: &BTreeSet<String>) -> Vec<(String, Named)> {
    let target = |text: &str| unit.find(text.split_once('.')?.1)?.named();
    let found = written
        .iter()
        .filter_map(|it| Some((it.clone(), target(it)?)));
    found.collect()
}

/// What `SCHEMA.NAME` means in that schema itself.
pub(super) fn in_its_schema(unit: &Unit, written: &str) -> Option<Declaration> {
    let (schema, name): (&str, &str) = written.split_once('.')?;
    let (_, schema) = unit
        .schemas()
        .find(|(_, it)| it.name.eq_ignore_ascii_case(schema))?;
    let binding = schema
        .names
        .iter()
        .find(|it| it.name.eq_ignore_ascii_case(name))?;
    Some(binding.target)
}
