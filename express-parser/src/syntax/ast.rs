//! The abstract syntax tree. It borrows names and remarks from the source text.

use crate::Span;
use crate::schema::{AggregateKind, BinaryOp, ExprKind as Literal, Origin, UnaryOp};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

/// A name where it is declared, with the remarks that describe it.
#[derive(Clone, Debug)]
pub(crate) struct Heading<'s> {
    pub name: Name<'s>,
    pub remarks: Vec<&'s str>,
}

#[derive(Debug)]
pub(crate) struct Schema<'s> {
    pub heading: Heading<'s>,
    pub version: Option<String>,
    pub interfaces: Vec<Interface<'s>>,
    pub declarations: Vec<Declaration<'s>>,
    pub tagged_remarks: Vec<TaggedRemark<'s>>,
    /// The names that pieces which did not parse may declare.
    pub unparsed_names: Vec<&'s str>,
    /// Whether a piece that did not parse may have brought in names that it does not mention.
    pub unparsed_interface: bool,
}

/// A remark whose tag names what it describes.
#[derive(Debug)]
pub(crate) struct TaggedRemark<'s> {
    pub tag: &'s str,
    pub body: &'s str,
    /// The declaration in which it stands.
    pub within: Option<&'s str>,
}

#[derive(Debug)]
pub(crate) struct Interface<'s> {
    pub span: Span,
    pub origin: Origin,
    pub schema: Name<'s>,
    /// Empty when the whole schema is imported.
    pub imports: Vec<Import<'s>>,
}

#[derive(Debug)]
pub(crate) struct Import<'s> {
    pub name: Name<'s>,
    pub alias: Option<Name<'s>>,
}

#[derive(Debug)]
pub(crate) struct Declaration<'s> {
    pub span: Span,
    pub heading: Heading<'s>,
    pub kind: DeclarationKind<'s>,
}

