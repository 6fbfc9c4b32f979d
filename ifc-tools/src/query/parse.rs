//! Reads a selector.

use std::ops::Range;

use express_host::spelling::did_you_mean;

use super::filter::{Filter, Operand, Operator, Subject, Test};
use super::key::Key;
use super::pattern::Pattern;
use super::scan::{Parsed, Scanner, Word};
use super::selector::{Facet, Members};

/// What ends a bare name, and a bare value. A value may hold a point, as `0.3` does.
const AFTER_NAME: &str = ",.=><*!";
const AFTER_VALUE: &str = ",=><*!";

const OPERATORS: [(&str, Operator); 6] = [
    (">=", Operator::AtLeast),
    ("<=", Operator::AtMost),
    ("*=", Operator::Contains),
    ("=", Operator::Equal),
    (">", Operator::Above),
    ("<", Operator::Below),
];

const KEYWORDS: [(&str, Subject); 6] = [
    ("type", Subject::Type),
    ("material", Subject::Material),
    ("classification", Subject::Classification),
    ("location", Subject::Location),
    ("group", Subject::Group),
    ("parent", Subject::Parent),
];

/// Groups of facets.
pub(super) fn selector(text: &str) -> Parsed<Vec<Vec<Facet>>> {
    let mut scanner: Scanner<'_> = Scanner { text, at: 0 };
    let mut groups: Vec<Vec<Facet>> = Vec::new();
    loop {
        let mut facets: Vec<Facet> = vec![facet(&mut scanner)?];
        while scanner.take(",") {
            facets.push(facet(&mut scanner)?);
        }
        groups.push(facets);
        let has_more: bool = scanner.take("+");
        match scanner.rest() {
            "" => return Ok(groups),
            _ if has_more => {}
            _ => {
                return Err(
                    scanner.expected("`,` or `+`; a value with a space in it needs double quotes")
                );
            }
        }
    }
}

fn facet(scanner: &mut Scanner<'_>) -> Parsed<Facet> {
    if scanner.take("query:") {
        let word: Word = scanner.word(AFTER_VALUE, "keys, such as `type.Name`")?;
        let keys: &str = word.pattern.exact().ok_or_else(|| {
            scanner.error(
                word.span.clone(),
                "keys that begin with `/` need double quotes",
            )
        })?;
        let key: Key =
            Key::parse(keys).map_err(|error| scanner.error(word.span.clone(), error.message()))?;
        return filter(scanner, Subject::Key(key), word.span);
    }
    let is_subtracted: bool = scanner.take("!");
    let mut word: Word = scanner.word(AFTER_NAME, "a class, a GlobalId or a filter")?;
    // `IfcWall+IfcDoor` needs no spaces.
    if let Some((name, _)) = word
        .bare()
        .and_then(|it| it.split_once('+'))
        .filter(|it| members(it.0).is_some())
    {
        scanner.at = word.span.start + name.len();
        word = Word {
            pattern: Pattern::Exact(name.to_owned()),
            span: word.span.start..scanner.at,
            ..word
        };
    }
    let goes_on: bool = scanner
        .rest()
        .starts_with(|c: char| c != ',' && AFTER_NAME.contains(c));
    match (word.bare().and_then(members), goes_on) {
        (Some(members), false) => Ok(Facet::Members {
            members,
            is_subtracted,
            span: word.span,
        }),
        _ if is_subtracted => Err(scanner.error(
            word.span,
            "`!` goes before a class or a GlobalId; a filter has `!=`",
        )),
        (None, false) => Err(no_class(scanner, &word)),
        _ if scanner.take(".") => {
            let name: Word = scanner.word(AFTER_NAME, "the name of a property")?;
            filter(
                scanner,
                Subject::Property(word.pattern, name.pattern),
                word.span.start..name.span.end,
            )
        }
        _ => {
            let subject: Subject = subject(scanner, &word)?;
            filter(scanner, subject, word.span)
        }
    }
}

fn members(word: &str) -> Option<Members> {
    let is_digit = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    if word.len() == 22 && word.starts_with(['0', '1', '2', '3']) && word.chars().all(is_digit) {
        return Some(Members::GlobalId(word.to_owned()));
    }
    let is_class: bool = word
        .get(..3)
        .is_some_and(|it| it.eq_ignore_ascii_case("ifc"))
        && word.chars().all(is_digit);
    is_class.then(|| Members::Class(word.to_owned()))
}

fn no_class(scanner: &Scanner<'_>, word: &Word) -> super::SelectorError {
    let name: &str = word.bare().unwrap_or_default();
    let advice: String = match super::names::class_like(&format!("Ifc{name}")) {
        Some(class) => format!("; did you mean `{class}`?"),
        None => did_you_mean(name, super::names::classes()),
    };
    scanner.error(
        word.span.clone(),
        format!("this is no class or GlobalId, and no comparison follows it{advice}"),
    )
}

fn subject(scanner: &Scanner<'_>, word: &Word) -> Parsed<Subject> {
    let name: &str = word.bare().unwrap_or_default();
    match KEYWORDS.into_iter().find(|it| it.0 == name) {
        Some((_, subject)) => Ok(subject),
        None if name.starts_with(|c: char| c.is_ascii_uppercase()) => {
            Ok(Subject::Attribute(name.to_owned()))
        }
        None => {
            let advice: String =
                did_you_mean(name, filter_names().chain(super::names::attributes()));
            let message: String = format!("this is no filter, attribute or `Set.Property`{advice}");
            Err(scanner.error(word.span.clone(), message))
        }
    }
}

pub(super) fn filter_names() -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().map(|it| it.0)
}

fn filter(scanner: &mut Scanner<'_>, subject: Subject, span: Range<usize>) -> Parsed<Facet> {
    let is_negated: bool = scanner.take("!");
    let Some(&(_, operator)) = OPERATORS.iter().find(|(token, _)| scanner.take(token)) else {
        return Err(scanner.expected("a comparison: =, !=, >, >=, <, <=, *= or !*="));
    };
    if scanner.rest().starts_with('=') {
        return Err(scanner.expected("a value; did you mean one `=`?"));
    }
    let word: Word = scanner.word(AFTER_VALUE, "a value")?;
    let operand: Operand = match word.bare() {
        Some("NULL") => Operand::Null,
        Some("TRUE") => Operand::Bool(true),
        Some("FALSE") => Operand::Bool(false),
        _ => Operand::Pattern(word.pattern),
    };
    Ok(Facet::Filter(
        Filter {
            subject,
            test: Test {
                operator,
                is_negated,
                operand,
            },
        },
        span,
    ))
}
