//! Enumerations and selects (8.4), with their extensions folded in.

use std::collections::{HashMap, HashSet};

use super::graph::reachable;
use super::scope::{Key, ScopeId, TYPE, duplicate};
use super::{Resolver, owned};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::layout::Role;
use crate::schema::{Declaration, Enumeration, Item, Named, Select, TypeId, Underlying};
use crate::syntax::ast::{self, Constructed, Name};

/// The most selects that one select may reach. Closures grow with the square of this.
const NESTED_LIMIT: usize = 4096;

impl<'a> Resolver<'a> {
    pub(super) fn resolve_constructed_types(&mut self) {
        let ids: Vec<_> = (0..self.types.len() as u32).map(TypeId).collect();
        let mut bases: Vec<Vec<usize>> = ids
            .iter()
            .map(|&id| self.base_of(id).map(TypeId::index).into_iter().collect())
            .collect();
        self.order_acyclic(&mut bases, |index| TypeId(index).into(), "is based on");
        let mut doubtful = HashSet::new();
        for &id in &ids {
            let based_on = bases[id.index()].first().map(|&base| TypeId(base as u32));
            self.unit.tables.types[id.index()].underlying = match self.types[id.index()] {
                (
                    ast::DefinedType {
                        underlying: ast::Underlying::Enumeration(it),
                        ..
                    },
                    _,
                ) => Underlying::Enumeration(self.own_items(id, it, based_on)),
                (
                    ast::DefinedType {
                        underlying: ast::Underlying::Select(it),
                        ..
                    },
                    scope,
                ) => {
                    let select = self.own_members(scope, it, based_on);
                    if select.members.is_empty() || select.members.len() < it.members.len() {
                        doubtful.insert(id);
                    }
                    Underlying::Select(select)
                }
                _ => continue,
            };
        }
        self.fold_extensions(&bases);
        for &id in &ids {
            if !self.close_select(id) {
                break;
            }
        }
        ids.iter().for_each(|&id| self.check_generic_entity(id));
        self.check_select_cycles(&doubtful);
    }

    fn constructed(&self, id: TypeId) -> Option<(&'a Constructed<'a>, &'static str)> {
        match &self.types[id.index()].0.underlying {
            ast::Underlying::Enumeration(it) => Some((it, "an enumeration")),
            ast::Underlying::Select(it) => Some((it, "a select")),
            ast::Underlying::Type(_) => None,
        }
    }

    fn base_of(&mut self, id: TypeId) -> Option<TypeId> {
        let (own, kind) = self.constructed(id)?;
        let name = own.based_on?;
        let Declaration::Type(base) = self.require(self.types[id.index()].1, name, TYPE)? else {
            return None;
        };
        let message = match self.constructed(base) {
            Some((it, base_kind)) if base_kind == kind && it.extensible => return Some(base),
            Some((_, base_kind)) if base_kind == kind => {
                format!("`{}` is not EXTENSIBLE", name.text)
            }
            _ => format!(
                "`{}` is not {kind}, so {kind} cannot be based on it",
                name.text
            ),
        };
        self.report(
            Diagnostic::new(Code::Extension, name.span, message)
                .also(self.unit[base].span, "declared here"),
        );
        None
    }

    fn own_items(
        &mut self,
        id: TypeId,
        enumeration: &'a Constructed<'a>,
        based_on: Option<TypeId>,
    ) -> Enumeration {
        let mut items: Vec<Item> = Vec::with_capacity(enumeration.members.len());
        for ast::Heading { name, remarks } in &enumeration.members {
            let listed_by = self.items.entry(Key(name.text)).or_default();
            if listed_by.last() != Some(&id) {
                listed_by.push(id);
                items.push(Item {
                    name: name.text.to_owned(),
                    span: name.span,
                    remarks: owned(remarks),
                    declared_by: id,
                });
            } else if let Some(first) = items
                .iter()
                .find(|item| item.name.eq_ignore_ascii_case(name.text))
            {
                self.report(duplicate("item", *name, first.span));
            }
        }
        Enumeration {
            extensible: enumeration.extensible,
            based_on,
            items,
        }
    }

    fn own_members(
        &mut self,
        scope: ScopeId,
        select: &'a Constructed<'a>,
        based_on: Option<TypeId>,
    ) -> Select {
        let (mut members, mut seen) = (Vec::new(), HashMap::new());
        for name in select.members.iter().map(|member| member.name) {
            let Some(member) = self.require_named(scope, name) else {
                continue;
            };
            self.note_role(name.span, Role::Member);
            match *seen.entry(member).or_insert(name.span) {
                first if first == name.span => members.push(member),
                first => self.report(listed_twice(name, first)),
            }
        }
        Select {
            extensible: select.extensible,
            generic_entity: select.generic_entity,
            based_on,
            members,
            leaves: Vec::new(),
            nested: Vec::new(),
        }
    }

