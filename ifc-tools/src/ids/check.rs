//! Runs the specifications of an IDS on a model.

use std::sync::OnceLock;

use express_host::threads;
use express_runtime::reflect::EntityDef;
use express_runtime::{Dictionary, Instance, Model, Result};

use super::audit::Defect;
use super::classes::{Classes, Kind};
use super::facts::Facts;
use super::{Cardinality, Clause, Facet, Outcome, Specification};
use crate::verify::family;
use crate::{Level, Requirement, Status};

/// The classes of each release, made when a specification that names it needs them.
type Releases = Vec<(&'static str, OnceLock<Classes<'static>>)>;

/// A clause, with the kinds that it names.
type Step<'s, 'm> = (&'s Clause, Vec<Kind<'m>>);

pub(crate) fn check(specifications: &[Specification], model: &Model) -> Vec<Requirement> {
    let facts: Facts<'_> = Facts::of(model);
    let releases: Releases = ifc_schema::convert::releases()
        .map(|it| (it, OnceLock::new()))
        .collect();
    threads::map(threads::ALL_CORES, specifications.iter(), |it| {
        it.check(&facts, &releases)
    })
}

impl Specification {
    fn check(&self, facts: &Facts<'_>, releases: &Releases) -> Requirement {
        let mut result: Requirement = Requirement::new(
            &self.name,
            &self.identifier,
            &self.description,
            Level::Mandatory,
        );
        result.note_release(&self.releases, facts.model);
        let (notes, is_invalid): (Vec<String>, bool) = match self.faults.is_empty() {
            true => self.defects(facts, releases),
            false => (self.faults.clone(), true),
        };
        result
            .notes
            .extend(notes.iter().map(|it| format!("a fault of the IDS, {it}")));
        match is_invalid {
            true => result.status = Status::Invalid,
            false => self.run(facts, &mut result),
        }
        result
    }

    /// What is wrong with it in the releases that it names, and whether it can be passed in none.
    fn defects(&self, facts: &Facts<'_>, releases: &Releases) -> (Vec<String>, bool) {
        let own: &str = facts.model.dictionary().name();
        let mut audits: Vec<(&str, Vec<Defect>)> = Vec::new();
        for (position, (name, classes)) in releases.iter().enumerate() {
            if !self.releases.is_empty()
                && self.releases.iter().all(|it| family(it) != family(name))
            {
                continue;
            }
            let dictionary = || {
                ifc_schema::convert::dictionaries()
                    .nth(position)
                    .map(Classes::of)
            };
            let other = || {
                classes
                    .get()
                    .or_else(|| dictionary().map(|it| classes.get_or_init(|| it)))
            };
            match family(name) == family(own) {
                true => audits.push((own, self.audit(&facts.classes))),
                false => audits
                    .extend(other().map(|it| (Dictionary::name(it.dictionary), self.audit(it)))),
            }
        }
        let is_invalid: bool =
            !audits.is_empty() && audits.iter().all(|it| it.1.iter().any(|it| it.is_fatal));
        let mut notes: Vec<(&str, Vec<&str>)> = Vec::new();
        for (release, defect) in audits
            .iter()
            .flat_map(|(release, all)| all.iter().map(move |it| (*release, it)))
        {
            match notes.iter_mut().find(|it| it.0 == defect.message) {
                Some((_, names)) => names.push(release),
                None => notes.push((&defect.message, vec![release])),
            }
        }
        (
            notes
                .iter()
                .map(|(message, names)| format!("in {}, {message}", names.join(" and ")))
                .collect(),
            is_invalid,
        )
    }

    fn run<'m>(&self, facts: &Facts<'m>, result: &mut Requirement) {
        let steps = |clauses| -> Vec<Step<'_, 'm>> {
            let kinds = |clause: &Clause| match &clause.facet {
                Facet::Entity(class) | Facet::PartOf { whole: class, .. } => {
                    facts.classes.named(&class.name)
                }
                _ => Vec::new(),
            };
            Vec::as_slice(clauses)
                .iter()
                .map(|it| (it, kinds(it)))
                .collect()
        };
        let (applicability, requirements) = (steps(&self.applicability), steps(&self.requirements));
        let asked: Vec<String> = self.requirements.iter().map(Clause::to_string).collect();
        for instance in candidates(&applicability, facts) {
            let fits = |all: bool, step: &Step<'_, 'm>| -> Result<bool> {
                Ok(all && shortfall(step, instance, facts)?.is_none())
            };
            match applicability.iter().try_fold(true, fits) {
                Ok(true) => result.applicable += 1,
                Ok(false) => continue,
                Err(error) => {
                    result.give_up(1, &error.to_string());
                    continue;
                }
            }
            let (mut expected, mut found): (Vec<&str>, Vec<String>) = Default::default();
            if self.most == Some(0) {
                (expected, found) = (vec!["no such element"], vec!["this one".to_owned()]);
            }
            for (step, asked) in requirements.iter().zip(&asked) {
                let faulty = |error| Some(format!("a faulty record ({error})"));
                if let Some(instead) = shortfall(step, instance, facts).unwrap_or_else(faulty) {
                    expected.push(asked);
                    found.push(instead);
                }
            }
            match expected.is_empty() {
                true => result.passed += 1,
                false => result.fail(instance, expected.join(", and "), found.join(", and ")),
            }
        }
        result.count(self.least, self.most.filter(|&it| it > 0));
    }
}

/// What an instance has instead, if it does not meet a clause.
fn shortfall<'m>(
    (clause, kinds): &Step<'_, 'm>,
    instance: Instance<'m>,
    facts: &Facts<'m>,
) -> Result<Option<String>> {
    Ok(
        match (clause.cardinality, clause.judge(kinds, instance, facts)?) {
            (Cardinality::Prohibited, Outcome::Met(found))
            | (Cardinality::Required, Outcome::Absent(found))
            | (Cardinality::Required | Cardinality::Optional, Outcome::Wrong(found)) => Some(found),
            _ => None,
        },
    )
}

/// The instances that may be applicable, in the order of their ids.
fn candidates<'m>(applicability: &[Step<'_, 'm>], facts: &Facts<'m>) -> Vec<Instance<'m>> {
    let entities = |(clause, kinds): &Step<'_, 'm>| -> Option<Vec<EntityDef<'m>>> {
        match &clause.facet {
            _ if clause.cardinality != Cardinality::Required => None,
            Facet::Entity(_) => Some(kinds.iter().map(|it| it.entity).collect()),
            Facet::Attribute { name, .. }
                if applicability
                    .iter()
                    .all(|it| !matches!(it.0.facet, Facet::Entity(_))) =>
            {
                let has_it = |entity: &EntityDef<'m>| {
                    entity.attributes().any(|it| name.allows_text(it.name()))
                };
                Some(facts.model.dictionary().entities().filter(has_it).collect())
            }
            _ => None,
        }
    };
    let exactly = |entity: EntityDef<'m>| {
        let all = facts
            .model
            .instances_of(entity.name())
            .into_iter()
            .flatten();
        all.filter(move |it| it.entities().any(|it| it == entity))
    };
    let mut found: Vec<Instance<'m>> = match applicability.iter().find_map(entities) {
        Some(entities) => entities.into_iter().flat_map(exactly).collect(),
        None => facts.holders().collect(),
    };
    found.sort_by_cached_key(Instance::instance_id);
    found.dedup();
    found
}
