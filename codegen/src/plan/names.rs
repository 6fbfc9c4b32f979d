//! From EXPRESS names to Rust names.
//!
//! One rule settles every clash, whatever the order of declaration. Things of one EXPRESS name get
//! the name of their schema or entity in front. Then, in alphabetical order of the EXPRESS names,
//! each gets as many `_` behind as make it differ from the reserved names and those before it.

use std::collections::{HashMap, HashSet};

use express_dictionary::{
    AttributeIndex, Dictionary, EntityIndex, Member, Named, Table, TypeBody, TypeIndex,
};
use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

use super::selector::declarations;
use crate::Config;

/// Keywords, in any edition, that `r#` makes a name of.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// Keywords that have no raw form.
const PATH_KEYWORDS: &[&str] = &["crate", "self", "super", "Self"];

/// The prelude, and the module's own items.
const TYPES: &[&str] = &[
    "AsMut",
    "AsRef",
    "AsyncFn",
    "AsyncFnMut",
    "AsyncFnOnce",
    "Bits",
    "Box",
    "Clone",
    "Complex",
    "Copy",
    "Debug",
    "Default",
    "DoubleEndedIterator",
    "Drop",
    "Eq",
    "Err",
    "ExactSizeIterator",
    "Extend",
    "Fn",
    "FnMut",
    "FnOnce",
    "From",
    "FromIterator",
    "Future",
    "Hash",
    "Id",
    "Into",
    "IntoFuture",
    "IntoIterator",
    "Iterator",
    "Logical",
    "Model",
    "None",
    "Ok",
    "Option",
    "Ord",
    "Other",
    "PartialEq",
    "PartialOrd",
    "Result",
    "Send",
    "Sized",
    "Some",
    "String",
    "Sync",
    "T",
    "ToOwned",
    "ToString",
    "TryFrom",
    "TryInto",
    "Unpin",
    "Vec",
];

/// The methods that every view has, from us or from a trait of the standard library.
const METHODS: &[&str] = &[
    "as_mut",
    "as_ref",
    "attribute",
    "borrow",
    "borrow_mut",
    "cast",
    "clone",
    "clone_from",
    "clone_into",
    "deref",
    "deref_mut",
    "eq",
    "fmt",
    "instance_id",
    "into",
    "is",
    "ne",
    "new",
    "subtype",
    "to_owned",
    "to_string",
    "to_struct",
    "try_into",
    "upcast",
];

/// What every enumeration has beside its variants.
const VARIANTS: &[&str] = &["ALL"];

/// The Rust names of a module.
pub(crate) struct Names {
    entities: Table<EntityIndex, String>,
    types: Table<TypeIndex, String>,
    /// For each enumeration, its variants.
    items: Table<TypeIndex, Vec<String>>,
    /// For each attribute, its name before any clash is settled, and whether the user chose that.
    attributes: Table<AttributeIndex, (String, bool)>,
    /// For each attribute, its variant in the module `indices`.
    indices: Table<AttributeIndex, String>,
    /// The private method that gives a view's `Instance`.
    instance_method: String,
    /// The method that gives every subtype of a view's instance.
    subtypes_method: String,
}

/// A name that is wanted.
struct Wish<'a> {
    rust: String,
    is_chosen: bool,
    express: &'a str,
    /// The schema or entity that declares it.
    owner: &'a str,
}

