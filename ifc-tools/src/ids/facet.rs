//! How an instance stands to the facets for attributes, classifications, materials and wholes.

use express_runtime::reflect::{AttributeDef, Type};
use express_runtime::{Instance, Logical, Result, ToValue, ValueRef};
use foldhash::HashSet;
use ifc_schema::prelude::*;
use ifc_schema::query::Classification;
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::relation::{MATERIAL, Relation};

use super::classes::Kind;
use super::facts::Facts;
use super::restriction::Restriction;
use super::{Cardinality, Class, Clause, Facet, Outcome};
use crate::Answer;
use crate::answer::some_of;
use crate::query::objects::value_or_none;

/// The attributes that lead from an assigned material to its parts, and those with their names.
const MATERIAL_PARTS: [&str; 8] = [
    "ForLayerSet",
    "ForProfileSet",
    "ForProfileEndSet",
    "MaterialLayers",
    "MaterialProfiles",
    "MaterialConstituents",
    "Materials",
    "Material",
];
const MATERIAL_NAMES: [&str; 3] = ["Name", "LayerSetName", "Category"];

impl Clause {
    /// `kinds` are those that its entity facet names, if it has one.
    pub(super) fn judge<'m>(
        &self,
        kinds: &[Kind<'m>],
        instance: Instance<'m>,
        facts: &Facts<'m>,
    ) -> Result<Outcome> {
        let is_any: bool = self.cardinality == Cardinality::Prohibited;
        match &self.facet {
            Facet::Entity(class) => class.judge(kinds, instance),
            Facet::Attribute { name, value } => {
                attribute(name, value.as_ref(), instance, facts, is_any)
            }
            Facet::Classification { system, value } => {
                classification(system.as_ref(), value.as_ref(), instance)
            }
            Facet::Property(property) => property.judge(instance, facts, is_any),
            Facet::Material(value) => material(value.as_ref(), instance),
            Facet::PartOf { relations, whole } => part_of(relations, whole, kinds, instance),
        }
    }
}

/// Whether a value of the attribute can be compared: not an instance, a select or an aggregate.
pub(super) fn is_simple(attribute: AttributeDef<'_>) -> bool {
    match attribute.data_type().resolved() {
        Type::Defined(declared) => declared.members().next().is_none(),
        other => !matches!(other, Type::Entity(_) | Type::Aggregate(_)),
    }
}

/// Of the attributes that fit, one must have a value, and each value must be allowed.
fn attribute<'m>(
    name: &Restriction,
    wanted: Option<&Restriction>,
    instance: Instance<'m>,
    facts: &Facts<'m>,
    is_any: bool,
) -> Result<Outcome> {
    let (mut met, mut blank, mut wrong): (Option<String>, Option<String>, Option<String>) =
        Default::default();
    let mut lack: &str = "no such attribute";
    let attributes = instance.entities().flat_map(|it| it.attributes());
    for attribute in attributes.filter(|it| !it.is_derived() && name.allows_text(it.name())) {
        let value: ValueRef<'m> = value_or_none(instance, attribute.name())?;
        let is_blank: bool = match value.untyped() {
            ValueRef::List(members) => members.is_empty(),
            other => matches!(
                other,
                ValueRef::String("") | ValueRef::Logical(Logical::Unknown)
            ),
        };
        let type_name: &str = match attribute.data_type() {
            Type::Defined(declared) => declared.name(),
            _ => "",
        };
        let answer: Answer = facts.in_si(Answer::of(value.to_value()), type_name, None)?;
        match wanted {
            _ if answer == Answer::Null => lack = "no value",
            _ if is_blank => blank = Some(answer.quoted()),
            Some(wanted) if !(is_simple(attribute) && wanted.allows(&answer)) => {
                wrong = Some(answer.quoted())
            }
            _ => met = Some(answer.quoted()),
        }
    }
    Ok(match (met, wrong, blank) {
        (Some(found), wrong, _) if is_any || wrong.is_none() => Outcome::Met(found),
        (_, Some(found), _) | (_, _, Some(found)) => Outcome::Wrong(found),
        _ => Outcome::Absent(lack.to_owned()),
    })
}

