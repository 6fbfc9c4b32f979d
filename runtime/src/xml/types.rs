//! What reading and writing both ask of a type.

use express_dictionary::{
    Aggregate, AggregateKind, Bound, Dictionary, Domain, DomainIndex, Form, Member, TypeBody,
    TypeIndex,
};

use crate::store::MAX_NESTING;

/// The type that a value should have.
#[derive(Debug, Clone, Copy)]
pub(super) struct Due {
    pub form: Form,
    /// `NONE` inside the wrapper of an enumeration.
    pub domain: DomainIndex,
}

impl Due {
    #[inline]
    pub fn of(dictionary: &Dictionary, domain: DomainIndex) -> Self {
        let form: Form = dictionary.form(domain);
        Self { form, domain }
    }

    /// As in Part 21, an attribute's first declaration decides whether its values name their types.
    #[inline]
    pub fn of_member(dictionary: &Dictionary, member: &Member) -> Self {
        let (form, domain): (Form, DomainIndex) = (member.form, member.domain);
        if member.origin == member.attribute {
            return Self { form, domain };
        }
        let declared: Self = Self::of(dictionary, dictionary.attribute(member.origin).domain);
        match (declared.leaf(dictionary).form, Self { form, domain }) {
            (Form::Select(_), _) => declared,
            (_, narrowed) => narrowed,
        }
    }

    /// What stands inside a typed value.
    pub fn inside(dictionary: &Dictionary, ty: TypeIndex) -> Self {
        match dictionary.type_data(ty).body {
            TypeBody::Defined(domain) => Self::of(dictionary, domain),
            _ => Self {
                form: dictionary.type_form(ty),
                domain: DomainIndex::NONE,
            },
        }
    }

    /// The type of an aggregate's members.
    #[inline]
    pub fn member(self, dictionary: &Dictionary) -> Option<Self> {
        match self.form {
            Form::Aggregate(element, _) => Some(Self::of(dictionary, element)),
            _ => None,
        }
    }

    /// The aggregates inside this one, from the outermost.
    pub fn rows(self, dictionary: &Dictionary) -> impl Iterator<Item = Self> {
        let levels = std::iter::successors(self.member(dictionary), |it| it.member(dictionary));
        levels.take(MAX_NESTING).filter(|it| it.is_aggregate())
    }

    /// The type inside all aggregates.
    #[inline]
    pub fn leaf(self, dictionary: &Dictionary) -> Self {
        let levels = std::iter::successors(Some(self), |it| it.member(dictionary));
        levels.take(MAX_NESTING).last().unwrap_or(self)
    }

    #[inline]
    pub fn is_aggregate(self) -> bool {
        matches!(self.form, Form::Aggregate(..))
    }

    /// Whether its values are written as text.
    #[inline]
    pub fn is_simple(self) -> bool {
        !matches!(
            self.form,
            Form::Entity(_)
                | Form::Select(_)
                | Form::Aggregate(..)
                | Form::Generic
                | Form::GenericEntity
        )
    }

    /// The type expression behind any names.
    pub fn expression(self, dictionary: &Dictionary) -> Option<&Domain> {
        let domain: &Domain = dictionary.data().domains.get(self.domain)?;
        let Some(named) = dictionary.named_type(self.domain) else {
            return Some(domain);
        };
        match dictionary
            .type_data(dictionary.type_chain(named).last()?)
            .body
        {
            TypeBody::Defined(underlying) => Some(dictionary.domain(underlying)),
            _ => None,
        }
    }

    /// The fewest and the most members of an aggregate, as far as the schema alone tells.
    pub fn counts(self, dictionary: &Dictionary) -> (usize, usize) {
        let Some(Domain::Aggregate(Aggregate {
            kind, lower, upper, ..
        })) = self.expression(dictionary)
        else {
            return (0, usize::MAX);
        };
        let number = |bound: &Bound| match *bound {
            Bound::Constant(number) => Some(number),
            _ => None,
        };
        let (lower, upper): (Option<i64>, Option<i64>) = match kind {
            AggregateKind::Array => {
                let bounds: Option<(i64, i64)> = number(lower).zip(number(upper));
                let count =
                    bounds.and_then(|(first, last)| last.checked_sub(first)?.checked_add(1));
                (count, count)
            }
            _ => (number(lower), number(upper)),
        };
        let size = |count: Option<i64>| usize::try_from(count?).ok();
        (size(lower).unwrap_or(0), size(upper).unwrap_or(usize::MAX))
    }

    /// Whether it is an aggregate whose order means something.
    pub fn is_ordered(self, dictionary: &Dictionary) -> bool {
        let is_loose = |of: &Aggregate| matches!(of.kind, AggregateKind::Set | AggregateKind::Bag);
        matches!(self.expression(dictionary), Some(Domain::Aggregate(of)) if !is_loose(of))
    }

    /// The number of members, if the type allows only one.
    pub fn fixed_count(self, dictionary: &Dictionary) -> Option<usize> {
        let (fewest, most): (usize, usize) = self.counts(dictionary);
        (fewest == most && most > 0).then_some(most)
    }
}

/// Whether an attribute is a mandatory aggregate that may be empty. Exporters leave that out.
#[inline]
pub(super) fn is_empty_if_absent(dictionary: &Dictionary, member: &Member) -> bool {
    let due: Due = Due {
        form: member.form,
        domain: member.domain,
    };
    !member.optional && !member.derived && due.is_aggregate() && due.counts(dictionary).0 == 0
}
