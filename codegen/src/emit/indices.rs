//! Names for the numbers by which the dictionary knows entities, types and attributes.
//!
//! Only this file of a module changes when a new declaration shifts those numbers. Variants compile
//! much faster than constants.

use express_dictionary::Named;
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::file::number;
use crate::plan::Plan;
use crate::plan::names::ident;

impl Emitter<'_> {
    pub(super) fn indices(&self) -> TokenStream {
        let Plan {
            dictionary,
            names,
            scope,
            ..
        } = self.plan;
        let entities = variants(
            scope
                .entities()
                .map(|entity| (entity.0, names.of(Named::Entity(entity)))),
        );
        let types = variants(scope.types().map(|ty| (ty.0, names.of(Named::Type(ty)))));
        let attributes = dictionary.data().attributes.enumerated();
        let attributes =
            attributes.filter(|(_, attribute)| scope.has(Named::Entity(attribute.entity)));
        let attributes = variants(attributes.map(|(index, _)| (index.0, names.index(index))));
        quote! {
            /// Each entity, at its position in `dictionary.bin`.
            pub(super) enum Entity { #entities }
            /// Each type, at its position in `dictionary.bin`.
            pub(super) enum Type { #types }
            /// Each attribute, at its position in `dictionary.bin`.
            pub(super) enum Attribute { #attributes }
        }
    }
}

/// Only a variant after a gap, which a subset leaves, states its number.
fn variants<'a>(names: impl Iterator<Item = (u32, &'a str)>) -> TokenStream {
    let mut next = 0;
    let variants = names.map(|(index, name)| {
        let is_next = std::mem::replace(&mut next, index + 1) == index;
        let (name, index) = (ident(name), (!is_next).then(|| number(index)).into_iter());
        quote!(#name #(= #index)*,)
    });
    variants.collect()
}
