//! Expressions, algorithms and rules in compiled form: what [`Data::code`](super::data::Data) holds.
//!
//! Generated code embeds this, so a variant keeps its number and its fields for ever.

use super::codec::Codec;
use super::{AlgorithmIndex, AttributeIndex, DomainIndex, EntityIndex, Named, Table, TypeIndex};

/// An index into [`Algorithm::variables`].
pub type VariableIndex = u32;

/// All that a unit of schemas computes.
#[derive(Debug, Clone, Default)]
pub struct Code {
    /// For each attribute, the first one that has the same name.
    pub namesakes: Table<AttributeIndex, AttributeIndex>,
    /// For each attribute, its expression if it is derived.
    pub derivations: Table<AttributeIndex, Option<Expr>>,
    /// For each entity, its own constraints.
    pub entities: Table<EntityIndex, Constraints>,
    /// For each TYPE declaration, its own rules.
    pub types: Table<TypeIndex, Vec<Rule>>,
    /// Functions, procedures, and the bodies of global rules.
    pub algorithms: Table<AlgorithmIndex, Algorithm>,
    /// Global rules: a body, and the rules that see its variables.
    pub globals: Vec<(AlgorithmIndex, Vec<Rule>)>,
    /// Constants.
    pub constants: Vec<Constant>,
    /// The expressions of [`Bound::Computed`](super::data::Bound).
    pub bounds: Vec<Expr>,
    /// The enumeration items that expressions name.
    pub items: Vec<String>,
    /// The strings that expressions look for in TYPEOF, with the declaration that each one names.
    pub type_names: Vec<(String, Option<Named>)>,
    /// The names, as TYPEOF gives them, that USE and REFERENCE add to declarations.
    pub imports: Vec<(String, Named)>,
}

/// What one entity asks of its instances.
#[derive(Debug, Clone, Default)]
pub struct Constraints {
    /// WHERE rules.
    pub rules: Vec<Rule>,
    /// UNIQUE rules: a label, and attributes by their first declaration.
    pub uniques: Vec<(String, Vec<AttributeIndex>)>,
    /// Its supertype expression, and those of its subtype constraints.
    pub subtypings: Vec<Subtyping>,
    /// The lists after TOTAL_OVER.
    pub totals: Vec<Vec<EntityIndex>>,
}

/// A supertype expression (ISO 10303-11, 9.2.5).
#[derive(Debug, Clone)]
pub enum Subtyping {
    /// A subtype.
    Entity(EntityIndex),
    /// ONEOF.
    OneOf(Vec<Subtyping>),
    /// AND.
    And(Vec<Subtyping>),
    /// ANDOR.
    AndOr(Vec<Subtyping>),
}

/// A WHERE rule.
#[derive(Debug, Clone)]
pub struct Rule {
    /// Its label, or else its position from 1.
    pub label: String,
    /// What must not be FALSE.
    pub expr: Expr,
}

/// A constant.
#[derive(Debug, Clone)]
pub struct Constant {
    /// Its name.
    pub name: String,
    /// Its type.
    pub domain: DomainIndex,
    /// Its value.
    pub value: Expr,
    /// Declared inside an algorithm, whose variables it may read.
    pub local: bool,
}

/// A function, a procedure, or the body of a global rule.
#[derive(Debug, Clone)]
pub struct Algorithm {
    /// Its name.
    pub name: String,
    /// Its variables, parameters first, each with its name and declared type.
    pub variables: Vec<(String, Option<DomainIndex>)>,
    /// Declared inside another algorithm, whose variables it may use.
    pub local: bool,
    /// The type of a function's result.
    pub returns: Option<DomainIndex>,
    /// The assignments of initial values, and then its statements.
    pub body: Vec<Statement>,
}

