//! The Rust type of a type expression: owned, and as a view gives it.

use express_dictionary::{Domain, DomainIndex, Form, Named, TypeBody, TypeIndex};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Emitter;
use super::file::number;
use crate::plan::layout::fixed_length;

/// From this many nested generics on, clippy calls a type too complex.
const COMPLEX: usize = 5;

/// The type that a view gives.
pub(super) struct ViewType {
    pub tokens: TokenStream,
    /// Whether it has the model's lifetime.
    pub borrows: bool,
    pub is_copy: bool,
    depth: usize,
}

impl ViewType {
    fn plain(tokens: TokenStream) -> Self {
        Self {
            tokens,
            borrows: false,
            is_copy: true,
            depth: 0,
        }
    }

    fn borrowed(tokens: TokenStream) -> Self {
        Self {
            borrows: true,
            ..Self::plain(tokens)
        }
    }

    pub fn is_complex(&self) -> bool {
        self.is_complex_within(0)
    }

    /// Whether clippy calls it too complex inside this many more generics.
    pub fn is_complex_within(&self, levels: usize) -> bool {
        self.depth + levels >= COMPLEX
    }
}

impl Emitter<'_> {
    /// Without `arrays`, every aggregate is a `Vec`.
    pub(super) fn owned_type(&self, domain: DomainIndex, arrays: bool) -> TokenStream {
        match self.plan.dictionary.domain(domain) {
            Domain::Integer => quote!(i64),
            Domain::Real(_) | Domain::Number => quote!(f64),
            Domain::Boolean => quote!(bool),
            Domain::Logical => quote!(Logical),
            Domain::String(..) => quote!(String),
            Domain::Binary(..) => quote!(Bits),
            Domain::Generic | Domain::GenericEntity => quote!(runtime::Value),
            Domain::Named(named) => self.owned_named(*named),
            Domain::Aggregate(of) => {
                let element = self.owned_type(of.element, arrays);
                let element = if of.optional {
                    quote!(Option<#element>)
                } else {
                    element
                };
                match fixed_length(of).filter(|_| arrays).map(number) {
                    Some(length) => quote!([#element; #length]),
                    None => quote!(Vec<#element>),
                }
            }
        }
    }

    pub(super) fn owned_named(&self, named: Named) -> TokenStream {
        let name = self.name(named);
        match named {
            Named::Entity(_) => quote!(Id<#name>),
            Named::Type(_) => name.into_token_stream(),
        }
    }

    pub(super) fn is_owned_complex(&self, mut domain: DomainIndex) -> bool {
        let mut depth = 1;
        while let Domain::Aggregate(of) = self.plan.dictionary.domain(domain) {
            (domain, depth) = (of.element, depth + 1 + usize::from(of.optional));
        }
        depth >= COMPLEX
    }

    pub(super) fn view_type(&self, domain: DomainIndex) -> ViewType {
        self.view_within(domain, &mut Vec::new())
    }

    pub(super) fn view_named(&self, named: Named) -> ViewType {
        self.view_named_within(named, &mut Vec::new())
    }

    /// `open` holds the defined types that are being seen through.
    fn view_within(&self, domain: DomainIndex, open: &mut Vec<TypeIndex>) -> ViewType {
        match self.plan.dictionary.domain(domain) {
            Domain::Integer | Domain::Real(_) | Domain::Number | Domain::Boolean => {
                ViewType::plain(self.owned_type(domain, true))
            }
            Domain::Logical => ViewType::plain(quote!(super::Logical)),
            Domain::String(..) => ViewType::borrowed(quote!(&'m str)),
            Domain::Binary(..) => ViewType {
                is_copy: false,
                ..ViewType::plain(quote!(super::Bits))
            },
            Domain::Generic => any_value(),
            Domain::GenericEntity => ViewType::borrowed(quote!(Instance<'m>)),
            Domain::Named(named) => self.view_named_within(*named, open),
            Domain::Aggregate(of) => {
                let ViewType { tokens, depth, .. } = self.view_within(of.element, open);
                let element = if of.optional {
                    quote!(Option<#tokens>)
                } else {
                    tokens
                };
                ViewType {
                    tokens: quote!(List<'m, #element>),
                    borrows: true,
                    is_copy: false,
                    depth: depth + 1 + usize::from(of.optional),
                }
            }
        }
    }

    fn view_named_within(&self, named: Named, open: &mut Vec<TypeIndex>) -> ViewType {
        let Named::Type(ty) = named else {
            let view = self.view_name(named);
            return ViewType::borrowed(quote!(#view<'m>));
        };
        match &self.plan.dictionary.type_data(ty).body {
            // A list of itself has no finite type.
            TypeBody::Defined(_) if open.contains(&ty) => any_value(),
            TypeBody::Defined(domain) => {
                open.push(ty);
                self.view_within(*domain, open)
            }
            TypeBody::Enumeration(_) => {
                let name = self.name(named);
                ViewType::plain(quote!(super::#name))
            }
            TypeBody::Select(_) => {
                let is_plain = |&(_, leaf): &(usize, Named)| {
                    matches!(leaf, Named::Type(leaf) if matches!(
                        self.plan.dictionary.type_form(leaf),
                        Form::Integer | Form::Real | Form::Number | Form::Boolean | Form::Logical | Form::Binary | Form::Enumeration(_)
                    ))
                };
                let view = self.view_name(named);
                match !self.plan.cuts(ty) && self.plan.leaves_of(ty).iter().all(is_plain) {
                    true => ViewType::plain(quote!(#view)),
                    false => ViewType::borrowed(quote!(#view<'m>)),
                }
            }
        }
    }
}

fn any_value() -> ViewType {
    ViewType {
        is_copy: false,
        ..ViewType::borrowed(quote!(runtime::ValueRef<'m>))
    }
}
