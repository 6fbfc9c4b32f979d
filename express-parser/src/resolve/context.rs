//! What is known at an expression: the variables in sight, and a little of their types.

use std::collections::HashMap;

use super::scope::{Key, ScopeId};
use crate::schema::{Declaration, EntityId, Named, Type, Underlying, Unit, VariableId};

/// Where an expression or a statement stands.
pub(super) struct Context<'a> {
    pub scope: ScopeId,
    pub owner: Declaration,
    pub variables: HashMap<Key<'a>, (VariableId, TypeHint)>,
    /// How many REPEAT statements enclose it.
    pub loops: usize,
}

impl<'a> Context<'a> {
    pub fn new(scope: ScopeId, owner: Declaration, outer: Option<&Self>) -> Self {
        let outer =
            outer.filter(|_| matches!(owner, Declaration::Function(_) | Declaration::Procedure(_)));
        Self {
            scope,
            owner,
            variables: outer.map(|it| it.variables.clone()).unwrap_or_default(),
            loops: 0,
        }
    }
}

/// What is known of an expression's type: a named type inside some levels of aggregate.
#[derive(Clone, Copy, Debug)]
pub(super) struct TypeHint {
    pub named: Option<Named>,
    levels: u8,
}

impl TypeHint {
    pub const UNKNOWN: Self = Self {
        named: None,
        levels: 0,
    };

    pub fn named(named: Named) -> Self {
        Self {
            named: Some(named),
            levels: 0,
        }
    }

    pub fn aggregate_of(named: Named) -> Self {
        Self {
            named: Some(named),
            levels: 1,
        }
    }

    pub fn of(ty: &Type) -> Self {
        match ty {
            Type::Entity(id) => Self::named(Named::Entity(*id)),
            Type::Defined(id) => Self::named(Named::Type(*id)),
            Type::Aggregate(aggregate) => {
                let element = Self::of(&aggregate.element);
                Self {
                    levels: element.levels.saturating_add(1),
                    ..element
                }
            }
            _ => Self::UNKNOWN,
        }
    }

    pub fn element(self, unit: &Unit) -> Self {
        match self {
            Self { levels: 1.., .. } => Self {
                levels: self.levels - 1,
                ..self
            },
            Self {
                named: Some(Named::Type(id)),
                ..
            } => match &unit[unit.root_type(id)].underlying {
                Underlying::Type(Type::Aggregate(aggregate)) => Self::of(&aggregate.element),
                _ => Self::UNKNOWN,
            },
            _ => Self::UNKNOWN,
        }
    }

    pub fn entity(self) -> Option<EntityId> {
        if let (Some(Named::Entity(id)), 0) = (self.named, self.levels) {
            Some(id)
        } else {
            None
        }
    }
}
