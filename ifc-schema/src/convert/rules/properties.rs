//! Values that are attributes in one release, and properties in another.

use express_runtime::convert::ChangeKind::{Lost, Moved, Replaced};
use express_runtime::convert::Step;
use express_runtime::reflect::{AttributeDef, Type};
use express_runtime::{Instance, Value};

use super::dates::duration_text;
use super::read::{Read, real};
use super::write::{Write, item, links};

/// For each entity of IFC2X3 that declares properties of materials, the set that has them now.
const MATERIAL_SETS: [(&str, &str); 10] = [
    ("IfcFuelProperties", "Pset_MaterialFuel"),
    ("IfcGeneralMaterialProperties", "Pset_MaterialCommon"),
    (
        "IfcHygroscopicMaterialProperties",
        "Pset_MaterialHygroscopic",
    ),
    ("IfcMechanicalMaterialProperties", "Pset_MaterialMechanical"),
    (
        "IfcMechanicalConcreteMaterialProperties",
        "Pset_MaterialConcrete",
    ),
    ("IfcMechanicalSteelMaterialProperties", "Pset_MaterialSteel"),
    ("IfcOpticalMaterialProperties", "Pset_MaterialOptical"),
    (
        "IfcProductsOfCombustionProperties",
        "Pset_MaterialCombustion",
    ),
    ("IfcThermalMaterialProperties", "Pset_MaterialThermal"),
    ("IfcWaterProperties", "Pset_MaterialWater"),
];

/// The sets of IFC2X3 whose properties are attributes, and which IFC4 dropped.
const FIXED_SETS: [&str; 6] = [
    "IfcEnergyProperties",
    "IfcFluidFlowProperties",
    "IfcServiceLifeFactor",
    "IfcSoundProperties",
    "IfcSoundValue",
    "IfcSpaceThermalLoadProperties",
];

/// Attributes that have another name in the standard's set.
const RENAMED: [(&str, &str); 3] = [
    ("CapacityByNumber", "CapacityPeople"),
    ("CapacityByWeight", "CapacityWeight"),
    ("PhysicalWeight", "MassPerLength"),
];

const PROFILE_SET: &str = "Pset_ProfileMechanical";

/// Makes a property of each attribute that `wanted` picks and that has a value.
fn properties<'m>(
    step: &mut Step<'m>,
    instance: Instance<'m>,
    wanted: impl Fn(AttributeDef<'m>) -> bool,
) -> Vec<Value> {
    let mut made = Vec::new();
    for (attribute, value) in instance
        .explicit_values()
        .filter(|(it, value)| *value != Value::Null && wanted(*it))
    {
        let renamed = RENAMED.iter().find(|(old, _)| *old == attribute.name());
        let name = renamed.map_or(attribute.name(), |(_, new)| new);
        if instance.attribute(attribute.name()).is_ok()
            && let Some(property) = property(step, name, attribute.data_type(), value)
        {
            step.mark_taken(instance, attribute.name());
            made.push(property);
        }
    }
    made
}

fn property(step: &mut Step<'_>, name: &str, ty: Type<'_>, value: Value) -> Option<Value> {
    let value = match (ty, value) {
        (Type::Aggregate(_), Value::List(members)) => return list_property(step, name, &members),
        (_, reference @ Value::Reference(_)) => {
            return Some(step.make(
                "IfcPropertyReferenceValue",
                &[("Name", &name), ("PropertyReference", &reference)],
            ));
        }
        (_, typed @ Value::Typed(..)) => typed,
        (_, Value::Enumeration(item)) => Value::typed("IfcLabel", item),
        (Type::Defined(ty), value) => Value::typed(ty.name(), value),
        (Type::Boolean, value) => Value::typed("IfcBoolean", value),
        (Type::Integer, value) => Value::typed("IfcInteger", value),
        _ => return None,
    };
    Some(step.make(
        "IfcPropertySingleValue",
        &[("Name", &name), ("NominalValue", &value)],
    ))
}

/// The relaxations of steel by initial stress, or the values of a sound by frequency, as a table.
fn list_property(step: &mut Step<'_>, name: &str, members: &[Value]) -> Option<Value> {
    let mut columns = [Vec::new(), Vec::new()];
    for member in members {
        let Value::Reference(id) = *member else {
            return None;
        };
        let row = step.source().instance(id).ok()?;
        if row.is_a("IfcRelaxation") {
            columns[0].push(Value::typed(
                "IfcNormalisedRatioMeasure",
                row.number("InitialStress")?,
            ));
            columns[1].push(Value::typed(
                "IfcNormalisedRatioMeasure",
                row.number("RelaxationValue")?,
            ));
            step.dissolve(row);
            step.tell(Replaced, row, " became a row of an IfcPropertyTableValue");
        } else {
            columns[0].push(Value::typed(
                "IfcFrequencyMeasure",
                row.number("Frequency")?,
            ));
            columns[1]
                .push(Some(row.value("SoundLevelSingleValue")).filter(|it| *it != Value::Null)?);
        }
    }
    Some(step.make(
        "IfcPropertyTableValue",
        &[
            ("Name", &name),
            ("DefiningValues", &columns[0]),
            ("DefinedValues", &columns[1]),
        ],
    ))
}

