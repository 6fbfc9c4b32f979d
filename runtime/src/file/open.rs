//! Loads a source with a schema.

use express_dictionary::Dictionary;

use super::source::Source;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{Issue, IssueKind, shortened};
use crate::model::Model;
use crate::options::Progress;

impl Model {
    /// Loads a file whose header has been read, with the options given then.
    ///
    /// # Errors
    /// If the file is cut off, ambiguous, not Part 21, in another schema or past a limit; in strict
    /// reading, also if it has any warning or fault.
    pub fn from_source(source: Source, dictionary: &Dictionary) -> Result<Self> {
        let schema_issue = check_schema(&source, dictionary)?;
        let (path, options, total) = (
            source.path.as_deref(),
            &source.options,
            source.text.len() as u64,
        );
        let loaded = source
            .opening
            .load(source.text, source.origin, dictionary, options);
        let mut model = loaded.map_err(|error| error.in_file(path))?;
        model.notes.extend(schema_issue);
        model.notes.sort_by_key(Issue::line);
        if let Some(report) = &options.progress {
            report(Progress { done: total, total });
        }
        if options.strict {
            refuse_unless_clean(&model).map_err(|error| error.in_file(path))?;
        }
        Ok(model)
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

/// Refuses a file of another schema, and warns of one that does not name this one exactly.
fn check_schema(source: &Source, dictionary: &Dictionary) -> Result<Option<Issue>> {
    let (header, own) = (&source.header, dictionary.name());
    let schemas = dictionary.data().schemas.iter();
    let chosen = header.choose_schema(schemas.map(|name| (name.as_str(), name)));
    if chosen.is_some_and(|name| header.names_exactly(name)) {
        return Ok(None);
    }
    let named = header.schema_names().next().unwrap_or("no schema");
    let named = shortened(&named.escape_debug().to_string());
    if !source.options.any_schema && chosen.is_none() {
        return Err(source.wrong_schema(&match header.schema_names().next() {
            Some(name) if cfg!(feature = "convert") && family(name).eq_ignore_ascii_case(family(own)) => {
                format!("open it with the `Model` of that schema, or convert it to {own} with `open_any`")
            }
            Some(_) => {
                format!("open it with the `Model` of that schema, not with the one of {own}")
            }
            None => format!("to read it as {own}, use the option `any_schema`"),
        }));
    }
    let message = format!("FILE_SCHEMA names {named}, which is read as {own}");
    Ok(Some(Issue::new(
        IssueKind::SchemaName,
        message,
        Some(source.text.line(source.opening.schema_offset())),
    )))
}

/// What the names of a schema's releases have in common: all before the first digit.
fn family(name: &str) -> &str {
    name.split(|c: char| c.is_ascii_digit())
        .next()
        .unwrap_or(name)
}
