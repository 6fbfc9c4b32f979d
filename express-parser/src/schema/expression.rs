//! Expressions (clause 12), with every name bound.
//!
//! Runs of operators and of qualifiers are lists, so the depth of a tree follows the nesting of
//! brackets, which the parser limits.

use super::{
    AttributeId, BinaryOp, Builtin, ConstantId, EntityId, FunctionId, TypeId, UnaryOp, Unit,
    VariableId,
};
use crate::Span;

/// An expression. [`Unit::expr_text`] gives its EXPRESS text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// Where it stands.
    pub span: Span,
}

/// The forms of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// An integer literal.
    Integer(i64),
    /// A real literal, PI or CONST_E.
    Real(f64),
    /// A string literal, decoded.
    String(String),
    /// A binary literal, as the characters `0` and `1`.
    Binary(String),
    /// TRUE, FALSE, or UNKNOWN as `None`.
    Logical(Option<bool>),
    /// `?`.
    Indeterminate,
    /// SELF: the instance in an entity, the value in a type.
    SelfValue,
    /// A parameter or a variable.
    Variable(VariableId),
    /// An attribute of SELF, named without a qualifier, as the enclosing entity sees it.
    Attribute(AttributeId),
    /// A constant.
    Constant(ConstantId),
    /// An enumeration item, and its name as declared. Where several enumerations have the item and
    /// the text names none, the type is the first of them.
    Item(TypeId, String),
    /// An entity's name as a value: the set of all its instances (9.6).
    Population(EntityId),
    /// A call of a declared function.
    Call(FunctionId, Vec<Expr>),
    /// A call of a built-in function.
    Builtin(Builtin, Vec<Expr>),
    /// An entity constructor. The arguments are the explicit attributes that the entity itself
    /// declares (9.2.6), though some schemas pass the inherited ones too.
    Construct(EntityId, Vec<Expr>),
    /// `defined_type(value)`, which is not standard but has one meaning.
    Cast(TypeId, Box<Expr>),
    /// A unary operator.
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one precedence, applied from left to right: `a - b + c`.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
    /// Qualifiers, applied from left to right: `a\b.c[1]`.
    Path(Box<Expr>, Vec<Qualifier>),
    /// An aggregate initializer.
    Aggregate(Vec<Element>),
    /// `{low < item <= high}`.
    Interval(Box<Interval>),
    /// `QUERY(variable <* source | condition)`.
    Query(Box<Query>),
}

/// One step of a path.
#[derive(Clone, Debug)]
pub enum Qualifier {
    /// `.name`, as written. Which attribute that is depends on the instance.
    Attribute(String),
    /// `\entity`.
    Group(EntityId),
    /// `[index]`.
    Index(Expr),
    /// `[first:last]`.
    Range(Expr, Expr),
}

/// A member of an aggregate initializer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The value.
    pub value: Expr,
    /// How many times it stands, from `value : count`.
    pub repetition: Option<Expr>,
}

/// An interval expression (12.2.4).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interval {
    /// The lower limit.
    pub low: Expr,
    /// `<` or `<=`.
    pub low_op: BinaryOp,
    /// The value that is tested.
    pub item: Expr,
    /// `<` or `<=`.
    pub high_op: BinaryOp,
    /// The upper limit.
    pub high: Expr,
}

/// A query expression (12.6.7).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The variable that takes each member.
    pub variable: VariableId,
    /// The aggregate.
    pub source: Expr,
    /// What a member must satisfy.
    pub condition: Expr,
}

impl Unit {
    /// The value of an expression made of integer literals, constants and integer arithmetic.
    pub fn constant_integer(&self, expr: &Expr) -> Option<i64> {
        self.fold_integer(expr, &mut 256)
    }

    /// `steps` bounds the work and the depth, since constants may refer to each other.
    fn fold_integer(&self, expr: &Expr, steps: &mut u32) -> Option<i64> {
        *steps = steps.checked_sub(1)?;
        match &expr.kind {
            ExprKind::Integer(value) => Some(*value),
            ExprKind::Constant(id) => self.fold_integer(&self[*id].value, steps),
            ExprKind::Unary(UnaryOp::Plus, operand) => self.fold_integer(operand, steps),
            ExprKind::Unary(UnaryOp::Minus, operand) => {
                self.fold_integer(operand, steps)?.checked_neg()
            }
            ExprKind::Chain(first, rest) => {
                let first = self.fold_integer(first, steps)?;
                rest.iter().try_fold(first, |left, (op, right)| {
                    let right = self.fold_integer(right, steps)?;
                    match op {
                        BinaryOp::Add => left.checked_add(right),
                        BinaryOp::Subtract => left.checked_sub(right),
                        BinaryOp::Multiply => left.checked_mul(right),
                        BinaryOp::Power => left.checked_pow(right.try_into().ok()?),
                        BinaryOp::Div if left >= 0 && right > 0 => Some(left / right),
                        BinaryOp::Mod if left >= 0 && right > 0 => Some(left % right),
                        _ => None,
                    }
                })
            }
            _ => None,
        }
    }
}
