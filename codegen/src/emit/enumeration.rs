//! An ENUMERATION as an enum.

use express_dictionary::{Named, TypeIndex};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::decorate::alias;
use crate::plan::names::ident;

impl Emitter<'_> {
    pub(super) fn enumeration(&self, ty: TypeIndex, items: &[String]) -> TokenStream {
        let (dictionary, named) = (self.plan.dictionary, Named::Type(ty));
        let data = dictionary.type_data(ty);
        let names = self.plan.names.items(ty);
        let variants = items
            .iter()
            .zip(names)
            .enumerate()
            .map(|(position, (item, name))| {
                let (doc, alias) = (
                    self.comments.add(self.docs.item(ty, position)),
                    alias(item, name),
                );
                let extra = self
                    .extra_attributes(|selector| selector.matches_member(dictionary, named, item));
                let name = ident(name);
                quote!(#doc #alias #extra #name)
            });
        let heading = self.heading(
            named,
            &["Debug", "Clone", "Copy", "PartialEq", "Eq", "Hash"],
            false,
        );
        let open = data.extensible.then(|| quote!(#[non_exhaustive]));
        let (name, express) = (self.name(named), dictionary.type_keyword(ty));
        let names = names.iter().map(|name| ident(name));
        let serde = self.with_serde(quote!(rt::serde_as_text!(#name);));
        quote! {
            #heading #open
            pub enum #name { #(#variants,)* }
            rt::enumeration!(#name { name: #express, items: [#(#names = #items),*] });
            #serde
        }
    }
}