fn allows(wanted: Option<&Restriction>, text: Option<&str>) -> bool {
    wanted.is_none_or(|wanted| text.is_some_and(|it| wanted.allows_text(it)))
}

/// A reference also has the codes of those above it.
fn classification(
    system: Option<&Restriction>,
    code: Option<&Restriction>,
    instance: Instance<'_>,
) -> Result<Outcome> {
    let all: Vec<Classification<'_>> = instance.classifications()?;
    let told = |it: &Classification<'_>| {
        let system: &str = it.system_name.unwrap_or("no system");
        it.code.map_or(format!("no code in {system}"), |code| {
            format!("\"{code}\" in {system}")
        })
    };
    for class in all.iter().filter(|it| allows(system, it.system_name)) {
        let mut is_met: bool = allows(code, class.code);
        let (mut next, mut seen): (Instance<'_>, HashSet<Instance<'_>>) =
            (class.instance, HashSet::default());
        while let Some(above) = next
            .reference("ReferencedSource")?
            .filter(|&it| seen.insert(it))
        {
            (is_met, next) = (is_met || allows(code, above.text("Identification")?), above);
        }
        if is_met {
            return Ok(Outcome::Met(told(class)));
        }
    }
    Ok(match all.is_empty() {
        true => Outcome::Absent("no classification".to_owned()),
        false => Outcome::Wrong(some_of(all.iter().map(told))),
    })
}

/// The name or the category of a material will do, and that of a set or of a part of it.
fn material(wanted: Option<&Restriction>, instance: Instance<'_>) -> Result<Outcome> {
    let Some(assigned) = instance.assigned_material()? else {
        return Ok(Outcome::Absent("no material".to_owned()));
    };
    let (mut pending, mut names): (Vec<Instance<'_>>, Vec<&str>) = (vec![assigned], Vec::new());
    for further in MATERIAL.above(instance).skip(1) {
        pending.extend(further.reference(MATERIAL.relating)?);
    }
    let mut seen: HashSet<Instance<'_>> = HashSet::default();
    while let Some(next) = pending.pop() {
        for name in MATERIAL_NAMES {
            names.extend(
                value_or_none(next, name)?
                    .as_str()
                    .filter(|it| !it.is_empty()),
            );
        }
        for name in MATERIAL_PARTS {
            if !value_or_none(next, name)?.is_null() {
                pending.extend(
                    next.references(name)?
                        .into_iter()
                        .rev()
                        .filter(|&it| seen.insert(it)),
                );
            }
        }
    }
    let found: String = match names.is_empty() {
        true => "a material without a name".to_owned(),
        false => some_of(names.iter().map(|it| format!("\"{it}\""))),
    };
    Ok(
        match wanted.is_none_or(|wanted| names.iter().any(|it| wanted.allows_text(it))) {
            true => Outcome::Met(found),
            false => Outcome::Wrong(found),
        },
    )
}

/// Any whole on the way up by these relationships will do.
fn part_of(
    relations: &[Relation],
    wanted: &Class,
    kinds: &[Kind<'_>],
    instance: Instance<'_>,
) -> Result<Outcome> {
    let (mut pending, mut others): (Vec<Instance<'_>>, Vec<String>) = (vec![instance], Vec::new());
    let mut seen: HashSet<Instance<'_>> = HashSet::from_iter([instance]);
    while let Some(part) = pending.pop() {
        for (relation, link) in relations
            .iter()
            .flat_map(|it| it.above(part).map(move |link| (it, link)))
        {
            let Some(whole) = link
                .reference(relation.relating)?
                .filter(|&it| seen.insert(it))
            else {
                continue;
            };
            match wanted.judge(kinds, whole)? {
                Outcome::Met(found) => {
                    return Ok(Outcome::Met(format!(
                        "a link to #{} {found}",
                        whole.instance_id()
                    )));
                }
                Outcome::Wrong(found) | Outcome::Absent(found) => others.push(found),
            }
            pending.push(whole);
        }
    }
    Ok(match others.is_empty() {
        true => Outcome::Absent("no such link".to_owned()),
        false => Outcome::Wrong(format!("links to {}", some_of(others.into_iter()))),
    })
}
