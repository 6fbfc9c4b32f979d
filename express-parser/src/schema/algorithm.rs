//! Constants, functions, procedures, global rules (9.4 to 9.6) and statements (clause 13).

use super::{
    BuiltinProcedure, Declaration, EntityId, Expr, ProcedureId, SchemaId, Type, VariableId,
    WhereRule,
};
use crate::Span;

/// A constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constant {
    /// Its name.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The schema that declares it.
    pub schema: SchemaId,
    /// The function, procedure or rule in which it is declared, if it is local to one.
    pub local_to: Option<Declaration>,
    /// Its type.
    pub ty: Type,
    /// Its value.
    pub value: Expr,
}

/// A FUNCTION declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The schema that declares it.
    pub schema: SchemaId,
    /// The function, procedure or rule in which it is declared, if it is local to one.
    pub local_to: Option<Declaration>,
    /// Its parameters, in order.
    pub parameters: Vec<VariableId>,
    /// The type of its result.
    pub returns: Type,
    /// Its variables and statements.
    pub body: Body,
}

/// A PROCEDURE declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Procedure {
    /// Its name.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The schema that declares it.
    pub schema: SchemaId,
    /// The function, procedure or rule in which it is declared, if it is local to one.
    pub local_to: Option<Declaration>,
    /// Its parameters, in order.
    pub parameters: Vec<VariableId>,
    /// Its variables and statements.
    pub body: Body,
}

/// A global RULE declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// Its name.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The schema that declares it.
    pub schema: SchemaId,
    /// The entities after FOR.
    pub entities: Vec<EntityId>,
    /// What runs before the WHERE rules.
    pub body: Body,
    /// Its WHERE rules, which see the body's variables.
    pub where_rules: Vec<WhereRule>,
}

/// The variables and statements of a function, a procedure or a rule.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Body {
    /// Where its nested declarations, variables and statements stand.
    pub span: Span,
    /// The variables of its LOCAL block, in order.
    pub locals: Vec<VariableId>,
    /// Its statements.
    pub statements: Vec<Statement>,
}

/// A parameter or a variable. Each has its own id in the unit, so shadowing is already settled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// What declares it.
    pub kind: VariableKind,
    /// The declaration in which it stands. A nested function may read a variable of an outer one.
    pub owner: Declaration,
    /// The declared type of a parameter or a local variable.
    pub ty: Option<Type>,
    /// The initial value of a local variable.
    pub initial: Option<Expr>,
}

/// What declares a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VariableKind {
    /// A parameter passed by value.
    Parameter,
    /// A VAR parameter of a procedure.
    VarParameter,
    /// A LOCAL block.
    Local,
    /// A QUERY expression.
    Query,
    /// The increment control of a REPEAT.
    Repeat,
    /// An ALIAS statement.
    Alias,
}

/// A statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// What it does.
    pub kind: StatementKind,
    /// Where it stands.
    pub span: Span,
}

/// The forms of statement.
#[derive(Clone, Debug)]
pub enum StatementKind {
    /// `;` alone.
    Null,
    /// `ALIAS variable FOR target; body END_ALIAS;`
    Alias {
        /// The new name.
        variable: VariableId,
        /// What it stands for.
        target: Expr,
        /// Where it holds.
        body: Vec<Statement>,
    },
    /// `target := value;`
    Assign {
        /// A variable, or a path that starts at one.
        target: Expr,
        /// The new value.
        value: Expr,
    },
    /// `CASE selector OF actions OTHERWISE : otherwise END_CASE;`
    Case {
        /// The value that is compared with the labels.
        selector: Expr,
        /// The labelled statements.
        actions: Vec<CaseAction>,
        /// What runs when no label matches.
        otherwise: Option<Box<Statement>>,
    },
    /// `BEGIN statements END;`
    Compound(Vec<Statement>),
    /// `ESCAPE;`, always inside a REPEAT.
    Escape,
    /// `IF condition THEN then ELSE otherwise END_IF;`
    If {
        /// The condition.
        condition: Expr,
        /// What runs when it is TRUE.
        then: Vec<Statement>,
        /// What runs when it is not.
        otherwise: Vec<Statement>,
    },
    /// A call of a declared procedure.
    Call(ProcedureId, Vec<Expr>),
    /// A call of INSERT or REMOVE.
    Builtin(BuiltinProcedure, Vec<Expr>),
    /// A REPEAT statement.
    Repeat(Box<Repeat>),
    /// `RETURN (value);`
    Return(Option<Expr>),
    /// `SKIP;`, always inside a REPEAT.
    Skip,
}

/// `labels : statement` in a CASE.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseAction {
    /// The values that choose it.
    pub labels: Vec<Expr>,
    /// What runs.
    pub statement: Statement,
}

/// A REPEAT statement (13.9).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repeat {
    /// Its counter.
    pub increment: Option<Increment>,
    /// The condition tested before each pass.
    pub while_condition: Option<Expr>,
    /// The condition tested after each pass.
    pub until_condition: Option<Expr>,
    /// What is repeated.
    pub body: Vec<Statement>,
}

/// `variable := from TO to BY by`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Increment {
    /// The counter.
    pub variable: VariableId,
    /// Its first value.
    pub from: Expr,
    /// Its limit.
    pub to: Expr,
    /// Its step; 1 if absent.
    pub by: Option<Expr>,
}
