//! Statements (clause 13).

use super::value_type::ValueType;
use super::{Checker, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{Declaration, Expr, Repeat, Statement, StatementKind, Unit};

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|it| self.statement(it));
    }

    fn statement(&mut self, statement: &Statement) {
        let unit: &Unit = self.unit;
        match &statement.kind {
            StatementKind::Null | StatementKind::Escape | StatementKind::Skip => {}
            StatementKind::Compound(body) => self.statements(body),
            StatementKind::Alias {
                variable,
                target,
                body,
            } => {
                let target: Value = self.expr(target);
                self.bound.insert(*variable, target);
                self.statements(body);
            }
            StatementKind::Assign { target, value } => {
                let place: Value = self.expr(target);
                self.expect_fit(Code::AssignedType, value, &place);
            }
            StatementKind::Case {
                selector,
                actions,
                otherwise,
            } => {
                let selector: Value = self.expr(selector);
                for action in actions {
                    for label in &action.labels {
                        self.case_label(&selector, label);
                    }
                    self.statement(&action.statement);
                }
                otherwise.iter().for_each(|it| self.statement(it));
            }
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => {
                self.expect_logical(condition, "the condition of an IF");
                self.statements(then);
                self.statements(otherwise);
            }
            StatementKind::Call(id, arguments) => {
                self.arguments(&unit[*id].parameters, arguments);
            }
            StatementKind::Builtin(builtin, arguments) => {
                self.builtin_procedure(*builtin, arguments, statement.span);
            }
            StatementKind::Repeat(repeat) => self.repeat(repeat),
            StatementKind::Return(value) => {
                if let (Some(value), Some(Declaration::Function(id))) = (value, self.owner) {
                    let place: Value = Value::new(ValueType::of(&unit[id].returns), unit[id].span);
                    self.expect_fit(Code::ReturnedType, value, &place);
                }
            }
        }
    }

    fn case_label(&mut self, selector: &Value, label: &Expr) {
        let label: Value = self.expr(label);
        if self.are_comparable(&selector.ty, &label.ty)
            || self.report_two_enumerations(selector, &label, &label.ty)
        {
            return;
        }
        let (found, wanted) = (self.describe(&label.ty), self.describe(&selector.ty));
        let message: String = format!("the label should be {wanted}, but is {found}");
        let warning: Diagnostic = self.warning(Code::CaseLabel, message, &label);
        self.report(
            warning.also(selector.span, self.label(selector)),
            "the label never equals the selector, so its statement never runs",
        );
    }

    fn repeat(&mut self, repeat: &Repeat) {
        if let Some(increment) = &repeat.increment {
            let limits = [&increment.from, &increment.to].into_iter();
            for limit in limits.chain(&increment.by) {
                self.expect_number(limit, "a limit or a step of REPEAT");
            }
            // 13.9.1 declares it a NUMBER.
            let counter: Value = Value::new(ValueType::Number, increment.from.span);
            self.bound.insert(increment.variable, counter);
        }
        for condition in repeat.while_condition.iter().chain(&repeat.until_condition) {
            self.expect_logical(condition, "the condition of a REPEAT");
        }
        self.statements(&repeat.body);
    }
}