impl Names {
    pub fn new(dictionary: &Dictionary, config: &Config) -> Self {
        let data = dictionary.data();
        let renames = || config.renames.iter().rev();
        let renamed_member = |owner: Named, name: &str| {
            renames()
                .find(|rename| rename.selector.matches_member(dictionary, owner, name))
                .map(|rename| rename.text.clone())
        };

        let declared: Vec<Named> = declarations(dictionary).collect();
        let wishes = declared.iter().map(|&named| {
            let chosen = renames()
                .find(|rename| rename.selector.matches(dictionary, named))
                .map(|rename| rename.text.clone());
            let schema = match named {
                Named::Entity(entity) => dictionary.entity_data(entity).schema,
                Named::Type(ty) => dictionary.type_data(ty).schema,
            };
            Wish::new(
                dictionary.name_of(named),
                &data.schemas[schema as usize],
                chosen,
                camel,
            )
        });
        let mut entities = data.entities.map(|_| String::new());
        let mut types = data.types.map(|_| String::new());
        for (named, name) in declared
            .iter()
            .zip(settle(wishes.collect(), TYPES, |owner, name| {
                camel(owner) + name
            }))
        {
            match *named {
                Named::Entity(entity) => entities[entity] = name,
                Named::Type(ty) => types[ty] = name,
            }
        }

        let items = data.types.enumerated().map(|(index, ty)| {
            let TypeBody::Enumeration(items) = &ty.body else {
                return Vec::new();
            };
            let wishes = items
                .iter()
                .map(|item| Wish::new(item, "", renamed_member(Named::Type(index), item), camel));
            settle(wishes.collect(), VARIANTS, |_, name| name.to_owned())
        });
        let attributes = data.attributes.iter().map(|attribute| {
            let origin = dictionary.attribute(attribute.origin);
            let inherited = || {
                origin
                    .name
                    .eq_ignore_ascii_case(&attribute.name)
                    .then(|| renamed_member(Named::Entity(origin.entity), &origin.name))?
            };
            match renamed_member(Named::Entity(attribute.entity), &attribute.name)
                .or_else(inherited)
            {
                Some(chosen) => (chosen, true),
                None => (attribute.name.to_snake_case(), false),
            }
        });
        let attributes: Table<_, _> = attributes.collect();
        // Our methods that came after the first release give way to attributes. A clash between those adds
        // `_` only behind.
        let free = |wanted: &str| {
            let mut method = wanted.to_owned();
            while attributes
                .iter()
                .any(|(name, _)| name.trim_end_matches('_') == method)
            {
                method.insert(0, '_');
            }
            method
        };
        let (instance_method, subtypes_method) = (free("instance"), free("subtypes"));
        let indices = data.attributes.iter().map(|attribute| {
            let owner = &entities[attribute.entity];
            let name = suffixed(owner, &camel(&attribute.name));
            Wish::new(&attribute.name, owner, Some(name), camel)
        });
        let indices = settle(indices.collect(), &[], |_, name| name.to_owned());
        Self {
            entities,
            types,
            items: items.collect(),
            attributes,
            indices: indices.into_iter().collect(),
            instance_method,
            subtypes_method,
        }
    }

    /// The owned type of a declaration.
    pub fn of(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self.entities[entity],
            Named::Type(ty) => &self.types[ty],
        }
    }

    /// The view of an entity or a select, in the module `view`.
    pub fn view(&self, named: Named) -> String {
        suffixed(self.of(named), "View")
    }

    /// The enum of an entity's subtypes, in the module `view`.
    pub fn subtype_enum(&self, entity: EntityIndex) -> String {
        suffixed(self.of(Named::Entity(entity)), "Subtype")
    }

    /// The variant that stands for an attribute's number.
    pub fn index(&self, attribute: AttributeIndex) -> &str {
        &self.indices[attribute]
    }

    /// The private method that gives a view's `Instance`. It gives way to any attribute's name.
    pub fn instance_method(&self) -> &str {
        &self.instance_method
    }

    /// The method that gives every subtype of a view's instance. It too gives way to any attribute's name.
    pub fn subtypes_method(&self) -> &str {
        &self.subtypes_method
    }

    /// The variants of an enumeration.
    pub fn items(&self, enumeration: TypeIndex) -> &[String] {
        &self.items[enumeration]
    }

    /// Each attribute that an entity has, explicit ones first, with its field's and method's name.
    pub fn members<'d>(
        &self,
        dictionary: &'d Dictionary,
        entity: EntityIndex,
    ) -> Vec<(&'d Member, String)> {
        let members = dictionary.shape(entity).members();
        let wishes = members.clone().map(|member| {
            let (rust, is_chosen) = self.attributes[member.attribute].clone();
            let owner = &dictionary
                .entity_data(dictionary.attribute(member.origin).entity)
                .name;
            Wish {
                rust,
                is_chosen,
                express: &dictionary.attribute(member.attribute).name,
                owner,
            }
        });
        members
            .zip(settle(wishes.collect(), METHODS, |owner, name| {
                format!("{}_{name}", owner.to_snake_case())
            }))
            .collect()
    }
}

