//! The attributes of an instance, worked out from the entities that it is made of.

use super::form::Form;
use super::{AttributeIndex, AttributeKind, Dictionary, DomainIndex, EntityIndex};

/// Where an attribute stands in a record: a simple record has one part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Placement {
    /// The number of the part.
    pub part: usize,
    /// The position among the part's values.
    pub position: usize,
}

/// A set of entities.
#[derive(Debug, Clone, Default)]
pub struct EntitySet(Vec<u64>);

impl EntitySet {
    /// Adds an entity, and says whether it is new.
    pub fn insert(&mut self, entity: EntityIndex) -> bool {
        let word = entity.0 as usize / 64;
        if self.0.len() <= word {
            self.0.resize(word + 1, 0);
        }
        let new = !self.contains(entity);
        self.0[word] |= 1 << (entity.0 % 64);
        new
    }

    /// Whether it has an entity.
    #[inline]
    pub fn contains(&self, entity: EntityIndex) -> bool {
        self.0
            .get(entity.0 as usize / 64)
            .is_some_and(|word| word >> (entity.0 % 64) & 1 == 1)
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
    pub form: Form,
    /// Types to which other branches of a multiple inheritance narrow it.
    pub also: Vec<DomainIndex>,
    /// Where a complex record holds it, unless that lacks its part.
    pub place: Option<Placement>,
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
    pub parts: Vec<EntityIndex>,
    set: EntitySet,
}

impl Shape {
    /// The shape of a simple record (ISO 10303-21, internal mapping).
    pub fn simple(dictionary: &Dictionary, entity: EntityIndex) -> Self {
        Self::of(dictionary, &[entity])
    }

    /// The shape of a record written part by part (ISO 10303-21, external mapping).
    pub fn complex(dictionary: &Dictionary, parts: &[EntityIndex]) -> Self {
        let mut shape = Self::of(dictionary, parts);
        shape.parts = parts.to_vec();
        let mut filled = vec![0; parts.len()];
        for member in &mut shape.explicit {
            let entity = dictionary.attribute(member.origin).entity;
            if let Some(part) = parts.iter().position(|&part| part == entity) {
                let position = filled[part];
                member.place = Some(Placement { part, position });
                filled[part] += 1;
            }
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
            derived: data.kind == AttributeKind::Derived,
            form: dictionary.form(data.domain),
            also: Vec::new(),
            place: None,
        };
        let members = match dictionary.attribute(data.origin).kind {
            AttributeKind::Explicit => &mut self.explicit,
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
    pub fn is_most_specific(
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
    pub fn is_complex(&self) -> bool {
        !self.parts.is_empty()
    }

    /// Whether the schema lacks its entity, or that of one of its parts.
    pub fn is_unknown(&self) -> bool {
        self.entities.is_empty() || self.parts.contains(&EntityIndex::NONE)
    }

    /// The attributes that a part of a complex record holds, with their positions in `explicit`.
    pub fn part(&self, part: usize) -> impl Iterator<Item = (usize, &Member)> {
        let members = self.explicit.iter().enumerate();
        members.filter(move |(_, member)| member.place.is_some_and(|place| place.part == part))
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
    pub fn find(&self, dictionary: &Dictionary, name: &str) -> Result<&Member, Vec<&Member>> {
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
