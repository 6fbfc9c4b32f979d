//! Lowers statements. An ALIAS leaves no trace but the variables that hold its indices.

use express_dictionary::AlgorithmIndex;
use express_dictionary::code::{Expr, Operator, Place, Repeat, Statement, Step, VariableIndex};
use express_parser::schema::{
    self, BuiltinProcedure, ExprKind, ProcedureId, StatementKind, VariableId, VariableKind,
};

use super::{Binding, Lowering};

impl<'u> Lowering<'u, '_> {
    pub(super) fn block(&mut self, statements: &'u [schema::Statement]) -> Vec<Statement> {
        let mut out = Vec::with_capacity(statements.len());
        for statement in statements {
            self.statement(statement, &mut out);
        }
        out
    }

    fn statement(&mut self, statement: &'u schema::Statement, out: &mut Vec<Statement>) {
        let lowered = match &statement.kind {
            StatementKind::Null => return,
            StatementKind::Compound(body) => return out.extend(self.block(body)),
            StatementKind::Alias {
                variable,
                target,
                body,
            } => {
                self.alias(*variable, target, out);
                return out.extend(self.block(body));
            }
            StatementKind::Assign { target, value } => self
                .place(target)
                .map(|place| assignment(place, self.expr(value))),
            StatementKind::Case {
                selector,
                actions,
                otherwise,
            } => {
                let lower = |it: &'u schema::CaseAction| {
                    (
                        self.exprs(&it.labels),
                        self.block(std::slice::from_ref(&it.statement)),
                    )
                };
                let actions = actions.iter().map(lower).collect();
                let otherwise = otherwise.as_deref().map_or(&[][..], std::slice::from_ref);
                Some(Statement::Case(
                    self.expr(selector),
                    actions,
                    self.block(otherwise),
                ))
            }
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => Some(Statement::If(
                self.expr(condition),
                self.block(then),
                self.block(otherwise),
            )),
            StatementKind::Call(procedure, arguments) => Some(self.call(*procedure, arguments)),
            StatementKind::Builtin(procedure, arguments) => match (procedure, &arguments[..]) {
                (BuiltinProcedure::Insert, [list, member, position]) => self
                    .place(list)
                    .map(|list| Statement::Insert(list, self.expr(member), self.expr(position))),
                (BuiltinProcedure::Remove, [list, position]) => self
                    .place(list)
                    .map(|list| Statement::Remove(list, self.expr(position))),
                _ => None,
            },
            StatementKind::Repeat(repeat) => Some(self.repeat(repeat)),
            StatementKind::Return(value) => Some(Statement::Return(
                value
                    .as_ref()
                    .map_or(Expr::Indeterminate, |it| self.expr(it)),
            )),
            StatementKind::Escape => Some(Statement::Escape),
            StatementKind::Skip => Some(Statement::Skip),
        };
        out.push(lowered.unwrap_or_else(|| {
            Statement::Invalid("a statement changes something that is no variable".into())
        }));
    }

    fn place(&mut self, target: &'u schema::Expr) -> Option<Place> {
        match &target.kind {
            ExprKind::Variable(id) => {
                let Binding {
                    algorithm,
                    variable,
                    steps,
                    ..
                } = self.bindings.get(id)?.clone();
                Some(Place {
                    outer: Some(algorithm).filter(|&it| Some(it) != self.running),
                    variable,
                    steps,
                })
            }
            ExprKind::Path(start, qualifiers) => {
                let mut place = self.place(start)?;
                place.steps.extend(self.steps(start, qualifiers));
                Some(place)
            }
            _ => None,
        }
    }

    /// Computes a value once, into a variable without a name.
    fn hold(&mut self, value: Expr, out: &mut Vec<Statement>) -> VariableIndex {
        let variables =
            &mut self.code.algorithms[self.running.unwrap_or(AlgorithmIndex::NONE)].variables;
        let variable = variables.len() as VariableIndex;
        variables.push((String::new(), None));
        out.push(Statement::Assign(
            Place {
                outer: None,
                variable,
                steps: Vec::new(),
            },
            value,
        ));
        variable
    }

    fn alias(&mut self, id: VariableId, target: &'u schema::Expr, out: &mut Vec<Statement>) {
        let Place {
            outer,
            variable,
            mut steps,
        } = self.place(target).unwrap_or_else(|| {
            let value = self.expr(target);
            Place {
                outer: None,
                variable: self.hold(value, out),
                steps: Vec::new(),
            }
        });
        for step in &mut steps {
            let indices = match step {
                Step::Index(index) => vec![index],
                Step::Range(limits) => vec![&mut limits.0, &mut limits.1],
                _ => continue,
            };
            for index in indices {
                *index =
                    Expr::Variable(self.hold(std::mem::replace(index, Expr::Indeterminate), out));
            }
        }
        let algorithm = outer.or(self.running).unwrap_or(AlgorithmIndex::NONE);
        self.bindings.insert(
            id,
            Binding {
                algorithm,
                variable,
                steps,
                known: self.known(target),
            },
        );
    }

    fn call(&mut self, id: ProcedureId, arguments: &'u [schema::Expr]) -> Statement {
        let unit = self.unit;
        let pairs = (0..).zip(unit[id].parameters.iter().zip(arguments));
        let by_reference = pairs
            .filter(|(_, (parameter, _))| unit[**parameter].kind == VariableKind::VarParameter);
        let results = by_reference
            .filter_map(|(position, (_, argument))| Some((position, self.place(argument)?)))
            .collect();
        Statement::Call(
            self.algorithm_index(id.into()),
            self.exprs(arguments),
            results,
        )
    }

    fn repeat(&mut self, repeat: &'u schema::Repeat) -> Statement {
        let counter = repeat.increment.as_ref().map(|it| {
            let variable = self.declare(self.running.unwrap_or(AlgorithmIndex::NONE), it.variable);
            let by = it.by.as_ref().map_or(Expr::Integer(1), |by| self.expr(by));
            (variable, vec![self.expr(&it.from), self.expr(&it.to), by])
        });
        Statement::Repeat(Box::new(Repeat {
            counter,
            before: repeat
                .while_condition
                .as_ref()
                .map(|condition| self.expr(condition)),
            after: repeat
                .until_condition
                .as_ref()
                .map(|condition| self.expr(condition)),
            body: self.block(&repeat.body),
        }))
    }
}

fn assignment(place: Place, value: Expr) -> Statement {
    let is_whole = place.outer.is_none() && place.steps.is_empty();
    match value {
        Expr::Chain(first, rest)
            if is_whole
                && matches!(*first, Expr::Variable(variable) if variable == place.variable)
                && rest.iter().all(|(operator, _)| *operator == Operator::Add) =>
        {
            Statement::Grow(
                place.variable,
                rest.into_iter().map(|(_, operand)| operand).collect(),
            )
        }
        value => Statement::Assign(place, value),
    }
}
