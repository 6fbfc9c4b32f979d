//! The values that a facet allows.

use std::cmp::Ordering;

use regex_automata::meta::Regex;

use super::time::Temporal;
use crate::Answer;

/// IDS's tolerance for the equality of reals, both relative and absolute.
const TOLERANCE: f64 = 1e-6;

/// A `simpleValue` is an enumeration of one. A value must be one of the enumeration, fit one of the
/// patterns, and keep all limits.
#[derive(Debug, Default)]
pub(super) struct Restriction {
    pub enumeration: Vec<String>,
    pub patterns: Vec<(String, Regex)>,
    pub limits: Vec<Limit>,
}

#[derive(Debug)]
pub(super) struct Limit {
    pub measure: Measure,
    /// How the measure may stand to the bound.
    pub allowed: &'static [Ordering],
    pub bound: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Value,
    Length,
    Digits,
    Decimals,
}

/// An `xs:double`.
pub(super) fn real(text: &str) -> Option<f64> {
    let is_plain: bool = !text.contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E'));
    (is_plain || text.trim().ends_with("INF")).then(|| text.trim().parse().ok())?
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text.trim() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

impl Restriction {
    /// Whether it is nothing but a list of values.
    pub fn is_plain(&self) -> bool {
        self.patterns.is_empty() && self.limits.is_empty() && !self.enumeration.is_empty()
    }

    pub fn allows_text(&self, text: &str) -> bool {
        (self.enumeration.is_empty() || self.enumeration.iter().any(|it| it == text))
            && (self.patterns.is_empty() || self.patterns.iter().any(|it| it.1.is_match(text)))
            && self.limits.iter().all(|it| it.holds_for_text(text))
    }

    pub fn allows(&self, value: &Answer) -> bool {
        let (number, equals): (f64, &dyn Fn(&str) -> bool) = match value {
            Answer::Text(text) => return self.allows_text(text),
            Answer::Bool(own) => (f64::NAN, &|it| boolean(it) == Some(*own)),
            Answer::Integer(own) => (*own as f64, &|it| it.trim().parse() == Ok(*own)),
            Answer::Real(own) => (*own, &|it| real(it).is_some_and(|it| is_near(*own, it))),
            _ => return false,
        };
        (self.enumeration.is_empty() || self.enumeration.iter().any(|it| equals(it)))
            && self.patterns.is_empty()
            && self.limits.iter().all(|it| it.holds_for_number(number))
    }

    /// Whether its limits leave no value between them.
    pub fn is_contradictory(&self) -> bool {
        let excludes =
            |lower: &Limit, upper: &Limit| match real(&lower.bound).zip(real(&upper.bound)) {
                _ if lower.measure != upper.measure
                    || lower.allowed.contains(&Ordering::Less)
                    || upper.allowed.contains(&Ordering::Greater) =>
                {
                    false
                }
                Some((low, high)) => {
                    low > high
                        || (low == high
                            && [lower, upper]
                                .iter()
                                .any(|it| !it.allowed.contains(&Ordering::Equal)))
                }
                None => false,
            };
        self.limits
            .iter()
            .any(|lower| self.limits.iter().any(|upper| excludes(lower, upper)))
    }
}

/// The bounds themselves are within the tolerance, so rounding must not push them out.
fn is_near(own: f64, wanted: f64) -> bool {
    let tolerance: f64 = wanted.abs() * TOLERANCE + TOLERANCE;
    wanted.is_finite()
        && (own - wanted).abs() <= tolerance + 4.0 * f64::EPSILON * wanted.abs().max(tolerance)
}

impl Limit {
    fn admits(&self, measured: f64) -> bool {
        let order: Option<Ordering> = real(&self.bound).and_then(|it| measured.partial_cmp(&it));
        order.is_some_and(|it| self.allowed.contains(&it))
    }

    fn holds_for_number(&self, number: f64) -> bool {
        let digits = || number.abs().to_string();
        match self.measure {
            Measure::Value => self.admits(number),
            Measure::Length => false,
            Measure::Digits => {
                self.admits(digits().replace('.', "").trim_start_matches('0').len() as f64)
            }
            Measure::Decimals => {
                self.admits(digits().split_once('.').map_or(0, |it| it.1.len()) as f64)
            }
        }
    }

    fn holds_for_text(&self, text: &str) -> bool {
        match (self.measure, real(&self.bound)) {
            (Measure::Length, _) => self.admits(text.chars().count() as f64),
            (Measure::Value, None) => {
                let both = Temporal::parse(text).zip(Temporal::parse(&self.bound));
                let order: Option<Ordering> = both.and_then(|(own, bound)| own.order(&bound));
                order.is_some_and(|it| self.allowed.contains(&it))
            }
            _ => real(text).is_some_and(|it| self.holds_for_number(it)),
        }
    }
}
