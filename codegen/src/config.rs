//! What to generate, and the entry points.

use std::path::{Path, PathBuf};

use express_parser::{Sources, check, check_units};

use crate::lower::lower_accepting;
use crate::plan::Plan;
use crate::plan::selector::Selected;
use crate::{Error, Output, emit};

/// Generates Rust from schemas: in a build script with [`compile`](Self::compile), or in memory with
/// [`generate`](Self::generate).
///
/// # Selectors
///
/// Options for some declarations take a selector. Names are the schema's, in any letter case, and
/// a selector that matches nothing is an error.
///
/// | selector | matches |
/// | --- | --- |
/// | `book`, `book*`, `*` | entities and types, by name; `*` stands for any characters |
/// | `work+` | an entity and all its subtypes |
/// | `@entity`, `@type`, `@enumeration`, `@select` | all declarations of a kind; `@type` is the newtypes |
/// | `book.title`, `*.title`, `genre.poetry` | attributes, by the entity that declares them, and enumeration items |
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Config {
    pub(crate) out_dir: Option<PathBuf>,
    pub(crate) module: Option<String>,
    pub(crate) runtime_path: Option<String>,
    pub(crate) serde: When,
    pub(crate) functions: When,
    pub(crate) exported: bool,
    pub(crate) includes: Vec<PathBuf>,
    deny_warnings: bool,
    warnings: Warnings,
    accepted: Vec<String>,
    pub(crate) only: Option<Vec<String>>,
    pub(crate) derives: Vec<Selected>,
    pub(crate) possible_derives: Vec<Selected>,
    pub(crate) earlier_versions: Vec<crate::versions::Version>,
    pub(crate) attributes: Vec<Selected>,
    pub(crate) renames: Vec<Selected>,
    pub(crate) docs: crate::docs::Options,
}

/// What a build script prints of the warnings about its schemas.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warnings {
    /// One line that says how many there are. Published schemas have dozens, which their users cannot fix.
    #[default]
    Summary,
    /// Each one, with its source line.
    All,
    /// Nothing.
    None,
}

/// When the crate that includes the generated code has some part of it.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum When {
    #[default]
    Never,
    Always,
    Feature(String),
}

