//! The items of a release that the glossary is to explain.

use express_dictionary::mapping;
use express_dictionary::{Dictionary, TypeIndex};

/// What an item is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// An ENTITY.
    Entity,
    /// A TYPE.
    Type,
    /// An explicit, derived or inverse attribute, where it is first declared.
    Attribute,
    /// An attribute that a subtype declares again. Without an entry of its own, it has that of the first declaration.
    Redeclaration,
    /// An item of an enumeration.
    Item,
    /// A WHERE or UNIQUE rule, or a global one.
    Rule,
    /// A FUNCTION.
    Function,
    /// A property set or a quantity set.
    Set,
    /// A quantity, or a property of a set whose name ends in `Common`.
    Property,
}

/// Something that has a name in a release.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    /// Such as `IfcWall` or `IfcWall.PredefinedType`.
    pub name: String,
    /// What it is.
    pub kind: Kind,
}

/// The items of a schema, and of the text of its `templates.txt`, sorted by name.
pub fn items(schema: &Dictionary, templates: &str) -> Vec<Item> {
    let (code, mut all) = (&schema.program().code, Vec::new());
    let mut add = |kind: Kind, owner: &str, member: Option<&str>| {
        all.push(Item {
            name: member.map_or(owner.to_owned(), |it| format!("{owner}.{it}")),
            kind,
        });
    };
    for entity in schema.entities() {
        let (name, constraints) = (entity.name(), &code.entities[entity.index()]);
        add(Kind::Entity, name, None);
        for &index in &schema.entity_data(entity.index()).attributes {
            let attribute = schema.attribute(index);
            add(
                if attribute.origin == index {
                    Kind::Attribute
                } else {
                    Kind::Redeclaration
                },
                name,
                Some(&attribute.name),
            );
        }
        let labels = constraints
            .rules
            .iter()
            .map(|it| &it.label)
            .chain(constraints.uniques.iter().map(|it| &it.0));
        labels.for_each(|label| add(Kind::Rule, name, Some(label)));
    }
    for ty in schema.defined_types() {
        add(Kind::Type, ty.name(), None);
        mapping::items(ty)
            .into_iter()
            .for_each(|item| add(Kind::Item, ty.name(), Some(item)));
        let rules = schema
            .type_index(ty.name())
            .map(|index: TypeIndex| &code.types[index]);
        rules
            .into_iter()
            .flatten()
            .for_each(|rule| add(Kind::Rule, ty.name(), Some(&rule.label)));
    }
    for (body, _) in &code.globals {
        add(Kind::Rule, &code.algorithms[*body].name, None);
    }
    for function in code
        .algorithms
        .iter()
        .filter(|it| it.returns.is_some() && !it.local)
    {
        add(Kind::Function, &function.name, None);
    }
    let mut set = "";
    for line in templates.lines().filter(|it| !it.starts_with('#')) {
        match line.strip_prefix('\t').and_then(|it| it.split('\t').next()) {
            None => {
                set = line;
                add(Kind::Set, set, None);
            }
            // A `>` marks a member of a complex property.
            Some(name)
                if (set.starts_with("Qto_") || set.ends_with("Common")) && !name.contains('>') =>
            {
                add(Kind::Property, set, Some(name))
            }
            Some(_) => {}
        }
    }
    all.sort();
    all
}
