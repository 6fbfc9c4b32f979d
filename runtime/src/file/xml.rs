//! Chooses the schema of an XML file by its content, and loads it.

use std::sync::Mutex;

use express_dictionary::Dictionary;

use super::open::another_schema;
use super::source::{self, Source};
use crate::Result;
use crate::issue::{Issue, IssueKind};
use crate::model::origin::Origin;
use crate::model::schema_name::printable;
use crate::model::{Header, Model};
use crate::options::ReadOptions;
use crate::part21::foreign::starts_soon;
use crate::store::text::Text;
use crate::xml::load::Records;
use crate::xml::{encoding, opening};

pub(super) struct Opening {
    pub start: opening::Opening,
    /// The records under the schema that was chosen, so that loading need not read them again.
    chosen: Mutex<Option<Records>>,
}

pub(super) fn is_xml(text: &[u8]) -> bool {
    encoding::is_xml(text) && !starts_soon(text)
}

pub(super) fn scan(
    text: Text,
    origin: &Origin,
    options: &ReadOptions,
) -> Result<(Text, Header, source::Opening)> {
    let (text, start): (Text, opening::Opening) = opening::Opening::scan(text, origin, options)?;
    let (header, chosen): (Header, Mutex<Option<Records>>) =
        (start.header.clone(), Mutex::new(None));
    Ok((
        text,
        header,
        source::Opening::Xml(Box::new(Opening { start, chosen })),
    ))
}

impl Opening {
    /// Of `count` schemas, the one that lacks the fewest of the file's names. Of those that fit alike, the
    /// first of the `nearest` to its namespace wins, and then the first that is written with its root.
    pub fn choose(
        &self,
        source: &Source,
        nearest: &[usize],
        count: usize,
        dictionary: &dyn Fn(usize) -> Dictionary,
    ) -> Option<usize> {
        let is_named: bool = source.header.schema_names().next().is_some();
        if is_named && nearest.is_empty() {
            return None;
        }
        let mut options: ReadOptions = source.options.clone();
        let mut best: Option<((usize, bool), usize, Records)> = None;
        let others = (0..count).filter(|index| !nearest.contains(index));
        for index in nearest.iter().copied().chain(others) {
            let dictionary: Dictionary = dictionary(index);
            let records: Records = self.start.read(&source.text, &dictionary, &options).ok()?;
            let is_likely: bool =
                (is_named && nearest.contains(&index)) || self.start.has_root_of(&dictionary);
            let rank: (usize, bool) = (records.misfits, !is_likely);
            if best.as_ref().is_none_or(|(least, ..)| rank < *least) {
                best = Some((rank, index, records));
            }
            if rank == (0, false) {
                break;
            }
            options.progress = None;
        }
        let (_, index, records) =
            best.filter(|(.., it)| !nearest.is_empty() || !it.are_foreign())?;
        *self.chosen.lock().ok()? = Some(records);
        Some(index)
    }
}

pub(super) fn load(source: Source, dictionary: &Dictionary) -> Result<Model> {
    let (own, named): (&str, Option<String>) = (
        dictionary.name(),
        source.header.schema_names().next().map(printable),
    );
    let refusal: crate::Error = another_schema(&source, dictionary);
    let is_accepted: bool = source.is_accepted(&dictionary.data().accepted);
    let Source {
        text,
        origin,
        header,
        opening: source::Opening::Xml(opening),
        options,
        ..
    } = source
    else {
        unreachable!("the caller has seen the encoding")
    };
    let Opening { start, chosen } = *opening;
    let is_same =
        |it: &Records| it.dictionary.is(dictionary) || it.dictionary.data() == dictionary.data();
    let chosen: Option<Records> = chosen.into_inner().ok().flatten().filter(is_same);
    let is_allowed: bool =
        chosen.is_some() || is_accepted || header.choose_schema([(own, ())]).is_some();
    if !is_allowed && named.is_some() {
        return Err(refusal);
    }
    let records: Records = chosen.map_or_else(|| start.read(&text, dictionary, &options), Ok)?;
    if !is_allowed && records.are_foreign() {
        return Err(refusal);
    }
    let line: u64 = text.line(start.schema_offset);
    let mut model: Model = start.load(records, text, origin, dictionary, &options)?;
    if !header.names_schema(own) {
        let named: &str = named.as_deref().unwrap_or("no schema");
        let message: String = format!("the namespace names {named}, and the file is read as {own}");
        model
            .notes
            .push(Issue::new(IssueKind::SchemaName, message, Some(line)));
    }
    Ok(model)
}
