//! Attributes: inheritance, redeclaration (9.2.3.4) and Part 21 order.

use super::scope::Key;
use super::types::Place;
use super::{Resolver, owned, push};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{Attribute, AttributeId, AttributeKind, EntityId, Slot, Unit};
use crate::syntax::ast::{self, AttributeRef, Name};

impl<'a> Resolver<'a> {
    /// Makes a row for each attribute. Its kind and its bounds come with the expressions.
    pub(super) fn declare_attributes(&mut self, entity: EntityId) {
        let (declared, scope) = self.entities[entity.index()];
        for attribute in &declared.attributes {
            let name = attribute.heading.name;
            let row = Attribute {
                name: name.text.to_owned(),
                span: name.span,
                remarks: owned(&attribute.heading.remarks),
                entity,
                kind: AttributeKind::Explicit,
                ty: self.bare_type(scope, &attribute.ty, Place::Attribute),
                optional: attribute.optional,
                redeclares: None,
                original: AttributeId(self.attributes.len() as u32),
                renamed: attribute.renamed,
            };
            let id = AttributeId(push(&mut self.unit.tables.attributes, row));
            self.attributes.push(attribute);
            self.unit.tables.entities[entity.index()]
                .attributes
                .push(id);
            self.attributes_named
                .entry(Key(name.text))
                .or_default()
                .push(id);
        }
        let new_names = declared
            .attributes
            .iter()
            .filter(|it| it.redeclares.is_none() || it.renamed);
        new_names
            .clone()
            .for_each(|it| self.check_not_builtin(it.heading.name));
        self.check_distinct("attribute", new_names.map(|it| it.heading.name));
    }

    /// Lists all the attributes of an entity whose supertypes are done.
    pub(super) fn inherit_attributes(&mut self, entity: EntityId) {
        let mut all: Vec<AttributeId> = Vec::new();
        for &supertype in &self.unit[entity].supertypes {
            let known = all.len();
            for id in self.unit[supertype].all_attributes() {
                match position(&self.unit, &all[..known], id) {
                    Some(at) if self.overrides(id, all[at]) => all[at] = id,
                    Some(_) => {}
                    None => all.push(id),
                }
            }
        }
        let inherited = all.len();
        for id in self.unit[entity].attributes.clone() {
            let attribute = self.attributes[id.index()];
            if attribute.redeclares.is_none() || attribute.renamed {
                self.check_hides_nothing(attribute.heading.name, id, &all[..inherited]);
            }
            let base = attribute
                .redeclares
                .and_then(|it| self.redeclared(entity, it));
            let Some((base, at)) =
                base.and_then(|base| Some((base, position(&self.unit, &all, base)?)))
            else {
                all.push(id);
                continue;
            };
            self.check_redeclaration(id, all[at]);
            let (original, name) = (self.unit[base].original, self.unit[all[at]].name.clone());
            let row = &mut self.unit.tables.attributes[id.index()];
            (row.redeclares, row.original, all[at]) = (Some(base), original, id);
            if !row.renamed {
                row.name = name;
            }
        }
        for effective in all {
            let original = self.unit[effective].original;
            let (derived, row) = (
                self.is_derived(effective),
                &mut self.unit.tables.entities[entity.index()],
            );
            match self.attributes[original.index()].kind {
                ast::AttributeKind::Explicit => row.slots.push(Slot {
                    original,
                    effective,
                    derived,
                }),
                ast::AttributeKind::Derived(_) => row.derived.push(effective),
                ast::AttributeKind::Inverse(_) => row.inverses.push(effective),
            }
        }
    }

    fn is_derived(&self, id: AttributeId) -> bool {
        matches!(
            self.attributes[id.index()].kind,
            ast::AttributeKind::Derived(_)
        )
    }

    /// Which of two versions of one attribute, inherited along two paths, holds.
    fn overrides(&self, new: AttributeId, old: AttributeId) -> bool {
        let (a, b) = (&self.unit[new], &self.unit[old]);
        if self.unit.is_subtype(b.entity, a.entity) {
            false
        } else if self.unit.is_subtype(a.entity, b.entity) {
            true
        } else if self.is_derived(new) != self.is_derived(old) {
            self.is_derived(new)
        } else if self.specializes(&b.ty, &a.ty) {
            b.optional && !a.optional && self.specializes(&a.ty, &b.ty)
        } else {
            self.specializes(&a.ty, &b.ty)
        }
    }

    fn check_hides_nothing(&mut self, name: Name<'a>, id: AttributeId, inherited: &[AttributeId]) {
        let unit = &self.unit;
        let Some(&hidden) = inherited
            .iter()
            .find(|&&it| unit[it].name.eq_ignore_ascii_case(name.text))
        else {
            return;
        };
        // A clash within one entity is a duplicate, which has its own error.
        if unit[hidden].entity != unit[id].entity {
            let owner = &unit[unit[hidden].entity].name;
            let message = format!(
                "attribute `{}` has the name of one that is inherited from `{owner}`",
                name.text
            );
            let warning = Diagnostic::new(Code::HiddenAttribute, name.span, message)
                .also(unit[hidden].span, "the inherited one");
            self.report(warning.help(format!(
                "an instance has both; to redeclare the inherited one, write `SELF\\{owner}.{}`",
                name.text
            )));
        }
    }

