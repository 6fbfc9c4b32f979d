//! What a facet asks, in words.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::fmt;

use super::restriction::{Limit, Measure, Restriction};
use super::{Cardinality, Class, Clause, Facet};
use crate::answer::some_of;

/// `before` and the value, if there is one.
fn suffix(before: &str, value: &Option<impl fmt::Display>) -> String {
    value
        .as_ref()
        .map_or(String::new(), |it| format!("{before}{it}"))
}

/// A single name needs no quotes.
fn name(restriction: &Restriction) -> String {
    match &restriction.enumeration[..] {
        [only] if restriction.is_plain() => only.clone(),
        _ => format!("({restriction})"),
    }
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what: String = match &self.facet {
            Facet::Entity(class) => format!("class {class}"),
            Facet::Attribute { name: own, value } => {
                format!("attribute {}{}", name(own), suffix(": ", value))
            }
            Facet::Classification { system, value } => format!(
                "classification{}{}",
                suffix(" in ", system),
                suffix(": ", value)
            ),
            Facet::Property(it) => format!(
                "property {}.{}{}{}",
                name(&it.set),
                name(&it.name),
                suffix(" as ", &it.data_type),
                suffix(": ", &it.value)
            ),
            Facet::Material(value) => format!("material{}", suffix(": ", value)),
            Facet::PartOf {
                relations: [only],
                whole,
            } => format!("link to {whole} through {}", only.entity),
            Facet::PartOf { whole, .. } => format!("link to {whole} as a part of it"),
        };
        match self.cardinality {
            Cardinality::Required => write!(
                f,
                "{} {what}",
                if what.starts_with("att") { "an" } else { "a" }
            ),
            Cardinality::Optional => write!(f, "if any, the {what}"),
            Cardinality::Prohibited => write!(f, "no {what}"),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            name(&self.name),
            suffix(" of the predefined type ", &self.predefined_type)
        )
    }
}

impl fmt::Display for Restriction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<String> = Vec::new();
        let values: String = some_of(self.enumeration.iter().map(|it| format!("\"{it}\"")));
        match self.enumeration.len() {
            0 => {}
            1 => parts.push(values),
            _ => parts.push(format!("one of {values}")),
        }
        if !self.patterns.is_empty() {
            parts.push(format!(
                "matching {}",
                some_of(self.patterns.iter().map(|it| it.0.clone()))
            ));
        }
        parts.extend(self.limits.iter().map(Limit::to_string));
        f.write_str(&if parts.is_empty() {
            "anything".to_owned()
        } else {
            parts.join(" and ")
        })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order: &str = match self.allowed {
            [Greater, Equal] => "at least",
            [Greater] => "more than",
            [Less, Equal] => "at most",
            [Less] => "less than",
            _ => "exactly",
        };
        let unit: &str = match self.measure {
            Measure::Value => "",
            Measure::Length => " characters",
            Measure::Digits => " digits",
            Measure::Decimals => " decimals",
        };
        write!(f, "{order} {}{unit}", self.bound)
    }
}
