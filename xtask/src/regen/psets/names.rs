//! Rust names for sets, properties, enumerations and items.

use std::collections::{BTreeMap, BTreeSet};

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

/// The methods that every set has.
const TAKEN: [&str; 7] = ["new", "default", "clone", "eq", "ne", "fmt", "is_empty"];

/// A name for each of `spellings`. Where several would be alike, the first in alphabetical order
/// keeps the name, and the others get `_2`, `_3` and so on.
fn distinct<'a>(
    spellings: impl IntoIterator<Item = &'a str>,
    convert: impl Fn(&str) -> String,
) -> BTreeMap<&'a str, String> {
    let mut taken = BTreeSet::new();
    let mut names = BTreeMap::new();
    for spelling in BTreeSet::from_iter(spellings) {
        let ascii = spelling.replace(|c: char| !c.is_ascii_alphanumeric(), " ");
        let mut plain = convert(&ascii);
        if !plain.starts_with(char::is_alphabetic) {
            plain.insert_str(0, if plain.is_empty() { "_0" } else { "_" });
        }
        if TAKEN.contains(&plain.as_str())
            || ["self", "Self", "super", "crate"].contains(&plain.as_str())
        {
            plain.push('_');
        }
        let mut name = plain.clone();
        for number in 2.. {
            if taken.insert(name.clone()) {
                break;
            }
            name = format!("{plain}_{number}");
        }
        names.insert(spelling, name);
    }
    names
}

/// Names for types or for variants.
pub fn camel<'a>(spellings: impl IntoIterator<Item = &'a str>) -> BTreeMap<&'a str, String> {
    distinct(spellings, |words| words.to_upper_camel_case())
}

/// Names for methods.
pub fn snake<'a>(spellings: impl IntoIterator<Item = &'a str>) -> BTreeMap<&'a str, String> {
    distinct(spellings, |words| words.to_snake_case())
}

/// A name as an identifier, raw if it is a keyword.
pub fn ident(name: &str) -> Ident {
    match syn::parse_str::<Ident>(name) {
        Ok(ident) if name != "gen" => ident,
        _ => Ident::new_raw(name, Span::call_site()),
    }
}
