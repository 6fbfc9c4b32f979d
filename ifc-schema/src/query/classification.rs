//! References into classification systems, such as Uniclass or OmniClass.

use std::collections::HashSet;

use express_runtime::{Instance, Result};

use super::InstanceQuery;
use super::attribute::Attributes;
use super::relation::{CLASSIFIES, EXTERNAL, Relation};

/// The class that an object or a material has in one system.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification<'m> {
    /// The `IfcClassificationReference`; an `IfcClassification` where only the system is given; or
    /// a facet of an IFC2X3 notation.
    pub instance: Instance<'m>,
    /// The class's code, such as `EF_25_10`.
    pub code: Option<&'m str>,
    /// The class's name.
    pub name: Option<&'m str>,
    /// The `IfcClassification` at the top of its chain of references.
    pub system: Option<Instance<'m>>,
    /// The name of that system.
    pub system_name: Option<&'m str>,
}

/// How IFC2X3 classifies a material.
const MATERIAL_CLASSES: Relation = Relation {
    entity: "IfcMaterialClassificationRelationship",
    relating: "MaterialClassifications",
    related: "ClassifiedMaterial",
};

pub(super) fn all(object: Instance<'_>) -> Result<Vec<Classification<'_>>> {
    let mut classes = own(object)?;
    if let Some(ty) = object.type_object()? {
        let mut inherited = own(ty)?;
        inherited.retain(|class| {
            let same_system =
                |own: &Classification| own.system.is_some() && own.system == class.system;
            !classes.iter().any(|own| own == class || same_system(own))
        });
        classes.extend(inherited);
    }
    Ok(classes)
}

fn own(object: Instance<'_>) -> Result<Vec<Classification<'_>>> {
    let mut classes = Vec::new();
    for relation in [CLASSIFIES, EXTERNAL, MATERIAL_CLASSES] {
        for link in relation.above(object) {
            for target in link.references(relation.relating)? {
                if target.is_a("IfcClassificationReference") || target.is_a("IfcClassification") {
                    classes.push(read(target)?);
                }
                for facet in target.references("NotationFacets")? {
                    classes.push(read(facet)?);
                }
            }
        }
    }
    Ok(classes)
}

fn read(instance: Instance<'_>) -> Result<Classification<'_>> {
    let system = system(instance)?;
    let mut code = None;
    for attribute in ["Identification", "ItemReference", "NotationValue"] {
        code = code.or(instance.text(attribute)?);
    }
    Ok(Classification {
        instance,
        code,
        name: instance.text("Name")?.filter(|_| system != Some(instance)),
        system,
        system_name: system.map_or(Ok(None), |system| system.text("Name"))?,
    })
}

fn system(class: Instance<'_>) -> Result<Option<Instance<'_>>> {
    // An IFC2X3 facet is in a system through the item that it denotes.
    let item = || {
        class
            .referrers()
            .find(|item| item.is_a("IfcClassificationItem"))
    };
    if class.has("NotationValue") {
        return item().map_or(Ok(None), |item| item.reference("ItemOf"));
    }
    let (mut next, mut seen) = (Some(class), HashSet::new());
    while let Some(source) = next.filter(|&source| seen.insert(source)) {
        if source.is_a("IfcClassification") {
            return Ok(next);
        }
        next = source.reference("ReferencedSource")?;
    }
    Ok(None)
}
