//! Which owned types can derive the standard traits that `Config::derive_where_possible` asks for.

use std::collections::BTreeSet;

use express_dictionary::{Dictionary, Domain, DomainIndex, Form, Named, TypeBody};

use super::layout::{fixed_length, holds_itself};
use super::options;
use super::scope::Scope;
use super::selector::Selected;
use crate::Config;

/// The traits that can be asked for, each after those that it needs.
pub(crate) const TRAITS: [&str; 6] = ["Copy", "Default", "Eq", "Hash", "PartialOrd", "Ord"];

/// What a newtype derives without any option.
pub(crate) fn usual_derives(form: Form) -> &'static [&'static str] {
    match form {
        Form::Real | Form::Number => &["Debug", "Clone", "Copy", "PartialEq", "PartialOrd"],
        Form::Integer | Form::Boolean | Form::Logical | Form::Enumeration(_) => {
            &["Debug", "Clone", "Copy", "PartialEq", "Eq", "Hash"]
        }
        Form::String | Form::Binary => &["Debug", "Clone", "PartialEq", "Eq", "Hash"],
        _ => &["Debug", "Clone", "PartialEq"],
    }
}

/// Each type with each trait that it gets from the option.
#[derive(Default)]
pub(crate) struct Derives(BTreeSet<(Named, &'static str)>);

impl Derives {
    pub fn new(config: &Config, dictionary: &Dictionary, scope: &Scope) -> Self {
        if config.possible_derives.is_empty() {
            return Self::default();
        }
        let all = || {
            scope
                .entities()
                .map(Named::Entity)
                .chain(scope.types().map(Named::Type))
        };
        let mut wanted = chosen(&config.possible_derives, dictionary, &all);
        for (named, _) in Vec::from_iter(wanted.iter().copied().filter(|it| it.1 == "Ord")) {
            wanted.extend([(named, "Eq"), (named, "PartialOrd")]);
        }
        let mut search = Search {
            dictionary,
            scope,
            given: chosen(&config.derives, dictionary, &all),
            wanted,
        };
        // Types may hold each other, so all start with every trait, and lose those that a part of them lacks.
        while let lacking @ [_, ..] = &Vec::from_iter(
            search
                .wanted
                .iter()
                .copied()
                .filter(|&(named, name)| !search.can(named, name)),
        )[..]
        {
            search
                .wanted
                .retain(|it| lacking.binary_search(it).is_err());
        }
        Self(search.wanted)
    }

    pub fn of(&self, named: Named) -> impl Iterator<Item = &'static str> {
        TRAITS
            .into_iter()
            .filter(move |&name| self.0.contains(&(named, name)))
    }
}

/// The standard traits that some options name, with the types that they name them for.
fn chosen<I: Iterator<Item = Named>>(
    options: &[Selected],
    dictionary: &Dictionary,
    all: &dyn Fn() -> I,
) -> BTreeSet<(Named, &'static str)> {
    let mut chosen = BTreeSet::new();
    for Selected { selector, text } in options {
        let paths = options::derives(text).unwrap_or_default();
        let names = Vec::from_iter(paths.iter().filter_map(standard_trait));
        for named in all().filter(|&it| selector.matches(dictionary, it)) {
            chosen.extend(names.iter().map(|&name| (named, name)));
        }
    }
    chosen
}

/// The one of [`TRAITS`] that a path names.
pub(crate) fn standard_trait(path: &syn::Path) -> Option<&'static str> {
    let last = path.segments.last()?;
    TRAITS.into_iter().find(|name| last.ident == name)
}

struct Search<'a> {
    dictionary: &'a Dictionary,
    scope: &'a Scope,
    /// What `Config::derive` adds in any case.
    given: BTreeSet<(Named, &'static str)>,
    wanted: BTreeSet<(Named, &'static str)>,
}

impl Search<'_> {
    /// Whether all that a type holds has the trait, as far as is known yet.
    fn can(&self, named: Named, name: &'static str) -> bool {
        let dictionary = self.dictionary;
        if name == "Ord" && !(self.has(named, "Eq") && self.has(named, "PartialOrd")) {
            return false;
        }
        let ty = match named {
            Named::Type(ty) => ty,
            Named::Entity(entity) => {
                let mut fields = dictionary
                    .shape(entity)
                    .explicit
                    .iter()
                    .filter(|it| !it.derived);
                return !(name == "Default" && dictionary.entity_data(entity).is_abstract)
                    && fields.all(|it| {
                        (it.optional && name == "Default") || self.domain_has(it.domain, name, true)
                    });
            }
        };
        match dictionary.type_data(ty).body {
            // No variant is the obvious default.
            TypeBody::Enumeration(_) | TypeBody::Select(_) if name == "Default" => false,
            TypeBody::Enumeration(_) => true,
            TypeBody::Select(_) => {
                let mut leaves = dictionary
                    .closure(ty)
                    .leaves
                    .iter()
                    .filter(|&&it| self.scope.has(it));
                leaves.all(|&leaf| match leaf {
                    Named::Type(held) if name == "Copy" && holds_itself(dictionary, held, true) => {
                        false
                    }
                    _ => self.held_has(leaf, name),
                })
            }
            // A newtype holds what its chain of names ends in.
            TypeBody::Defined(mut domain) => {
                let mut last = ty;
                while let Domain::Named(Named::Type(next)) = *dictionary.domain(domain)
                    && let TypeBody::Defined(underlying) = dictionary.type_data(next).body
                {
                    (domain, last) = (underlying, next);
                }
                self.domain_has(domain, name, !holds_itself(dictionary, last, false))
            }
        }
    }

    /// Without `arrays`, every aggregate is a `Vec`.
    fn domain_has(&self, domain: DomainIndex, name: &'static str, arrays: bool) -> bool {
        match self.dictionary.domain(domain) {
            Domain::Integer | Domain::Boolean | Domain::Logical => true,
            Domain::Real(_) | Domain::Number => matches!(name, "Copy" | "Default" | "PartialOrd"),
            Domain::String(..) | Domain::Binary(..) => name != "Copy",
            Domain::Generic | Domain::GenericEntity => false,
            Domain::Named(named) => self.held_has(*named, name),
            Domain::Aggregate(of) => {
                let is_vec = !arrays || fixed_length(of).is_none();
                match name {
                    "Default" if is_vec || of.optional => true,
                    "Copy" if is_vec => false,
                    _ => self.domain_has(of.element, name, arrays),
                }
            }
        }
    }

    /// An entity is held as its `Id`.
    fn held_has(&self, named: Named, name: &'static str) -> bool {
        match named {
            Named::Entity(_) => name != "Default",
            Named::Type(_) => self.has(named, name),
        }
    }

    fn has(&self, named: Named, name: &'static str) -> bool {
        let is_usual = matches!(named, Named::Type(ty) if usual_derives(self.dictionary.type_form(ty)).contains(&name));
        is_usual || self.given.contains(&(named, name)) || self.wanted.contains(&(named, name))
    }
}
