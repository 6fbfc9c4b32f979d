//! Leads a model from release to release, one table at a time.

use std::sync::OnceLock;

use express_runtime::convert::{self, Mapping, Report, Table};
use express_runtime::{Dictionary, Error, ErrorKind, Header, Model, Result};

use super::conventions::CONVENTIONS;
use super::rules::{self, Rule};

/// The model view of a file that claims none.
const NO_VIEW: &str = "ViewDefinition [notYetAssigned]";

pub(super) struct Release {
    pub module: &'static str,
    pub schema: &'static str,
    bytes: &'static [u8],
    decoded: OnceLock<Dictionary>,
    follows: Option<Link>,
}

/// How a release is joined to the one before it.
struct Link {
    module: &'static str,
    /// The table from that one to this, and the table back.
    up: &'static str,
    down: &'static str,
}

include!("../generated/conversions.rs");

impl Release {
    pub fn dictionary(&self) -> &Dictionary {
        self.decoded.get_or_init(|| Dictionary::decode(self.bytes))
    }

    fn before(&self) -> Option<&'static Self> {
        let link = self.follows.as_ref()?;
        RELEASES.iter().find(|it| it.module == link.module)
    }

    /// This release, and then each one before it.
    fn history(&'static self) -> Vec<&'static Self> {
        std::iter::successors(Some(self), |it| it.before()).collect()
    }
}

/// A table, and the release that it leads to.
type Leg = (&'static str, &'static Release);

pub(super) fn convert(mut model: Model, target: &Dictionary) -> Result<(Model, Report)> {
    let mut report = Report::new(model.dictionary().name(), target.name());
    // A neighbouring release may have been read with the target's schema.
    let is_neighbour = !model.header().names_schema(target.name());
    if model.dictionary().is(target) && !is_neighbour {
        return Ok((model, report));
    }
    let is_other_release = is_neighbour || model.dictionary().name() != target.name();
    let legs = legs(model.dictionary(), target)?;
    for (number, &(table, release)) in (1..).zip(&legs) {
        let (source, table) = (model.dictionary().clone(), Table::parse(table)?);
        let target = if number == legs.len() {
            target
        } else {
            release.dictionary()
        };
        let mapping = Mapping {
            source: &source,
            target,
            table: &table,
        };
        let rules = table
            .rules()
            .iter()
            .map(|name| rules::named(name))
            .collect::<Result<Vec<Rule>>>()?;
        model = convert::convert(model, &mapping, &CONVENTIONS, &mut report, |step| {
            rules.iter().for_each(|rule| rule(step))
        })?;
    }
    if is_other_release {
        disclaim_views(model.header_mut());
    }
    report.conclude(&mut model);
    Ok((model, report))
}

fn legs(source: &Dictionary, target: &Dictionary) -> Result<Vec<Leg>> {
    let (from, to) = (nearest(source)?, nearest(target)?);
    let (behind, ahead) = (from.history(), to.history());
    let is_in = |history: &[&Release], release: &Release| {
        history.iter().any(|it| it.module == release.module)
    };
    let down = behind.iter().take_while(|it| !is_in(&ahead, it));
    let mut legs: Vec<Leg> = down
        .filter_map(|it| Some((it.follows.as_ref()?.down, it.before()?)))
        .collect();
    let up = ahead.iter().rev().filter(|it| !is_in(&behind, it));
    let goes_down = !legs.is_empty();
    // A release that follows none is reached by names alone.
    legs.extend(up.map(|&it| (it.follows.as_ref().map_or("", |link| link.up), it)));

    // A schema between two releases first becomes the nearer, by the table from the other.
    if from.schema != source.name() && (goes_down || legs.is_empty()) {
        let next = RELEASES
            .iter()
            .filter_map(|it| it.follows.as_ref())
            .find(|link| link.module == from.module);
        legs.insert(
            0,
            (
                next.map(|link| link.down)
                    .or(from.follows.as_ref().map(|link| link.up))
                    .unwrap_or(""),
                from,
            ),
        );
    }
    if legs.last().is_none_or(|(_, last)| last.module != to.module) {
        legs.push(("", to));
    }
    Ok(legs)
}

/// The release of a schema; or else the one from which it differs in the fewest entities.
fn nearest(schema: &Dictionary) -> Result<&'static Release> {
    let lacking = |one: &Dictionary, other: &Dictionary| {
        one.entities()
            .filter(|it| other.entity(it.name()).is_none())
            .count()
    };
    let distance =
        |it: &&Release| lacking(schema, it.dictionary()) + lacking(it.dictionary(), schema);
    let own = RELEASES.iter().find(|it| it.schema == schema.name());
    let found = own.or_else(|| {
        schema
            .entity("IfcRoot")
            .and(RELEASES.iter().min_by_key(distance))
    });
    found.ok_or_else(|| {
        Error::new(
            ErrorKind::WrongSchema,
            format!(
                "{} is no IFC schema, so its models cannot be converted",
                schema.name()
            ),
        )
    })
}

/// Takes the model views and their exchange requirements out of the description: they belong to
/// the old release.
fn disclaim_views(header: &mut Header) {
    for entry in &mut header.description {
        for keyword in ["viewdefinition", "exchangerequirement"] {
            while let Some(start) = entry.to_ascii_lowercase().find(keyword) {
                let end = entry[start..]
                    .find(']')
                    .map_or(entry.len(), |at| start + at + 1);
                entry.replace_range(start..end, "");
                *entry = entry.trim_matches([' ', ',', ';']).to_owned();
            }
        }
    }
    header.description.retain(|entry| !entry.is_empty());
    header.description.insert(0, NO_VIEW.to_owned());
}
