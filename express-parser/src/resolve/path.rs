//! Qualifiers (12.7), checked against what little must be known of types to find a misspelt one.

use super::Resolver;
use super::constructed::select_of;
use super::expression::Context;
use super::reference::UNRESOLVED;
use super::scope::{Key, ScopeId, TYPE};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    AttributeId, Declaration, EntityId, Expr, ExprKind, Named, Qualifier, Type, Underlying, Unit,
};
use crate::syntax::ast::{self, Name};

/// A named type inside some levels of aggregate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    named: Option<Named>,
    levels: u8,
}

impl Shape {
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

    fn entity(self) -> Option<EntityId> {
        if let (Some(Named::Entity(id)), 0) = (self.named, self.levels) {
            Some(id)
        } else {
            None
        }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn path(
        &mut self,
        cx: &mut Context<'a>,
        base: &'a ast::Expr<'a>,
        mut qualifiers: &'a [ast::Qualifier<'a>],
    ) -> (ExprKind, Shape) {
        let item = match (&base.kind, qualifiers) {
            (ast::ExprKind::Name(ty), [ast::Qualifier::Attribute(item), ..]) => {
                self.qualified_item(cx, *ty, *item)
            }
            _ => None,
        };
        let (base, mut shape) = match item {
            Some(kind) if qualifiers.len() == 1 => return (kind, Shape::UNKNOWN),
            Some(kind) => {
                qualifiers = &qualifiers[1..];
                (
                    Expr {
                        kind,
                        span: base.span,
                    },
                    Shape::UNKNOWN,
                )
            }
            None => self.shaped(cx, base),
        };
        // After an unknown name, anything may follow.
        let mut lost = matches!(base.kind, ExprKind::Indeterminate);
        let mut resolved = Vec::with_capacity(qualifiers.len());
        for qualifier in qualifiers {
            match qualifier {
                ast::Qualifier::Attribute(name) => {
                    shape = if lost {
                        Shape::UNKNOWN
                    } else {
                        self.attribute_shape(shape, *name)
                    };
                    resolved.push(Qualifier::Attribute(name.text.to_owned()));
                }
                ast::Qualifier::Group(name) => {
                    let entity = self.require_entity_loosely(cx.scope, *name);
                    (shape, lost) = (
                        Shape {
                            named: entity.map(Named::Entity),
                            levels: 0,
                        },
                        entity.is_none(),
                    );
                    resolved.extend(entity.map(Qualifier::Group));
                }
                ast::Qualifier::Index(index, None) => {
                    shape = shape.element(&self.unit);
                    resolved.push(Qualifier::Index(self.expr(cx, index)));
                }
                ast::Qualifier::Index(first, Some(last)) => {
                    resolved.push(Qualifier::Range(self.expr(cx, first), self.expr(cx, last)))
                }
            }
        }
        (ExprKind::Path(Box::new(base), resolved), shape)
    }

    /// Reads `ty.item` as an enumeration item, if `ty` is a type and not a value with attributes.
    fn qualified_item(
        &mut self,
        cx: &Context<'a>,
        ty: Name<'a>,
        item: Name<'a>,
    ) -> Option<ExprKind> {
        let inner = self.inner_value(cx, ty);
        if inner
            .as_ref()
            .is_some_and(|(_, shape)| shape.entity().is_some())
        {
            return None;
        }
        let entry = self.lookup(cx.scope, ty.text);
        let target = match entry {
            None if inner.is_none() => self.borrow_from_unit(cx.scope, ty, TYPE),
            _ => entry.map(|entry| entry.target),
        };
        let Some(Declaration::Type(id)) = target else {
            return None;
        };
        let found = self.item_of(id, item.text);
        if found.is_some() || inner.is_some() {
            return found;
        }
        let Underlying::Enumeration(enumeration) = &self.unit[self.unit.root_type(id)].underlying
        else {
            return None;
        };
        if !self.is_excused(cx.scope, item.text) {
            let help = self.suggest(
                item.text,
                enumeration.items.iter().map(|it| it.name.as_str()),
            );
            let message = format!("enumeration `{}` has no item `{}`", ty.text, item.text);
            self.report(Diagnostic::new(Code::UnknownItem, item.span, message).help(help));
        }
        Some(UNRESOLVED.0)
    }

    /// An instance may be of a subtype, or of several entities at once, so an attribute that its
    /// declared type lacks is an error only if no entity has it. Of a value whose
    /// type is not known, it is a warning.
    fn attribute_shape(&mut self, base: Shape, name: Name<'a>) -> Shape {
        let unit = &self.unit;
        let entity = base.entity();
        if let Some(id) = entity.and_then(|entity| unit.find_attribute(entity, name.text)) {
            return Shape::of(&unit[id].ty);
        }
        let candidates = self.attributes_named.get(&Key(name.text));
        let related = |a: EntityId, b: EntityId| {
            unit[a]
                .lineage
                .iter()
                .any(|it| unit[b].lineage.contains(it))
        };
        let found = match (candidates, entity) {
            (_, Some(entity)) if self.incomplete[entity.index()] => return Shape::UNKNOWN,
            (Some(candidates), Some(entity))
                if !candidates
                    .iter()
                    .any(|&id| related(unit[id].entity, entity))
                    && !self.shares_subtype(entity, candidates) =>
            {
                self.no_such_attribute(Code::DoubtfulAttribute, entity, name)
                    .label("no subtype has it either, so this is `?`")
            }
            (Some(_), _) => return Shape::UNKNOWN,
            (None, Some(entity)) => self.no_such_attribute(Code::UnknownAttribute, entity, name),
            (None, None) => {
                let is_open = base
                    .named
                    .is_none_or(|it| select_of(unit, it).is_some_and(|it| it.extensible));
                let code = if is_open {
                    Code::DoubtfulAttribute
                } else {
                    Code::UnknownAttribute
                };
                let help = self.suggest(name.text, self.attributes_named.keys().map(|key| key.0));
                Diagnostic::new(
                    code,
                    name.span,
                    format!("no entity has an attribute `{}`", name.text),
                )
                .help(help)
            }
        };
        // The attribute may belong to an entity that an earlier error hides.
        let is_excused = |schema| self.is_excused(ScopeId(schema), name.text);
        if !self.lacks_schemas && !(0..self.schemas.len()).any(is_excused) {
            self.report(found);
        }
        Shape::UNKNOWN
    }

    /// Whether some subtype of `entity` inherits one of `attributes` from elsewhere.
    fn shares_subtype(&self, entity: EntityId, attributes: &[AttributeId]) -> bool {
        let unit = &self.unit;
        let subtypes = super::graph::reachable(entity, |id| unit[id].subtypes.iter().copied());
        subtypes.iter().any(|&it| {
            attributes
                .iter()
                .any(|&id| unit.is_subtype(it, unit[id].entity))
        })
    }
}
