//! What a name in an expression stands for: as a value, and before arguments.

use super::Resolver;
use super::context::{Context, TypeHint};
use super::scope::{Key, SUGGESTION_LIMIT, Wanted, describe};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{Builtin, Declaration, EntityId, ExprKind, Named, TypeId, Underlying};
use crate::syntax::ast::{self, Name};

const VALUE: Wanted = ("name", |it| {
    matches!(
        it,
        Declaration::Constant(_) | Declaration::Entity(_) | Declaration::Function(_)
    )
});
const CALLABLE: Wanted = ("function", |it| {
    matches!(
        it,
        Declaration::Function(_) | Declaration::Entity(_) | Declaration::Type(_)
    )
});

pub(super) const UNRESOLVED: (ExprKind, TypeHint) = (ExprKind::Indeterminate, TypeHint::UNKNOWN);

impl<'a> Resolver<'a> {
    /// A variable or an attribute of SELF, which hide declarations of the same name.
    pub(super) fn inner_value(
        &self,
        cx: &Context<'a>,
        name: Name<'a>,
    ) -> Option<(ExprKind, TypeHint)> {
        if let Some(&(id, hint)) = cx.variables.get(&Key(name.text)) {
            return Some((ExprKind::Variable(id), hint));
        }
        let Declaration::Entity(entity) = cx.owner else {
            return None;
        };
        let id = self.unit.find_attribute(entity, name.text)?;
        Some((ExprKind::Attribute(id), TypeHint::of(&self.unit[id].ty)))
    }

    pub(super) fn value_named(&mut self, cx: &Context<'a>, name: Name<'a>) -> (ExprKind, TypeHint) {
        if let Some(found) = self.inner_value(cx, name) {
            if let (ExprKind::Attribute(id), Declaration::Entity(entity)) = (&found.0, cx.owner) {
                self.check_only_attribute(entity, *id, name);
            }
            return found;
        }
        let entry = self.lookup(cx.scope, name.text);
        // An item often shares its name with an entity or a type, which is seldom meant as a value.
        let is_value = entry.is_some_and(|entry| match (entry.target, cx.owner) {
            (Declaration::Constant(_), _) => true,
            (Declaration::Entity(id), Declaration::Rule(rule)) => {
                self.unit[rule].entities.contains(&id)
            }
            (function @ Declaration::Function(_), _) => self.arities[&function] == 0,
            _ => false,
        });
        if let Some(item) = (!is_value).then(|| self.bare_item(cx, name)).flatten() {
            self.note_item(name, &item);
            return (item, TypeHint::UNKNOWN);
        }
        if let Some(entry) = entry {
            self.check_unambiguous(name, entry);
            self.note_reference(name.span, entry.target);
        }
        match entry
            .map(|entry| entry.target)
            .or_else(|| self.borrow_from_unit(cx.scope, name, VALUE))
        {
            Some(Declaration::Constant(id)) => {
                if let Declaration::Constant(user) = cx.owner {
                    self.constant_uses[user.index()].push(id);
                }
                return (ExprKind::Constant(id), TypeHint::of(&self.unit[id].ty));
            }
            Some(Declaration::Entity(id)) => {
                return (
                    ExprKind::Population(id),
                    TypeHint::aggregate_of(Named::Entity(id)),
                );
            }
            Some(Declaration::Function(id)) => {
                self.check_arity(name, self.arities[&id.into()], 0, Some(id.into()));
                return (
                    ExprKind::Call(id, Vec::new()),
                    TypeHint::of(&self.unit[id].returns),
                );
            }
            _ if matches!(cx.owner, Declaration::Entity(id) if self.incomplete[id.index()]) => {}
            Some(other) => {
                let message = format!(
                    "expected a value, but `{}` is {}",
                    name.text,
                    describe(other)
                );
                self.report(
                    Diagnostic::new(Code::WrongKind, name.span, message)
                        .also(self.unit.span_of(other), "declared here"),
                );
            }
            // It may be an item of an enumeration in the missing schema.
            None if self.lacks_schemas => {}
            None => self.report_unknown(cx.scope, name, VALUE, &self.inner_names(cx, name)),
        }
        UNRESOLVED
    }

    /// The variables, attributes and items that `name` may misspell.
    fn inner_names(&self, cx: &Context<'a>, name: Name<'a>) -> Vec<String> {
        if self.found.len() >= SUGGESTION_LIMIT || self.is_excused(cx.scope, name.text) {
            return Vec::new();
        }
        let similar = self
            .items
            .keys()
            .filter(|key| key.0.len().abs_diff(name.text.len()) <= 2);
        let mut names: Vec<_> = cx
            .variables
            .keys()
            .chain(similar)
            .map(|key| key.0.to_owned())
            .collect();
        if let Declaration::Entity(entity) = cx.owner {
            names.extend(
                self.unit[entity]
                    .all_attributes()
                    .map(|id| self.unit[id].name.clone()),
            );
        }
        names
    }

