//! Suggests a verdict on each difference that a table does not decide.

use std::fmt;

use super::check::{Check, Difference};
use super::types::{choices, element, is_select, items, size_range};
use super::{Literal, Mapping, Table, TableError, Topic, Verdict};
use crate::Dictionary;
use crate::reflect::{AttributeDef, EntityDef, Type};

/// The longest list that is suggested as a value.
const MOST_MEMBERS: usize = 4;

/// A statement for a table, and the difference that it would decide.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Suggestion {
    /// The statement, on one line.
    pub statement: String,
    /// What differs.
    pub why: String,
}

/// As a comment in a table, so that nothing is decided until someone removes the `#`.
impl fmt::Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "# {}  # {}", self.statement, self.why)
    }
}

/// The statements that would complete `table`. Where one of `similar` decides on the same subject in
/// a way that suits, its verdict is suggested.
///
/// # Errors
/// If `table` is ill-formed.
pub fn draft(
    source: &Dictionary,
    target: &Dictionary,
    table: &str,
    similar: &[Table<'_>],
) -> Result<Vec<Suggestion>, TableError> {
    let mut suggestions: Vec<Suggestion> = Vec::new();
    // What an entity becomes settles where its attributes go, and that settles what is left to fill.
    let stage = |topic: Topic| match topic {
        Topic::Entity => 0,
        Topic::Item | Topic::Type => 1,
        Topic::Attribute => 2,
        Topic::Fill | Topic::Inverse => 3,
    };
    let mut borrowed: Vec<(Topic, String, usize)> = Vec::new();
    let mut unsuitable: Vec<(Topic, String)> = Vec::new();
    loop {
        let statements = suggestions.iter().map(|it| format!("\n{}", it.statement));
        let text = table.to_owned() + &statements.collect::<String>();
        let table = Table::parse(&text)?;
        let mapping = Mapping {
            source,
            target,
            table: &table,
        };
        let check = Check::run(mapping);

        // A borrowed verdict that decides nothing here is taken back, with all that was suggested after it.
        let is_unused = |(topic, subject, _): &&(Topic, String, usize)| {
            !check.used.contains(&(*topic, subject.as_str()))
        };
        if let Some(first) = borrowed.iter().find(is_unused).map(|it| it.2) {
            unsuitable.extend(
                borrowed
                    .iter()
                    .filter(is_unused)
                    .map(|(topic, subject, _)| (*topic, subject.clone())),
            );
            suggestions.truncate(first);
            borrowed.retain(|it| it.2 < first);
            continue;
        }

        let open = check
            .open
            .iter()
            .filter(|((topic, subject), _)| table.get(*topic, subject).is_none());
        let Some(first) = open.clone().map(|((topic, _), _)| stage(*topic)).min() else {
            return Ok(with_rules(suggestions, &table, similar));
        };
        for (key @ (topic, subject), (why, difference)) in
            open.filter(|((topic, _), _)| stage(*topic) == first)
        {
            let known = similar.iter().find_map(|it| it.verdict(*topic, subject));
            let (verdict, remark) = match known.filter(|_| !unsuitable.contains(key)) {
                Some(verdict) => {
                    borrowed.push((*topic, subject.clone(), suggestions.len()));
                    (verdict.clone(), "; another table decides so")
                }
                None => match suggest(mapping, *difference) {
                    verdict @ Verdict::As(_) => (verdict, "; the new name is a guess"),
                    Verdict::Same => (
                        Verdict::Same,
                        "; `needed` or `cut` would enforce that, at a loss",
                    ),
                    verdict => (verdict, ""),
                },
            };
            suggestions.push(Suggestion {
                statement: format!("{} {subject} => {verdict}", topic.as_str()),
                why: format!("{why}{remark}"),
            });
        }
    }
}

/// Adds the statement that lists the rules which borrowed verdicts name, in the order of their own tables.
fn with_rules(
    mut suggestions: Vec<Suggestion>,
    table: &Table<'_>,
    similar: &[Table<'_>],
) -> Vec<Suggestion> {
    let mut rules: Vec<&str> = Vec::new();
    for &rule in similar.iter().flat_map(Table::rules) {
        let is_named = table
            .decisions
            .iter()
            .any(|it| matches!(it.verdict, Verdict::Rule(name, _) if name == rule));
        if is_named && !table.rules().contains(&rule) && !rules.contains(&rule) {
            rules.push(rule);
        }
    }
    suggestions.extend((!rules.is_empty()).then(|| Suggestion {
        statement: format!("rules => {}", rules.join(" ")),
        why: "the rules that the verdicts name".to_owned(),
    }));
    suggestions
}

fn suggest<'d>(mapping: Mapping<'d>, difference: Difference<'d>) -> Verdict<'d> {
    let renamed = |name: Option<&'d str>| name.map_or(Verdict::Lost, Verdict::As);
    match difference {
        Difference::Entity(from) => match (renamed_entity(mapping, from), mapping.entity(from)) {
            (None, Some(_)) => Verdict::StandIn(None),
            (name, _) => renamed(name),
        },
        Difference::Attribute(old, from, to) => {
            let pairs = mapping.attributes(from, to);
            let position = pairs.iter().position(|(it, _)| it.index() == old.index());
            if position.is_some_and(|at| pairs[at].1.is_some()) {
                return Verdict::Narrowed;
            }
            // A new attribute of the same type, as far from the last one that stays as the old one was.
            let before = &pairs[..position.unwrap_or(0)];
            let gap = before
                .iter()
                .rev()
                .take_while(|(_, place)| place.is_none())
                .count();
            let place = before
                .iter()
                .rev()
                .find_map(|(_, place)| *place)
                .map_or(0, |(at, _)| at + 1)
                + gap;
            let is_free = !pairs
                .iter()
                .any(|(_, other)| other.is_some_and(|(at, _)| at == place));
            let is_alike = |new: &AttributeDef<'d>| {
                !new.is_derived()
                    && to.attribute(new.name()).is_some()
                    && Check::new(mapping)
                        .misfits(old.data_type(), new.data_type())
                        .is_empty()
            };
            renamed(
                to.attributes()
                    .nth(place)
                    .filter(|new| is_free && is_alike(new))
                    .map(AttributeDef::name),
            )
        }
        Difference::Item(item, old, new) => {
            let (before, after) = (items(old), items(new));
            let position = before
                .iter()
                .position(|it| *it == item)
                .filter(|_| before.len() == after.len());
            let name = position.map(|at| after[at]);
            renamed(name.filter(|name| !before.iter().any(|it| it.eq_ignore_ascii_case(name))))
        }
        Difference::Type(old, due) => {
            renamed(only(choices(due).into_iter().filter_map(
                |leaf| match leaf {
                    Type::Defined(new)
                        if mapping.source.defined_type(new.name()).is_none()
                            && new.kind() == old.kind() =>
                    {
                        Some(new.name())
                    }
                    _ => None,
                },
            )))
        }
        Difference::Fill(attribute) => {
            neutral(attribute.data_type()).map_or(Verdict::Needed, Verdict::Value)
        }
        // Published schemas have mandatory inverses that no file fills, so `needed` could lose most of a model.
        Difference::Inverse => Verdict::Same,
    }
}

/// The one new entity that declares the same attributes, if it declares any.
fn renamed_entity<'d>(mapping: Mapping<'d>, from: EntityDef<'d>) -> Option<&'d str> {
    let own = |entity: EntityDef<'d>| {
        let declared = entity
            .attributes()
            .filter(move |it| it.declared_in() == entity);
        Vec::from_iter(declared.map(|it| it.name().to_ascii_lowercase()))
    };
    let names = Some(own(from)).filter(|it| !it.is_empty())?;
    let new = mapping
        .target
        .entities()
        .filter(|it| !it.is_abstract() && mapping.source.entity(it.name()).is_none());
    only(new.filter(|&it| own(it) == names).map(EntityDef::name))
}

