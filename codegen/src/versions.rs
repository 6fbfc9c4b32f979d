//! Earlier versions of a schema, whose files the generated `Model` is to read.

use std::path::{Path, PathBuf};

use express_dictionary::Dictionary;
use express_dictionary::mapping::{Mapping, Table, TableError, Topic, draft};
use express_parser::{Sources, check};

use crate::{Config, Error, lower};

/// Where an earlier version is.
#[derive(Debug, Clone)]
pub(crate) struct Version {
    schema: PathBuf,
    table: Option<PathBuf>,
}

/// An earlier version whose table has passed the check.
pub(crate) struct Checked {
    /// The name of its file.
    pub name: String,
    pub dictionary: Dictionary,
    pub table: String,
}

/// # Earlier versions
impl Config {
    /// Gives the `Model` an `open_any`, which also reads files of this earlier version of the schema and converts them.
    /// Call it once for each version. The crate needs `express-runtime` with its `convert` feature.
    ///
    /// Generating fails if the versions differ in a way that loses data, and prints the table to start from.
    pub fn earlier_version(mut self, schema: impl Into<PathBuf>) -> Self {
        self.earlier_versions.push(Version {
            schema: schema.into(),
            table: None,
        });
        self
    }

    /// Like [`earlier_version`](Self::earlier_version), with a file that decides the differences between that version
    /// and the current one. `express_runtime::convert` describes its statements.
    pub fn earlier_version_with_table(
        mut self,
        schema: impl Into<PathBuf>,
        table: impl Into<PathBuf>,
    ) -> Self {
        self.earlier_versions.push(Version {
            schema: schema.into(),
            table: Some(table.into()),
        });
        self
    }
}

/// Reads the earlier versions of the one schema in `dictionaries`.
pub(crate) fn load(config: &Config, dictionaries: &[Dictionary]) -> Result<Vec<Checked>, Error> {
    match (dictionaries, &config.earlier_versions[..]) {
        (_, []) => Ok(Vec::new()),
        ([current], versions) => versions.iter().map(|it| it.check(config, current)).collect(),
        _ => Err(Error::Config(
            "an earlier version belongs to one module, but the schemas make several; generate each alone".into(),
        )),
    }
}

impl Version {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [Some(&self.schema), self.table.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    fn check(&self, config: &Config, target: &Dictionary) -> Result<Checked, Error> {
        let mut sources = Sources::from_paths([&self.schema])?;
        for folder in &config.includes {
            sources.include(folder)?;
        }
        let source = lower(&check(&sources)?);
        // Decoded as a schema is, since some shells write UTF-16 where output is sent to a file.
        let file = Sources::from_paths(&self.table)?;
        let text = file.files().first().map_or("", |it| it.text());
        let (schema, path) = (
            self.schema.display(),
            self.table.as_deref().unwrap_or(Path::new("")).display(),
        );
        let ill_formed = |error: TableError| Error::Config(format!("{path}: {error}"));
        let table = Table::parse(text).map_err(ill_formed)?;
        let mapping = Mapping {
            source: &source,
            target,
            table: &table,
        };

        let objections = mapping.objections();
        if !objections.is_empty() {
            let lines = objections.join("\n  ");
            return Err(Error::Config(format!(
                "{path} does not fit {schema} and the current schema:\n  {lines}"
            )));
        }
        // Without a decision on an inverse, the instances stay, and validation finds those that break it.
        if mapping
            .problems()
            .undecided
            .iter()
            .any(|(topic, _)| *topic != Topic::Inverse)
        {
            let suggestions = draft(&source, target, text, &[]).map_err(ill_formed)?;
            let lines: String = suggestions.iter().map(|it| format!("\n{it}")).collect();
            let place = match self.table {
                Some(_) => path.to_string(),
                None => "a file, and give that to `Config::earlier_version_with_table`".to_owned(),
            };
            return Err(Error::Config(format!(
                "files of {schema} would lose data in the current schema. Decide on each difference, in {place}. \
                 To accept a suggestion, remove its first `#`:\n{lines}"
            )));
        }
        let name = self.schema.file_name().unwrap_or(self.schema.as_os_str());
        Ok(Checked {
            name: name.to_string_lossy().into_owned(),
            dictionary: source,
            table: text.to_owned(),
        })
    }
}
