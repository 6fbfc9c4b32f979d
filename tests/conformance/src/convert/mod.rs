//! Models convert between the releases: valid, with the same answers, and with nothing lost in silence.

pub mod entities;
pub mod step;
mod stricter;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_schema::convert::{ChangeKind, Report, releases, to_release};
use ifc_schema::prelude::*;
use ifc_schema::query::Property;
use ifc_schema::runtime::{FindingKind, Model};
use ifc_schema::{Header, Instance, ReadOptions, Severity, Source};

use crate::Data;

/// The values of the real models for which the later releases have no place.
const WITHOUT_A_PLACE: [&str; 4] = [
    "IfcDoorStyle.ConstructionType",
    "IfcDoorStyle.Sizeable",
    "IfcWindowStyle.ConstructionType",
    "IfcWindowStyle.Sizeable",
];

/// What all conversions came to.
#[derive(Default)]
struct Tally {
    conversions: usize,
    elements: usize,
    /// Each rule that only the result breaks, and how often.
    stricter: BTreeMap<String, usize>,
    problems: Vec<String>,
}

pub fn check(data: &Data) -> Result<String> {
    let mut tally = Tally::default();
    for folder in ["models/real", "models/ifc4x3-examples", "corpus/ifc"] {
        let entries = std::fs::read_dir(data.path(folder)?)?;
        let mut paths: Vec<PathBuf> = entries.map(|it| Ok(it?.path())).collect::<Result<_>>()?;
        paths.sort();
        for path in paths {
            let source = load(data, &path)?;
            model(&source, &path, folder == "models/real", &mut tally)
                .with_context(|| path.display().to_string())?;
        }
    }
    let listed: BTreeSet<String> = stricter::RULES
        .iter()
        .flat_map(|(releases, rule, _)| releases.iter().map(move |it| format!("{it} {rule}")))
        .collect();
    let unlisted = tally
        .stricter
        .iter()
        .filter(|(rule, _)| !listed.contains(rule.as_str()));
    tally
        .problems
        .extend(unlisted.map(|(rule, count)| format!("{count} instances newly break {rule}")));
    let stale = listed
        .iter()
        .filter(|rule| !tally.stricter.contains_key(*rule));
    tally
        .problems
        .extend(stale.map(|rule| format!("{rule} is listed as stricter, but nothing breaks it")));
    ensure!(
        tally.problems.is_empty(),
        "{} problems:\n{}",
        tally.problems.len(),
        tally.problems[..tally.problems.len().min(80)].join("\n")
    );
    let findings: usize = tally.stricter.values().sum();
    Ok(format!(
        "{} conversions and their ways back; {} elements answer the same; {findings} findings of {} stricter rules",
        tally.conversions,
        tally.elements,
        stricter::RULES.len()
    ))
}

fn load(data: &Data, path: &Path) -> Result<Model> {
    let source = Source::open(path, &ReadOptions::new())?;
    let dictionary = match source.header().names_schema("IFC4X1") {
        true => express_codegen::dictionary(&[data.path("schemas/ifc-other/IFC4x1.exp")?])?,
        false => ifc_schema::dictionary_for_source(&source).context("no release fits")?,
    };
    Ok(Model::from_source(source, &dictionary)?)
}

pub fn dictionary(release: &str) -> Result<ifc_schema::runtime::Dictionary> {
    let mut header = Header::default();
    header.schemas = vec![release.to_owned()];
    ifc_schema::dictionary_for(&header).context("no such release")
}

