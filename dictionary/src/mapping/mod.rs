//! Says which entity and attribute of one schema stands for one of another.
//!
//! The runtime converts models by a [`Mapping`], and the generator checks one at build time.

mod check;
mod draft;
mod literal;
mod table;
mod types;
mod widening;

pub use self::check::Problems;
pub use self::draft::{Suggestion, draft};
pub use self::literal::Literal;
pub use self::table::{Decision, Table, TableError, Topic, Verdict};
pub use self::types::{
    choices, element, innermost, inverse_range, is_select, items, limit, size_range,
};
use crate::reflect::{AttributeDef, EntityDef, TypeDef};
use crate::{Dictionary, Shape};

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

/// An attribute of the source, with its position and declaration in the target if it has a place there.
pub type Pair<'d> = (AttributeDef<'d>, Option<(usize, AttributeDef<'d>)>);

impl<'d> Mapping<'d> {
    /// What the instances of an entity become, or usually become where a rule sees to them.
    pub fn counterpart(&self, from: EntityDef<'d>) -> Option<EntityDef<'d>> {
        match self.table.verdict(Topic::Entity, from.name()) {
            Some(Verdict::Rule(_, result)) => self.target.entity(result.unwrap_or(from.name())),
            None if from.is_abstract() => self.target.entity(from.name()),
            _ => self.entity(from).map(|(to, _)| to),
        }
    }

    /// What the instances of an entity become without a rule, and whether that only stands in.
    pub fn entity(&self, from: EntityDef<'d>) -> Option<(EntityDef<'d>, bool)> {
        // An instance of an abstract entity is as wrong in the target as it was.
        let may_be = |to: &EntityDef<'d>| !to.is_abstract() || from.is_abstract();
        let concrete = |name: &str| self.target.entity(name).filter(|it| !it.is_abstract());
        let supertype = || {
            let mut supertypes = nearest_first(vec![from]).into_iter().skip(1);
            supertypes.find_map(|it| self.namesake(it).filter(|it| !it.is_abstract()))
        };
        match self.table.verdict(Topic::Entity, from.name()) {
            Some(Verdict::As(_)) => Some((self.namesake(from).filter(may_be)?, false)),
            Some(Verdict::StandIn(name)) => Some((name.map_or_else(supertype, concrete)?, true)),
            Some(Verdict::Rule(..)) => Some((concrete(from.name())?, false)),
            Some(_) => None,
            None => match self.namesake(from).filter(may_be) {
                Some(to) => Some((to, false)),
                None => Some((supertype()?, true)),
            },
        }
    }

    /// The entity of the target that has the same name, or the one that the table gives with `as`.
    fn namesake(&self, from: EntityDef<'d>) -> Option<EntityDef<'d>> {
        let name = self.table.new_name(Topic::Entity, from.name());
        self.target.entity(name.unwrap_or(from.name()))
    }

    /// What one of the entities of a complex instance becomes, and whether that only stands in.
    /// `None` if the table gives up its instances.
    ///
    /// An abstract supertype may stand in here, since another entity of the instance may be its subtype.
    pub fn part(&self, from: EntityDef<'d>) -> Option<(Vec<EntityDef<'d>>, bool)> {
        let verdict = self.table.verdict(Topic::Entity, from.name());
        match (verdict, self.entity(from)) {
            (None | Some(Verdict::StandIn(None)), None | Some((_, true))) => {
                let lineage = nearest_first(vec![from]).into_iter();
                let kept = lineage.skip(1).filter_map(|it| self.namesake(it));
                Some((kept.collect(), true))
            }
            (_, found) => found.map(|(to, is_stand_in)| (vec![to], is_stand_in)),
        }
    }

    /// Each attribute in a record of `from`, with its place in one of `to`.
    pub fn attributes(&self, from: EntityDef<'d>, to: EntityDef<'d>) -> Vec<Pair<'d>> {
        self.members(
            self.source.shape(from.index()),
            self.target.shape(to.index()),
        )
    }

    /// The same for records of any shape.
    pub fn members(&self, from: &'d Shape, to: &'d Shape) -> Vec<Pair<'d>> {
        let old: Vec<_> = AttributeDef::all(self.source, &from.explicit).collect();
        let new: Vec<_> = AttributeDef::all(self.target, &to.explicit).collect();
        let is_decided = |old: AttributeDef<'d>, new: AttributeDef<'d>| {
            let decision = self.decision(Topic::Attribute, from, old);
            let Some(&Verdict::As(name)) = decision.map(|it| &it.verdict) else {
                return false;
            };
            match to.find(self.target, name) {
                Ok(only) => only.attribute == new.index(),
                // Of several with that name, it is the one that the same entity declares.
                Err(all) => {
                    all.iter().any(|it| it.attribute == new.index())
                        && self.namesake(old.declared_in()) == Some(new.declared_in())
                }
            }
        };
        // Two supertypes may each declare a `name`, and a subtype may give either another.
        let is_same_declaration = |old: AttributeDef<'d>, new: AttributeDef<'d>| {
            have_one_name(old.origin(), new.origin())
                && self.namesake(old.declared_in()) == Some(new.declared_in())
        };
        let tests: [&dyn Fn(AttributeDef<'d>, AttributeDef<'d>) -> bool; 3] =
            [&is_decided, &is_same_declaration, &have_one_name];

        let mut places: Vec<Option<usize>> = vec![None; old.len()];
        for (round, test) in tests.into_iter().enumerate() {
            let unplaced =
                (0..old.len()).filter(|&at| places[at].is_none() && !old[at].is_derived());
            let free =
                (0..new.len()).filter(|&at| !places.contains(&Some(at)) && !new[at].is_derived());
            let matches: Vec<(usize, usize)> = unplaced
                .flat_map(|from| free.clone().map(move |to| (from, to)))
                .filter(|&(from, to)| test(old[from], new[to]))
                .collect();
            for &(from, to) in &matches {
                let rivals = matches.iter().filter(|it| it.0 == from || it.1 == to);
                // Of two that the table gives one name, the first gets it. A mere name must be unique.
                if (round == 0 || rivals.count() == 1) && !places.contains(&Some(to)) {
                    places[from] = Some(to);
                }
            }
        }
        let places = places
            .into_iter()
            .map(|place| place.map(|at| (at, new[at])));
        old.iter().copied().zip(places).collect()
    }

    /// The decision on an attribute that stands nearest to the entities of `shape`, among those and
    /// their supertypes. The shape is the source's for [`Topic::Attribute`], and otherwise the target's.
    pub fn decision(
        &self,
        topic: Topic,
        shape: &Shape,
        attribute: AttributeDef<'_>,
    ) -> Option<&'d Decision<'d>> {
        if self.table.decisions.is_empty() {
            return None;
        }
        let dictionary = if topic == Topic::Attribute {
            self.source
        } else {
            self.target
        };
        let origin = dictionary.attribute(attribute.index()).origin;
        let find = |owner: EntityDef<'_>| {
            let own = dictionary.shape(owner.index());
            let name = match own.member(origin) {
                Some(member) => &dictionary.attribute(member.attribute).name,
                // The decision is about another attribute of the same name.
                None if own.find(dictionary, attribute.name()).is_ok() => return None,
                None => attribute.name(),
            };
            self.table.get(topic, &format!("{}.{name}", owner.name()))
        };
        let leaves = shape
            .leaves
            .iter()
            .map(|&it| EntityDef::new(dictionary, it));
        nearest_first(leaves.collect()).into_iter().find_map(find)
    }

    /// The name that the table gives an item of an enumeration.
    pub fn new_item(&self, enumeration: TypeDef<'_>, item: &str) -> Option<&'d str> {
        self.table
            .new_name(Topic::Item, &format!("{}.{item}", enumeration.name()))
    }
}

fn have_one_name(old: AttributeDef<'_>, new: AttributeDef<'_>) -> bool {
    old.name().eq_ignore_ascii_case(new.name())
}

/// Some entities, and then their supertypes from the nearest on.
fn nearest_first(mut all: Vec<EntityDef<'_>>) -> Vec<EntityDef<'_>> {
    let mut next = 0;
    while let Some(&entity) = all.get(next) {
        let new: Vec<_> = entity.supertypes().filter(|it| !all.contains(it)).collect();
        all.extend(new);
        next += 1;
    }
    all
}
