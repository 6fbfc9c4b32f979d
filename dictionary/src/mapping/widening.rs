//! Finds the values of one schema's type that are no values of another's.

use foldhash::HashSet;

use super::check::{Check, Difference};
use super::types::{choices, element, is_select, items, limit, size_range};
use super::{Topic, Verdict};
use crate::reflect::{AggregateDef, Bound, EntityDef, Type, TypeDef};

/// How many names a message lists.
const NAMES_SHOWN: usize = 4;

impl<'d> Check<'d> {
    /// What `new` does not take of `old`, as phrases such as "takes no saw". Whatever a decision on
    /// an item or a type can settle is asked for as such, and left out.
    pub fn misfits(&mut self, old: Type<'d>, new: Type<'d>) -> Vec<String> {
        if let (Type::Defined(before), Type::Defined(after)) = (old, new)
            && before.name().eq_ignore_ascii_case(after.name())
            && !is_select(old)
            && !is_select(new)
            && before.underlying().is_some() == after.underlying().is_some()
        {
            self.same_type(before, after);
            return Vec::new();
        }
        let unless = |fits: bool, phrase: &str| Vec::from_iter((!fits).then(|| phrase.to_owned()));
        match (old.resolved(), new.resolved()) {
            (_, Type::Generic) => Vec::new(),
            (Type::Aggregate(old), Type::Aggregate(new)) => self.aggregate(old, new),
            // A single value becomes the one member.
            (_, Type::Aggregate(of)) if size_range(of).contains(&1) && !is_select(old) => {
                self.misfits(old, element(of))
            }
            (resolved, _)
                if is_select(old) || is_select(new) || matches!(resolved, Type::Entity(_)) =>
            {
                self.leaves(old, new)
            }
            (Type::Defined(old), Type::Defined(new)) => {
                let lacking = self.lacking_items(old, new);
                listed("lacks", lacking)
            }
            (
                Type::String {
                    width: before,
                    fixed: was_fixed,
                },
                Type::String { width, fixed },
            )
            | (
                Type::Binary {
                    width: before,
                    fixed: was_fixed,
                },
                Type::Binary { width, fixed },
            ) => {
                let is_wider = width == Bound::Open
                    || (matches!(width, Bound::Constant(_)) && limit(before) <= limit(width));
                if fixed {
                    unless(
                        was_fixed && before == width,
                        "takes only values of its fixed width",
                    )
                } else {
                    unless(is_wider || before == width, "takes shorter values")
                }
            }
            (Type::Integer | Type::Real(_) | Type::Number, Type::Real(_) | Type::Number)
            | (Type::Boolean, Type::Logical) => Vec::new(),
            (Type::Real(_) | Type::Number, Type::Integer) => {
                vec!["takes only whole numbers".to_owned()]
            }
            (Type::Logical, Type::Boolean) => vec!["takes no UNKNOWN".to_owned()],
            (old, new) => unless(old == new, "takes values of another kind"),
        }
    }

    fn aggregate(&mut self, old: AggregateDef<'d>, new: AggregateDef<'d>) -> Vec<String> {
        let (before, after) = (size_range(old), size_range(new));
        let mut misfits = self.misfits(element(old), element(new));
        if before.start() < after.start() {
            misfits.push(format!("needs {} or more members", after.start()));
        }
        if after.end() < before.end() {
            misfits.push(format!("takes {} or fewer members", after.end()));
        }
        if new.is_unique() && !old.is_unique() {
            misfits.push("takes no member twice".to_owned());
        }
        if old.has_optional_members() && !new.has_optional_members() {
            misfits.push("takes no unset member".to_owned());
        }
        misfits
    }

