//! The LIKE operator (ISO 10303-11, 12.2.5).

use express_dictionary::code::Operator;

use super::datum::Datum;
use super::{Evaluator, Outcome};
use crate::value::Logical;

impl<'m> Evaluator<'m> {
    pub(super) fn like(&mut self, text: &Datum<'m>, pattern: &Datum<'m>) -> Outcome<Logical> {
        if text.is_unset() || pattern.is_unset() {
            return Ok(Logical::Unknown);
        }
        let strings = text.as_str().zip(pattern.as_str());
        let (text, pattern) =
            strings.ok_or_else(|| self.inapplicable(Operator::Like, text, pattern))?;
        self.spend((text.len() + 1).saturating_mul(pattern.len() + 1) / 8)?;
        Ok(matches(text, pattern).into())
    }
}

/// Follows all ways to match at once, so that many wildcards take no more time than few.
fn matches(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // Whether the pattern so far can match the first so many characters.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    let mut pattern = pattern.chars().peekable();
    while let Some(mut symbol) = pattern.next() {
        let negated = symbol == '!' && pattern.peek().is_some();
        if negated {
            symbol = pattern.next().unwrap_or(symbol);
        }
        let escaped = if symbol == '\\' { pattern.next() } else { None };
        if matches!(symbol, '*' | '&' | '$') && !negated {
            let mut running = false;
            for (end, reached) in reached.iter_mut().enumerate() {
                let next = text.get(end);
                running |= *reached;
                let may_end =
                    symbol == '*' || next.is_none() || (symbol == '$' && next == Some(&' '));
                *reached = running && may_end;
                running &= symbol != '$' || !may_end;
            }
            continue;
        }
        for (position, &character) in text.iter().enumerate().rev() {
            let fits = match symbol {
                '@' => character.is_ascii_alphabetic(),
                '^' => character.is_ascii_uppercase(),
                '#' => character.is_ascii_digit(),
                '?' => true,
                _ => character == escaped.unwrap_or(symbol),
            };
            reached[position + 1] = reached[position] && fits != negated;
        }
        reached[0] = false;
    }
    reached[text.len()]
}
