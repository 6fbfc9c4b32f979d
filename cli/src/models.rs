//! Loads a MODEL argument, with its schema.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use express_parser::Sources;
use express_parser::schema::Unit;
use express_runtime::{Dictionary, Header, Model, ReadOptions, Source};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::outcome::{Outcome, note};

/// A file smaller than this loads before a bar could be read.
const BAR_FROM_BYTES: u64 = 32 << 20;

/// How many issues standard error shows.
const ISSUES_SHOWN: usize = 20;

/// How many names of schemas a refusal shows.
const SCHEMAS_SHOWN: usize = 5;

/// The arguments that name a model and say how to read it.
#[derive(clap::Args)]
pub struct ModelArgs {
    /// An .ifc or .stp file, which may be zipped or gzipped; `-` for standard input
    #[arg(value_name = "MODEL")]
    pub model: PathBuf,
    /// Its schema: a file or a folder; repeat for several. Not needed for IFC2X3, IFC4 and IFC4X3
    #[arg(long, value_name = "SCHEMA")]
    schema: Vec<PathBuf>,
    /// Read the model whatever its FILE_SCHEMA says: with --schema, or else as the IFC release that fits best
    #[arg(long)]
    any_schema: bool,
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
        if let Some(label) = &self.encoding {
            options = options.encoding(label);
        }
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
        let source = match self.model.as_os_str() == "-" {
            true => Source::from_reader(io::stdin().lock(), &options),
            false => Source::open(&self.model, &options),
        };
        let source = match source {
            Ok(source) => source,
            Err(error) => return Ok(Err(error)),
        };
        let dictionary = match self.schema.is_empty() {
            true => ifc_schema::dictionary_for_source(&source).ok_or_else(|| {
                "open it with `--schema` and the .exp file of its schema".to_owned()
            }),
            false => self.given_dictionary(&source)?,
        };
        Ok(match dictionary {
            Ok(dictionary) => Model::from_source(source, &dictionary),
            Err(advice) => Err(source.wrong_schema(&advice)),
        })
    }

    /// The dictionary from `--schema`, or advice if that does not hold the file's schema.
    fn given_dictionary(&self, source: &Source) -> Outcome<Result<Dictionary, String>> {
        let sources = Sources::from_paths(&self.schema)?;
        let units = express_parser::check_units(&sources)?;
        // A unit's own name counts before those of the schemas that it imports.
        let roots = units.iter().map(|unit| (unit.name(), unit));
        let imported = units.iter().flat_map(|unit| {
            let names = unit.schemas().map(|(_, schema)| schema.name.as_str());
            names
                .filter(|&name| name != unit.name())
                .map(move |name| (name, unit))
        });
        let schemas: Vec<(&str, &Unit)> = roots.chain(imported).collect();

        let mut named: Vec<&str> = Vec::new();
        for entry in &source.header().schemas {
            let mut alone = Header::default();
            alone.schemas.push(entry.clone());
            let unit = alone.choose_schema(schemas.iter().copied());
            named.extend(unit.map(Unit::name).filter(|name| !named.contains(name)));
        }
        let lower = |unit: &&Unit| express_codegen::lower(unit);
        let dictionary = match named.len() {
            0 => units
                .first()
                .filter(|_| self.any_schema)
                .as_ref()
                .map(lower),
            1 => source.choose_schema(schemas, lower).as_ref().map(lower),
            _ => Some(lower(&&express_parser::check_together(&sources, &named)?)),
        };
        Ok(dictionary.ok_or_else(|| {
            let given: Vec<&str> = units.iter().map(Unit::name).take(SCHEMAS_SHOWN).collect();
            let more = if units.len() > SCHEMAS_SHOWN { " and more" } else { "" };
            format!(
                "`--schema` gives {}{more}. Give the file's own schema, or add `--any-schema` to read it with the one given",
                given.join(", ")
            )
        }))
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
