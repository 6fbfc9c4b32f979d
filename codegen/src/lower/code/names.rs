//! The names that expressions hold as text: of attributes, of items, of types and of roles.

use std::collections::{HashMap, HashSet};

use express_dictionary::code::Code;
use express_dictionary::{AttributeIndex, Named, Table};
use express_parser::schema::{self, AttributeId, Declaration, EntityId, Origin, Unit};

use crate::lower::Lowered;

pub(super) struct Names<'u> {
    unit: &'u Unit,
    /// By name in lower case, the first attribute that has it.
    attributes: HashMap<String, AttributeIndex>,
    namesakes: Table<AttributeIndex, AttributeIndex>,
    /// By `SCHEMA.NAME`, as TYPEOF gives it.
    qualified: HashMap<String, schema::Named>,
    imports: Vec<(String, Named)>,
    items: Interner,
    type_names: Interner,
}

/// Numbers texts in the order of their first use.
#[derive(Default)]
struct Interner {
    indices: HashMap<String, u32>,
    texts: Vec<String>,
}

impl Interner {
    fn intern(&mut self, text: &str) -> u32 {
        if let Some(&index) = self.indices.get(text) {
            return index;
        }
        self.indices
            .insert(text.to_owned(), self.texts.len() as u32);
        self.texts.push(text.to_owned());
        self.texts.len() as u32 - 1
    }
}

impl<'u> Names<'u> {
    pub fn new(unit: &'u Unit) -> Self {
        let mut attributes = HashMap::new();
        let first = |(id, attribute): (AttributeId, &express_parser::schema::Attribute)| {
            *attributes
                .entry(attribute.name.to_ascii_lowercase())
                .or_insert(id.lowered())
        };
        let namesakes = unit.attributes().map(first).collect();
        let mut imports = Vec::new();
        for (_, schema) in unit.schemas() {
            for binding in schema
                .names
                .iter()
                .filter(|it| it.origin != Origin::Declared)
            {
                let name = format!("{}.{}", schema.name, binding.name).to_ascii_uppercase();
                imports.extend(named(binding.target).map(|named| (name, named)));
            }
        }
        let qualified = unit.qualified_names();
        imports.extend(implied(unit, &qualified, &imports));
        Self {
            unit,
            attributes,
            namesakes,
            qualified,
            imports,
            items: Interner::default(),
            type_names: Interner::default(),
        }
    }

    pub fn namesake(&self, name: &str) -> Option<AttributeIndex> {
        self.attributes.get(&name.to_ascii_lowercase()).copied()
    }

    pub fn item(&mut self, name: &str) -> u32 {
        self.items.intern(name)
    }

    pub fn type_name(&mut self, name: &str) -> u32 {
        self.type_names.intern(name)
    }

    /// The entity and the first declaration of the attribute in `SCHEMA.ENTITY.ATTRIBUTE`.
    pub fn role(&self, role: &str) -> Option<(EntityId, AttributeId)> {
        let (entity, attribute) = role.rsplit_once('.')?;
        let &schema::Named::Entity(entity) = self.qualified.get(&entity.to_ascii_uppercase())?
        else {
            return None;
        };
        Some((
            entity,
            self.unit[self.unit.find_attribute(entity, attribute)?].original,
        ))
    }

    /// Adds the tables of names to the code that refers to them.
    pub fn complete(self, code: Code) -> Code {
        let resolve = |name: String| {
            let target = self.qualified.get(&name).copied().map(crate::lower::named);
            (name, target)
        };
        let type_names = self.type_names.texts.into_iter().map(resolve).collect();
        Code {
            namesakes: self.namesakes,
            items: self.items.texts,
            type_names,
            imports: self.imports,
            ..code
        }
    }
}

fn named(declaration: Declaration) -> Option<Named> {
    match declaration {
        Declaration::Entity(id) => Some(Named::Entity(id.lowered())),
        Declaration::Type(id) => Some(Named::Type(id.lowered())),
        _ => None,
    }
}

/// The qualified names that neither a declaration nor an import gives, in order.
fn implied(
    unit: &Unit,
    qualified: &HashMap<String, schema::Named>,
    imports: &[(String, Named)],
) -> Vec<(String, Named)> {
    let imported: HashSet<&String> = imports.iter().map(|it| &it.0).collect();
    let mut implied: Vec<(String, Named)> = Vec::new();
    for (name, &target) in qualified.iter().filter(|it| !imported.contains(it.0)) {
        let declarer: schema::SchemaId = match target {
            schema::Named::Entity(id) => unit[id].schema,
            schema::Named::Type(id) => unit[id].schema,
        };
        let own: String = format!("{}.{}", unit[declarer].name, unit.name_of(target));
        if !own.eq_ignore_ascii_case(name) {
            implied.push((name.clone(), crate::lower::named(target)));
        }
    }
    implied.sort_unstable();
    implied
}
