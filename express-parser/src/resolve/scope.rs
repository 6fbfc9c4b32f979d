//! Scopes (clause 10), and looking declarations up in them.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

use super::{Resolver, Site};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::schema::{Declaration, EntityId, Named, Origin, SchemaId};
use crate::syntax::ast::{self, Name};

/// A name that compares without regard to case (7.1.2).
#[derive(Clone, Copy, Debug, Eq)]
pub(super) struct Key<'a>(pub &'a str);

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for chunk in self.0.as_bytes().chunks(64) {
            let mut folded = [0; 64];
            let folded = &mut folded[..chunk.len()];
            folded.copy_from_slice(chunk);
            folded.make_ascii_lowercase();
            state.write(folded);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ScopeId(pub usize);

/// The scope of a schema, or of the declarations nested in an algorithm.
pub(super) struct Scope<'a> {
    pub schema: SchemaId,
    pub parent: Option<ScopeId>,
    pub names: HashMap<Key<'a>, Entry>,
    /// Its own declarations, each with the scope of those nested in it.
    pub members: Vec<(Declaration, Site<'a, ast::Declaration<'a>>)>,
    /// Names that an error already reported may hide. Failing to find one is not a new error.
    pub excused: HashSet<Key<'a>>,
    /// Whether that holds for every name, because a whole schema is missing.
    pub excuses_all: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub target: Declaration,
    pub origin: Origin,
    /// Where the name is declared or imported.
    pub span: Span,
    /// Another declaration that a whole-schema import brings in under the same name.
    pub rival: Option<Declaration>,
}

/// What may stand in some place: its description, and the test for it.
pub(super) type Wanted = (&'static str, fn(Declaration) -> bool);

pub(super) const ENTITY: Wanted = ("entity", |it| matches!(it, Declaration::Entity(_)));
pub(super) const TYPE: Wanted = ("type", |it| matches!(it, Declaration::Type(_)));
pub(super) const NAMED: Wanted = ("type or entity", |it| {
    matches!(it, Declaration::Entity(_) | Declaration::Type(_))
});

/// After this many diagnostics the run stops looking for similar names, which is slow.
pub(super) const SUGGESTION_LIMIT: usize = 300;

impl Scope<'_> {
    pub fn new(schema: SchemaId, parent: Option<ScopeId>) -> Self {
        Self {
            schema,
            parent,
            names: HashMap::new(),
            members: Vec::new(),
            excused: HashSet::new(),
            excuses_all: false,
        }
    }
}

