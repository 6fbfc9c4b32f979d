//! The attributes on generated items: derives, aliases, and what the user's options add.

use express_dictionary::Named;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Emitter;
use crate::config::When;
use crate::plan::names::ident;
use crate::plan::options;
use crate::plan::selector::Selector;

/// Clippy's default limit on the arguments of a function.
pub(super) const ARGUMENTS_MAX: usize = 7;

/// The names that clippy by default allows no variable.
pub(super) const DISALLOWED_NAMES: [&str; 3] = ["foo", "baz", "quux"];

impl Emitter<'_> {
    /// Everything that stands before an owned type. `derives_serde` is false where serde is
    /// implemented in another way.
    pub(super) fn heading(
        &self,
        named: Named,
        derives: &[&str],
        derives_serde: bool,
    ) -> TokenStream {
        let (dictionary, config) = (self.plan.dictionary, self.plan.config);
        let doc = self.comments.add(self.docs.declaration(named));
        let alias = alias(dictionary.name_of(named), self.plan.names.of(named));

        let mut traits: Vec<TokenStream> = derives
            .iter()
            .map(|name| ident(name).into_token_stream())
            .collect();
        let mut names: Vec<String> = derives.iter().map(|&name| name.to_owned()).collect();
        let chosen = config
            .derives
            .iter()
            .filter(|option| option.selector.matches(dictionary, named));
        for path in chosen.flat_map(|option| options::derives(&option.text).unwrap_or_default()) {
            let name = path
                .segments
                .last()
                .map(|segment| segment.ident.to_string())
                .unwrap_or_default();
            if !names.contains(&name) {
                names.push(name);
                traits.push(path.into_token_stream());
            }
        }
        let possible = self
            .plan
            .derives
            .of(named)
            .filter(|name| !names.iter().any(|it| it == name));
        traits.extend(possible.map(|name| ident(name).into_token_stream()));
        let serde = || quote!(derive(::serde::Serialize, ::serde::Deserialize));
        let serde = match &config.serde {
            When::Always if derives_serde => serde(),
            When::Feature(feature) if derives_serde => {
                let derive = serde();
                quote!(cfg_attr(feature = #feature, #derive))
            }
            _ => TokenStream::new(),
        };
        let serde = (!serde.is_empty()).then(|| quote!(#[#serde]));
        let extra = self.extra_attributes(|selector| selector.matches(dictionary, named));
        let derive = (!traits.is_empty()).then(|| quote!(#[derive(#(#traits),*)]));
        quote!(#doc #alias #derive #serde #extra)
    }

    /// An item that exists only with serde.
    pub(super) fn with_serde(&self, item: TokenStream) -> Option<TokenStream> {
        match &self.plan.config.serde {
            When::Never => None,
            When::Always => Some(item),
            When::Feature(feature) => Some(quote!(#[cfg(feature = #feature)] #item)),
        }
    }

    pub(super) fn extra_attributes(&self, matches: impl Fn(&Selector) -> bool) -> TokenStream {
        let chosen = self
            .plan
            .config
            .attributes
            .iter()
            .filter(|option| matches(&option.selector));
        chosen
            .flat_map(|option| options::attributes(&option.text).unwrap_or_default())
            .map(ToTokens::into_token_stream)
            .collect()
    }
}

/// Keeps the EXPRESS spelling searchable, where a search for it would not find the Rust name anyway.
pub(super) fn alias(express: &str, rust: &str) -> Option<TokenStream> {
    (!express.eq_ignore_ascii_case(rust.trim_start_matches("r#")))
        .then(|| quote!(#[doc(alias = #express)]))
}

/// Allows those of some clippy lints that the schema's names or types would set off.
pub(super) fn allow(lints: &[(bool, &str)]) -> Option<TokenStream> {
    let lints: Vec<_> = lints
        .iter()
        .filter(|(fires, _)| *fires)
        .map(|(_, lint)| ident(lint))
        .collect();
    (!lints.is_empty()).then(|| quote!(#[allow(#(clippy::#lints),*)]))
}
