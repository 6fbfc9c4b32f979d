//! Whether bound values meet a rule.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use express_runtime::reflect::{EntityDef, Type};
use express_runtime::{Dictionary, ToValue, ValueRef};

use super::rows::Cell;
use super::rule::{Connective, Expression, Metric, Operand, Parameter, Test};
use crate::Answer;

/// Where a rule finds its parameters.
pub(crate) trait Scope<'m> {
    fn dictionary(&self) -> &'m Dictionary;

    /// Whether the template binds this name.
    fn binds(&self, name: &str) -> bool;

    fn cell(&self, name: &str) -> Option<&Cell<'m>>;

    /// Whether no other instance has this value under this name.
    fn is_unique(&self, name: &str, value: &Cell<'m>) -> bool;

    /// By how much a real may differ from this one and still be equal.
    fn tolerance(&self, _number: f64) -> f64 {
        0.0
    }
}

impl Connective {
    pub fn join(self, left: bool, right: bool) -> bool {
        match self {
            Self::And => left && right,
            Self::Or => left || right,
            Self::Xor => left != right,
            Self::Nand => !(left && right),
            Self::Nor => !(left || right),
            Self::Nxor => left == right,
        }
    }
}

impl Expression {
    pub fn holds<'m>(&self, scope: &impl Scope<'m>) -> bool {
        match self {
            Self::Test(test) => test.holds(scope),
            Self::Not(inner) => !inner.holds(scope),
            Self::Chain(first, rest) => rest.iter().fold(
                first.holds(scope),
                |all, (connective, next)| match connective {
                    Connective::And if !all => false,
                    _ => connective.join(all, next.holds(scope)),
                },
            ),
        }
    }
}

impl Parameter {
    /// An instance gives the name of its entity.
    pub fn measure<'m>(&self, scope: &impl Scope<'m>) -> Answer {
        let cell: Option<&Cell<'m>> = scope.cell(&self.name);
        match (self.metric, cell.filter(|it| !it.value.is_null())) {
            (Metric::Exists, _) => Answer::Bool(cell.is_some_and(Cell::exists)),
            (Metric::Size, _) => Answer::Integer(cell.map_or(0, Cell::size) as i64),
            (_, None) => Answer::Null,
            (Metric::Unique, Some(cell)) => Answer::Bool(scope.is_unique(&self.name, cell)),
            (Metric::Value, Some(cell)) if cell.value.as_instance().is_none() => {
                Answer::of(cell.value.to_value())
            }
            (_, Some(cell)) => Answer::text(cell.type_name()),
        }
    }
}

impl Test {
    /// No comparison holds for a missing value, not even `!=`.
    pub fn holds<'m>(&self, scope: &impl Scope<'m>) -> bool {
        let left: Answer = self.left.measure(scope);
        let cell: Option<&Cell<'m>> = scope.cell(&self.left.name);
        let other = |name: &str, metric: Metric| {
            Parameter {
                name: name.to_owned(),
                metric,
            }
            .measure(scope)
        };
        let right: Answer = match &self.right {
            _ if left == Answer::Null => return false,
            Operand::Pattern(regex) => {
                return self.admits(regex.is_match(&left.to_string()).then_some(Equal));
            }
            Operand::Parameter(it) => other(&it.name, it.metric),
            Operand::Bare(name) if scope.binds(name) => other(name, Metric::Value),
            Operand::Bare(text) | Operand::Quoted(text) => Answer::text(Some(text)),
        };
        let text: String = right.to_string();
        let names_a_type: bool = self.left.metric == Metric::Type
            || (self.left.metric == Metric::Value
                && cell.is_some_and(|it| it.value.as_instance().is_some()));
        let own: Option<Ordering> = match (&left, cell.map(|it| it.value.untyped())) {
            _ if right == Answer::Null => return false,
            (Answer::Text(own), _) if names_a_type => {
                self.order_of_types(own, &text, scope.dictionary())
            }
            (Answer::Text(own), Some(ValueRef::String(_))) => Some(own.as_str().cmp(&text)),
            (Answer::Integer(own), _) => order_of_numbers(*own as f64, &text, |_| 0.0),
            (Answer::Real(own), _) => order_of_numbers(*own, &text, |it| scope.tolerance(it)),
            _ => left
                .to_string()
                .eq_ignore_ascii_case(&text)
                .then_some(Equal),
        };
        // The published views give the type of a property where its value would stand.
        let has_that_type =
            || cell.and_then(Cell::type_name) == Some(&text) && self.allowed == [Equal];
        self.admits(own) || (self.left.metric == Metric::Value && has_that_type())
    }

    /// Values without an order are just unequal.
    fn admits(&self, order: Option<Ordering>) -> bool {
        order.map_or(self.allowed == [Less, Greater], |it| {
            self.allowed.contains(&it)
        })
    }

    /// A subtype is the greater. It is also equal where the rule cannot mean the very entity: if that is
    /// abstract or a select, or is named as in 1.0.
    fn order_of_types(&self, own: &str, other: &str, dictionary: &Dictionary) -> Option<Ordering> {
        let is_equality: bool = matches!(self.allowed, [Equal] | [Less, Greater]);
        let is_loose = |entity: EntityDef<'_>| {
            is_equality && (entity.is_abstract() || matches!(self.right, Operand::Bare(_)))
        };
        match dictionary.entity(own).zip(dictionary.entity(other)) {
            _ if own.eq_ignore_ascii_case(other) => Some(Equal),
            Some((own, other)) if own.is_subtype_of(other) => {
                Some(if is_loose(other) { Equal } else { Greater })
            }
            Some((own, other)) => other.is_subtype_of(own).then_some(Less),
            None => {
                let own: Type<'_> = named(dictionary, own)?;
                let is_select: bool = dictionary.defined_type(other)?.members().next().is_some();
                is_within(own, named(dictionary, other)?).then_some(if is_select && is_equality {
                    Equal
                } else {
                    Greater
                })
            }
        }
    }
}

fn order_of_numbers(own: f64, text: &str, tolerance: impl Fn(f64) -> f64) -> Option<Ordering> {
    let other: f64 = text.trim().parse().ok()?;
    if (own - other).abs() <= tolerance(other) {
        Some(Equal)
    } else {
        own.partial_cmp(&other)
    }
}

/// An entity or a type.
pub(super) fn named<'d>(dictionary: &'d Dictionary, name: &str) -> Option<Type<'d>> {
    dictionary
        .entity(name)
        .map(Type::Entity)
        .or_else(|| dictionary.defined_type(name).map(Type::Defined))
}

/// Whether every value of `own` is one of `other`.
pub(super) fn is_within(own: Type<'_>, other: Type<'_>) -> bool {
    match (own, other) {
        _ if own == other => true,
        (Type::Entity(own), Type::Entity(other)) => own.is_subtype_of(other),
        (_, Type::Defined(select)) if select.members().any(|it| is_within(own, it)) => true,
        (Type::Defined(own), _) => own.underlying().is_some_and(|it| is_within(it, other)),
        _ => false,
    }
}
