//! From AST to a checked schema.
//!
//! Each pass fills in more of the unit's tables. What fails to resolve gets a placeholder, so that
//! one run finds every error; a unit with errors is never handed out.

mod algorithm;
mod attribute;
mod bodies;
mod compatible;
mod constructed;
mod context;
mod declare;
mod expression;
mod graph;
mod inheritance;
mod interface;
mod path;
mod reference;
mod scope;
mod tags;
mod types;
mod units;

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Diagnostic;
use crate::interface::Failure;
use crate::schema::layout::{Reference, Role};
use crate::schema::{AttributeId, ConstantId, Declaration, SchemaId, TypeId, Unit};
use crate::syntax::{self, ast};
use crate::{Diagnostics, Sources, Span, threads};
pub(crate) use graph::reachable;
use scope::{Key, Scope, ScopeId};
pub(crate) use units::{Grouping, groups, no_schema_called};

/// Checks all the schemas in `sources` as one unit, related or not.
pub fn check(sources: &Sources) -> Result<Unit, Diagnostics> {
    Ok(run(sources, Grouping::All)?.remove(0))
}

/// Checks the schemas in `sources`, and gives a unit for each group that USE and REFERENCE join.
///
/// Each warning is kept on the one unit that it concerns. With [`Sources::include`], there is a unit
/// for each given schema that no other imports.
pub fn check_units(sources: &Sources) -> Result<Vec<Unit>, Diagnostics> {
    run(sources, Grouping::Separate)
}

/// Checks the schemas of these names as one unit, with all that USE and REFERENCE join to them. The
/// other schemas in `sources` need only parse.
pub fn check_together(sources: &Sources, names: &[&str]) -> Result<Unit, Diagnostics> {
    Ok(run(sources, Grouping::Named(names))?.remove(0))
}

fn run(sources: &Sources, grouping: Grouping<'_>) -> Result<Vec<Unit>, Diagnostics> {
    threads::on_large_stack(|| {
        if !sources.folder_names().is_empty() {
            return crate::interface::units(sources, grouping, None).map_err(
                |failure| match failure {
                    Failure::Schema(errors) => errors,
                    Failure::NotFound(_) => unreachable!("no subset was asked for"),
                },
            );
        }
        let mut found = Vec::new();
        let schemas: Vec<_> = sources
            .files()
            .iter()
            .flat_map(|file| syntax::parse(file, &mut found))
            .collect();
        let mut units = Vec::new();
        for group in units::groups(&schemas, grouping, &mut found) {
            let unit = unit(sources, group, None);
            found.extend(unit.resolved.iter().cloned());
            units.push(unit);
        }
        Diagnostics::new(sources, found)
            .into_result()
            .map(|_| units)
    })
}

/// Resolves schemas as one unit. Its errors are among its `resolved`.
pub(crate) fn unit<'a>(
    sources: &Sources,
    schemas: Vec<&'a ast::Schema<'a>>,
    pruning: Option<Pruning<'a>>,
) -> Unit {
    Resolver::new(sources, schemas, pruning).resolve()
}

/// Says that the schemas have been resolved before, and that declarations were then taken out.
#[derive(Clone, Copy)]
pub(crate) struct Pruning<'a> {
    pub whole: &'a Unit,
    pub root: SchemaId,
}

/// A declaration's AST, and the scope in which it stands.
type Site<'a, T> = (&'a T, ScopeId);

struct Resolver<'a> {
    unit: Unit,
    found: Vec<Diagnostic>,
    schemas: Vec<&'a ast::Schema<'a>>,
    /// The scope of each schema, at the schema's index, then those of algorithms.
    scopes: Vec<Scope<'a>>,
    entities: Vec<Site<'a, ast::Entity<'a>>>,
    types: Vec<Site<'a, ast::DefinedType<'a>>>,
    attributes: Vec<&'a ast::Attribute<'a>>,
    /// How many parameters each function and procedure has.
    arities: HashMap<Declaration, usize>,
    /// For each entity, whether an error keeps some of its attributes from being known.
    incomplete: Vec<bool>,
    /// The first declaration of each name in any schema.
    anywhere: HashMap<Key<'a>, Declaration>,
    /// The enumerations that list each item.
    items: HashMap<Key<'a>, Vec<TypeId>>,
    attributes_named: HashMap<Key<'a>, Vec<AttributeId>>,
    /// For each constant, those that its value mentions.
    constant_uses: Vec<Vec<ConstantId>>,
    /// The names that a schema uses without importing them, each of which gets one warning.
    not_imported: HashSet<(SchemaId, Declaration)>,
    /// Whether an imported schema is missing, so that entities are hidden from every schema.
    lacks_schemas: bool,
    pruning: Option<Pruning<'a>>,
}

impl<'a> Resolver<'a> {
    fn new(
        sources: &Sources,
        schemas: Vec<&'a ast::Schema<'a>>,
        pruning: Option<Pruning<'a>>,
    ) -> Self {
        let unit = Unit {
            root: SchemaId(0),
            tables: Default::default(),
            by_name: HashMap::new(),
            sources: sources.clone(),
            layout: Default::default(),
            notes: Vec::new(),
            implied: Vec::new(),
            resolved: Diagnostics::default(),
            warnings: Default::default(),
        };
        Self {
            unit,
            schemas,
            found: Vec::new(),
            scopes: Vec::new(),
            entities: Vec::new(),
            types: Vec::new(),
            attributes: Vec::new(),
            arities: HashMap::new(),
            incomplete: Vec::new(),
            anywhere: HashMap::new(),
            items: HashMap::new(),
            attributes_named: HashMap::new(),
            constant_uses: Vec::new(),
            not_imported: HashSet::new(),
            lacks_schemas: false,
            pruning,
        }
    }

    fn resolve(mut self) -> Unit {
        self.declare_schemas();
        self.resolve_interfaces();
        self.resolve_signatures();
        self.resolve_constructed_types();
        self.resolve_inheritance();
        self.resolve_bodies();
        self.attach_tagged_remarks();
        self.name_unit();
        self.unit.layout.sort();
        self.unit.resolved = Diagnostics::new(&self.unit.sources, self.found);
        self.unit
    }

    fn note_reference(&mut self, span: Span, target: Declaration) {
        let role = Role::Needed;
        self.unit
            .layout
            .references
            .push(Reference { span, target, role });
    }

    /// Gives another role to the reference that has just been resolved at `span`.
    fn note_role(&mut self, span: Span, role: Role) {
        let last = self.unit.layout.references.last_mut();
        last.filter(|it| it.span == span)
            .into_iter()
            .for_each(|it| it.role = role);
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.found.push(diagnostic);
    }
}

fn owned(remarks: &[&str]) -> Vec<String> {
    remarks.iter().map(|&remark| remark.to_owned()).collect()
}

/// Adds a row to a table, and gives its index.
fn push<T>(table: &mut Vec<T>, row: T) -> u32 {
    table.push(row);
    table.len() as u32 - 1
}
