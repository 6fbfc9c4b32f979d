//! An ENTITY as an owned struct.

use express_dictionary::{EntityIndex, Member, Named};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::Emitter;
use super::decorate::{ARGUMENTS_MAX, DISALLOWED_NAMES, alias, allow};
use crate::plan::names::ident;

/// How many fields the runtime takes at a time.
const GROUP: usize = 12;

struct Field<'d> {
    member: &'d Member,
    text: String,
    name: Ident,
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
                ty: match self.owned_type(member.domain, true) {
                    ty if member.optional => quote!(Option<#ty>),
                    ty => ty,
                },
            })
            .collect();

        let has_default = !data.is_abstract && fields.iter().all(|field| field.member.optional);
        // The user's derives, such as `Hash`, expect these to be derived too.
        let is_derived = self
            .plan
            .config
            .derives
            .iter()
            .any(|option| option.selector.matches(dictionary, named))
            || self.plan.derives.of(named).any(|name| name != "Default");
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
        let name = self.name(named);
        let (closed, constructor, instantiable) = if data.is_abstract {
            (Some(quote!(#[non_exhaustive])), None, None)
        } else {
            let instantiable = quote!(impl rt::Instantiable for #name {});
            (
                None,
                Some(self.constructor(entity, &fields)),
                Some(instantiable),
            )
        };
        let functions = [constructor, self.partial(entity, &fields)];
        let functions = functions
            .iter()
            .any(Option::is_some)
            .then(|| quote!(impl #name { #(#functions)* }));

        let (view, express) = (self.view_name(named), &data.name);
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
            #functions
            #instantiable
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
        quote!(#doc #alias #extra pub #name: #ty)
    }

    fn constructor(&self, entity: EntityIndex, fields: &[Field<'_>]) -> TokenStream {
        let mandatory = Vec::from_iter(fields.iter().filter(|field| !field.member.optional));
        let doc = self.comments.add(self.docs.constructor(entity));
        let signature = self.signature(entity, "new", &mandatory);
        let values = fields.iter().map(|Field { member, name, .. }| {
            if member.optional {
                quote!(#name: None)
            } else {
                quote!(#name)
            }
        });
        quote!(#doc #signature -> Self { Self { #(#values),* } })
    }

    /// The function that gives the entity's part of a complex instance, if it can be one.
    fn partial(&self, entity: EntityIndex, fields: &[Field<'_>]) -> Option<TokenStream> {
        let is_own = |field: &&Field<'_>| {
            self.plan.dictionary.attribute(field.member.origin).entity == entity
        };
        self.plan.combinations.is_part(entity).then(|| {
            let own = Vec::from_iter(fields.iter().filter(is_own));
            let (signature, names) = (
                self.signature(entity, "partial", &own),
                own.iter().map(|it| &it.name),
            );
            quote! {
                /// This entity's part of a complex instance, from the attributes that it does not inherit.
                #signature -> Complex<Self> { rt::partial(&[#(&#names),*]) }
            }
        })
    }

    /// An associated function with a parameter for each of some fields, up to its result.
    fn signature(&self, entity: EntityIndex, function: &str, fields: &[&Field<'_>]) -> TokenStream {
        let own_name: String = self.plan.names.of(Named::Entity(entity)).replace('_', "");
        let allow = allow(&[
            (fields.len() > ARGUMENTS_MAX, "too_many_arguments"),
            (
                fields
                    .iter()
                    .any(|it| DISALLOWED_NAMES.contains(&it.text.as_str())),
                "disallowed_names",
            ),
            (
                fields
                    .iter()
                    .any(|it| self.is_owned_complex(it.member.domain)),
                "type_complexity",
            ),
            (
                own_name.eq_ignore_ascii_case(function),
                "self_named_constructors",
            ),
        ]);
        let parameters = fields
            .iter()
            .map(|Field { name, ty, .. }| quote!(#name: #ty));
        let function = ident(function);
        quote!(#allow #[inline] pub fn #function(#(#parameters),*))
    }
}

/// `key: [a, b],`, or nothing if there are no values.
fn list(key: &str, values: impl Iterator<Item = impl ToTokens>) -> Option<TokenStream> {
    let (key, mut values) = (ident(key), values.peekable());
    values.peek()?;
    Some(quote!(#key: [#(#values),*],))
}