fn model(source: &Model, path: &Path, is_real: bool, tally: &mut Tally) -> Result<()> {
    let name = path.file_name().unwrap_or_default().display();
    let own = releases().position(|it| {
        source
            .dictionary()
            .name()
            .to_ascii_lowercase()
            .split('_')
            .next()
            == Some(it)
    });
    let (before, answers_before) = (errors(source), answers(source));
    for (position, release) in releases()
        .enumerate()
        .filter(|&(position, _)| Some(position) != own)
    {
        let (converted, report) = to_release(source.clone(), release)?;
        let mut problem =
            |text: String| tally.problems.push(format!("{name} to {release}: {text}"));

        // What counts is what another program reads from the saved file.
        let mut bytes = Vec::new();
        converted.write_to(&mut bytes)?;
        let result = Model::from_source(
            Source::from_bytes(bytes, &ReadOptions::new())?,
            converted.dictionary(),
        )?;
        let texts = |model: &Model| Vec::from_iter(model.instances().map(|it| it.to_string()));
        ensure!(
            texts(&result) == texts(&converted),
            "to {release}, the saved file differs from the model"
        );

        for ((id, kind), rules) in errors(&result) {
            let earlier = before.get(&(id, kind)).map_or(0, Vec::len);
            match kind {
                _ if rules.len() <= earlier => {}
                FindingKind::Structure | FindingKind::Unevaluated => problem(rules[0].1.clone()),
                _ => {
                    let old = |rule: &str| {
                        before
                            .get(&(id, kind))
                            .is_some_and(|it| it.iter().any(|(old, _)| old == rule))
                    };
                    for (rule, _) in rules.into_iter().filter(|(rule, _)| !old(rule)) {
                        *tally
                            .stricter
                            .entry(format!("{release} {rule}"))
                            .or_default() += 1;
                    }
                }
            }
        }
        unreported(source, &result, &report)
            .into_iter()
            .take(3)
            .for_each(&mut problem);
        if is_real && Some(position) > own {
            let lost = report
                .changes
                .iter()
                .filter(|it| it.kind == ChangeKind::Lost);
            lost.filter(|it| {
                !WITHOUT_A_PLACE
                    .iter()
                    .any(|value| it.message.starts_with(value))
            })
            .for_each(|it| problem(it.message.clone()));
        }
        let back = own
            .and_then(|own| releases().nth(own))
            .map(|own| to_release(result.clone(), own))
            .transpose()?;
        for (way, model) in [("", &result)]
            .into_iter()
            .chain(back.iter().map(|(model, _)| ("and back, ", model)))
        {
            let now = answers(model);
            let differing = answers_before
                .iter()
                .filter(|(id, old)| now.get(id) != Some(old));
            differing.take(2).for_each(|(id, old)| {
                problem(format!(
                    "{way}#{id} answered {old:?}, and now {:?}",
                    now.get(id)
                ))
            });
        }
        tally.conversions += 1;
        tally.elements += answers_before.len();
    }
    Ok(())
}

/// The rule and the message of each error, by instance and kind.
type Errors = BTreeMap<(Option<u64>, FindingKind), Vec<(String, String)>>;

fn errors(model: &Model) -> Errors {
    let mut errors = BTreeMap::<_, Vec<_>>::new();
    for finding in model
        .validate()
        .iter()
        .filter(|it| it.severity() == Severity::Error)
    {
        let entry = (
            finding.rule().unwrap_or_default().to_owned(),
            finding.message().to_owned(),
        );
        errors
            .entry((finding.instance_id(), finding.kind()))
            .or_default()
            .push(entry);
    }
    errors
}

/// Instances that are gone, or have another entity or GlobalId, though the report does not name them.
pub fn unreported(source: &Model, result: &Model, report: &Report) -> Vec<String> {
    let named: BTreeSet<u64> = report
        .changes
        .iter()
        .flat_map(|it| it.ids.iter().copied())
        .collect();
    let identity = |it: Instance<'_>| {
        it.attribute("GlobalId")
            .ok()
            .and_then(|it| it.as_str().map(str::to_owned))
    };
    let is_silent = |old: &Instance<'_>| match result.instance(old.instance_id()) {
        Ok(new)
            if new.is_a("IfcRoot") && old.is_a("IfcRoot") && identity(new) != identity(*old) =>
        {
            true
        }
        Ok(new) if new.type_name() == old.type_name() => false,
        _ => !named.contains(&old.instance_id()),
    };
    source
        .instances()
        .filter(is_silent)
        .map(|it| format!("{it} changed in silence"))
        .collect()
}

/// Each element's name, container, type, materials, classifications and properties.
fn answers(model: &Model) -> HashMap<u64, Vec<String>> {
    let id = |found: ifc_schema::Result<Option<Instance<'_>>>| {
        format!("{:?}", found.ok().map(|it| it.map(|it| it.instance_id())))
    };
    let of = |element: Instance<'_>| {
        let materials = element
            .materials()
            .map(|all| Vec::from_iter(all.iter().filter_map(|it| Some((it.name?, it.thickness)))));
        let classes = element
            .classifications()
            .map(|all| Vec::from_iter(all.iter().map(|it| (it.code, it.name, it.system_name))));
        let mut all = vec![
            format!(
                "{:?}",
                element.attribute("Name").ok().and_then(|it| it.as_str())
            ),
            id(element.container()),
            id(element.type_object()),
            format!("{:?} {:?}", materials.ok(), classes.ok()),
        ];
        for set in element.property_sets().unwrap_or_default() {
            let properties = set.properties().unwrap_or_default();
            all.extend(
                properties
                    .iter()
                    .map(|it| format!("{}.{} {}", set.name(), it.name(), value(it))),
            );
        }
        all.sort();
        (element.instance_id(), all)
    };
    model
        .instances_of("IfcElement")
        .into_iter()
        .flatten()
        .map(of)
        .collect()
}

/// A number is the same whether it is written as an integer or as a real.
fn value(property: &Property<'_>) -> String {
    match property.value() {
        Ok(value) => match (value.as_f64(), value.as_str()) {
            (Some(number), _) => number.to_string(),
            (_, Some(text)) => text.to_owned(),
            _ => format!("{value:?}"),
        },
        Err(_) => "faulty".to_owned(),
    }
}