/// An expression.
#[derive(Debug, Clone, PartialEq)]
pub enum Expr {
    /// `?`.
    Indeterminate,
    /// TRUE, FALSE, or UNKNOWN as `None`.
    Logical(Option<bool>),
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string.
    String(String),
    /// A binary, as the characters `0` and `1`.
    Binary(String),
    /// An item of an enumeration, by its index in [`Code::items`].
    Item(TypeIndex, u32),
    /// SELF.
    This,
    /// An attribute of SELF, by its first declaration.
    Attribute(AttributeIndex),
    /// A variable of the running algorithm.
    Variable(VariableIndex),
    /// A variable of an algorithm around the running one.
    Outer(AlgorithmIndex, VariableIndex),
    /// The variable of a QUERY, counted from the innermost.
    Member(u32),
    /// An index into [`Code::constants`].
    Constant(u32),
    /// All instances of an entity.
    Population(EntityIndex),
    /// A call of a declared function.
    Call(AlgorithmIndex, Vec<Expr>),
    /// A call of a built-in function, or a unary operator.
    Builtin(Builtin, Vec<Expr>),
    /// Entity constructors joined by `||`.
    Construct(Vec<Part>),
    /// A value as one of a defined type.
    Cast(DomainIndex, Box<Expr>),
    /// Operators applied from left to right.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// Operands joined by AND.
    All(Vec<Expr>),
    /// Operands joined by OR.
    Any(Vec<Expr>),
    /// Qualifiers applied from left to right.
    Path(Box<Expr>, Vec<Step>),
    /// An aggregate initializer: values, and how often each stands.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    /// `{low < item <= high}`: the low limit, then the item and the high limit with their operators.
    Interval(Box<Expr>, Vec<(Operator, Expr)>),
    /// A QUERY: its variable's name, its source and its condition.
    Query(Box<(String, (Expr, Expr))>),
    /// `'name' IN TYPEOF(value)`, with an index into [`Code::type_names`].
    Is(u32, Box<Expr>),
    /// `SIZEOF(['name', ..] * TYPEOF(value))`, with distinct indices into [`Code::type_names`].
    CountTypes(Vec<u32>, Box<Expr>),
    /// USEDIN with a known role: an entity, and an attribute by its first declaration.
    UsedIn(Box<Expr>, EntityIndex, AttributeIndex),
    /// A part of a query's condition, or of a loop, that is the same in every round.
    Invariant(Box<Expr>),
}

/// One entity constructor, with each argument's attribute by its first declaration.
pub type Part = (EntityIndex, Vec<(AttributeIndex, Expr)>);

/// A qualifier.
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    /// `.name`, by its first declaration; on an instance without that, its namesake.
    Attribute(AttributeIndex),
    /// `.name` where only the instance can tell which it is, by [`Code::namesakes`].
    Namesake(AttributeIndex),
    /// `.name` where no attribute has the name.
    Absent(String),
    /// `\entity` that leads on to an attribute, or stands for the whole instance.
    Group(EntityIndex),
    /// `\entity` as a partial value, which has that entity's own attributes alone.
    Partial(EntityIndex),
    /// `[index]`.
    Index(Expr),
    /// `[first:last]`.
    Range(Box<(Expr, Expr)>),
}

/// What can be assigned to.
#[derive(Debug, Clone)]
pub struct Place {
    /// The algorithm that has the variable, unless it is the running one.
    pub outer: Option<AlgorithmIndex>,
    /// The variable.
    pub variable: VariableIndex,
    /// The way to a part of its value.
    pub steps: Vec<Step>,
}

/// A statement.
#[derive(Debug, Clone)]
pub enum Statement {
    /// An assignment.
    Assign(Place, Expr),
    /// `variable := variable + a + b`, which need not copy an aggregate.
    Grow(VariableIndex, Vec<Expr>),
    /// IF, THEN and ELSE.
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// CASE: the selector, labels with their actions, and OTHERWISE.
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Vec<Statement>),
    /// REPEAT.
    Repeat(Box<Repeat>),
    /// A call of a procedure, and where each VAR parameter's last value goes.
    Call(AlgorithmIndex, Vec<Expr>, Vec<(VariableIndex, Place)>),
    /// INSERT: a list, a member and a position.
    Insert(Place, Expr, Expr),
    /// REMOVE: a list and a position.
    Remove(Place, Expr),
    /// RETURN.
    Return(Expr),
    /// ESCAPE.
    Escape,
    /// SKIP.
    Skip,
    /// A statement that has no meaning, and why.
    Invalid(String),
}

/// A REPEAT statement.
#[derive(Debug, Clone)]
pub struct Repeat {
    /// Its counter, with the first value, the limit and the step.
    pub counter: Option<(VariableIndex, Vec<Expr>)>,
    /// WHILE.
    pub before: Option<Expr>,
    /// UNTIL.
    pub after: Option<Expr>,
    /// What is repeated.
    pub body: Vec<Statement>,
}

macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($tag:literal $variant:ident $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl $name {
            /// Its spelling in EXPRESS.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            /// The one with this spelling.
            pub fn from_spelling(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        codec!(enum $name { $($tag => $variant),* });
    };
}

spelled! {
    /// An operator with two operands.
    Operator {
        0 Equal "=", 1 NotEqual "<>", 2 Less "<", 3 Greater ">", 4 LessEqual "<=",
        5 GreaterEqual ">=", 6 Same ":=:", 7 NotSame ":<>:", 8 In "IN", 9 Like "LIKE",
        10 Add "+", 11 Subtract "-", 12 Or "OR", 13 Xor "XOR", 14 Multiply "*", 15 Divide "/",
        16 Div "DIV", 17 Mod "MOD", 18 And "AND", 19 Combine "||", 20 Power "**",
    }
}

spelled! {
    /// A built-in function, or an operator with one operand.
    Builtin {
        0 Plus "+", 1 Minus "-", 2 Not "NOT", 3 Abs "ABS", 4 Acos "ACOS", 5 Asin "ASIN",
        6 Atan "ATAN", 7 Blength "BLENGTH", 8 Cos "COS", 9 Exists "EXISTS", 10 Exp "EXP",
        11 Format "FORMAT", 12 Hibound "HIBOUND", 13 Hiindex "HIINDEX", 14 Length "LENGTH",
        15 Lobound "LOBOUND", 16 Log "LOG", 17 Log2 "LOG2", 18 Log10 "LOG10", 19 Loindex "LOINDEX",
        20 Nvl "NVL", 21 Odd "ODD", 22 Rolesof "ROLESOF", 23 Sin "SIN", 24 Sizeof "SIZEOF",
        25 Sqrt "SQRT", 26 Tan "TAN", 27 Typeof "TYPEOF", 28 Usedin "USEDIN", 29 Value "VALUE",
        30 ValueIn "VALUE_IN", 31 ValueUnique "VALUE_UNIQUE",
    }
}

impl Code {
    /// The stored form.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.put(&mut out);
        out
    }
}

codec!(struct Code {
    namesakes, derivations, entities, types, algorithms, globals, constants, bounds, items,
    type_names, imports,
});
codec!(struct Constraints { rules, uniques, subtypings, totals });
codec!(struct Rule { label, expr });
codec!(struct Constant { name, domain, value, local });
codec!(struct Algorithm { name, variables, local, returns, body });
codec!(struct Place { outer, variable, steps });
codec!(struct Repeat { counter, before, after, body });
codec!(enum Subtyping { 0 => Entity(entity), 1 => OneOf(of), 2 => And(of), 3 => AndOr(of) });
codec!(enum Expr {
    0 => Indeterminate,
    1 => Logical(value),
    2 => Integer(value),
    3 => Real(value),
    4 => String(text),
    5 => Binary(bits),
    6 => Item(ty, item),
    7 => This,
    8 => Attribute(origin),
    9 => Variable(variable),
    10 => Outer(algorithm, variable),
    11 => Member(depth),
    12 => Constant(constant),
    13 => Population(entity),
    14 => Call(function, arguments),
    15 => Builtin(function, arguments),
    16 => Construct(parts),
    17 => Cast(domain, value),
    18 => Chain(first, rest),
    19 => All(operands),
    20 => Any(operands),
    21 => Path(start, steps),
    22 => Aggregate(elements),
    23 => Interval(low, rest),
    24 => Query(query),
    25 => Is(name, value),
    26 => CountTypes(names, value),
    27 => UsedIn(value, entity, origin),
    28 => Invariant(value),
});
codec!(enum Step {
    0 => Attribute(origin),
    1 => Namesake(first),
    2 => Absent(name),
    3 => Group(entity),
    4 => Partial(entity),
    5 => Index(index),
    6 => Range(limits),
});
codec!(enum Statement {
    0 => Assign(place, value),
    1 => Grow(variable, operands),
    2 => If(condition, then, otherwise),
    3 => Case(selector, actions, otherwise),
    4 => Repeat(repeat),
    5 => Call(procedure, arguments, results),
    6 => Insert(list, member, position),
    7 => Remove(list, position),
    8 => Return(value),
    9 => Escape,
    10 => Skip,
    11 => Invalid(reason),
});

impl<T: Codec> Codec for Box<T> {
    fn put(&self, out: &mut Vec<u8>) {
        T::put(self, out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        T::take(input).map(Self::new)
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        if bool::take(input)? {
            T::take(input).map(Some)
        } else {
            Some(None)
        }
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some((A::take(input)?, B::take(input)?))
    }
}
