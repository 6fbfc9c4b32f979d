//! Whether an instance passes one filter.

use std::cmp::Ordering;

use express_runtime::{Instance, Result};
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;

use super::key::Key;
use super::objects;
use super::pattern::Pattern;
use crate::Answer;

#[derive(Debug, Clone)]
pub(super) struct Filter {
    pub subject: Subject,
    pub test: Test,
}

/// What is compared.
#[derive(Debug, Clone)]
pub(super) enum Subject {
    Attribute(String),
    Property(Pattern, Pattern),
    Type,
    Material,
    Classification,
    Location,
    Group,
    Parent,
    Key(Key),
}

#[derive(Debug, Clone)]
pub(super) struct Test {
    pub operator: Operator,
    pub is_negated: bool,
    pub operand: Operand,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Equal,
    Above,
    AtLeast,
    Below,
    AtMost,
    Contains,
}

#[derive(Debug, Clone)]
pub(super) enum Operand {
    Null,
    Bool(bool),
    Pattern(Pattern),
}

impl Filter {
    /// Of several values one must pass; with `!`, none may.
    pub fn admits(&self, instance: Instance<'_>) -> Result<bool> {
        Ok(self.test.passes(&self.subject.of(instance)?)? != self.test.is_negated)
    }

    /// The verdict on an instance that has no value.
    pub fn admits_nothing(&self) -> bool {
        matches!(self.test.operand, Operand::Null) != self.test.is_negated
    }
}

impl Subject {
    fn of(&self, instance: Instance<'_>) -> Result<Answer> {
        const IDENTITY: &[&str] = &["Name", "GlobalId"];
        match self {
            Self::Attribute(name) if name == "PredefinedType" => {
                objects::predefined_type(instance).map(Answer::text)
            }
            Self::Attribute(name) => objects::attribute(instance, name),
            Self::Property(set, name) => first_property(instance, set, name),
            Self::Key(key) => key.get(instance),
            // As in IfcOpenShell, a type without a name is NULL too.
            Self::Type => objects::type_of(instance)?.map_or(Ok(Answer::Null), |own| {
                let texts = IDENTITY.iter().map(|it| own.text(it).map(Answer::text));
                texts.collect::<Result<_>>().map(Answer::List)
            }),
            Self::Material => texts(objects::materials(instance)?, &["Name", "Category"]),
            Self::Classification => {
                let classes = instance
                    .classifications()?
                    .into_iter()
                    .map(|it| it.instance);
                texts(
                    classes,
                    &["Name", "Identification", "ItemReference", "NotationValue"],
                )
            }
            Self::Location => texts(objects::locations(instance)?, IDENTITY),
            Self::Group => texts(objects::groups(instance)?, IDENTITY),
            Self::Parent => {
                // As in IfcOpenShell, a parent counts among its own children.
                let own: Option<Instance<'_>> = objects::has_children(instance).then_some(instance);
                texts(
                    own.into_iter().chain(objects::ancestors(instance)?),
                    IDENTITY,
                )
            }
        }
    }
}

/// The texts in some attributes of some instances; no value if there is no instance.
fn texts<'m>(
    instances: impl IntoIterator<Item = Instance<'m>>,
    attributes: &[&str],
) -> Result<Answer> {
    let mut texts: Option<Vec<Answer>> = None;
    for instance in instances {
        let texts: &mut Vec<Answer> = texts.get_or_insert_default();
        for name in attributes {
            texts.extend(instance.text(name)?.map(|it| Answer::Text(it.to_owned())));
        }
    }
    Ok(texts.map_or(Answer::Null, Answer::List))
}

/// Where several properties fit, the first that has a value counts.
fn first_property(instance: Instance<'_>, set: &Pattern, name: &Pattern) -> Result<Answer> {
    for candidate in instance.property_sets()? {
        if !set.matches(candidate.name())? {
            continue;
        }
        for property in candidate.properties()? {
            if name.matches(property.name())? {
                match Answer::of_property(property.value()?) {
                    Answer::Null => {}
                    answer => return Ok(answer),
                }
            }
        }
    }
    Ok(Answer::Null)
}

impl Test {
    fn passes(&self, answer: &Answer) -> Result<bool> {
        Ok(match (answer, &self.operand) {
            (Answer::List(members), _) => {
                return members
                    .iter()
                    .try_fold(false, |any, it| Ok(any || self.passes(it)?));
            }
            (_, Operand::Null) => *answer == Answer::Null,
            (_, Operand::Bool(wanted)) => *answer == Answer::Bool(*wanted),
            (Answer::Null | Answer::Named(_), _) => false,
            (_, Operand::Pattern(Pattern::Exact(text))) => self.compares(answer, text),
            (_, Operand::Pattern(pattern)) => pattern.matches(&answer.to_string())?,
        })
    }

    /// The operand takes the type of the value.
    fn compares(&self, answer: &Answer, operand: &str) -> bool {
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|it| it.is_finite());
        let by_size = |own: f64| own.partial_cmp(&number(operand)?);
        let order: Option<Ordering> = match answer {
            Answer::Text(own) if self.operator == Operator::Contains => {
                return own.contains(operand);
            }
            Answer::Text(own) if own == operand => Some(Ordering::Equal),
            Answer::Text(own) if self.operator != Operator::Equal => number(own).and_then(by_size),
            Answer::Integer(own) => operand
                .parse::<i64>()
                .ok()
                .map(|it| own.cmp(&it))
                .or(by_size(*own as f64)),
            Answer::Real(own) => by_size(*own),
            Answer::Bool(own) if operand.eq_ignore_ascii_case(&own.to_string()) => {
                Some(Ordering::Equal)
            }
            Answer::Bool(own) => by_size(f64::from(*own)),
            _ => None,
        };
        order.is_some_and(|order| match self.operator {
            Operator::Equal | Operator::Contains => order.is_eq(),
            Operator::Above => order.is_gt(),
            Operator::AtLeast => order.is_ge(),
            Operator::Below => order.is_lt(),
            Operator::AtMost => order.is_le(),
        })
    }
}
