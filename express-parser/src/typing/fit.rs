//! Compatibility: of two operands (12.11), and of a value with the place that takes it (13.3.2).

use std::cell::Cell;

use super::value_type::ValueType;
use super::{Checker, Known, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{AggregateKind, Expr, ExprKind, TypeId, Underlying};

/// Recursive types make a comparison endless. One that opens this many aggregates counts as a fit.
const STEPS: u32 = 200;

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    /// Some value of one may equal some value of the other.
    Comparable,
    /// Some value of the first is one of the second.
    Assignable,
}

impl Checker<'_> {
    pub(super) fn are_comparable(&self, a: &ValueType, b: &ValueType) -> bool {
        self.relates(Relation::Comparable, a, b, &Cell::new(STEPS))
    }

    pub(super) fn is_assignable(&self, value: &ValueType, place: &ValueType) -> bool {
        self.relates(Relation::Assignable, value, place, &Cell::new(STEPS))
    }

    fn relates(&self, how: Relation, a: &ValueType, b: &ValueType, steps: &Cell<u32>) -> bool {
        a == b
            || self.may_be(a, &mut |a| {
                self.may_be(b, &mut |b| self.forms_relate(how, a, b, steps))
            })
    }

    fn forms_relate(&self, how: Relation, a: &ValueType, b: &ValueType, steps: &Cell<u32>) -> bool {
        use ValueType::{Aggregate, Defined, Entity, Integer, Item, Real};
        match (a, b) {
            (Entity(a), Entity(b)) => self.overlaps.allow(self.unit, *a, *b),
            (Real, Integer) => how == Relation::Comparable,
            (Defined(a), Defined(b)) => self.first_base(*a) == self.first_base(*b),
            (Item(_, name), Defined(id)) | (Defined(id), Item(_, name)) => self.lists(*id, name),
            (Item(..), Item(..)) => true,
            (Aggregate(a_kind, a), Aggregate(b_kind, b)) => {
                steps.set(steps.get().saturating_sub(1));
                kinds_agree(*a_kind, *b_kind)
                    && (steps.get() == 0 || self.relates(how, a, b, steps))
            }
            _ => {
                let both = |test: fn(&ValueType) -> bool| test(a) && test(b);
                a == b
                    || both(ValueType::is_number)
                    || both(ValueType::is_logical)
                    || both(ValueType::is_instance)
            }
        }
    }

    /// The enumeration that this one extends, through any others.
    fn first_base(&self, mut id: TypeId) -> TypeId {
        while let Underlying::Enumeration(it) = &self.unit[id].underlying
            && let Some(base) = it.based_on
        {
            id = base;
        }
        id
    }

    pub(super) fn lists(&self, enumeration: TypeId, item: &str) -> bool {
        matches!(&self.unit[enumeration].underlying, Underlying::Enumeration(it)
            if it.items.iter().any(|it| it.name.eq_ignore_ascii_case(item)))
    }

    /// Warns unless the value of `expr` can be stored in `place`, whose span is where it is declared.
    pub(super) fn expect_fit(&mut self, code: Code, expr: &Expr, place: &Value) -> Value {
        let value: Value = self.expr(expr);
        let is_boolean = |form: &ValueType| *form == ValueType::Boolean;
        let fits: bool = match expr.kind {
            ExprKind::Logical(None) => !self.must(&place.ty, is_boolean),
            _ => true,
        };
        match self.misfit(&value, &place.ty) {
            Some((part, wanted)) => self.report_misfit(code, &part, &wanted, place),
            None if !fits => self.report_misfit(code, &value, &place.ty, place),
            None => return value,
        }
        Value::new(ValueType::Any, value.span)
    }

    /// The value, or the member of an initializer, that does not fit, and the type that it should have.
    fn misfit(&self, value: &Value, wanted: &ValueType) -> Option<(Value, ValueType)> {
        if let (Known::Members(members), Some((_, element))) =
            (&value.known, self.as_aggregate(wanted))
        {
            return members.iter().find_map(|it| self.misfit(it, &element));
        }
        (!self.is_assignable(&value.ty, wanted)).then(|| (value.clone(), wanted.clone()))
    }

    pub(super) fn report_misfit(
        &mut self,
        code: Code,
        value: &Value,
        wanted: &ValueType,
        place: &Value,
    ) {
        let what: &str = match code {
            Code::ArgumentType | Code::ConstructorType => "the argument",
            Code::ReturnedType => "the result",
            Code::DerivedType => "the derived value",
            _ => "the value",
        };
        let found: String = self.describe(&value.ty);
        let message: String = format!("{what} should be {}, but is {found}", self.describe(wanted));
        let verb: &str = match code {
            Code::ReturnedType => "returns",
            _ => "holds",
        };
        let declared: String = format!("this {verb} {}", self.describe(&place.ty));
        let warning: Diagnostic = self.warning(code, message, value);
        let help: &str = self.advice(&value.ty, wanted);
        self.report(warning.also(place.span, declared), help);
    }

    /// How to get from one type to another that it does not suit.
    pub(super) fn advice(&self, found: &ValueType, wanted: &ValueType) -> &'static str {
        let both = |test: fn(&ValueType) -> bool| self.must(found, test) && self.must(wanted, test);
        match (self.as_aggregate(found), self.as_aggregate(wanted)) {
            _ if both(ValueType::is_number) => {
                "a REAL is never an INTEGER; declare a NUMBER or a REAL, or use DIV in place of `/`"
            }
            _ if both(ValueType::is_logical) => "only a LOGICAL can be UNKNOWN",
            _ if both(ValueType::is_instance) => {
                "no instance can be of both: ONEOF parts them, or no subtype or supertype joins them"
            }
            (Some((a, _)), Some((b, _))) if !kinds_agree(a, b) => {
                "of the kinds of aggregate only SET and BAG mix; copy the members one by one"
            }
            (Some((_, member)), None) if self.are_comparable(&member, wanted) => {
                "take one member with an index, or test each with QUERY"
            }
            (None, Some((_, member))) if self.are_comparable(found, &member) => {
                "write `[value]` for an aggregate of one member"
            }
            _ => "no value is of both types; change one of them",
        }
    }

    pub(super) fn expect_logical(&mut self, expr: &Expr, what: &str) {
        let value: Value = self.expr(expr);
        if !self.may(&value.ty, ValueType::is_logical) {
            let found: String = self.describe(&value.ty);
            let message: String = format!("{what} should be `LOGICAL`, but is {found}");
            let warning: Diagnostic = self.warning(Code::NotLogical, message, &value);
            self.report(warning, "compare it with something, or test it with EXISTS");
        }
    }

    pub(super) fn expect_number(&mut self, expr: &Expr, what: &str) {
        let value: Value = self.expr(expr);
        if !self.may(&value.ty, ValueType::is_number) {
            let found: String = self.describe(&value.ty);
            let message: String = format!("{what} should be a number, but is {found}");
            let warning: Diagnostic = self.warning(Code::NotANumber, message, &value);
            self.report(warning, "SIZEOF counts members, and LENGTH characters");
        }
    }
}

/// A SET is a BAG without repeats (9.2.7), and AGGREGATE stands for any kind.
fn kinds_agree(a: AggregateKind, b: AggregateKind) -> bool {
    use AggregateKind::{Aggregate, Bag, Set};
    a == b
        || matches!(
            (a, b),
            (Aggregate, _) | (_, Aggregate) | (Bag, Set) | (Set, Bag)
        )
}
