//! FUNCTIONs and CONSTANTs as Rust functions, which the runtime evaluates.

use std::collections::BTreeSet;

use express_dictionary::{DomainIndex, Form, Named, TypeBody, TypeIndex};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::decorate::{ARGUMENTS_MAX, DISALLOWED_NAMES, alias, allow};
use super::file::{doc, number, print};
use crate::Error;
use crate::config::When;
use crate::plan::callables::Callable;
use crate::plan::names::ident;
use crate::plan::scope::named_in;

/// From this many levels on, clippy may call the type of a parameter too complex.
const PARAMETER_LEVELS_MAX: usize = 3;

impl Emitter<'_> {
    /// The modules that have something in them.
    fn callable_modules(&self) -> impl Iterator<Item = (&'static str, &[Callable])> {
        let callables = &self.plan.callables;
        let modules = [
            ("functions.rs", &callables.functions[..]),
            ("constants.rs", &callables.constants[..]),
        ];
        modules.into_iter().filter(|(_, all)| !all.is_empty())
    }

    /// The declarations of the modules, for the root.
    pub(super) fn function_modules(&self) -> TokenStream {
        let feature = match &self.plan.config.functions {
            When::Feature(feature) => Some(feature.as_str()),
            _ => None,
        };
        let condition = feature.map(|feature| quote!(#[cfg(any(doc, feature = #feature))]));
        let modules = self.callable_modules().map(|(file, _)| {
            let name = file.trim_end_matches(".rs");
            let doc = doc(&self.docs.callable_module(name == "functions", feature));
            let inception = allow(&[(self.plan.module == name, "module_inception")]);
            let name = ident(name);
            quote! {
                #doc #condition #inception
                pub mod #name {
                    #[allow(unused_imports)]
                    use super::{rt, runtime, runtime::{Instance, List, Result}, view::*};
                    include!(#file);
                }
            }
        });
        modules.collect()
    }

    /// The name and the text of each module's file.
    pub(super) fn function_files(&self) -> Result<Vec<(&'static str, String)>, Error> {
        let files = self.callable_modules().map(|(file, all)| {
            let (functions, arguments) = (
                all.iter()
                    .map(|it| self.callable(it, file == "constants.rs")),
                self.arguments(all),
            );
            Ok((
                file,
                self.comments
                    .fill_in(&print("", quote!(#(#functions)* #arguments))?),
            ))
        });
        files.collect()
    }

    fn callable(&self, callable: &Callable, is_constant: bool) -> TokenStream {
        let Callable {
            name, parameters, ..
        } = callable;
        let doc = self.comments.add(self.docs.callable(callable.declaration));
        let alias = alias(self.plan.unit.name_of(callable.declaration), name);
        let (result, index) = (self.view_type(callable.returns), number(callable.index));
        let types = Vec::from_iter(
            parameters
                .iter()
                .map(|(_, domain)| self.parameter_type(*domain, &mut Vec::new())),
        );
        // Each slice, and each pair of angle brackets, is one more level.
        let is_complex =
            |ty: &TokenStream| ty.to_string().matches(['[', '<']).count() >= PARAMETER_LEVELS_MAX;
        let allow = allow(&[
            (parameters.len() >= ARGUMENTS_MAX, "too_many_arguments"),
            (
                parameters
                    .iter()
                    .any(|(name, _)| DISALLOWED_NAMES.contains(&name.as_str())),
                "disallowed_names",
            ),
            (
                result.is_complex_within(2) || types.iter().any(is_complex),
                "type_complexity",
            ),
            (
                !types.iter().any(|it| it.to_string().contains('\'')),
                "needless_lifetimes",
            ),
        ]);
        let (mut declared, mut passed) = (Vec::new(), Vec::new());
        for ((name, domain), ty) in parameters.iter().zip(types) {
            let name = ident(name);
            if matches!(self.plan.dictionary.form(*domain), Form::Aggregate(..)) {
                declared.push(quote!(#name: #ty));
                passed.push(quote!(&#name));
            } else {
                declared.push(quote!(#name: impl Into<Option<#ty>>));
                passed.push(quote!(&#name.into()));
            }
        }
        let (name, ty) = (ident(name), &result.tokens);
        let (ty, body) = match (is_constant, result.borrows) {
            (true, _) => (quote!(#ty), quote!(rt::constant(model, #index))),
            (false, true) => (
                quote!(Option<#ty>),
                quote!(rt::call(model, #index, &[#(#passed),*])),
            ),
            (false, false) => (
                quote!(Option<#ty>),
                quote!(rt::call_for_value(model, #index, &[#(#passed),*])),
            ),
        };
        quote! {
            #doc #alias #allow
            #[inline]
            pub fn #name<'m>(model: &'m super::Model, #(#declared),*) -> Result<#ty> { #body }
        }
    }

    /// What a view would give, but with a slice for each aggregate. `open` holds the types of the members of those around it.
    fn parameter_type(&self, domain: DomainIndex, open: &mut Vec<DomainIndex>) -> TokenStream {
        match self.plan.dictionary.form(domain) {
            // A list of itself has no finite type.
            Form::Aggregate(element, _) if open.contains(&element) => quote!(runtime::ValueRef<'m>),
            Form::Aggregate(element, is_optional) => {
                open.push(element);
                let member = self.parameter_type(element, open);
                if is_optional {
                    quote!(&[Option<#member>])
                } else {
                    quote!(&[#member])
                }
            }
            _ => self.view_type(domain).tokens,
        }
    }

    /// Makes an argument of each enumeration and select that a parameter may hold.
    fn arguments(&self, all: &[Callable]) -> TokenStream {
        let dictionary = self.plan.dictionary;
        let parameters = all.iter().flat_map(|it| &it.parameters);
        let mut pending =
            Vec::from_iter(parameters.filter_map(|(_, domain)| named_in(dictionary, *domain)));
        let mut types: BTreeSet<TypeIndex> = BTreeSet::new();
        while let Some(named) = pending.pop() {
            if let Named::Type(ty) = named
                && types.insert(ty)
            {
                match dictionary.type_data(ty).body {
                    TypeBody::Defined(domain) => pending.extend(named_in(dictionary, domain)),
                    TypeBody::Select(_) => {
                        pending.extend(self.plan.leaves_of(ty).into_iter().map(|(_, leaf)| leaf))
                    }
                    TypeBody::Enumeration(_) => {}
                }
            }
        }
        types
            .into_iter()
            .filter_map(|ty| self.argument(ty))
            .collect()
    }

    fn argument(&self, ty: TypeIndex) -> Option<TokenStream> {
        let (dictionary, named) = (self.plan.dictionary, Named::Type(ty));
        match dictionary.type_data(ty).body {
            TypeBody::Defined(_) => None,
            TypeBody::Enumeration(_) => {
                let name = self.name(named);
                Some(quote!(rt::argument!(super::#name);))
            }
            TypeBody::Select(_) => {
                let variants = self.plan.leaves_of(ty).into_iter().map(|(_, leaf)| {
                    let variant = self.name(leaf);
                    match leaf {
                        Named::Entity(_) => quote!(#variant),
                        Named::Type(leaf) => {
                            let express = dictionary.type_keyword(leaf);
                            quote!(#variant = #express)
                        }
                    }
                });
                let variants = variants.chain(self.plan.cuts(ty).then(|| quote!(Other)));
                let (view, lifetime) = (
                    self.view_name(named),
                    self.view_named(named).borrows.then(|| quote!(::<'m>)),
                );
                Some(quote!(rt::select_argument!(#view #lifetime { variants: [#(#variants),*] });))
            }
        }
    }
}
