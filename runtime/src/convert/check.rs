//! Checks a table against the differences between its schemas.

use std::collections::BTreeSet;

use express_dictionary::reflect::{AttributeDef, Bound, EntityDef, Type, TypeDef};

use super::Mapping;
use super::fit::{choices, inverse_range, items, size_range};
use super::table::{Decision, Topic, Verdict};

impl Mapping<'_> {
    /// What is wrong with the table, a line each: differences that it does not decide, and
    /// decisions that match no difference or name what does not exist.
    pub fn problems(&self) -> Vec<String> {
        let mut check = Check {
            mapping: *self,
            open: BTreeSet::new(),
            used: BTreeSet::new(),
        };
        for from in self.source.entities().filter(|it| !it.is_abstract()) {
            check.entity(from);
        }
        let open = check.open.iter();
        let mut problems: Vec<String> = open
            .map(|(topic, subject, why)| format!("undecided: {} {subject}: {why}", topic.as_str()))
            .collect();
        for Decision {
            topic,
            subject,
            verdict,
            line,
        } in &self.table.decisions
        {
            let problem = match verdict {
                _ if !check.used.contains(&(*topic, subject)) => "matches nothing".to_owned(),
                Verdict::Rule(rule, _) if !self.table.rules.contains(rule) => {
                    format!("names the rule {rule}, which `rules` does not list")
                }
                Verdict::Rule(_, Some(result)) if self.target.entity(result).is_none() => {
                    format!("names {result}, which does not exist")
                }
                _ => continue,
            };
            problems.push(format!(
                "line {line}: {} {subject} {problem}",
                topic.as_str()
            ));
        }
        problems
    }
}

struct Check<'d> {
    mapping: Mapping<'d>,
    /// Each difference without a decision, and what it is.
    open: BTreeSet<(Topic, String, String)>,
    used: BTreeSet<(Topic, &'d str)>,
}

impl<'d> Check<'d> {
    /// Notes that a difference has this decision, or none.
    fn settle(
        &mut self,
        decision: Option<&'d Decision<'d>>,
        topic: Topic,
        subject: String,
        why: String,
    ) {
        match decision {
            Some(decision) => self.used.insert((topic, decision.subject)),
            None => self.open.insert((topic, subject, why)),
        };
    }

    fn entity(&mut self, from: EntityDef<'d>) {
        let mapping = self.mapping;
        let to = mapping.entity(from).map(|(to, _)| to);
        let decision = mapping.table.get(Topic::Entity, from.name());
        let decision = decision
            .filter(|it| to.is_some() || matches!(it.verdict, Verdict::Lost | Verdict::Rule(..)));
        if decision.is_some() || to.is_none_or(|to| !to.name().eq_ignore_ascii_case(from.name())) {
            self.settle(
                decision,
                Topic::Entity,
                from.name().into(),
                "the target has no such entity with instances".into(),
            );
        }
        if let Some(to) = to.or(mapping.counterpart(from)) {
            self.attributes(from, to);
            self.inverses(from, to);
        }
    }

    fn attributes(&mut self, from: EntityDef<'d>, to: EntityDef<'d>) {
        let mapping = self.mapping;
        let pairs = mapping.attributes(from, to);
        // A rule that makes the whole instance answers for its attributes.
        let by_rule = mapping.entity(from).is_none();
        for &(old, place) in pairs.iter().filter(|(old, _)| !old.is_derived()) {
            let decision = mapping.decision(Topic::Attribute, from, old.name());
            let decision = decision.filter(|it| match it.verdict {
                Verdict::As(name) => place.is_some_and(|(_, new)| new.name() == name),
                Verdict::Narrowed => place.is_some(),
                Verdict::Lost => place.is_none(),
                _ => true,
            });
            let keeps_all =
                place.is_some_and(|(_, new)| self.widens(old.data_type(), new.data_type()));
            let is_renamed = decision.is_some_and(|it| matches!(it.verdict, Verdict::As(_)));
            if is_renamed || !(keeps_all || by_rule && decision.is_none()) {
                let why = match place {
                    Some((_, new)) => {
                        format!("{} becomes {}", old.express_type(), new.express_type())
                    }
                    None => "the target has no place for it".to_owned(),
                };
                self.settle(decision, Topic::Attribute, qualified(old), why);
            }
        }
        for (position, new) in to
            .attributes()
            .enumerate()
            .filter(|(_, it)| !it.is_optional() && !it.is_derived())
        {
            let is_given = pairs.iter().any(|(old, place)| {
                !old.is_optional() && place.is_some_and(|(at, _)| at == position)
            });
            let decision = mapping.decision(Topic::Fill, to, new.name());
            if !(is_given || by_rule && decision.is_none()) {
                self.settle(
                    decision,
                    Topic::Fill,
                    qualified(new),
                    format!("the target demands a {}", new.express_type()),
                );
            }
        }
    }

