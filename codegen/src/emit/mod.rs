//! From a plan to the files of a module.
//!
//! The root includes every other file by a relative path. So the module works at any depth, from
//! `OUT_DIR` and from a source tree alike, and rustfmt, which does not follow `include!`, leaves it be.

mod call;
mod comments;
mod decorate;
mod entity;
mod enumeration;
pub(crate) mod file;
mod function;
mod indices;
mod newtype;
mod root;
mod rust_type;
mod select;
mod view;

use std::path::PathBuf;

use express_dictionary::{Named, TypeBody};
use express_host::sort;
use express_host::threads::{self, ALL_CORES};
use proc_macro2::{Ident, TokenStream};

use self::comments::Comments;
use crate::docs::Docs;
use crate::output::{MARKER, Module};
use crate::overlay::Overlay;
use crate::plan::Plan;
use crate::plan::files::{module_folder, stems};
use crate::plan::names::ident;
use crate::versions::Checked;
use crate::{Error, Output};

/// What the emitters of one file work from.
struct Emitter<'a> {
    plan: &'a Plan<'a>,
    docs: &'a Docs<'a>,
    comments: Comments,
}

/// The file of a declaration's owned type, or of its view.
struct SourceFile {
    path: String,
    named: Named,
    is_view: bool,
}

/// Adds a module's files to `output`.
pub(crate) fn module(
    plan: &Plan<'_>,
    overlay: &Overlay,
    earlier: &[Checked],
    output: &mut Output,
) -> Result<(), Error> {
    let docs = Docs::new(plan, overlay);
    let emitter = || Emitter {
        plan,
        docs: &docs,
        comments: Comments::default(),
    };
    if plan.config.docs.folder.is_some() {
        let coverage = docs.coverage();
        match &mut output.coverage {
            Some(earlier) => earlier.merge(coverage),
            none => *none = Some(coverage),
        }
    }
    let files = source_files(plan);
    // The files that tie the others together take longest, and so come first.
    let print = |job: usize| -> Result<Vec<(&str, String)>, Error> {
        let emitter = emitter();
        let Some(file) = job.checked_sub(1).map(|it| &files[it]) else {
            let mut texts = Vec::from(emitter.root(&files, earlier)?);
            texts.extend(emitter.function_files()?);
            return Ok(texts);
        };
        let code: String = file::print("", emitter.declaration(file.named, file.is_view))?;
        Ok(vec![(&file.path, emitter.comments.fill_in(&code))])
    };
    let printed = threads::map(ALL_CORES, 0..files.len() + 1, print);

    let folder_name: String = module_folder(&plan.module);
    let folder = PathBuf::from(&folder_name);
    if output.modules.iter().any(|it| it.folder == folder) {
        return Err(Error::Config(format!(
            "two schemas would have the folder `{folder_name}`; generate each alone, and name it with `module`"
        )));
    }
    if folder_name != plan.module {
        let module: &str = &plan.module;
        let note = format!(
            "`{module}` cannot name a folder on every system, so its module is `{folder_name}`"
        );
        output.notes.push(note);
    }
    for texts in printed {
        output.files.extend(
            texts?
                .into_iter()
                .map(|(path, text)| (folder.join(path), text.into())),
        );
    }
    output.files.insert(
        folder.join("dictionary.bin"),
        plan.dictionary.data().to_bytes(),
    );
    for (number, version) in (1..).zip(earlier) {
        let path = |extension: &str| folder.join(format!("versions/{number}.{extension}"));
        output
            .files
            .insert(path("bin"), version.dictionary.data().to_bytes());
        output.files.insert(
            path("txt"),
            format!("# {MARKER}. Do not edit.\n{}", version.table).into(),
        );
        output.converts = true;
    }
    output.modules.push(Module {
        name: folder_name,
        name_in_crate: plan.module.clone(),
        schema: plan.unit.name().to_owned(),
        folder,
    });
    Ok(())
}

/// The files of all declarations, in alphabetical order.
fn source_files(plan: &Plan<'_>) -> Vec<SourceFile> {
    let entities = plan.scope.entities().map(Named::Entity);
    let mut declarations: Vec<_> = entities
        .chain(plan.scope.types().map(Named::Type))
        .collect();
    sort::by_key(&mut declarations, |&named| plan.names.of(named));
    let stems = stems(declarations.iter().map(|&named| plan.names.of(named)));
    let mut files = Vec::new();
    for (named, stem) in declarations.into_iter().zip(stems) {
        let folders: &[&str] = match named {
            Named::Entity(_) => &["entities", "views"],
            Named::Type(ty) => match plan.dictionary.type_data(ty).body {
                TypeBody::Select(_) => &["types", "views"],
                _ => &["types"],
            },
        };
        files.extend(folders.iter().map(|&folder| SourceFile {
            path: format!("{folder}/{stem}.rs"),
            named,
            is_view: folder == "views",
        }));
    }
    sort::by(&mut files, |first, second| first.path.cmp(&second.path));
    files
}

impl Emitter<'_> {
    fn declaration(&self, named: Named, is_view: bool) -> TokenStream {
        match (named, is_view) {
            (Named::Entity(entity), false) => self.entity(entity),
            (Named::Entity(entity), true) => self.entity_view(entity),
            (Named::Type(select), true) => self.select_view(select),
            (Named::Type(ty), false) => match &self.plan.dictionary.type_data(ty).body {
                TypeBody::Defined(domain) => self.newtype(ty, *domain),
                TypeBody::Enumeration(items) => self.enumeration(ty, items),
                TypeBody::Select(_) => self.select(ty),
            },
        }
    }

    fn name(&self, named: Named) -> Ident {
        ident(self.plan.names.of(named))
    }

    fn view_name(&self, named: Named) -> Ident {
        ident(&self.plan.names.view(named))
    }
}
