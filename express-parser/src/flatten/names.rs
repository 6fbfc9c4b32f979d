//! The one name that each declaration has in the long form.

use std::collections::{HashMap, HashSet};

use express_host::sort;

use crate::schema::{Binding, Declaration, Named, Unit};

pub(super) struct Names<'u> {
    unit: &'u Unit,
    chosen: HashMap<Declaration, String>,
    /// By `SCHEMA.NAME` in the short forms.
    pub qualified: HashMap<String, Named>,
}

impl<'u> Names<'u> {
    /// A name in the root's scope comes first, since files use it, then the declared name. Where that
    /// is taken, the schema's name goes before it, as annex G has it: `schema_dot_name`.
    pub fn new(unit: &'u Unit) -> Self {
        let (mut chosen, mut taken) = (HashMap::new(), HashSet::<String>::new());
        let hiding: Hiding = Hiding::new(unit);
        let mut offer = |target: Declaration, name: &str| {
            if !chosen.contains_key(&target)
                && !hiding.may_hide(target, name)
                && taken.insert(name.to_ascii_lowercase())
            {
                chosen.insert(target, name.to_owned());
            }
            chosen.contains_key(&target)
        };
        let mut in_root: Vec<&Binding> = unit[unit.root].names.iter().collect();
        sort::by_key(&mut in_root, |it| {
            !it.name.eq_ignore_ascii_case(unit.name_of(it.target))
        });
        for binding in in_root {
            offer(binding.target, &binding.name);
        }
        let mut left: Vec<Declaration> = unit.layout.extents.iter().map(|it| it.1).collect();
        // Files hold the names of entities and types, so those are the last to change.
        sort::by_key(&mut left, |it| it.named().is_none());
        left.retain(|&it| !offer(it, unit.name_of(it)));
        for target in left {
            let schema: &str = &unit[unit.schema_of(target)].name;
            let mut name: String = format!("{schema}_dot_{}", unit.name_of(target));
            while !offer(target, &name) {
                name.push('_');
            }
        }
        let qualified: HashMap<String, Named> = unit.qualified_names();
        Self {
            unit,
            chosen,
            qualified,
        }
    }

    pub fn of(&self, declaration: impl Into<Declaration>) -> &str {
        let declaration: Declaration = declaration.into();
        let chosen: Option<&String> = self.chosen.get(&declaration);
        chosen.map_or(self.unit.name_of(declaration), String::as_str)
    }

    /// Whether an entity or a type has this name.
    pub fn is_type(&self, name: &str) -> bool {
        let mut all = self.chosen.iter();
        all.any(|(it, own)| it.named().is_some() && own.eq_ignore_ascii_case(name))
    }

    pub fn list<T: Into<Declaration> + Copy>(&self, all: &[T]) -> String {
        let names: Vec<&str> = all.iter().map(|&it| self.of(it)).collect();
        names.join(", ")
    }
}

/// An attribute, say, hides a constant of its name. The schema may have imported that under another.
struct Hiding {
    /// The names of attributes and of local declarations, in lower case.
    inner: HashSet<String>,
    /// How each constant and algorithm is written where it is used.
    spellings: HashMap<Declaration, HashSet<String>>,
}

impl Hiding {
    fn new(unit: &Unit) -> Self {
        let locals = unit.declarations().filter(|&it| unit.outermost(it) != it);
        let attributes = unit.attributes().map(|(_, it)| it.name.as_str());
        let inner = attributes.chain(locals.map(|it| unit.name_of(it)));
        let mut spellings: HashMap<Declaration, HashSet<String>> = HashMap::new();
        for &(extent, _) in &unit.layout.extents {
            let references = unit.layout.references_in(extent).iter();
            for reference in references.filter(|it| it.target.named().is_none()) {
                let written: String = unit.sources.slice(reference.span).to_ascii_lowercase();
                spellings
                    .entry(reference.target)
                    .or_default()
                    .insert(written);
            }
        }
        Self {
            inner: inner.map(str::to_ascii_lowercase).collect(),
            spellings,
        }
    }

    fn may_hide(&self, target: Declaration, name: &str) -> bool {
        let name: String = name.to_ascii_lowercase();
        self.inner.contains(&name)
            && self
                .spellings
                .get(&target)
                .is_some_and(|all| all.iter().any(|it| *it != name))
    }
}
