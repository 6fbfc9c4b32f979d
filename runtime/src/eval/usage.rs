//! Who uses an instance: INVERSE attributes, USEDIN and ROLESOF (ISO 10303-11, 9.2.1.3, 15.20, 15.26).

use express_dictionary::{AggregateKind, AttributeIndex, EntityData, EntityIndex, Member, Named};

use super::datum::{Aggregate, Bounds, Datum};
use super::memo::CHEAP;
use super::{Evaluator, Failure, Gravity, Memo, Outcome};
use crate::population::Handle;
use crate::population::links::ANY_ATTRIBUTE;
use crate::store::Slot;

/// An entity, and one of its attributes by its first declaration.
pub(crate) type Role = (EntityIndex, AttributeIndex);

impl<'m> Evaluator<'m> {
    /// The instances that use `used` in a role, or in any. With `repeats`, one that uses it twice
    /// in one attribute comes twice.
    pub fn users(
        &self,
        used: Slot,
        role: Option<Role>,
        repeats: bool,
    ) -> impl Iterator<Item = Slot> + use<'m> {
        let population = self.population;
        let attributes = role.map_or(ANY_ATTRIBUTE, |(_, origin)| origin..=origin);
        let mut previous = None;
        let links = Handle::new(population, used).links(attributes);
        let distinct = links.filter(move |&link| previous.replace(link) != Some(link) || repeats);
        let plays = move |&user: &Slot| {
            role.is_none_or(|(entity, _)| Handle::new(population, user).shape().is(entity))
        };
        distinct.map(|(_, user)| user).filter(plays)
    }

    pub(super) fn inverse(
        &mut self,
        owner: &Datum<'m>,
        member: &Member,
        role: Role,
    ) -> Outcome<Datum<'m>> {
        let declared = self.aggregation(member.domain);
        let Datum::Instance(slot) = *owner else {
            return declared.map_or(Ok(Datum::Unset), |(_, of)| {
                Datum::aggregate(of.kind, Vec::new())
            });
        };
        self.doubt_users(slot)?;
        let Some((domain, of)) = declared else {
            let mut users = self.users(slot, Some(role), false);
            return Ok(users
                .next()
                .filter(|_| users.next().is_none())
                .map_or(Datum::Unset, Datum::Instance));
        };
        let memo = Memo::Attribute(slot, member.attribute);
        if let Some(value) = self.memos.get(&memo) {
            return Ok(value.clone());
        }
        let users = self.users(slot, Some(role), of.kind == AggregateKind::Bag);
        let aggregate = Aggregate::new(of.kind, users.map(Datum::Instance).collect())?;
        let value = Datum::from(Aggregate {
            domain,
            bounds: Bounds::Declared(slot),
            ..aggregate
        });
        if value.size() > Some(CHEAP) {
            self.memos.keep(memo, &value);
        }
        Ok(value)
    }

    pub(super) fn used_in(&mut self, used: &Datum<'m>, role: Option<Role>) -> Outcome<Datum<'m>> {
        let slot = match *used {
            Datum::Unset => return Ok(Datum::Unset),
            Datum::Instance(slot) => slot,
            Datum::Built(_) => return Datum::aggregate(AggregateKind::Bag, Vec::new()),
            _ => return Err(self.no_instance(used)),
        };
        self.doubt_users(slot)?;
        let memo = Memo::Users(slot, role);
        if let Some(value) = self.memos.get(&memo) {
            return Ok(value.clone());
        }
        let value = Datum::aggregate(
            AggregateKind::Bag,
            self.users(slot, role, false).map(Datum::Instance).collect(),
        )?;
        if value.size() > Some(CHEAP) {
            self.memos.keep(memo, &value);
        }
        Ok(value)
    }

    /// Only instances are used. To say that nothing uses another value would make a rule FALSE.
    #[cold]
    fn no_instance(&self, used: &Datum<'m>) -> Failure {
        let gravity = if used.tag().is_some() {
            Gravity::OtherMember
        } else {
            Gravity::Error
        };
        self.expected("an instance", used).with(gravity)
    }

    /// USEDIN with a role that is known only now. Nothing plays a role that does not exist.
    pub(super) fn used_in_named(
        &mut self,
        used: &Datum<'m>,
        role: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let name = role.as_str().ok_or_else(|| self.expected("a role", role))?;
        self.spend(name.len())?;
        match self.role(name) {
            None if !name.is_empty() => Datum::aggregate(AggregateKind::Bag, Vec::new()),
            role => self.used_in(used, role),
        }
    }

    fn role(&self, name: &str) -> Option<Role> {
        let (qualified, attribute) = name.rsplit_once('.')?;
        let (schema, entity) = qualified.split_once('.')?;
        let data = self.dictionary.data();
        let is_meant = |entity: &EntityData, name: &str| {
            entity.name.eq_ignore_ascii_case(name)
                && data.schemas[entity.schema as usize].eq_ignore_ascii_case(schema)
        };
        let usual = self
            .dictionary
            .entity_index(entity)
            .filter(|&at| is_meant(&data.entities[at], entity));
        let declared = || {
            data.entities
                .indices()
                .find(|&at| is_meant(&data.entities[at], entity))
        };
        let imported = || match self
            .code
            .imports
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(qualified))?
        {
            (_, Named::Entity(entity)) => Some(*entity),
            _ => None,
        };
        let entity = usual.or_else(declared).or_else(imported)?;
        Some((
            entity,
            self.dictionary
                .shape(entity)
                .find(self.dictionary, attribute)
                .ok()?
                .origin,
        ))
    }

    pub(super) fn roles_of(&mut self, used: &Datum<'m>) -> Outcome<Datum<'m>> {
        if self.shape_of(used).is_none() {
            return Err(self.no_instance(used));
        }
        let mut origins = Vec::new();
        if let Datum::Instance(slot) = *used {
            origins.extend(
                Handle::new(self.population, slot)
                    .links(ANY_ATTRIBUTE)
                    .map(|(origin, _)| origin),
            );
        }
        self.spend(origins.len())?;
        origins.dedup();
        let mut roles = Vec::new();
        for attribute in origins
            .into_iter()
            .map(|origin| self.dictionary.attribute(origin))
        {
            let name = attribute.name.to_ascii_uppercase();
            let entities = self.qualified_names(Named::Entity(attribute.entity));
            roles.extend(entities.map(|entity| Datum::text(&format!("{entity}.{name}"))));
        }
        Datum::aggregate(AggregateKind::Set, roles)
    }
}