    /// A type's domain is that of its bases, its own and that of its extensions, but not that of
    /// other extensions of its bases.
    fn fold_extensions(&mut self, bases: &[Vec<usize>]) {
        let mut extensions = vec![Vec::new(); bases.len()];
        for (index, base) in bases.iter().enumerate() {
            base.iter().for_each(|&base| extensions[base].push(index));
        }
        let mut folded = Vec::new();
        for index in
            (0..bases.len()).filter(|&it| !bases[it].is_empty() || !extensions[it].is_empty())
        {
            let mut family = reachable(index, |it| bases[it].iter().copied());
            family.reverse();
            family.extend(&reachable(index, |it| extensions[it].iter().copied())[1..]);
            let (mut items, mut members) = (Vec::new(), Vec::new());
            for relative in family {
                match &self.unit.tables.types[relative].underlying {
                    Underlying::Enumeration(it) => items.extend(it.items.iter().cloned()),
                    Underlying::Select(it) => members.extend(&it.members),
                    Underlying::Type(_) => {}
                }
            }
            let (mut seen_items, mut seen_members) = (HashSet::new(), HashSet::new());
            items.retain(|item: &Item| seen_items.insert(item.name.to_ascii_lowercase()));
            members.retain(|&member: &Named| seen_members.insert(member));
            folded.push((index, items, members));
        }
        for (index, items, members) in folded {
            match &mut self.unit.tables.types[index].underlying {
                Underlying::Enumeration(it) => it.items = items,
                Underlying::Select(it) => it.members = members,
                Underlying::Type(_) => {}
            }
        }
    }

    /// Works out the closure of a select. Gives `false` once that passes the limit.
    fn close_select(&mut self, id: TypeId) -> bool {
        let unit = &self.unit;
        if !matches!(unit[id].underlying, Underlying::Select(_)) {
            return true;
        }
        let members = |named| {
            unit.select_of(named)
                .map_or(&[][..], |select| &select.members)
                .iter()
                .copied()
        };
        let (mut leaves, mut nested) = (Vec::new(), Vec::new());
        for &named in &reachable(Named::Type(id), members)[1..] {
            match named {
                Named::Type(inner) if unit.select_of(named).is_some() => nested.push(inner),
                leaf => leaves.push(leaf),
            }
        }
        if nested.len() > NESTED_LIMIT {
            let message = format!(
                "`{}` contains more than {NESTED_LIMIT} other selects",
                unit[id].name
            );
            self.report(Diagnostic::new(Code::ChainTooLong, unit[id].span, message));
            return false;
        }
        if let Underlying::Select(select) = &mut self.unit.tables.types[id.index()].underlying {
            (select.leaves, select.nested) = (leaves, nested);
        }
        true
    }

    fn check_generic_entity(&mut self, id: TypeId) {
        let (Underlying::Select(select), Some((own, _))) =
            (&self.unit[id].underlying, self.constructed(id))
        else {
            return;
        };
        let mut bases = std::iter::successors(Some(select), |it| {
            self.unit.select_of(Named::Type(it.based_on?))
        });
        if !bases.any(|base| base.generic_entity) {
            return;
        }
        for name in own.members.iter().map(|member| member.name) {
            let target = self
                .lookup(self.types[id.index()].1, name.text)
                .map(|entry| entry.target);
            let Some(Declaration::Type(member)) = target else {
                continue;
            };
            if self.unit.select_of(Named::Type(member)).is_none() {
                let message = format!(
                    "a GENERIC_ENTITY select holds only entities, and `{}` is a type",
                    name.text
                );
                self.report(Diagnostic::new(Code::Extension, name.span, message));
            }
        }
    }

    /// A cycle of selects still has a clear domain, unless nothing else is in it.
    fn check_select_cycles(&mut self, doubtful: &HashSet<TypeId>) {
        let mut reported = HashSet::new();
        for id in (0..self.types.len() as u32).map(TypeId) {
            let unit = &self.unit;
            let Underlying::Select(select) = &unit[id].underlying else {
                continue;
            };
            let lists_it = |&inner: &TypeId| {
                let members = unit
                    .select_of(Named::Type(inner))
                    .map_or(&[][..], |it| &it.members);
                members
                    .iter()
                    .any(|&member| matches!(member, Named::Type(it) if unit.root_type(it) == id))
            };
            let family = || std::iter::once(id).chain(select.nested.iter().copied());
            let Some(last) = family().find(lists_it).filter(|_| !reported.contains(&id)) else {
                continue;
            };
            let is_open = |id| {
                doubtful.contains(&id)
                    || unit
                        .select_of(Named::Type(id))
                        .is_some_and(|it| it.extensible)
            };
            let code = if select.leaves.is_empty() && !family().any(is_open) {
                Code::Cycle
            } else {
                Code::CircularSelect
            };
            let mut found = Diagnostic::new(
                code,
                unit[id].span,
                format!("select `{}` contains itself", unit[id].name),
            );
            if last != id {
                found = found.also(
                    unit[last].span,
                    format!("it contains `{}`, which lists it", unit[last].name),
                );
            }
            reported.extend(
                select
                    .nested
                    .iter()
                    .filter(|&&it| {
                        unit.select_of(Named::Type(it))
                            .is_some_and(|it| it.nested.contains(&id))
                    })
                    .copied(),
            );
            self.report(found);
        }
    }
}

pub(super) fn listed_twice(name: Name, first: crate::Span) -> Diagnostic {
    Diagnostic::new(
        Code::Repeated,
        name.span,
        format!("`{}` is listed twice", name.text),
    )
    .also(first, "first listed here")
}
