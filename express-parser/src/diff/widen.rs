//! Whether what a file holds for an old type is still valid for a new one.

use super::Versions;
use crate::schema::{
    Aggregate, AggregateKind, Declaration, Expr, ExprKind, Named, Select, Type, TypeId, Underlying,
    Unit, Width,
};

/// Recursive types have no end, so the comparison gives up at this depth.
const DEPTH: usize = 200;

impl Versions<'_> {
    /// A type of the same name counts as the same: its own changes are listed under its name.
    pub(super) fn widens(self, before: &Type, after: &Type) -> bool {
        let Self { old, new } = self;
        let (mut before, mut after) = (before, after);
        for _ in 0..DEPTH {
            (before, after) = match (before, after) {
                (_, Type::Defined(b))
                    if aliases(old, before).any(|a| self.same(&old[a].name, &new[*b].name)) =>
                {
                    return true;
                }
                (_, Type::Defined(b)) if !new[*b].where_rules.is_empty() => return false,
                (_, Type::Defined(b)) => match (&new[*b].underlying, root(old, before)) {
                    (Underlying::Type(after), _) => (before, after),
                    (Underlying::Select(b), Some(Underlying::Select(a))) => {
                        return a.members.iter().all(|&it| self.select_covers(b, it));
                    }
                    // Only a reference is written the same way inside and outside a select.
                    (Underlying::Select(b), _) => {
                        return matches!(before, Type::Entity(a) if self.select_covers(b, Named::Entity(*a)));
                    }
                    (Underlying::Enumeration(b), Some(Underlying::Enumeration(a))) => {
                        return a.items.iter().all(|item| {
                            b.items
                                .iter()
                                .any(|it| it.name.eq_ignore_ascii_case(&item.name))
                        });
                    }
                    (Underlying::Enumeration(_), _) => return false,
                },
                (Type::Defined(_), _) => match root(old, before) {
                    Some(Underlying::Type(before)) => (before, after),
                    Some(Underlying::Select(select)) => {
                        return select.leaves.iter().all(|leaf| matches!(leaf, Named::Entity(id) if self.widens(&Type::Entity(*id), after)));
                    }
                    _ => return false,
                },
                (Type::Aggregate(a), Type::Aggregate(b)) if self.aggregate_widens(a, b) => {
                    (&a.element, &b.element)
                }
                (Type::Entity(a), Type::Entity(b)) => {
                    return new
                        .find_entity(&old[*a].name)
                        .is_some_and(|a| new.is_subtype(a, *b));
                }
                (Type::String(a), Type::String(b)) | (Type::Binary(a), Type::Binary(b)) => {
                    return self.width_widens(a.as_deref(), b.as_deref());
                }
                (Type::Integer, Type::Integer | Type::Number)
                | (Type::Real(_), Type::Real(_) | Type::Number)
                | (Type::Number, Type::Number)
                | (Type::Boolean, Type::Boolean | Type::Logical)
                | (Type::Logical, Type::Logical) => return true,
                _ => return false,
            };
        }
        false
    }

    /// Whether a new select still takes every value of an old member.
    pub(super) fn select_covers(self, select: &Select, member: Named) -> bool {
        let covers = |leaf: &Named| match (*leaf, self.new.find(self.old.name_of(*leaf))) {
            (Named::Entity(_), Some(Declaration::Entity(id))) => self.new[id]
                .lineage
                .iter()
                .any(|&it| select.leaves.contains(&Named::Entity(it))),
            (Named::Type(_), Some(Declaration::Type(id))) => {
                select.leaves.contains(&Named::Type(id))
            }
            _ => false,
        };
        match member {
            Named::Type(id) => match &self.old[self.old.root_type(id)].underlying {
                Underlying::Select(nested) => nested.leaves.iter().all(covers),
                _ => covers(&member),
            },
            Named::Entity(_) => covers(&member),
        }
    }

    fn aggregate_widens(self, a: &Aggregate, b: &Aggregate) -> bool {
        let is_unique = |it: &Aggregate| it.unique || it.kind == AggregateKind::Set;
        let fits = match (sizes(self.old, a), sizes(self.new, b)) {
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            (_, new) => new == Some((0, i64::MAX)) || self.same_bounds(a, b),
        };
        fits && (is_unique(a) || !is_unique(b)) && (b.optional || !a.optional)
    }

    fn same_bounds(self, a: &Aggregate, b: &Aggregate) -> bool {
        let same_expr =
            |a: &Expr, b: &Expr| self.same(&self.old.expr_text(a), &self.new.expr_text(b));
        a.bounds
            .as_ref()
            .zip(b.bounds.as_ref())
            .is_some_and(|(a, b)| same_expr(&a.lower, &b.lower) && same_expr(&a.upper, &b.upper))
    }

    fn width_widens(self, before: Option<&Width>, after: Option<&Width>) -> bool {
        let (Some(a), Some(b)) = (before, after) else {
            return after.is_none();
        };
        let widths = self
            .old
            .constant_integer(&a.expr)
            .zip(self.new.constant_integer(&b.expr));
        widths.is_some_and(|(old, new)| {
            if b.fixed {
                a.fixed && old == new
            } else {
                old <= new
            }
        })
    }

    /// Whether a new inverse holds however many instances refer.
    pub(super) fn allows_any_count(self, ty: &Type) -> bool {
        matches!(ty, Type::Aggregate(it) if sizes(self.new, it) == Some((0, i64::MAX)))
    }

    /// Whether two types differ only in what generated code does not show: bounds and widths.
    pub(super) fn same_in_code(self, before: &Type, after: &Type) -> bool {
        match (before, after) {
            (Type::Aggregate(a), Type::Aggregate(b)) => {
                let length = |unit, it: &Aggregate| {
                    (it.kind == AggregateKind::Array).then(|| sizes(unit, it))
                };
                length(self.old, a) == length(self.new, b)
                    && a.optional == b.optional
                    && self.same_in_code(&a.element, &b.element)
            }
            (Type::String(_), Type::String(_))
            | (Type::Binary(_), Type::Binary(_))
            | (Type::Real(_) | Type::Number, Type::Real(_) | Type::Number) => true,
            _ => self.same(&self.old.type_text(before), &self.new.type_text(after)),
        }
    }
}

/// The least and the greatest number of members, if the bounds are constant.
fn sizes(unit: &Unit, aggregate: &Aggregate) -> Option<(i64, i64)> {
    let Some(bounds) = &aggregate.bounds else {
        return Some((0, i64::MAX));
    };
    let lower = unit.constant_integer(&bounds.lower)?;
    let upper = match bounds.upper.kind {
        ExprKind::Indeterminate => i64::MAX,
        _ => unit.constant_integer(&bounds.upper)?,
    };
    let length = upper.saturating_sub(lower).saturating_add(1);
    Some(if aggregate.kind == AggregateKind::Array {
        (length, length)
    } else {
        (lower, upper)
    })
}

/// A defined type and those that it is defined as.
fn aliases<'u>(unit: &'u Unit, ty: &Type) -> impl Iterator<Item = TypeId> + use<'u> {
    let id = |ty: &Type| {
        if let Type::Defined(id) = ty {
            Some(*id)
        } else {
            None
        }
    };
    std::iter::successors(id(ty), move |&it| {
        if let Underlying::Type(ty) = &unit[it].underlying {
            id(ty)
        } else {
            None
        }
    })
}

fn root<'u>(unit: &'u Unit, ty: &Type) -> Option<&'u Underlying> {
    aliases(unit, ty).last().map(|id| &unit[id].underlying)
}
