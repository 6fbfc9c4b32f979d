//! Units that hold only what their root imports (clause 11).
//!
//! The schemas that the root reaches are resolved whole, which tells what each declaration needs.
//! What is not needed is then taken out of the syntax trees, and the rest is resolved again. So an
//! error in a declaration that nothing needs does no harm.

mod implied;
mod needs;
mod prune;

use std::collections::{BTreeSet, HashSet};

use express_host::sort;

use self::needs::{Kept, Needs};
use crate::diagnostic::{Code, Diagnostic};
use crate::resolve::{self, Grouping, Pruning};
use crate::schema::{Declaration, Origin, SchemaId, Unit};
use crate::source::library::{Library, Place};
use crate::syntax::{self, ast};
use crate::{Diagnostics, NotFound, Sources, Span, typing};

/// Why there is no unit.
pub(crate) enum Failure {
    Schema(Diagnostics),
    NotFound(NotFound),
}

impl Unit {
    /// For each schema in order, its own declarations and all that it imports: by USE and REFERENCE,
    /// or implicitly, because those need them (11.4). A global rule is among them if all its entities
    /// are. Declarations inside algorithms are left out.
    pub fn interfaced(&self) -> Vec<BTreeSet<Declaration>> {
        let needs: Needs<'_> = Needs::new(self);
        let of = |(id, _): (SchemaId, _)| needs.imported_by(&[id]).declarations;
        self.schemas().map(of).collect()
    }
}

/// A unit for each root, or one for all. With `only`, it holds just those names and what they need.
pub(crate) fn units(
    sources: &Sources,
    grouping: Grouping<'_>,
    only: Option<&[&str]>,
) -> Result<Vec<Unit>, Failure> {
    let library: Library<'_> = sources.library();
    let roots: Vec<&str> = roots(sources, &library, grouping).map_err(Failure::Schema)?;
    let size: usize = match grouping {
        Grouping::Separate => 1,
        _ => roots.len(),
    };
    let unit = |roots: &[&str]| unit(sources, &library, roots, only);
    roots.chunks(size).map(unit).collect()
}

/// The schemas that were named, or else those given that no other given one imports.
fn roots<'s>(
    sources: &'s Sources,
    library: &Library<'s>,
    grouping: Grouping<'_>,
) -> Result<Vec<&'s str>, Diagnostics> {
    let mut found: Vec<Diagnostic> = Vec::new();
    if let Grouping::Named(names) = grouping {
        let places = names.iter().filter_map(|name| library.find(name));
        let roots: Vec<&str> = places.map(|it| it.heading.name.as_str()).collect();
        found.extend(roots.is_empty().then(|| resolve::no_schema_called(names)));
        return Diagnostics::new(sources, found)
            .into_result()
            .map(|_| roots);
    }
    let files = sources.files().iter();
    let given: Vec<ast::Schema<'_>> = files.flat_map(|it| syntax::parse(it, &mut found)).collect();
    resolve::groups(&given, Grouping::All, &mut found);
    Diagnostics::new(sources, found).into_result()?;

    let interfaces = given.iter().flat_map(|it| &it.interfaces);
    let imported: HashSet<String> = interfaces
        .map(|it| it.schema.text.to_ascii_lowercase())
        .collect();
    // Of schemas that only import each other, the first stands for the rest.
    let mut names: Vec<&str> = given.iter().map(|it| it.heading.name.text).collect();
    sort::by_key(&mut names, |name| {
        imported.contains(&name.to_ascii_lowercase())
    });
    let mut reached: HashSet<&str> = HashSet::new();
    names.retain(|&name| {
        let is_root: bool = !reached.contains(name);
        if is_root {
            reached.extend(library.reach(&[name]).iter().map(|it| &*it.heading.name));
        }
        is_root
    });
    Ok(names)
}

