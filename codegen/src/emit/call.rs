//! Prints a macro call whose argument reads as a struct literal, with a line for each field.
//!
//! prettyplease runs the tokens of a macro together, so it is given a call of a function.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Expr, Item};

pub(super) fn print(syn::Macro { path, tokens, .. }: syn::Macro) -> syn::Result<String> {
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let fields: Vec<syn::FieldValue> = match tokens.pop() {
        Some(TokenTree::Group(body)) => split(body.stream())
            .map(field)
            .collect::<syn::Result<_>>()?,
        _ => Vec::new(),
    };
    let mut file: syn::File = syn::parse2(quote!(const _: () = #path(#(#tokens)* {});))?;
    if let [Item::Const(constant)] = &mut file.items[..]
        && let Expr::Call(call) = &mut *constant.expr
        && let Some(Expr::Struct(literal)) = call.args.first_mut()
    {
        literal.fields.extend(fields);
    }
    Ok(prettyplease::unparse(&file)
        .trim_start_matches("const _: () = ")
        .replacen('(', "!(", 1))
}

/// The pieces between commas.
fn split(tokens: TokenStream) -> impl Iterator<Item = Vec<TokenTree>> {
    let mut tokens = tokens.into_iter();
    let is_no_comma =
        |it: &TokenTree| !matches!(it, TokenTree::Punct(mark) if mark.as_char() == ',');
    std::iter::from_fn(move || {
        Some(Vec::from_iter(tokens.by_ref().take_while(is_no_comma))).filter(|it| !it.is_empty())
    })
}

fn field(tokens: Vec<TokenTree>) -> syn::Result<syn::FieldValue> {
    let [TokenTree::Ident(name), TokenTree::Punct(_), value @ ..] = &tokens[..] else {
        return syn::parse2(TokenStream::from_iter(tokens));
    };
    Ok(syn::FieldValue {
        attrs: Vec::new(),
        member: name.clone().into(),
        colon_token: Some(Default::default()),
        expr: expression(value)?,
    })
}

/// Nearly all are names and lists of names, on which syn's parser of expressions would spend a tenth of
/// the time of generating.
fn expression(tokens: &[TokenTree]) -> syn::Result<Expr> {
    Ok(match tokens {
        [TokenTree::Ident(name)] => Expr::Path(syn::ExprPath {
            attrs: Vec::new(),
            qself: None,
            path: name.clone().into(),
        }),
        [TokenTree::Literal(literal)] => Expr::Lit(syn::ExprLit {
            attrs: Vec::new(),
            lit: syn::Lit::new(literal.clone()),
        }),
        [TokenTree::Group(list)] if list.delimiter() == Delimiter::Bracket => {
            let elems: Punctuated<Expr, syn::Token![,]> = split(list.stream())
                .map(|it| expression(&it))
                .collect::<syn::Result<_>>()?;
            Expr::Array(syn::ExprArray {
                attrs: Vec::new(),
                bracket_token: Default::default(),
                elems,
            })
        }
        _ => syn::parse2(TokenStream::from_iter(tokens.iter().cloned()))?,
    })
}
