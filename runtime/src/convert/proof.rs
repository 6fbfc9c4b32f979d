//! Proves from the schemas, and from which entities a model uses, that sound records stay sound.
//! Those need no second check, and most records of a model are among them.

use express_dictionary::mapping::{choices, element, items};
use express_dictionary::reflect::{EntityDef, Type, TypeDef};
use express_dictionary::{EntityIndex, Table};

use super::{Mapping, Step};
use crate::population::Handle;

/// What becomes of all instances of one entity of the source.
#[derive(Clone, Copy)]
enum Fate<'a> {
    /// There are none.
    Absent,
    Becomes(EntityDef<'a>),
    Varies,
}

pub(super) struct Proof<'a> {
    mapping: &'a Mapping<'a>,
    fates: Table<EntityIndex, Fate<'a>>,
}

impl<'a> Proof<'a> {
    pub fn new(step: &Step<'a>) -> Self {
        let (mapping, population) = (step.mapping, &step.source.population);
        let mut fates = mapping.source.data().entities.map(|_| Fate::Absent);
        for entity in step.entities() {
            let usual = mapping.entity(entity);
            fates[entity.index()] = usual.map_or(Fate::Varies, |(to, _)| Fate::Becomes(to));
        }
        let drafted = step
            .drafts
            .iter()
            .filter(|(_, it)| it.entity.is_some() || it.substitute.is_some());
        for &slot in drafted.map(|(slot, _)| slot).chain(&step.census.others) {
            let entities = &Handle::new(population, slot).shape().leaves;
            entities
                .iter()
                .for_each(|&entity| fates[entity] = Fate::Varies);
        }
        Self { mapping, fates }
    }

    /// Whether each value of `old` is one of `new` as it stands, provided that the type of any typed
    /// value in it [is unchanged](Self::is_unchanged).
    pub fn fits(&self, old: Type<'a>, new: Type<'a>) -> bool {
        match (old.resolved(), new.resolved()) {
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                old.has_optional_members() == new.has_optional_members() && self.fits(element(old), element(new))
            }
            (Type::Entity(entity), new) => self.admits(entity, new),
            (Type::Defined(select), new) if select.leaves().next().is_some() => select.leaves().all(|leaf| match leaf {
                Type::Entity(entity) => self.admits(entity, new),
                Type::Defined(ty) => {
                    let is_namesake = |it: &Type<'_>| matches!(it, Type::Defined(it) if it.name() == ty.name());
                    let is_leaf = matches!(new, Type::Defined(new) if new.leaves().any(|it| is_namesake(&it)));
                    is_leaf || !self.is_unchanged(ty)
                }
                _ => false,
            }),
            (Type::Defined(old), Type::Defined(new)) => {
                let kept = items(new);
                !kept.is_empty() && items(old).iter().all(|item| kept.contains(item))
            }
            (old, new) => is_same_simple(old, new),
        }
    }

    /// Whether the target declares a type through the same names, down to the same simple type.
    pub fn is_unchanged(&self, ty: TypeDef<'a>) -> bool {
        let namesake = self.mapping.target.defined_type(ty.name());
        match (ty.underlying(), namesake.and_then(TypeDef::underlying)) {
            (Some(Type::Defined(old)), Some(Type::Defined(new))) => {
                old.name() == new.name() && self.is_unchanged(old)
            }
            (Some(old), Some(new)) => is_same_simple(old, new),
            _ => false,
        }
    }

    fn admits(&self, entity: EntityDef<'a>, new: Type<'a>) -> bool {
        let own = match self.fates[entity.index()] {
            Fate::Absent => true,
            Fate::Becomes(to) => choices(new)
                .iter()
                .any(|it| matches!(it, Type::Entity(due) if to.is_subtype_of(*due))),
            Fate::Varies => false,
        };
        own && entity.subtypes().all(|it| self.admits(it, new))
    }
}

/// Widths and precisions do not count, since loading does not check them.
fn is_same_simple(old: Type<'_>, new: Type<'_>) -> bool {
    matches!(
        (old, new),
        (Type::String { .. }, Type::String { .. })
            | (Type::Real(_), Type::Real(_))
            | (Type::Integer, Type::Integer)
            | (Type::Number, Type::Number)
            | (Type::Boolean, Type::Boolean)
            | (Type::Logical, Type::Logical)
    )
}
