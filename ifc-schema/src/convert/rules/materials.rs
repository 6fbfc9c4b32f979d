//! Constituents and profiles of materials, which IFC2X3 has as lists and as properties of profiles.

use std::collections::HashMap;

use express_runtime::convert::ChangeKind::Replaced;
use express_runtime::convert::Step;
use express_runtime::{Instance, Value};

use super::read::Read;
use super::write::{Write, links};

pub(super) fn material_lists(step: &mut Step<'_>) {
    for part in ["IfcMaterialConstituent", "IfcMaterialProfile"]
        .map(|it| step.all(it))
        .concat()
    {
        step.mark_taken(part, "Profile");
        let material = step.take(part, "Material");
        step.substitute(
            part,
            Value::List(Vec::from_iter(
                Some(material).filter(|it| *it != Value::Null),
            )),
        );
        step.tell(Replaced, part, " gave way to its material");
    }
    for set in step.all("IfcMaterialConstituentSet") {
        let parts = step.take(set, "MaterialConstituents");
        step.retype(set, "IfcMaterialList");
        step.set(set, "Materials", parts);
    }
    for set in step.all("IfcMaterialProfileSet") {
        let parts = step.take(set, "MaterialProfiles");
        match &materials(set)[..] {
            [only] => {
                step.substitute(set, only.link());
                step.tell(Replaced, set, " gave way to its material");
            }
            _ => {
                step.retype(set, "IfcMaterialList");
                step.set(set, "Materials", parts);
            }
        }
    }
    for usage in step.all("IfcMaterialProfileSetUsage") {
        let set = step.take(usage, "ForProfileSet");
        step.substitute(usage, set);
        step.tell(Replaced, usage, " gave way to its set");
    }
    associate_profiles(step);
}

fn materials(set: Instance<'_>) -> Vec<Instance<'_>> {
    set.many("MaterialProfiles")
        .into_iter()
        .filter_map(|it| it.one("Material"))
        .collect()
}

/// Gives each object the profiles of its materials, in the way of IFC2X3.
fn associate_profiles(step: &mut Step<'_>) {
    let mut made: HashMap<Instance<'_>, Value> = HashMap::new();
    for relation in step.all("IfcRelAssociatesMaterial") {
        let Some(material) = relation.one("RelatingMaterial") else {
            continue;
        };
        let set = material.one("ForProfileSet").unwrap_or(material);
        let parts = if set.is_a("IfcMaterialProfile") {
            vec![set]
        } else {
            set.many("MaterialProfiles")
        };
        for profile in parts.into_iter().filter_map(|it| it.one("Profile")) {
            let properties = made.entry(profile).or_insert_with(|| {
                match profile.many("HasProperties").first() {
                    Some(own) => own.link(),
                    None => {
                        let definition = step.entity_of(profile).map(|_| profile.link());
                        step.make(
                            "IfcGeneralProfileProperties",
                            &[
                                ("ProfileName", &profile.value("ProfileName")),
                                ("ProfileDefinition", &definition),
                            ],
                        )
                    }
                }
            });
            let objects = relation.value("RelatedObjects");
            step.make_root(
                relation,
                "IfcRelAssociatesProfileProperties",
                &[
                    ("RelatedObjects", &objects),
                    ("RelatingProfileProperties", properties),
                ],
            );
        }
    }
}

/// The other way: objects with a profile, and one material or none, get a set of one material profile.
pub(super) fn profile_associations<'m>(step: &mut Step<'m>) {
    let mut taken: HashMap<Instance<'m>, Vec<Instance<'m>>> = HashMap::new();
    let mut done = std::collections::HashSet::new();
    for relation in step.all("IfcRelAssociatesProfileProperties") {
        let profile = relation
            .one("RelatingProfileProperties")
            .and_then(|it| step.drafted(it, "ProfileDefinition"));
        let Some(profile) = profile else { continue };
        let association = |object: Instance<'m>| {
            object
                .many("HasAssociations")
                .into_iter()
                .find(|it| it.is_a("IfcRelAssociatesMaterial"))
        };
        let objects = relation.many("RelatedObjects");
        // Layers and lists say more than a material profile could, so they stay.
        let is_plain = |it: Instance<'m>| {
            it.one("RelatingMaterial")
                .is_some_and(|it| it.is_a("IfcMaterial"))
        };
        if objects
            .iter()
            .any(|it| done.contains(it) || !association(*it).is_none_or(is_plain))
        {
            continue;
        }
        let mut groups: Vec<(Option<Instance<'m>>, Vec<Instance<'m>>)> = Vec::new();
        for object in objects {
            done.insert(object);
            let old =
                association(object).inspect(|old| taken.entry(*old).or_default().push(object));
            let material = old.and_then(|it| it.one("RelatingMaterial"));
            match groups.iter_mut().find(|(other, _)| *other == material) {
                Some((_, group)) => group.push(object),
                None => groups.push((material, vec![object])),
            }
        }
        step.mark_taken(relation, "RelatingProfileProperties");
        for (number, (material, group)) in groups.into_iter().enumerate() {
            let part = step.make(
                "IfcMaterialProfile",
                &[
                    ("Material", &material.map(Read::link)),
                    ("Profile", &profile),
                ],
            );
            let set = step.make("IfcMaterialProfileSet", &[("MaterialProfiles", &[part])]);
            if number == 0 {
                step.retype(relation, "IfcRelAssociatesMaterial");
                step.set(relation, "RelatedObjects", links(group));
                step.set(relation, "RelatingMaterial", set);
            } else {
                step.make_root(
                    relation,
                    "IfcRelAssociatesMaterial",
                    &[
                        ("RelatedObjects", &links(group)),
                        ("RelatingMaterial", &set),
                    ],
                );
            }
        }
    }
    for (old, gone) in taken {
        super::relationships::leave_out(step, old, "RelatedObjects", &gone);
        step.tell(
            Replaced,
            old,
            " gave objects with a profile to a material profile set",
        );
    }
}