    fn redeclared(&mut self, entity: EntityId, reference: AttributeRef<'a>) -> Option<AttributeId> {
        let group = reference.entity?;
        let supertype = self.require_entity_loosely(self.entities[entity.index()].1, group)?;
        if supertype == entity {
            let message = format!(
                "`{}` cannot redeclare an attribute through itself",
                group.text
            );
            self.report(
                Diagnostic::new(Code::Unrelated, group.span, message)
                    .help("name the supertype that has it".to_owned()),
            );
            return None;
        }
        self.referenced_attribute(entity, reference)
    }

    /// The attribute that `name` or `SELF\supertype.name` means in an entity.
    pub(super) fn referenced_attribute(
        &mut self,
        entity: EntityId,
        reference: AttributeRef<'a>,
    ) -> Option<AttributeId> {
        let Some(group) = reference.entity else {
            return self.require_attribute(entity, reference.name);
        };
        let supertype = self.require_entity_loosely(self.entities[entity.index()].1, group)?;
        self.attribute_through(entity, supertype, reference)
    }

    /// The attribute of `supertype`, which `reference` names, after checking that it is one.
    pub(super) fn attribute_through(
        &mut self,
        entity: EntityId,
        supertype: EntityId,
        reference: AttributeRef<'a>,
    ) -> Option<AttributeId> {
        if self.unit.is_subtype(entity, supertype) {
            return self.require_attribute(supertype, reference.name);
        }
        if let Some(group) = reference
            .entity
            .filter(|_| !self.incomplete[entity.index()])
        {
            let message = format!(
                "`{}` is not a supertype of `{}`",
                group.text, self.unit[entity].name
            );
            self.report(Diagnostic::new(Code::Unrelated, group.span, message));
        }
        None
    }

    pub(super) fn require_attribute(
        &mut self,
        entity: EntityId,
        name: Name<'a>,
    ) -> Option<AttributeId> {
        let found = self.unit.find_attribute(entity, name.text);
        match found {
            Some(id) => self.check_only_attribute(entity, id, name),
            None if self.incomplete[entity.index()] => {}
            None => self.report(self.no_such_attribute(Code::UnknownAttribute, entity, name)),
        }
        found
    }

    /// Warns if `entity` inherits another attribute under the name by which `id` was found.
    pub(super) fn check_only_attribute(&mut self, entity: EntityId, id: AttributeId, name: Name) {
        let unit = &self.unit;
        if unit[id].entity == entity {
            return;
        }
        let is_rival =
            |&other: &AttributeId| other != id && unit[other].name.eq_ignore_ascii_case(name.text);
        let Some(rival) = unit[entity].all_attributes().find(is_rival) else {
            return;
        };
        let message = format!(
            "`{}` inherits more than one attribute `{}`",
            unit[entity].name, name.text
        );
        let help = format!(
            "say which, as in `SELF\\{}.{}`",
            unit.name_of(unit[id].entity),
            name.text
        );
        let warning = Diagnostic::new(Code::AmbiguousAttribute, name.span, message)
            .also(unit[id].span, "this one is taken")
            .also(unit[rival].span, "this one is not");
        self.report(warning.help(help));
    }

    pub(super) fn no_such_attribute(&self, code: Code, entity: EntityId, name: Name) -> Diagnostic {
        let entity = &self.unit[entity];
        let help = self.suggest(
            name.text,
            entity
                .all_attributes()
                .map(|id| self.unit[id].name.as_str()),
        );
        Diagnostic::new(
            code,
            name.span,
            format!("entity `{}` has no attribute `{}`", entity.name, name.text),
        )
        .help(help)
    }

    fn check_redeclaration(&mut self, id: AttributeId, base: AttributeId) {
        use ast::AttributeKind::{Derived, Explicit, Inverse};
        let (new, old) = (&self.unit[id], &self.unit[base]);
        let fault = match (
            &self.attributes[base.index()].kind,
            &self.attributes[id.index()].kind,
        ) {
            _ if new.entity == old.entity => "is redeclared twice",
            (Derived(_), Explicit | Inverse(_)) => {
                "is derived, so it can only be redeclared after DERIVE"
            }
            (Inverse(_), Explicit | Derived(_)) => {
                "is an inverse, so it can only be redeclared after INVERSE"
            }
            (Explicit, Inverse(_)) => "is explicit, so it cannot be redeclared as an inverse",
            _ if new.optional && !old.optional => "is mandatory, so it cannot be made OPTIONAL",
            _ => return,
        };
        let error = Diagnostic::new(
            Code::Redeclaration,
            new.span,
            format!("attribute `{}` {fault}", old.name),
        );
        self.report(error.also(old.span, "declared here"));
    }
}

/// Where some version of the same attribute stands in `list`.
fn position(unit: &Unit, list: &[AttributeId], id: AttributeId) -> Option<usize> {
    let original = unit[id].original;
    list.iter()
        .position(|&other| unit[other].original == original)
}
