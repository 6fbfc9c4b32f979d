//! Walks an expression (ISO 10303-11, clause 12).

use express_dictionary::code::{Builtin, Expr, Operator, Step};
use express_dictionary::{AggregateKind, AttributeIndex, EntityIndex};

use super::compare::{Equality, is_comparison, not, satisfies};
use super::datum::{Datum, UNTYPED};
use super::{Evaluator, Memo, Outcome};
use crate::value::Logical;

impl<'m> Evaluator<'m> {
    #[inline(always)]
    pub fn eval(&mut self, expr: &'m Expr) -> Outcome<Datum<'m>> {
        match expr {
            Expr::Integer(value) => Ok(Datum::Integer(*value, UNTYPED)),
            Expr::Variable(variable) => {
                Ok(self.variables[self.frame.base + *variable as usize].clone())
            }
            Expr::Member(depth) => Ok(self.queries.variable(*depth).clone()),
            Expr::Attribute(origin) => self.own_attribute(*origin),
            Expr::Path(start, steps) => self.path(start, steps),
            _ => self.compound(expr),
        }
    }

    fn own_attribute(&mut self, origin: AttributeIndex) -> Outcome<Datum<'m>> {
        self.step()?;
        self.attribute(&self.this.clone(), origin)
    }

    /// Only passes each form on, so that its own frame stays small.
    fn compound(&mut self, expr: &'m Expr) -> Outcome<Datum<'m>> {
        self.step()?;
        match expr {
            Expr::Integer(_)
            | Expr::Variable(_)
            | Expr::Member(_)
            | Expr::Attribute(_)
            | Expr::Path(..) => self.eval(expr),
            Expr::Indeterminate => Ok(Datum::Unset),
            Expr::Logical(value) => Ok(value.map_or(Logical::Unknown, Logical::from).into()),
            Expr::Real(value) => Ok(Datum::Real(*value, UNTYPED)),
            Expr::String(text) => Ok(Datum::Str(text, UNTYPED)),
            Expr::Binary(bits) => Ok(Datum::Binary(bits.as_str().into(), UNTYPED)),
            Expr::Item(ty, item) => Ok(Datum::Item(self.program.items[*item as usize], *ty)),
            Expr::This => Ok(self.this.clone()),

            Expr::Outer(algorithm, variable) => self
                .address(Some(*algorithm), *variable)
                .map(|at| self.variables[at].clone()),
            Expr::Constant(constant) => self.constant(*constant),
            Expr::Population(entity) => self.population(*entity),
            Expr::Call(function, arguments) => self.call(*function, arguments),
            Expr::Builtin(function, arguments) => self.builtin(*function, arguments),
            Expr::Construct(parts) => self.construct(parts),
            Expr::Cast(domain, value) => self
                .eval(value)
                .and_then(|value| self.coerce(value, *domain)),
            Expr::Chain(first, rest) => self.chain(first, rest),
            Expr::All(operands) => self.junction(operands, Logical::False),
            Expr::Any(operands) => self.junction(operands, Logical::True),
            Expr::Aggregate(elements) => self.initializer(elements),
            Expr::Interval(low, rest) => self.interval(low, rest),
            Expr::Invariant(inner) => self.invariant(inner),
            Expr::Query(query) => self.query(&query.1.0, &query.1.1),
            Expr::Is(name, value) => self
                .count_types(&[*name], value)
                .map(|count| (count > 0).into()),
            Expr::CountTypes(names, value) => self.count_types(names, value).map(Datum::count),
            Expr::UsedIn(value, entity, origin) => self
                .eval(value)
                .and_then(|value| self.used_in(&value, Some((*entity, *origin)))),
        }
    }

    /// The value of a condition, in which `?` counts as UNKNOWN.
    #[inline]
    pub fn test(&mut self, condition: &'m Expr) -> Outcome<Logical> {
        match self.eval(condition)? {
            Datum::Logical(value, _) => Ok(value),
            other => self.logical(&other),
        }
    }

    #[inline]
    pub(super) fn logical(&self, value: &Datum<'m>) -> Outcome<Logical> {
        match *value {
            Datum::Logical(value, _) => Ok(value),
            Datum::Unset => Ok(Logical::Unknown),
            _ => Err(self.expected("a logical value", value)),
        }
    }

    /// An integer, or `None` for `?`.
    #[inline]
    pub(super) fn integer(&mut self, expr: &'m Expr) -> Outcome<Option<i64>> {
        match self.eval(expr)? {
            Datum::Unset => Ok(None),
            value => value
                .as_integer()
                .map(Some)
                .ok_or_else(|| self.expected("an integer", &value)),
        }
    }

    /// AND or OR. The standard fixes no order, so an operand that has the `decisive` value guards
    /// the others wherever it stands.
    #[inline(never)]
    fn junction(&mut self, operands: &'m [Expr], decisive: Logical) -> Outcome<Datum<'m>> {
        let mut result = Ok(not(decisive));
        // A call is likely to cost the most, so it waits for the others.
        let is_call = |operand: &&Expr| matches!(operand, Expr::Call(..));
        for operand in operands
            .iter()
            .filter(|it| !is_call(it))
            .chain(operands.iter().filter(is_call))
        {
            match self.test(operand) {
                Ok(value) if value == decisive => return Ok(value.into()),
                Ok(Logical::Unknown) => result = result.and(Ok(Logical::Unknown)),
                Ok(_) => {}
                Err(failure) if failure.is_limit() => return Err(failure),
                Err(failure) => result = Err(failure.or_graver(result.err())),
            }
        }
        result.map(Datum::from)
    }

    #[inline(never)]
    fn chain(&mut self, first: &'m Expr, rest: &'m [(Operator, Expr)]) -> Outcome<Datum<'m>> {
        if let (Expr::Builtin(Builtin::Sizeof, sized), &[(operator, Expr::Integer(number))]) =
            (first, rest)
            && let [Expr::Query(query)] = &sized[..]
            && is_comparison(operator)
        {
            return self.count_query(&query.1, operator, number);
        }
        let mut left = self.eval(first)?;
        for (operator, right) in rest {
            let right = self.eval(right)?;
            left = match (&left, &right) {
                (&Datum::Integer(first, _), &Datum::Integer(second, _))
                    if is_comparison(*operator) =>
                {
                    satisfies(first.cmp(&second), *operator).into()
                }
                _ => self.apply(*operator, left, &right)?,
            };
        }
        Ok(left)
    }

    #[inline]
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        left: Datum<'m>,
        right: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let result = match operator {
            Operator::Equal => self.alike(&left, right, Equality::Value)?,
            Operator::NotEqual => not(self.alike(&left, right, Equality::Value)?),
            Operator::Same => self.equal(&left, right, Equality::Instance)?,
            Operator::NotSame => not(self.equal(&left, right, Equality::Instance)?),
            Operator::Less | Operator::Greater | Operator::LessEqual | Operator::GreaterEqual => {
                self.ordered(operator, &left, right)?
            }
            Operator::In => self.contains(right, &left, Equality::Instance)?,
            Operator::Like => self.like(&left, right)?,
            Operator::And => self.logical(&left)?.min(self.logical(right)?),
            Operator::Or => self.logical(&left)?.max(self.logical(right)?),
            Operator::Xor => {
                let both = self
                    .logical(&left)?
                    .to_bool()
                    .zip(self.logical(right)?.to_bool());
                both.map_or(Logical::Unknown, |(left, right)| (left != right).into())
            }
            Operator::Combine => return self.combine(&left, right),
            _ => return self.arithmetic(operator, left, right),
        };
        Ok(result.into())
    }

