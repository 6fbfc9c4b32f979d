//! Runs functions, procedures and the bodies of global rules (ISO 10303-11, 9.5, 9.6 and clause 13).

use express_dictionary::AlgorithmIndex;
use express_dictionary::code::{Expr, Operator, Place, Repeat, Statement, VariableIndex};

use super::assign::Change;
use super::compare::Equality;
use super::datum::Datum;
use super::memo::CHEAP;
use super::{Evaluator, Failure, Frame, Memo, Outcome};
use crate::value::Logical;

/// How a statement ended.
enum Flow<'m> {
    Next,
    Skip,
    Escape,
    Return(Datum<'m>),
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        function: AlgorithmIndex,
        arguments: &'m [Expr],
    ) -> Outcome<Datum<'m>> {
        let base = self.push_arguments(arguments)?;
        self.call_at(function, base)
    }

    /// Calls a function whose arguments are the variables from `base` on.
    #[inline(always)]
    pub(super) fn call_at(&mut self, function: AlgorithmIndex, base: usize) -> Outcome<Datum<'m>> {
        let algorithm = &self.code.algorithms[function];
        if let Some(value) = self.walked(function, base).transpose() {
            self.variables.truncate(base);
            return match algorithm.returns {
                Some(domain) => self.coerce(value?, domain),
                None => value,
            };
        }
        // Functions that walk a graph of instances meet the same ones again and again.
        let memo = match self.variables[base..] {
            _ if algorithm.local => None,
            [Datum::Instance(only)] => Some(Memo::Call(function, only, only)),
            [Datum::Instance(first), Datum::Instance(second)] => {
                Some(Memo::Call(function, first, second))
            }
            _ => None,
        };
        if let Some(value) = memo.and_then(|memo| self.memos.get(&memo)).cloned() {
            self.variables.truncate(base);
            return Ok(value);
        }
        let steps = self.steps;
        let value = self.enter(function, base, |this, result| match algorithm.returns {
            Some(domain) => this.coerce(result, domain),
            None => Ok(result),
        })?;
        if let Some(memo) =
            memo.filter(|_| steps - self.steps > CHEAP as u64 && value.is_shareable())
        {
            self.memos.keep(memo, &value);
        }
        Ok(value)
    }

    /// Runs an algorithm, and then `finish` with its result while its variables still stand.
    pub fn invoke<T>(
        &mut self,
        index: AlgorithmIndex,
        arguments: &'m [Expr],
        finish: impl FnOnce(&mut Self, Datum<'m>) -> Outcome<T>,
    ) -> Outcome<T> {
        let base = self.push_arguments(arguments)?;
        self.enter(index, base, finish)
    }

    /// Gives the address of the first.
    fn push_arguments(&mut self, arguments: &'m [Expr]) -> Outcome<usize> {
        let base = self.variables.len();
        for argument in arguments {
            let value = self
                .eval(argument)
                .inspect_err(|_| self.variables.truncate(base))?;
            self.variables.push(value);
        }
        Ok(base)
    }

    fn enter<T>(
        &mut self,
        algorithm: AlgorithmIndex,
        base: usize,
        finish: impl FnOnce(&mut Self, Datum<'m>) -> Outcome<T>,
    ) -> Outcome<T> {
        self.callers.push(std::mem::replace(
            &mut self.frame,
            Frame { algorithm, base },
        ));
        let outcome = self
            .deeper(Self::body)
            .and_then(|result| finish(self, result));
        self.frame = self.callers.pop().unwrap_or(self.frame);
        self.variables.truncate(base);
        outcome.map_err(|mut failure| {
            failure
                .0
                .within
                .get_or_insert_with(|| self.code.algorithms[algorithm].name.clone());
            failure
        })
    }

    #[inline]
    pub(super) fn body_of(&self, algorithm: AlgorithmIndex) -> &'m [Statement] {
        let hoisted = self
            .shortcuts
            .and_then(|it| it.body(self.dictionary, algorithm));
        hoisted.unwrap_or(&self.code.algorithms[algorithm].body)
    }

    fn body(&mut self) -> Outcome<Datum<'m>> {
        let Frame { algorithm, base } = self.frame;
        let (parameters, body) = (self.variables.len() - base, self.body_of(algorithm));
        let algorithm = &self.code.algorithms[algorithm];
        self.variables
            .resize(base + algorithm.variables.len(), Datum::Unset);
        for (address, (_, domain)) in (base..).zip(&algorithm.variables).take(parameters) {
            if let Some(domain) = domain {
                let value = self.variables[address].clone();
                self.variables[address] = self.pass(value, *domain)?;
            }
        }
        Ok(match self.block(body)? {
            Flow::Return(result) => result,
            _ => Datum::Unset,
        })
    }

    fn block(&mut self, statements: &'m [Statement]) -> Outcome<Flow<'m>> {
        for statement in statements {
            match self.execute(statement)? {
                Flow::Next => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    fn execute(&mut self, statement: &'m Statement) -> Outcome<Flow<'m>> {
        self.step()?;
        let done = match statement {
            Statement::Assign(place, value) => self
                .eval(value)
                .and_then(|value| self.change(place, Change::Set(value))),
            Statement::Grow(variable, operands) => self.grow(*variable, operands),
            Statement::If(condition, then, otherwise) => {
                let branch = if self.test(condition)? == Logical::True {
                    then
                } else {
                    otherwise
                };
                return self.block(branch);
            }
            Statement::Case(selector, actions, otherwise) => {
                let action = self.choose(selector, actions)?;
                return self.block(action.unwrap_or(otherwise));
            }
            Statement::Repeat(repeat) => return self.with_invariants(|this| this.repeat(repeat)),
            Statement::Call(procedure, arguments, results) => {
                self.procedure(*procedure, arguments, results)
            }
            Statement::Insert(list, member, position) => {
                let change = Change::Insert(self.eval(member)?, self.integer(position)?);
                self.change(list, change)
            }
            Statement::Remove(list, position) => self
                .integer(position)
                .and_then(|at| self.change(list, Change::Remove(at))),
            Statement::Return(expr) => {
                let value = self.eval(expr)?;
                self.last_return = Some(expr);
                return Ok(Flow::Return(value));
            }
            Statement::Escape => return Ok(Flow::Escape),
            Statement::Skip => return Ok(Flow::Skip),
            Statement::Invalid(reason) => Err(Failure::new(reason)),
        };
        done.map(|()| Flow::Next)
    }

    fn choose(
        &mut self,
        selector: &'m Expr,
        actions: &'m [(Vec<Expr>, Vec<Statement>)],
    ) -> Outcome<Option<&'m [Statement]>> {
        let selector = self.eval(selector)?;
        for (labels, action) in actions {
            for label in labels {
                let label = self.eval(label)?;
                if self.alike(&selector, &label, Equality::Value)? == Logical::True {
                    return Ok(Some(action));
                }
            }
        }
        Ok(None)
    }

    fn procedure(
        &mut self,
        procedure: AlgorithmIndex,
        arguments: &'m [Expr],
        results: &'m [(VariableIndex, Place)],
    ) -> Outcome<()> {
        let values: Vec<_> = self.invoke(procedure, arguments, |this, _| {
            let last = |(parameter, _): &(VariableIndex, Place)| {
                this.variables[this.frame.base + *parameter as usize].clone()
            };
            Ok(results.iter().map(last).collect())
        })?;
        results
            .iter()
            .zip(values)
            .try_for_each(|((_, place), value)| self.change(place, Change::Set(value)))
    }

    /// 13.9. A loop with `?` in its increment control does not run.
    fn repeat(&mut self, repeat: &'m Repeat) -> Outcome<Flow<'m>> {
        let mut counter = None;
        if let Some((variable, controls)) = &repeat.counter
            && let [from, to, by] = &controls[..]
        {
            let controls = [self.eval(from)?, self.eval(to)?, self.eval(by)?];
            if controls.iter().any(Datum::is_unset) {
                return Ok(Flow::Next);
            }
            let [from, to, by] = controls;
            let within = match by.as_real() {
                Some(step) if step > 0.0 => Operator::LessEqual,
                Some(step) if step < 0.0 => Operator::GreaterEqual,
                _ => return Err(self.expected("an increment other than zero", &by)),
            };
            counter = Some((self.frame.base + *variable as usize, from, within, to, by));
        }
        loop {
            self.spend(1)?;
            if let Some((address, next, within, to, by)) = &mut counter {
                if self.ordered(*within, next, to)? != Logical::True {
                    break;
                }
                // A counter that would leave the range of numbers has passed its limit.
                let after = self
                    .arithmetic(Operator::Add, next.clone(), by)
                    .unwrap_or_default();
                self.variables[*address] = std::mem::replace(next, after);
            }
            if let Some(condition) = &repeat.before
                && self.test(condition)? != Logical::True
            {
                break;
            }
            match self.block(&repeat.body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                flow => return Ok(flow),
            }
            if let Some(condition) = &repeat.after
                && self.test(condition)? == Logical::True
            {
                break;
            }
        }
        Ok(Flow::Next)
    }
}
