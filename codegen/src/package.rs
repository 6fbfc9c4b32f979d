//! Wraps generated modules in a crate.

use std::path::{Path, PathBuf};

use quote::quote;

use crate::emit::file::{self, doc};
use crate::output::{MARKER, Module};
use crate::plan::names::{escaped, ident};
use crate::{Error, Output};

impl Output {
    /// Makes a whole crate of the modules. `runtime` says where `express-runtime` is: a git URL, or
    /// the path of its folder or of a checkout that holds it.
    ///
    /// # Errors
    /// If `name` cannot name a crate, or the runtime is not at that path.
    pub fn into_crate(mut self, name: &str, runtime: &str) -> Result<Self, Error> {
        let is_valid = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        if !is_valid {
            return Err(Error::Config(format!(
                "`{name}` cannot name a crate: begin with a letter, and use only letters, digits, `-` and `_`"
            )));
        }
        if name
            .replace('_', "-")
            .eq_ignore_ascii_case("express-runtime")
        {
            return Err(Error::Config(format!(
                "`{name}` cannot name the crate, since that is the name of its dependency"
            )));
        }
        let in_src = |path: &Path| Path::new("src").join(path);
        self.files = self
            .files
            .into_iter()
            .map(|(path, content)| (in_src(&path), content))
            .collect();
        self.modules
            .iter_mut()
            .for_each(|module| module.folder = in_src(&module.folder));

        let library = name.replace('-', "_").to_ascii_lowercase();
        let allow = (!is_snake_case(&library)).then(|| quote!(#![allow(non_snake_case)]));
        let modules = self.modules.iter().map(|module| {
            let (name, path) = (
                self.name_in_crate(module),
                format!("{}/mod.rs", module.name),
            );
            let doc = doc(&format!(
                "The types of the EXPRESS schema `{}`.",
                module.schema
            ));
            let allow = (!is_snake_case(&name)).then(|| quote!(#[allow(non_snake_case)]));
            let name = ident(&name);
            quote!(#doc #allow #[path = #path] pub mod #name;)
        });
        let root = quote! {
            #![doc = " Types generated from EXPRESS schemas. Each module has a `Model` that reads and writes files."]
            #allow
            pub use ::express_runtime as runtime;
            #(#modules)*
        };
        self.files
            .insert("src/lib.rs".into(), file::print("", root)?.into());

        // Cargo would take each file in `src/bin` for a program.
        let has_bin: bool = self
            .modules
            .iter()
            .any(|it| it.name.eq_ignore_ascii_case("bin"));
        let autobins: &str = if has_bin { "autobins = false\n" } else { "" };
        let features: &str = if self.converts {
            ", features = [\"convert\"]"
        } else {
            ""
        };
        let manifest = format!(
            "# {MARKER}. Remove this line to keep your own edits.\n\
             [package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n{autobins}\n\
             [lib]\nname = \"{library}\"\n\n\
             [dependencies]\nexpress-runtime = {{ {}{features} }}\n\n\
             # Lets the crate build inside another workspace's folder. Remove it to join that workspace.\n\
             [workspace]\n",
            dependency(runtime)?
        );
        self.files
            .insert("Cargo.toml".into(), manifest.into_bytes());
        Ok(self)
    }

    /// A module's name, with `_` added while that is a keyword, the crate's own `runtime`, or the name of
    /// another module.
    fn name_in_crate(&self, module: &Module) -> String {
        let mut name: String = escaped(module.name_in_crate.clone());
        let is_taken = |name: &str| {
            let mut others = self.modules.iter().filter(|it| it.name != module.name);
            name == "runtime" || others.any(|it| it.name_in_crate == name)
        };
        while is_taken(&name) {
            name.push('_');
        }
        name
    }
}

/// Whether rustc's lint `non_snake_case` lets a name pass.
fn is_snake_case(name: &str) -> bool {
    !name.trim_matches('_').contains("__") && !name.contains(char::is_uppercase)
}

fn dependency(runtime: &str) -> Result<String, Error> {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    if runtime.contains("://") {
        return Ok(format!("git = {}", quoted(runtime)));
    }
    // Cargo wants a URL where git also takes `user@host:path`.
    if let Some((host, path)) = runtime
        .split_once(':')
        .filter(|(host, _)| host.contains('@'))
    {
        return Ok(format!("git = {}", quoted(&format!("ssh://{host}/{path}"))));
    }
    let holds_runtime = |folder: &PathBuf| {
        std::fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|text| text.contains("name = \"express-runtime\""))
    };
    let folder = [runtime.into(), Path::new(runtime).join("runtime")]
        .into_iter()
        .find(holds_runtime);
    let folder = folder.ok_or_else(|| {
        Error::Config(format!(
            "the crate express-runtime is not at `{runtime}`; give its folder or a git URL"
        ))
    })?;
    let folder = std::path::absolute(&folder).map_err(Error::io(&folder))?;
    Ok(format!("path = {}", quoted(&folder.to_string_lossy())))
}
