//! An ENTITY as a view.

use express_dictionary::{AttributeKind, EntityIndex, Form, Member, Named};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::decorate::{alias, allow};
use super::file::{doc, number};
use crate::plan::names::ident;

impl Emitter<'_> {
    pub(super) fn entity_view(&self, entity: EntityIndex) -> TokenStream {
        let (dictionary, named) = (self.plan.dictionary, Named::Entity(entity));
        let parent = dictionary.entity_data(entity).supertypes.first().copied();

        // What the first supertype's view has just so is reached through `Deref`.
        let inherited = parent
            .map(|parent| self.plan.names.members(dictionary, parent))
            .unwrap_or_default();
        let is_inherited = |(member, name): &(&Member, String)| {
            inherited.iter().any(|(other, other_name)| {
                other.attribute == member.attribute
                    && other.optional == member.optional
                    && other_name == name
            })
        };
        let members = self.plan.names.members(dictionary, entity);
        let own = members.iter().filter(|found| {
            !is_inherited(found) && self.plan.scope.has_domain(dictionary, found.0.domain)
        });
        let instance = self.instance_in_view(entity);
        let mut methods: Vec<_> = own
            .map(|(member, name)| self.accessor(entity, member, name, &instance))
            .collect();
        let (subtype_method, subtype_enum) = self.subtypes(entity, &instance).unzip();
        methods.extend(subtype_method);

        let (name, view) = (self.name(named), self.view_name(named));
        let parent = parent.map_or_else(
            || ident("Instance"),
            |parent| self.view_name(Named::Entity(parent)),
        );
        let doc = doc(&self.docs.view(named));
        let methods = (!methods.is_empty()).then(|| quote!(impl<'m> #view<'m> { #(#methods)* }));
        quote! {
            #doc
            pub struct #view<'m>(#parent<'m>);
            #methods
            rt::view!(#view, #name, #parent, #instance);
            #subtype_enum
        }
    }

    /// The `Instance` inside `self`. Naming its fields compiles much faster than following `Deref`.
    fn instance_in_view(&self, entity: EntityIndex) -> TokenStream {
        let parent = |&entity: &EntityIndex| {
            let data = self.plan.dictionary.entity_data(entity);
            data.supertypes.first().copied()
        };
        let steps = std::iter::successors(Some(entity), parent).map(|_| number(0));
        quote!(self #(.#steps)*)
    }

    fn accessor(
        &self,
        entity: EntityIndex,
        member: &Member,
        name: &str,
        instance: &TokenStream,
    ) -> TokenStream {
        let attribute = self.plan.dictionary.attribute(member.attribute);
        let (origin, own) = (number(member.origin.0), number(member.attribute.0));
        let ty = self.view_type(member.domain);
        let value = &ty.tokens;
        let (result, body) = match attribute.kind {
            AttributeKind::Inverse(source, _)
                if matches!(
                    self.plan.dictionary.form(member.domain),
                    Form::Aggregate(..)
                ) =>
            {
                let source = self.view_name(Named::Entity(source));
                (
                    quote!(Inverse<'m, #source<'m>>),
                    quote!(rt::inverse(#instance, #own)),
                )
            }
            AttributeKind::Inverse(..) => (
                quote!(Result<#value>),
                quote!(rt::single_inverse(#instance, #own)),
            ),
            AttributeKind::Derived if !ty.borrows => (
                quote!(Result<#value>),
                quote!(rt::derived(#instance, #origin)),
            ),
            AttributeKind::Explicit if member.optional => (
                quote!(Option<#value>),
                quote!(rt::optional(#instance, #origin)),
            ),
            _ => (
                quote!(Result<#value>),
                quote!(rt::mandatory(#instance, #origin)),
            ),
        };
        let allow = allow(&[
            (
                ["from_", "into_", "to_"]
                    .iter()
                    .any(|prefix| name.starts_with(prefix)),
                "wrong_self_convention",
            ),
            (name == "len", "len_without_is_empty"),
            (ty.is_complex(), "type_complexity"),
        ]);
        let doc = doc(&self.docs.accessor(entity, member));
        let alias = (attribute.entity == entity).then(|| alias(&attribute.name, name));
        let name = ident(name);
        quote! {
            #doc #alias #allow #[inline]
            pub fn #name(&self) -> #result { #body }
        }
    }

    /// The method `subtype` and the enum that it gives, if the entity has subtypes.
    fn subtypes(
        &self,
        entity: EntityIndex,
        instance: &TokenStream,
    ) -> Option<(TokenStream, TokenStream)> {
        let subtypes =
            Some(self.plan.subtypes_of(entity)).filter(|subtypes| !subtypes.is_empty())?;
        let name = ident(&self.plan.names.subtype_enum(entity));
        let indices = subtypes.iter().map(|&subtype| number(subtype.0));
        let arms = subtypes.iter().enumerate().map(|(position, &subtype)| {
            let (position, named) = (number(position), Named::Entity(subtype));
            let (variant, view) = (self.name(named), self.view_name(named));
            let value = match self.plan.dictionary.entity_data(subtype).supertypes[0] == entity {
                true => quote!(#view(*self)),
                false => quote!(rt::Wrap::wrap(#instance)),
            };
            quote!(Some(#position) => #name::#variant(#value))
        });
        let method = quote! {
            /// The direct subtype that the instance is one of, for `match`.
            #[inline]
            pub fn subtype(&self) -> #name<'m> {
                match rt::subtype(#instance, &[#(#indices),*]) {
                    #(#arms,)*
                    _ => #name::Other,
                }
            }
        };
        let variants = subtypes.iter().copied().map(Named::Entity).map(|subtype| {
            let (doc, variant, view) = (
                doc(&self.docs.variant(subtype, true)),
                self.name(subtype),
                self.view_name(subtype),
            );
            quote!(#doc #variant(#view<'m>))
        });
        let doc = doc(&format!(
            "The direct subtypes, from [`{}::subtype`].",
            self.plan.names.view(Named::Entity(entity))
        ));
        let declaration = quote! {
            #doc
            #[derive(Debug, Clone, Copy)]
            pub enum #name<'m> {
                #(#variants,)*
                /// None of these.
                Other,
            }
        };
        Some((method, declaration))
    }
}
