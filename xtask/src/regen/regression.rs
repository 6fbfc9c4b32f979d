//! Checks that a change to the list of releases makes no file convert worse than before.
//!
//! Samples of every entity go both ways: as the crate has converted them so far, and as it is going to.
//! The rules of ifc-schema do not run here, so an entity that a rule converts only gets its usual new name.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use express_dictionary::mapping::{Topic, Verdict};
use express_runtime::convert::route::{self, Leg, Releases};
use express_runtime::convert::{ChangeKind, Conventions, Mapping, Report, Step, Table, convert};
use express_runtime::{Dictionary, Instance, Model, ReadOptions, Source};
use xtask::samples::samples;

use super::conversion::Conversions;

/// The generated file that has a line for each release: its module, and that of the release which it follows.
pub const LINKS: &str = "links.txt";

/// How many entities a message lists.
const ENTITIES_SHOWN: usize = 8;

/// What becomes of a sample, from the worst on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    GoneOrFaulty,
    LosesAValue,
    Whole,
}

/// Some of the manifest's releases, as one version of [`LINKS`] joins them.
struct Links<'c> {
    conversions: &'c Conversions<'c>,
    /// For each of them, its position in the manifest, and the module that it follows.
    rows: Vec<(usize, Option<&'c str>)>,
}

/// The text of [`LINKS`].
pub fn links(conversions: &Conversions<'_>) -> String {
    let lines = conversions
        .releases
        .iter()
        .map(|release| match &release.follows {
            Some(before) => format!("{} {before}\n", release.module),
            None => format!("{}\n", release.module),
        });
    lines.collect()
}

/// Fails if an entity converts worse by the manifest than by `old_links`.
pub fn check(conversions: &Conversions<'_>, old_links: &str) -> Result<()> {
    let new_links = links(conversions);
    if old_links.lines().eq(new_links.lines()) {
        return Ok(());
    }
    let (before, after) = (
        Links::read(conversions, old_links),
        Links::read(conversions, &new_links),
    );
    let mut report = String::new();
    for (from, source) in conversions.dictionaries.iter().enumerate() {
        let is_new = !before.rows.iter().any(|&(release, _)| release == from);
        let targets = before.rows.iter().filter(|&&(release, _)| release != from);
        let targets = targets.map(|&(release, _)| &conversions.dictionaries[release]);
        let targets = Vec::from_iter(targets.filter(|target| {
            is_new || before.route(source, target) != after.route(source, target)
        }));
        if targets.is_empty() {
            continue;
        }
        let (model, ids) = samples(source)?;
        for target in targets {
            let (old, new) = (
                before.fates(&model, &ids, target)?,
                after.fates(&model, &ids, target)?,
            );
            let worse = Vec::from_iter(
                old.iter()
                    .filter(|(name, fate)| new[*name] < **fate)
                    .map(|(name, _)| name.as_str()),
            );
            if !worse.is_empty() {
                let shown = worse[..worse.len().min(ENTITIES_SHOWN)].join(", ");
                report += &format!(
                    "\n  {} to {}: {} entities, such as {shown}",
                    source.name(),
                    target.name(),
                    worse.len()
                );
            }
        }
    }
    ensure!(
        report.is_empty(),
        "files would convert worse than they do now:{report}\nChange `follows` or the tables, or give --accept-losses."
    );
    Ok(())
}

impl<'c> Links<'c> {
    /// Passes over the releases that the manifest no longer has.
    fn read(conversions: &'c Conversions<'c>, text: &'c str) -> Self {
        let rows = text.lines().filter_map(|line| {
            let mut words = line.split_whitespace();
            let module = words.next()?;
            Some((
                conversions
                    .releases
                    .iter()
                    .position(|it| it.module == module)?,
                words.next(),
            ))
        });
        Self {
            conversions,
            rows: rows.collect(),
        }
    }

