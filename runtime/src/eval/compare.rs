//! Value and instance comparison (ISO 10303-11, 12.2).

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::rc::Rc;

use express_dictionary::code::Operator;
use express_dictionary::{AggregateKind, Form};

use super::datum::Datum;
use super::{Evaluator, Outcome};
use crate::value::Logical;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equality {
    /// `=`: instances are equal if their attributes are.
    Value,
    /// `:=:`: an instance equals only itself.
    Instance,
}

#[inline]
pub(super) fn not(value: Logical) -> Logical {
    value.to_bool().map_or(value, |value| (!value).into())
}

#[inline]
pub(super) fn is_comparison(operator: Operator) -> bool {
    use Operator::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    matches!(
        operator,
        Equal | NotEqual | Less | Greater | LessEqual | GreaterEqual
    )
}

/// Whether a comparison holds for operands in this order.
#[inline]
pub(super) fn satisfies(order: Ordering, comparison: Operator) -> bool {
    match comparison {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::Greater => order.is_gt(),
        Operator::LessEqual => order.is_le(),
        _ => order.is_ge(),
    }
}

impl<'m> Evaluator<'m> {
    /// Compares members of aggregates, and attributes. Two values that selects hold as different types
    /// are distinct, however alike they are.
    #[inline]
    pub fn equal(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        equality: Equality,
    ) -> Outcome<Logical> {
        Ok(match self.alike(left, right, equality)? {
            Logical::True if left.is_selected() && right.is_selected() => {
                (left.tag() == right.tag()).into()
            }
            verdict => verdict,
        })
    }

    /// Values of different kinds, as a select holds them, are not alike.
    #[inline]
    pub(super) fn alike(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        equality: Equality,
    ) -> Outcome<Logical> {
        Ok(match (left, right) {
            (Datum::Integer(left, _), Datum::Integer(right, _)) => (left == right).into(),
            (Datum::Item(left, _), Datum::Item(right, _)) => (left == right).into(),
            (Datum::Instance(left), Datum::Instance(right))
                if left == right || equality == Equality::Instance =>
            {
                (left == right).into()
            }
            (Datum::Str(left, _), Datum::Str(right, _)) if left.len() < 64 => {
                (left == right).into()
            }
            (Datum::Unset, _) | (_, Datum::Unset) => Logical::Unknown,
            _ => return self.equal_otherwise(left, right, equality),
        })
    }

    fn equal_otherwise(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        equality: Equality,
    ) -> Outcome<Logical> {
        match (left, right) {
            (Datum::Built(left), Datum::Built(right)) if Rc::ptr_eq(left, right) => {
                Ok(Logical::True)
            }
            (Datum::Instance(_) | Datum::Built(_), _) if equality == Equality::Instance => {
                Ok(Logical::False)
            }
            (Datum::Instance(first), Datum::Instance(second)) => {
                // A pair that is met again lies on a cycle, which shows no difference by itself.
                if !self.comparing.insert((*first, *second)) {
                    return Ok(Logical::True);
                }
                let outcome = self.equal_instances(left, right);
                self.comparing.remove(&(*first, *second));
                outcome
            }
            (Datum::Instance(_) | Datum::Built(_), _) => self.equal_instances(left, right),
            (Datum::Stored(..) | Datum::Aggregate(..), _) => {
                self.equal_aggregates(left, right, equality)
            }
            _ => Ok((self.order(left, right)? == Some(Ordering::Equal)).into()),
        }
    }

