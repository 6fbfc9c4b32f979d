//! The attributes of an instance, worked out from the entities that it is made of.

use super::Dictionary;
use super::data::{AttributeIndex, DomainIndex, EntityIndex, Role};
use super::form::Form;

/// Stands for an entity, an attribute or a part that is not there.
pub(crate) const NONE: u32 = u32::MAX;

/// A set of entities.
#[derive(Debug, Clone, Default)]
pub(crate) struct EntitySet(Vec<u64>);

impl EntitySet {
    /// Adds an entity, and says whether it is new.
    pub fn insert(&mut self, entity: EntityIndex) -> bool {
        let word = entity as usize / 64;
        if self.0.len() <= word {
            self.0.resize(word + 1, 0);
        }
        let new = !self.contains(entity);
        self.0[word] |= 1 << (entity % 64);
        new
    }

    #[inline]
    pub fn contains(&self, entity: EntityIndex) -> bool {
        self.0
            .get(entity as usize / 64)
            .is_some_and(|word| word >> (entity % 64) & 1 == 1)
    }
}

/// An attribute as it stands after every redeclaration.
#[derive(Debug, Clone)]
pub struct Member {
    /// The first declaration.
    pub origin: AttributeIndex,
    /// The most specific declaration.
    pub attribute: AttributeIndex,
    /// The type of the most specific declaration.
    pub domain: DomainIndex,
    /// Whether every declaration is OPTIONAL.
    pub optional: bool,
    /// Whether an expression gives the value.
    pub derived: bool,
    /// What `domain` comes down to.
    pub(crate) form: Form,
    /// Types to which other branches of a multiple inheritance narrow it.
    pub(crate) also: Vec<DomainIndex>,
    /// In a complex record, the number of its part and its position there.
    pub(crate) place: (u32, u32),
}

/// An entity with its supertypes, or a complex of several.
#[derive(Debug, Clone, Default)]
pub struct Shape {
    /// All its entities, supertypes first.
    pub entities: Vec<EntityIndex>,
    /// Those of its entities that are no supertype of another.
    pub leaves: Vec<EntityIndex>,
    /// The attributes that a record holds, in Part 21 order.
    pub explicit: Vec<Member>,
    /// The attributes that were first declared as DERIVE or INVERSE.
    pub computed: Vec<Member>,
    /// For a complex record, the entity of each part as written; `NONE` for an unknown one.
    pub(crate) parts: Vec<EntityIndex>,
    pub(crate) set: EntitySet,
}

impl Shape {
    /// The shape of a simple record (ISO 10303-21, internal mapping).
    pub(crate) fn simple(dictionary: &Dictionary, entity: EntityIndex) -> Self {
        Self::of(dictionary, &[entity])
    }

    /// The shape of a record written part by part (ISO 10303-21, external mapping).
    pub(crate) fn complex(dictionary: &Dictionary, parts: &[EntityIndex]) -> Self {
        let mut shape = Self::of(dictionary, parts);
        shape.parts = parts.to_vec();
        let mut previous = (NONE, 0);
        for member in &mut shape.explicit {
            let entity = dictionary.attribute(member.origin).entity;
            previous = (
                entity,
                if previous.0 == entity {
                    previous.1 + 1
                } else {
                    0
                },
            );
            let part = parts.iter().position(|&part| part == entity);
            member.place = (part.map_or(NONE, |part| part as u32), previous.1);
        }
        shape
    }

    fn of(dictionary: &Dictionary, roots: &[EntityIndex]) -> Self {
        let mut shape = Self::default();
        let mut inherited = EntitySet::default();
        for entity in dictionary.lineage(roots) {
            shape.set.insert(entity);
            shape.entities.push(entity);
            let data = dictionary.entity_data(entity);
            for &supertype in &data.supertypes {
                inherited.insert(supertype);
            }
            for &attribute in &data.attributes {
                shape.declare(dictionary, attribute);
            }
        }
        shape.leaves = shape.entities.clone();
        shape.leaves.retain(|&entity| !inherited.contains(entity));
        shape
    }

