//! Compares types, algorithms, constants and rules.

use std::collections::{HashMap, HashSet};

use super::ChangeKind::{Added, Changed, Removed, Renamed, Retyped};
use super::{Breaks, Change, Versions};
use crate::format::canonical;
use crate::inspect::{names, parameter_texts};
use crate::schema::{
    Body, Declaration, DefinedType, Enumeration, Select, SubtypeConstraint, Type, Underlying, Unit,
    WhereRule,
};

/// A rule's label, if it has one, and its text.
pub(super) type RuleText = (Option<String>, String);

impl Versions<'_> {
    pub(super) fn declaration(self, before: Declaration, after: Declaration) -> Vec<Change> {
        let Self { old, new } = self;
        match (before, after) {
            (Declaration::Entity(a), Declaration::Entity(b)) => self.entity(a, b),
            (Declaration::Type(a), Declaration::Type(b)) => self.defined_type(&old[a], &new[b]),
            (Declaration::Rule(a), Declaration::Rule(b)) => {
                let mut changes = self.outline(before, after);
                changes.extend(self.where_rules(&old[a].where_rules, &new[b].where_rules));
                changes
            }
            _ => self.outline(before, after),
        }
    }

    /// Rules may depend on any part of a function or a constant, so any change may break files.
    fn outline(self, before: Declaration, after: Declaration) -> Vec<Change> {
        let parts = outline(self.old, before)
            .into_iter()
            .zip(outline(self.new, after));
        let changed = parts.filter(|((_, old), (_, new))| !self.same(old, new));
        let change = |((part, old), (_, new))| match Change::new(part, Changed, Breaks::FILES) {
            change if part == "body" => change,
            change => change.between(old, new),
        };
        changed.map(change).collect()
    }

    fn defined_type(self, before: &DefinedType, after: &DefinedType) -> Vec<Change> {
        let mut changes = match (&before.underlying, &after.underlying) {
            (Underlying::Enumeration(a), Underlying::Enumeration(b)) => items(a, b),
            (Underlying::Select(a), Underlying::Select(b)) => self.members(a, b),
            (Underlying::Type(a), Underlying::Type(b)) => {
                self.retyped("definition", a, b).into_iter().collect()
            }
            (a, b) => vec![
                Change::new("definition", Retyped, Breaks::BOTH)
                    .between(self.old.underlying_text(a), self.new.underlying_text(b)),
            ],
        };
        let extensible = |underlying: &Underlying| match underlying {
            Underlying::Enumeration(it) => Some(it.extensible),
            Underlying::Select(it) => Some(it.extensible),
            Underlying::Type(_) => None,
        };
        match (
            extensible(&before.underlying),
            extensible(&after.underlying),
        ) {
            (Some(false), Some(true)) => {
                changes.push(Change::new("EXTENSIBLE", Added, Breaks::CODE))
            }
            (Some(true), Some(false)) => {
                changes.push(Change::new("EXTENSIBLE", Removed, Breaks::NOTHING))
            }
            _ => {}
        }
        changes.extend(self.where_rules(&before.where_rules, &after.where_rules));
        changes
    }

    pub(super) fn retyped(self, part: &'static str, before: &Type, after: &Type) -> Option<Change> {
        let (old, new) = (self.old.type_text(before), self.new.type_text(after));
        let breaks = || Breaks {
            files: !self.widens(before, after),
            code: !self.same_in_code(before, after),
        };
        (!self.same(&old, &new)).then(|| Change::new(part, Retyped, breaks()).between(old, new))
    }

    fn members(self, before: &Select, after: &Select) -> Vec<Change> {
        let (old, new) = (
            names(self.old, &before.members),
            names(self.new, &after.members),
        );
        let removed = missing(&old, &new).map(|at| {
            let files = !self.select_covers(after, before.members[at]);
            Change::new("member", Removed, Breaks { files, code: true }).named(&old[at])
        });
        let added =
            missing(&new, &old).map(|at| addition("member", before.extensible).named(&new[at]));
        removed.chain(added).collect()
    }

    pub(super) fn where_rules(self, before: &[WhereRule], after: &[WhereRule]) -> Vec<Change> {
        let texts = |unit: &Unit, rules: &[WhereRule]| {
            rules
                .iter()
                .map(|it| (it.label.clone(), unit.expr_text(&it.expr)))
                .collect()
        };
        self.rules("rule", texts(self.old, before), texts(self.new, after))
    }

    /// Pairs rules by their text first, since releases renumber labels, and then by label.
    pub(super) fn rules(
        self,
        part: &'static str,
        mut old: Vec<RuleText>,
        mut new: Vec<RuleText>,
    ) -> Vec<Change> {
        let mut changes = Vec::new();
        let label = |rule: &RuleText| rule.0.as_ref().map(|label| label.to_ascii_lowercase());
        for (by_label, by_text) in [(true, true), (false, true), (true, false)] {
            let key = |rule: &RuleText| {
                (
                    label(rule).filter(|_| by_label),
                    by_text.then(|| self.canonical(&rule.1)),
                )
            };
            let mut unpaired: HashMap<_, Vec<_>> = HashMap::new();
            (0..new.len())
                .rev()
                .for_each(|at| unpaired.entry(key(&new[at])).or_default().push(at));
            unpaired.remove(&(None, None));
            let mut paired = HashSet::new();
            old.retain(|before| {
                let Some(at) = unpaired.get_mut(&key(before)).and_then(Vec::pop) else {
                    return true;
                };
                let (name, text) = new[at].clone();
                if !by_text {
                    changes.push(
                        Change {
                            name,
                            ..Change::new(part, Changed, Breaks::FILES)
                        }
                        .between(before.1.clone(), text),
                    );
                } else if !by_label {
                    let change = Change {
                        name: name.clone(),
                        ..Change::new(part, Renamed, Breaks::NOTHING)
                    };
                    let shown =
                        |label: Option<String>| label.unwrap_or_else(|| "(no label)".to_owned());
                    changes.push(change.between(shown(before.0.clone()), shown(name)));
                }
                !paired.insert(at)
            });
            new = new
                .into_iter()
                .enumerate()
                .filter(|(at, _)| !paired.contains(at))
                .map(|(_, rule)| rule)
                .collect();
        }
        changes.extend(old.into_iter().map(|(name, text)| {
            Change {
                name,
                ..Change::new(part, Removed, Breaks::NOTHING)
            }
            .between(text, None)
        }));
        changes.extend(new.into_iter().map(|(name, text)| {
            Change {
                name,
                ..Change::new(part, Added, Breaks::FILES)
            }
            .between(None, text)
        }));
        changes
    }

    pub(super) fn same(self, a: &str, b: &str) -> bool {
        a == b || self.canonical(a) == self.canonical(b)
    }

    fn canonical(self, text: &str) -> String {
        canonical(text, [self.old.name(), self.new.name()])
    }
}