/// Gives objects a new set.
fn attach<'m>(
    step: &mut Step<'m>,
    origin: Instance<'m>,
    objects: &[Value],
    name: &str,
    properties: &[Value],
) {
    let set = step.make_root(
        origin,
        "IfcPropertySet",
        &[("Name", &name), ("HasProperties", &properties)],
    );
    step.make_root(
        origin,
        "IfcRelDefinesByProperties",
        &[
            ("RelatedObjects", &objects),
            ("RelatingPropertyDefinition", &set),
        ],
    );
}

pub(super) fn material_properties(step: &mut Step<'_>) {
    for old in step.all("IfcMaterialProperties") {
        let mut is_first = true;
        for (entity, name) in MATERIAL_SETS
            .into_iter()
            .filter(|(entity, _)| old.is_a(entity))
        {
            let made = properties(step, old, |it| it.declared_in().name() == entity);
            if made.is_empty() {
                continue;
            }
            if std::mem::take(&mut is_first) {
                step.retype(old, "IfcMaterialProperties");
                step.set(old, "Name", name);
                step.set(old, "Properties", made);
            } else {
                step.make(
                    "IfcMaterialProperties",
                    &[
                        ("Name", &name),
                        ("Properties", &made),
                        ("Material", &old.value("Material")),
                    ],
                );
            }
            step.tell(Moved, old, &format!(" has its values in {name}"));
        }
        if is_first && !old.is_a("IfcExtendedMaterialProperties") && old.issues().is_empty() {
            step.dissolve(old);
            step.tell(Replaced, old, " had no value, and is left out");
        }
    }
}

pub(super) fn profile_properties(step: &mut Step<'_>) {
    for old in step.all("IfcProfileProperties") {
        let name = step.take(old, "ProfileName");
        let profile = match old.one("ProfileDefinition") {
            Some(profile)
                if name == Value::Null
                    || profile.lacks("ProfileName")
                    || profile.value("ProfileName") == name =>
            {
                if profile.lacks("ProfileName") && name != Value::Null {
                    step.set(profile, "ProfileName", &name);
                }
                profile.link()
            }
            Some(profile) => {
                step.set(old, "Description", &name);
                profile.link()
            }
            None => step.make(
                "IfcProfileDef",
                &[("ProfileType", &item("AREA")), ("ProfileName", &name)],
            ),
        };
        step.set(old, "ProfileDefinition", &profile);
        let made = properties(step, old, |it| {
            it.declared_in().name() != "IfcProfileProperties"
        });
        if made.is_empty() {
            step.dissolve(old);
            step.tell(
                Replaced,
                old,
                " had no value, and its profile stands for it",
            );
            continue;
        }
        let set = if old.is_a("IfcRibPlateProfileProperties") {
            "RibPlateProfileProperties"
        } else {
            PROFILE_SET
        };
        step.retype(old, "IfcProfileProperties");
        step.set(old, "Name", set);
        step.set(old, "Properties", made);
        step.tell(Moved, old, &format!(" has its values in {set}"));
    }
    let is_centre = |it: AttributeDef<'_>| it.name().starts_with("CentreOfGravity");
    for profile in step.all("IfcParameterizedProfileDef") {
        if step.entity_of(profile).is_none()
            || !profile
                .entities()
                .flat_map(|it| it.attributes())
                .any(is_centre)
        {
            continue;
        }
        let made = properties(step, profile, is_centre);
        if !made.is_empty() {
            step.make(
                "IfcProfileProperties",
                &[
                    ("Name", &PROFILE_SET),
                    ("Properties", &made),
                    ("ProfileDefinition", &profile.link()),
                ],
            );
            step.tell(
                Moved,
                profile,
                &format!(" has its centre of gravity in {PROFILE_SET}"),
            );
        }
    }
}

