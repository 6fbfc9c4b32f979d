//! USE FROM and REFERENCE FROM (clause 11), through chains and cycles.

use std::collections::hash_map::Entry as MapEntry;
use std::collections::{HashMap, HashSet, VecDeque};

use express_host::sort;

use super::Resolver;
use super::scope::{Entry, Key, ScopeId, describe};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{Binding, Declaration, Origin, SchemaId};
use crate::syntax::ast::{Import, Interface, Name};

/// Who waits for the names that each schema exports.
#[derive(Default)]
struct Importers<'a> {
    of_everything: HashMap<usize, Vec<(usize, &'a Interface<'a>)>>,
    of_name: HashMap<(usize, Key<'a>), Vec<NamedImport<'a>>>,
    /// The names that a schema imports one by one, which a whole-schema import gives way to.
    claimed: HashSet<(usize, Key<'a>)>,
}

/// The importing schema, its kind of clause, and the name that it gives.
type NamedImport<'a> = (usize, Origin, Name<'a>);

/// A name that has come into a schema, and can be imported from there.
type Export<'a> = (usize, &'a str, Declaration);

impl<'a> Resolver<'a> {
    pub(super) fn resolve_interfaces(&mut self) {
        let links = self.link_schemas();
        if links.is_empty() {
            return;
        }
        let mut importers = Importers::default();
        for &(into, from, interface) in &links {
            if interface.imports.is_empty() {
                importers
                    .of_everything
                    .entry(from)
                    .or_default()
                    .push((into, interface));
            }
            for import in &interface.imports {
                let local = local_name(import);
                importers.claimed.insert((into, Key(local.text)));
                importers
                    .of_name
                    .entry((from, Key(import.name.text)))
                    .or_default()
                    .push((into, interface.origin, local));
            }
        }
        self.propagate(&importers);
        self.spread_excuses(&links);
        for &(into, from, interface) in &links {
            interface
                .imports
                .iter()
                .for_each(|import| self.check_import(into, from, interface.origin, import));
        }
        self.list_imported_names();
    }

    /// Finds the schema of each clause, as `(importer, exporter, clause)`.
    fn link_schemas(&mut self) -> Vec<(usize, usize, &'a Interface<'a>)> {
        let names = self.schemas.iter().enumerate().rev();
        let by_name: HashMap<_, _> = names
            .map(|(index, schema)| (Key(schema.heading.name.text), index))
            .collect();
        let (mut links, mut missing) = (Vec::new(), HashSet::new());
        for into in 0..self.schemas.len() {
            for interface in &self.schemas[into].interfaces {
                let name = interface.schema;
                if let Some(&from) = by_name.get(&Key(name.text)) {
                    let imports = &mut self.unit.tables.schemas[into].imports;
                    if !imports.contains(&SchemaId(from as u32)) {
                        imports.push(SchemaId(from as u32));
                    }
                    links.push((into, from, interface));
                    continue;
                }
                self.scopes[into].excuses_all |= interface.imports.is_empty();
                self.lacks_schemas = true;
                self.scopes[into]
                    .excused
                    .extend(interface.imports.iter().map(|it| Key(local_name(it).text)));
                if missing.insert(Key(name.text)) {
                    self.report(self.missing_schema(self.schemas[into].heading.name, name));
                }
            }
        }
        links
    }

    fn missing_schema(&self, importer: Name<'a>, name: Name<'a>) -> Diagnostic {
        let sources = &self.unit.sources;
        let similar = self.suggest(name.text, sources.schema_names());
        let folders = sources.folder_names().join(", ");
        if folders.is_empty() {
            let message = format!("schema `{}` was not supplied", name.text);
            let help = format!(
                "give the folder that holds `SCHEMA {};` with `-I`, or its file as one more schema",
                name.text
            );
            return Diagnostic::new(Code::MissingSchema, name.span, message)
                .help(similar.unwrap_or(help));
        }
        let message = format!(
            "schema `{}`, which `{}` imports, is not in {folders}",
            name.text, importer.text
        );
        let help = format!(
            "include the folder of the file that holds `SCHEMA {};`",
            name.text
        );
        Diagnostic::new(Code::MissingSchema, name.span, message).help(similar.unwrap_or(help))
    }

    /// Passes each name on from schema to schema. It crosses each clause once, so cycles end.
    fn propagate(&mut self, importers: &Importers<'a>) {
        let mut queue: VecDeque<Export> = VecDeque::new();
        for (schema, scope) in self.scopes[..self.schemas.len()].iter().enumerate() {
            let declared = scope
                .members
                .iter()
                .map(|(target, (it, _))| (schema, it.heading.name.text, *target));
            queue.extend(
                declared.filter(|(_, name, target)| scope.names[&Key(name)].target == *target),
            );
        }
        while let Some((from, name, target)) = queue.pop_front() {
            for &(into, origin, local) in importers
                .of_name
                .get(&(from, Key(name)))
                .into_iter()
                .flatten()
            {
                if can_import(origin, target) {
                    queue.extend(self.bind_named(into, origin, local, target));
                }
            }
            for &(into, interface) in importers.of_everything.get(&from).into_iter().flatten() {
                if !can_import(interface.origin, target) {
                    continue;
                }
                let is_same = || {
                    self.scopes[into]
                        .names
                        .get(&Key(name))
                        .is_some_and(|it| it.target == target)
                };
                if !importers.claimed.contains(&(into, Key(name))) || is_same() {
                    match self.bind(into, interface.origin, name, interface.schema.span, target) {
                        Ok(export) => queue.extend(export),
                        Err(entry) if entry.origin != Origin::Declared => {
                            entry.rival = Some(target)
                        }
                        Err(_) => {}
                    }
                }
            }
        }
    }

