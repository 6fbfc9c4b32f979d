//! Checks one instance: its record, its entities, its values, its inverses and its rules.

use std::rc::Rc;

use express_dictionary::{AggregateKind, AttributeIndex, Domain, Member, Named};

use super::plan::{InverseBound, Plan};
use super::value::Site;
use super::{Finding, FindingKind, Validator};
use crate::eval::datum::Datum;
use crate::population::Handle;
use crate::population::check::Checker;
use crate::store::tape::Kind;

impl<'m> Validator<'_, 'm> {
    pub(super) fn instance(&mut self, instance: Handle<'m>) {
        let dictionary = self.evaluator.dictionary;
        let (index, root, is_suspect) = instance.open();
        let shape = instance.population.shape(index);
        let plan = self
            .plans
            .entry(index)
            .or_insert_with(|| Rc::new(Plan::new(dictionary, shape, self.governing)))
            .clone();
        if is_suspect {
            self.faults(instance);
        }
        for (entity, text) in &plan.conflicts {
            let rule = dictionary.entity_data(*entity).name.clone();
            self.report(
                instance,
                Finding::new(
                    FindingKind::Structure,
                    Some(rule),
                    format!("{}: {text}", instance.label()),
                ),
            );
        }
        let first_finding = self.found.len();
        for &(position, domain) in &plan.values {
            if let Some(cell) = root
                .attribute(shape, position)
                .filter(|cell| cell.kind() != Kind::Null)
            {
                self.value(
                    Site {
                        instance,
                        member: &shape.explicit[position],
                        first_finding,
                    },
                    cell,
                    domain,
                );
            }
        }
        let links = instance.population.links();
        for inverse in &plan.inverses {
            let is_within = |most: usize| links.are_at_most(most, instance.slot, inverse.through);
            if !inverse.allowance.is_some_and(is_within) {
                self.inverse(
                    Site {
                        instance,
                        member: inverse.member,
                        first_finding,
                    },
                    inverse,
                );
            }
        }
        if !self.runs_rules {
            return;
        }
        for &member in &plan.derived {
            let attribute = dictionary.attribute(member.attribute);
            let name = || {
                (
                    dictionary.name_of(Named::Entity(attribute.entity)),
                    attribute.name.as_str(),
                )
            };
            self.timed(name, |it| {
                it.derived(Site {
                    instance,
                    member,
                    first_finding,
                })
            });
        }
        for &(entity, rule) in &plan.rules {
            if let Some(finding) = self.rule(
                Named::Entity(entity),
                rule,
                Datum::Instance(instance.slot),
                &|| instance.label(),
            ) {
                self.report(instance, finding);
            }
        }
    }

    #[cold]
    fn faults(&mut self, instance: Handle<'m>) {
        for issue in instance.faults() {
            let member = issue
                .attribute()
                .and_then(|name| instance.member_named(name).ok());
            let rule = member.map(|member| self.attribute_rule(member));
            let mut finding = Finding {
                rule,
                ..issue.into()
            };
            if member.is_some_and(|member| misfits_as_unknown(instance, member)) {
                finding.follow_from_unknown_entity();
            }
            self.report(instance, finding);
        }
    }

    /// `Entity.Attribute`.
    pub(super) fn attribute_rule(&self, member: &Member) -> String {
        let dictionary = self.evaluator.dictionary;
        let attribute = dictionary.attribute(member.attribute);
        format!(
            "{}.{}",
            dictionary.entity_data(attribute.entity).name,
            attribute.name
        )
    }

    /// The cardinality of an INVERSE attribute (ISO 10303-11, 9.2.1.3).
    #[inline(never)]
    fn inverse(
        &mut self,
        site: Site<'m>,
        &InverseBound {
            entity, through, ..
        }: &InverseBound<'m>,
    ) {
        let dictionary = self.evaluator.dictionary;

        let (bounds, repeats) = match dictionary.domain(site.member.domain) {
            Domain::Aggregate(of) => (
                (self.bound(site, &of.lower), self.bound(site, &of.upper)),
                of.kind == AggregateKind::Bag,
            ),
            _ => ((Some(1), Some(1)), false),
        };

        let count = self
            .evaluator
            .users(site.instance.slot, Some((entity, through)), repeats)
            .count();
        let before = self.found.len();
        self.count(site, count, bounds, |plural| {
            let (entity, attribute) = (
                &dictionary.entity_data(entity).name,
                &dictionary.attribute(through).name,
            );
            format!("reference{plural} from {entity}.{attribute}")
        });
        // A record of an unknown entity may be the user that is missing.
        let population = site.instance.population;
        if let Some((_, finding)) = self.found.get_mut(before)
            && let Some(lower) = bounds.0.and_then(|it| usize::try_from(it).ok())
        {
            let others = site
                .instance
                .links(AttributeIndex::NONE..=AttributeIndex::NONE);
            let unknown =
                others.filter(|&(_, user)| Handle::new(population, user).shape().is_unknown());
            if (count + 1..=count + unknown.count()).contains(&lower) {
                finding.follow_from_unknown_entity();
            }
        }
    }
}

/// Whether all that is wrong with an attribute is that it refers to records of unknown entities.
fn misfits_as_unknown(instance: Handle<'_>, member: &Member) -> bool {
    let cell = instance
        .shape()
        .position(member.origin)
        .and_then(|at| instance.cell(at));
    let mut checker = Checker::new(instance.population);
    checker.trusts_unknown = true;
    cell.is_some_and(|cell| checker.attribute(member, cell).is_ok())
}
