//! Checks a table against the differences between its schemas.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::types::inverse_range;
use super::{Decision, Mapping, Topic, Verdict};
use crate::DomainIndex;
use crate::reflect::{AttributeDef, EntityDef, Type, TypeDef};

/// What is wrong with a table, a line each.
#[derive(Debug, Default)]
pub struct Problems {
    /// Differences without a decision, with the topic that would decide each.
    pub undecided: Vec<(Topic, String)>,
    /// Decisions that match no difference, or name what does not exist.
    pub wrong: Vec<String>,
}

impl Problems {
    /// Both kinds.
    pub fn lines(self) -> Vec<String> {
        let undecided = self.undecided.into_iter().map(|(_, line)| line);
        undecided.chain(self.wrong).collect()
    }
}

impl Mapping<'_> {
    /// What is wrong with the table.
    pub fn problems(&self) -> Problems {
        let check = Check::run(*self);
        let undecided = check.open.iter().map(|((topic, subject), (why, _))| {
            (
                *topic,
                format!("undecided: {} {subject}: {why}", topic.as_str()),
            )
        });
        let wrong = self.table.decisions.iter().filter_map(|decision| {
            let Decision {
                topic,
                subject,
                line,
                ..
            } = decision;
            Some(format!(
                "line {line}: {} {subject} {}",
                topic.as_str(),
                check.objection(decision)?
            ))
        });
        Problems {
            undecided: undecided.collect(),
            wrong: wrong.collect(),
        }
    }

    /// The decisions that a conversion without rules and labels cannot carry out, a line each.
    pub fn objections(&self) -> Vec<String> {
        if self.table.decisions.is_empty() && self.table.rules().is_empty() {
            return Vec::new();
        }
        let special = self
            .table
            .decisions
            .iter()
            .filter(|it| matches!(it.verdict, Verdict::Rule(..) | Verdict::Label));
        let mut lines: Vec<String> = special
            .map(|it| {
                format!(
                    "line {}: `{}` is a verdict for the tables of ifc-schema only",
                    it.line, it.verdict
                )
            })
            .collect();
        lines.dedup();
        if lines.is_empty() && !self.table.rules().is_empty() {
            lines.push("`rules` is a statement for the tables of ifc-schema only".to_owned());
        }
        lines.extend(self.problems().wrong);
        lines
    }
}