fn items(before: &Enumeration, after: &Enumeration) -> Vec<Change> {
    let [old, new] = [before, after].map(|it| {
        it.items
            .iter()
            .map(|item| item.name.clone())
            .collect::<Vec<_>>()
    });
    let removed =
        missing(&old, &new).map(|at| Change::new("item", Removed, Breaks::BOTH).named(&old[at]));
    let added = missing(&new, &old).map(|at| addition("item", before.extensible).named(&new[at]));
    let mut changes: Vec<_> = removed.chain(added).collect();
    let kept = |list: &[String], other: &[String]| {
        let gone: HashSet<_> = missing(list, other).collect();
        (0..list.len())
            .filter(|at| !gone.contains(at))
            .map(|at| list[at].to_ascii_lowercase())
            .collect::<Vec<_>>()
    };
    if kept(&old, &new) != kept(&new, &old) {
        changes.push(Change::new("order of items", Changed, Breaks::NOTHING));
    }
    changes
}

/// A new variant breaks an exhaustive `match`, which an extensible type does not allow.
fn addition(part: &'static str, extensible: bool) -> Change {
    Change::new(
        part,
        Added,
        Breaks {
            files: false,
            code: !extensible,
        },
    )
}

/// The positions in `list` of the names that `other` lacks.
pub(super) fn missing<'a>(
    list: &'a [String],
    other: &[String],
) -> impl Iterator<Item = usize> + use<'a> {
    let other: HashSet<_> = other.iter().map(|name| name.to_ascii_lowercase()).collect();
    (0..list.len()).filter(move |&at| !other.contains(&list[at].to_ascii_lowercase()))
}

/// The parts of a declaration that are compared as text.
fn outline(unit: &Unit, declaration: Declaration) -> Vec<(&'static str, String)> {
    let parameters = |ids| format!("({})", parameter_texts(unit, ids).join("; "));
    let body = |body: &Body| ("body", unit.span_text(body.span));
    match declaration {
        Declaration::Function(id) => {
            let signature = format!(
                "{} : {}",
                parameters(&unit[id].parameters),
                unit.type_text(&unit[id].returns)
            );
            vec![("signature", signature), body(&unit[id].body)]
        }
        Declaration::Procedure(id) => vec![
            ("signature", parameters(&unit[id].parameters)),
            body(&unit[id].body),
        ],
        Declaration::Rule(id) => vec![
            ("entities", names(unit, &unit[id].entities).join(", ")),
            body(&unit[id].body),
        ],
        Declaration::Constant(id) => vec![
            ("type", unit.type_text(&unit[id].ty)),
            ("value", unit.expr_text(&unit[id].value)),
        ],
        Declaration::Constraint(id) => vec![("definition", constraint_text(unit, &unit[id]))],
        Declaration::Entity(_) | Declaration::Type(_) => Vec::new(),
    }
}

fn constraint_text(unit: &Unit, constraint: &SubtypeConstraint) -> String {
    let mut parts = vec![format!("FOR {}", unit.name_of(constraint.entity))];
    parts.extend(
        constraint
            .is_abstract
            .then(|| "ABSTRACT SUPERTYPE".to_owned()),
    );
    if !constraint.total_over.is_empty() {
        parts.push(format!(
            "TOTAL_OVER ({})",
            names(unit, &constraint.total_over).join(", ")
        ));
    }
    parts.extend(constraint.expr.iter().map(|expr| unit.supertype_text(expr)));
    parts.join("; ")
}
