//! Compares entities by all that an instance has, wherever in the hierarchy it is declared.

use std::collections::HashMap;

use super::ChangeKind::*;
use super::compare::{RuleText, missing};
use super::{Breaks, Change, Pairs, Versions};
use crate::inspect::names;
use crate::schema::{AttributeId, Declaration, EntityId, SupertypeExpr, Unit};

impl Versions<'_> {
    pub(super) fn entity(self, before: EntityId, after: EntityId) -> Vec<Change> {
        let (a, b) = (&self.old[before], &self.new[after]);
        let mut changes = Vec::from_iter(self.supertypes(before, after));
        match (a.is_abstract, b.is_abstract) {
            (false, true) => changes.push(Change::new("entity", MadeAbstract, Breaks::BOTH)),
            (true, false) => changes.push(Change::new("entity", MadeConcrete, Breaks::NOTHING)),
            _ => {}
        }
        changes.extend(self.combinations(before, after));
        self.slots(&a.slots, after, &mut changes);
        self.computed("derived attribute", &a.derived, &b.derived, &mut changes);
        self.computed("inverse", &a.inverses, &b.inverses, &mut changes);
        changes.extend(self.rules(
            "unique rule",
            unique_texts(self.old, before),
            unique_texts(self.new, after),
        ));
        changes.extend(self.where_rules(&a.where_rules, &b.where_rules));
        changes
    }

    fn supertypes(self, before: EntityId, after: EntityId) -> Option<Change> {
        let (a, b) = (&self.old[before], &self.new[after]);
        let list = |unit, ids| Some(names(unit, ids).join(", ")).filter(|list| !list.is_empty());
        let (old, new) = (list(self.old, &a.supertypes), list(self.new, &b.supertypes));
        let kind = match (&old, &new) {
            (None, None) => return None,
            (Some(old), Some(new)) if self.same(old, new) => return None,
            (None, _) => Added,
            (_, None) => Removed,
            _ => Changed,
        };
        // An instance can no longer stand where a lost supertype is wanted, if that still exists.
        let (old_lineage, new_lineage) = (names(self.old, &a.lineage), names(self.new, &b.lineage));
        let lost: Vec<_> = missing(&old_lineage, &new_lineage).collect();
        let files = lost
            .iter()
            .any(|&at| self.new.find_entity(&old_lineage[at]).is_some());
        let part = if a.supertypes.len().max(b.supertypes.len()) > 1 {
            "supertypes"
        } else {
            "supertype"
        };
        Some(
            Change::new(
                part,
                kind,
                Breaks {
                    files,
                    code: !lost.is_empty(),
                },
            )
            .between(old, new),
        )
    }

    /// SUPERTYPE OF, as far as it concerns the subtypes that both versions have.
    fn combinations(self, before: EntityId, after: EntityId) -> Option<Change> {
        let (a, b) = (&self.old[before], &self.new[after]);
        let form = |unit: &Unit, expr: &Option<SupertypeExpr>, shared: &[String]| {
            let is_shared = |id: EntityId| {
                shared
                    .iter()
                    .any(|it| it.eq_ignore_ascii_case(&unit[id].name))
            };
            let form = normal_form(unit, expr.as_ref()?, &is_shared);
            // ANDOR alone is what holds without an expression.
            form.filter(|form| form.contains("ONEOF(") || form.contains("AND("))
        };
        let mut shared = names(self.old, &a.subtypes);
        shared.retain(|name| {
            self.new
                .find_entity(name)
                .is_some_and(|it| b.subtypes.contains(&it))
        });
        let new_form = form(self.new, &b.supertype_of, &shared);
        if form(self.old, &a.supertype_of, &shared) == new_form {
            return None;
        }
        let old = a
            .supertype_of
            .as_ref()
            .map(|it| self.old.supertype_text(it));
        let new = b
            .supertype_of
            .as_ref()
            .map(|it| self.new.supertype_text(it));
        let kind = if old.is_none() {
            Added
        } else if new.is_none() {
            Removed
        } else {
            Changed
        };
        Some(
            Change::new(
                "SUPERTYPE OF",
                kind,
                Breaks {
                    files: new_form.is_some(),
                    code: false,
                },
            )
            .between(old, new),
        )
    }
}

/// Removes each change to an attribute that a supertype in both versions shows too.
pub(super) fn drop_inherited(
    versions: Versions,
    pairs: &Pairs,
    changes: &mut HashMap<Declaration, Vec<Change>>,
) {
    let all = changes.clone();
    let earlier: HashMap<_, _> = pairs
        .iter()
        .map(|&(before, after)| (after, before))
        .collect();
    for pair in pairs {
        let &(Declaration::Entity(before), Declaration::Entity(after)) = pair else {
            continue;
        };
        let was_supertype = |id: &&EntityId| matches!(earlier.get(&(**id).into()), Some(&Declaration::Entity(it)) if versions.old.is_subtype(before, it));
        let supertypes: Vec<_> = versions.new[after]
            .lineage
            .iter()
            .filter(|&&id| id != after)
            .filter(was_supertype)
            .collect();
        let is_inherited = |change: &Change| {
            matches!(change.part, "attribute" | "derived attribute" | "inverse")
                && supertypes
                    .iter()
                    .any(|&&id| all[&id.into()].contains(change))
        };
        changes
            .entry(after.into())
            .or_default()
            .retain(|change| !is_inherited(change));
    }
}

fn unique_texts(unit: &Unit, entity: EntityId) -> Vec<RuleText> {
    let list = |ids: &[AttributeId]| {
        ids.iter()
            .map(|&id| unit[id].name.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    };
    unit[entity]
        .unique_rules
        .iter()
        .map(|rule| (rule.label.clone(), list(&rule.attributes)))
        .collect()
}

/// An expression with only the subtypes that `keep` accepts, in an order that does not vary.
fn normal_form(
    unit: &Unit,
    expr: &SupertypeExpr,
    keep: &dyn Fn(EntityId) -> bool,
) -> Option<String> {
    let (operator, operands) = match expr {
        SupertypeExpr::Entity(id) => return keep(*id).then(|| unit[*id].name.to_ascii_lowercase()),
        SupertypeExpr::OneOf(operands) => ("ONEOF", operands),
        SupertypeExpr::And(operands) => ("AND", operands),
        SupertypeExpr::AndOr(operands) => ("ANDOR", operands),
    };
    let mut forms: Vec<_> = operands
        .iter()
        .filter_map(|it| normal_form(unit, it, keep))
        .collect();
    forms.sort();
    if forms.len() > 1 {
        Some(format!("{operator}({})", forms.join(",")))
    } else {
        forms.pop()
    }
}
