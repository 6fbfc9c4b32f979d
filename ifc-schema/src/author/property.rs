//! Turns a value into the record of a property or a quantity.

use std::mem::discriminant;

use express_runtime::{Error, ErrorKind, Logical, Result, ToValue, Value};

use super::change::{Change, references};
use crate::query::attribute::Attributes;
use crate::query::property::QUANTITIES;
use crate::query::value::{number, type_name, unsigned, untyped};
use crate::query::{Property, PropertyValue};

/// The entity of a property, and the attributes that hold its value.
struct NewProperty {
    entity: &'static str,
    attributes: Vec<(&'static str, Value)>,
}

/// The property whose place a new value takes.
pub(super) struct Former {
    pub id: u64,
    /// None if it is faulty, and the new value mends it.
    value: Option<PropertyValue>,
}

impl Former {
    /// Whether it has a value, and so a type.
    pub fn has_type(&self) -> bool {
        self.value.as_ref().is_some_and(|it| {
            it.type_name().is_some() || matches!(it, PropertyValue::Complex { .. })
        })
    }

    pub fn of(property: Property<'_>) -> Self {
        Self {
            id: property.instance().instance_id(),
            value: property.value().ok(),
        }
    }
}

/// Gives a value the kind of the former one, or of its set, where it says none itself.
pub(super) fn adapted(
    value: PropertyValue,
    former: Option<&Former>,
    is_quantity: bool,
) -> PropertyValue {
    use PropertyValue::{Enumerated, List, Quantity, Single};
    let listed = |value| Vec::from_iter(Some(value).filter(|value| *value != Value::Null));
    match (value, former.and_then(|former| former.value.as_ref())) {
        (Single(value), _) if is_quantity => Quantity(value),
        (Single(value), Some(Enumerated(_))) => Enumerated(listed(value)),
        (Single(value), Some(List(_))) => List(listed(value)),
        (List(values), Some(Enumerated(_))) => Enumerated(values),
        (value, _) => value,
    }
}

/// A value with the name of a type: its own, that of `like`, or the plainest that holds it.
pub(super) fn typed(value: &Value, like: Option<&Value>) -> Value {
    let name = like.and_then(type_name);
    let name = match (value, like.map(untyped)) {
        (Value::Null | Value::Typed(..), _) => None,
        (Value::Integer(_), Some(Value::Real(_))) => return typed(&number(value).to_value(), like),
        // A count is a number in one release and an integer in the next.
        (Value::Real(_), Some(Value::Integer(_))) if name != Some("IfcInteger") => name,
        (Value::Logical(Logical::Unknown), _) => Some("IfcLogical"),
        (Value::String(text), _)
            if text.chars().count() > 255 && name != Some("IfcURIReference") =>
        {
            Some("IfcText")
        }
        (_, Some(like)) if discriminant(value) == discriminant(like) => name,
        (Value::String(_), _) => Some("IfcLabel"),
        (Value::Logical(_), _) => Some("IfcBoolean"),
        (Value::Integer(_), _) => Some("IfcInteger"),
        (Value::Real(_), _) => Some("IfcReal"),
        (Value::Binary(_), _) => Some("IfcBinary"),
        _ => None,
    };
    name.map_or_else(|| value.clone(), |name| Value::typed(name, value))
}

impl Change<'_> {
    /// Writes a property and gives its id. The former one is changed in place if it is `exclusive`
    /// to the object and of the same kind.
    pub(super) fn write_property(
        &mut self,
        name: &str,
        value: &PropertyValue,
        former: Option<&Former>,
        exclusive: bool,
    ) -> Result<u64> {
        let old = former.and_then(|former| former.value.as_ref());
        let NewProperty {
            entity,
            mut attributes,
        } = self.record(name, value, former)?;
        let alike = former.filter(|former| {
            old.is_some() && self.instance(former.id).is_ok_and(|old| old.is_a(entity))
        });
        let Some(&Former { id, .. }) = alike else {
            attributes.push(("Name", name.to_value()));
            return self.create(entity, &named(&attributes));
        };

        let instance = self.instance(id)?;
        // A unit belongs to a kind of measure, and goes when that changes.
        let types = [value.type_name(), old.and_then(PropertyValue::type_name)];
        if matches!(types, [Some(new), Some(old)] if unsigned(new) != unsigned(old)) {
            let units = ["Unit", "DefinedUnit"]
                .into_iter()
                .filter(|unit| instance.has(unit));
            attributes.extend(units.map(|unit| (unit, Value::Null)));
        }
        if let Some(enumeration) = instance.reference("EnumerationReference")? {
            let items = enumeration.attribute("EnumerationValues")?.to_value();
            if let (Value::List(items), Value::List(chosen)) = (&items, &attributes[0].1)
                && let Some(stranger) = chosen.iter().find(|item| !items.contains(item))
            {
                return Err(enumeration.refusal(
                    ErrorKind::Fault,
                    &format!("has no item {stranger} for {name}"),
                ));
            }
        }
        if instance.has("SetPointValue")
            && attributes.iter().all(|(name, _)| *name != "SetPointValue")
        {
            attributes.push(("SetPointValue", Value::Null));
        }
        if !exclusive || matches!(value, PropertyValue::Complex { .. }) {
            return self.copy(id, &named(&attributes));
        }
        for (attribute, value) in attributes {
            self.set(id, attribute, value)?;
        }
        Ok(id)
    }

