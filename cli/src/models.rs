//! Loads a MODEL argument, with its schema.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use express_runtime::{Dictionary, Model, ReadOptions, Source};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::outcome::{Outcome, note};
use crate::schemas::load_units;

/// A file smaller than this loads before a bar could be read.
const BAR_FROM_BYTES: u64 = 32 << 20;

/// How many issues standard error shows.
const ISSUES_SHOWN: usize = 20;

/// The arguments that name a model and say how to read it.
#[derive(clap::Args)]
pub struct ModelArgs {
    /// An .ifc, .ifczip or .stp file
    #[arg(value_name = "MODEL")]
    pub model: PathBuf,
    /// Its schema: a file or a folder; repeat for several. Not needed for IFC2X3, IFC4 and IFC4X3
    #[arg(long, value_name = "SCHEMA")]
    schema: Vec<PathBuf>,
    /// Read the model with --schema whatever its FILE_SCHEMA says
    #[arg(long, requires = "schema")]
    any_schema: bool,
    /// Refuse a file that has any warning or fault
    #[arg(long)]
    strict: bool,
    /// Load what can be read of a damaged file, and list what was left out
    #[arg(long, conflicts_with = "strict")]
    recover: bool,
}

/// The process ends with the command, which is quicker than freeing a model.
pub fn leak(model: Model) -> &'static Model {
    Box::leak(Box::new(model))
}

impl ModelArgs {
    pub fn load(&self) -> Outcome<&'static Model> {
        Ok(leak(self.try_load()??))
    }

    /// Like [`Self::load`], with a refusal of the model apart from a failure of its schema.
    pub fn try_load(&self) -> Outcome<express_runtime::Result<Model>> {
        let mut options = ReadOptions::new()
            .strict(self.strict)
            .recover(self.recover)
            .any_schema(self.any_schema);
        let size = std::fs::metadata(&self.model).map_or(0, |metadata| metadata.len());
        if size >= BAR_FROM_BYTES && io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("loading {wide_bar} {bytes} of {total_bytes}");
            let bar = ProgressBar::new(size)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            let bar = bar.with_finish(ProgressFinish::AndClear);
            bar.tick();
            options = options.on_progress(move |progress| {
                bar.set_length(progress.total);
                bar.set_position(progress.done);
            });
        }
        let source = match Source::open(&self.model, &options) {
            Ok(source) => source,
            Err(error) => return Ok(Err(error)),
        };
        Ok(match self.dictionary(&source)? {
            Some(dictionary) => Model::from_source(source, &dictionary),
            None if self.schema.is_empty() => Err(source.wrong_schema("open it with `--schema` and the .exp file of its schema")),
            None => Err(source.wrong_schema("open it with that schema as `--schema`, or add `--any-schema` to read it with the one given")),
        })
    }

    fn dictionary(&self, source: &Source) -> Outcome<Option<Dictionary>> {
        let header = source.header();
        if self.schema.is_empty() {
            return Ok(ifc_schema::dictionary_for(header));
        }
        let units = load_units(&self.schema)?;
        // A unit's own name counts before those of the schemas that it imports.
        let roots = units.iter().map(|unit| (unit.name(), unit));
        let all = units.iter().flat_map(|unit| {
            unit.schemas()
                .map(move |(_, schema)| (schema.name.as_str(), unit))
        });
        let forced = units.first().filter(|_| self.any_schema);
        Ok(header
            .choose_schema(roots.chain(all))
            .or(forced)
            .map(express_codegen::lower))
    }

    /// Writes a model's first warnings and faults to standard error.
    pub fn report_issues(&self, model: &Model) {
        let issues = model.issues();
        for issue in issues.iter().take(ISSUES_SHOWN) {
            note(format_args!("{}: {issue}", self.model.display()));
        }
        if issues.len() > ISSUES_SHOWN {
            note(format_args!(
                "and {} more; `express validate` lists all",
                issues.len() - ISSUES_SHOWN
            ));
        }
    }
}
