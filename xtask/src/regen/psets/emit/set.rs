//! The struct of a set, with two methods for each property.

use heck::ToUpperCamelCase;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::super::names;
use super::super::resolve::{Base, Kind, Measure, Property, Set};
use super::{Types, docs, escaped};

/// `opening` gives the first lines of the docs of `Set` or `Set.Property`.
pub fn items(
    set: &Set,
    types: &Types,
    opening: &dyn Fn(&str) -> Vec<String>,
    with_prose: bool,
) -> TokenStream {
    let (name, ty) = (&set.name, types.ident(&set.name));
    let of_property = |property: &str| opening(&format!("{name}.{property}"));
    let emitter = Emitter {
        types,
        opening: &of_property,
        with_prose,
    };
    let targets = || set.applicability.targets.iter();

    let noun = if set.is_quantity_set {
        "quantity"
    } else {
        "property"
    };
    let mut lines = opening(name);
    lines.push(format!("The {noun} set `{name}`."));
    lines.extend(emitter.prose(&set.description));
    lines.extend([String::new(), "It applies to:".to_owned()]);
    lines.extend(targets().map(|target| {
        let only = target
            .kind
            .as_ref()
            .map(|kind| format!(" of type `{kind}`"));
        format!(
            "- [`{0}`](schema::{0}){1}",
            target.entity,
            only.unwrap_or_default()
        )
    }));
    if !set.faults.is_empty() {
        lines.extend([String::new(), "Its template has faults:".to_owned()]);
        lines.extend(
            set.faults
                .iter()
                .map(|fault| format!("- {}", escaped(fault))),
        );
    }
    let documentation = docs(lines);

    let applicable = targets().map(|target| match &target.kind {
        Some(kind) => format!("{}/{kind}", target.entity),
        None => target.entity.clone(),
    });
    let scope = set
        .applicability
        .scope
        .iter()
        .map(|entity| names::ident(entity));
    let head = quote!(#documentation #[doc(alias = #name)]);
    emitter.group(
        &ty,
        &head,
        quote!(set!(#ty { name: #name, applicable: [#(#applicable),*], scope: [#(#scope),*] });),
        &set.properties,
    )
}

struct Emitter<'a> {
    types: &'a Types<'a>,
    /// The first lines of the docs of a property.
    opening: &'a dyn Fn(&str) -> Vec<String>,
    with_prose: bool,
}

/// How one kind of property is read and written.
struct Access {
    /// What the property is, for its documentation.
    about: String,
    output: TokenStream,
    input: TokenStream,
    read: TokenStream,
    write: TokenStream,
}

impl Emitter<'_> {
    fn prose(&self, description: &str) -> Vec<String> {
        match escaped(description) {
            text if self.with_prose && !text.is_empty() => vec![String::new(), text],
            _ => Vec::new(),
        }
    }

    /// A set or a complex property, followed by the complex properties in it.
    fn group(
        &self,
        ty: &Ident,
        head: &TokenStream,
        impls: TokenStream,
        properties: &[Property],
    ) -> TokenStream {
        let snake = names::snake(properties.iter().map(|property| property.name.as_str()));
        let (mut methods, mut nested) = (Vec::new(), TokenStream::new());
        for property in properties {
            let (name, method) = (&property.name, &snake[property.name.as_str()]);
            let inner = format_ident!("{ty}{}", method.to_upper_camel_case());
            if let Kind::Complex(_, members) = &property.kind {
                let head = docs([format!("The complex property `{name}` of [`{ty}`].")]);
                let emitter = Emitter {
                    opening: &|_| Vec::new(),
                    ..*self
                };
                nested.extend(emitter.group(&inner, &head, quote!(group!(#inner);), members));
            }
            let Access {
                about,
                output,
                input,
                read,
                write,
            } = self.access(property, &inner);
            let (getter, setter) = (
                names::ident(method),
                format_ident!("with_{}", method.trim_start_matches('_')),
            );
            let reads = docs(
                (self.opening)(name)
                    .into_iter()
                    .chain([format!("`{name}`: {about}.")])
                    .chain(self.prose(&property.description)),
            );
            let writes = docs([format!("Gives `{name}` a value.")]);
            methods.push(quote! {
                #reads
                #[inline]
                pub fn #getter(&self) -> Result<#output> {
                    self.0.#read
                }

                #writes
                #[inline]
                pub fn #setter(self, value: #input) -> Self {
                    Self(self.0.#write)
                }
            });
        }
        quote! {
            #head
            #[derive(Debug, Clone, Default, PartialEq)]
            #[must_use]
            pub struct #ty(Values);
            #impls
            impl #ty { #(#methods)* }
            #nested
        }
    }

    /// `complex` is the struct of the property, if it is a complex one.
    fn access(&self, Property { name, kind, .. }: &Property, complex: &Ident) -> Access {
        let access = |about, output, input, read, write| Access {
            about,
            output,
            input,
            read,
            write,
        };
        match kind {
            Kind::Single(measure) | Kind::Quantity(measure) => {
                let (ty, output, input, about) = measure.parts();
                let with = if matches!(kind, Kind::Single(_)) {
                    quote!(with_single)
                } else {
                    quote!(with_quantity)
                };
                access(
                    about,
                    quote!(Option<#output>),
                    input,
                    quote!(single(#name, #ty)),
                    quote!(#with(#name, #ty, value)),
                )
            }
            Kind::List(measure) => {
                let (ty, output, input, about) = measure.parts();
                access(
                    format!("a list of {about}"),
                    quote!(Vec<#output>),
                    quote!(&[#input]),
                    quote!(list(#name, #ty)),
                    quote!(with_list(#name, #ty, value)),
                )
            }
            Kind::Bounded(measure) => {
                let (ty, output, input, about) = measure.parts();
                access(
                    format!("a range of {about}"),
                    quote!(Option<Bounds<#output>>),
                    quote!(Bounds<#input>),
                    quote!(bounded(#name, #ty)),
                    quote!(with_bounded(#name, #ty, value)),
                )
            }
            Kind::Table(defining, defined) => {
                let ((a, a_output, a_input, a_about), (b, b_output, b_input, b_about)) =
                    (defining.parts(), defined.parts());
                access(
                    format!("a table from {a_about} to {b_about}"),
                    quote!(Vec<(#a_output, #b_output)>),
                    quote!(&[(#a_input, #b_input)]),
                    quote!(table(#name, [#a, #b])),
                    quote!(with_table(#name, [#a, #b], value)),
                )
            }
            Kind::Enumerated(key) => {
                let ty = self.types.ident(key);
                access(
                    "the items chosen".to_owned(),
                    quote!(Vec<#ty>),
                    quote!(&[#ty]),
                    quote!(enumerated(#name)),
                    quote!(with_enumerated(#name, value)),
                )
            }
            Kind::Reference(entity) => {
                let (id, read) = match entity.as_deref().map(names::ident) {
                    Some(entity) => (quote!(Id<schema::#entity>), quote!(reference(#name))),
                    None => (quote!(u64), quote!(referent(#name, ""))),
                };
                access(
                    "a reference".to_owned(),
                    quote!(Option<#id>),
                    id,
                    read,
                    quote!(with_reference(#name, value)),
                )
            }
            Kind::Complex(usage, _) => access(
                "a complex property".to_owned(),
                quote!(Option<#complex>),
                quote!(&#complex),
                quote!(complex(#name)),
                quote!(with_complex(#name, #usage, value)),
            ),
        }
    }
}

impl Measure {
    /// Its name, the Rust types that it is read and written as, and how documentation names it.
    fn parts(&self) -> (&str, TokenStream, TokenStream, String) {
        let same = |ty: TokenStream| (ty.clone(), ty);
        let (output, input) = match self.base {
            Base::Text => (quote!(String), quote!(&str)),
            Base::Boolean => same(quote!(bool)),
            Base::Logical => same(quote!(Logical)),
            Base::Integer => same(quote!(i64)),
            Base::Real => same(quote!(f64)),
            Base::Reals => (quote!(Vec<f64>), quote!(&[f64])),
            Base::Any => same(quote!(Value)),
        };
        let about = format!(
            "`{}`",
            if self.name.is_empty() {
                "IfcValue"
            } else {
                &self.name
            }
        );
        (&self.name, output, input, about)
    }
}
