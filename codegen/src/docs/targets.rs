//! The Rust items that links can point to.

use express_dictionary::{self as dictionary, EntityIndex, Index, Member, Table};
use express_parser::schema::{AttributeId, EntityId, Named, Underlying};

use crate::lower::Lowered;
use crate::plan::Plan;

/// The plan's names, by the ids of the checked schema. `None` stands for what is not generated.
pub(super) struct Targets<'a> {
    plan: &'a Plan<'a>,
    /// For each entity, its attributes with their Rust names.
    members: Table<EntityIndex, Vec<(&'a Member, String)>>,
}

impl<'a> Targets<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let mut members = plan.dictionary.data().entities.map(|_| Vec::new());
        for entity in plan.scope.entities() {
            members[entity] = plan.names.members(plan.dictionary, entity);
        }
        Self { plan, members }
    }

    pub fn item(&self, named: Named) -> Option<&'a str> {
        self.generated(named)
            .map(|named| unraw(self.plan.names.of(named)))
    }

    pub fn view(&self, named: Named) -> Option<String> {
        let has_view = match named {
            Named::Entity(_) => true,
            Named::Type(id) => matches!(self.plan.unit[id].underlying, Underlying::Select(_)),
        };
        self.generated(named)
            .filter(|_| has_view)
            .map(|named| self.plan.names.view(named))
    }

    /// The paths of the functions for FUNCTIONs and CONSTANTs, by their EXPRESS names in lower case.
    pub fn callables(&self) -> &'a std::collections::HashMap<String, String> {
        &self.plan.callables.paths
    }

    pub fn field(&self, entity: EntityId, attribute: AttributeId) -> Option<&str> {
        let (member, name) = self.member(entity, attribute)?;
        (!member.derived).then(|| unraw(name))
    }

    /// The view that has a method, and the method. Links do not follow `Deref`.
    pub fn method(&self, mut entity: EntityId, attribute: AttributeId) -> Option<(String, &str)> {
        let (member, name) = self.member(entity, attribute)?;
        let is_same = |(other, other_name): &(&Member, String)| {
            (other.attribute, other.optional, other_name)
                == (member.attribute, member.optional, name)
        };
        while let Some(&parent) = self.plan.unit[entity].supertypes.first()
            && self.member(parent, attribute).is_some_and(is_same)
        {
            entity = parent;
        }
        let view = self.view(Named::Entity(entity))?;
        self.plan
            .scope
            .has_domain(self.plan.dictionary, member.domain)
            .then(|| (view, unraw(name)))
    }

    fn member(&self, entity: EntityId, attribute: AttributeId) -> Option<&(&'a Member, String)> {
        let origin = self.plan.unit[attribute].original.index();
        self.members[entity.lowered()]
            .iter()
            .find(|(member, _)| member.origin.position() == origin)
    }

    fn generated(&self, named: Named) -> Option<dictionary::Named> {
        Some(crate::lower::named(named)).filter(|&named| self.plan.scope.has(named))
    }
}

/// In a link, `#` would start an anchor.
fn unraw(name: &str) -> &str {
    name.trim_start_matches("r#")
}
