//! Lowers qualifiers. The declared type of a value settles which attribute a name means, where an
//! instance may have several of that name.

use express_dictionary::code::Step;
use express_parser::schema::{self, AttributeId, EntityId, ExprKind, Qualifier, Type, Underlying};

use super::Lowering;
use crate::lower::Lowered;

/// What declarations say of the type of a value.
#[derive(Clone, Copy)]
pub(super) enum Known<'u> {
    Nothing,
    Entity(EntityId),
    Population(EntityId),
    Type(&'u Type),
}

impl<'u> Lowering<'u, '_> {
    pub(super) fn steps(
        &mut self,
        start: &'u schema::Expr,
        qualifiers: &'u [Qualifier],
    ) -> Vec<Step> {
        let mut known = self.known(start);
        let mut steps = Vec::with_capacity(qualifiers.len());
        for qualifier in qualifiers {
            steps.push(match qualifier {
                Qualifier::Attribute(name) => match self.attribute(known, name) {
                    Some(attribute) => Step::Attribute(self.unit[attribute].original.lowered()),
                    None => self
                        .names
                        .namesake(name)
                        .map_or_else(|| Step::Absent(name.clone()), Step::Namesake),
                },
                Qualifier::Group(entity) => Step::Group(entity.lowered()),
                Qualifier::Index(index) => Step::Index(self.expr(index)),
                Qualifier::Range(first, last) => {
                    Step::Range(Box::new((self.expr(first), self.expr(last))))
                }
            });
            known = self.after(known, qualifier);
        }
        steps
    }

    pub(super) fn known(&self, expr: &'u schema::Expr) -> Known<'u> {
        let unit = self.unit;
        match &expr.kind {
            ExprKind::SelfValue => self.this,
            ExprKind::Variable(id) => {
                match self.queries.iter().find(|variable| variable.id == *id) {
                    Some(variable) => variable.known,
                    None => self
                        .bindings
                        .get(id)
                        .map_or(Known::Nothing, |binding| binding.known),
                }
            }
            ExprKind::Attribute(id) => Known::Type(&unit[*id].ty),
            ExprKind::Constant(id) => Known::Type(&unit[*id].ty),
            ExprKind::Call(id, _) => Known::Type(&unit[*id].returns),
            ExprKind::Population(entity) => Known::Population(*entity),
            ExprKind::Query(query) => self.known(&query.source),
            ExprKind::Path(start, qualifiers) => qualifiers
                .iter()
                .fold(self.known(start), |known, it| self.after(known, it)),
            _ => Known::Nothing,
        }
    }

    fn after(&self, known: Known<'u>, qualifier: &Qualifier) -> Known<'u> {
        match qualifier {
            Qualifier::Attribute(name) => self
                .attribute(known, name)
                .map_or(Known::Nothing, |id| Known::Type(&self.unit[id].ty)),
            Qualifier::Group(entity) => Known::Entity(*entity),
            Qualifier::Index(_) => self.member(known),
            Qualifier::Range(..) => Known::Nothing,
        }
    }

    /// What is known of the members of an aggregate.
    pub(super) fn member(&self, known: Known<'u>) -> Known<'u> {
        match known {
            Known::Population(entity) => Known::Entity(entity),
            Known::Type(Type::Aggregate(aggregate)) => Known::Type(&aggregate.element),
            Known::Type(Type::Defined(ty)) => match &self.unit[self.unit.root_type(*ty)].underlying
            {
                Underlying::Type(underlying) => self.member(Known::Type(underlying)),
                _ => Known::Nothing,
            },
            _ => Known::Nothing,
        }
    }

    fn attribute(&self, known: Known<'u>, name: &str) -> Option<AttributeId> {
        match known {
            Known::Entity(entity) | Known::Type(&Type::Entity(entity)) => {
                self.unit.find_attribute(entity, name)
            }
            _ => None,
        }
    }
}