    /// Whether each value of `old` is one of `new`, but for what other decisions cover.
    fn widens(&mut self, old: Type<'d>, new: Type<'d>) -> bool {
        if let (Type::Defined(old), Type::Defined(new)) = (old, new)
            && old.name().eq_ignore_ascii_case(new.name())
            && old.leaves().next().is_none()
        {
            self.same_type(old, new);
            return true;
        }
        match (old.resolved(), new.resolved()) {
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                let (before, after) = (size_range(old), size_range(new));
                let has_room = after.start() <= before.start() && before.end() <= after.end();
                self.widens(old.element(), new.element())
                    && has_room
                    && (old.is_unique() || !new.is_unique())
            }
            (Type::Defined(select), _) if select.leaves().next().is_some() => {
                let unfit = select.leaves().filter(|&leaf| !self.is_placed(leaf, new));
                unfit.count() == 0
            }
            (Type::Entity(entity), _) => self.admits(entity, new),
            (_, Type::Defined(select)) if select.leaves().next().is_some() => {
                self.is_placed(old, new)
            }
            (Type::Defined(old), Type::Defined(new)) => {
                items(old).iter().all(|item| items(new).contains(item))
            }
            (Type::String { width: old, .. }, Type::String { width: new, .. })
            | (Type::Binary { width: old, .. }, Type::Binary { width: new, .. }) => {
                match (old, new) {
                    (Bound::Constant(old), Bound::Constant(new)) => old <= new,
                    _ => new == Bound::Open,
                }
            }
            (Type::Integer | Type::Real(_) | Type::Number, Type::Real(_) | Type::Number)
            | (Type::Boolean, Type::Logical) => true,
            (old, new) => old == new,
        }
    }

    /// Asks for the decisions on a TYPE declaration that both schemas have.
    fn same_type(&mut self, old: TypeDef<'d>, new: TypeDef<'d>) {
        let (table, kept) = (self.mapping.table, items(new));
        for item in items(old).into_iter().filter(|item| !kept.contains(item)) {
            let subject = format!("{}.{item}", old.name());
            let decision = table
                .get(Topic::Item, &subject)
                .filter(|it| !matches!(it.verdict, Verdict::As(name) if !kept.contains(&name)));
            self.settle(decision, Topic::Item, subject, "the target lacks it".into());
        }
        if let Some((before, after)) = old.underlying().zip(new.underlying())
            && !self.widens(before, after)
        {
            self.defined_type(old, "it holds less in the target");
        }
    }

    fn defined_type(&mut self, old: TypeDef<'d>, why: &str) {
        let Mapping { table, target, .. } = self.mapping;
        let decision = table.get(Topic::Type, old.name()).filter(
            |it| !matches!(it.verdict, Verdict::As(name) if target.defined_type(name).is_none()),
        );
        self.settle(decision, Topic::Type, old.name().into(), why.into());
    }

    /// Whether the values of one leaf of a select, or of a type that becomes a select, fit `new`.
    fn is_placed(&mut self, leaf: Type<'d>, new: Type<'d>) -> bool {
        let old = match leaf {
            Type::Entity(entity) => return self.admits(entity, new),
            Type::Defined(old) => old,
            _ => return false,
        };
        let Mapping { target, table, .. } = self.mapping;
        let is_decided = target.defined_type(old.name()).is_none()
            || table.get(Topic::Type, old.name()).is_some();
        let is_namesake =
            |it: &Type<'d>| matches!(it, Type::Defined(it) if it.name() == old.name());
        match choices(new).into_iter().find(is_namesake) {
            Some(namesake) => self.widens(leaf, namesake),
            None if is_decided && choices(new).iter().any(|it| matches!(it, Type::Defined(_))) => {
                self.defined_type(old, "the target lacks it");
                true
            }
            None => false,
        }
    }

    /// Whether every instance of `entity` that the table keeps is a value of `new`.
    fn admits(&self, entity: EntityDef<'d>, new: Type<'d>) -> bool {
        let fits = |to: EntityDef<'d>| {
            choices(new)
                .iter()
                .any(|it| matches!(it, Type::Entity(due) if to.is_subtype_of(*due)))
        };
        let takes_references = choices(new).iter().any(|it| matches!(it, Type::Entity(_)));
        let own = self
            .mapping
            .entity(entity)
            .filter(|_| !entity.is_abstract());
        takes_references
            && own.is_none_or(|(to, _)| fits(to))
            && entity.subtypes().all(|it| self.admits(it, new))
    }

    fn inverses(&mut self, from: EntityDef<'d>, to: EntityDef<'d>) {
        let through = |inverse: AttributeDef<'d>| {
            inverse
                .inverse_of()
                .map(|it| (it.declared_in().name(), it.name()))
        };
        for new in to.inverse_attributes() {
            let after = inverse_range(new);
            let is_within = |old: AttributeDef<'d>| {
                after.start() <= inverse_range(old).start()
                    && inverse_range(old).end() <= after.end()
            };
            let was_bounded = from.inverse_attributes().any(|old| {
                (old.name() == new.name() || through(old) == through(new)) && is_within(old)
            });
            let can_be_referred_to = through(new)
                .is_some_and(|(entity, _)| self.mapping.source.entity(entity).is_some());
            if !was_bounded
                && (*after.start() > 0 || (*after.end() < usize::MAX && can_be_referred_to))
            {
                let decision = self.mapping.decision(Topic::Inverse, to, new.name());
                self.settle(
                    decision,
                    Topic::Inverse,
                    qualified(new),
                    format!("the target allows only {}", new.express_type()),
                );
            }
        }
    }
}

fn qualified(attribute: AttributeDef<'_>) -> String {
    format!("{}.{}", attribute.declared_in().name(), attribute.name())
}
