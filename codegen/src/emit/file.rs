//! From tokens to the text of a file: checked by syn, printed by prettyplease.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::Error;
use crate::output::MARKER;

/// Prints items under the line that marks the file as generated; `origin` goes on from that line.
pub(crate) fn print(origin: &str, tokens: TokenStream) -> Result<Vec<u8>, Error> {
    let invalid =
        |error: syn::Error| Error::Config(format!("the generated code is not valid Rust: {error}"));
    let mut file: syn::File = syn::parse2(tokens).map_err(invalid)?;
    let mut text = format!("// {MARKER}{origin}. Do not edit.\n");
    // prettyplease leaves no blank line between items, so each is printed alone.
    let mut follows_call = false;
    for item in std::mem::take(&mut file.items) {
        let is_call = matches!(item, syn::Item::Macro(_) | syn::Item::Use(_));
        if !(std::mem::replace(&mut follows_call, is_call) && is_call) {
            text.push('\n');
        }
        file.items = vec![item];
        text += &prettyplease::unparse(&file);
        file.attrs.clear();
    }
    Ok(text.into_bytes())
}

/// Markdown as a doc comment.
pub(crate) fn doc(markdown: &str) -> TokenStream {
    let lines = markdown.lines().map(|line| {
        if line.is_empty() {
            String::new()
        } else {
            format!(" {line}")
        }
    });
    quote!(#(#[doc = #lines])*)
}

/// A number without a suffix.
pub(crate) fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}
