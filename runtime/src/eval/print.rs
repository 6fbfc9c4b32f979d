//! Writes an expression of the compiled form as one line of EXPRESS.

use express_dictionary::code::{Builtin, Code, Expr, Operator, Step};
use express_dictionary::{AlgorithmIndex, AttributeIndex, Dictionary, Named};

use super::show::quoted;

pub(crate) struct Printer<'d> {
    dictionary: &'d Dictionary,
    code: &'d Code,
    /// The global rule whose variables are in scope.
    algorithm: Option<AlgorithmIndex>,
    queries: Vec<&'d str>,
}

/// How tightly an expression binds (ISO 10303-11, table 10).
fn precedence(expr: &Expr) -> u8 {
    match expr {
        Expr::Invariant(inner) => precedence(inner),
        Expr::Is(..) => 0,
        Expr::Any(_) => 1,
        Expr::All(_) => 2,
        Expr::Construct(parts) if parts.len() > 1 => 2,
        Expr::Chain(_, rest) => match rest.first() {
            Some((Operator::Add | Operator::Subtract | Operator::Or | Operator::Xor, _)) => 1,
            Some((
                Operator::Multiply
                | Operator::Divide
                | Operator::Div
                | Operator::Mod
                | Operator::And
                | Operator::Combine,
                _,
            )) => 2,
            Some((Operator::Power, _)) => 3,
            _ => 0,
        },
        Expr::Builtin(Builtin::Plus | Builtin::Minus | Builtin::Not, _) => 4,
        _ => 5,
    }
}

impl<'d> Printer<'d> {
    pub fn new(dictionary: &'d Dictionary, algorithm: Option<AlgorithmIndex>) -> Self {
        Self {
            dictionary,
            code: &dictionary.program().code,
            algorithm,
            queries: Vec::new(),
        }
    }

    pub fn print(&mut self, expr: &'d Expr) -> String {
        let (dictionary, code) = (self.dictionary, self.code);
        let variable = |algorithm: Option<AlgorithmIndex>, variable: u32| {
            algorithm.map_or(String::new(), |at| {
                code.algorithms[at].variables[variable as usize].0.clone()
            })
        };
        let type_name = |name: &u32| quoted(&code.type_names[*name as usize].0);
        match expr {
            Expr::Indeterminate => "?".to_owned(),
            Expr::Logical(value) => value
                .map_or(crate::Logical::Unknown, Into::into)
                .to_string(),
            Expr::Integer(value) => value.to_string(),
            Expr::Real(value) => real(*value),
            Expr::String(text) => quoted(text),
            Expr::Binary(bits) => format!("%{bits}"),
            Expr::Item(ty, item) => format!(
                "{}.{}",
                dictionary.type_data(*ty).name,
                code.items[*item as usize]
            ),
            Expr::Invariant(inner) => self.print(inner),
            Expr::This => "SELF".to_owned(),
            Expr::Attribute(origin) => self.attribute(*origin).to_owned(),
            Expr::Variable(index) => variable(self.algorithm, *index),
            Expr::Outer(algorithm, index) => variable(Some(*algorithm), *index),
            Expr::Member(depth) => self
                .queries
                .iter()
                .rev()
                .nth(*depth as usize)
                .copied()
                .unwrap_or_default()
                .to_owned(),
            Expr::Constant(constant) => code.constants[*constant as usize].name.clone(),
            Expr::Population(entity) => dictionary.entity_data(*entity).name.clone(),
            Expr::Call(function, arguments) => {
                self.call(&code.algorithms[*function].name, arguments)
            }
            Expr::Builtin(Builtin::Not, operand) => format!("NOT {}", self.joined(operand, "", 4)),
            Expr::Builtin(sign @ (Builtin::Plus | Builtin::Minus), operand) => {
                sign.as_str().to_owned() + &self.joined(operand, "", 4)
            }
            Expr::Builtin(function, arguments) => self.call(function.as_str(), arguments),
            Expr::Construct(parts) => {
                let calls = parts.iter().map(|(entity, arguments)| {
                    self.call(
                        &dictionary.entity_data(*entity).name,
                        arguments.iter().map(|(_, argument)| argument),
                    )
                });
                calls.collect::<Vec<_>>().join(" || ")
            }
            Expr::Cast(domain, value) => self.call(&dictionary.domain_text(*domain), [&**value]),
            Expr::Chain(first, rest) => self.chain(first, rest, precedence(expr)),
            Expr::All(operands) => self.joined(operands, " AND ", 2),
            Expr::Any(operands) => self.joined(operands, " OR ", 2),
            Expr::Path(start, steps) => steps
                .iter()
                .fold(self.operand(start, 4), |text, step| text + &self.step(step)),
            Expr::Aggregate(elements) => {
                let elements = elements.iter().map(|(value, count)| match count {
                    Some(count) => format!("{} : {}", self.print(value), self.print(count)),
                    None => self.print(value),
                });
                format!("[{}]", elements.collect::<Vec<_>>().join(", "))
            }
            Expr::Interval(low, rest) => format!("{{{}}}", self.chain(low, rest, 0)),
            Expr::Query(query) => {
                let (name, (source, condition)) = &**query;
                let source = self.print(source);
                self.queries.push(name);
                let condition = self.print(condition);
                self.queries.pop();
                format!("QUERY({name} <* {source} | {condition})")
            }
            Expr::Is(name, value) => {
                format!("{} IN TYPEOF({})", type_name(name), self.print(value))
            }
            Expr::CountTypes(names, value) => {
                let names: Vec<_> = names.iter().map(type_name).collect();
                format!(
                    "SIZEOF([{}] * TYPEOF({}))",
                    names.join(", "),
                    self.print(value)
                )
            }
            Expr::UsedIn(value, entity, origin) => {
                let role = format!(
                    "{}.{}",
                    dictionary.qualified_name(Named::Entity(*entity)),
                    self.attribute(*origin)
                );
                format!(
                    "USEDIN({}, '{}')",
                    self.print(value),
                    role.to_ascii_uppercase()
                )
            }
        }
    }

