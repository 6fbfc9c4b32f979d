//! The patterns by which options choose declarations, attributes and items.

use express_dictionary::{Dictionary, Named, TypeBody};
use express_host::spelling::did_you_mean;

/// An option's text, and what it is for.
#[derive(Debug, Clone)]
pub(crate) struct Selected {
    pub selector: Selector,
    pub text: String,
}

impl Selected {
    pub fn new(selector: String, text: String) -> Self {
        Self {
            selector: Selector::new(&selector),
            text,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Selector {
    pub source: String,
    declaration: String,
    /// The pattern for an attribute or an item.
    member: Option<String>,
}

impl Selector {
    pub fn new(source: &str) -> Self {
        let source = source.trim();
        let (declaration, member) = source
            .split_once('.')
            .map_or((source, None), |(left, right)| (left, Some(right)));
        Self {
            source: source.to_owned(),
            declaration: declaration.to_owned(),
            member: member.map(str::to_owned),
        }
    }

    pub fn is_for_members(&self) -> bool {
        self.member.is_some()
    }

    /// Whether it chooses a declaration itself.
    pub fn matches(&self, dictionary: &Dictionary, named: Named) -> bool {
        self.member.is_none() && self.matches_owner(dictionary, named)
    }

    /// Whether it chooses an attribute or an item of `owner`.
    pub fn matches_member(&self, dictionary: &Dictionary, owner: Named, name: &str) -> bool {
        self.member
            .as_ref()
            .is_some_and(|pattern| glob(pattern, name))
            && self.matches_owner(dictionary, owner)
    }

    /// Whether it chooses anything in a schema.
    pub fn matches_any(&self, dictionary: &Dictionary) -> bool {
        declarations(dictionary).any(|named| {
            let has = |name: &str| self.matches_member(dictionary, named, name);
            match named {
                _ if self.member.is_none() => self.matches(dictionary, named),
                Named::Entity(entity) => dictionary.entity_data(entity).attributes.iter().any(|&attribute| has(&dictionary.attribute(attribute).name)),
                Named::Type(ty) => matches!(&dictionary.type_data(ty).body, TypeBody::Enumeration(items) if items.iter().any(|item| has(item))),
            }
        })
    }

    /// For a selector that chooses nothing, the name that it may have meant.
    pub fn advice(&self, dictionary: &Dictionary) -> String {
        let mut names: Vec<String> = declarations(dictionary)
            .map(|it| dictionary.name_of(it).to_owned())
            .collect();
        if self.member.is_some() {
            let attributes = dictionary.data().attributes.iter();
            names = attributes
                .map(|it| format!("{}.{}", dictionary.entity_data(it.entity).name, it.name))
                .collect();
        }
        did_you_mean(
            self.source.trim_end_matches('+'),
            names.iter().map(String::as_str),
        )
    }

    fn matches_owner(&self, dictionary: &Dictionary, named: Named) -> bool {
        if let Some(supertype) = self.declaration.strip_suffix('+') {
            let Named::Entity(entity) = named else {
                return false;
            };
            let mut lineage = dictionary.shape(entity).entities.iter();
            return lineage.any(|&it| glob(supertype, &dictionary.entity_data(it).name));
        }
        let Some(kind) = self.declaration.strip_prefix('@') else {
            return glob(&self.declaration, dictionary.name_of(named));
        };
        kind.eq_ignore_ascii_case(match named {
            Named::Entity(_) => "entity",
            Named::Type(ty) => match dictionary.type_data(ty).body {
                TypeBody::Defined(_) => "type",
                TypeBody::Enumeration(_) => "enumeration",
                TypeBody::Select(_) => "select",
            },
        })
    }
}

/// The entities and types that are not local to an algorithm.
pub(crate) fn declarations(dictionary: &Dictionary) -> impl Iterator<Item = Named> {
    let data = dictionary.data();
    let entities = data
        .entities
        .enumerated()
        .filter(|(_, entity)| !entity.local)
        .map(|(index, _)| Named::Entity(index));
    entities.chain(
        data.types
            .enumerated()
            .filter(|(_, ty)| !ty.local)
            .map(|(index, _)| Named::Type(index)),
    )
}

fn glob(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else {
        return pattern.eq_ignore_ascii_case(name);
    };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let name = name.to_ascii_lowercase();
    let inner = name
        .strip_prefix(&first.to_ascii_lowercase())
        .and_then(|name| name.strip_suffix(&last.to_ascii_lowercase()));
    let pass = |name: &str, piece: &str| name.find(piece).map(|at| at + piece.len());
    inner.is_some_and(|inner| {
        middle
            .to_ascii_lowercase()
            .split('*')
            .try_fold(inner, |name, piece| Some(&name[pass(name, piece)?..]))
            .is_some()
    })
}
