//! What each operator takes and gives (12.1 to 12.6, and 12.10).

use super::value_type::ValueType;
use super::{Checker, Known, Value};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{AggregateKind, BinaryOp, TypeId, UnaryOp};

/// A test of a form.
type Sort = fn(&ValueType) -> bool;

/// The forms that have an order (12.2.1).
const ORDERED: [Sort; 5] = [
    ValueType::is_number,
    ValueType::is_string,
    ValueType::is_binary,
    ValueType::is_logical,
    ValueType::is_item,
];

/// The forms that differ even as members of one aggregate, beside those that have an order.
const UNORDERED: [Sort; 2] = [ValueType::is_instance, ValueType::is_aggregate];

impl Checker<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Value) -> ValueType {
        let help: &str = match op {
            UnaryOp::Not if self.may(&operand.ty, ValueType::is_logical) => {
                return ValueType::Logical;
            }
            UnaryOp::Not => "NOT binds tighter than any comparison, so write `NOT (a = b)`",
            _ if self.may(&operand.ty, ValueType::is_number) => {
                return self.arithmetic(&operand.ty, &ValueType::Integer);
            }
            _ => "only a number has a sign",
        };
        let found: String = self.describe(&operand.ty);
        let message: String = format!("`{}` cannot be applied to {found}", op.as_str());
        self.report(self.warning(Code::OperandType, message, operand), help);
        ValueType::Any
    }

    /// `span` covers both operands.
    pub(super) fn binary(&mut self, op: BinaryOp, left: Value, right: &Value, span: Span) -> Value {
        use BinaryOp::*;
        self.lint_type_test(op, &left, right);
        let (a, b): (&ValueType, &ValueType) = (&left.ty, &right.ty);
        let both = |sort: Sort, result: ValueType| self.may_both(a, b, sort).then_some(result);
        let result: Option<ValueType> = match op {
            Equal | NotEqual | InstanceEqual | InstanceNotEqual | Less | Greater | LessEqual
            | GreaterEqual => {
                self.compare(op, &left, right);
                Some(ValueType::Logical)
            }
            In => self.membership(&left, right),
            Like => both(ValueType::is_string, ValueType::Logical),
            And | Or | Xor => both(ValueType::is_logical, ValueType::Logical),
            Divide => both(ValueType::is_number, ValueType::Real),
            Div | Mod => both(ValueType::is_number, ValueType::Integer),
            Power => both(ValueType::is_number, self.arithmetic(a, b)),
            Combine => both(ValueType::is_instance, self.combination(a, b)),
            Add | Subtract | Multiply => self.overloaded(op, a, b),
        };
        let Some(ty) = result else {
            self.report_operands(op, &left, right, takes(op));
            return Value::new(ValueType::Any, span);
        };
        let known: Known = match (op, left.known, &right.known) {
            (Add, Known::Text(start), Known::Text(end)) => Known::Text(start + end),
            _ => Known::Nothing,
        };
        Value { ty, span, known }
    }

    pub(super) fn may_both(&self, a: &ValueType, b: &ValueType, sort: Sort) -> bool {
        self.may(a, sort) && self.may(b, sort)
    }

    pub(super) fn arithmetic(&self, a: &ValueType, b: &ValueType) -> ValueType {
        let is_integer = |ty: &ValueType| self.must(ty, |form| *form == ValueType::Integer);
        let is_real = |ty: &ValueType| self.must(ty, |form| *form == ValueType::Real);
        if is_integer(a) && is_integer(b) {
            ValueType::Integer
        } else if is_real(a) || is_real(b) {
            ValueType::Real
        } else {
            ValueType::Number
        }
    }

    /// The result of `||` is of all its parts, so the most specific one says most.
    fn combination(&self, a: &ValueType, b: &ValueType) -> ValueType {
        match (a, b) {
            (&ValueType::Entity(x), &ValueType::Entity(y)) if self.unit.is_subtype(x, y) => {
                a.clone()
            }
            (&ValueType::Entity(x), &ValueType::Entity(y)) if self.unit.is_subtype(y, x) => {
                b.clone()
            }
            _ => ValueType::either([a.clone(), b.clone()]),
        }
    }

    /// `+`, `-` and `*`, each of which has several meanings.
    fn overloaded(&self, op: BinaryOp, a: &ValueType, b: &ValueType) -> Option<ValueType> {
        let mut results: Vec<ValueType> = Vec::new();
        if self.may_both(a, b, ValueType::is_number) {
            results.push(self.arithmetic(a, b));
        }
        if op == BinaryOp::Add {
            for joined in [ValueType::String, ValueType::Binary] {
                if self.are_comparable(a, &joined) && self.are_comparable(b, &joined) {
                    results.push(joined);
                }
            }
            self.unions(a, b, &mut results);
        } else if let Some((kind, member)) = self.as_aggregate(a).filter(|it| is_unordered(it.0)) {
            let other: Option<(AggregateKind, ValueType)> = self.as_aggregate(b);
            let as_whole: bool = other.is_some_and(|(kind, other)| {
                is_unordered(kind) && self.are_comparable(&member, &other)
            });
            if as_whole || op == BinaryOp::Subtract && self.are_comparable(&member, b) {
                results.push(ValueType::aggregate(kind, member));
            }
        }
        (!results.is_empty()).then(|| ValueType::either(results))
    }

    /// The union of two aggregates, or of an aggregate and a member (12.6.3). Instances of unlike
    /// entities may be joined, since the result may go into an aggregate of a select.
    fn unions(&self, a: &ValueType, b: &ValueType, results: &mut Vec<ValueType>) {
        let mut join = |kind: AggregateKind, member: &ValueType, added: &ValueType| {
            let mut sorts = ORDERED.iter().chain(&UNORDERED);
            if kind == AggregateKind::Aggregate
                || kind != AggregateKind::Array && sorts.any(|&it| self.may_both(member, added, it))
            {
                let member: ValueType = ValueType::either([member.clone(), added.clone()]);
                results.push(ValueType::aggregate(kind, member));
            }
        };
        match (self.as_aggregate(a), self.as_aggregate(b)) {
            (Some((kind, member)), Some((other_kind, other))) => {
                join(kind, &member, &other);
                // Either side may instead be one member of the other.
                if self.are_comparable(&member, b) {
                    join(kind, &member, b);
                }
                if self.are_comparable(&other, a) {
                    join(other_kind, &other, a);
                }
            }
            (Some((kind, member)), None) => join(kind, &member, b),
            (None, Some((kind, member))) => join(kind, &member, a),
            (None, None) => {}
        }
    }

    fn membership(&mut self, left: &Value, right: &Value) -> Option<ValueType> {
        let (_, member) = self.as_aggregate(&right.ty)?;
        if let Known::Members(members) = &right.known {
            // The first that does not compare says enough.
            members
                .iter()
                .all(|it| self.compare(BinaryOp::In, left, it));
        } else if !self.are_comparable(&left.ty, &member) {
            self.report_incomparable(BinaryOp::In, left, right, &member);
        }
        Some(ValueType::Logical)
    }

    /// Whether the operands suit a comparison. Warns if not.
    pub(super) fn compare(&mut self, op: BinaryOp, left: &Value, right: &Value) -> bool {
        use BinaryOp::{Greater, GreaterEqual, Less, LessEqual};
        let (a, b): (&ValueType, &ValueType) = (&left.ty, &right.ty);
        if !self.are_comparable(a, b) {
            self.report_incomparable(op, left, right, b);
            return false;
        }
        let have_order = || ORDERED.iter().any(|&sort| self.may_both(a, b, sort));
        let is_set = |ty: &ValueType| self.as_aggregate(ty).is_some_and(|it| is_unordered(it.0));
        let suits: bool = match op {
            Less | Greater => have_order(),
            LessEqual | GreaterEqual => have_order() || is_set(a) && is_set(b),
            _ => true,
        };
        if !suits {
            self.report_operands(op, left, right, takes(op));
        }
        suits
    }

    /// `other` is what `left` is compared with: `right`, or its members.
    fn report_incomparable(
        &mut self,
        op: BinaryOp,
        left: &Value,
        right: &Value,
        other: &ValueType,
    ) {
        if !self.report_two_enumerations(left, right, other) {
            self.report_operands(op, left, right, self.advice(&left.ty, other));
        }
    }

    /// Warns if what does not compare is the items of two enumerations.
    pub(super) fn report_two_enumerations(
        &mut self,
        left: &Value,
        right: &Value,
        other: &ValueType,
    ) -> bool {
        let enumeration = |ty: &ValueType| match *ty {
            ValueType::Defined(id) | ValueType::Item(id, _)
                if self.must(ty, ValueType::is_item) =>
            {
                Some(id)
            }
            _ => None,
        };
        let Some((a, b)): Option<(TypeId, TypeId)> = enumeration(&left.ty).zip(enumeration(other))
        else {
            return false;
        };
        let (first, second): (&str, &str) = (&self.unit[a].name, &self.unit[b].name);
        let message: String = format!("this compares items of `{first}` and of `{second}`");
        let written: String = self.unit.span_text(right.span);
        let item: &str = written.rsplit('.').next().unwrap_or_default();
        let help: String = match self.lists(self.unit.root_type(a), item) {
            true => format!("did you mean `{first}.{item}`?"),
            false => "each enumeration has items of its own, even where their names agree".into(),
        };
        let warning: Diagnostic = self.warning(Code::TwoEnumerations, message, right);
        self.report(warning.also(left.span, self.label(left)), help);
        true
    }

    fn report_operands(&mut self, op: BinaryOp, left: &Value, right: &Value, help: &str) {
        let (a, b): (String, String) = (self.describe(&left.ty), self.describe(&right.ty));
        let message: String = format!("`{}` cannot be applied to {a} and {b}", op.as_str());
        let warning: Diagnostic = self.warning(Code::OperandType, message, left);
        self.report(warning.also(right.span, self.label(right)), help);
    }
}

fn is_unordered(kind: AggregateKind) -> bool {
    !matches!(kind, AggregateKind::Array | AggregateKind::List)
}

fn takes(op: BinaryOp) -> &'static str {
    use BinaryOp::*;
    match op {
        Add => "`+` takes two numbers, strings or binaries, or adds to a BAG, a SET or a LIST",
        Subtract => "`-` takes two numbers, or removes from a BAG or a SET what it may hold",
        Multiply => "`*` takes two numbers, or two of BAG and SET that may share a member",
        Divide | Div | Mod | Power => "it takes two numbers",
        And | Or | Xor => {
            "it takes two logical values and binds tighter than a comparison, so write `(a = b)`"
        }
        Like => "LIKE takes a string and a pattern",
        In => "IN takes a value and an aggregate; `=` compares two values",
        Combine => "`||` joins entity values; `+` joins strings, and OR logical values",
        _ => "instances have no order, and of aggregates only BAG and SET take `<=` and `>=`",
    }
}
