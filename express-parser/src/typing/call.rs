//! Arguments: of functions, procedures and constructors (12.8, 9.2.6), and of the built-in ones
//! (clauses 15 and 16).

use std::collections::HashMap;

use super::value_type::ValueType;
use super::{Checker, Known, Value};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    AggregateKind, Builtin, BuiltinProcedure, EntityId, Expr, FunctionId, Slot, Type, Unit,
    VariableId,
};

/// What each type label, in lower case, stands for in one call (9.5.3.4).
type Labels = HashMap<String, ValueType>;

impl Checker<'_> {
    pub(super) fn call(&mut self, id: FunctionId, arguments: &[Expr]) -> ValueType {
        let unit: &Unit = self.unit;
        let labels: Labels = self.arguments(&unit[id].parameters, arguments);
        with_labels(&unit[id].returns, &labels)
    }

    pub(super) fn arguments(&mut self, parameters: &[VariableId], arguments: &[Expr]) -> Labels {
        let unit: &Unit = self.unit;
        let mut labels: Labels = Labels::new();
        for (&id, argument) in parameters.iter().zip(arguments) {
            let place: Value = self.variable(id, unit[id].span);
            let value: Value = self.expect_fit(Code::ArgumentType, argument, &place);
            if let Some(declared) = &unit[id].ty {
                self.bind_label(declared, value.ty, &mut labels);
            }
        }
        labels
    }

    fn bind_label(&self, declared: &Type, given: ValueType, labels: &mut Labels) {
        match declared {
            Type::Generic(Some(label)) => {
                let earlier: Option<ValueType> = labels.remove(&label.to_ascii_lowercase());
                let all: ValueType = ValueType::either(earlier.into_iter().chain([given]));
                labels.insert(label.to_ascii_lowercase(), all);
            }
            Type::Aggregate(of) => {
                let member: ValueType = self.as_aggregate(&given).map_or(ValueType::Any, |it| it.1);
                self.bind_label(&of.element, member, labels);
            }
            _ => {}
        }
    }

    /// The arguments are the entity's own explicit attributes, or else all those of a record.
    pub(super) fn constructor(&mut self, id: EntityId, arguments: &[Expr]) {
        let unit: &Unit = self.unit;
        let readings: [&dyn Fn(&&Slot) -> bool; 3] = [
            &|slot| unit[slot.original].entity == id,
            &|slot| !slot.derived,
            &|_| true,
        ];
        let slots = readings.map(|takes| unit[id].slots.iter().filter(takes));
        let mut slots = slots.into_iter();
        let slots = slots.find(|it| it.clone().count() == arguments.len());
        for (slot, argument) in slots.into_iter().flatten().zip(arguments) {
            let attribute = &unit[slot.effective];
            let place: Value = Value::new(ValueType::of(&attribute.ty), attribute.span);
            self.expect_fit(Code::ConstructorType, argument, &place);
        }
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], span: Span) -> Value {
        use Builtin::*;
        use ValueType::{Any, Binary, Boolean, Integer, Logical, Number, Real, String};
        let mut values: Vec<self::Value> = arguments.iter().map(|it| self.expr(it)).collect();
        let aggregate = || ValueType::aggregate(AggregateKind::Aggregate, Any);
        let strings = || ValueType::aggregate(AggregateKind::Set, String);
        let (takes, mut gives): (&[ValueType], ValueType) = match builtin {
            Abs => (&[Number], Number),
            Acos | Asin | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => (&[Number], Real),
            Atan => (&[Number, Number], Real),
            Blength => (&[Binary], Integer),
            Exists => (&[Any], Boolean),
            Format => (&[Number, String], String),
            Hibound | Hiindex | Lobound | Loindex | Sizeof => (&[aggregate()], Integer),
            Length => (&[String], Integer),
            Nvl => (&[Any, Any], Any),
            Odd => (&[Integer], Logical),
            Rolesof => (&[ValueType::AnyEntity], strings()),
            Typeof => (&[Any], strings()),
            Usedin => (&[ValueType::AnyEntity, String], Any),
            Value => (&[String], Number),
            ValueIn => (&[aggregate(), Any], Logical),
            ValueUnique => (&[aggregate()], Logical),
        };
        let name: (&str, Span) = (builtin.as_str(), span);
        for (value, wanted) in values.iter_mut().zip(takes) {
            self.builtin_argument(name, value, wanted);
        }
        let mut known: Known = Known::Nothing;
        match (builtin, &mut values[..]) {
            (Abs, [value]) => gives = self.arithmetic(&value.ty, &Integer),
            (Typeof, [value]) => known = Known::TypesOf(Box::new(value.clone())),
            (Usedin, [used, role]) => gives = self.users(used, role),
            (Nvl, [value, substitute]) => {
                // A value of a sibling entity is as good as any, where the result suits both.
                if !self.may_both(&value.ty, &substitute.ty, ValueType::is_instance) {
                    self.builtin_operands(name.0, value, substitute, &value.ty.clone());
                }
                gives = ValueType::either([value.ty.clone(), substitute.ty.clone()]);
            }
            (ValueIn, [all, one]) => {
                let member: ValueType = self.as_aggregate(&all.ty).map_or(Any, |it| it.1);
                self.builtin_operands(name.0, all, one, &member);
            }
            _ => {}
        }
        let ty: ValueType = gives;
        self::Value { ty, span, known }
    }

    pub(super) fn builtin_procedure(&mut self, it: BuiltinProcedure, arguments: &[Expr], at: Span) {
        let mut values: Vec<Value> = arguments.iter().map(|it| self.expr(it)).collect();
        let [list, member @ .., position] = &mut values[..] else {
            return;
        };
        let any_list: ValueType = ValueType::aggregate(AggregateKind::List, ValueType::Any);
        self.builtin_argument((it.as_str(), at), list, &any_list);
        self.builtin_argument((it.as_str(), at), position, &ValueType::Integer);
        if let ([member], Some((_, wanted))) = (member, self.as_aggregate(&list.ty)) {
            self.builtin_operands(it.as_str(), list, member, &wanted);
        }
    }

    /// `call` is the built-in's name, and where the call stands.
    fn builtin_argument(&mut self, call: (&str, Span), value: &mut Value, wanted: &ValueType) {
        if self.is_assignable(&value.ty, wanted) {
            return;
        }
        let (name, found): (&str, String) = (call.0, self.describe(&value.ty));
        let takes: String = match wanted {
            ValueType::Aggregate(AggregateKind::Aggregate, _) => "an aggregate".to_owned(),
            ValueType::AnyEntity => "an instance".to_owned(),
            ValueType::Number => "a number".to_owned(),
            _ => self.describe(wanted),
        };
        let help: &str = match wanted {
            ValueType::Aggregate(..) if self.must(&value.ty, ValueType::is_string) => {
                "LENGTH counts the characters of a string"
            }
            ValueType::Aggregate(AggregateKind::Aggregate, _) => {
                "this is one value, and EXISTS tells whether it is there"
            }
            _ => self.advice(&value.ty, wanted),
        };
        let message: String = format!("{name} takes {takes}, but this is {found}");
        let at: Span = call.1.first(name.len());
        let warning: Diagnostic = self.warning(Code::ArgumentType, message, value);
        self.report(warning.also(at, format!("this takes {takes}")), help);
        value.ty = ValueType::Any;
    }

    /// The second argument must suit `wanted`, which follows from the first.
    fn builtin_operands(&mut self, name: &str, first: &Value, second: &Value, wanted: &ValueType) {
        if !self.are_comparable(&second.ty, wanted) {
            let (found, takes) = (self.describe(&second.ty), self.describe(wanted));
            let message: String = format!("{name} takes {takes} here, but this is {found}");
            let warning: Diagnostic = self.warning(Code::ArgumentType, message, second);
            let help: &str = self.advice(&second.ty, wanted);
            self.report(warning.also(first.span, self.label(first)), help);
        }
    }
}

fn with_labels(declared: &Type, labels: &Labels) -> ValueType {
    match declared {
        Type::Generic(Some(label)) => {
            let bound: Option<&ValueType> = labels.get(&label.to_ascii_lowercase());
            bound.cloned().unwrap_or(ValueType::Any)
        }
        Type::Aggregate(of) => ValueType::aggregate(of.kind, with_labels(&of.element, labels)),
        _ => ValueType::of(declared),
    }
}