/// The other way: the properties of a profile for which IFC2X3 has attributes.
pub(super) fn profile_attributes(step: &mut Step<'_>) {
    const ENTITY: &str = "IfcStructuralSteelProfileProperties";
    for old in step.all("IfcProfileProperties") {
        let attribute = |property: Instance<'_>| {
            let name = property.word("Name")?;
            let name = RENAMED
                .iter()
                .find(|(_, new)| *new == name)
                .map_or(name, |(old, _)| old);
            let attribute = step.target().entity(ENTITY)?.attribute(name)?;
            Some((
                attribute.name(),
                property
                    .number("NominalValue")
                    .filter(|_| property.lacks("Unit"))?,
            ))
        };
        let all = old.many("Properties");
        let values: Vec<(&str, f64)> = all.iter().filter_map(|&it| attribute(it)).collect();
        if values.len() == all.len() {
            step.mark_taken(old, "Properties");
            step.mark_taken(old, "Name");
        }
        step.retype(old, ENTITY);
        values
            .into_iter()
            .for_each(|(name, value)| step.set(old, name, value));
    }
}

pub(super) fn attributes_as_properties(step: &mut Step<'_>) {
    for old in FIXED_SETS.map(|entity| step.all(entity)).concat() {
        let made = properties(step, old, |it| it.declared_in().name() != "IfcRoot");
        if !made.is_empty() {
            step.retype(old, "IfcPropertySet");
            step.set(old, "HasProperties", made);
            if old.lacks("Name") {
                step.supply(
                    old,
                    "Name",
                    &*old.type_name(),
                    "the name of its former entity",
                );
            }
        }
    }
    for element in step.all("IfcTransportElement") {
        let made = properties(step, element, |it| it.name().starts_with("CapacityBy"));
        if !made.is_empty() {
            attach(
                step,
                element,
                &[element.link()],
                "Pset_TransportElementCommon",
                &made,
            );
            step.tell(
                Moved,
                element,
                " has its capacities in Pset_TransportElementCommon",
            );
        }
    }
}

/// An overriding relationship gives the shared set, and then one of the same name with its own values.
pub(super) fn overriding_properties(step: &mut Step<'_>) {
    for relation in step.all("IfcRelOverridesProperties") {
        step.retype(relation, "IfcRelDefinesByProperties");
        let Some(set) = relation.one("RelatingPropertyDefinition") else {
            continue;
        };
        let own = relation.many("OverridingProperties");
        if !set.is_a("IfcPropertySet") || own.is_empty() {
            continue;
        }
        let mut all = set.many("HasProperties");
        all.retain(|shared| own.iter().all(|it| it.word("Name") != shared.word("Name")));
        all.extend(own);
        let merged = step.make_root(
            relation,
            "IfcPropertySet",
            &[
                ("Name", &set.value("Name")),
                ("Description", &set.value("Description")),
                ("HasProperties", &links(all)),
            ],
        );
        step.mark_taken(relation, "OverridingProperties");
        step.set(relation, "RelatingPropertyDefinition", merged);
        step.tell(
            Moved,
            relation,
            ".OverridingProperties are in a set of their own, with those that they left",
        );
    }
}

pub(super) fn service_lives(step: &mut Step<'_>) {
    for life in step.all("IfcServiceLife") {
        let (relations, Some(measure)) =
            (life.many("Controls"), life.number("ServiceLifeDuration"))
        else {
            continue;
        };
        let duration = Value::typed("IfcDuration", duration_text(step, measure));
        let bound = match life.word("ServiceLifeType") {
            Some("OPTIMISTICREFERENCESERVICELIFE") => "UpperBoundValue",
            Some("PESSIMISTICREFERENCESERVICELIFE") => "LowerBoundValue",
            _ => "SetPointValue",
        };
        let kind = life.word("ServiceLifeType");
        let property = step.make(
            "IfcPropertyBoundedValue",
            &[
                ("Name", &"ServiceLifeDuration"),
                ("Description", &kind),
                (bound, &duration),
            ],
        );
        ["ServiceLifeType", "ServiceLifeDuration"]
            .into_iter()
            .for_each(|name| step.mark_taken(life, name));
        step.retype(life, "IfcPropertySet");
        step.set(life, "Name", "Pset_ServiceLife");
        step.set(life, "HasProperties", [property]);
        match (life.lacks("Name"), life.lacks("Description")) {
            (true, _) => {}
            (false, true) => step.set(life, "Description", life.value("Name")),
            (false, false) => step.tell(Lost, life, ".Name gave way to Pset_ServiceLife"),
        }
        for relation in relations {
            let set = step.take(relation, "RelatingControl");
            step.retype(relation, "IfcRelDefinesByProperties");
            step.set(relation, "RelatingPropertyDefinition", set);
        }
    }
}

/// A count must be whole in IFC4X3, which has another quantity for any number.
pub(super) fn fractional_counts(step: &mut Step<'_>) {
    for quantity in step.all("IfcQuantityCount") {
        if real(&quantity.value("CountValue")).is_some_and(|count| count as i64 as f64 != count) {
            let count = step.take(quantity, "CountValue");
            step.retype(quantity, "IfcQuantityNumber");
            step.set(quantity, "NumberValue", count);
        }
    }
}