    /// The legs, with the releases' positions in the manifest.
    fn route(&self, source: &Dictionary, target: &Dictionary) -> Vec<Leg> {
        let position = |release: usize| self.rows[release].0;
        let legs = route::legs(self, source, target).into_iter();
        legs.map(|leg| Leg {
            table: leg.table.map(|(from, to)| (position(from), position(to))),
            to: leg.to.map(position),
        })
        .collect()
    }

    /// For each entity, the best that becomes of its samples when `open_any` reads their file.
    fn fates(
        &self,
        samples: &Model,
        ids: &[u64],
        target: &Dictionary,
    ) -> Result<BTreeMap<String, Fate>> {
        let mut file = Vec::new();
        samples.write_to(&mut file)?;
        let source = Source::from_bytes(file, &ReadOptions::new().any_schema(true))?;
        let all = [target]
            .into_iter()
            .chain((0..self.count()).map(|it| self.dictionary(it)));
        let own = source.choose_schema(all.map(|it| (it.name(), it)), |it| (*it).clone());
        let mut model = Model::from_source(source, own.context("there is no release")?)?;

        let is_faulty = |id: &u64| !model.instance(*id).is_ok_and(is_sound);
        let faulty_as_read: BTreeSet<u64> = ids.iter().copied().filter(is_faulty).collect();

        let mut report = Report::new("", "");
        for Leg { table, to } in self.route(model.dictionary(), target) {
            let text = table
                .map(|pair| self.conversions.read_table(pair))
                .transpose()?
                .unwrap_or_default();
            let (source, table) = (model.dictionary().clone(), Table::parse(&text)?);
            let target = to.map_or(target, |it| &self.conversions.dictionaries[it]);
            let mapping = Mapping {
                source: &source,
                target,
                table: &table,
            };
            model = convert(model, &mapping, &Conventions::NONE, &mut report, |step| {
                in_place_of_rules(step, &mapping)
            })?;
        }
        let losses = report
            .changes
            .iter()
            .filter(|it| it.kind == ChangeKind::Lost);
        let lost: BTreeSet<u64> = losses.flat_map(|it| it.ids.iter().copied()).collect();
        let mut fates: BTreeMap<String, Fate> = BTreeMap::new();
        for &id in ids {
            let fate = match model
                .instance(id)
                .ok()
                .filter(|&it| is_sound(it) && !faulty_as_read.contains(&id))
            {
                None => Fate::GoneOrFaulty,
                Some(_) if lost.contains(&id) => Fate::LosesAValue,
                Some(_) => Fate::Whole,
            };
            let best = fates
                .entry(samples.instance(id)?.type_name().into_owned())
                .or_insert(fate);
            *best = fate.max(*best);
        }
        Ok(fates)
    }
}

/// Whether neither an instance nor any that it needs has a fault. Samples refer to each other in no cycle.
fn is_sound(instance: Instance<'_>) -> bool {
    instance.issues().is_empty() && instance.referents().all(is_sound)
}

/// What ifc-schema does before each leg, as far as that needs no Rust rule.
fn in_place_of_rules(step: &mut Step<'_>, mapping: &Mapping<'_>) {
    step.keep_undecided_entities();
    for entity in mapping.source.entities() {
        if let Some(Verdict::Rule(_, Some(result))) =
            mapping.table.verdict(Topic::Entity, entity.name())
        {
            let instances = step.all(entity.name()).into_iter();
            instances
                .filter(|it| it.type_name() == entity.name())
                .for_each(|it| step.retype(it, result));
        }
    }
}

impl Releases for Links<'_> {
    fn count(&self) -> usize {
        self.rows.len()
    }

    fn follows(&self, release: usize) -> Option<usize> {
        let module = self.rows[release].1?;
        self.rows
            .iter()
            .position(|&(it, _)| self.conversions.releases[it].module == module)
    }

    fn name(&self, release: usize) -> &str {
        self.dictionary(release).name()
    }

    fn dictionary(&self, release: usize) -> &Dictionary {
        &self.conversions.dictionaries[self.rows[release].0]
    }
}