    fn equal_instances(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Logical> {
        self.step()?;
        let Some((shape, other)) = self.shape_of(left).zip(self.shape_of(right)) else {
            return Ok(Logical::False);
        };
        if shape.entities.len() != other.entities.len()
            || !shape.leaves.iter().all(|&entity| other.is(entity))
        {
            return Ok(Logical::False);
        }
        // Nothing is known of a record whose entity the schema lacks.
        let mut result = if shape.entities.is_empty() {
            Logical::Unknown
        } else {
            Logical::True
        };
        let is_partial = |value: &Datum<'m>| matches!(value, Datum::Built(built) if built.partial);
        let is_partial = is_partial(left) || is_partial(right);
        for (position, member) in shape
            .explicit
            .iter()
            .enumerate()
            .filter(|(_, member)| !member.derived)
        {
            if is_partial
                && !shape
                    .leaves
                    .contains(&self.dictionary.attribute(member.origin).entity)
            {
                continue;
            }
            let (left, right) = (
                self.explicit(left, shape, position)?,
                self.attribute(right, member.origin)?,
            );
            result = result.min(self.deeper(|this| this.equal(&left, &right, Equality::Value))?);
            if result == Logical::False {
                break;
            }
        }
        Ok(result)
    }

    fn equal_aggregates(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        equality: Equality,
    ) -> Outcome<Logical> {
        self.step()?;
        let Some(size) = left.size().filter(|_| left.size() == right.size()) else {
            return Ok(Logical::False);
        };
        let layouts = [self.layout(left), self.layout(right)];
        if layouts
            .iter()
            .any(|(kind, _)| matches!(kind, AggregateKind::Set | AggregateKind::Bag))
        {
            return self.is_subset(left, right, equality);
        }
        if layouts
            .iter()
            .all(|(kind, _)| *kind == AggregateKind::Array)
            && layouts[0] != layouts[1]
        {
            return Ok(Logical::False);
        }
        let mut result = Logical::True;
        for position in 0..size {
            self.spend(1)?;
            let (left, right) = (self.member(left, position)?, self.member(right, position)?);
            result = result.min(self.equal(&left, &right, equality)?);
            if result == Logical::False {
                break;
            }
        }
        Ok(result)
    }

    /// `<`, `>`, `<=` and `>=`. On aggregates the last two are subset and superset (12.6.5, 12.6.6).
    pub(super) fn ordered(
        &mut self,
        operator: Operator,
        left: &Datum<'m>,
        right: &Datum<'m>,
    ) -> Outcome<Logical> {
        let are_aggregates = || left.size().is_some() && right.size().is_some();
        let holds = match (self.order(left, right)?, operator) {
            (Some(order), _) => satisfies(order, operator),
            _ if left.is_unset() || right.is_unset() => return Ok(Logical::Unknown),
            (_, Operator::LessEqual) if are_aggregates() => {
                return self.is_subset(left, right, Equality::Instance);
            }
            (_, Operator::GreaterEqual) if are_aggregates() => {
                return self.is_subset(right, left, Equality::Instance);
            }
            _ => return Err(self.inapplicable(operator, left, right)),
        };
        Ok(holds.into())
    }

    /// The order of two simple values or items, if they have one.
    #[inline]
    fn order(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Option<Ordering>> {
        Ok(match (left, right) {
            (Datum::Integer(left, _), Datum::Integer(right, _)) => Some(left.cmp(right)),
            (Datum::Integer(..) | Datum::Real(..), _) => right
                .as_real()
                .and_then(|right| left.as_real()?.partial_cmp(&right)),
            (Datum::Logical(left, _), Datum::Logical(right, _)) => Some(left.cmp(right)),
            (Datum::Binary(left, _), Datum::Binary(right, _)) => {
                Some(self.order_text(left, right)?)
            }
            (Datum::Item(first, _), Datum::Item(second, _)) => {
                let symbols = self.dictionary.symbols();
                [left, right].into_iter().find_map(|item| {
                    match self.dictionary.type_form(item.tag()?) {
                        Form::Enumeration(ty) => Some(
                            symbols
                                .position(ty, *first)?
                                .cmp(&symbols.position(ty, *second)?),
                        ),
                        _ => None,
                    }
                })
            }
            _ => match left.as_str().zip(right.as_str()) {
                Some((left, right)) => Some(self.order_text(left, right)?),
                None => None,
            },
        })
    }

    #[inline]
    fn order_text(&mut self, left: &str, right: &str) -> Outcome<Ordering> {
        self.spend(left.len().min(right.len()) / 64)?;
        Ok(left.cmp(right))
    }

    /// A number that equal values share, or `None` if the value holds a `?` and so equals nothing.
    pub fn fingerprint(&mut self, value: &Datum<'m>, equality: Equality) -> Outcome<Option<u64>> {
        self.step()?;
        let hasher = foldhash::fast::FixedState::default();
        Ok(Some(match value {
            Datum::Unset => return Ok(None),
            Datum::Logical(value, _) => *value as u64,
            // Adding zero makes -0.0 into 0.0.
            Datum::Integer(..) | Datum::Real(..) => {
                hasher.hash_one(value.as_real().map(|real| (real + 0.0).to_bits()))
            }
            Datum::Str(text, _) => self
                .spend(text.len() / 16)
                .map(|()| hasher.hash_one(text))?,
            Datum::Text(text, _) | Datum::Binary(text, _) => self
                .spend(text.len() / 16)
                .map(|()| hasher.hash_one(text))?,
            Datum::Item(item, _) => hasher.hash_one(item),
            Datum::Instance(_) | Datum::Built(_) if equality == Equality::Value => 0,
            Datum::Instance(slot) => hasher.hash_one(slot),
            Datum::Built(built) => hasher.hash_one(Rc::as_ptr(built)),
            Datum::Stored(..) | Datum::Aggregate(..) => {
                // A sum, because the order of a BAG or a SET does not count.
                let mut sum = 0_u64;
                for position in 0..self.size(value)? {
                    let member = self.member(value, position)?;
                    let Some(member) = self.fingerprint(&member, equality)? else {
                        return Ok(None);
                    };
                    sum = sum.wrapping_add(member);
                }
                hasher.hash_one(sum)
            }
        }))
    }
}
