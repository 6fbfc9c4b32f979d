//! The built-in functions (ISO 10303-11, clause 15) and the unary operators.

use express_dictionary::AggregateKind;
use express_dictionary::code::{Builtin, Expr};

use super::compare::{Equality, not};
use super::datum::{Bounds, Datum, UNTYPED};
use super::{Evaluator, Failure, Outcome, format};
use crate::value::Logical;

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn builtin(
        &mut self,
        function: Builtin,
        arguments: &'m [Expr],
    ) -> Outcome<Datum<'m>> {
        let (value, second) = match arguments {
            [only] => (self.eval(only)?, None),
            [first, second] => (self.eval(first)?, Some(second)),
            _ => {
                return Err(Failure::new(format!(
                    "{} has the wrong number of arguments",
                    function.as_str()
                )));
            }
        };
        match (function, second) {
            (Builtin::Nvl, Some(substitute)) if value.is_unset() => self.eval(substitute),
            (Builtin::Nvl, _) => Ok(value),
            (_, Some(second)) => self
                .eval(second)
                .and_then(|second| self.of_two(function, &value, &second)),
            (Builtin::Exists, _) => Ok((!value.is_unset()).into()),
            (Builtin::Not, _) => Ok(not(self.logical(&value)?).into()),
            (Builtin::Typeof, _) => self.type_of(&value),
            (Builtin::Odd | Builtin::ValueUnique, _) if value.is_unset() => {
                Ok(Logical::Unknown.into())
            }
            _ if value.is_unset() => Ok(value),
            (Builtin::Sizeof, _) => self.size(&value).map(Datum::count),
            (Builtin::Hiindex, _) => {
                let last = self
                    .layout(&value)
                    .1
                    .checked_add(self.size(&value)? as i64 - 1);
                Ok(last.map_or(Datum::Unset, |last| Datum::Integer(last, UNTYPED)))
            }
            _ => self.of_one(function, &value),
        }
    }

    #[inline(never)]
    fn of_one(&mut self, function: Builtin, value: &Datum<'m>) -> Outcome<Datum<'m>> {
        let result = match (function, value) {
            (Builtin::Loindex, _) => self
                .size(value)
                .map(|_| Some(Datum::Integer(self.layout(value).1, UNTYPED)))?,
            (Builtin::Lobound | Builtin::Hibound, _) => {
                let bound = self.declared_bound(value, function == Builtin::Hibound)?;
                Some(bound.map_or(Datum::Unset, |bound| Datum::Integer(bound, UNTYPED)))
            }
            (Builtin::Rolesof, _) => Some(self.roles_of(value)?),
            (Builtin::ValueUnique, _) => Some(self.value_unique(value)?.into()),
            (Builtin::Blength, Datum::Binary(bits, _)) => Some(Datum::count(bits.len())),
            (Builtin::Length | Builtin::Value, _) => {
                self.spend(value.as_str().map_or(0, str::len) / 16)?;
                value.as_str().map(|text| match function {
                    Builtin::Length => Datum::count(text.chars().count()),
                    _ => format::value(text),
                })
            }
            (Builtin::Odd, _) => value.as_integer().map(|integer| (integer % 2 != 0).into()),
            (Builtin::Plus, Datum::Integer(integer, _)) => Some(Datum::Integer(*integer, UNTYPED)),
            (Builtin::Minus, Datum::Integer(integer, _)) => {
                integer.checked_neg().map(|it| Datum::Integer(it, UNTYPED))
            }
            (Builtin::Abs, Datum::Integer(integer, _)) => {
                integer.checked_abs().map(|it| Datum::Integer(it, UNTYPED))
            }
            _ => value
                .as_real()
                .and_then(|real| of_real(function, real))
                .map(|real| Datum::Real(real, UNTYPED)),
        };
        result.ok_or_else(|| {
            Failure::new(format!(
                "{}({}) is not defined",
                function.as_str(),
                self.show(value)
            ))
        })
    }

    #[inline(never)]
    fn of_two(
        &mut self,
        function: Builtin,
        first: &Datum<'m>,
        second: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let result = match function {
            Builtin::ValueIn => Some(self.contains(first, second, Equality::Value)?.into()),
            _ if first.is_unset() || second.is_unset() => Some(Datum::Unset),
            Builtin::Usedin => Some(self.used_in_named(first, second)?),
            Builtin::Format => {
                let text = second
                    .as_str()
                    .and_then(|picture| format::format(first, picture));
                self.spend(text.as_ref().map_or(0, String::len))?;
                text.map(|text| Datum::text(&text))
            }
            // 15.4: the result lies between -PI/2 and PI/2, and a zero divisor gives one of these.
            _ => {
                let ratio = first
                    .as_real()
                    .zip(second.as_real())
                    .map(|(first, second)| first / (second + 0.0));
                ratio
                    .filter(|ratio| !ratio.is_nan())
                    .map(|ratio| Datum::Real(ratio.atan(), UNTYPED))
            }
        };
        let name = function.as_str();
        result.ok_or_else(|| {
            Failure::new(format!(
                "{name}({}, {}) is not defined",
                self.show(first),
                self.show(second)
            ))
        })
    }

    fn declared_bound(&mut self, aggregate: &Datum<'m>, upper: bool) -> Outcome<Option<i64>> {
        let size = self.size(aggregate)? as i64;
        let (domain, bounds) = match aggregate {
            Datum::Stored(stored, _) => (stored.domain, Bounds::Declared(stored.owner)),
            Datum::Aggregate(aggregate, _) => (aggregate.domain, aggregate.bounds),
            _ => return Ok(None),
        };
        match (self.layout(aggregate), bounds, self.aggregation(domain)) {
            ((AggregateKind::Array, first), ..) => {
                Ok(first.checked_add(if upper { size - 1 } else { 0 }))
            }
            (_, Bounds::Known(low, high), _) => Ok(if upper { high } else { Some(low) }),
            (_, Bounds::Declared(owner), Some((_, of))) if upper => {
                self.bound_for(owner, &of.upper)
            }
            (_, Bounds::Declared(owner), Some((_, of))) => {
                Ok(self.bound_for(owner, &of.lower)?.or(Some(0)))
            }
            _ => Ok(None),
        }
    }
}

/// `None` outside the function's domain.
fn of_real(function: Builtin, real: f64) -> Option<f64> {
    let result = match function {
        Builtin::Plus => real,
        Builtin::Minus => -real,
        Builtin::Abs => real.abs(),
        Builtin::Acos => real.acos(),
        Builtin::Asin => real.asin(),
        Builtin::Cos => real.cos(),
        Builtin::Exp => real.exp(),
        Builtin::Log => real.ln(),
        Builtin::Log2 => real.log2(),
        Builtin::Log10 => real.log10(),
        Builtin::Sin => real.sin(),
        Builtin::Sqrt => real.sqrt(),
        Builtin::Tan => real.tan(),
        _ => return None,
    };
    result.is_finite().then_some(result)
}