impl<'a> Resolver<'a> {
    fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(&self.scopes[scope.0]), |scope| {
            Some(&self.scopes[scope.parent?.0])
        })
    }

    pub(super) fn lookup(&self, scope: ScopeId, name: &str) -> Option<Entry> {
        self.enclosing(scope)
            .find_map(|scope| scope.names.get(&Key(name)))
            .copied()
    }

    pub(super) fn is_excused(&self, scope: ScopeId, name: &'a str) -> bool {
        self.enclosing(scope)
            .any(|scope| scope.excuses_all || scope.excused.contains(&Key(name)))
    }

    /// Finds the declaration that `name` stands for, or reports why there is none.
    pub(super) fn require(
        &mut self,
        scope: ScopeId,
        name: Name<'a>,
        (what, fits): Wanted,
    ) -> Option<Declaration> {
        let Some(entry) = self.lookup(scope, name.text) else {
            self.report_unknown(scope, name, (what, fits), &[]);
            return None;
        };
        self.check_unambiguous(name, entry);
        if !fits(entry.target) {
            let message = format!(
                "expected {} {what}, but `{}` is {}",
                article(what),
                name.text,
                describe(entry.target)
            );
            self.report(
                Diagnostic::new(Code::WrongKind, name.span, message)
                    .also(self.unit.span_of(entry.target), "declared here"),
            );
            return None;
        }
        self.note_reference(name.span, entry.target);
        Some(entry.target)
    }

    /// As `require`, but a declaration of another schema will do, with a warning. Published schemas
    /// count on that for what is only implicitly interfaced (11.4).
    pub(super) fn require_loosely(
        &mut self,
        scope: ScopeId,
        name: Name<'a>,
        wanted: Wanted,
    ) -> Option<Declaration> {
        if self.lookup(scope, name.text).is_none() {
            let borrowed = self.borrow_from_unit(scope, name, wanted);
            if borrowed.is_some() || self.lacks_schemas && wanted.0 == ENTITY.0 {
                return borrowed;
            }
        }
        self.require(scope, name, wanted)
    }

    pub(super) fn borrow_from_unit(
        &mut self,
        scope: ScopeId,
        name: Name<'a>,
        (_, fits): Wanted,
    ) -> Option<Declaration> {
        let target = *self
            .anywhere
            .get(&Key(name.text))
            .filter(|&&target| fits(target))?;
        if !self.is_excused(scope, name.text)
            && self
                .not_imported
                .insert((self.scopes[scope.0].schema, target))
        {
            let warning = Diagnostic::new(
                Code::NotImported,
                name.span,
                format!("`{}` is not imported into this schema", name.text),
            );
            self.report(warning.help(self.import_help(target)));
        }
        self.note_reference(name.span, target);
        Some(target)
    }

    pub(super) fn require_entity(&mut self, scope: ScopeId, name: Name<'a>) -> Option<EntityId> {
        as_entity(self.require(scope, name, ENTITY)?)
    }

    pub(super) fn require_entity_loosely(
        &mut self,
        scope: ScopeId,
        name: Name<'a>,
    ) -> Option<EntityId> {
        as_entity(self.require_loosely(scope, name, ENTITY)?)
    }

    pub(super) fn require_named(&mut self, scope: ScopeId, name: Name<'a>) -> Option<Named> {
        match self.require(scope, name, NAMED)? {
            Declaration::Type(id) => Some(Named::Type(id)),
            other => as_entity(other).map(Named::Entity),
        }
    }

    pub(super) fn check_unambiguous(&mut self, name: Name<'a>, entry: Entry) {
        let Some(rival) = entry.rival else { return };
        let error = Diagnostic::new(
            Code::Ambiguous,
            name.span,
            format!("two imported declarations are named `{}`", name.text),
        )
        .also(self.unit.span_of(entry.target), "one is declared here")
        .also(self.unit.span_of(rival), "the other is declared here");
        self.report(
            error.help(
                "import by name the one that you mean, and rename the other with AS".to_owned(),
            ),
        );
    }

    /// `others` are further names to suggest, beside those of declarations.
    pub(super) fn report_unknown(
        &mut self,
        scope: ScopeId,
        name: Name<'a>,
        (what, fits): Wanted,
        others: &[String],
    ) {
        if self.is_excused(scope, name.text) {
            return;
        }
        let help = match self.anywhere.get(&Key(name.text)) {
            Some(&target) if fits(target) => Some(self.import_help(target)),
            _ => {
                let visible = self.enclosing(scope).flat_map(|scope| &scope.names);
                let visible = visible
                    .filter(|(_, entry)| fits(entry.target))
                    .map(|(key, _)| key.0);
                self.suggest(name.text, visible.chain(others.iter().map(String::as_str)))
            }
        };
        self.report(
            Diagnostic::new(
                Code::UnknownName,
                name.span,
                format!("cannot find {what} `{}`", name.text),
            )
            .help(help),
        );
    }

    pub(super) fn suggest<'n>(
        &self,
        word: &str,
        candidates: impl IntoIterator<Item = &'n str>,
    ) -> Option<String> {
        let similar =
            (self.found.len() < SUGGESTION_LIMIT).then(|| closest(word, candidates))??;
        Some(format!("did you mean `{similar}`?"))
    }

    fn import_help(&self, target: Declaration) -> String {
        let span = self.unit.span_of(target);
        let before = self
            .unit
            .tables
            .schemas
            .iter()
            .rfind(|schema| schema.span <= span);
        let (schema, name) = (
            before.map_or("", |schema| &schema.name),
            self.unit.name_of(target),
        );
        format!("schema `{schema}` declares it: add `REFERENCE FROM {schema} ({name});`")
    }

    /// Reports each name that repeats an earlier one.
    pub(super) fn check_distinct(&mut self, what: &str, names: impl IntoIterator<Item = Name<'a>>) {
        let mut seen = HashMap::new();
        for name in names {
            let first = *seen.entry(Key(name.text)).or_insert(name.span);
            if first != name.span {
                self.report(duplicate(what, name, first));
            }
        }
    }
}

pub(super) fn duplicate(what: &str, name: Name, first: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Duplicate,
        name.span,
        format!("{what} `{}` is declared twice", name.text),
    )
    .label("declared again here")
    .also(first, "first declared here")
}

fn as_entity(declaration: Declaration) -> Option<EntityId> {
    if let Declaration::Entity(id) = declaration {
        Some(id)
    } else {
        None
    }
}

fn article(noun: &str) -> &'static str {
    if noun.starts_with('e') { "an" } else { "a" }
}

pub(super) fn describe(declaration: Declaration) -> String {
    let noun = declaration.noun();
    format!("{} {noun}", article(noun))
}
