//! An object's neighbours, as the selector language understands them.

use express_runtime::reflect::AttributeDef;
use express_runtime::{Instance, Result, ToValue, Value, ValueRef};
use foldhash::HashSet;
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::relation::{
    ADHERES, AGGREGATES, CONTAINS, FILLS, GROUPS, NESTS, PROJECTS, Relation, VOIDS,
};

use crate::Answer;

/// The relationships that give a parent. The first that an object has counts.
const PARENTS: [Relation; 7] = [CONTAINS, AGGREGATES, NESTS, FILLS, VOIDS, PROJECTS, ADHERES];

/// An attribute by its exact name, since a property set may differ from one only in letter case.
pub(super) fn attribute(instance: Instance<'_>, name: &str) -> Result<Answer> {
    match instance
        .entities()
        .any(|it| it.attribute(name).is_some_and(|it| it.name() == name))
    {
        true => Ok(Answer::of(instance.attribute(name)?.to_value())),
        false => Ok(Answer::Null),
    }
}

/// An attribute that the entity lacks has no value, and nor has one that is mandatory but left out.
pub(crate) fn value_or_none<'m>(instance: Instance<'m>, name: &str) -> Result<ValueRef<'m>> {
    instance.optional(name).or_else(|error| {
        let written = instance
            .explicit_values()
            .find(|it| it.0.name().eq_ignore_ascii_case(name));
        let source = || {
            instance
                .entities()
                .find_map(|it| it.attribute(name)?.inverse_of())
        };
        let has_no = |source: AttributeDef<'_>| {
            instance
                .referrers()
                .all(|it| !it.is_a(source.declared_in().name()))
        };
        match written.map(|it| it.1) {
            Some(Value::Null) => Ok(ValueRef::Null),
            None if source().is_some_and(has_no) => Ok(ValueRef::Null),
            _ => Err(error),
        }
    })
}

/// A type is its own type.
pub(super) fn type_of(instance: Instance<'_>) -> Result<Option<Instance<'_>>> {
    match instance.is_a("IfcTypeObject") {
        true => Ok(Some(instance)),
        false => instance.type_object(),
    }
}

/// Its type's, unless that says nothing. A label stands in for USERDEFINED.
pub(crate) fn predefined_type(instance: Instance<'_>) -> Result<Option<&str>> {
    fn own<'m>(instance: Instance<'m>, labels: &[&str]) -> Result<Option<&'m str>> {
        match instance.text("PredefinedType")? {
            None | Some("USERDEFINED") => labels
                .iter()
                .try_fold(None, |found, it| Ok(found.or(instance.text(it)?))),
            item => Ok(item),
        }
    }
    let inherited: Option<&str> = type_of(instance)?.map_or(Ok(None), |it| {
        own(it, &["ElementType", "ProcessType", "ResourceType"])
    })?;
    match inherited {
        None | Some("" | "NOTDEFINED") => own(instance, &["ObjectType"]),
        _ => Ok(inherited),
    }
}

pub(super) fn parent(instance: Instance<'_>) -> Result<Option<Instance<'_>>> {
    PARENTS
        .iter()
        .find_map(|it| it.parent(instance).transpose())
        .transpose()
}

pub(super) fn has_children(instance: Instance<'_>) -> bool {
    PARENTS.iter().any(|it| it.below(instance).next().is_some())
}

/// Its parents through every relationship, theirs, and so on.
pub(super) fn ancestors(instance: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let (mut all, mut seen): (Vec<Instance<'_>>, HashSet<Instance<'_>>) =
        (vec![instance], HashSet::from_iter([instance]));
    let mut next: usize = 0;
    while let Some(&child) = all.get(next) {
        for relation in PARENTS {
            all.extend(relation.parent(child)?.filter(|&it| seen.insert(it)));
        }
        next += 1;
    }
    Ok(all.split_off(1))
}

/// The first that is `wanted` on the way up from an instance, by `step`.
fn climb<'m>(
    start: Instance<'m>,
    step: impl Fn(Instance<'m>) -> Result<Option<Instance<'m>>>,
    mut wanted: impl FnMut(Instance<'m>) -> Result<bool>,
) -> Result<Option<Instance<'m>>> {
    let (mut next, mut seen): (Instance<'m>, HashSet<Instance<'m>>) = (start, HashSet::default());
    while let Some(above) = step(next)?.filter(|&it| seen.insert(it)) {
        if wanted(above)? {
            return Ok(Some(above));
        }
        next = above;
    }
    Ok(None)
}

pub(super) fn enclosing<'m>(instance: Instance<'m>, entity: &str) -> Result<Option<Instance<'m>>> {
    climb(instance, parent, |it| Ok(it.is_a(entity)))
}

/// What contains it, or else the nearest of its parents. A space is a part of its storey, and so has none.
pub(super) fn container(instance: Instance<'_>) -> Result<Option<Instance<'_>>> {
    let contained: Option<Instance<'_>> = match CONTAINS.parent(instance)? {
        None => climb(instance, parent, |it| Ok(CONTAINS.parent(it)?.is_some()))?,
        container => return Ok(container),
    };
    contained.map_or(Ok(None), |it| CONTAINS.parent(it))
}

/// Its container or else its whole, and the wholes of that, but for the project.
pub(super) fn locations(instance: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let container: Option<Instance<'_>> = container(instance)?;
    let mut all: Vec<Instance<'_>> = Vec::from_iter(container);
    climb(
        container.unwrap_or(instance),
        |it| AGGREGATES.parent(it),
        |it| {
            all.extend(Some(it).filter(|it| !it.is_a("IfcProject")));
            Ok(false)
        },
    )?;
    Ok(all)
}

pub(super) fn groups(instance: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    GROUPS
        .above(instance)
        .filter_map(|link| link.reference(GROUPS.relating).transpose())
        .collect()
}

/// The assigned material; for a usage, its set.
pub(super) fn material(instance: Instance<'_>) -> Result<Option<Instance<'_>>> {
    let Some(assigned) = instance.assigned_material()? else {
        return Ok(None);
    };
    Ok(assigned
        .reference("ForLayerSet")?
        .or(assigned.reference("ForProfileSet")?)
        .or(Some(assigned)))
}

pub(super) fn materials(instance: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    Ok(instance
        .materials()?
        .into_iter()
        .filter_map(|it| it.instance)
        .collect())
}

/// Those of its material, or else those that its body extrudes.
pub(super) fn profiles(instance: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    if let Some(set) = material(instance)?.filter(|it| it.is_a("IfcMaterialProfileSet")) {
        return set
            .references("MaterialProfiles")?
            .iter()
            .filter_map(|it| it.reference("Profile").transpose())
            .collect();
    }
    let mut pending: Vec<Instance<'_>> = instance.references("RepresentationMaps")?;
    pending.extend(instance.reference("Representation")?);
    let (mut profiles, mut seen): (Vec<Instance<'_>>, HashSet<Instance<'_>>) = Default::default();
    while let Some(next) = pending.pop() {
        if !seen.insert(next)
            || next
                .text("RepresentationIdentifier")?
                .is_some_and(|it| it != "Body")
        {
            continue;
        }
        if next.is_a("IfcExtrudedAreaSolid") {
            profiles.extend(next.reference("SweptArea")?);
        }
        for name in [
            "Representations",
            "Items",
            "MappingSource",
            "MappedRepresentation",
            "FirstOperand",
        ] {
            pending.extend(next.references(name)?.into_iter().rev());
        }
    }
    Ok(profiles)
}
