//! The operators on numbers, strings and binaries (ISO 10303-11, 12.1, 12.3 and 12.5).

use express_dictionary::code::Operator;

use super::datum::{Datum, UNTYPED};
use super::{Evaluator, Failure, Outcome};

impl<'m> Evaluator<'m> {
    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        left: Datum<'m>,
        right: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        if let Some((first, second)) = left.as_real().zip(right.as_real()) {
            return numeric(operator, (&left, right), (first, second))
                .ok_or_else(|| self.undefined(operator, &left, right));
        }
        match (&left, right) {
            (Datum::Unset, _) | (_, Datum::Unset) => Ok(Datum::Unset),
            _ if left.size().is_some() || right.size().is_some() => {
                self.aggregate_operation(operator, left, right)
            }
            (Datum::Binary(first, _), Datum::Binary(second, _)) if operator == Operator::Add => Ok(
                Datum::Binary(self.concatenate(first, second)?.into(), UNTYPED),
            ),
            _ => match left.as_str().zip(right.as_str()) {
                Some((first, second)) if operator == Operator::Add => {
                    Ok(Datum::text(&self.concatenate(first, second)?))
                }
                _ => Err(self.inapplicable(operator, &left, right)),
            },
        }
    }

    fn concatenate(&mut self, first: &str, second: &str) -> Outcome<String> {
        let size = first.len() + second.len();
        self.allow(size, size / 16)?;
        Ok([first, second].concat())
    }

    /// Characters or bits from one index to another; `?` unless both lie inside, in order.
    pub(super) fn substring(
        &mut self,
        value: &Datum<'m>,
        limits: Option<(i64, i64)>,
    ) -> Outcome<Datum<'m>> {
        let text = match value {
            Datum::Unset => return Ok(Datum::Unset),
            Datum::Binary(bits, _) => bits,
            _ => value
                .as_str()
                .ok_or_else(|| self.expected("a value that has indices", value))?,
        };
        self.spend(text.len() / 16)?;
        let part = limits.and_then(|(first, last)| {
            let skipped = usize::try_from(first).ok()?.checked_sub(1)?;
            let more = usize::try_from(last.checked_sub(first)?).ok()?;
            let mut offsets = text
                .char_indices()
                .map(|(offset, _)| offset)
                .chain([text.len()]);
            Some(&text[offsets.nth(skipped)?..offsets.nth(more)?])
        });
        Ok(match (part, value) {
            (None, _) => Datum::Unset,
            (Some(bits), Datum::Binary(..)) => Datum::Binary(bits.into(), UNTYPED),
            (Some(text), _) => Datum::text(text),
        })
    }

    #[cold]
    fn undefined(&self, operator: Operator, left: &Datum<'m>, right: &Datum<'m>) -> Failure {
        let divides = matches!(operator, Operator::Divide | Operator::Div | Operator::Mod);
        let why = if divides && right.as_real() == Some(0.0) {
            "is a division by zero"
        } else {
            "has no value in range"
        };
        Failure::new(format!(
            "{} {} {} {why}",
            self.show(left),
            operator.as_str(),
            self.show(right)
        ))
    }
}

/// `None` where the result is undefined or out of range.
#[inline]
fn numeric<'m>(
    operator: Operator,
    operands: (&Datum<'m>, &Datum<'m>),
    (left, right): (f64, f64),
) -> Option<Datum<'m>> {
    let integer = match (operator, operands) {
        (Operator::Add, (Datum::Integer(left, _), Datum::Integer(right, _))) => {
            left.checked_add(*right)
        }
        (Operator::Subtract, (Datum::Integer(left, _), Datum::Integer(right, _))) => {
            left.checked_sub(*right)
        }
        (Operator::Multiply, (Datum::Integer(left, _), Datum::Integer(right, _))) => {
            left.checked_mul(*right)
        }
        (Operator::Power, (Datum::Integer(left, _), Datum::Integer(right @ 0.., _))) => {
            left.checked_pow(u32::try_from(*right).ok()?)
        }
        (Operator::Div, (left, right)) => floor_division(left, right).map(|(quotient, _)| quotient),
        (Operator::Mod, (left, right)) => {
            floor_division(left, right).map(|(_, remainder)| remainder)
        }
        _ => {
            let real = match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
                Operator::Divide => left / right,
                _ => left.powf(right),
            };
            return real.is_finite().then_some(Datum::Real(real, UNTYPED));
        }
    };
    integer.map(|value| Datum::Integer(value, UNTYPED))
}

/// 12.1: reals are truncated first, and the remainder has the sign of the divisor.
fn floor_division(left: &Datum<'_>, right: &Datum<'_>) -> Option<(i64, i64)> {
    let whole = |value: &Datum<'_>| {
        value
            .as_integer()
            .or_else(|| Datum::Real(value.as_real()?.trunc(), UNTYPED).as_integer())
    };
    let (left, right) = (whole(left)?, whole(right)?);
    let (quotient, remainder) = (left.checked_div(right)?, left.checked_rem(right)?);
    Some(match remainder != 0 && (remainder < 0) != (right < 0) {
        true => (quotient - 1, remainder + right),
        false => (quotient, remainder),
    })
}
