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
        let mut offer = |target: Declaration, name: &str| {
            if !chosen.contains_key(&target) && taken.insert(name.to_ascii_lowercase()) {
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

    pub fn list<T: Into<Declaration> + Copy>(&self, all: &[T]) -> String {
        let names: Vec<&str> = all.iter().map(|&it| self.of(it)).collect();
        names.join(", ")
    }
}