impl Config {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Where [`compile`](Self::compile) writes, in place of cargo's `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Looks for imported schemas in and below a folder, by their names. Call it once for each folder;
    /// [`Sources::include`] says which of several editions wins.
    ///
    /// A module then holds only what its schema imports, and not all that those schemas declare.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// Fails if a schema has a warning, such as a rule that adds a string to a number.
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.deny_warnings = deny;
        self
    }

    /// What [`compile`](Self::compile) prints of the warnings about the schemas.
    pub fn warnings(mut self, warnings: Warnings) -> Self {
        self.warnings = warnings;
        self
    }

    /// Lets the `Model` also open the files of these other schemas, with a warning among its issues. A name
    /// counts for its editions and for what exporters call it, so `AP214` and `AUTOMOTIVE_DESIGN` are the
    /// same. Nothing is converted: a record that does not fit the generated schema is a fault.
    pub fn accept_schemas(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.accepted.extend(names.into_iter().map(Into::into));
        self
    }

    /// Generates all the schemas as one module of this name. Otherwise each group that USE and
    /// REFERENCE join is a module, named after the schema that nothing imports.
    pub fn module(mut self, name: impl Into<String>) -> Self {
        self.module = Some(name.into());
        self
    }

    /// The path by which generated code names the runtime crate, in place of `::express_runtime`.
    pub fn runtime_path(mut self, path: impl Into<String>) -> Self {
        self.runtime_path = Some(path.into());
        self
    }

    /// Implements `Serialize` and `Deserialize` for the owned types and the `Model`. The crate then needs `serde`
    /// with its `derive` feature, and `express-runtime` with its `serde` feature.
    pub fn serde(mut self, serde: bool) -> Self {
        self.serde = if serde { When::Always } else { When::Never };
        self
    }

    /// Like [`serde`](Self::serde), but only when the crate is built with this feature of its own.
    pub fn serde_feature(mut self, feature: impl Into<String>) -> Self {
        self.serde = When::Feature(feature.into());
        self
    }

    /// Generates the modules `functions` and `constants`, with a Rust function for each FUNCTION and CONSTANT.
    /// The runtime evaluates them. The texts of rules then link to their pages.
    pub fn functions(mut self, functions: bool) -> Self {
        self.functions = if functions { When::Always } else { When::Never };
        self
    }

    /// Like [`functions`](Self::functions), but only when the crate is built with this feature of its own, or is documented.
    pub fn functions_feature(mut self, feature: impl Into<String>) -> Self {
        self.functions = When::Feature(feature.into());
        self
    }

    /// Says that the module is part of a library's public interface. Otherwise it allows the few
    /// lints, such as `dead_code`, that fire only on items that no other crate can see.
    pub fn exported(mut self, exported: bool) -> Self {
        self.exported = exported;
        self
    }

    /// Generates types only for these entities and types, and for what their attributes need.
    /// `surface+` names an entity with all its subtypes. Selects and INVERSE attributes pull in no further
    /// entities: a select has the variant `Other` for those. The dictionary stays whole, so other
    /// instances still load, validate and save.
    pub fn only(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.only
            .get_or_insert_default()
            .extend(names.into_iter().map(Into::into));
        self
    }

    /// Derives more traits, such as `"Hash, Eq"`, for the owned types that a selector matches.
    pub fn derive(mut self, selector: impl Into<String>, traits: impl Into<String>) -> Self {
        self.derives
            .push(Selected::new(selector.into(), traits.into()));
        self
    }

    /// Like [`derive`](Self::derive), but passes over each type that cannot have a trait: one that holds an `f64` gets
    /// no `Hash`, for example. The traits are any of `Copy`, `Default`, `Eq`, `Hash`, `Ord` and `PartialOrd`.
    ///
    /// A type gets a trait only if all that it holds has it, so the selector is usually `*`. `Ord` brings `Eq` and
    /// `PartialOrd` with it.
    pub fn derive_where_possible(
        mut self,
        selector: impl Into<String>,
        traits: impl Into<String>,
    ) -> Self {
        self.possible_derives
            .push(Selected::new(selector.into(), traits.into()));
        self
    }

    /// Puts attributes, such as `"#[must_use]"`, on the owned types, fields or variants that a
    /// selector matches.
    pub fn attribute(mut self, selector: impl Into<String>, attributes: impl Into<String>) -> Self {
        self.attributes
            .push(Selected::new(selector.into(), attributes.into()));
        self
    }

    /// Gives a Rust name to the type, attribute or item that a selector matches.
    pub fn rename(mut self, selector: impl Into<String>, name: impl Into<String>) -> Self {
        self.renames
            .push(Selected::new(selector.into(), name.into()));
        self
    }

    /// Generates from schema files, or folders of them, in a build script. Tells cargo what to
    /// watch, and writes only the files that differ.
    ///
    /// # Errors
    /// If a schema has errors, an option does not fit, or a path cannot be used.
    pub fn compile(&self, schemas: &[impl AsRef<Path>]) -> Result<(), Error> {
        for path in schemas
            .iter()
            .map(AsRef::as_ref)
            .chain(self.includes.iter().map(PathBuf::as_path))
            .chain(self.docs.folder.as_deref())
            .chain(self.earlier_versions.iter().flat_map(|it| it.paths()))
        {
            println!("cargo:rerun-if-changed={}", path.display());
        }
        let folder = self
            .out_dir
            .clone()
            .or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from));
        let folder = folder.ok_or_else(|| {
            Error::Config(
                "OUT_DIR is not set: outside a build script, call `Config::out_dir`".into(),
            )
        })?;
        let output = self.generate(schemas)?;
        for path in &output.imported {
            println!("cargo:rerun-if-changed={}", path.display());
        }
        // Cargo shows these with `-vv`.
        output.notes().for_each(|note| println!("note: {note}"));
        let warnings: &[String] = match self.warnings {
            Warnings::Summary => &output.warning_summaries,
            Warnings::All => &output.warnings,
            Warnings::None => &[],
        };
        for line in warnings.iter().flat_map(|it| it.lines()) {
            println!("cargo:warning={line}");
        }
        if let Some(coverage) = output
            .coverage()
            .filter(|it| it.unmatched.len() + it.problems.len() > 0)
        {
            for line in format!("{coverage:#}").lines().take(10) {
                println!("cargo:warning={line}");
            }
        }
        output.write_to(folder)
    }

    /// Generates from schema files, or folders of them, and writes nothing.
    ///
    /// # Errors
    /// If a schema cannot be read or has errors, or an option does not fit.
    pub fn generate(&self, schemas: &[impl AsRef<Path>]) -> Result<Output, Error> {
        self.generate_from(&Sources::from_paths(schemas)?)
    }

    /// Like [`generate`](Self::generate), for schemas that are in memory.
    ///
    /// # Errors
    /// If a schema has errors, or an option does not fit.
    pub fn generate_from(&self, sources: &Sources) -> Result<Output, Error> {
        let sources: &mut Sources = &mut sources.clone();
        for folder in &self.includes {
            sources.include(folder)?;
        }
        let units = if self.module.is_some() {
            vec![check(sources)?]
        } else {
            check_units(sources)?
        };
        if units.is_empty() {
            return Err(Error::Config("there is no schema to generate from".into()));
        }
        let mut warnings = units.iter().map(|unit| unit.warnings());
        if let Some(denied) = warnings.find(|it| self.deny_warnings && !it.is_empty()) {
            return Err(Error::Schema(denied.clone()));
        }
        let dictionaries: Vec<_> = units
            .iter()
            .map(|unit| lower_accepting(unit, &self.accepted))
            .collect();
        crate::plan::options::check(self, &dictionaries)?;
        let earlier = crate::versions::load(self, &dictionaries)?;
        let overlay = self.docs.load(&units)?;
        let mut output = Output::default();
        for (unit, dictionary) in units.iter().zip(&dictionaries) {
            if !unit.warnings().is_empty() {
                let count: usize = unit.warnings().iter().len();
                output.warnings.push(unit.warnings().to_string());
                output.warning_summaries.push(format!(
                    "schema {} has {count} warning{}; `Config::warnings` shows or hides them",
                    unit.name(),
                    if count == 1 { "" } else { "s" }
                ));
            }
            output.notes.extend_from_slice(unit.notes());
            if !self.includes.is_empty() {
                let files = unit.sources().files().iter();
                let on_disk = files.filter(|file| file.path().is_some());
                output
                    .imported
                    .extend(on_disk.map(|file| file.name().into()));
            }
            emit::module(
                &Plan::new(self, unit, dictionary),
                &overlay,
                &earlier,
                &mut output,
            )?;
        }
        Ok(output)
    }
}
