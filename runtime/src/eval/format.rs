//! FORMAT and VALUE: numbers to text and back (ISO 10303-11, 15.9 and 15.27).

use super::datum::{Datum, UNTYPED};

/// The widest field, and the most decimals.
const MAX_WIDTH: usize = 1_000;

/// `None` if `format` is neither symbolic nor a picture.
pub(super) fn format(number: &Datum<'_>, format: &str) -> Option<String> {
    match (format, number) {
        ("", Datum::Integer(..)) => symbolic(number, "7I"),
        ("", _) => symbolic(number, "10E"),
        _ if format.contains('#') => picture(number, format),
        _ => symbolic(number, format),
    }
}

/// The digits of a number without its sign, with halves rounded away from zero.
fn fixed(number: &Datum<'_>, decimals: usize) -> Option<String> {
    match *number {
        Datum::Integer(value, _) if decimals == 0 => Some(value.unsigned_abs().to_string()),
        _ => {
            let value = number.as_real()?.abs();
            Some(format!(
                "{:.decimals$}",
                if decimals == 0 { value.round() } else { value }
            ))
        }
    }
}

/// `[sign]width[.decimals]type` (15.9.1).
fn symbolic(number: &Datum<'_>, format: &str) -> Option<String> {
    let value = number.as_real()?;
    let (field, kind) = format.split_at_checked(format.len().checked_sub(1)?)?;
    let sizes = field.strip_prefix(['+', '-']).unwrap_or(field);
    let size = |digits: &str| {
        digits
            .parse::<usize>()
            .ok()
            .filter(|&size| size <= MAX_WIDTH)
    };
    let (width, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (size(width)?, Some(size(decimals)?)),
        None => (size(sizes)?, None),
    };
    let digits = match kind {
        "I" => fixed(number, 0)?,
        "F" => fixed(number, decimals.unwrap_or(6))?,
        "E" => {
            let decimals = decimals.unwrap_or(width.saturating_sub(7).max(1));
            let text = format!("{:.decimals$E}", value.abs());
            let (mantissa, exponent) = text.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = match field.starts_with('+') {
        _ if value < 0.0 => "-",
        true => "+",
        false => "",
    };
    let room = width.saturating_sub(sign.len());
    Some(match sizes.starts_with('0') {
        true => format!("{sign}{digits:0>room$}"),
        false => format!("{:>width$}", format!("{sign}{digits}")),
    })
}

/// A picture such as `(###,###.##)` (15.9.2). Where it has both `.` and `,` the last one is the
/// decimal mark.
fn picture(number: &Datum<'_>, picture: &str) -> Option<String> {
    let is_negative = number.as_real()? < 0.0;
    let mark = match (picture.rfind('.'), picture.rfind(',')) {
        (Some(point), Some(comma)) => Some(point.max(comma)),
        (point, _) => point.filter(|_| picture.matches('.').count() == 1),
    };
    let (whole, fraction) = picture.split_at(mark.unwrap_or(picture.len()));
    let digits = fixed(
        number,
        Some(fraction.matches('#').count()).filter(|&count| count <= MAX_WIDTH)?,
    )?;
    let (whole_digits, decimals) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut whole_digits = whole_digits.to_owned();
    if is_negative && !picture.contains(['+', '-', '(']) {
        whole_digits.insert(0, '-');
    }
    let literal = |symbol: char| match symbol {
        '+' | '-' if is_negative => '-',
        '-' | '(' | ')' if !is_negative => ' ',
        _ => symbol,
    };
    let mut reversed = Vec::new();
    let first_digit = whole.find('#');
    for (offset, symbol) in whole.char_indices().rev() {
        match symbol {
            '#' => reversed.push(whole_digits.pop().unwrap_or(' ')),
            '.' | ',' if matches!(&*whole_digits, "" | "-") => {
                reversed.push(whole_digits.pop().unwrap_or(' '))
            }
            _ => reversed.push(literal(symbol)),
        }
        // Digits for which the picture has no room are never dropped.
        if Some(offset) == first_digit {
            reversed.extend(whole_digits.drain(..).rev());
        }
    }
    reversed.extend(whole_digits.chars().rev().filter(|_| whole_digits != "0"));
    let mut decimals = decimals.chars();
    let fraction = fraction.chars().map(|symbol| {
        if symbol == '#' {
            decimals.next().unwrap_or('0')
        } else {
            literal(symbol)
        }
    });
    Some(reversed.into_iter().rev().chain(fraction).collect())
}

/// The number that a string spells as an EXPRESS literal with an optional sign; else `?`.
pub(super) fn value<'m>(text: &str) -> Datum<'m> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return Datum::Unset;
    }
    let real = || {
        text.parse()
            .ok()
            .filter(|real: &f64| real.is_finite())
            .map(|real| Datum::Real(real, UNTYPED))
    };
    text.parse()
        .ok()
        .map(|integer| Datum::Integer(integer, UNTYPED))
        .or_else(real)
        .unwrap_or_default()
}
