//! Loads a file of any of several versions of a schema, as the latest.

use express_dictionary::Dictionary;
use express_dictionary::mapping::{Mapping, Table};

use super::source::{Opening, Source};
use crate::convert::{Report, by_mapping};
use crate::{Error, ErrorKind, Model, Result};

/// An earlier version of a schema, with the table that leads from it to the current one.
pub struct EarlierVersion {
    /// What messages call it: the name of its file.
    pub name: &'static str,
    /// Its schema.
    pub dictionary: Dictionary,
    /// The generator has checked it.
    pub table: &'static str,
}

/// Loads `source` with the version that it is in, and converts it to `current`.
pub(crate) fn load(
    source: Source,
    current: &Dictionary,
    earlier: &[EarlierVersion],
) -> Result<(Model, Report)> {
    let versions: Vec<Option<&EarlierVersion>> =
        [None].into_iter().chain(earlier.iter().map(Some)).collect();
    let dictionary = |index: usize| versions[index].map_or(current, |it| &it.dictionary).clone();
    let dictionaries: Vec<Dictionary> = (0..versions.len()).map(dictionary).collect();
    let named = || {
        dictionaries
            .iter()
            .enumerate()
            .map(|(index, it)| (it.name(), index))
    };
    let to_current = |model: Model, index: usize| match versions[index] {
        Some(EarlierVersion {
            dictionary, table, ..
        }) => by_mapping(
            model,
            &Mapping {
                source: dictionary,
                target: current,
                table: &Table::parse(table)?,
            },
        ),
        None => Ok((model, Report::new(current.name(), current.name()))),
    };

    let best = match &source.opening {
        Opening::Part21(opening) => {
            let nearest = source.nearest_schemas(named());
            let (mut fewest, mut best) = (usize::MAX, Vec::new());
            for &index in nearest.iter().filter(|_| nearest.len() > 1) {
                let Ok(model) = source.trial(opening, &dictionaries[index]) else {
                    continue;
                };
                let faults = model.population.suspects().count();
                if faults < fewest {
                    (fewest, best) = (faults, Vec::new());
                }
                best.extend((faults == fewest).then_some((index, model)));
            }
            let first = best.first().map(|it| it.0).or(nearest.first().copied());
            if best.len() > 1 {
                let converted = best.into_iter().map(|(index, model)| {
                    let name = versions[index].map_or("the current version", |it| it.name);
                    Ok((name, to_current(model, index)?.0))
                });
                let converted = converted.collect::<Result<Vec<_>>>()?;
                refuse_unless_alike(&converted)
                    .map_err(|error| error.in_file(source.path.as_deref()))?;
            }
            first
        }
        // XML names each value, so a file has one meaning in all versions that have its names.
        #[cfg(feature = "xml")]
        Opening::Xml(_) => source.choose_schema(named(), |&index| dictionary(index)),
    };
    // If the file names no version, the current one refuses it, or accepts it by its options.
    let index = best.unwrap_or(0);
    to_current(Model::from_source(source, &dictionaries[index])?, index)
}

/// Refuses a file if the versions that it fits, given by name, make different models of it.
fn refuse_unless_alike(readings: &[(&str, Model)]) -> Result<()> {
    let Some(((name, first), others)) = readings.split_first() else {
        return Ok(());
    };
    let record = |model: &Model, id: u64| {
        model
            .find(id)
            .map_or("lost".to_owned(), |it| format!("`{it}`"))
    };
    for (other_name, other) in others {
        let mut all = first.instances().chain(other.instances());
        if let Some(instance) =
            all.find(|it| record(first, it.instance_id()) != record(other, it.instance_id()))
        {
            let id = instance.instance_id();
            let message = format!(
                "the file fits several versions of the schema with different meanings: #{id} is {} if it is in {name}, \
                 and {} if it is in {other_name}. Give each version a SCHEMA name of its own, and put the right one in \
                 FILE_SCHEMA",
                record(first, id),
                record(other, id)
            );
            return Err(
                Error::new(ErrorKind::WrongSchema, message).about(Some(id), instance.line())
            );
        }
    }
    Ok(())
}
