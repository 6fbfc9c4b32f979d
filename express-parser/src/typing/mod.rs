//! The type checker: works out the type of each expression, and warns where one cannot fit its place
//! (12.11, 13.3.2).
//!
//! A select, GENERIC or a supertype stands for several types. The checker warns only if none of them
//! fits, so each warning holds for every model.

mod call;
mod expression;
mod fit;
mod operator;
mod overlap;
mod path;
mod statement;
mod type_names;
mod value_type;

use std::collections::HashMap;

use self::overlap::Overlaps;
use self::type_names::TypeNames;
use self::value_type::ValueType;
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{
    AttributeId, AttributeKind, Body, Declaration, Type, Underlying, Unit, VariableId, WhereRule,
};

/// The warnings for the declarations that `is_wanted` picks. `earlier` are the resolver's.
pub(crate) fn check(
    unit: &Unit,
    earlier: &[Diagnostic],
    is_wanted: impl Fn(Declaration) -> bool,
) -> Vec<Diagnostic> {
    let mut checker: Checker<'_> = Checker::new(unit, earlier);
    for declaration in unit.declarations() {
        if is_wanted(unit.outermost(declaration)) {
            checker.declaration(declaration);
        }
    }
    checker.found
}

struct Checker<'u> {
    unit: &'u Unit,
    found: Vec<Diagnostic>,
    overlaps: Overlaps,
    names: TypeNames<'u>,
    /// By name in lower case.
    attributes: HashMap<String, Vec<AttributeId>>,
    /// The attributes that the resolver has already called doubtful.
    doubted: Vec<Span>,
    /// The declaration that is being checked.
    owner: Option<Declaration>,
    /// The variables of QUERY, ALIAS and REPEAT, which declare no type.
    bound: HashMap<VariableId, Value>,
}

/// What is known of an expression.
#[derive(Clone, Debug)]
struct Value {
    ty: ValueType,
    span: Span,
    known: Known,
}

/// What the lints need to know beside a type.
#[derive(Clone, Debug)]
enum Known {
    Nothing,
    /// It comes from a record, so it is of its declared type and not just of a compatible one.
    Stored,
    /// A constant string.
    Text(String),
    /// An aggregate initializer.
    Members(Vec<Value>),
    /// TYPEOF of this value.
    TypesOf(Box<Value>),
}

impl Value {
    fn new(ty: ValueType, span: Span) -> Self {
        let known: Known = Known::Nothing;
        Self { ty, span, known }
    }
}

impl<'u> Checker<'u> {
    fn new(unit: &'u Unit, earlier: &[Diagnostic]) -> Self {
        let mut attributes: HashMap<String, Vec<AttributeId>> = HashMap::new();
        for (id, attribute) in unit.attributes() {
            let name: String = attribute.name.to_ascii_lowercase();
            attributes.entry(name).or_default().push(id);
        }
        let doubted = earlier.iter().filter(|it| it.is(Code::DoubtfulAttribute));
        Self {
            unit,
            found: Vec::new(),
            overlaps: Overlaps::new(unit),
            names: TypeNames::new(unit),
            attributes,
            doubted: doubted.map(Diagnostic::span).collect(),
            owner: None,
            bound: HashMap::new(),
        }
    }

    fn declaration(&mut self, declaration: Declaration) {
        let unit: &Unit = self.unit;
        self.owner = Some(declaration);
        match declaration {
            Declaration::Entity(id) => {
                for attribute in unit[id].attributes.iter().map(|&id| &unit[id]) {
                    self.bounds(&attribute.ty);
                    if let AttributeKind::Derived(value) = &attribute.kind {
                        let place: Value = Value::new(ValueType::of(&attribute.ty), attribute.span);
                        self.expect_fit(Code::DerivedType, value, &place);
                    }
                }
                self.rules(&unit[id].where_rules);
            }
            Declaration::Type(id) => {
                if let Underlying::Type(underlying) = &unit[id].underlying {
                    self.bounds(underlying);
                }
                self.rules(&unit[id].where_rules);
            }
            Declaration::Constant(id) => {
                self.bounds(&unit[id].ty);
                let place: Value = Value::new(ValueType::of(&unit[id].ty), unit[id].span);
                self.expect_fit(Code::AssignedType, &unit[id].value, &place);
            }
            Declaration::Function(id) => {
                self.bounds(&unit[id].returns);
                self.algorithm(&unit[id].parameters, &unit[id].body);
            }
            Declaration::Procedure(id) => self.algorithm(&unit[id].parameters, &unit[id].body),
            Declaration::Rule(id) => {
                self.algorithm(&[], &unit[id].body);
                self.rules(&unit[id].where_rules);
            }
            Declaration::Constraint(_) => {}
        }
        self.bound.clear();
    }

    fn algorithm(&mut self, parameters: &[VariableId], body: &Body) {
        let unit: &Unit = self.unit;
        for &id in parameters.iter().chain(&body.locals) {
            unit[id].ty.iter().for_each(|ty| self.bounds(ty));
            if let Some(initial) = &unit[id].initial {
                let place: Value = self.variable(id, unit[id].span);
                self.expect_fit(Code::AssignedType, initial, &place);
            }
        }
        self.statements(&body.statements);
    }

    fn rules(&mut self, rules: &[WhereRule]) {
        for rule in rules {
            self.expect_logical(&rule.expr, "a WHERE rule");
        }
    }

    fn bounds(&mut self, ty: &Type) {
        match ty {
            Type::Aggregate(of) => {
                for bound in of.bounds.iter().flat_map(|it| [&it.lower, &it.upper]) {
                    self.expect_number(bound, "a bound");
                }
                self.bounds(&of.element);
            }
            Type::String(Some(width)) | Type::Binary(Some(width)) => {
                self.expect_number(&width.expr, "a width");
            }
            Type::Real(Some(precision)) => self.expect_number(precision, "a precision"),
            _ => {}
        }
    }

    /// A warning at `value`, with its type as the label.
    fn warning(&self, code: Code, message: String, value: &Value) -> Diagnostic {
        Diagnostic::new(code, value.span, message).label(self.label(value))
    }

    fn label(&self, value: &Value) -> String {
        format!("this is {}", self.describe(&value.ty))
    }

    fn report(&mut self, warning: Diagnostic, help: impl Into<String>) {
        self.found.push(warning.help(help.into()));
    }
}