    /// The items of `old` that `new` has under neither their own name nor one that the table gives.
    fn lacking_items(&mut self, old: TypeDef<'d>, new: TypeDef<'d>) -> Vec<&'d str> {
        let kept = items(new);
        let mut lacking = items(old);
        lacking.retain(|item| {
            let decision = self
                .mapping
                .table
                .get(Topic::Item, &format!("{}.{item}", old.name()));
            let name = self.mapping.new_item(old, item);
            let is_kept = kept
                .iter()
                .any(|it| it.eq_ignore_ascii_case(name.unwrap_or(item)));
            self.used.extend(
                decision
                    .filter(|_| is_kept && name.is_some())
                    .map(|it| (it.topic, it.subject)),
            );
            !is_kept
        });
        lacking
    }

    /// Asks for the decisions on a TYPE declaration that both schemas have.
    fn same_type(&mut self, old: TypeDef<'d>, new: TypeDef<'d>) {
        if !self.compared.insert((old.name(), new.name())) {
            return;
        }
        for item in self.lacking_items(old, new) {
            let subject = format!("{}.{item}", old.name());
            let decision = self.mapping.table.get(Topic::Item, &subject);
            let decision = decision.filter(|it| !matches!(it.verdict, Verdict::As(_)));
            self.settle(
                decision,
                Difference::Item(item, old, new),
                subject,
                "the target lacks it".into(),
            );
        }
        let underlying = old.underlying().zip(new.underlying());
        let misfits = underlying.map(|(before, after)| self.misfits(before, after));
        if let Some(misfits) = misfits.filter(|it| !it.is_empty()) {
            let decision = self.mapping.table.get(Topic::Type, old.name());
            let why = format!("in the target, it {}", misfits.join("; "));
            self.settle(
                decision,
                Difference::Type(old, Type::Defined(new)),
                old.name().into(),
                why,
            );
        }
    }

    /// Compares where either type is a select or an entity.
    fn leaves(&mut self, old: Type<'d>, new: Type<'d>) -> Vec<String> {
        let due = choices(new);
        let (mut refused, mut misfits, mut entities) = (Vec::new(), Vec::new(), Vec::new());
        for leaf in choices(old) {
            match (leaf, leaf.resolved()) {
                (_, Type::Entity(entity)) => entities.push(entity),
                (Type::Defined(ty), _) => match self.typed(ty, new, &due) {
                    Some(more) => misfits.extend(more),
                    None => refused.push(ty.name()),
                },
                _ => misfits.push("takes only values with the name of a type".to_owned()),
            }
        }
        refused.extend(self.refused_entities(entities, &due));
        [listed("takes no", refused), misfits].concat()
    }

    /// The misfits of values that a select holds under the name of their type; `None` if it holds none of them.
    fn typed(&mut self, old: TypeDef<'d>, new: Type<'d>, due: &[Type<'d>]) -> Option<Vec<String>> {
        let named = |name: &str| {
            due.iter().find_map(|leaf| match *leaf {
                Type::Defined(ty) if ty.name().eq_ignore_ascii_case(name) => Some(ty),
                _ => None,
            })
        };
        if let Some(namesake) = named(old.name()) {
            return Some(self.misfits(Type::Defined(old), Type::Defined(namesake)));
        }
        let decision = self.mapping.table.get(Topic::Type, old.name());
        let is_gone = self.mapping.target.defined_type(old.name()).is_none();
        if !(is_gone || decision.is_some()) || !due.iter().any(|it| matches!(it, Type::Defined(_)))
        {
            return None;
        }
        self.settle(
            decision,
            Difference::Type(old, new),
            old.name().into(),
            "the target lacks it".into(),
        );
        let Some(name) = self.mapping.table.new_name(Topic::Type, old.name()) else {
            return Some(Vec::new());
        };
        let other = named(name)?;
        let key = (old.name(), other.name());
        if !self.compared.insert(key) {
            return Some(Vec::new());
        }
        let misfits = self.misfits(Type::Defined(old), Type::Defined(other));
        self.compared.remove(&key);
        Some(misfits)
    }

    /// The topmost of these entities and their subtypes that the table keeps, and that are none of `due`.
    fn refused_entities(&self, mut pending: Vec<EntityDef<'d>>, due: &[Type<'d>]) -> Vec<&'d str> {
        if !due
            .iter()
            .any(|it| matches!(it.resolved(), Type::Entity(_) | Type::GenericEntity))
        {
            return pending.into_iter().map(EntityDef::name).collect();
        }
        let fits = |to: EntityDef<'d>| {
            due.iter().any(|it| match it.resolved() {
                Type::Entity(due) => to.is_subtype_of(due),
                other => other == Type::GenericEntity,
            })
        };
        let (mut seen, mut refused) = (HashSet::default(), Vec::new());
        while let Some(entity) = pending.pop() {
            if !seen.insert(entity.index()) {
                continue;
            }
            match self.mapping.entity(entity) {
                Some((to, _)) if !entity.is_abstract() && !fits(to) => refused.push(entity.name()),
                _ => pending.extend(entity.subtypes()),
            }
        }
        refused.reverse();
        refused
    }
}

/// One phrase with the first of some names; none for no names.
fn listed(verb: &str, names: Vec<&str>) -> Vec<String> {
    let shown = names[..names.len().min(NAMES_SHOWN)].join(", ");
    match names.len() {
        0 => Vec::new(),
        1..=NAMES_SHOWN => vec![format!("{verb} {shown}")],
        count => vec![format!("{verb} {shown} and {} more", count - NAMES_SHOWN)],
    }
}
