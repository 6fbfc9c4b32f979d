//! Writes, for each release, the code that names every generated struct, field and accessor.
//!
//! It works out the Rust names by itself, so that it checks the generator's too.

use std::path::PathBuf;

use express_runtime::Dictionary;
use express_runtime::reflect::{EntityDef, TypeDef, TypeKind};
use heck::ToSnakeCase;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn main() -> std::io::Result<()> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    for module in ["ifc2x3", "ifc4", "ifc4x3"] {
        let path = format!("../../ifc-schema/src/generated/{module}/dictionary.bin");
        println!("cargo:rerun-if-changed={path}");
        let dictionary = express_runtime::__generated::decode(&std::fs::read(path)?);
        let types = dictionary
            .defined_types()
            .map(|ty| sample_type(&dictionary, ty));
        let entities = dictionary
            .entities()
            .filter(|entity| !entity.is_abstract())
            .map(trial);
        let views = dictionary
            .entities()
            .map(|entity| format_ident!("{}View", entity.name()));
        let code = quote! {
            views!(#(#views),*);
            #(#types)*
            pub const ENTITIES: &[(&str, Trial<Model>)] = &[#(#entities),*];
        };
        std::fs::write(out.join(format!("{module}.rs")), code.to_string())?;
    }
    Ok(())
}

fn leaves<'d>(dictionary: &'d Dictionary, name: &'d str, found: &mut Vec<&'d str>) {
    match dictionary.defined_type(name).map(TypeDef::kind) {
        Some(TypeKind::Select(members)) => members
            .into_iter()
            .for_each(|member| leaves(dictionary, member, found)),
        _ if found.contains(&name) => {}
        _ => found.push(name),
    }
}

/// Whether a view gives a value of this type without borrowing.
fn is_plain(dictionary: &Dictionary, name: &str) -> bool {
    match dictionary.defined_type(name).map(TypeDef::kind) {
        Some(TypeKind::Defined(underlying)) => is_plain(dictionary, &underlying),
        Some(_) => true,
        None => ["REAL", "NUMBER", "INTEGER", "BOOLEAN", "LOGICAL", "BINARY"].contains(&name),
    }
}

fn sample_type(dictionary: &Dictionary, ty: TypeDef<'_>) -> TokenStream {
    let name = format_ident!("{}", ty.name());
    match ty.kind() {
        TypeKind::Enumeration(_) => quote!(enumeration!(#name);),
        TypeKind::Select(_) => {
            let mut found = Vec::new();
            leaves(dictionary, ty.name(), &mut found);
            let (view, variants) = (
                format_ident!("{name}View"),
                found.iter().map(|leaf| format_ident!("{leaf}")),
            );
            let is_number = |leaf: &&str| is_plain(dictionary, leaf);
            let lifetime = (!found.iter().all(is_number)).then(|| quote!(<'_>));
            quote!(select!(#name, view::#view #lifetime, #(#variants),*);)
        }
        _ => quote!(newtype!(#name);),
    }
}

fn trial(entity: EntityDef<'_>) -> TokenStream {
    let (text, name) = (entity.name(), format_ident!("{}", entity.name()));
    let stored = || {
        entity
            .attributes()
            .filter(|attribute| !attribute.is_derived())
    };
    let (names, fields) = (
        stored().map(|attribute| attribute.name()),
        stored().map(|attribute| field(attribute.name())),
    );
    quote!((#text, trial!(#name, #(#names #fields),*)))
}

fn field(name: &str) -> Ident {
    match name.to_snake_case() {
        name if ["type", "box", "use", "ref"].contains(&name.as_str()) => format_ident!("r#{name}"),
        name => format_ident!("{name}"),
    }
}