impl<'a> Wish<'a> {
    fn new(
        express: &'a str,
        owner: &'a str,
        chosen: Option<String>,
        convert: fn(&str) -> String,
    ) -> Self {
        Self {
            is_chosen: chosen.is_some(),
            rust: chosen.unwrap_or_else(|| convert(express)),
            express,
            owner,
        }
    }
}

/// The names that the wishes get, in their order. `reserved` is sorted.
fn settle(
    mut wishes: Vec<Wish<'_>>,
    reserved: &[&str],
    qualify: fn(&str, &str) -> String,
) -> Vec<String> {
    let is_reserved =
        |name: &str| reserved.binary_search(&name).is_ok() || PATH_KEYWORDS.contains(&name);
    let mut sorted: Vec<&str> = wishes.iter().map(|wish| wish.rust.as_str()).collect();
    sorted.sort_unstable();
    let clashes = sorted
        .windows(2)
        .any(|pair| pair[0].eq_ignore_ascii_case(pair[1]))
        || sorted.iter().any(|name| is_reserved(name));
    if clashes {
        let mut uses = HashMap::<String, usize>::new();
        for wish in wishes.iter().filter(|wish| !wish.is_chosen) {
            *uses.entry(wish.express.to_ascii_lowercase()).or_default() += 1;
        }
        for wish in wishes
            .iter_mut()
            .filter(|wish| !wish.is_chosen && uses[&wish.express.to_ascii_lowercase()] > 1)
        {
            wish.rust = qualify(wish.owner, &wish.rust);
        }
        let mut order: Vec<&mut Wish<'_>> = wishes.iter_mut().collect();
        order.sort_by_cached_key(|wish| {
            (
                !wish.is_chosen,
                wish.express.to_ascii_lowercase(),
                wish.owner.to_ascii_lowercase(),
            )
        });
        let mut taken = HashSet::new();
        for wish in order {
            while is_reserved(&wish.rust) || !taken.insert(wish.rust.clone()) {
                wish.rust.push('_');
            }
        }
    }
    wishes.into_iter().map(|wish| escaped(wish.rust)).collect()
}

/// Names in snake case for functions or for the parameters of one, given their EXPRESS names and schemas.
pub(crate) fn snake_names<'a>(
    all: impl Iterator<Item = (&'a str, &'a str)>,
    reserved: &[&str],
) -> Vec<String> {
    let wishes = all.map(|(name, owner)| Wish::new(name, owner, None, str::to_snake_case));
    settle(wishes.collect(), reserved, |owner, name| {
        format!("{}_{name}", owner.to_snake_case())
    })
}

/// A name that is in UpperCamelCase already stays, since heck would make `SiUnit` of `SIUnit`.
fn camel(name: &str) -> String {
    let is_camel = name.starts_with(|c: char| c.is_ascii_uppercase())
        && !name.contains('_')
        && name.contains(|c: char| c.is_ascii_lowercase());
    if is_camel {
        name.to_owned()
    } else {
        name.to_upper_camel_case()
    }
}

/// Keeps the underscores that settled a clash at the end.
fn suffixed(name: &str, suffix: &str) -> String {
    let stem = name.trim_end_matches('_');
    format!(
        "{}{suffix}{}",
        stem.trim_start_matches("r#"),
        &name[stem.len()..]
    )
}

/// A name that is no keyword.
pub(crate) fn escaped(name: String) -> String {
    match name {
        _ if KEYWORDS.binary_search(&name.as_str()).is_ok() => format!("r#{name}"),
        _ if PATH_KEYWORDS.contains(&name.as_str()) => name + "_",
        _ => name,
    }
}

/// The token for a name from this module.
pub(crate) fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_lists_are_sorted_for_binary_search() {
        for list in [
            super::KEYWORDS,
            super::TYPES,
            super::METHODS,
            super::VARIANTS,
        ] {
            assert!(list.is_sorted(), "{list:?}");
        }
    }
}
