//! Runs the concepts of a file's views on a model.

use std::collections::BTreeMap;

use express_host::spelling::did_you_mean;
use express_host::threads;
use express_runtime::reflect::EntityDef;
use express_runtime::{Instance, Model};

use super::judge::{Judge, Plans, Verdict};
use super::{Concept, Demand, Exchange, Kind, Need, Node, Root, Views};
use crate::{Level, Requirement};

pub(crate) fn check(views: &Views, model: &Model, exchange: Option<usize>) -> Vec<Requirement> {
    let exchange: Option<&Exchange> = exchange.map(|it| &views.exchanges[it]);
    let chosen: Vec<usize> = exchange.map_or((0..views.views.len()).collect(), |it| {
        views.with_bases(it.view)
    });
    let run: Run<'_, '_> = Run {
        views,
        model,
        exchange,
        plans: Plans::new(views, model.dictionary()),
        roots: views
            .roots
            .iter()
            .filter(|it| chosen.contains(&it.view))
            .collect(),
    };
    threads::map(threads::ALL_CORES, run.roots.iter(), |root| run.root(root))
        .into_iter()
        .flatten()
        .collect()
}

impl Views {
    /// A view, the one that it adds to, and so on.
    fn with_bases(&self, view: usize) -> Vec<usize> {
        let base = |&view: &usize| {
            self.views
                .iter()
                .position(|it| Some(&it.uuid) == self.views[view].base.as_ref())
        };
        std::iter::successors(Some(view), base)
            .take(self.views.len())
            .collect()
    }
}

struct Run<'v, 'm> {
    views: &'v Views,
    model: &'m Model,
    exchange: Option<&'v Exchange>,
    plans: Plans<'v, 'm>,
    roots: Vec<&'v Root>,
}

