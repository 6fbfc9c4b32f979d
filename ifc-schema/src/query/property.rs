//! One property or quantity, and how each kind holds its value.

use express_runtime::{ErrorKind, Instance, Result, ToValue, Value, ValueRef};

use super::attribute::Attributes;
use super::{Bounds, PropertyValue, Unit, unit};

/// How deep complex properties may nest, and how many members one may have in all. Sharing would
/// let a small file unfold into a vast value.
const DEEPEST: usize = 32;
const MOST_MEMBERS: usize = 100_000;

/// Each simple quantity, the attribute with its value, and the type of that.
pub(crate) const QUANTITIES: [[&str; 3]; 7] = [
    ["IfcQuantityLength", "LengthValue", "IfcLengthMeasure"],
    ["IfcQuantityArea", "AreaValue", "IfcAreaMeasure"],
    ["IfcQuantityVolume", "VolumeValue", "IfcVolumeMeasure"],
    ["IfcQuantityCount", "CountValue", "IfcCountMeasure"],
    ["IfcQuantityWeight", "WeightValue", "IfcMassMeasure"],
    ["IfcQuantityTime", "TimeValue", "IfcTimeMeasure"],
    ["IfcQuantityNumber", "NumberValue", "IfcNumericMeasure"],
];

/// A property or a quantity of an object.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Property<'m> {
    pub(super) name: &'m str,
    pub(super) instance: Instance<'m>,
    pub(super) inherited: bool,
}

impl<'m> Property<'m> {
    /// Its name.
    pub fn name(&self) -> &'m str {
        self.name
    }

    /// Its value.
    ///
    /// # Errors
    /// If its record is faulty, or it is a complex property that holds itself.
    pub fn value(&self) -> Result<PropertyValue> {
        if !self.is_attribute() {
            return read(self.instance, 0, &mut { MOST_MEMBERS });
        }
        let value = self.instance.attribute(self.name)?.to_value();
        let dictionary = self.instance.model().dictionary();
        let attribute = self
            .instance
            .entities()
            .find_map(|entity| entity.attribute(self.name));
        let declared =
            attribute.and_then(|attribute| dictionary.defined_type(&attribute.express_type()));
        Ok(match (&value, declared) {
            (Value::Null | Value::Typed(..) | Value::Reference(_), _) | (_, None) => value.into(),
            (_, Some(ty)) => Value::typed(ty.name(), value).into(),
        })
    }

    /// The unit of its value: its own, or else the project's for that kind of measure. For a table,
    /// the unit of the defined values.
    ///
    /// # Errors
    /// If a record on the way is faulty.
    pub fn unit(&self) -> Result<Option<Unit<'m>>> {
        let enumeration = self.instance.reference("EnumerationReference")?;
        let own = enumeration.unwrap_or(self.instance).reference("Unit")?;
        if let Some(own) = own.or(self.instance.reference("DefinedUnit")?) {
            return Unit::read(own).map(Some);
        }
        match self.value()?.type_name() {
            Some(measure) => unit::of_measure(self.instance.model(), measure),
            None => Ok(None),
        }
    }

    /// Whether the object has it from its type.
    pub fn is_inherited(&self) -> bool {
        self.inherited
    }

    /// The `IfcProperty` or `IfcPhysicalQuantity`. In a predefined set such as
    /// `IfcDoorLiningProperties`, whose attributes are its properties, the set.
    pub fn instance(&self) -> Instance<'m> {
        self.instance
    }

    pub(crate) fn is_attribute(&self) -> bool {
        !self.instance.is_a("IfcProperty") && !self.instance.is_a("IfcPhysicalQuantity")
    }
}

fn read(property: Instance<'_>, depth: usize, budget: &mut usize) -> Result<PropertyValue> {
    let one = |name| property.optional(name).map(|value| value.to_value());
    let bound = |name| one(name).map(|value| Some(value).filter(|value| *value != Value::Null));
    let many = |name| -> Result<Vec<Value>> {
        let members = property.attribute(name)?.as_list().into_iter().flatten();
        Ok(members.map(|member: ValueRef| member.to_value()).collect())
    };
    let entity = property.type_name();
    Ok(match &*entity {
        "IfcPropertySingleValue" => PropertyValue::Single(one("NominalValue")?),
        "IfcPropertyEnumeratedValue" => PropertyValue::Enumerated(many("EnumerationValues")?),
        "IfcPropertyListValue" => PropertyValue::List(many("ListValues")?),
        "IfcPropertyBoundedValue" => PropertyValue::Bounded(Box::new(Bounds {
            lower: bound("LowerBoundValue")?,
            upper: bound("UpperBoundValue")?,
            set_point: bound("SetPointValue")?,
        })),
        "IfcPropertyTableValue" => {
            let (defining, defined) = (many("DefiningValues")?, many("DefinedValues")?);
            if defining.len() != defined.len() {
                let text = format!(
                    "has {} defining values, but {} defined ones",
                    defining.len(),
                    defined.len()
                );
                return Err(property.refusal(ErrorKind::Fault, &text));
            }
            PropertyValue::Table(defining.into_iter().zip(defined).collect())
        }
        "IfcPropertyReferenceValue" => {
            let target = property.reference("PropertyReference")?;
            PropertyValue::Reference(target.map(|target| target.instance_id()))
        }
        "IfcComplexProperty" => complex(property, ["UsageName", "HasProperties"], depth, budget)?,
        "IfcPhysicalComplexQuantity" => {
            complex(property, ["Discrimination", "HasQuantities"], depth, budget)?
        }
        other => match QUANTITIES.iter().find(|[quantity, ..]| *quantity == other) {
            Some([_, attribute, measure]) => {
                PropertyValue::Quantity(Value::typed(measure, one(attribute)?))
            }
            None => {
                return Err(
                    property.refusal(ErrorKind::WrongEntity, "is no known kind of property")
                );
            }
        },
    })
}

fn complex(
    property: Instance<'_>,
    [usage, list]: [&str; 2],
    depth: usize,
    budget: &mut usize,
) -> Result<PropertyValue> {
    let mut members = Vec::new();
    for member in property.references(list)? {
        if depth == DEEPEST || *budget == 0 {
            let text = format!(
                "holds itself, nests deeper than {DEEPEST}, or has over {MOST_MEMBERS} members"
            );
            return Err(property.refusal(ErrorKind::Limit, &text));
        }
        *budget -= 1;
        let name = member.text("Name")?.unwrap_or_default();
        members.push((name.to_owned(), read(member, depth + 1, budget)?));
    }
    let usage = property.text(usage)?.unwrap_or_default().to_owned();
    Ok(PropertyValue::Complex { usage, members })
}