#[derive(Debug)]
pub(crate) enum DeclarationKind<'s> {
    Entity(Entity<'s>),
    Type(DefinedType<'s>),
    Constant(Constant<'s>),
    Function(Algorithm<'s>),
    Procedure(Algorithm<'s>),
    Rule(Algorithm<'s>),
    Constraint(Constraint<'s>),
}

#[derive(Debug)]
pub(crate) struct Constant<'s> {
    pub ty: Type<'s>,
    pub value: Expr<'s>,
}

#[derive(Debug, Default)]
pub(crate) struct Entity<'s> {
    pub is_abstract: bool,
    pub supertype_of: Option<SupertypeExpr<'s>>,
    pub supertypes: Vec<Name<'s>>,
    pub attributes: Vec<Attribute<'s>>,
    pub unique_rules: Vec<UniqueRule<'s>>,
    pub where_rules: Vec<WhereRule<'s>>,
}

#[derive(Debug)]
pub(crate) struct Attribute<'s> {
    /// All its text, which `a, b : REAL;` shares between two.
    pub span: Span,
    pub heading: Heading<'s>,
    pub redeclares: Option<AttributeRef<'s>>,
    pub renamed: bool,
    pub optional: bool,
    pub ty: Type<'s>,
    pub kind: AttributeKind<'s>,
}

#[derive(Debug)]
pub(crate) enum AttributeKind<'s> {
    Explicit,
    Derived(Expr<'s>),
    Inverse(AttributeRef<'s>),
}

/// An attribute's name, perhaps qualified by an entity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AttributeRef<'s> {
    pub entity: Option<Name<'s>>,
    pub name: Name<'s>,
}

#[derive(Debug)]
pub(crate) struct UniqueRule<'s> {
    pub label: Option<Name<'s>>,
    pub span: Span,
    pub remarks: Vec<&'s str>,
    pub attributes: Vec<AttributeRef<'s>>,
}

#[derive(Debug)]
pub(crate) struct WhereRule<'s> {
    pub label: Option<Name<'s>>,
    pub remarks: Vec<&'s str>,
    pub expr: Expr<'s>,
}

#[derive(Debug)]
pub(crate) enum SupertypeExpr<'s> {
    Entity(Name<'s>),
    OneOf(Vec<SupertypeExpr<'s>>),
    And(Vec<SupertypeExpr<'s>>),
    AndOr(Vec<SupertypeExpr<'s>>),
}

#[derive(Debug)]
pub(crate) struct Constraint<'s> {
    pub entity: Name<'s>,
    pub is_abstract: bool,
    pub total_over: Vec<Name<'s>>,
    pub expr: Option<SupertypeExpr<'s>>,
}

#[derive(Debug)]
pub(crate) struct DefinedType<'s> {
    pub underlying: Underlying<'s>,
    pub where_rules: Vec<WhereRule<'s>>,
}

#[derive(Debug)]
pub(crate) enum Underlying<'s> {
    Type(Type<'s>),
    Enumeration(Constructed<'s>),
    Select(Constructed<'s>),
}

/// An enumeration or a select.
#[derive(Debug)]
pub(crate) struct Constructed<'s> {
    pub extensible: bool,
    pub generic_entity: bool,
    pub based_on: Option<Name<'s>>,
    pub members: Vec<Heading<'s>>,
}

#[derive(Debug)]
pub(crate) enum Type<'s> {
    Integer,
    Real(Option<Box<Expr<'s>>>),
    Number,
    Boolean,
    Logical,
    String(Option<Box<Width<'s>>>),
    Binary(Option<Box<Width<'s>>>),
    Named(Name<'s>),
    Aggregate(Box<Aggregate<'s>>),
    Generic {
        entity: bool,
        label: Option<Name<'s>>,
        span: Span,
    },
}

#[derive(Debug)]
pub(crate) struct Width<'s> {
    pub expr: Expr<'s>,
    pub fixed: bool,
}

#[derive(Debug)]
pub(crate) struct Aggregate<'s> {
    pub kind: AggregateKind,
    /// Where its first word stands.
    pub span: Span,
    pub bounds: Option<[Expr<'s>; 2]>,
    pub optional: bool,
    pub unique: bool,
    pub label: Option<Name<'s>>,
    pub element: Type<'s>,
}

/// A function, a procedure or a global rule. Each leaves empty the parts that it cannot have.
#[derive(Debug, Default)]
pub(crate) struct Algorithm<'s> {
    /// From the first nested declaration or variable to the last statement.
    pub body: Span,
    pub parameters: Vec<Variables<'s>>,
    pub returns: Option<Type<'s>>,
    pub entities: Vec<Name<'s>>,
    pub declarations: Vec<Declaration<'s>>,
    pub locals: Vec<Variables<'s>>,
    pub statements: Vec<Statement<'s>>,
    pub where_rules: Vec<WhereRule<'s>>,
}

/// `a, b : type := initial`.
#[derive(Debug)]
pub(crate) struct Variables<'s> {
    pub var: bool,
    pub names: Vec<Name<'s>>,
    pub ty: Type<'s>,
    pub initial: Option<Expr<'s>>,
}

#[derive(Debug)]
pub(crate) struct Statement<'s> {
    pub kind: StatementKind<'s>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum StatementKind<'s> {
    Null,
    Alias(Name<'s>, Expr<'s>, Vec<Statement<'s>>),
    Assign(Expr<'s>, Expr<'s>),
    Case(
        Expr<'s>,
        Vec<(Vec<Expr<'s>>, Statement<'s>)>,
        Option<Box<Statement<'s>>>,
    ),
    Compound(Vec<Statement<'s>>),
    Escape,
    If(Expr<'s>, Vec<Statement<'s>>, Vec<Statement<'s>>),
    Call(Name<'s>, Vec<Expr<'s>>),
    Repeat(Box<Repeat<'s>>),
    Return(Option<Expr<'s>>),
    Skip,
}

#[derive(Debug)]
pub(crate) struct Repeat<'s> {
    pub increment: Option<Increment<'s>>,
    pub while_condition: Option<Expr<'s>>,
    pub until_condition: Option<Expr<'s>>,
    pub body: Vec<Statement<'s>>,
}

#[derive(Debug)]
pub(crate) struct Increment<'s> {
    pub variable: Name<'s>,
    pub from: Expr<'s>,
    pub to: Expr<'s>,
    pub by: Option<Expr<'s>>,
}

#[derive(Debug)]
pub(crate) struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind<'s> {
    /// A literal has no name to bind, so it already has its final form.
    Literal(Literal),
    SelfValue,
    Name(Name<'s>),
    Call(Name<'s>, Vec<Expr<'s>>),
    Unary(UnaryOp, Box<Expr<'s>>),
    Chain(Box<Expr<'s>>, Vec<(BinaryOp, Expr<'s>)>),
    Path(Box<Expr<'s>>, Vec<Qualifier<'s>>),
    Aggregate(Vec<(Expr<'s>, Option<Expr<'s>>)>),
    Interval(Box<[Expr<'s>; 3]>, [BinaryOp; 2]),
    Query(Name<'s>, Box<[Expr<'s>; 2]>),
}

#[derive(Debug)]
pub(crate) enum Qualifier<'s> {
    Attribute(Name<'s>),
    Group(Name<'s>),
    Index(Expr<'s>, Option<Expr<'s>>),
}
