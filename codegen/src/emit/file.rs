//! From tokens to the text of a file: checked by syn, printed by prettyplease.

use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use quote::quote;

use crate::Error;
use crate::output::MARKER;
use crate::prose::wrapped;

/// Prints items under the line that marks the file as generated; `origin` goes on from that line.
pub(crate) fn print(origin: &str, tokens: TokenStream) -> Result<String, Error> {
    let items = items(tokens)
        .map_err(|error| Error::Config(format!("the generated code is not valid Rust: {error}")))?;
    Ok(format!("// {MARKER}{origin}. Do not edit.\n{items}"))
}

/// Prints items, each after a blank line.
pub fn items(tokens: TokenStream) -> syn::Result<String> {
    let mut file: syn::File = syn::parse2(tokens)?;
    let mut text = String::new();
    // prettyplease leaves no blank line between items, so each is printed alone.
    let mut follows_call = false;
    for item in std::mem::take(&mut file.items) {
        let is_call = matches!(item, syn::Item::Macro(_) | syn::Item::Use(_));
        if !(std::mem::replace(&mut follows_call, is_call) && is_call) {
            text.push('\n');
        }
        text += &match item {
            syn::Item::Macro(call) if ends_in_braces(&call.mac.tokens) => {
                super::call::print(call.mac)?
            }
            item => {
                file.items = vec![item];
                prettyplease::unparse(&file).replace("    }\n    ///", "    }\n\n    ///")
            }
        };
        file.attrs.clear();
    }
    Ok(text)
}

fn ends_in_braces(tokens: &TokenStream) -> bool {
    let last = tokens.clone().into_iter().last();
    matches!(last, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace)
}

/// Markdown as a doc comment.
pub fn doc(markdown: &str) -> TokenStream {
    let lines = doc_lines(markdown);
    quote!(#(#[doc = #lines])*)
}

/// What follows the slashes on each line of a doc comment.
pub(super) fn doc_lines(markdown: &str) -> impl Iterator<Item = String> {
    wrapped(markdown)
        .into_iter()
        .map(|line| match line.is_empty() {
            true => line,
            false => format!(" {line}"),
        })
}

/// A number without a suffix.
pub(crate) fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}