    /// Gives the export that a USE makes, or the entry of another declaration that has the name.
    fn bind(
        &mut self,
        into: usize,
        origin: Origin,
        name: &'a str,
        span: Span,
        target: Declaration,
    ) -> Result<Option<Export<'a>>, &mut Entry> {
        match self.scopes[into].names.entry(Key(name)) {
            MapEntry::Vacant(vacant) => drop(vacant.insert(Entry {
                target,
                origin,
                span,
                rival: None,
            })),
            MapEntry::Occupied(entry) => match entry.into_mut() {
                entry if entry.target != target => return Err(entry),
                entry if entry.origin == Origin::Referenced => entry.origin = origin,
                _ => return Ok(None),
            },
        }
        Ok((origin == Origin::Used).then_some((into, name, target)))
    }

    fn bind_named(
        &mut self,
        into: usize,
        origin: Origin,
        name: Name<'a>,
        target: Declaration,
    ) -> Option<Export<'a>> {
        let other = match self.bind(into, origin, name.text, name.span, target) {
            Ok(export) => return export,
            Err(entry) => entry.span,
        };
        let error = Diagnostic::new(
            Code::Duplicate,
            name.span,
            format!("the name `{}` stands for two declarations", name.text),
        )
        .label("one is imported here")
        .also(other, "the other gets the name here");
        self.report(error.help("rename the import with AS".to_owned()));
        None
    }

    /// What an error hides in one schema, it hides in those that import the whole of it.
    fn spread_excuses(&mut self, links: &[(usize, usize, &'a Interface<'a>)]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(into, from, interface) in links {
                let source = &self.scopes[from];
                let all = source.excuses_all && interface.imports.is_empty();
                let names: Vec<_> = if interface.imports.is_empty() {
                    source.excused.iter().copied().collect()
                } else {
                    let hidden = interface
                        .imports
                        .iter()
                        .filter(|it| self.is_excused(ScopeId(from), it.name.text));
                    hidden.map(|import| Key(local_name(import).text)).collect()
                };
                let scope = &mut self.scopes[into];
                let before = (scope.excuses_all, scope.excused.len());
                scope.excuses_all |= all;
                scope.excused.extend(names);
                changed |= before != (scope.excuses_all, scope.excused.len());
            }
        }
    }

    fn check_import(&mut self, into: usize, from: usize, origin: Origin, import: &Import<'a>) {
        let (name, schema) = (import.name, self.schemas[from].heading.name.text);
        let error = match self.lookup(ScopeId(from), name.text) {
            Some(entry) if !can_import(origin, entry.target) => {
                let clause = if origin == Origin::Used {
                    "USE"
                } else {
                    "REFERENCE"
                };
                let message = format!(
                    "{clause} cannot import `{}`, which is {}",
                    name.text,
                    describe(entry.target)
                );
                let help = can_import(Origin::Referenced, entry.target)
                    .then(|| "import it with REFERENCE FROM".to_owned());
                Diagnostic::new(Code::WrongKind, name.span, message).help(help)
            }
            Some(entry) if entry.origin == Origin::Referenced => {
                self.bind_named(into, origin, local_name(import), entry.target);
                let message = format!(
                    "schema `{schema}` only references `{}`, so it cannot pass it on",
                    name.text
                );
                let warning = Diagnostic::new(Code::NotImported, name.span, message);
                return self
                    .report(warning.help("import it from the schema that declares it".to_owned()));
            }
            Some(entry) => return self.check_unambiguous(name, entry),
            None if self.is_excused(ScopeId(from), name.text) => return,
            None => {
                let help = self.suggest(name.text, self.scopes[from].names.keys().map(|key| key.0));
                Diagnostic::new(
                    Code::UnknownImport,
                    name.span,
                    format!("schema `{schema}` has no `{}`", name.text),
                )
                .help(help)
            }
        };
        self.scopes[into]
            .excused
            .insert(Key(local_name(import).text));
        self.report(error);
    }

    fn list_imported_names(&mut self) {
        for (schema, scope) in self.unit.tables.schemas.iter_mut().zip(&self.scopes) {
            let imported = scope
                .names
                .iter()
                .filter(|(_, it)| it.origin != Origin::Declared);
            let mut imported: Vec<_> = imported.collect();
            sort::by_key(&mut imported, |(key, entry)| {
                (entry.span, entry.target, key.0)
            });
            schema
                .names
                .extend(imported.into_iter().map(|(key, entry)| Binding {
                    name: key.0.to_owned(),
                    target: entry.target,
                    origin: entry.origin,
                }));
        }
    }
}

fn local_name<'a>(import: &Import<'a>) -> Name<'a> {
    import.alias.unwrap_or(import.name)
}

fn can_import(origin: Origin, target: Declaration) -> bool {
    match target {
        Declaration::Entity(_) | Declaration::Type(_) => true,
        Declaration::Rule(_) | Declaration::Constraint(_) => false,
        _ => origin == Origin::Referenced,
    }
}
