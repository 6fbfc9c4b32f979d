//! The type of each form of expression (clause 12).

use super::value_type::ValueType;
use super::{Checker, Known, Value};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    AggregateKind, BinaryOp, ConstantId, Declaration, Element, Expr, ExprKind, Interval, Query,
    Underlying, Unit, VariableId,
};

/// How many operands a constant string may be joined from. Constants may refer to each other.
const FOLD_STEPS: u32 = 64;

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Value {
        let (unit, span): (&Unit, Span) = (self.unit, expr.span);
        let plain = |ty: ValueType| Value::new(ty, span);
        match &expr.kind {
            ExprKind::Integer(_) => plain(ValueType::Integer),
            ExprKind::Real(_) => plain(ValueType::Real),
            ExprKind::Binary(_) => plain(ValueType::Binary),
            ExprKind::Logical(Some(_)) => plain(ValueType::Boolean),
            ExprKind::Logical(None) => plain(ValueType::Logical),
            ExprKind::Indeterminate => plain(ValueType::Any),
            ExprKind::String(text) => Value {
                known: Known::Text(text.clone()),
                ..plain(ValueType::String)
            },
            ExprKind::SelfValue => plain(match self.owner {
                Some(Declaration::Entity(id)) => ValueType::Entity(id),
                Some(Declaration::Type(id)) => ValueType::Defined(id),
                _ => ValueType::Any,
            }),
            ExprKind::Variable(id) => self.variable(*id, span),
            ExprKind::Attribute(id) => self.value_of(&[*id], span),
            ExprKind::Constant(id) => self.constant(*id, span),
            ExprKind::Item(id, name) => plain(match &unit[*id].underlying {
                // Only a bare item is as short as its name.
                Underlying::Enumeration(_) if span.len() == name.len() => {
                    ValueType::Item(*id, name.as_str().into())
                }
                _ => ValueType::Defined(*id),
            }),
            ExprKind::Population(id) => plain(ValueType::aggregate(
                AggregateKind::Set,
                ValueType::Entity(*id),
            )),
            ExprKind::Call(id, arguments) => plain(self.call(*id, arguments)),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, span),
            ExprKind::Construct(id, arguments) => {
                self.constructor(*id, arguments);
                plain(ValueType::Entity(*id))
            }
            ExprKind::Cast(id, argument) => {
                let place: Value = Value::new(ValueType::Defined(*id), unit[*id].span);
                self.expect_fit(Code::ConstructorType, argument, &place);
                plain(place.ty)
            }
            ExprKind::Unary(op, operand) => {
                let operand: Value = self.expr(operand);
                plain(self.unary(*op, &operand))
            }
            ExprKind::Chain(first, rest) => {
                let mut left: Value = self.expr(first);
                for (op, right) in rest {
                    let right: Value = self.expr(right);
                    left = self.binary(*op, left, &right, span.to(right.span));
                }
                Value { span, ..left }
            }
            ExprKind::Path(base, qualifiers) => self.path(base, qualifiers, span),
            ExprKind::Aggregate(elements) => self.initializer(elements, span),
            ExprKind::Interval(interval) => {
                self.interval(interval);
                plain(ValueType::Logical)
            }
            ExprKind::Query(query) => self.query(query, span),
        }
    }

    pub(super) fn variable(&self, id: VariableId, span: Span) -> Value {
        match (&self.unit[id].ty, self.bound.get(&id)) {
            (Some(ty), _) => Value::new(ValueType::of(ty), span),
            (None, Some(value)) => Value {
                span,
                ..value.clone()
            },
            (None, None) => Value::new(ValueType::Any, span),
        }
    }

    fn constant(&self, id: ConstantId, span: Span) -> Value {
        let text: Option<String> = self.fold_text(&self.unit[id].value, &mut { FOLD_STEPS });
        Value {
            known: text.map_or(Known::Nothing, Known::Text),
            ..Value::new(ValueType::of(&self.unit[id].ty), span)
        }
    }

    fn fold_text(&self, expr: &Expr, steps: &mut u32) -> Option<String> {
        *steps = steps.checked_sub(1)?;
        match &expr.kind {
            ExprKind::String(text) => Some(text.clone()),
            ExprKind::Constant(id) => self.fold_text(&self.unit[*id].value, steps),
            ExprKind::Chain(first, rest) if rest.iter().all(|(op, _)| *op == BinaryOp::Add) => {
                let parts = [&**first].into_iter().chain(rest.iter().map(|it| &it.1));
                parts.map(|part| self.fold_text(part, steps)).collect()
            }
            _ => None,
        }
    }

    /// An initializer suits every kind of aggregate (12.9).
    fn initializer(&mut self, elements: &[Element], span: Span) -> Value {
        let mut members: Vec<Value> = Vec::with_capacity(elements.len());
        for element in elements {
            members.push(self.expr(&element.value));
            if let Some(count) = &element.repetition {
                self.expect_number(count, "a repetition");
            }
        }
        let element: ValueType = ValueType::either(members.iter().map(|it| it.ty.clone()));
        Value {
            ty: ValueType::aggregate(AggregateKind::Aggregate, element),
            span,
            known: Known::Members(members),
        }
    }

    fn interval(&mut self, interval: &Interval) {
        let [low, item, high]: [Value; 3] =
            [&interval.low, &interval.item, &interval.high].map(|part| self.expr(part));
        if self.compare(interval.low_op, &low, &item) {
            self.compare(interval.high_op, &item, &high);
        }
    }

    fn query(&mut self, query: &Query, span: Span) -> Value {
        let source: Value = self.expr(&query.source);
        let aggregate: Option<(AggregateKind, ValueType)> = self.as_aggregate(&source.ty);
        if aggregate.is_none() {
            let found: String = self.describe(&source.ty);
            let message: String = format!("QUERY needs an aggregate, but its source is {found}");
            let variable: Span = self.unit[query.variable].span;
            let warning: Diagnostic = self.warning(Code::QuerySource, message, &source);
            self.report(
                warning.also(variable, "this should take each member"),
                "test the value itself, or write `[value]` for an aggregate of one member",
            );
        }
        let (kind, element) = aggregate.unwrap_or((AggregateKind::Aggregate, ValueType::Any));
        let known: Known = match source.known {
            Known::Stored => Known::Stored,
            _ => Known::Nothing,
        };
        let member: Value = Value {
            ty: element.clone(),
            span,
            known,
        };
        self.bound.insert(query.variable, member);
        self.expect_logical(&query.condition, "the condition of a QUERY");
        // The condition may leave only some subtypes, and every one of those fits where this does.
        Value::new(ValueType::aggregate(kind, element), span)
    }
}
