//! An ENTITY as a view.

use express_dictionary::{AttributeKind, EntityIndex, Form, Member, Named};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::decorate::{alias, allow};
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
        let method = ident(self.plan.names.instance_method());
        let instance = parent.map_or_else(|| quote!(self.0), |_| quote!(self.0.#method()));
        let mut methods: Vec<_> = own
            .map(|(member, name)| self.accessor(entity, member, name, &instance))
            .collect();
        let (subtype_method, subtype_enum) = self.subtypes(entity, &instance).unzip();
        methods.extend(subtype_method);
        methods.extend(self.instance_method(entity, &instance));

        let (name, view) = (self.name(named), self.view_name(named));
        let parent = parent.map_or_else(
            || ident("Instance"),
            |parent| self.view_name(Named::Entity(parent)),
        );
        let doc = self.comments.add(self.docs.view(named));
        let methods = (!methods.is_empty()).then(|| quote!(impl<'m> #view<'m> { #(#methods)* }));
        quote! {
            #doc
            pub struct #view<'m>(#parent<'m>);
            #methods
            rt::view!(#view { entity: #name, wraps: #parent, instance: #instance });
            #subtype_enum
        }
    }

    /// The private method through which the views that wrap this one reach their `Instance`, if
    /// there are any. Calling it compiles much faster than following `Deref`.
    fn instance_method(&self, entity: EntityIndex, instance: &TokenStream) -> Option<TokenStream> {
        let name = ident(self.plan.names.instance_method());
        let mut subtypes = self.plan.subtypes_of(entity).into_iter();
        subtypes
            .any(|subtype| self.wraps(subtype, entity))
            .then(|| {
                quote! {
                    /// The instance that this is a view of.
                    #[inline(always)]
                    fn #name(&self) -> Instance<'m> { #instance }
                }
            })
    }

    /// Whether a subtype's view is a newtype over that of `supertype`.
    fn wraps(&self, subtype: EntityIndex, supertype: EntityIndex) -> bool {
        self.plan.dictionary.entity_data(subtype).supertypes[0] == supertype
    }

    fn accessor(
        &self,
        entity: EntityIndex,
        member: &Member,
        name: &str,
        instance: &TokenStream,
    ) -> TokenStream {
        let attribute = self.plan.dictionary.attribute(member.attribute);
        let [origin, own] = [member.origin, member.attribute].map(|attribute| {
            let variant = ident(self.plan.names.index(attribute));
            quote!(Attribute::#variant as u32)
        });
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
        let doc = self.comments.add(self.docs.accessor(entity, member));
        let alias = (attribute.entity == entity).then(|| alias(&attribute.name, name));
        let name = ident(name);
        quote! {
            #doc #alias #allow #[inline]
            pub fn #name(&self) -> #result { #body }
        }
    }

    /// The methods `subtype` and `subtypes`, and the enum that they give, if the entity has subtypes.
    fn subtypes(
        &self,
        entity: EntityIndex,
        instance: &TokenStream,
    ) -> Option<(TokenStream, TokenStream)> {
        let subtypes =
            Some(self.plan.subtypes_of(entity)).filter(|subtypes| !subtypes.is_empty())?;
        let name = ident(&self.plan.names.subtype_enum(entity));
        let arms = subtypes.iter().map(|&subtype| {
            let named = Named::Entity(subtype);
            let (variant, view) = (self.name(named), self.view_name(named));
            let value = match self.wraps(subtype, entity) {
                true => quote!(#view(*self)),
                false => quote!(rt::Wrap::wrap(#instance)),
            };
            (
                quote!(rt::is(shape, Entity::#variant as u32)),
                quote!(#name::#variant(#value)),
            )
        });
        let (tests, values): (Vec<_>, Vec<_>) = arms.unzip();
        let all: &str = self.plan.names.subtypes_method();
        let (doc, all_subtypes) = if self.plan.combinations.has_overlapping_subtypes(entity) {
            let doc = format!(
                "The first direct subtype, in alphabetical order, that the instance is one of.\n\n\
                 A complex instance may be of several, and this leaves the others out. [`Self::{all}`] \
                 gives them all, and `cast` asks for one."
            );
            let all = ident(all);
            let method = quote! {
                /// Each direct subtype that the instance is one of, in alphabetical order.
                #[inline]
                pub fn #all(&self) -> impl Iterator<Item = #name<'m>> + use<'m> {
                    let shape = rt::shape(#instance);
                    rt::those_that_hold([#((#tests, #values)),*])
                }
            };
            (doc, Some(method))
        } else {
            let doc = "The direct subtype that the instance is one of, for `match`.";
            (doc.to_owned(), None)
        };
        let doc = self.comments.add(doc);
        let method = quote! {
            #doc
            #[inline]
            pub fn subtype(&self) -> #name<'m> {
                let shape = rt::shape(#instance);
                #(if #tests { return #values; })*
                #name::Other
            }
            #all_subtypes
        };
        let variants = subtypes.iter().copied().map(Named::Entity).map(|subtype| {
            let (doc, variant, view) = (
                self.comments.add(self.docs.variant(subtype, true)),
                self.name(subtype),
                self.view_name(subtype),
            );
            quote!(#doc #variant(#view<'m>))
        });
        let doc = self.comments.add(format!(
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