    /// 12.2.4: UNKNOWN if any operand is `?`, even where the other comparison is FALSE.
    #[inline(never)]
    fn interval(&mut self, low: &'m Expr, rest: &'m [(Operator, Expr)]) -> Outcome<Datum<'m>> {
        let mut left = self.eval(low)?;
        let mut result = Logical::True;
        for (operator, right) in rest {
            let right = self.eval(right)?;
            match self.ordered(*operator, &left, &right)? {
                Logical::Unknown => return Ok(Logical::Unknown.into()),
                holds => result = result.min(holds),
            }
            left = right;
        }
        Ok(result.into())
    }

    fn path(&mut self, start: &'m Expr, steps: &'m [Step]) -> Outcome<Datum<'m>> {
        self.step()?;
        // The most common path needs no value but its last.
        if let (&Expr::Member(depth), &[Step::Attribute(origin)]) = (start, steps)
            && let &Datum::Instance(owner) = self.queries.variable(depth)
        {
            return self.attribute(&Datum::Instance(owner), origin);
        }
        let mut value = self.eval(start)?;
        for step in steps {
            value = match step {
                Step::Attribute(origin) => self.attribute(&value, *origin)?,
                Step::Namesake(name) => self.namesake(&value, *name)?,
                Step::Group(entity)
                    if self.shape_of(&value).is_some_and(|shape| shape.is(*entity)) =>
                {
                    continue;
                }
                Step::Group(_) | Step::Absent(_) => Datum::Unset,
                Step::Partial(entity) => self.partial(&value, *entity)?,
                Step::Index(index) => {
                    let index = self.integer(index)?;
                    self.index(&value, index)?
                }
                Step::Range(limits) => {
                    let limits = self.integer(&limits.0)?.zip(self.integer(&limits.1)?);
                    self.substring(&value, limits)?
                }
            };
        }
        Ok(value)
    }

    #[inline(never)]
    fn initializer(&mut self, elements: &'m [(Expr, Option<Expr>)]) -> Outcome<Datum<'m>> {
        let mut members = Vec::with_capacity(elements.len());
        for (value, repetition) in elements {
            let value = self.eval(value)?;
            let count = match repetition {
                None => 1,
                Some(count) => match self.integer(count)? {
                    None => return Ok(Datum::Unset),
                    Some(count) => usize::try_from(count).map_err(|_| {
                        self.expected("a repetition of 0 or more", &Datum::Integer(count, UNTYPED))
                    })?,
                },
            };
            self.allow(count.saturating_add(members.len()), count)?;
            members.extend(std::iter::repeat_n(value, count));
        }
        Datum::aggregate(AggregateKind::Any, members)
    }

    #[inline(never)]
    pub(super) fn constant(&mut self, index: u32) -> Outcome<Datum<'m>> {
        if let Some(value) = self.memos.get(&Memo::Constant(index)) {
            return Ok(value.clone());
        }
        let constant = &self.code.constants[index as usize];
        let value = self.deeper(|this| {
            this.eval(&constant.value)
                .and_then(|value| this.coerce(value, constant.domain))
        })?;
        if !constant.local {
            self.memos.keep(Memo::Constant(index), &value);
        }
        Ok(value)
    }

    #[inline(never)]
    fn population(&mut self, entity: EntityIndex) -> Outcome<Datum<'m>> {
        if let Some(value) = self.memos.get(&Memo::Population(entity)) {
            return Ok(value.clone());
        }
        let instances = self
            .population
            .extent(entity)
            .map(|instance| Datum::Instance(instance.slot));
        let value = Datum::aggregate(AggregateKind::Set, instances.collect())?;
        self.memos.keep(Memo::Population(entity), &value);
        Ok(value)
    }
}
