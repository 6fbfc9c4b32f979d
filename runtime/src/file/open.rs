//! Loads a source with a schema.

use std::path::{Path, PathBuf};

use express_dictionary::Dictionary;

use super::source::{Opening, Source};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{Issue, IssueKind};
use crate::model::Model;
use crate::model::schema_name::{closest, is_ifc, printable};
use crate::options::{Progress, ReadOptions};
use crate::part21::load as part21;
use express_host::sort;

impl Model {
    /// Loads a file whose header has been read, with the options given then.
    ///
    /// # Errors
    /// If the file is cut off, ambiguous, in another schema or past a limit; in strict
    /// reading, also if it has any warning or fault.
    pub fn from_source(source: Source, dictionary: &Dictionary) -> Result<Self> {
        let (path, options, total): (Option<PathBuf>, ReadOptions, u64) = (
            source.path.clone(),
            source.options.clone(),
            source.text.len() as u64,
        );
        let path: Option<&Path> = path.as_deref();
        let mut model: Self = load(source, dictionary).map_err(|error| error.in_file(path))?;
        sort::by_key(&mut model.notes, Issue::line);
        if let Some(report) = &options.progress {
            report(Progress { done: total, total });
        }
        if options.strict {
            refuse_unless_clean(&model).map_err(|error| error.in_file(path))?;
        }
        Ok(model)
    }
}

fn load(source: Source, dictionary: &Dictionary) -> Result<Model> {
    let opening: part21::Opening = match &source.opening {
        Opening::Part21(opening) => opening.clone(),
        #[cfg(feature = "xml")]
        Opening::Xml(_) => return super::xml::load(source, dictionary),
    };
    let schema_issues: Vec<Issue> = check_schema(&source, dictionary)?;
    let mut model: Model = opening.load(source.text, source.origin, dictionary, &source.options)?;
    model.notes.extend(schema_issues);
    Ok(model)
}

impl Source {
    /// Of some schemas by name, the one to load this file with: that which FILE_SCHEMA names, as
    /// [`Header::choose_schema`](crate::Header::choose_schema) has it; or with the option
    /// `any_schema` or `accept_schemas`, any. Where several are as near, the file is tried with the `dictionary` of each,
    /// and the first under which it has the fewest faulty records wins.
    ///
    /// In XML the content decides: another schema wins over the one that the namespace suggests, if
    /// it has more of the file's names.
    pub fn choose_schema<'n, T>(
        &self,
        schemas: impl IntoIterator<Item = (&'n str, T)>,
        dictionary: impl Fn(&T) -> Dictionary,
    ) -> Option<T> {
        let schemas: Vec<(&str, T)> = schemas.into_iter().collect();
        let indices = schemas.iter().enumerate().map(|(at, it)| (it.0, at));
        let nearest: Vec<usize> = self.nearest_schemas(indices);
        let dictionary = |index: usize| dictionary(&schemas[index].1);
        let best: usize = match &self.opening {
            Opening::Part21(opening) => self.least_faulty(opening, &nearest, &dictionary)?,
            #[cfg(feature = "xml")]
            Opening::Xml(opening) => opening.choose(self, &nearest, schemas.len(), &dictionary)?,
        };
        schemas.into_iter().nth(best).map(|(_, schema)| schema)
    }

    /// The numbers of the schemas that FILE_SCHEMA names best; or of all, if it names none and the options accept that.
    pub(super) fn nearest_schemas<'n>(
        &self,
        schemas: impl Iterator<Item = (&'n str, usize)> + Clone,
    ) -> Vec<usize> {
        let mut nearest: Vec<usize> = self.header.closest_schemas(schemas.clone());
        if nearest.is_empty() && self.is_accepted(&[]) {
            nearest.extend(schemas.map(|(_, index)| index));
        }
        nearest
    }