    fn attribute(&self, attribute: AttributeIndex) -> &'d str {
        &self.dictionary.attribute(attribute).name
    }

    fn step(&mut self, step: &'d Step) -> String {
        match step {
            Step::Attribute(attribute) | Step::Namesake(attribute) => {
                format!(".{}", self.attribute(*attribute))
            }
            Step::Absent(name) => format!(".{name}"),
            Step::Group(entity) | Step::Partial(entity) => {
                format!("\\{}", self.dictionary.entity_data(*entity).name)
            }
            Step::Index(index) => format!("[{}]", self.print(index)),
            Step::Range(limits) => format!("[{}:{}]", self.print(&limits.0), self.print(&limits.1)),
        }
    }

    /// In brackets, unless it binds tighter than `around`.
    fn operand(&mut self, expr: &'d Expr, around: u8) -> String {
        let text = self.print(expr);
        if precedence(expr) > around {
            text
        } else {
            format!("({text})")
        }
    }

    fn joined(&mut self, operands: &'d [Expr], separator: &str, around: u8) -> String {
        operands
            .iter()
            .map(|operand| self.operand(operand, around))
            .collect::<Vec<_>>()
            .join(separator)
    }

    fn chain(&mut self, first: &'d Expr, rest: &'d [(Operator, Expr)], around: u8) -> String {
        rest.iter()
            .fold(self.operand(first, around), |text, (operator, operand)| {
                text + " " + operator.as_str() + " " + &self.operand(operand, around)
            })
    }

    fn call(&mut self, name: &str, arguments: impl IntoIterator<Item = &'d Expr>) -> String {
        let arguments: Vec<_> = arguments
            .into_iter()
            .map(|argument| self.print(argument))
            .collect();
        format!("{name}({})", arguments.join(", "))
    }
}

fn real(value: f64) -> String {
    match format!("{value:?}") {
        _ if value == std::f64::consts::PI => "PI".to_owned(),
        _ if value == std::f64::consts::E => "CONST_E".to_owned(),
        text if text.contains('.') => text.replace('e', "E"),
        text => text.replace('e', ".E"),
    }
}
