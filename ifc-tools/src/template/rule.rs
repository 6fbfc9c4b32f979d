//! Reads a rule: `Name[Value]='Door' AND Width>0.9` as mvdXML 1.1 has it, or `Name=Door;` as 1.0 has.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use regex_automata::meta::Regex;

use super::Parsed;
use crate::document::{Patterns, Slips};

/// How deep brackets and negations may nest.
const DEEPEST: usize = 64;

const METRICS: [(&str, Metric); 5] = [
    ("Value", Metric::Value),
    ("Size", Metric::Size),
    ("Type", Metric::Type),
    ("Unique", Metric::Unique),
    ("Exists", Metric::Exists),
];

const OPERATORS: [(&str, &[Ordering]); 8] = [
    ("!=", &[Less, Greater]),
    ("<>", &[Less, Greater]),
    (">=", &[Greater, Equal]),
    ("<=", &[Less, Equal]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    (">", &[Greater]),
    ("<", &[Less]),
];

const CONNECTIVES: [(&str, Connective); 9] = [
    ("and", Connective::And),
    ("&", Connective::And),
    (";", Connective::And),
    ("or", Connective::Or),
    ("|", Connective::Or),
    ("xor", Connective::Xor),
    ("nand", Connective::Nand),
    ("nor", Connective::Nor),
    ("nxor", Connective::Nxor),
];

#[derive(Debug, Clone)]
pub(crate) enum Expression {
    Test(Test),
    Not(Box<Expression>),
    /// From left to right.
    Chain(Box<Expression>, Vec<(Connective, Expression)>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Connective {
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Nxor,
}

#[derive(Debug, Clone)]
pub(crate) struct Test {
    pub left: Parameter,
    /// How the left side may stand to the right.
    pub allowed: &'static [Ordering],
    pub right: Operand,
}

#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    /// Empty for the value that a constraint is on.
    pub name: String,
    pub metric: Metric,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Metric {
    Value,
    Size,
    Type,
    Unique,
    Exists,
}

#[derive(Debug, Clone)]
pub(crate) enum Operand {
    Quoted(String),
    /// A number, a truth value, a text as 1.0 has it, or a parameter if the template has one of that name.
    Bare(String),
    Parameter(Parameter),
    Pattern(Regex),
}

impl Connective {
    pub fn named(name: &str) -> Option<Self> {
        CONNECTIVES
            .iter()
            .find(|it| it.0.eq_ignore_ascii_case(name))
            .map(|it| it.1)
    }
}

impl Expression {
    /// Whether it holds only if each of its tests does.
    pub fn is_conjunction(&self) -> bool {
        match self {
            Self::Test(_) => true,
            Self::Not(_) => false,
            Self::Chain(first, rest) => {
                first.is_conjunction()
                    && rest
                        .iter()
                        .all(|it| it.0 == Connective::And && it.1.is_conjunction())
            }
        }
    }

    pub fn tests(&self) -> Vec<&Test> {
        match self {
            Self::Test(test) => vec![test],
            Self::Not(inner) => inner.tests(),
            Self::Chain(first, rest) => first
                .tests()
                .into_iter()
                .chain(rest.iter().flat_map(|it| it.1.tests()))
                .collect(),
        }
    }
}

/// What is wrong with the rule goes to `slips` as well.
pub(crate) fn parse(text: &str, line: u64, patterns: &mut Patterns, slips: &mut Slips) -> Parsed {
    let mut parser: Parser<'_> = Parser {
        rest: text,
        patterns,
        has_stray_quote: false,
    };
    let parsed: Parsed = parser
        .chain(0, false)
        .and_then(|it| match parser.rest.trim_start() {
            "" => Ok(it),
            _ => Err("expected AND, OR or the end".to_owned()),
        });
    if parser.has_stray_quote && parsed.is_ok() {
        slips.note(line, "a stray `'` in a rule is passed over");
    }
    parsed.map_err(|cause| {
        let at: usize = 1 + text[..text.len() - parser.rest.len()].chars().count();
        slips.note(line, format!("a rule cannot be read: {cause}"));
        format!("line {line}, character {at} of the rule: {cause}")
    })
}

/// In 1.0, a constraint may be a value alone, and its metric has no brackets.
pub(crate) fn parse_constraint(
    text: &str,
    line: u64,
    patterns: &mut Patterns,
    slips: &mut Slips,
) -> Parsed {
    let start: &str = text.split(['=', '!', '<', '>']).next().unwrap_or_default();
    let text: String = match start.trim() {
        _ if start == text => format!("={text}"),
        name if METRICS.iter().any(|it| it.0 == name) => {
            format!("[{name}]{}", &text[start.len()..])
        }
        _ => text.to_owned(),
    };
    parse(&text, line, patterns, slips)
}

struct Parser<'p> {
    rest: &'p str,
    patterns: &'p mut Patterns,
    has_stray_quote: bool,
}

/// What follows a token, if a text starts with it. A word must end there.
fn after<'t>(text: &'t str, token: &str) -> Option<&'t str> {
    let (start, rest) = text.trim_start().split_at_checked(token.len())?;
    let goes_on: bool = token.starts_with(char::is_alphabetic)
        && !rest.starts_with([' ', '(', '\t', '\n', '\r', '\'']);
    (start.eq_ignore_ascii_case(token) && !goes_on).then_some(rest)
}