    /// Loads a copy of the file, only to see how well it fits.
    pub(super) fn trial(
        &self,
        opening: &part21::Opening,
        dictionary: &Dictionary,
    ) -> Result<Model> {
        let options: ReadOptions = ReadOptions {
            progress: None,
            ..self.options.clone()
        };
        opening
            .clone()
            .load(self.text.clone(), self.origin.clone(), dictionary, &options)
    }

    /// Whether the file is to be read although it names another schema: by the options, or since it names
    /// one of `accepted`.
    pub(super) fn is_accepted(&self, accepted: &[String]) -> bool {
        let mut names = self.options.accepted.iter().chain(accepted);
        self.options.any_schema || names.any(|name| self.header.names_schema(name))
    }

    fn least_faulty(
        &self,
        opening: &part21::Opening,
        nearest: &[usize],
        dictionary: &dyn Fn(usize) -> Dictionary,
    ) -> Option<usize> {
        let (mut best, mut fewest): (usize, usize) = (*nearest.first()?, usize::MAX);
        for &index in nearest.iter().filter(|_| nearest.len() > 1) {
            let trial: Result<Model> = self.trial(opening, &dictionary(index));
            let faults: usize =
                trial.map_or(usize::MAX, |model| model.population.suspects().count());
            if faults < fewest {
                (best, fewest) = (index, faults);
            }
            if fewest == 0 {
                break;
            }
        }
        Some(best)
    }
}

fn refuse_unless_clean(model: &Model) -> Result<()> {
    let faults = model.population.suspects().flat_map(|it| it.faults());
    let Some(issue) = model.notes.iter().cloned().chain(faults).next() else {
        return Ok(());
    };
    let message = format!("refused by strict reading: {}", issue.message);
    Err(Error::new(ErrorKind::NotClean, message).about(issue.instance, issue.line))
}

/// Refuses a file of another schema, and warns of each name that is not exactly one at hand.
fn check_schema(source: &Source, dictionary: &Dictionary) -> Result<Vec<Issue>> {
    let (header, own) = (&source.header, dictionary.name());
    let schemas = || dictionary.data().schemas.iter().map(|it| (it.as_str(), it));
    let is_named = header.choose_schema(schemas()).is_some();
    if !is_named && !source.is_accepted(&dictionary.data().accepted) {
        return Err(another_schema(source, dictionary));
    }
    let warning = |named: &str| {
        let outcome = match closest(&[named], schemas()).first() {
            Some(schema) if schema.eq_ignore_ascii_case(named) => return None,
            Some(schema) => format!("is read as {schema}"),
            None if is_named => "is not at hand; instances of its entities are faults".to_owned(),
            None => format!("is read as {own}"),
        };
        let named = printable(named);
        let line = source.text.line(source.opening.schema_place().0);
        let message = format!("FILE_SCHEMA names {named}, which {outcome}");
        Some(Issue::new(IssueKind::SchemaName, message, Some(line)))
    };
    let mut names: Vec<&str> = header.schema_names().collect();
    if names.is_empty() {
        names.push("no schema");
    }
    Ok(names.into_iter().filter_map(warning).collect())
}

/// The refusal of a file that is not in the schema of `dictionary`.
pub(super) fn another_schema(source: &Source, dictionary: &Dictionary) -> Error {
    let own: &str = dictionary.name();
    source.wrong_schema(&match source.header.schema_names().next() {
        Some(name) if cfg!(feature = "convert") && is_ifc(name) && is_ifc(own) => format!(
            "open it with the `Model` of that schema, or convert it to {own} with `open_any`"
        ),
        Some(_) => {
            let others: String = match &dictionary.data().accepted[..] {
                [] => String::new(),
                names => format!(", which also accepts {}", names.join(", ")),
            };
            format!(
                "open it with the `Model` of that schema, not with the one of {own}{others}. To read it \
                 with these types, name its schema in `accept_schemas` of `ReadOptions` or of the \
                 generator's `Config`; `any_schema` accepts every name"
            )
        }
        None => format!("to read it as {own}, use the option `any_schema`"),
    })
}
