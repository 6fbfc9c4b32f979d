//! Puts what is wrong with a record into words.

use express_dictionary::{DomainIndex, EntityIndex, Member};

use super::check::{Checker, Misfit, decimal_comma};
use super::handle::Handle;
use crate::issue::{Issue, IssueKind, shortened};
use crate::store::tape::{Kind, Slip, Target};

/// Everything that is wrong with a record.
pub(crate) fn all(instance: Handle<'_>) -> Vec<Issue> {
    let mut issues = layout(instance);
    let mut checker = Checker::new(instance.population);
    let trusted = decimal_comma(instance).unwrap_or(usize::MAX);
    for (position, member) in instance.shape().explicit.iter().enumerate().take(trusted) {
        if let Some(Err(misfit)) = instance
            .cell(position)
            .map(|cell| checker.attribute(member, cell))
        {
            issues.push(of_value(instance, member, misfit));
        }
    }
    issues
}

/// The fault of a record whose values cannot be told apart.
pub(crate) fn garbled(instance: Handle<'_>) -> Option<Issue> {
    let cause = likely_cause(instance.root().garbled()?.slip());
    let text = format!(": the record cannot be read{cause}");
    Some(issue(instance, IssueKind::Unreadable, text))
}

/// The fault that keeps the value at a position from being read, whatever that value is.
pub(crate) fn hiding(instance: Handle<'_>, position: usize) -> Option<Issue> {
    let is_shifted = decimal_comma(instance).is_some_and(|comma| comma <= position);
    garbled(instance)
        .or_else(|| is_shifted.then(|| layout(instance).pop())?)
        .or_else(|| uncertain(instance, position))
}

/// The fault of an attribute whose place in the record may hold the value of another.
pub(crate) fn uncertain(instance: Handle<'_>, position: usize) -> Option<Issue> {
    instance.is_uncertain(position).then(|| {
        let text = "has no certain position: the record has a wrong number of values, and the \
                    difference seems not to be at its end";
        let member = &instance.shape().explicit[position];
        of_attribute(instance, member, IssueKind::AttributeCount, text)
    })
}

/// The end of a message about unreadable text.
pub(crate) fn likely_cause(slip: Slip) -> &'static str {
    match slip {
        Slip::Unknown => "",
        Slip::NotANumber => "; the exporter wrote a real that is not a number",
        Slip::DecimalComma => "; the likely cause is a decimal comma",
        Slip::Comma => "; the likely cause is a missing comma",
        Slip::Apostrophe => "; the likely cause is an apostrophe that is missing, or not doubled",
        Slip::CommaOrApostrophe => {
            "; the likely cause is a missing comma, or apostrophes that are not doubled"
        }
        Slip::OpenComment => "; the likely cause is a comment that is not closed",
        Slip::Bracket => "; the likely cause is a bracket too few or too many",
    }
}

/// Garbled text, unknown entities, wrong numbers of attributes, and missing or repeated parts.
pub(crate) fn layout(instance: Handle<'_>) -> Vec<Issue> {
    if let Some(issue) = garbled(instance) {
        return vec![issue];
    }
    let (dictionary, shape, root) = (instance.dictionary(), instance.shape(), instance.root());
    let mut issues = Vec::new();
    let mut report =
        |kind: IssueKind, text: String| issues.push(issue(instance, kind, format!(": {text}")));
    let unknown = |name: &str| match dictionary.entity_index(name) {
        Some(_) => "its section is in a schema that is not at hand".to_owned(),
        None => format!("schema {} has no entity {name}", dictionary.name()),
    };
    let miscounted = |expected: usize, found: usize| {
        format!(
            "expected {expected} attribute{}, found {found}",
            if expected == 1 { "" } else { "s" }
        )
    };
    if !shape.is_complex() {
        if shape.entities.is_empty() {
            report(IssueKind::UnknownEntity, unknown(root.keyword(dictionary)));
        } else if root.members().len() != shape.explicit.len() {
            let slip = decimal_comma(instance).map_or(Slip::Unknown, |_| Slip::DecimalComma);
            let text = miscounted(shape.explicit.len(), root.members().len());
            report(IssueKind::AttributeCount, text + likely_cause(slip));
        } else if decimal_comma(instance).is_some() {
            let text = "two numbers stand where a real and something else are due".to_owned();
            report(
                IssueKind::WrongType,
                text + likely_cause(Slip::DecimalComma),
            );
        }
        return issues;
    }
    for ((index, &entity), part) in shape.parts.iter().enumerate().zip(root.members()) {
        let name = part.keyword(dictionary);
        let expected = shape.part(index).count();
        let found = part.inner().members().len();
        if entity == EntityIndex::NONE {
            report(IssueKind::UnknownEntity, unknown(name));
        } else if shape.parts[..index].contains(&entity) {
            report(
                IssueKind::AttributeCount,
                format!("part {name} is there twice"),
            );
        } else if expected != found {
            report(
                IssueKind::AttributeCount,
                format!("in part {name}, {}", miscounted(expected, found)),
            );
        }
    }
    for &entity in shape
        .entities
        .iter()
        .filter(|entity| !shape.parts.contains(entity))
    {
        let name = &dictionary.entity_data(entity).name;
        report(
            IssueKind::AttributeCount,
            format!("the part for its supertype {name} is missing"),
        );
    }
    issues
}

/// A value that does not fit its attribute.
pub(crate) fn of_value(
    instance: Handle<'_>,
    member: &Member,
    Misfit { cell, due }: Misfit<'_>,
) -> Issue {
    let dictionary = instance.dictionary();
    let expected = match due {
        DomainIndex::NONE => "`*`, as the attribute is derived".to_owned(),
        _ => dictionary.domain_text(due),
    };
    let (kind, text) = match (cell.kind(), cell.target()) {
        (Kind::Null, _) if due == member.domain => (
            IssueKind::MissingValue,
            format!("is mandatory ({expected}), but has no value"),
        ),
        (_, Some(Target::Id(id))) if due != DomainIndex::NONE => match instance.population.find(id)
        {
            Some(target) => (
                IssueKind::WrongType,
                format!("expects {expected}, found {}", target.label()),
            ),
            None => (
                IssueKind::DanglingReference,
                format!("refers to #{id}, which does not exist"),
            ),
        },
        _ if cell.is_non_finite() => {
            let value = cell.real().unwrap_or(f64::NAN);
            (
                IssueKind::WrongType,
                format!("holds {value}, which Part 21 cannot write"),
            )
        }
        _ => {
            let found = shortened(&cell.to_value(dictionary).to_string());
            let found = if found.is_empty() { "nothing" } else { &found };
            (
                IssueKind::WrongType,
                format!(
                    "expects {expected}, found {found}{}",
                    likely_cause(cell.bare().slip())
                ),
            )
        }
    };
    let mut issue = of_attribute(instance, member, kind, &text);
    issue.line = issue.line.map(|line| line + cell.bare().lines_in());
    issue
}

pub(crate) fn of_attribute(
    instance: Handle<'_>,
    member: &Member,
    kind: IssueKind,
    text: &str,
) -> Issue {
    let name = &instance.dictionary().attribute(member.attribute).name;
    Issue {
        attribute: Some(name.clone()),
        ..issue(instance, kind, format!(": {name} {text}"))
    }
}

fn issue(instance: Handle<'_>, kind: IssueKind, text: String) -> Issue {
    let issue = Issue::new(kind, instance.label() + &text, instance.line());
    Issue {
        instance: Some(instance.id()),
        ..issue
    }
}
