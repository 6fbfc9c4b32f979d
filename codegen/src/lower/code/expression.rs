//! Lowers an expression, and gives the idioms of TYPEOF and USEDIN forms that need no strings.

use express_dictionary::code::{Builtin, Expr, Operator, Part, Step};
use express_dictionary::{Domain, Named};
use express_parser::schema::{self, AttributeKind, BinaryOp, EntityId, ExprKind, VariableId};

use super::{Lowering, QueryVariable};
use crate::lower::Lowered;

impl<'u> Lowering<'u, '_> {
    pub(super) fn expr(&mut self, expr: &'u schema::Expr) -> Expr {
        let uses = |this: &Self| this.queries.last().map(|variable| variable.uses);
        let before = uses(self);
        let lowered = self.form(expr);
        let takes_work = match &lowered {
            // What ends in a group qualifier may yet become a partial value.
            Expr::Path(_, steps) => !matches!(steps.last(), Some(Step::Group(_))),
            Expr::Call(..) | Expr::Query(_) | Expr::UsedIn(..) | Expr::Chain(..) => true,
            _ => false,
        };
        match takes_work && before.is_some() && before == uses(self) {
            true => Expr::Invariant(Box::new(lowered)),
            false => lowered,
        }
    }

    fn form(&mut self, expr: &'u schema::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Integer(value) => Expr::Integer(*value),
            ExprKind::Real(value) => Expr::Real(*value),
            ExprKind::String(text) => Expr::String(text.clone()),
            ExprKind::Binary(bits) => Expr::Binary(bits.clone()),
            ExprKind::Logical(value) => Expr::Logical(*value),
            ExprKind::Indeterminate => Expr::Indeterminate,
            ExprKind::SelfValue => Expr::This,
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Attribute(id) => Expr::Attribute(self.unit[*id].original.lowered()),
            ExprKind::Constant(id) => Expr::Constant(id.index() as u32),
            ExprKind::Item(ty, item) => Expr::Item(ty.lowered(), self.names.item(item)),
            ExprKind::Population(entity) => Expr::Population(entity.lowered()),
            ExprKind::Call(function, arguments) => Expr::Call(
                self.algorithm_index((*function).into()),
                self.exprs(arguments),
            ),
            ExprKind::Builtin(function, arguments) => self.builtin(function.as_str(), arguments),
            ExprKind::Unary(operator, operand) => {
                self.builtin(operator.as_str(), std::slice::from_ref(operand))
            }
            ExprKind::Construct(entity, arguments) => {
                Expr::Construct(vec![self.part(*entity, arguments)])
            }
            ExprKind::Cast(ty, value) => Expr::Cast(
                self.domains.add(Domain::Named(Named::Type(ty.lowered()))),
                Box::new(self.expr(value)),
            ),
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Path(start, qualifiers) => {
                Expr::Path(Box::new(self.expr(start)), self.steps(start, qualifiers))
            }
            ExprKind::Aggregate(elements) => {
                let lower = |it: &'u schema::Element| {
                    (
                        self.expr(&it.value),
                        it.repetition.as_ref().map(|count| self.expr(count)),
                    )
                };
                Expr::Aggregate(elements.iter().map(lower).collect())
            }
            ExprKind::Interval(it) => {
                let low = Box::new(self.expr(&it.low));
                Expr::Interval(
                    low,
                    vec![
                        (operator(it.low_op), self.expr(&it.item)),
                        (operator(it.high_op), self.expr(&it.high)),
                    ],
                )
            }
            ExprKind::Query(query) => self.query(query),
        }
    }

    pub(super) fn exprs(&mut self, exprs: &'u [schema::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn variable(&mut self, id: VariableId) -> Expr {
        if let Some((depth, variable)) = (0..)
            .zip(self.queries.iter_mut().rev())
            .find(|(_, variable)| variable.id == id)
        {
            variable.uses += 1;
            return Expr::Member(depth);
        }
        let Some(binding) = self.bindings.get(&id) else {
            return Expr::Indeterminate;
        };
        let variable = match self.running == Some(binding.algorithm) {
            true => Expr::Variable(binding.variable),
            false => Expr::Outer(binding.algorithm, binding.variable),
        };
        if binding.steps.is_empty() {
            variable
        } else {
            Expr::Path(Box::new(variable), binding.steps.clone())
        }
    }

    fn query(&mut self, query: &'u schema::Query) -> Expr {
        let source = self.expr(&query.source);
        let known = self.member(self.known(&query.source));
        self.queries.push(QueryVariable {
            id: query.variable,
            known,
            uses: 0,
        });
        let condition = self.expr(&query.condition);
        self.queries.pop();
        Expr::Query(Box::new((
            self.unit[query.variable].name.clone(),
            (source, condition),
        )))
    }

    fn builtin(&mut self, name: &str, arguments: &'u [schema::Expr]) -> Expr {
        let function =
            Builtin::from_spelling(name).expect("the runtime has every built-in function");
        let mut arguments = self.exprs(arguments);
        match (function, &mut arguments[..]) {
            (Builtin::Minus, [Expr::Integer(value @ 0..)]) => return Expr::Integer(-*value),
            (Builtin::Minus, [Expr::Real(value)]) => return Expr::Real(-*value),
            (Builtin::Usedin, [used, Expr::String(role)]) => {
                if let Some((entity, origin)) = self.names.role(role) {
                    return Expr::UsedIn(take(used), entity.lowered(), origin.lowered());
                }
            }
            (Builtin::Sizeof, [Expr::Chain(first, rest)]) => {
                if let [(Operator::Multiply, second)] = &mut rest[..]
                    && let Some(count) = self
                        .count_types(first, second)
                        .or_else(|| self.count_types(second, first))
                {
                    return count;
                }
            }
            _ => {}
        }
        Expr::Builtin(function, arguments)
    }

    /// `SIZEOF(names * types)`, if the one is a list of qualified names and the other is TYPEOF.
    fn count_types(&mut self, names: &Expr, types: &mut Expr) -> Option<Expr> {
        let (Expr::Aggregate(elements), value) = (names, type_of(types)?) else {
            return None;
        };
        let names = elements
            .iter()
            .map(|(name, count)| qualified_name(name).filter(|_| count.is_none()));
        let mut indices = Vec::new();
        for name in names.collect::<Option<Vec<_>>>()? {
            let index = self.names.type_name(name);
            if !indices.contains(&index) {
                indices.push(index);
            }
        }
        Some(Expr::CountTypes(indices, take(value)))
    }

    fn chain(&mut self, first: &'u schema::Expr, rest: &'u [(BinaryOp, schema::Expr)]) -> Expr {
        let mut first = self.expr(first);
        let mut operations = Vec::with_capacity(rest.len());
        for (op, operand) in rest {
            match (&mut first, operator(*op), self.expr(operand)) {
                (Expr::String(text), Operator::Add, Expr::String(more))
                    if operations.is_empty() =>
                {
                    text.push_str(&more)
                }
                (Expr::Construct(parts), Operator::Combine, Expr::Construct(more))
                    if operations.is_empty() =>
                {
                    parts.extend(more)
                }
                (_, operator, operand) => operations.push((operator, operand)),
            }
        }
        if let ([(Operator::In, types)], Some(name)) = (&mut operations[..], qualified_name(&first))
            && let Some(value) = type_of(types)
        {
            return Expr::Is(self.names.type_name(name), take(value));
        }
        let all_are = |wanted: Operator| operations.iter().all(|(operator, _)| *operator == wanted);
        let junction = match &operations[..] {
            [] => return first,
            _ if all_are(Operator::And) => Expr::All,
            _ if all_are(Operator::Or) => Expr::Any,
            [
                (Operator::Equal | Operator::NotEqual | Operator::Combine, _),
                ..,
            ] => {
                keep_partial(&mut first);
                operations
                    .iter_mut()
                    .for_each(|(_, operand)| keep_partial(operand));
                return Expr::Chain(Box::new(first), operations);
            }
            _ => return Expr::Chain(Box::new(first), operations),
        };
        junction(
            [first]
                .into_iter()
                .chain(operations.into_iter().map(|(_, operand)| operand))
                .collect(),
        )
    }

    /// A constructor takes the entity's own explicit attributes (9.2.6), or else all of a record.
    fn part(&mut self, id: EntityId, arguments: &'u [schema::Expr]) -> Part {
        let (unit, entity) = (self.unit, &self.unit[id]);
        let explicit = entity
            .attributes
            .iter()
            .filter(|&&it| matches!(unit[it].kind, AttributeKind::Explicit));
        let choices: [Vec<_>; 4] = [
            explicit
                .clone()
                .copied()
                .filter(|&it| unit[it].redeclares.is_none())
                .collect(),
            entity.slots.iter().map(|slot| slot.original).collect(),
            entity
                .slots
                .iter()
                .filter(|slot| !slot.derived)
                .map(|slot| slot.original)
                .collect(),
            explicit.map(|&it| unit[it].original).collect(),
        ];
        let origins = choices
            .iter()
            .find(|origins| origins.len() == arguments.len())
            .unwrap_or(&choices[0]);
        let values = origins
            .iter()
            .zip(arguments)
            .map(|(origin, argument)| (origin.lowered(), self.expr(argument)));
        (id.lowered(), values.collect())
    }
}

fn operator(operator: BinaryOp) -> Operator {
    Operator::from_spelling(operator.as_str()).expect("the runtime has every operator")
}

fn take(expr: &mut Expr) -> Box<Expr> {
    Box::new(std::mem::replace(expr, Expr::Indeterminate))
}

/// The argument of a call of TYPEOF.
fn type_of(expr: &mut Expr) -> Option<&mut Expr> {
    match expr {
        Expr::Builtin(Builtin::Typeof, arguments) => arguments.first_mut(),
        _ => None,
    }
}

/// A string that can name only a declaration, and no simple or aggregation type.
fn qualified_name(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::String(text) if text.contains('.') => Some(text),
        _ => None,
    }
}

/// `=` and `||` see only the part of an instance that a group qualifier names (12.7.4).
fn keep_partial(operand: &mut Expr) {
    if let Expr::Path(_, steps) = operand
        && let Some(last) = steps.last_mut()
        && let Step::Group(entity) = *last
    {
        *last = Step::Partial(entity);
    }
}
