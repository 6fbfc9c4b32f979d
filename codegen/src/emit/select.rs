//! A SELECT as an enum of its leaves, owned and as a view.

use express_dictionary::{Form, Named, TypeIndex};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::decorate::allow;
use super::file::number;
use crate::plan::layout::holds_itself;
use crate::plan::names::ident;

impl Emitter<'_> {
    pub(super) fn select(&self, select: TypeIndex) -> TokenStream {
        let (dictionary, named) = (self.plan.dictionary, Named::Type(select));
        let leaves = self.plan.leaves_of(select);
        let variants = leaves.iter().map(|&(_, leaf)| {
            let (doc, variant, ty) = (
                self.comments.add(self.docs.variant(leaf, false)),
                self.name(leaf),
                self.owned_named(leaf),
            );
            match leaf {
                Named::Type(leaf) if holds_itself(dictionary, leaf, true) => {
                    quote!(#doc #variant(Box<#ty>))
                }
                _ => quote!(#doc #variant(#ty)),
            }
        });
        let is_aggregate = |leaf: Named| matches!(leaf, Named::Type(ty) if matches!(dictionary.type_form(ty), Form::Aggregate(..)));
        let allow = allow(&[(
            leaves.iter().any(|&(_, leaf)| is_aggregate(leaf)),
            "large_enum_variant",
        )]);
        let heading = self.heading(named, &["Debug", "Clone", "PartialEq"], true);
        let (name, open, arms) = (self.name(named), self.openness(select), self.arms(select));

        let names = |entities: bool| -> Vec<_> {
            let chosen = leaves
                .iter()
                .filter(|(_, leaf)| matches!(leaf, Named::Entity(_)) == entities);
            chosen.map(|&(_, leaf)| self.name(leaf)).collect()
        };
        let (entities, types) = (names(true), names(false));
        let from_id =
            (!entities.is_empty()).then(|| quote!(rt::from_id!(#name, [#(#entities),*]);));
        let from_leaves =
            (!types.is_empty()).then(|| quote!(rt::from_leaves!(#name, [#(#types),*]);));
        let nested = dictionary.closure(select).nested.iter().copied();
        let from_nested = nested
            .filter(|&nested| self.plan.scope.has(Named::Type(nested)))
            .map(|nested| {
                let nested_name = self.name(Named::Type(nested));
                if self.plan.renames_select(nested) {
                    return quote!(rt::from_renamed!(#name, #nested_name););
                }
                let variants = self
                    .plan
                    .leaves_of(nested)
                    .into_iter()
                    .map(|(_, leaf)| self.name(leaf))
                    .chain(self.plan.cuts(nested).then(|| ident("Other")));
                quote!(rt::from_nested!(#name, #nested_name, [#(#variants),*]);)
            });
        let other = self.other_variant(select, quote!(Id<()>));
        quote! {
            #heading #open #allow
            pub enum #name { #(#variants,)* #other }
            rt::select!(#name { #arms });
            #from_id
            #from_leaves
            #(#from_nested)*
        }
    }

    pub(super) fn select_view(&self, select: TypeIndex) -> TokenStream {
        let named = Named::Type(select);
        let leaves: Vec<_> = self
            .plan
            .leaves_of(select)
            .into_iter()
            .map(|(_, leaf)| (leaf, self.view_named(leaf)))
            .collect();
        let variants = leaves.iter().map(|(leaf, ty)| {
            let (doc, variant, ty) = (
                self.comments.add(self.docs.variant(*leaf, true)),
                self.name(*leaf),
                &ty.tokens,
            );
            quote!(#doc #variant(#ty))
        });
        let copy = leaves
            .iter()
            .all(|(_, ty)| ty.is_copy)
            .then(|| quote!(Copy,));
        let allow = allow(&[(
            leaves.iter().any(|(_, ty)| ty.is_complex()),
            "type_complexity",
        )]);
        let (doc, view_name) = (
            self.comments.add(self.docs.view(named)),
            self.view_name(named),
        );
        let view = self.view_named(named);
        let (view, lifetime) = (view.tokens, view.borrows.then(|| quote!(::<'m>)));
        let (name, open, arms) = (self.name(named), self.openness(select), self.arms(select));
        let other = self.other_variant(select, quote!(Instance<'m>));
        quote! {
            #doc
            #[derive(Debug, Clone, #copy PartialEq)]
            #open #allow
            pub enum #view { #(#variants,)* #other }
            rt::select_view!(#view_name #lifetime { select: #name, #arms });
        }
    }

    /// Each variant with the position of its leaf in the dictionary.
    fn arms(&self, select: TypeIndex) -> TokenStream {
        let arms = self
            .plan
            .leaves_of(select)
            .into_iter()
            .map(|(position, leaf)| {
                let (position, variant) = (number(position), self.name(leaf));
                quote!(#variant = #position)
            });
        let other = self.plan.cuts(select).then(|| quote!(, other: Other));
        quote!(leaves: [#(#arms),*] #other)
    }

    /// The variant for the entities that a subset leaves out of a select, if it does.
    fn other_variant(&self, select: TypeIndex, ty: TokenStream) -> Option<TokenStream> {
        self.plan.cuts(select).then(|| {
            quote! {
                /// An instance of an entity that the subset leaves out.
                Other(#ty),
            }
        })
    }

    /// A select may get more variants if a subset cuts it, or if it can be extended.
    fn openness(&self, select: TypeIndex) -> Option<TokenStream> {
        let (dictionary, closure) = (self.plan.dictionary, self.plan.dictionary.closure(select));
        let is_extensible = closure
            .nested
            .iter()
            .chain([&select])
            .any(|&ty| dictionary.type_data(ty).extensible);
        (is_extensible || self.plan.cuts(select)).then(|| quote!(#[non_exhaustive]))
    }
}
