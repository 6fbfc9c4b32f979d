//! Takes the kinds of material assignment apart into one list.

use express_runtime::{Instance, Result};

use super::attribute::Attributes;

/// One of the materials that an object is made of.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Material<'m> {
    /// The `IfcMaterial`. A layer of air, or a profile, may have none.
    pub instance: Option<Instance<'m>>,
    /// The name of the `IfcMaterial`.
    pub name: Option<&'m str>,
    /// The layer, profile or constituent that is made of it.
    pub part: Option<Instance<'m>>,
    /// The thickness of a layer, in the project's unit of length.
    pub thickness: Option<f64>,
    /// A constituent's share of the whole, from 0 to 1.
    pub fraction: Option<f64>,
}

/// The attributes that lead from a usage to its sets.
const SETS: [&str; 3] = ["ForLayerSet", "ForProfileSet", "ForProfileEndSet"];
/// The attributes that lead from a set or a list to its members.
const MEMBERS: [&str; 4] = [
    "MaterialLayers",
    "MaterialProfiles",
    "MaterialConstituents",
    "Materials",
];

pub(super) fn members(assigned: Instance<'_>) -> Result<Vec<Material<'_>>> {
    let mut sets = expand(assigned, &SETS)?;
    sets.dedup();
    let mut materials = Vec::new();
    for set in sets {
        for member in expand(set, &MEMBERS)? {
            let part = (!member.is_a("IfcMaterial")).then_some(member);
            let instance = part.map_or(Ok(Some(member)), |part| part.reference("Material"))?;
            materials.push(Material {
                instance,
                name: instance.map_or(Ok(None), |material| material.text("Name"))?,
                part,
                thickness: member.optional("LayerThickness")?.as_f64(),
                fraction: member.optional("Fraction")?.as_f64(),
            });
        }
    }
    Ok(materials)
}

/// What the attributes refer to; or the instance itself, if it has none of them.
fn expand<'m>(instance: Instance<'m>, attributes: &[&str]) -> Result<Vec<Instance<'m>>> {
    if !attributes.iter().any(|name| instance.has(name)) {
        return Ok(vec![instance]);
    }
    let groups = attributes.iter().map(|name| instance.references(name));
    Ok(groups.collect::<Result<Vec<_>>>()?.concat())
}
