//! Leads a model from release to release, one table at a time.

use std::sync::OnceLock;

use express_runtime::convert::route::{self, Leg, Releases};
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
}

/// The releases of this crate.
struct Own;

impl Releases for Own {
    fn count(&self) -> usize {
        RELEASES.len()
    }

    fn follows(&self, release: usize) -> Option<usize> {
        let link = RELEASES[release].follows.as_ref()?;
        RELEASES.iter().position(|it| it.module == link.module)
    }

    fn name(&self, release: usize) -> &str {
        RELEASES[release].schema
    }

    fn dictionary(&self, release: usize) -> &Dictionary {
        RELEASES[release].dictionary()
    }
}

/// The table from one release to a neighbour.
fn table((from, to): (usize, usize)) -> Option<&'static str> {
    if Own.follows(to) == Some(from) {
        RELEASES[to].follows.as_ref().map(|link| link.up)
    } else {
        RELEASES[from].follows.as_ref().map(|link| link.down)
    }
}

pub(super) fn convert(mut model: Model, target: &Dictionary) -> Result<(Model, Report)> {
    let mut report = Report::new(model.dictionary().name(), target.name());
    // A neighbouring release may have been read with the target's schema.
    let is_neighbour = !model.header().names_schema(target.name());
    if model.dictionary().is(target) && !is_neighbour {
        return Ok((model, report));
    }
    let is_other_release = is_neighbour || model.dictionary().name() != target.name();
    refuse_unless_ifc(model.dictionary())?;
    // Before a release was added, the records that only it can hold were kept as faults. They stay so until a table decides.
    let is_release = RELEASES
        .iter()
        .any(|it| it.schema == model.dictionary().name());
    for Leg { table: pair, to } in route::legs(&Own, model.dictionary(), target) {
        let (source, table) = (
            model.dictionary().clone(),
            Table::parse(pair.and_then(table).unwrap_or(""))?,
        );
        let target = to.map_or(target, |release| RELEASES[release].dictionary());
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
            if is_release {
                step.keep_undecided_entities();
            }
            rules.iter().for_each(|rule| rule(step))
        })?;
    }
    if is_other_release {
        disclaim_views(model.header_mut());
    }
    report.conclude(&mut model);
    Ok((model, report))
}

fn refuse_unless_ifc(schema: &Dictionary) -> Result<()> {
    if schema.entity("IfcRoot").is_some() {
        return Ok(());
    }
    let message = format!(
        "{} is no IFC schema, so its models cannot be converted to a release",
        schema.name()
    );
    Err(Error::new(ErrorKind::WrongSchema, message))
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
