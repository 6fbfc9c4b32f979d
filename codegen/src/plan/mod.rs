//! What is decided about a module before any token is emitted: what it holds, under which names.

pub(crate) mod callables;
mod combinations;
pub(crate) mod derives;
pub(crate) mod files;
pub(crate) mod layout;
pub(crate) mod names;
pub(crate) mod options;
pub(crate) mod scope;
pub(crate) mod selector;

use express_dictionary::{Dictionary, EntityIndex, Form, Named, Table, TypeBody, TypeIndex};
use express_host::sort;
use express_parser::schema::Unit;

use self::callables::Callables;
use self::combinations::Combinations;
use self::derives::Derives;
use self::names::Names;
use self::scope::Scope;
use crate::Config;

/// One module. An index means the same declaration in `unit` and in `dictionary`.
pub(crate) struct Plan<'a> {
    pub config: &'a Config,
    pub unit: &'a Unit,
    pub dictionary: &'a Dictionary,
    /// The name of the module.
    pub module: String,
    pub scope: Scope,
    pub combinations: Combinations,
    pub names: Names,
    pub derives: Derives,
    pub callables: Callables,
    /// For each entity, the generated selects that have it as a leaf.
    selects: Table<EntityIndex, Vec<TypeIndex>>,
}

impl<'a> Plan<'a> {
    pub fn new(config: &'a Config, unit: &'a Unit, dictionary: &'a Dictionary) -> Self {
        let scope = Scope::new(dictionary, config.only.as_deref());
        let mut selects = dictionary.data().entities.map(|_| Vec::new());
        for select in scope
            .types()
            .filter(|&ty| matches!(dictionary.type_data(ty).body, TypeBody::Select(_)))
        {
            for &leaf in &dictionary.closure(select).leaves {
                if let Named::Entity(entity) = leaf {
                    selects[entity].push(select);
                }
            }
        }
        Self {
            config,
            unit,
            dictionary,
            module: (config.module.clone()).unwrap_or_else(|| unit.name().to_ascii_lowercase()),
            combinations: Combinations::new(unit, dictionary),
            names: Names::new(dictionary, config),
            derives: Derives::new(config, dictionary, &scope),
            callables: Callables::new(config, unit, dictionary, &scope),
            scope,
            selects,
        }
    }

    /// The generated selects whose values an entity's instances are, in order of name.
    pub fn selects_of(&self, entity: EntityIndex) -> Vec<TypeIndex> {
        let lineage = self.dictionary.shape(entity).entities.iter();
        let mut selects: Vec<_> = lineage
            .flat_map(|&entity| &self.selects[entity])
            .copied()
            .collect();
        sort::by_key(&mut selects, |&select| self.names.of(Named::Type(select)));
        selects.dedup();
        selects
    }

    /// An entity's generated direct subtypes, in order of name.
    pub fn subtypes_of(&self, entity: EntityIndex) -> Vec<EntityIndex> {
        let mut subtypes = self.dictionary.direct_subtypes(entity).to_vec();
        subtypes.retain(|&subtype| self.scope.has(Named::Entity(subtype)));
        sort::by_key(&mut subtypes, |&subtype| {
            self.names.of(Named::Entity(subtype))
        });
        subtypes
    }

    /// A select's generated leaves, each with its position among all leaves.
    pub fn leaves_of(&self, select: TypeIndex) -> Vec<(usize, Named)> {
        let leaves = self
            .dictionary
            .closure(select)
            .leaves
            .iter()
            .copied()
            .enumerate();
        leaves.filter(|&(_, leaf)| self.scope.has(leaf)).collect()
    }

    /// Whether a subset leaves out some of the entities that a select takes.
    pub fn cuts(&self, select: TypeIndex) -> bool {
        let leaves = &self.dictionary.closure(select).leaves;
        leaves.iter().any(|&leaf| !self.scope.has(leaf))
    }

    /// Whether a type is a select under another name.
    pub fn renames_select(&self, ty: TypeIndex) -> bool {
        matches!(self.dictionary.type_form(ty), Form::Select(select) if select != ty)
    }
}
