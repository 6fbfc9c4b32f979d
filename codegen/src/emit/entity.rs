//! An ENTITY as an owned struct.

use express_dictionary::{EntityIndex, Member, Named};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::Emitter;
use super::decorate::{alias, allow};
use crate::plan::names::ident;

/// Clippy's default limit on the arguments of a function.
const ARGUMENTS_MAX: usize = 7;

/// How many fields the runtime takes at a time.
const GROUP: usize = 12;

struct Field<'d> {
    member: &'d Member,
    text: String,
    name: Ident,
    /// Its type, but for the `Option` of an OPTIONAL attribute.
    ty: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn entity(&self, entity: EntityIndex) -> TokenStream {
        let (dictionary, named) = (self.plan.dictionary, Named::Entity(entity));
        let (data, shape) = (dictionary.entity_data(entity), dictionary.shape(entity));
        let members = self
            .plan
            .names
            .members(dictionary, entity)
            .into_iter()
            .take(shape.explicit.len());
        let fields: Vec<_> = members
            .filter(|(member, _)| !member.derived)
            .map(|(member, text)| Field {
                member,
                name: ident(&text),
                text,
                ty: self.owned_type(member.domain, true),
            })
            .collect();

        let has_default = !data.is_abstract && fields.iter().all(|field| field.member.optional);
        // The user's derives, such as `Hash`, expect these to be derived too.
        let is_derived = self
            .plan
            .config
            .derives
            .iter()
            .any(|option| option.selector.matches(dictionary, named));
        let derives = ["Debug", "Clone", "PartialEq", "Default"];
        let derives = &derives[if is_derived { 0 } else { 3 }..3 + usize::from(has_default)];
        // The user's attributes may be serde's own, and only its derive knows raw names.
        let derives_serde = !self.plan.config.attributes.is_empty()
            || !(1..=GROUP * GROUP).contains(&fields.len())
            || fields.iter().any(|field| field.text.starts_with("r#"));
        let heading = self.heading(named, derives, derives_serde);
        let is_complex = fields
            .iter()
            .any(|field| self.is_owned_complex(field.member.domain));
        let allow = allow(&[(is_complex, "type_complexity")]);
        let declared = fields.iter().map(|field| self.field(entity, field));
        let (closed, constructor) = match data.is_abstract {
            true => (Some(quote!(#[non_exhaustive])), None),
            false => (None, Some(self.constructor(entity, &fields, is_complex))),
        };

        let (name, view, express) = (self.name(named), self.view_name(named), &data.name);
        let groups = fields
            .chunks(GROUP)
            .map(|group| list("fields", group.iter().map(|field| &field.name)));
        let supertypes = shape.entities.iter().rev().skip(1);
        let supertypes = list(
            "supertypes",
            supertypes.map(|&entity| self.name(Named::Entity(entity))),
        );
        let selects = self.plan.selects_of(entity).into_iter();
        let selects = list(
            "selects",
            selects.map(|select| self.name(Named::Type(select))),
        );
        let impls = [
            (!is_derived).then(|| quote!(debug_clone_eq)),
            self.with_serde(quote!(serde_by_fields))
                .filter(|_| !derives_serde),
        ];
        let impls = list("impls", impls.into_iter().flatten());
        quote! {
            #heading #closed #allow
            pub struct #name { #(#declared,)* }
            #constructor
            rt::entity!(#name { name: #express, view: #view, #(#groups)* #supertypes #selects #impls });
        }
    }

    fn field(
        &self,
        entity: EntityIndex,
        Field {
            member,
            text,
            name,
            ty,
        }: &Field<'_>,
    ) -> TokenStream {
        let dictionary = self.plan.dictionary;
        let attribute = dictionary.attribute(member.attribute);
        let doc = self.comments.add(self.docs.field(entity, member));
        // An alias on each inherited copy would bury the declaration in search results.
        let alias = (attribute.entity == entity).then(|| alias(&attribute.name, text));
        let owners =
            [attribute.entity, dictionary.attribute(member.origin).entity].map(Named::Entity);
        let extra = self.extra_attributes(|selector| {
            owners
                .iter()
                .any(|&owner| selector.matches_member(dictionary, owner, &attribute.name))
        });
        match member.optional {
            true => quote!(#doc #alias #extra pub #name: Option<#ty>),
            false => quote!(#doc #alias #extra pub #name: #ty),
        }
    }

    fn constructor(
        &self,
        entity: EntityIndex,
        fields: &[Field<'_>],
        is_complex: bool,
    ) -> TokenStream {
        let name = self.name(Named::Entity(entity));
        let mandatory = fields.iter().filter(|field| !field.member.optional);
        let allow = allow(&[
            (
                mandatory.clone().count() > ARGUMENTS_MAX,
                "too_many_arguments",
            ),
            (
                mandatory
                    .clone()
                    .any(|field| ["foo", "baz", "quux"].contains(&field.text.as_str())),
                "disallowed_names",
            ),
            (is_complex, "type_complexity"),
            (
                name.to_string()
                    .replace('_', "")
                    .eq_ignore_ascii_case("new"),
                "self_named_constructors",
            ),
        ]);
        let parameters = mandatory.map(|Field { name, ty, .. }| quote!(#name: #ty));
        let values = fields.iter().map(|Field { member, name, .. }| {
            if member.optional {
                quote!(#name: None)
            } else {
                quote!(#name)
            }
        });
        let doc = self.comments.add(self.docs.constructor(entity));
        quote! {
            impl #name {
                #doc #allow #[inline]
                pub fn new(#(#parameters),*) -> Self {
                    Self { #(#values),* }
                }
            }
            impl rt::Instantiable for #name {}
        }
    }
}

/// `key: [a, b],`, or nothing if there are no values.
fn list(key: &str, values: impl Iterator<Item = impl ToTokens>) -> Option<TokenStream> {
    let (key, mut values) = (ident(key), values.peekable());
    values.peek()?;
    Some(quote!(#key: [#(#values),*],))
}
