//! Compares the attributes of two versions of an entity.

use std::collections::HashMap;

use super::ChangeKind::*;
use super::{Breaks, Change, Versions};
use crate::inspect::is_optional;
use crate::schema::{
    Attribute, AttributeId, AttributeKind, Entity, EntityId, Slot, Type, Underlying, Unit,
};

impl Versions<'_> {
    pub(super) fn slots(self, before: &[Slot], entity: EntityId, changes: &mut Vec<Change>) {
        let Self { old, new } = self;
        let after = &new[entity].slots;
        let [ids_before, ids_after] =
            [before, after].map(|slots| slots.iter().map(|it| it.effective).collect::<Vec<_>>());
        let mut partners = self.pair_by_name(&ids_before, &ids_after);
        for at in 0..before.len() {
            // A like type in the same place, or just after the same neighbour, is a renaming.
            let beside = at
                .checked_sub(1)
                .and_then(|previous| partners[previous])
                .map(|it| it + 1);
            let is_renaming = |&to: &usize| {
                to < after.len()
                    && !partners.contains(&Some(to))
                    && self.are_alike(&old[ids_before[at]], &new[ids_after[to]])
            };
            if partners[at].is_none() {
                partners[at] = beside.into_iter().chain([at]).find(is_renaming);
            }
        }
        let mut order: Vec<_> = partners.iter().flatten().copied().collect();
        order.sort_unstable();
        let mut unmoved = order.iter();
        for (at, (a, partner)) in before.iter().zip(&partners).enumerate() {
            let was = &old[a.effective];
            let Some(to) = *partner else {
                let heirs = self.heirs(entity, &was.name);
                let kind = if heirs.is_empty() {
                    Removed
                } else {
                    MovedToSubtypes
                };
                let heirs = Some(heirs.join(", ")).filter(|list| !list.is_empty());
                changes.push(
                    Change::new("attribute", kind, Breaks::BOTH)
                        .named(&was.name)
                        .between(None, heirs),
                );
                continue;
            };
            let (b, is) = (&after[to], &new[ids_after[to]]);
            let change = |kind, breaks| Change::new("attribute", kind, breaks).named(&is.name);
            if !self.same(&was.name, &is.name) {
                changes
                    .push(change(Renamed, Breaks::CODE).between(was.name.clone(), is.name.clone()));
            }
            if unmoved.next() != Some(&to) && at != to {
                changes.push(
                    change(Moved, Breaks::BOTH).between((at + 1).to_string(), (to + 1).to_string()),
                );
            }
            changes.extend(
                self.retyped("attribute", &was.ty, &is.ty)
                    .map(|it| it.named(&is.name)),
            );
            changes.extend(
                match (
                    (a.derived, b.derived),
                    (is_optional(old, a), is_optional(new, b)),
                ) {
                    ((false, true), _) => Some(change(MadeDerived, Breaks::BOTH)),
                    ((true, false), _) => Some(change(MadeExplicit, Breaks::BOTH)),
                    ((true, true), _) => self.source("attribute", a.effective, b.effective),
                    (_, (false, true)) => Some(change(MadeOptional, Breaks::CODE)),
                    (_, (true, false)) => Some(change(MadeMandatory, Breaks::BOTH)),
                    _ => None,
                },
            );
        }
        // Even an optional attribute changes the length of a record.
        for (_, slot) in after
            .iter()
            .enumerate()
            .filter(|(to, _)| order.binary_search(to).is_err())
        {
            let (is, optional) = (
                &new[slot.effective],
                if is_optional(new, slot) {
                    "OPTIONAL "
                } else {
                    ""
                },
            );
            changes.push(
                Change::new("attribute", Added, Breaks::BOTH)
                    .named(&is.name)
                    .between(None, format!("{optional}{}", new.type_text(&is.ty))),
            );
        }
    }

    /// Whether two attributes may be one: they have the same type, types that come down to the same
    /// simple one and names that begin alike, or enumerations that keep half of the items.
    fn are_alike(self, was: &Attribute, is: &Attribute) -> bool {
        let resolved = |unit: &Unit, ty: &Type| -> (String, Vec<String>) {
            let mut ty = ty;
            while let Type::Defined(id) = ty {
                match &unit[*id].underlying {
                    Underlying::Type(inner) => ty = inner,
                    Underlying::Enumeration(it) => {
                        let items = it.items.iter().map(|item| item.name.to_ascii_uppercase());
                        return (String::new(), items.collect());
                    }
                    Underlying::Select(_) => break,
                }
            }
            (unit.type_text(ty), Vec::new())
        };
        let ((old, old_items), (new, new_items)) =
            (resolved(self.old, &was.ty), resolved(self.new, &is.ty));
        let (old_name, new_name) = (was.name.to_ascii_lowercase(), is.name.to_ascii_lowercase());
        let shared = old_items
            .iter()
            .filter(|item| new_items.contains(item))
            .count();
        match old_items.is_empty() {
            _ if self.retyped("", &was.ty, &is.ty).is_none() => true,
            true => {
                self.same(&old, &new)
                    && (old_name.starts_with(&new_name) || new_name.starts_with(&old_name))
            }
            false => shared * 2 >= old_items.len(),
        }
    }

    /// The subtypes of an entity of the new version that now declare an attribute which it had.
    fn heirs(self, entity: EntityId, name: &str) -> Vec<String> {
        let new = self.new;
        let declares = |it: &Entity| {
            it.attributes
                .iter()
                .any(|&id| new[id].original == id && self.same(&new[id].name, name))
        };
        let below = new
            .entities()
            .filter(|&(id, it)| id != entity && new.is_subtype(id, entity) && declares(it));
        // One that did not have it before only has a namesake.
        let had = |name_of_heir: &str| {
            self.old
                .find_entity(name_of_heir)
                .is_some_and(|it| self.old.find_attribute(it, name).is_some())
        };
        below
            .map(|(_, it)| it.name.clone())
            .filter(|heir| had(heir))
            .collect()
    }

    /// Derived and inverse attributes, which a file does not hold.
    pub(super) fn computed(
        self,
        part: &'static str,
        before: &[AttributeId],
        after: &[AttributeId],
        changes: &mut Vec<Change>,
    ) {
        let partners = self.pair_by_name(before, after);
        for (&a, partner) in before.iter().zip(&partners) {
            let Some(b) = partner.map(|to| after[to]) else {
                changes.push(Change::new(part, Removed, Breaks::CODE).named(&self.old[a].name));
                continue;
            };
            let retyped = self
                .retyped(part, &self.old[a].ty, &self.new[b].ty)
                .map(|mut change| {
                    change.breaks.files &= part == "inverse";
                    change.named(&self.new[b].name)
                });
            changes.extend(retyped.into_iter().chain(self.source(part, a, b)));
        }
        for (_, &id) in after
            .iter()
            .enumerate()
            .filter(|(to, _)| !partners.contains(&Some(*to)))
        {
            let is = &self.new[id];
            let files = part == "inverse" && !self.allows_any_count(&is.ty);
            changes.push(
                Change::new(part, Added, Breaks { files, code: false })
                    .named(&is.name)
                    .between(None, self.new.type_text(&is.ty)),
            );
        }
    }

    /// A change in how an attribute is computed.
    fn source(self, part: &'static str, before: AttributeId, after: AttributeId) -> Option<Change> {
        let text = |unit: &Unit, id: AttributeId| match &unit[id].kind {
            AttributeKind::Explicit => String::new(),
            AttributeKind::Derived(value) => unit.expr_text(value),
            AttributeKind::Inverse { attribute, .. } => format!("FOR {}", unit[*attribute].name),
        };
        let (old, new) = (text(self.old, before), text(self.new, after));
        (!self.same(&old, &new)).then(|| {
            Change::new(part, Changed, Breaks::NOTHING)
                .named(&self.new[after].name)
                .between(old, new)
        })
    }

    /// For each old attribute, the position of the new one of its name. Equal names pair in order.
    fn pair_by_name(self, before: &[AttributeId], after: &[AttributeId]) -> Vec<Option<usize>> {
        let mut positions: HashMap<_, Vec<_>> = HashMap::new();
        for (at, &id) in after.iter().enumerate().rev() {
            positions
                .entry(self.new[id].name.to_ascii_lowercase())
                .or_default()
                .push(at);
        }
        before
            .iter()
            .map(|&id| {
                positions
                    .get_mut(&self.old[id].name.to_ascii_lowercase())?
                    .pop()
            })
            .collect()
    }
}
