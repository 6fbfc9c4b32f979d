//! A defined TYPE as a newtype over what it finally stands for.

use express_dictionary::{Domain, DomainIndex, Form, Named, TypeBody, TypeIndex};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::decorate::allow;
use crate::plan::derives::usual_derives;
use crate::plan::layout::holds_itself;

impl Emitter<'_> {
    pub(super) fn newtype(&self, ty: TypeIndex, mut domain: DomainIndex) -> TokenStream {
        let dictionary = self.plan.dictionary;
        let (mut wider, mut last) = (Vec::new(), ty);
        while let Domain::Named(Named::Type(next)) = *dictionary.domain(domain)
            && let TypeBody::Defined(underlying) = dictionary.type_data(next).body
        {
            wider.push(self.name(Named::Type(next)));
            (domain, last) = (underlying, next);
        }
        let root = self.owned_type(domain, !holds_itself(dictionary, last, false));

        let form = dictionary.form(domain);
        let derives = usual_derives(form);
        let heading = self.heading(Named::Type(ty), derives, true);
        let allow = allow(&[(self.is_owned_complex(domain), "type_complexity")]);
        let (name, express) = (self.name(Named::Type(ty)), dictionary.type_keyword(ty));
        let express = (!self.plan.renames_select(ty)).then(|| quote!(, #express));
        let text = (form == Form::String).then(|| quote!(rt::text!(#name);));
        let widens = (!wider.is_empty()).then(|| quote!(rt::widens!(#name, [#(#wider),*]);));
        quote! {
            #heading #allow
            pub struct #name(pub #root);
            rt::newtype!(#name, #root #express);
            #text
            #widens
        }
    }
}
