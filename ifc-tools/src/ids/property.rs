//! The property facet.

use express_runtime::{Instance, Logical, Result, ToValue, Value};
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::{Property, PropertyValue};

use super::facts::Facts;
use super::restriction::Measure;
use super::{Outcome, PropertyFacet};
use crate::Answer;
use crate::answer::some_of;

impl PropertyFacet {
    /// Each set that fits must have a property that fits, and each such property a value that is allowed.
    /// With `is_any`, one such value is enough.
    pub(super) fn judge<'m>(
        &self,
        instance: Instance<'m>,
        facts: &Facts<'m>,
        is_any: bool,
    ) -> Result<Outcome> {
        let (mut met, mut absent, mut wrong): (Option<String>, Option<String>, Option<String>) =
            Default::default();
        for set in facts
            .sets(instance)?
            .iter()
            .filter(|it| self.set.allows_text(it.inner.name()))
        {
            let mut lack: Option<String> =
                Some(format!("no such property in {}", set.inner.name()));
            let mut has_one: bool = false;
            for property in set
                .properties()?
                .iter()
                .filter(|it| self.name.allows_text(it.name()))
            {
                let told = |found: String| match self.name.is_plain()
                    && self.name.enumeration.len() == 1
                {
                    true => found,
                    false => format!("{}: {found}", property.name()),
                };
                match self.judge_one(property, facts)? {
                    Outcome::Met(found) => (has_one, met) = (true, Some(told(found))),
                    Outcome::Wrong(found) => (has_one, wrong) = (true, Some(told(found))),
                    Outcome::Absent(found) => lack = Some(told(found)),
                }
            }
            absent = absent.or(lack.filter(|_| !has_one));
        }
        Ok(match (met, wrong, absent) {
            (Some(found), ..) if is_any => Outcome::Met(found),
            (_, Some(found), _) => Outcome::Wrong(found),
            (.., Some(found)) => Outcome::Absent(found),
            (Some(found), ..) => Outcome::Met(found),
            _ => Outcome::Absent("no such property set".to_owned()),
        })
    }

    /// Of several values one must be allowed; but a range must hold all.
    fn judge_one<'m>(&self, property: &Property<'m>, facts: &Facts<'m>) -> Result<Outcome> {
        let Some(values) = values(property)? else {
            return Ok(Outcome::Wrong(
                "a complex property or a reference, which IDS cannot check".to_owned(),
            ));
        };
        let (mut typed, mut others): (Vec<Answer>, Option<String>) = (Vec::new(), None);
        for (value, unit) in values.into_iter().filter(|it| it.0 != Value::Null) {
            let (type_name, value): (String, Value) = match value {
                Value::Typed(name, inner) => (name, *inner),
                _ => (String::new(), value),
            };
            let is_blank: bool = matches!(&value, Value::String(text) if text.is_empty())
                || value == Value::Logical(Logical::Unknown);
            let answer: Answer = Answer::of(value);
            match &self.data_type {
                _ if is_blank => others = Some(answer.quoted()),
                Some(wanted) if !wanted.eq_ignore_ascii_case(&type_name) => {
                    others = Some(format!(
                        "{} as {}",
                        answer.quoted(),
                        type_name.to_ascii_uppercase()
                    ))
                }
                _ => typed.push(facts.in_si(answer, &type_name, unit)?),
            }
        }
        let is_allowed: bool = match &self.value {
            _ if typed.is_empty() => {
                return Ok(others.map_or(Outcome::Absent("no value".to_owned()), Outcome::Wrong));
            }
            Some(range) if range.limits.iter().any(|it| it.measure == Measure::Value) => {
                typed.iter().all(|it| range.allows(it))
            }
            Some(wanted) => typed.iter().any(|it| wanted.allows(it)),
            None => true,
        };
        let found: String = some_of(typed.iter().map(Answer::quoted));
        Ok(if is_allowed {
            Outcome::Met(found)
        } else {
            Outcome::Wrong(found)
        })
    }
}

/// Values, each with its own unit.
type Values<'m> = Vec<(Value, Option<Instance<'m>>)>;

/// `None` for the kinds of property that IDS does not support.
fn values<'m>(property: &Property<'m>) -> Result<Option<Values<'m>>> {
    let record: Instance<'m> = property.instance();
    if record.is_a("IfcPropertyTableValue") {
        let mut all: Values<'m> = Vec::new();
        for (column, unit) in [
            ("DefiningValues", "DefiningUnit"),
            ("DefinedValues", "DefinedUnit"),
        ] {
            let unit: Option<Instance<'m>> = record.reference(unit)?;
            all.extend(
                record
                    .attribute(column)?
                    .as_list()
                    .into_iter()
                    .flatten()
                    .map(|it| (it.to_value(), unit)),
            );
        }
        return Ok(Some(all));
    }
    let values: Vec<Value> = match property.value()? {
        PropertyValue::Single(value) | PropertyValue::Quantity(value) => vec![value],
        PropertyValue::Enumerated(values) | PropertyValue::List(values) => values,
        PropertyValue::Bounded(it) => [it.lower, it.upper, it.set_point]
            .into_iter()
            .flatten()
            .collect(),
        _ => return Ok(None),
    };
    let unit: Option<Instance<'m>> = record
        .reference("EnumerationReference")?
        .unwrap_or(record)
        .reference("Unit")?;
    Ok(Some(values.into_iter().map(|it| (it, unit)).collect()))
}
