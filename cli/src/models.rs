//! Loads a MODEL argument, with its schema.

use std::path::{Path, PathBuf};
use std::{fs, io};

use express_runtime::{Model, ReadOptions, Source, WriteOptions};

use crate::outcome::{Outcome, note};
use crate::schemas::Includes;
use crate::{model_schema, progress};

/// How many issues standard error shows.
const ISSUES_SHOWN: usize = 20;

/// A model or its refusal, and the edition of its schema.
pub type Loaded = (express_runtime::Result<Model>, Option<(u32, u32)>);

/// The arguments that name a model and say how to read it.
#[derive(clap::Args)]
pub struct ModelArgs {
    /// An .ifc, .ifcxml or .stp file, which may be zipped or gzipped; `-` for standard input
    #[arg(value_name = "MODEL")]
    pub model: PathBuf,
    #[command(flatten)]
    reading: ReadArgs,
}

/// The arguments that say how to read a model.
#[derive(clap::Args)]
pub struct ReadArgs {
    /// Its schema: a file, or a folder in which to look for it; repeat for several. The default is
    /// $EXPRESS_PATH. Not needed for IFC
    #[arg(long, value_name = "SCHEMA")]
    schema: Vec<PathBuf>,
    #[command(flatten)]
    includes: Includes,
    /// Read the model whatever its FILE_SCHEMA says: with --schema, or else as the IFC release that fits best
    #[arg(long)]
    any_schema: bool,
    /// Read the model with --schema also if its FILE_SCHEMA names one of these, such as AP203,AP214
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    accept_schemas: Vec<String>,
    /// The code page of unescaped text, such as gbk, shift_jis or windows-1251
    #[arg(long, value_name = "LABEL", value_parser = encoding)]
    encoding: Option<String>,
    /// Refuse a file that has any warning or fault
    #[arg(long)]
    strict: bool,
    /// Load what can be read of a damaged file, and list what was left out
    #[arg(long, conflicts_with = "strict")]
    recover: bool,
}

fn encoding(label: &str) -> Result<String, &'static str> {
    match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
        Some(_) => Ok(label.to_owned()),
        None => Err("labels are such as gbk, big5, shift_jis, euc-kr, windows-1251 and iso-8859-2"),
    }
}

/// The process ends with the command, which is quicker than freeing a model.
pub fn leak(model: Model) -> &'static Model {
    Box::leak(Box::new(model))
}

/// Saves a model, with the warnings of writing on standard error.
pub fn save(model: &Model, path: &Path, options: &WriteOptions) -> Outcome {
    for warning in model.save_with_warnings(path, options)? {
        let id: String = warning
            .instance_id()
            .map_or(String::new(), |id| format!("#{id}: "));
        let more: String = match warning.count() {
            ..=1 => String::new(),
            count => format!(" (and {} more like it)", count - 1),
        };
        note(format_args!(
            "{}: warning: {id}{}{more}",
            path.display(),
            warning.message()
        ));
    }
    Ok(())
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|other| one == other))
}

/// Writes the first warnings to standard error.
pub fn report_warnings(warnings: &[String]) {
    for warning in warnings.iter().take(ISSUES_SHOWN) {
        note(format_args!("warning: {warning}"));
    }
    if warnings.len() > ISSUES_SHOWN {
        note(format_args!(
            "and {} more warnings",
            warnings.len() - ISSUES_SHOWN
        ));
    }
}

/// Writes a model's first warnings and faults to standard error.
pub fn report_issues(path: &Path, model: &Model) {
    let issues = model.issues();
    for issue in issues.iter().take(ISSUES_SHOWN) {
        note(format_args!("{}: {issue}", path.display()));
    }
    if issues.len() > ISSUES_SHOWN {
        note(format_args!(
            "and {} more; `express validate` lists all",
            issues.len() - ISSUES_SHOWN
        ));
    }
}

impl ModelArgs {
    pub fn load(&self) -> Outcome<&'static Model> {
        Ok(leak(self.try_load()?.0?))
    }

    /// Like [`Self::load`], with a refusal of the model apart from a failure of its schema.
    pub fn try_load(&self) -> Outcome<Loaded> {
        self.reading.try_load(&self.model)
    }

    pub fn includes(&self) -> &Includes {
        &self.reading.includes
    }

    pub fn report_issues(&self, model: &Model) {
        report_issues(&self.model, model);
    }
}

impl ReadArgs {
    pub fn try_load(&self, path: &Path) -> Outcome<Loaded> {
        let source = match self.source(path) {
            Ok(source) => source,
            Err(error) => return Ok((Err(error), None)),
        };
        let mut accepted = self.accept_schemas.iter();
        let any_schema: bool =
            self.any_schema || accepted.any(|it| source.header().names_schema(it));
        Ok(
            match model_schema::find(&source, &self.schema, &self.includes, any_schema)? {
                Ok(schema) => (
                    Model::from_source(source, &schema.dictionary),
                    schema.edition,
                ),
                Err(advice) => (Err(source.wrong_schema(&advice)), None),
            },
        )
    }

    /// Reads a file up to the end of its header.
    pub fn source(&self, path: &Path) -> express_runtime::Result<Source> {
        let mut options = ReadOptions::new()
            .strict(self.strict)
            .recover(self.recover)
            .any_schema(self.any_schema)
            .accept_schemas(&self.accept_schemas);
        if let Some(label) = &self.encoding {
            options = options.encoding(label);
        }
        if let Some(report) = progress::bar("loading {wide_bar} {bytes} of {total_bytes}") {
            options = options.on_progress(report);
        }
        match path.as_os_str() == "-" {
            true => Source::from_reader(io::stdin().lock(), &options),
            false => Source::open(path, &options),
        }
    }
}