    fn declare(&mut self, dictionary: &Dictionary, attribute: AttributeIndex) {
        let data = dictionary.attribute(attribute);
        let mut member = Member {
            origin: data.origin,
            attribute,
            domain: data.domain,
            optional: data.optional,
            derived: data.role == Role::Derived,
            form: dictionary.form(data.domain),
            also: Vec::new(),
            place: (NONE, 0),
        };
        let members = match dictionary.attribute(data.origin).role {
            Role::Explicit => &mut self.explicit,
            _ => &mut self.computed,
        };
        if data.origin == attribute {
            return members.push(member);
        }
        let Some(earlier) = members.iter_mut().find(|other| other.origin == data.origin) else {
            return;
        };
        if earlier.derived && !member.derived {
            return;
        }
        member.optional &= earlier.optional;
        member.also = std::mem::take(&mut earlier.also);
        let earlier_entity = dictionary.attribute(earlier.attribute).entity;
        if !dictionary.lineage(&[data.entity]).contains(&earlier_entity) {
            member.also.push(earlier.domain);
        }
        *earlier = member;
    }

    /// Whether an instance of this shape is an instance of `entity`.
    #[inline]
    pub fn is(&self, entity: EntityIndex) -> bool {
        self.set.contains(entity)
    }

    /// Whether an instance of this shape is an `entity`, and no subtype of it that is `among` some.
    pub(crate) fn is_most_specific(
        &self,
        dictionary: &Dictionary,
        entity: EntityIndex,
        among: impl Fn(EntityIndex) -> bool,
    ) -> bool {
        let is_closer = |&other: &EntityIndex| {
            other != entity && among(other) && dictionary.shape(other).is(entity)
        };
        self.is(entity) && !self.entities.iter().any(is_closer)
    }

    /// Whether records of this shape are written part by part.
    #[inline]
    pub(crate) fn is_complex(&self) -> bool {
        !self.parts.is_empty()
    }

    /// The position in `explicit` of the attribute first declared as `origin`.
    #[inline]
    pub fn position(&self, origin: AttributeIndex) -> Option<usize> {
        self.explicit
            .iter()
            .position(|member| member.origin == origin)
    }

    /// The attribute, of any kind, first declared as `origin`.
    pub fn member(&self, origin: AttributeIndex) -> Option<&Member> {
        self.members().find(|member| member.origin == origin)
    }

    /// The attributes of all kinds.
    pub fn members(&self) -> impl Iterator<Item = &Member> + Clone {
        self.explicit.iter().chain(&self.computed)
    }

    /// Finds an attribute by `name` or `entity.name`, in any letter case. The error holds the
    /// candidates: none for an unknown name, several for an ambiguous one.
    pub(crate) fn find(
        &self,
        dictionary: &Dictionary,
        name: &str,
    ) -> Result<&Member, Vec<&Member>> {
        let is_named = |attribute: AttributeIndex, name: &str| {
            dictionary
                .attribute(attribute)
                .name
                .eq_ignore_ascii_case(name)
        };
        let mut named = self
            .members()
            .filter(|member| is_named(member.attribute, name));
        match (named.next(), named.next()) {
            (Some(only), None) => return Ok(only),
            (Some(first), Some(second)) => {
                return Err([first, second].into_iter().chain(named).collect());
            }
            (None, _) => {}
        }
        if let Some((entity, name)) = name.split_once('.') {
            let entity = dictionary
                .entity_index(entity)
                .filter(|&entity| self.is(entity));
            let inner =
                entity.and_then(|entity| dictionary.shape(entity).find(dictionary, name).ok());
            return inner
                .and_then(|inner| self.member(inner.origin))
                .ok_or_else(Vec::new);
        }
        // A RENAMED attribute still answers to the name that its supertype gave it.
        self.members()
            .find(|member| is_named(member.origin, name))
            .ok_or_else(Vec::new)
    }
}