    /// The members of a complex property by name, so that new ones keep their types and units.
    fn former_members(&self, former: &Former) -> Result<Vec<(String, Former)>> {
        let Some(PropertyValue::Complex { members, .. }) = &former.value else {
            return Ok(Vec::new());
        };
        let ids = [
            self.members(former.id, "HasProperties")?,
            self.members(former.id, "HasQuantities")?,
        ]
        .concat();
        let each = members.iter().cloned().zip(ids);
        Ok(each
            .map(|((name, value), id)| {
                (
                    name,
                    Former {
                        id,
                        value: Some(value),
                    },
                )
            })
            .collect())
    }

    fn record(
        &mut self,
        name: &str,
        value: &PropertyValue,
        former: Option<&Former>,
    ) -> Result<NewProperty> {
        let old = former.and_then(|former| former.value.as_ref());
        let like = old.and_then(PropertyValue::sample);
        let list = |values: Vec<Value>| {
            if values.is_empty() {
                Value::Null
            } else {
                Value::List(values)
            }
        };
        let all = |values: &[Value]| list(values.iter().map(|value| typed(value, like)).collect());
        let (entity, attributes) = match value {
            PropertyValue::Single(value) => (
                "IfcPropertySingleValue",
                vec![("NominalValue", typed(value, like))],
            ),
            PropertyValue::Enumerated(values) => (
                "IfcPropertyEnumeratedValue",
                vec![("EnumerationValues", all(values))],
            ),
            PropertyValue::List(values) => {
                ("IfcPropertyListValue", vec![("ListValues", all(values))])
            }
            PropertyValue::Bounded(bounds) => {
                let bound = |value: &Option<Value>| typed(&value.to_value(), like);
                let mut attributes = vec![
                    ("LowerBoundValue", bound(&bounds.lower)),
                    ("UpperBoundValue", bound(&bounds.upper)),
                ];
                if bounds.set_point.is_some() {
                    attributes.push(("SetPointValue", bound(&bounds.set_point)));
                }
                ("IfcPropertyBoundedValue", attributes)
            }
            PropertyValue::Table(rows) => {
                let first = match old {
                    Some(PropertyValue::Table(rows)) => rows.first().map(|(defining, _)| defining),
                    _ => None,
                };
                let (defining, defined) = rows
                    .iter()
                    .map(|(from, to)| (typed(from, first), typed(to, like)))
                    .unzip();
                (
                    "IfcPropertyTableValue",
                    vec![
                        ("DefiningValues", list(defining)),
                        ("DefinedValues", list(defined)),
                    ],
                )
            }
            PropertyValue::Reference(id) => (
                "IfcPropertyReferenceValue",
                vec![("PropertyReference", id.map(Value::Reference).to_value())],
            ),
            PropertyValue::Quantity(value) => return quantity(name, &typed(value, like)),
            PropertyValue::Complex { usage, members } => {
                let mut ids = Vec::new();
                let olds = former.map_or(Ok(Vec::new()), |former| self.former_members(former))?;
                for (name, member) in members {
                    let old = olds.iter().find(|(old, _)| old == name).map(|(_, old)| old);
                    let member = adapted(member.clone(), old, is_quantity(value));
                    ids.push(self.write_property(name, &member, old, false)?);
                }
                let [entity, purpose, list] = match is_quantity(value) {
                    true => [
                        "IfcPhysicalComplexQuantity",
                        "Discrimination",
                        "HasQuantities",
                    ],
                    false => ["IfcComplexProperty", "UsageName", "HasProperties"],
                };
                let members = (!ids.is_empty()).then(|| references(&ids));
                (
                    entity,
                    vec![(purpose, usage.to_value()), (list, members.to_value())],
                )
            }
        };
        Ok(NewProperty { entity, attributes })
    }
}

pub(super) fn is_quantity(value: &PropertyValue) -> bool {
    match value {
        PropertyValue::Complex { members, .. } => {
            members.first().is_some_and(|(_, first)| is_quantity(first))
        }
        _ => matches!(value, PropertyValue::Quantity(_)),
    }
}

fn quantity(name: &str, value: &Value) -> Result<NewProperty> {
    let measure = unsigned(type_name(value).unwrap_or_default());
    match QUANTITIES
        .iter()
        .find(|[.., known]| known.eq_ignore_ascii_case(&measure))
    {
        Some(&[entity, attribute, _]) => Ok(NewProperty {
            entity,
            attributes: vec![(attribute, untyped(value).clone())],
        }),
        None => {
            let text = format!(
                "the quantity {name} cannot be {value}; give a measure of length, area, volume, count, mass or time"
            );
            Err(Error::new(ErrorKind::Fault, text))
        }
    }
}

fn named<'a>(attributes: &'a [(&'a str, Value)]) -> Vec<(&'a str, &'a dyn ToValue)> {
    attributes
        .iter()
        .map(|(name, value)| (*name, value as _))
        .collect()
}
