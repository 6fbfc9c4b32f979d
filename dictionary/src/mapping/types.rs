//! What conversion asks of a type.

use std::ops::RangeInclusive;

use crate::reflect::{AggregateDef, AggregateKind, AttributeDef, Bound, Type, TypeDef, TypeKind};

/// The items of an enumeration; none for another type.
pub fn items(ty: TypeDef<'_>) -> Vec<&str> {
    match ty.kind() {
        TypeKind::Enumeration(items) => items,
        _ => Vec::new(),
    }
}

/// How many members an aggregate may have, as far as the schema alone says.
pub fn size_range(of: AggregateDef<'_>) -> RangeInclusive<usize> {
    match (of.kind(), of.bounds()) {
        (AggregateKind::Array, (Bound::Constant(first), Bound::Constant(last))) => {
            let size = (first.abs_diff(last) as usize).saturating_add(1);
            size..=size
        }
        (AggregateKind::Array, _) => 0..=usize::MAX,
        (_, (Bound::Constant(least), most)) => usize::try_from(least).unwrap_or(0)..=limit(most),
        (_, (_, most)) => 0..=limit(most),
    }
}

/// How many instances an INVERSE attribute may count.
pub fn inverse_range(inverse: AttributeDef<'_>) -> RangeInclusive<usize> {
    match inverse.data_type() {
        Type::Aggregate(of) => size_range(of),
        _ => 1..=1,
    }
}

/// The most that a width or an upper bound allows.
pub fn limit(bound: Bound<'_>) -> usize {
    match bound {
        Bound::Constant(most) => usize::try_from(most).unwrap_or(0),
        _ => usize::MAX,
    }
}

/// Whether a type is a select, under its own name or another.
pub fn is_select(ty: Type<'_>) -> bool {
    matches!(ty, Type::Defined(select) if select.leaves().next().is_some())
}

/// The leaves of a select, or else the type itself.
pub fn choices(ty: Type<'_>) -> Vec<Type<'_>> {
    match ty {
        Type::Defined(select) if is_select(ty) => select.leaves().collect(),
        _ => vec![ty],
    }
}

/// What a type comes down to, inside any aggregates.
pub fn innermost(ty: Type<'_>) -> Type<'_> {
    match ty.resolved() {
        Type::Aggregate(of) => innermost(element(of)),
        other => other,
    }
}

/// The type of an aggregate's members. For a list of itself that is GENERIC, so that every descent ends.
pub fn element(of: AggregateDef<'_>) -> Type<'_> {
    let (mut seen, mut inner) = (Vec::new(), of.element().resolved());
    while let Type::Aggregate(next) = inner {
        if seen.contains(&next) {
            return Type::Generic;
        }
        seen.push(next);
        inner = next.element().resolved();
    }
    of.element()
}
