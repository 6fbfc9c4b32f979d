//! The files that tie a module together, and its `Model`.

use std::collections::HashSet;
use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;

use super::decorate::allow;
use super::file::{doc, doc_lines, number, print};
use super::{Emitter, SourceFile};
use crate::Error;
use crate::docs::Page;
use crate::plan::names::ident;
use crate::plan::options;
use crate::versions::Checked;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What the code needs of its runtime. It rises with each new macro rule, function or stored form
/// of the dictionary that generated code relies on.
const FORMAT: u32 = 3;

impl Emitter<'_> {
    /// `mod.rs` is the one file that rustfmt may see, so it holds only what rustfmt prints alike.
    pub(super) fn root(
        &self,
        files: &[SourceFile],
        earlier: &[Checked],
    ) -> Result<[(&'static str, String); 3], Error> {
        let inception = |name: &str| allow(&[(self.plan.module == name, "module_inception")]);
        let (in_items, in_indices) = (inception("items"), inception("indices"));
        let root = match self.plan.config.exported {
            true => quote!(include!("items.rs");),
            false => quote! {
                #[allow(dead_code, reason = "a program uses only a part of its schema")]
                #[allow(clippy::enum_variant_names, reason = "the schema's names")]
                #[allow(clippy::upper_case_acronyms, reason = "the schema's names")]
                #in_items
                mod items {
                    include!("items.rs");
                }
                #[allow(unused_imports)]
                pub use self::items::*;
            },
        };
        let origin = format!(
            " {VERSION} from the schema {},\n// whose text has the SHA-256 {}",
            self.plan.unit.name(),
            self.input_hash()
        );
        Ok([
            ("mod.rs", print(&origin, root)?),
            (
                "items.rs",
                print("", self.items(files, earlier, in_indices))?,
            ),
            ("indices.rs", print("", self.indices())?),
        ])
    }

    fn items(
        &self,
        files: &[SourceFile],
        earlier: &[Checked],
        in_indices: Option<TokenStream>,
    ) -> TokenStream {
        let runtime = options::runtime_path(self.plan.config).ok();
        let includes = |is_view: bool| {
            let paths = files
                .iter()
                .filter(|file| file.is_view == is_view)
                .map(|file| &file.path);
            quote!(#(include!(#paths);)*)
        };
        let (owned, views) = (includes(false), includes(true));
        let (format, model_doc, view_doc) = (
            number(FORMAT),
            doc(&self.docs.model()),
            doc(&self.docs.view_module()),
        );
        let pages = self.docs.pages();
        let pages = pages.iter().map(page);
        let serde = self.with_serde(quote!(rt::serde_model!(Model);));
        let versions = (1..).zip(earlier).map(|(number, Checked { name, .. })| {
            let [bytes, table] =
                ["bin", "txt"].map(|extension| format!("versions/{number}.{extension}"));
            quote!((#name, include_bytes!(#bytes), include_str!(#table)))
        });
        let versions = (!earlier.is_empty())
            .then(|| quote!(rt::earlier_versions!(Model { versions: [#(#versions),*] });));
        let functions = self.function_modules();
        quote! {
            use #runtime as runtime;
            use self::runtime::__generated as rt;
            #[allow(unused_imports)]
            #[doc(no_inline)]
            pub use self::runtime::{Bits, Complex, Id, Logical};
            rt::require_format!(#format, #VERSION);

            #[allow(dead_code, clippy::enum_variant_names, clippy::upper_case_acronyms)]
            #in_indices
            mod indices {
                include!("indices.rs");
            }

            #model_doc
            #[derive(Debug, Clone)]
            pub struct Model(runtime::TypedModel<Self>);
            rt::model!(Model, include_bytes!("dictionary.bin"));
            #versions
            #serde
            #owned

            #view_doc
            pub mod view {
                #[allow(unused_imports)]
                use super::{indices::{Attribute, Entity}, rt, runtime, runtime::{Instance, Inverse, List, Result}};
                #views
            }
            #functions
            #(#[cfg(doc)] #pages)*
        }
    }

    /// The hash of the files that hold the unit's schemas: the same for any line ends, paths and order.
    fn input_hash(&self) -> String {
        let (unit, sources) = (self.plan.unit, self.plan.unit.sources());
        let names: HashSet<&str> = unit
            .schemas()
            .map(|(_, schema)| sources.locate(schema.span).file)
            .collect();
        let files = sources
            .files()
            .iter()
            .filter(|file| names.contains(file.name()));
        let mut texts: Vec<&str> = files.map(|file| file.text()).collect();
        texts.sort_unstable();
        texts.dedup();
        let hash: [u8; 32] = hmac_sha256::Hash::hash(texts.concat().as_bytes());
        hash.iter().fold(String::new(), |mut text, byte| {
            let _ = write!(text, "{byte:02x}");
            text
        })
    }
}

/// A page's text stands inside its module, from where its links start.
fn page(
    Page {
        name,
        text,
        children,
    }: &Page,
) -> TokenStream {
    let lines = doc_lines(text);
    let (name, children) = (ident(name), children.iter().map(page));
    quote!(pub mod #name { #(#![doc = #lines])* #(#children)* })
}