impl<'v, 'm> Run<'v, 'm> {
    fn root(&self, root: &'v Root) -> Vec<Requirement> {
        let needs: Vec<(&Concept, Need, String)> = root
            .concepts
            .iter()
            .flat_map(|it| self.needs(root, it))
            .collect();
        let wanted = self
            .model
            .instances_of(&root.entity)
            .into_iter()
            .flatten()
            .filter(|_| !needs.is_empty());
        let all: Vec<Instance<'m>> = wanted.collect();
        let judge: Judge<'_, 'v, 'm> = Judge::new(&self.plans, &all, None);
        let applies = |&it: &Instance<'m>| {
            root.applicability.as_ref().map_or(Ok(true), |check| {
                judge.check(check, &[it]).map(|it| it.holds)
            })
        };
        let verdicts: Vec<Result<bool, String>> = all.iter().map(applies).collect();
        let run = |(concept, need, name): (&'v Concept, Need, String)| {
            let mut result: Requirement =
                Requirement::new(&name, &concept.uuid, &concept.description, need.level());
            result.note_release(&self.views.views[root.view].releases, self.model);
            self.note_entity(root, &mut result);
            let replaced: Vec<EntityDef<'m>> = self.replaced_for(root, concept);
            let mut subjects: Vec<Instance<'m>> = Vec::new();
            for (&instance, verdict) in all.iter().zip(&verdicts) {
                match verdict {
                    _ if replaced.iter().any(|it| instance.is_a(it.name())) => {}
                    Ok(applies) => subjects.extend(applies.then_some(instance)),
                    Err(cause) => result.give_up(1, &format!("whether it applies: {cause}")),
                }
            }
            self.concept(concept, need, &subjects, &mut result);
            result.count(root.least, root.most);
            result
        };
        needs.into_iter().map(run).collect()
    }

    /// An entity of another release has no instances. One of none is a mistake.
    fn note_entity(&self, root: &Root, result: &mut Requirement) {
        let schema = self.model.dictionary();
        if schema.entity(&root.entity).is_none()
            && ifc_schema::convert::dictionaries().all(|it| it.entity(&root.entity).is_none())
        {
            let advice: String = did_you_mean(&root.entity, schema.entities().map(EntityDef::name));
            result.give_up(0, &format!("there is no entity `{}`{advice}", root.entity));
        }
    }

    fn concept(
        &self,
        concept: &'v Concept,
        need: Need,
        subjects: &[Instance<'m>],
        result: &mut Requirement,
    ) {
        let judge: Judge<'_, 'v, 'm> = Judge::new(
            &self.plans,
            subjects,
            self.exchange.map(|it| it.uuid.as_str()),
        );
        let is_wanted: bool = !matches!(need, Need::Excluded | Need::NotRecommended);
        result.applicable = subjects.len();
        for &instance in subjects {
            match judge.check(&concept.check, &[instance]) {
                Ok(Verdict { holds, .. }) if holds == is_wanted => result.passed += 1,
                Ok(verdict) => {
                    let (expected, found): (String, String) = judge.explain(&verdict);
                    result.fail(instance, expected, found);
                }
                Err(cause) => result.give_up(1, &cause),
            }
        }
        result.notes.extend(judge.into_notes());
    }

    /// Each different need for a concept, with the name under which it is reported.
    fn needs(&self, root: &Root, concept: &'v Concept) -> Vec<(&'v Concept, Need, String)> {
        if concept.base.is_some() && concept.check.rules.is_none() {
            return Vec::new();
        }
        let mut demands: Vec<&Demand> = concept.demands.iter().collect();
        if demands.is_empty() {
            concept
                .check
                .rules
                .iter()
                .for_each(|it| it.collect_demands(&mut demands));
        }
        // An exchange takes over all that its base view asks, unless it says something itself.
        if let Some(chosen) = self.exchange.filter(|chosen| {
            chosen.view == root.view || demands.iter().any(|it| it.exchange == chosen.uuid)
        }) {
            demands.retain(|it| it.exchange == chosen.uuid);
        }
        let mut needs: BTreeMap<Need, Vec<&str>> = BTreeMap::new();
        for demand in demands.iter().filter(|it| it.need != Need::NotRelevant) {
            let names: &mut Vec<&str> = needs.entry(demand.need).or_default();
            names.extend(
                self.views
                    .exchanges
                    .iter()
                    .filter(|it| it.uuid == demand.exchange)
                    .map(|it| it.name.as_str()),
            );
            names.dedup();
        }
        if needs.is_empty() && self.exchange.is_none() {
            needs.insert(Need::NotRelevant, Vec::new());
        }
        let owner: &str = if root.name.is_empty() {
            &root.entity
        } else {
            &root.name
        };
        let name: String = if owner.contains(&concept.name) {
            owner.to_owned()
        } else {
            format!("{owner}: {}", concept.name)
        };
        let named = |(&need, exchanges): (&Need, &Vec<&str>)| match needs.len() {
            1 => (concept, need, name.clone()),
            _ => (
                concept,
                need,
                format!("{name} (for {})", exchanges.join(", ")),
            ),
        };
        needs.iter().map(named).collect()
    }

    /// The entities for which another concept takes the place of this one.
    fn replaced_for(&self, root: &Root, concept: &Concept) -> Vec<EntityDef<'m>> {
        let replaces = |other: &Concept| {
            other.overrides
                && other
                    .base
                    .as_ref()
                    .map_or(other.check.template == concept.check.template, |it| {
                        *it == concept.uuid
                    })
        };
        let replacing = |other: &&Root| {
            let schema = self.model.dictionary();
            other.concepts.iter().any(replaces).then_some(())?;
            let (own, entity) = schema
                .entity(&root.entity)
                .zip(schema.entity(&other.entity))?;
            let is_nearer: bool =
                entity != own || self.views.with_bases(other.view)[1..].contains(&root.view);
            (entity.is_subtype_of(own) && is_nearer).then_some(entity)
        };
        self.roots.iter().filter_map(replacing).collect()
    }
}

impl Node {
    fn collect_demands<'n>(&'n self, found: &mut Vec<&'n Demand>) {
        found.extend(
            self.demands
                .iter()
                .filter(|it| matches!(it.need, Need::Mandatory | Need::Recommended)),
        );
        if let Kind::Group(_, nodes) = &self.kind {
            nodes.iter().for_each(|it| it.collect_demands(found));
        }
    }
}

impl Need {
    fn level(self) -> Level {
        match self {
            Self::Mandatory | Self::Excluded => Level::Mandatory,
            Self::Recommended | Self::NotRecommended => Level::Recommended,
            Self::NotRelevant => Level::Optional,
        }
    }
}
