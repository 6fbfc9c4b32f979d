//! Which declarations get Rust types: all, or a subset and what it needs.

use express_dictionary::{
    Dictionary, Domain, DomainIndex, EntityIndex, Named, Table, TypeBody, TypeIndex,
};

use super::selector::{Selector, declarations};

pub(crate) struct Scope {
    entities: Table<EntityIndex, bool>,
    types: Table<TypeIndex, bool>,
}

impl Scope {
    pub fn new(dictionary: &Dictionary, only: Option<&[String]>) -> Self {
        let data = dictionary.data();
        let mut scope = Self {
            entities: data.entities.map(|_| false),
            types: data.types.map(|_| false),
        };
        let selectors: Option<Vec<_>> =
            only.map(|names| names.iter().map(|name| Selector::new(name)).collect());
        let is_wanted = |&named: &Named| {
            selectors.as_ref().is_none_or(|all| {
                all.iter()
                    .any(|selector| selector.matches(dictionary, named))
            })
        };
        let mut pending: Vec<Named> = declarations(dictionary).filter(is_wanted).collect();
        while let Some(named) = pending.pop() {
            let seen = match named {
                Named::Entity(entity) => &mut scope.entities[entity],
                Named::Type(ty) => &mut scope.types[ty],
            };
            if !std::mem::replace(seen, true) {
                pending.extend(needs(dictionary, named));
            }
        }
        scope
    }

    pub fn has(&self, named: Named) -> bool {
        match named {
            Named::Entity(entity) => self.entities[entity],
            Named::Type(ty) => self.types[ty],
        }
    }

    /// Whether a type expression has a Rust type.
    pub fn has_domain(&self, dictionary: &Dictionary, domain: DomainIndex) -> bool {
        named_in(dictionary, domain).is_none_or(|named| self.has(named))
    }

    pub fn entities(&self) -> impl Iterator<Item = EntityIndex> {
        self.entities.indices().filter(|&it| self.entities[it])
    }

    pub fn types(&self) -> impl Iterator<Item = TypeIndex> {
        self.types.indices().filter(|&it| self.types[it])
    }
}

/// The declaration that a type expression names, inside any aggregates.
pub(crate) fn named_in(dictionary: &Dictionary, domain: DomainIndex) -> Option<Named> {
    match dictionary.domain(domain) {
        Domain::Named(named) => Some(*named),
        Domain::Aggregate(of) => named_in(dictionary, of.element),
        _ => None,
    }
}

fn needs(dictionary: &Dictionary, named: Named) -> Vec<Named> {
    match named {
        Named::Entity(entity) => {
            let data = dictionary.entity_data(entity);
            let stored = data
                .attributes
                .iter()
                .map(|&attribute| dictionary.attribute(attribute));
            let stored = stored
                .filter(|attribute| attribute.kind == express_dictionary::AttributeKind::Explicit);
            let supertypes = data.supertypes.iter().copied().map(Named::Entity);
            // A derived value of a plain type costs little, and pulls in no entity.
            let derived = data.attributes.iter().filter_map(|&attribute| {
                named_in(dictionary, dictionary.attribute(attribute).domain)
            });
            let derived = derived.filter(|named| matches!(named, Named::Type(_)));
            supertypes
                .chain(stored.filter_map(|attribute| named_in(dictionary, attribute.domain)))
                .chain(derived)
                .collect()
        }
        Named::Type(ty) => match &dictionary.type_data(ty).body {
            TypeBody::Defined(domain) => named_in(dictionary, *domain).into_iter().collect(),
            TypeBody::Enumeration(_) => Vec::new(),
            TypeBody::Select(_) => dictionary
                .closure(ty)
                .leaves
                .iter()
                .copied()
                .filter(|leaf| matches!(leaf, Named::Type(_)))
                .collect(),
        },
    }
}