fn only<T>(mut all: impl Iterator<Item = T>) -> Option<T> {
    all.next().filter(|_| all.next().is_none())
}

/// The value of a type that says the least.
fn neutral(ty: Type<'_>) -> Option<Literal> {
    Some(match ty.resolved() {
        _ if is_select(ty) => return None,
        Type::Integer | Type::Number => Literal::Integer(0),
        Type::Real(_) => Literal::Real(0.0),
        Type::Boolean => Literal::Logical(Some(false)),
        Type::Logical => Literal::Logical(None),
        Type::String { fixed: false, .. } => Literal::String(String::new()),
        Type::Defined(enumeration) => {
            let items = items(enumeration);
            let says_nothing = |item: &&&str| {
                ["NOTDEFINED", "UNSPECIFIED", "UNKNOWN"]
                    .contains(&item.to_ascii_uppercase().as_str())
            };
            let item = items.iter().find(says_nothing).or(items.first())?;
            // `.T.` would be a truth value.
            Literal::Item(if item.len() == 1 {
                item.to_ascii_lowercase()
            } else {
                item.to_ascii_uppercase()
            })
        }
        Type::Aggregate(of) => match *size_range(of).start() {
            0 => Literal::List(Vec::new()),
            size @ 1..=MOST_MEMBERS if !of.is_unique() => {
                Literal::List(vec![neutral(element(of))?; size])
            }
            _ => return None,
        },
        _ => return None,
    })
}
