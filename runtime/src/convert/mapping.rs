//! Which entity and attribute of the target stands for one of the source.

use express_dictionary::Dictionary;
use express_dictionary::reflect::{AttributeDef, EntityDef};

use super::table::{Decision, Table, Topic, Verdict};

/// Two schemas, and the table that leads from one to the other.
///
/// Where the table is silent on a difference, an entity becomes its nearest supertype that can have
/// instances, and anything else is lost. So a table also serves for schemas near its own source.
#[derive(Clone, Copy)]
pub struct Mapping<'d> {
    /// The schema that a model is in.
    pub source: &'d Dictionary,
    /// The schema that it is to be in.
    pub target: &'d Dictionary,
    /// The decisions.
    pub table: &'d Table<'d>,
}

impl<'d> Mapping<'d> {
    /// What the instances of an entity become, or usually become where a rule sees to them.
    pub fn counterpart(&self, from: EntityDef<'d>) -> Option<EntityDef<'d>> {
        match self
            .table
            .get(Topic::Entity, from.name())
            .map(|it| &it.verdict)
        {
            Some(Verdict::Rule(_, result)) => self.target.entity(result.unwrap_or(from.name())),
            None if from.is_abstract() => self.target.entity(from.name()),
            _ => self.entity(from).map(|(to, _)| to),
        }
    }

    /// What the instances of an entity become without a rule, and whether that only stands in.
    pub(super) fn entity(&self, from: EntityDef<'d>) -> Option<(EntityDef<'d>, bool)> {
        let concrete = |name: &str| self.target.entity(name).filter(|it| !it.is_abstract());
        let supertype = || {
            lineage(from)
                .into_iter()
                .skip(1)
                .find_map(|it| concrete(it.name()))
        };
        match self
            .table
            .get(Topic::Entity, from.name())
            .map(|it| &it.verdict)
        {
            Some(Verdict::As(name)) => Some((concrete(name)?, false)),
            Some(Verdict::StandIn(name)) => Some((name.map_or_else(supertype, concrete)?, true)),
            Some(Verdict::Rule(..)) => Some((concrete(from.name())?, false)),
            Some(_) => None,
            None => match self.target.entity(from.name()) {
                // An instance of an abstract entity is as wrong in the target as it was.
                Some(to) if !to.is_abstract() || from.is_abstract() => Some((to, false)),
                _ => Some((supertype()?, true)),
            },
        }
    }

    /// Each attribute in a record of `from`, with its position and declaration in one of `to`.
    pub fn attributes(
        &self,
        from: EntityDef<'d>,
        to: EntityDef<'d>,
    ) -> Vec<(AttributeDef<'d>, Option<(usize, AttributeDef<'d>)>)> {
        let named = |name: &str| {
            let mut attributes = to.attributes().enumerate();
            attributes.find(|(_, it)| it.name().eq_ignore_ascii_case(name) && !it.is_derived())
        };
        let renamed = |attribute: AttributeDef<'d>| match self
            .decision(Topic::Attribute, from, attribute.name())?
            .verdict
        {
            Verdict::As(name) => named(name),
            _ => None,
        };
        let mut pairs: Vec<_> = from.attributes().map(|it| (it, renamed(it))).collect();
        let claimed: Vec<usize> = pairs
            .iter()
            .filter_map(|(_, place)| Some(place.as_ref()?.0))
            .collect();
        for (attribute, place) in &mut pairs {
            let namesake = || named(attribute.name()).filter(|(at, _)| !claimed.contains(at));
            *place = place.or_else(namesake).filter(|_| !attribute.is_derived());
        }
        pairs
    }

    /// The decision on an attribute that stands nearest to `entity` among it and its supertypes.
    pub(super) fn decision(
        &self,
        topic: Topic,
        entity: EntityDef<'_>,
        attribute: &str,
    ) -> Option<&'d Decision<'d>> {
        let find = |owner: EntityDef<'_>| {
            self.table
                .get(topic, &format!("{}.{attribute}", owner.name()))
        };
        lineage(entity).into_iter().find_map(find)
    }
}

/// An entity, and then its supertypes from the nearest on.
pub(super) fn lineage(entity: EntityDef<'_>) -> Vec<EntityDef<'_>> {
    let (mut all, mut next) = (vec![entity], 0);
    while let Some(&entity) = all.get(next) {
        let new: Vec<_> = entity.supertypes().filter(|it| !all.contains(it)).collect();
        all.extend(new);
        next += 1;
    }
    all
}
