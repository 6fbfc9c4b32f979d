//! The enum for the items of an enumerated property.

use proc_macro2::TokenStream;
use quote::quote;

use super::super::names;
use super::super::resolve::Enumeration;
use super::{Types, docs};

pub fn items(enumeration: &Enumeration, types: &Types) -> TokenStream {
    let Enumeration { key, name, items } = enumeration;
    let ty = types.ident(key);
    let names = names::camel(items.iter().map(String::as_str));
    let variants: Vec<_> = items
        .iter()
        .map(|item| names::ident(&names[item.as_str()]))
        .collect();
    let item_docs = items.iter().map(|item| docs([format!("`{item}`")]));
    let title = docs([format!("The items of `{name}`.")]);
    quote! {
        #title
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum #ty {
            #(#item_docs #variants,)*
        }
        enumeration!(#ty { name: #name, items: [#(#variants = #items),*] });
    }
}
