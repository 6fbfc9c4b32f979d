//! The impls from which the compiler tells whether a set applies to a view.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::super::{Psets, names};

pub fn items(psets: &Psets) -> TokenStream {
    let dictionary = &psets.dictionary;
    let mut items = quote!(
        use super::schema::*;
        use super::{holders, scope};
    );

    let all = BTreeSet::from_iter(dictionary.entities().map(|entity| entity.name()));
    let entities = all.iter().map(|name| names::ident(name));
    let views = all.iter().map(|name| format_ident!("{name}View"));
    items.extend(quote!(holders!(#(#entities #views),*);));

    for scope in BTreeSet::from_iter(psets.sets.iter().map(|set| &set.applicability.scope)) {
        let mut pending: Vec<_> = scope
            .iter()
            .filter_map(|name| dictionary.entity(name))
            .collect();
        let mut within = BTreeSet::new();
        while let Some(entity) = pending.pop() {
            within.insert(entity.name());
            pending.extend(entity.subtypes());
        }
        let (scope, within) = (
            scope.iter().map(|name| names::ident(name)),
            within.into_iter().map(names::ident),
        );
        items.extend(quote!(scope!((#(#scope,)*), [#(#within),*]);));
    }
    items
}
