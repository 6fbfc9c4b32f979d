//! Whether one type is a specialization of another (9.2.7), as redeclarations and inverses need.

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    AggregateKind, AttributeId, AttributeKind, EntityId, Named, Type, TypeId, Underlying,
};

/// Recursive types make the comparison endless. One that takes this many steps counts as a match.
const STEPS: u32 = 2000;

impl Resolver<'_> {
    /// Checks the type of each redeclaration, and that each inverse can refer back.
    pub(super) fn check_attribute_types(&mut self) {
        let ids = (0..self.attributes.len() as u32).map(AttributeId);
        let found: Vec<_> = ids
            .flat_map(|id| [self.bad_narrowing(id), self.bad_inverse(id)])
            .flatten()
            .collect();
        self.found.extend(found);
    }

    fn bad_narrowing(&self, id: AttributeId) -> Option<Diagnostic> {
        let (unit, new) = (&self.unit, &self.unit[id]);
        let old = &unit[new.redeclares?];
        if self.specializes(&new.ty, &old.ty) {
            return None;
        }
        // An instance of several entities may be of both types, and published schemas count on it.
        let code = if self.holds_entities(&new.ty) && self.holds_entities(&old.ty) {
            Code::DoubtfulType
        } else {
            Code::Redeclaration
        };
        let message = format!(
            "`{}` is not a specialization of `{}`",
            unit.type_text(&new.ty),
            unit.type_text(&old.ty)
        );
        let found = Diagnostic::new(code, new.span, message)
            .label("a redeclaration can only narrow the type");
        Some(found.also(old.span, "declared here"))
    }

    fn bad_inverse(&self, id: AttributeId) -> Option<Diagnostic> {
        let (unit, inverse) = (&self.unit, &self.unit[id]);
        let AttributeKind::Inverse { attribute, .. } = inverse.kind else {
            return None;
        };
        let forward = &unit[attribute];
        let (code, fault) = if matches!(unit[forward.original].kind, AttributeKind::Inverse { .. })
        {
            (Code::Inverse, "which is an inverse itself".to_owned())
        } else if matches!(unit[forward.original].kind, AttributeKind::Derived(_)) {
            (Code::DoubtfulType, "which is derived".to_owned())
        } else if !self.can_refer(&forward.ty, Some(inverse.entity)) {
            let code = if self.holds_entities(&forward.ty) {
                Code::DoubtfulType
            } else {
                Code::Inverse
            };
            (
                code,
                format!("which cannot refer to `{}`", unit[inverse.entity].name),
            )
        } else {
            return None;
        };
        let found = Diagnostic::new(
            code,
            inverse.span,
            format!(
                "`{}` is the inverse of `{}`, {fault}",
                inverse.name, forward.name
            ),
        );
        Some(found.also(
            forward.span,
            format!("its type is `{}`", unit.type_text(&forward.ty)),
        ))
    }

    fn holds_entities(&self, ty: &Type) -> bool {
        self.can_refer(ty, None)
    }

    /// Whether a value of `ty` can hold an instance of `entity`, or of any entity.
    fn can_refer(&self, ty: &Type, entity: Option<EntityId>) -> bool {
        let unit = &self.unit;
        let fits = |other: EntityId| {
            entity.is_none_or(|id| {
                unit.is_subtype(id, other)
                    || unit.is_subtype(other, id)
                    || self.incomplete[id.index()]
                    || self.incomplete[other.index()]
            })
        };
        let (mut pending, mut seen) = (vec![ty], Vec::new());
        while let Some(ty) = pending.pop() {
            let members = match ty {
                Type::Generic(_) | Type::GenericEntity(_) => return true,
                Type::Entity(id) if fits(*id) => return true,
                Type::Aggregate(aggregate) => {
                    pending.push(&aggregate.element);
                    continue;
                }
                Type::Defined(id) => match unit.select_of(Named::Type(*id)) {
                    Some(select) if select.extensible || select.leaves.is_empty() => return true,
                    Some(select) => select.leaves.as_slice(),
                    None => &[Named::Type(*id)],
                },
                _ => continue,
            };
            for &member in members {
                match member {
                    Named::Entity(id) if fits(id) => return true,
                    Named::Type(id) if !seen.contains(&id) => {
                        seen.push(id);
                        if let Underlying::Type(inner) = &unit[id].underlying {
                            pending.push(inner);
                        }
                    }
                    _ => {}
                }
            }
        }
        false
    }

    pub(super) fn specializes(&self, narrow: &Type, wide: &Type) -> bool {
        self.narrows(narrow, wide, &mut { STEPS })
    }

    fn narrows(&self, narrow: &Type, wide: &Type, steps: &mut u32) -> bool {
        let unit = &self.unit;
        match (narrow, wide) {
            (Type::Generic(_), _) | (_, Type::Generic(_)) => return true,
            (Type::Entity(a), Type::Entity(b)) => {
                return unit.is_subtype(*a, *b) || self.incomplete[a.index()];
            }
            (Type::Defined(a), Type::Defined(b)) if self.same_family(*a, *b) => return true,
            _ if *steps == 0 => return true,
            _ => *steps -= 1,
        }
        let leaves = |ty: &Type| match ty {
            Type::Defined(id) => unit
                .select_of(Named::Type(*id))
                .map(|select| select.leaves.iter().map(leaf_type)),
            _ => None,
        };
        if let Some(mut leaves) = leaves(narrow) {
            return leaves.all(|leaf| self.narrows(&leaf, wide, steps));
        }
        if let Some(mut leaves) = leaves(wide) {
            return leaves.len() == 0 || leaves.any(|leaf| self.narrows(narrow, &leaf, steps));
        }
        match (self.unwrapped(narrow), self.unwrapped(wide)) {
            (Type::Aggregate(a), Type::Aggregate(b)) => {
                let kinds = (a.kind, b.kind);
                (a.kind == b.kind
                    || matches!(
                        kinds,
                        (AggregateKind::Set, AggregateKind::Bag) | (_, AggregateKind::Aggregate)
                    ))
                    && self.narrows(&a.element, &b.element, steps)
            }
            (Type::Generic(_), _)
            | (_, Type::Generic(_))
            | (Type::Entity(_) | Type::GenericEntity(_), Type::GenericEntity(_))
            | (Type::Integer, Type::Integer)
            | (Type::Integer | Type::Real(_), Type::Real(_))
            | (Type::Integer | Type::Real(_) | Type::Number, Type::Number)
            | (Type::Boolean, Type::Boolean)
            | (Type::Boolean | Type::Logical, Type::Logical)
            | (Type::String(_), Type::String(_))
            | (Type::Binary(_), Type::Binary(_)) => true,
            _ => false,
        }
    }

    /// Whether `narrow` is `wide`, is defined as it or extends it.
    fn same_family(&self, narrow: TypeId, wide: TypeId) -> bool {
        let base = |&id: &TypeId| match &self.unit[id].underlying {
            Underlying::Type(Type::Defined(base)) => Some(*base),
            Underlying::Enumeration(it) => it.based_on,
            Underlying::Select(it) => it.based_on,
            Underlying::Type(_) => None,
        };
        std::iter::successors(Some(narrow), base).any(|id| id == wide)
    }

    fn unwrapped<'t>(&'t self, ty: &'t Type) -> &'t Type {
        let Type::Defined(id) = ty else { return ty };
        if let Underlying::Type(root) = &self.unit[self.unit.root_type(*id)].underlying {
            root
        } else {
            ty
        }
    }
}

fn leaf_type(leaf: &Named) -> Type {
    match *leaf {
        Named::Entity(id) => Type::Entity(id),
        Named::Type(id) => Type::Defined(id),
    }
}