impl<'p> Parser<'p> {
    fn take(&mut self, token: &str) -> bool {
        after(self.rest, token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    /// AND binds tighter than the other connectives.
    fn chain(&mut self, depth: usize, is_tight: bool) -> Parsed {
        let operand = |parser: &mut Self| {
            if is_tight {
                parser.term(depth)
            } else {
                parser.chain(depth, true)
            }
        };
        let (first, mut rest): (Expression, Vec<(Connective, Expression)>) =
            (operand(self)?, Vec::new());
        while let Some(&(token, connective)) = CONNECTIVES
            .iter()
            .find(|it| (it.1 == Connective::And) == is_tight && self.take(it.0))
        {
            if token == ";" && matches!(self.rest.trim(), "" | "'") {
                self.has_stray_quote |= self.take("'");
                break;
            }
            rest.push((connective, operand(self)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            Expression::Chain(Box::new(first), rest)
        })
    }

    fn term(&mut self, depth: usize) -> Parsed {
        if depth == DEEPEST {
            return Err(format!("it nests deeper than {DEEPEST}"));
        }
        if self.take("not") || (after(self.rest, "!=").is_none() && self.take("!")) {
            return Ok(Expression::Not(Box::new(self.term(depth + 1)?)));
        }
        if self.take("(") {
            let inner: Expression = self.chain(depth + 1, false)?;
            return if self.take(")") {
                Ok(inner)
            } else {
                Err("expected `)`".to_owned())
            };
        }
        let name: String = self.word("[=!<>;&|()'").to_owned();
        let left: Parameter = Parameter {
            name,
            metric: self.metric()?.unwrap_or(Metric::Value),
        };
        let operator = OPERATORS
            .iter()
            .find(|it| self.take(it.0))
            .ok_or("expected a comparison, such as `=`")?;
        Ok(Expression::Test(Test {
            left,
            allowed: operator.1,
            right: self.operand(depth)?,
        }))
    }

    /// Up to one of some characters, or to a connective between spaces.
    fn word(&mut self, ends: &str) -> &'p str {
        let rest: &'p str = self.rest.trim_start();
        let is_connective = |text: &str| {
            !text.starts_with(' ') && CONNECTIVES.iter().any(|it| after(text, it.0).is_some())
        };
        let is_end = |&(at, c): &(usize, char)| {
            ends.contains(c) || (c == ' ' && is_connective(&rest[at + 1..]))
        };
        let end: usize = rest
            .char_indices()
            .find(is_end)
            .map_or(rest.len(), |it| it.0);
        self.rest = &rest[end..];
        rest[..end].trim_end()
    }

    fn metric(&mut self) -> Result<Option<Metric>, String> {
        if !self.take("[") {
            return Ok(None);
        }
        let name: &str = self.word("]");
        let metric: Option<Metric> = METRICS
            .iter()
            .find(|it| it.0.eq_ignore_ascii_case(name))
            .map(|it| it.1);
        match metric.filter(|_| self.take("]")) {
            None => Err("expected [Value], [Size], [Type], [Unique] or [Exists]".to_owned()),
            metric => Ok(metric),
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Operand, String> {
        if after(self.rest, "reg").is_some_and(|it| it.trim_start().starts_with('\''))
            && self.take("reg")
            && self.take("'")
        {
            let source: String = self.string(true)?;
            return self
                .patterns
                .compile(&source)
                .map(Operand::Pattern)
                .map_err(|it| format!("the pattern cannot be used: {it}"));
        }
        if self.take("'") {
            return self.string(false).map(Operand::Quoted);
        }
        let name: String = self
            .word(if depth > 0 { "[;&|=)" } else { "[;&|=" })
            .to_owned();
        match self.metric()? {
            Some(metric) => Ok(Operand::Parameter(Parameter { name, metric })),
            None if name.is_empty() => Err("expected a value".to_owned()),
            None => Ok(Operand::Bare(name)),
        }
    }

    /// A backslash before anything unknown stays, as does any in a pattern but that before a quote.
    fn string(&mut self, is_pattern: bool) -> Result<String, String> {
        let (mut text, mut chars): (String, std::str::Chars<'p>) =
            (String::new(), self.rest.chars());
        loop {
            match chars.next().ok_or("a string has no end")? {
                '\'' => break,
                '\\' => match chars.next().ok_or("a string has no end")? {
                    '\'' => text.push('\''),
                    c if is_pattern => text.extend(['\\', c]),
                    c => text += &unescape(c, &mut chars),
                },
                c => text.push(c),
            }
        }
        self.rest = chars.as_str();
        if self.rest == "'" || self.rest.starts_with("' ") {
            self.has_stray_quote = self.take("'");
        }
        Ok(text)
    }
}

fn unescape(first: char, rest: &mut std::str::Chars<'_>) -> String {
    let code = || char::from_u32(u32::from_str_radix(rest.as_str().get(..4)?, 16).ok()?);
    match (first, code()) {
        ('u', Some(c)) => {
            rest.nth(3);
            c.to_string()
        }
        ('n', _) => "\n".to_owned(),
        ('r', _) => "\r".to_owned(),
        ('t', _) => "\t".to_owned(),
        ('\\' | '"', _) => first.to_string(),
        _ => format!("\\{first}"),
    }
}
