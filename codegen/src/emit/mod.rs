//! From a plan to the files of a module.
//!
//! The root includes every other file by a relative path. So the module works at any depth, from
//! `OUT_DIR` and from a source tree alike, and rustfmt, which does not follow `include!`, leaves it be.

mod decorate;
mod entity;
mod enumeration;
pub(crate) mod file;
mod newtype;
mod root;
mod rust_type;
mod select;
mod view;

use std::collections::HashSet;
use std::path::PathBuf;

use express_dictionary::{Named, TypeBody, TypeIndex};
use express_host::threads::{self, ALL_CORES};
use heck::ToSnakeCase;
use proc_macro2::{Ident, TokenStream};

use crate::docs::Docs;
use crate::output::Module;
use crate::overlay::Overlay;
use crate::plan::Plan;
use crate::plan::names::ident;
use crate::{Error, Output};

/// How many declarations share a file.
const PER_FILE: usize = 12;

/// What every emitter works from.
struct Emitter<'a> {
    plan: &'a Plan<'a>,
    docs: Docs<'a>,
}

/// One file of declarations.
struct Volume {
    path: String,
    is_view: bool,
    declarations: Vec<Named>,
}

/// Adds a module's files to `output`.
pub(crate) fn module(plan: &Plan<'_>, overlay: &Overlay, output: &mut Output) -> Result<(), Error> {
    let emitter = Emitter {
        plan,
        docs: Docs::new(plan, overlay),
    };
    if plan.config.docs.folder.is_some() {
        let coverage = emitter.docs.coverage();
        match &mut output.coverage {
            Some(earlier) => earlier.merge(coverage),
            none => *none = Some(coverage),
        }
    }
    let volumes = volumes(plan);
    let print = |volume: &Volume| {
        let items = volume
            .declarations
            .iter()
            .map(|&named| emitter.declaration(named, volume.is_view));
        file::print("", items.collect())
    };
    let texts = threads::map(ALL_CORES, volumes.iter(), print);

    let name = plan
        .config
        .module
        .clone()
        .unwrap_or_else(|| plan.unit.name().to_ascii_lowercase());
    let folder = PathBuf::from(&name);
    for (volume, text) in volumes.iter().zip(texts) {
        output.files.insert(folder.join(&volume.path), text?);
    }
    for (path, text) in emitter.root(&volumes)? {
        output.files.insert(folder.join(path), text);
    }
    output.files.insert(
        folder.join("dictionary.bin"),
        plan.dictionary.data().to_bytes(),
    );
    output.modules.push(Module {
        name,
        schema: plan.unit.name().to_owned(),
        folder,
    });
    Ok(())
}

/// Cuts the declarations, in alphabetical order, into files that are each named after their first.
fn volumes(plan: &Plan<'_>) -> Vec<Volume> {
    let entities: Vec<_> = plan.scope.entities().map(Named::Entity).collect();
    let is_select =
        |ty: TypeIndex| matches!(plan.dictionary.type_data(ty).body, TypeBody::Select(_));
    let selects = plan
        .scope
        .types()
        .filter(|&ty| is_select(ty))
        .map(Named::Type);
    let groups = [
        ("entities", entities.clone()),
        ("types", plan.scope.types().map(Named::Type).collect()),
        ("views", entities.into_iter().chain(selects).collect()),
    ];
    let (mut volumes, mut paths) = (Vec::new(), HashSet::new());
    for (folder, mut declarations) in groups {
        declarations.sort_by_cached_key(|&named| {
            (
                plan.names.of(named).to_ascii_lowercase(),
                plan.names.of(named),
            )
        });
        for chunk in declarations.chunks(PER_FILE) {
            let mut stem = plan.names.of(chunk[0]).to_snake_case();
            stem.truncate(
                stem.char_indices()
                    .nth(80)
                    .map_or(stem.len(), |(end, _)| end),
            );
            let path = |stem: &str| format!("{folder}/from_{stem}.rs");
            while !paths.insert(path(&stem)) {
                stem.push('_');
            }
            volumes.push(Volume {
                path: path(&stem),
                is_view: folder == "views",
                declarations: chunk.to_vec(),
            });
        }
    }
    volumes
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