    /// An item without its type. The schema's own enumerations come first.
    fn bare_item(&self, cx: &Context<'a>, name: Name<'a>) -> Option<ExprKind> {
        let candidates = self.items.get(&Key(name.text))?;
        let is_in_scope = |id: &&TypeId| {
            let (name, scope) = (self.unit.name_of(**id), self.scopes[cx.scope.0].schema);
            match self.unit[**id].local_to {
                Some(_) => self
                    .lookup(cx.scope, name)
                    .is_some_and(|it| it.target == (**id).into()),
                None => self.unit[**id].schema == scope,
            }
        };
        let own = candidates
            .iter()
            .find(|&&id| Declaration::Type(id) == cx.owner);
        let imported = || {
            candidates
                .iter()
                .find(|&&id| self.unit[id].local_to.is_none())
        };
        self.item_of(
            *own.or_else(|| candidates.iter().find(is_in_scope))
                .or_else(imported)?,
            name.text,
        )
    }

    /// An item needs the enumeration that lists it, which may be an extension of its type.
    pub(super) fn note_item(&mut self, name: Name<'a>, item: &ExprKind) {
        if let ExprKind::Item(id, _) = item
            && let Underlying::Enumeration(enumeration) = &self.unit[*id].underlying
            && let Some(item) = enumeration
                .items
                .iter()
                .find(|it| Key(&it.name) == Key(name.text))
        {
            self.note_reference(name.span.first(0), item.declared_by.into());
        }
    }

    pub(super) fn item_of(&self, ty: TypeId, name: &str) -> Option<ExprKind> {
        let root = self.unit.root_type(ty);
        let Underlying::Enumeration(enumeration) = &self.unit[root].underlying else {
            return None;
        };
        let item = enumeration
            .items
            .iter()
            .find(|item| item.name.eq_ignore_ascii_case(name))?;
        Some(ExprKind::Item(root, item.name.clone()))
    }

    pub(super) fn call(
        &mut self,
        cx: &mut Context<'a>,
        name: Name<'a>,
        arguments: &'a [ast::Expr<'a>],
    ) -> (ExprKind, TypeHint) {
        let mut arguments = self.exprs(cx, arguments);
        if let Some(builtin) = Builtin::from_spelling(name.text) {
            // An entity or a function that takes a reserved name hides the built-in one.
            let declared = self.lookup(cx.scope, name.text).map(|entry| entry.target);
            if !matches!(
                declared,
                Some(Declaration::Function(_) | Declaration::Entity(_))
            ) {
                self.check_arity(name, builtin.arity(), arguments.len(), None);
                return (ExprKind::Builtin(builtin, arguments), TypeHint::UNKNOWN);
            }
        }
        if self.lookup(cx.scope, name.text).is_none()
            && !self.anywhere.contains_key(&Key(name.text))
        {
            let builtins: Vec<_> = Builtin::SPELLINGS.iter().map(|&it| it.to_owned()).collect();
            if !self.lacks_schemas {
                self.report_unknown(cx.scope, name, CALLABLE, &builtins);
            }
            return UNRESOLVED;
        }
        match self.require_loosely(cx.scope, name, CALLABLE) {
            Some(Declaration::Function(id)) => {
                self.check_arity(
                    name,
                    self.arities[&id.into()],
                    arguments.len(),
                    Some(id.into()),
                );
                (
                    ExprKind::Call(id, arguments),
                    TypeHint::of(&self.unit[id].returns),
                )
            }
            Some(Declaration::Entity(id)) => {
                self.check_constructor(name, id, arguments.len());
                (
                    ExprKind::Construct(id, arguments),
                    TypeHint::named(Named::Entity(id)),
                )
            }
            Some(Declaration::Type(id)) if arguments.len() == 1 => {
                let message = format!(
                    "`{}` is a type, and only an entity has a constructor",
                    name.text
                );
                self.report(
                    Diagnostic::new(Code::DoubtfulCall, name.span, message)
                        .help("the value alone means the same".to_owned()),
                );
                (
                    ExprKind::Cast(id, Box::new(arguments.remove(0))),
                    TypeHint::named(Named::Type(id)),
                )
            }
            Some(other) => {
                self.check_arity(name, 1, arguments.len(), Some(other));
                UNRESOLVED
            }
            None => UNRESOLVED,
        }
    }

    /// A constructor takes the entity's own explicit attributes (9.2.6). All of them will do too.
    fn check_constructor(&mut self, name: Name<'a>, id: EntityId, given: usize) {
        let slots = &self.unit[id].slots;
        let own = slots
            .iter()
            .filter(|slot| self.unit[slot.original].entity == id)
            .count();
        let stored = slots.iter().filter(|slot| !slot.derived).count();
        if given != slots.len() && given != stored && !self.incomplete[id.index()] {
            self.check_arity(name, own, given, Some(id.into()));
        }
    }

    pub(super) fn check_arity(
        &mut self,
        name: Name<'a>,
        wanted: usize,
        given: usize,
        callee: Option<Declaration>,
    ) {
        if wanted != given {
            let message = format!(
                "`{}` takes {wanted} argument{}, not {given}",
                name.text,
                if wanted == 1 { "" } else { "s" }
            );
            let error = Diagnostic::new(Code::ArgumentCount, name.span, message);
            self.report(callee.into_iter().fold(error, |error, it| {
                error.also(self.unit.span_of(it), "declared here")
            }));
        }
    }
}