fn unit(
    sources: &Sources,
    library: &Library<'_>,
    roots: &[&str],
    only: Option<&[&str]>,
) -> Result<Unit, Failure> {
    let places: Vec<Place<'_>> = library.reach(roots);
    let sources: &Sources = &sources.of_places(&places);
    let fail = |found: Vec<Diagnostic>| Failure::Schema(Diagnostics::new(sources, found));
    let mut found: Vec<Diagnostic> = Vec::new();
    let mut schemas: Vec<ast::Schema<'_>> = Vec::new();
    for same_file in places.chunk_by(|a, b| a.file.start() == b.file.start()) {
        let is_wanted = |at: Span| same_file.iter().any(|it| it.heading.span.contains(at));
        schemas.extend(syntax::parse_some(same_file[0].file, is_wanted, &mut found));
    }
    let mut whole: Unit = resolve::unit(sources, schemas.iter().collect(), None);
    // Without a schema or a declaration, there is no telling what is needed.
    let missing = whole
        .resolved
        .iter()
        .filter(|it| it.is(Code::MissingSchema));
    found.extend(missing.cloned());
    if found.iter().any(Diagnostic::is_error) {
        return Err(fail(found));
    }

    let mut written: BTreeSet<String> = implied::written(&whole);
    whole.implied = implied::resolve(&whole, &written);

    let is_root = |name: &str| roots.iter().any(|it| it.eq_ignore_ascii_case(name));
    let roots = whole.schemas().filter(|(_, it)| is_root(&it.name));
    let roots: Vec<SchemaId> = roots.map(|(id, _)| id).collect();
    let needs: Needs<'_> = Needs::new(&whole);
    let mut kept: Kept = needs.imported_by(&roots);
    if let Some(names) = only {
        kept = needs.subset(names, &kept).map_err(Failure::NotFound)?;
    }
    let is_kept = |it: Declaration| kept.declarations.contains(&it);
    let idle: Vec<Span> = idle_clauses(&whole, &schemas, &roots);
    let is_needed = |it: &&Diagnostic| whole.layout.declaration_at(it.span()).is_none_or(is_kept);
    let (excused, relevant): (Vec<Diagnostic>, Vec<Diagnostic>) = whole
        .resolved
        .iter()
        .filter(is_needed)
        .cloned()
        .partition(|it| idle.iter().any(|clause| clause.contains(it.span())));
    found.extend(relevant);
    if found.iter().any(Diagnostic::is_error) {
        return Err(fail(found));
    }

    let cuts: Vec<Span> = prune::prune(&mut schemas, &whole, &kept, &roots);
    let root: SchemaId = match roots.contains(&whole.root) {
        true => whole.root,
        false => roots[0],
    };
    let pruning: Pruning<'_> = Pruning {
        whole: &whole,
        root,
    };
    let mut unit: Unit = resolve::unit(sources, schemas.iter().collect(), Some(pruning));
    if unit.resolved.iter().any(Diagnostic::is_error) {
        // Something that is needed was hidden by a faulty import after all.
        let all = excused.iter().chain(unit.resolved.iter());
        return Err(fail(all.filter(|it| it.is_error()).cloned().collect()));
    }
    let cuts = cuts.into_iter().map(|span| (span, ""));
    unit.layout.replacements.extend(cuts);
    unit.layout.replacements.sort_unstable();
    // A name for something that is left out does not pass to a namesake.
    written.retain(|name| implied::in_its_schema(&whole, name).is_none_or(is_kept));
    unit.implied = implied::resolve(&unit, &written);
    unit.notes = library.notes(&places);
    // A rule is judged as its authors wrote it, with all that its schema can see.
    found.extend(typing::check(&whole, whole.resolved.list(), is_kept));
    unit.warnings = Diagnostics::new(sources, found).into();
    Ok(unit)
}

/// The USE and REFERENCE clauses that pass nothing on to a root. A fault in one matters only if a
/// declaration that is needed suffers from it.
fn idle_clauses(whole: &Unit, schemas: &[ast::Schema<'_>], roots: &[SchemaId]) -> Vec<Span> {
    let passes_on = |at: usize, clause: &ast::Interface<'_>| {
        clause.origin == Origin::Used || roots.iter().any(|root| root.index() == at)
    };
    let mut is_taken_whole: Vec<bool> = vec![false; schemas.len()];
    let mut pending: Vec<usize> = roots.iter().map(|root| root.index()).collect();
    while let Some(at) = pending.pop() {
        if std::mem::replace(&mut is_taken_whole[at], true) {
            continue;
        }
        for clause in &schemas[at].interfaces {
            if clause.imports.is_empty() && passes_on(at, clause) {
                let is_it =
                    |it: &&SchemaId| whole[**it].name.eq_ignore_ascii_case(clause.schema.text);
                let imports = whole[SchemaId(at as u32)].imports.iter();
                pending.extend(imports.filter(is_it).map(|it| it.index()));
            }
        }
    }
    let mut idle: Vec<Span> = Vec::new();
    for (at, schema) in schemas.iter().enumerate() {
        let clauses = schema.interfaces.iter();
        let clauses = clauses.filter(|it| !is_taken_whole[at] || !passes_on(at, it));
        idle.extend(clauses.map(|it| it.span));
    }
    idle
}
