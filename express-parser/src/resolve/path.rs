//! Qualifiers (12.7), checked against what little must be known of types to find a misspelt one.

use super::context::{Context, TypeHint};
use super::reference::UNRESOLVED;
use super::scope::{Key, ScopeId, TYPE};
use super::{Pruning, Resolver};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::layout::Role;
use crate::schema::{
    AttributeId, Declaration, EntityId, Expr, ExprKind, Named, Qualifier, Underlying,
};
use crate::syntax::ast::{self, Name};

impl<'a> Resolver<'a> {
    pub(super) fn path(
        &mut self,
        cx: &mut Context<'a>,
        base: &'a ast::Expr<'a>,
        mut qualifiers: &'a [ast::Qualifier<'a>],
        span: Span,
    ) -> (ExprKind, TypeHint) {
        let item = match (&base.kind, qualifiers) {
            (ast::ExprKind::Name(ty), [ast::Qualifier::Attribute(item), ..]) => {
                self.qualified_item(cx, *ty, *item)
            }
            _ => None,
        };
        if item.is_none() && qualifiers.iter().any(|it| self.is_pruned(cx.scope, it)) {
            self.unit.layout.replacements.push((span, "?"));
            return UNRESOLVED;
        }
        let (base, mut hint) = match item {
            Some(kind) if qualifiers.len() == 1 => return (kind, TypeHint::UNKNOWN),
            Some(kind) => {
                qualifiers = &qualifiers[1..];
                let span: Span = base.span;
                (Expr { kind, span }, TypeHint::UNKNOWN)
            }
            None => self.expr_with_hint(cx, base),
        };
        // After an unknown name, anything may follow.
        let mut after_unknown = matches!(base.kind, ExprKind::Indeterminate);
        let mut resolved = Vec::with_capacity(qualifiers.len());
        for qualifier in qualifiers {
            match qualifier {
                ast::Qualifier::Attribute(name) => {
                    hint = if after_unknown {
                        TypeHint::UNKNOWN
                    } else {
                        self.hint_of_attribute(hint, *name)
                    };
                    resolved.push(Qualifier::Attribute(name.text.to_owned()));
                }
                ast::Qualifier::Group(name) => {
                    let entity = self.require_entity_loosely(cx.scope, *name);
                    self.note_role(name.span, Role::Group);
                    hint = entity.map_or(TypeHint::UNKNOWN, |id: EntityId| {
                        TypeHint::named(Named::Entity(id))
                    });
                    after_unknown = entity.is_none();
                    resolved.extend(entity.map(Qualifier::Group));
                }
                ast::Qualifier::Index(index, None) => {
                    hint = hint.element(&self.unit);
                    resolved.push(Qualifier::Index(self.expr(cx, index)));
                }
                ast::Qualifier::Index(first, Some(last)) => {
                    resolved.push(Qualifier::Range(self.expr(cx, first), self.expr(cx, last)))
                }
            }
        }
        (ExprKind::Path(Box::new(base), resolved), hint)
    }

    /// Whether a qualifier names a part that no instance has any more, so that the path is `?`.
    fn is_pruned(&self, scope: ScopeId, qualifier: &ast::Qualifier<'a>) -> bool {
        self.pruning
            .is_some_and(|Pruning { whole, .. }| match qualifier {
                ast::Qualifier::Attribute(name) => {
                    !self.attributes_named.contains_key(&Key(name.text))
                }
                ast::Qualifier::Group(name) => {
                    let was_there = !whole.layout.references_in(name.span).is_empty();
                    was_there
                        && self.lookup(scope, name.text).is_none()
                        && !self.anywhere.contains_key(&Key(name.text))
                }
                ast::Qualifier::Index(..) => false,
            })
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
            .is_some_and(|(_, hint)| hint.entity().is_some())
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
        if let Some(found) = &found {
            self.note_reference(ty.span, id.into());
            self.note_item(item, found);
        }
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
    fn hint_of_attribute(&mut self, base: TypeHint, name: Name<'a>) -> TypeHint {
        let unit = &self.unit;
        let entity = base.entity();
        if let Some(id) = entity.and_then(|entity| unit.find_attribute(entity, name.text)) {
            return TypeHint::of(&unit[id].ty);
        }
        let candidates = self.attributes_named.get(&Key(name.text));
        let related = |a: EntityId, b: EntityId| {
            unit[a]
                .lineage
                .iter()
                .any(|it| unit[b].lineage.contains(it))
        };
        let found = match (candidates, entity) {
            (_, Some(entity)) if self.incomplete[entity.index()] => return TypeHint::UNKNOWN,
            (Some(candidates), Some(entity))
                if !candidates
                    .iter()
                    .any(|&id| related(unit[id].entity, entity))
                    && !self.shares_subtype(entity, candidates) =>
            {
                self.no_such_attribute(Code::DoubtfulAttribute, entity, name)
                    .label("no subtype has it either, so this is `?`")
            }
            (Some(_), _) => return TypeHint::UNKNOWN,
            (None, Some(entity)) => self.no_such_attribute(Code::UnknownAttribute, entity, name),
            (None, None) => {
                let is_open = base
                    .named
                    .is_none_or(|it| unit.select_of(it).is_some_and(|it| it.extensible));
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
        TypeHint::UNKNOWN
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