/// Where two schemas differ.
#[derive(Clone, Copy)]
pub(super) enum Difference<'d> {
    Entity(EntityDef<'d>),
    /// An attribute of the first entity, which becomes the second.
    Attribute(AttributeDef<'d>, EntityDef<'d>, EntityDef<'d>),
    /// An item of the first enumeration, which the second lacks.
    Item(&'d str, TypeDef<'d>, TypeDef<'d>),
    /// A type whose values may not fit where the second is expected.
    Type(TypeDef<'d>, Type<'d>),
    Fill(AttributeDef<'d>),
    Inverse,
}

impl Difference<'_> {
    fn topic(self) -> Topic {
        match self {
            Self::Entity(_) => Topic::Entity,
            Self::Attribute(..) => Topic::Attribute,
            Self::Item(..) => Topic::Item,
            Self::Type(..) => Topic::Type,
            Self::Fill(_) => Topic::Fill,
            Self::Inverse => Topic::Inverse,
        }
    }
}

pub(super) struct Check<'d> {
    pub mapping: Mapping<'d>,
    /// Each difference without a decision, by topic and subject, with what it is in words.
    pub open: BTreeMap<(Topic, String), (String, Difference<'d>)>,
    /// The decisions that match a difference.
    pub used: BTreeSet<(Topic, &'d str)>,
    /// The decisions on a `fill` whose value does not fit, with the type that is expected.
    unfit: BTreeMap<&'d str, String>,
    /// What [`Self::misfits`] gave for two types of attributes.
    known: HashMap<(DomainIndex, DomainIndex), Vec<String>>,
    /// The TYPE declarations that have been compared with one of the target. A select may hold a list of itself.
    pub compared: HashSet<(&'d str, &'d str)>,
}

impl<'d> Check<'d> {
    pub fn new(mapping: Mapping<'d>) -> Self {
        let (open, used, unfit, known, compared) = Default::default();
        Self {
            mapping,
            open,
            used,
            unfit,
            known,
            compared,
        }
    }

    pub fn run(mapping: Mapping<'d>) -> Self {
        let mut check = Self::new(mapping);
        for from in mapping.source.entities().filter(|it| !it.is_abstract()) {
            check.entity(from);
        }
        check
    }

    /// Notes that a difference has this decision, or none.
    pub fn settle(
        &mut self,
        decision: Option<&'d Decision<'d>>,
        difference: Difference<'d>,
        subject: String,
        why: String,
    ) {
        if let Some(decision) = decision {
            self.used.insert((decision.topic, decision.subject));
        } else {
            self.open
                .entry((difference.topic(), subject))
                .or_insert((why, difference));
        }
    }

    fn objection(&self, decision: &Decision<'d>) -> Option<String> {
        let Mapping {
            source,
            target,
            table,
        } = self.mapping;
        let Decision { topic, subject, .. } = *decision;
        let has = |schema: &crate::Dictionary, name: &str| match topic {
            Topic::Entity => schema.entity(name).is_some(),
            _ => schema.defined_type(name).is_some(),
        };
        let is_declaration = matches!(topic, Topic::Entity | Topic::Type);
        Some(match decision.verdict {
            Verdict::As(name) | Verdict::StandIn(Some(name)) | Verdict::Rule(_, Some(name))
                if is_declaration && !has(target, name) =>
            {
                format!("names {name}, which does not exist")
            }
            // To say that a declaration was renamed is right, even if no value depends on it.
            Verdict::As(_) if is_declaration && has(source, subject) && !has(target, subject) => {
                return None;
            }
            Verdict::Value(ref value) if self.unfit.contains_key(subject) => {
                format!("gives {value}, which is no {}", self.unfit[subject])
            }
            Verdict::As(name) if !self.used.contains(&(topic, subject)) => {
                format!("matches nothing, or the target has no {name} for it")
            }
            _ if !self.used.contains(&(topic, subject)) => "matches nothing".to_owned(),
            Verdict::Rule(rule, _) if !table.rules().contains(&rule) => {
                format!("names the rule {rule}, which `rules` does not list")
            }
            _ => return None,
        })
    }

    fn entity(&mut self, from: EntityDef<'d>) {
        let mapping = self.mapping;
        let to = mapping.entity(from).map(|(to, _)| to);
        let decision = mapping.table.get(Topic::Entity, from.name());
        let decision = decision
            .filter(|it| to.is_some() || matches!(it.verdict, Verdict::Lost | Verdict::Rule(..)));
        if decision.is_some() || to.is_none_or(|to| !to.name().eq_ignore_ascii_case(from.name())) {
            let why = match mapping.target.entity(from.name()) {
                Some(_) => "it is abstract in the target",
                None => "the target has no such entity",
            };
            self.settle(
                decision,
                Difference::Entity(from),
                from.name().into(),
                why.into(),
            );
        }
        if let Some(to) = to.or(mapping.counterpart(from)) {
            self.attributes(from, to);
            self.inverses(from, to);
        }
    }

    fn attributes(&mut self, from: EntityDef<'d>, to: EntityDef<'d>) {
        let mapping = self.mapping;
        let (before, after) = (
            mapping.source.shape(from.index()),
            mapping.target.shape(to.index()),
        );
        let pairs = mapping.members(before, after);
        // A rule that makes the whole instance answers for its attributes.
        let by_rule = mapping.entity(from).is_none();
        for &(old, place) in pairs.iter().filter(|(old, _)| !old.is_derived()) {
            let decision = mapping.decision(Topic::Attribute, before, old);
            let decision = decision.filter(|it| match it.verdict {
                Verdict::As(name) => place.is_some_and(|(_, new)| {
                    name.rsplit('.')
                        .next()
                        .is_some_and(|it| it.eq_ignore_ascii_case(new.name()))
                }),
                Verdict::Narrowed => place.is_some(),
                Verdict::Lost => place.is_none(),
                _ => true,
            });
            let why = match place {
                Some((_, new)) => self.narrowing(old, new),
                None if to
                    .attribute(old.name())
                    .is_some_and(AttributeDef::is_derived) =>
                {
                    Some("the target derives it".to_owned())
                }
                None => Some("the target has no place for it".to_owned()),
            };
            let is_renamed = decision.is_some_and(|it| matches!(it.verdict, Verdict::As(_)));
            if is_renamed || (why.is_some() && !(by_rule && decision.is_none())) {
                let subject = self.subject(Topic::Attribute, from, old);
                self.settle(
                    decision,
                    Difference::Attribute(old, from, to),
                    subject,
                    why.unwrap_or_default(),
                );
            }
        }
        for (position, new) in to.attributes().enumerate() {
            let carried = pairs
                .iter()
                .find(|(_, place)| place.is_some_and(|(at, _)| at == position));
            if new.is_optional() || new.is_derived() {
                continue;
            }
            let mut decision = mapping.decision(Topic::Fill, after, new);
            if let Some(Decision {
                subject,
                verdict: Verdict::Value(value),
                ..
            }) = decision
                && !value.fits(new.data_type())
            {
                // A subtype that narrows the attribute needs a decision of its own.
                let is_own = subject
                    .split('.')
                    .next()
                    .is_some_and(|it| it.eq_ignore_ascii_case(to.name()));
                if is_own || !value.fits(new.origin().data_type()) {
                    self.unfit.insert(subject, new.express_type());
                }
                decision = None;
            }
            // A value that the source always has needs no decision, but one may replace it where it does not fit.
            let is_given = carried.is_some_and(|(old, _)| !old.is_optional());
            if !(by_rule || is_given) || decision.is_some() {
                let lack = if carried.is_some() {
                    "it was optional"
                } else if from
                    .attribute(new.name())
                    .is_some_and(AttributeDef::is_derived)
                {
                    "what the source derives may be indeterminate"
                } else {
                    "the source has none"
                };
                let why = format!(
                    "the target demands a value of {}, and {lack}",
                    new.express_type()
                );
                self.settle(
                    decision,
                    Difference::Fill(new),
                    self.subject(Topic::Fill, to, new),
                    why,
                );
            }
        }
    }

    /// Says which values of an attribute do not fit its new type, if any.
    fn narrowing(&mut self, old: AttributeDef<'d>, new: AttributeDef<'d>) -> Option<String> {
        let key = (old.domain(), new.domain());
        if !self.known.contains_key(&key) {
            let misfits = self.misfits(old.data_type(), new.data_type());
            self.known.insert(key, misfits);
        }
        let misfits = Some(&self.known[&key])
            .filter(|it| !it.is_empty())?
            .join("; ");
        let (before, after) = (old.express_type(), new.express_type());
        Some(if before.eq_ignore_ascii_case(&after) {
            format!("in the target, {after} {misfits}")
        } else {
            format!("{before} becomes {after}, which {misfits}")
        })
    }

    fn inverses(&mut self, from: EntityDef<'d>, to: EntityDef<'d>) {
        let mapping = self.mapping;
        let through = |inverse: AttributeDef<'d>| {
            let attribute = inverse.inverse_of()?;
            Some(
                format!("{}.{}", attribute.declared_in().name(), attribute.name())
                    .to_ascii_lowercase(),
            )
        };
        for new in to.inverse_attributes() {
            let after = inverse_range(new);
            let is_within = |old: AttributeDef<'d>| {
                after.start() <= inverse_range(old).start()
                    && inverse_range(old).end() <= after.end()
            };
            let was_bounded = from.inverse_attributes().any(|old| {
                is_within(old)
                    && (old.name().eq_ignore_ascii_case(new.name()) || through(old) == through(new))
            });
            let can_be_referred_to = new.inverse_of().is_some_and(|attribute| {
                let name = attribute.declared_in().name();
                let gives_it = |it: &Decision<'_>| {
                    it.topic == Topic::Entity
                        && matches!(it.verdict, Verdict::As(new) if new.eq_ignore_ascii_case(name))
                };
                mapping.source.entity(name).is_some()
                    || mapping.table.decisions.iter().any(gives_it)
            });
            if !was_bounded
                && (*after.start() > 0 || (*after.end() < usize::MAX && can_be_referred_to))
            {
                let decision =
                    mapping.decision(Topic::Inverse, mapping.target.shape(to.index()), new);
                let why = format!("the target allows only {}", new.express_type());
                self.settle(
                    decision,
                    Difference::Inverse,
                    self.subject(Topic::Inverse, to, new),
                    why,
                );
            }
        }
    }

    /// The name under which to decide on an attribute: that of its declaration, unless the table's
    /// decision on that does not suit this entity.
    fn subject(&self, topic: Topic, entity: EntityDef<'d>, attribute: AttributeDef<'d>) -> String {
        let declared = format!(
            "{}.{}",
            attribute.declared_in().name(),
            attribute.origin().name()
        );
        match self.mapping.table.get(topic, &declared) {
            Some(_) => format!("{}.{}", entity.name(), attribute.name()),
            None => declared,
        }
    }
}
