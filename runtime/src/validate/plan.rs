//! What there is to check on every instance of one shape, so that the rest costs nothing.

use express_dictionary::code::Rule;
use express_dictionary::{
    AggregateKind, AttributeIndex, AttributeKind, Bound, Dictionary, Domain, DomainIndex,
    EntityIndex, Member, Named, Shape, TypeBody,
};

use super::combination;
use super::derived::may_have_rules;
use super::scope::Governing;

pub(super) struct Plan<'m> {
    /// Why its entities may not form an instance, with the entity that forbids it.
    pub conflicts: Vec<(EntityIndex, String)>,
    /// Positions of explicit attributes, each with a type that asks more than loading has checked.
    pub values: Vec<(usize, DomainIndex)>,
    /// Derived attributes whose types may have rules.
    pub derived: Vec<&'m Member>,
    /// Inverse attributes that have a bound.
    pub inverses: Vec<InverseBound<'m>>,
    pub rules: Vec<(EntityIndex, &'m Rule)>,
}

impl<'m> Plan<'m> {
    pub fn new(dictionary: &'m Dictionary, shape: &'m Shape, governing: &Governing<'_>) -> Self {
        let mut values = Vec::new();
        for (position, member) in shape
            .explicit
            .iter()
            .enumerate()
            .filter(|(_, member)| !member.derived)
        {
            // A redeclaration narrows a type, but the rules of the wider one still hold.
            let own = shape
                .entities
                .iter()
                .rev()
                .flat_map(|&entity| &dictionary.entity_data(entity).attributes);
            let declarations = own
                .map(|&attribute| dictionary.attribute(attribute))
                .filter(|it| it.origin == member.origin);
            for domain in declarations.map(|declaration| declaration.domain) {
                if !is_plain(dictionary, domain) && !values.contains(&(position, domain)) {
                    values.push((position, domain));
                }
            }
        }
        let constraints = &dictionary.program().code.entities;
        let rules = |&entity: &EntityIndex| {
            constraints[entity]
                .rules
                .iter()
                .map(move |rule| (entity, rule))
        };
        let mut conflicts = combination::conflicts(dictionary, shape);
        conflicts.extend(governing.outsider(shape));
        Self {
            conflicts,
            values,
            derived: shape
                .members()
                .filter(|it| {
                    dictionary.attribute(it.attribute).kind == AttributeKind::Derived
                        && may_have_rules(dictionary, it.domain)
                })
                .collect(),
            inverses: shape
                .computed
                .iter()
                .filter_map(|member| InverseBound::new(dictionary, member))
                .collect(),
            rules: shape.entities.iter().flat_map(rules).collect(),
        }
    }
}

pub(super) struct InverseBound<'m> {
    pub member: &'m Member,
    pub entity: EntityIndex,
    pub through: AttributeIndex,
    /// A number of references up to which any is right, if none is right too.
    pub allowance: Option<usize>,
}

impl<'m> InverseBound<'m> {
    fn new(dictionary: &Dictionary, member: &'m Member) -> Option<Self> {
        let AttributeKind::Inverse(entity, through) = dictionary.attribute(member.attribute).kind
        else {
            return None;
        };
        let allowance = match dictionary.domain(member.domain) {
            Domain::Aggregate(of) => match (&of.lower, &of.upper) {
                (lower, upper) if !has_bounds(lower, upper) => return None,
                (Bound::Constant(0), &Bound::Constant(upper)) => usize::try_from(upper).ok(),
                _ => None,
            },
            _ => None,
        };
        Some(Self {
            member,
            entity,
            through,
            allowance,
        })
    }
}

fn has_bounds(lower: &Bound, upper: &Bound) -> bool {
    !matches!(
        (lower, upper),
        (Bound::None | Bound::Constant(0), Bound::None)
    )
}

/// Whether every value that loads as one of `domain` is sure to be valid.
pub(super) fn is_plain(dictionary: &Dictionary, mut domain: DomainIndex) -> bool {
    // A type may contain itself, so the search gives up.
    for _ in 0..16 {
        domain = match dictionary.domain(domain) {
            Domain::String(width, _) | Domain::Binary(width, _) => return *width == Bound::None,
            Domain::Aggregate(of)
                if of.unique
                    || of.kind == AggregateKind::Set
                    || has_bounds(&of.lower, &of.upper) =>
            {
                break;
            }
            Domain::Aggregate(of) => of.element,
            Domain::Named(Named::Type(ty)) => match dictionary.type_data(*ty).body {
                _ if !dictionary.program().code.types[*ty].is_empty() => break,
                TypeBody::Defined(underlying) => underlying,
                TypeBody::Enumeration(_) => return true,
                TypeBody::Select(_) => break,
            },
            Domain::Generic => break,
            _ => return true,
        };
    }
    false
}
