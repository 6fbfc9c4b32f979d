//! Parses the Rust that options hold, and refuses options that do not fit.

use express_dictionary::Dictionary;
use syn::parse::Parser;
use syn::punctuated::Punctuated;

use super::derives::{TRAITS, standard_trait};
use super::selector::{Selected, Selector};
use crate::{Config, Error};

pub(crate) fn derives(text: &str) -> syn::Result<Vec<syn::Path>> {
    Punctuated::<syn::Path, syn::Token![,]>::parse_terminated
        .parse_str(text)
        .map(Vec::from_iter)
}

pub(crate) fn attributes(text: &str) -> syn::Result<Vec<syn::Attribute>> {
    syn::Attribute::parse_outer.parse_str(text)
}

pub(crate) fn runtime_path(config: &Config) -> syn::Result<syn::Path> {
    syn::Path::parse_mod_style.parse_str(
        config
            .runtime_path
            .as_deref()
            .unwrap_or("::express_runtime"),
    )
}

pub(crate) fn check(config: &Config, dictionaries: &[Dictionary]) -> Result<(), Error> {
    let invalid = |text: &str, what: &str| Error::Config(format!("`{text}` is not {what}"));
    runtime_path(config).map_err(|_| {
        invalid(
            config.runtime_path.as_deref().unwrap_or_default(),
            "a Rust path",
        )
    })?;
    if let Some(module) = &config.module
        && !(module.starts_with(|c: char| c.is_ascii_alphabetic())
            && module
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_'))
    {
        return Err(invalid(
            module,
            "a name for a module: begin with a letter, and use only letters, digits and `_`",
        ));
    }
    for Selected { selector, text } in config.derives.iter().chain(&config.possible_derives) {
        derives(text).map_err(|_| invalid(text, "a list of traits, such as `Hash, Eq`"))?;
        if selector.is_for_members() {
            return Err(invalid(
                &selector.source,
                "a selector of types, which alone can derive traits",
            ));
        }
    }
    for Selected { text, .. } in &config.possible_derives {
        if derives(text).is_ok_and(|paths| paths.iter().any(|it| standard_trait(it).is_none())) {
            return Err(invalid(
                text,
                &format!(
                    "a list of traits from {}; `derive` takes others",
                    TRAITS.join(", ")
                ),
            ));
        }
    }
    for Selected { text, .. } in &config.attributes {
        attributes(text).map_err(|_| invalid(text, "a Rust attribute, such as `#[must_use]`"))?;
    }
    for Selected { text, .. } in &config.renames {
        syn::parse_str::<syn::Ident>(text)
            .ok()
            .filter(|name| name == text)
            .ok_or_else(|| invalid(text, "a Rust identifier"))?;
    }

    let only: Vec<_> = config
        .only
        .iter()
        .flatten()
        .map(|name| Selector::new(name))
        .collect();
    if let Some(selector) = only.iter().find(|selector| selector.is_for_members()) {
        return Err(invalid(&selector.source, "the name of an entity or a type"));
    }
    let selected = config
        .derives
        .iter()
        .chain(&config.possible_derives)
        .chain(&config.attributes)
        .chain(&config.renames);
    let selectors = selected.map(|option| &option.selector).chain(&only);
    let idle = selectors.filter(|selector| {
        !dictionaries
            .iter()
            .any(|dictionary| selector.matches_any(dictionary))
    });
    let idle: Vec<_> = idle
        .map(|selector| {
            let advice: Option<String> = dictionaries
                .iter()
                .map(|it| selector.advice(it))
                .find(|it| !it.is_empty());
            let advice: String = advice.map_or(String::new(), |it| {
                format!(" ({})", it.trim_start_matches("; "))
            });
            format!("`{}`{advice}", selector.source)
        })
        .collect();
    if idle.is_empty() {
        return Ok(());
    }
    let schemas: Vec<_> = dictionaries.iter().map(Dictionary::name).collect();
    Err(Error::Config(format!(
        "nothing in schema {} matches {}",
        schemas.join(" or "),
        idle.join(", ")
    )))
}
