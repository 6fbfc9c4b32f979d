//! What belongs to an instance although the instance does not refer to it. Removing an object takes
//! that away, and extracting it brings that along.

use std::collections::HashSet;

use express_runtime::reflect::{AttributeDef, Bound, EntityDef, Type};
use express_runtime::{Instance, Model, Result};

use super::relation::{ADHERES, AGGREGATES, NESTS, PORTS, PROJECTS, Relation, VOIDS};

/// The relationships whose children are parts or features of their parent.
pub const PARTS: [Relation; 6] = [AGGREGATES, NESTS, VOIDS, PROJECTS, ADHERES, PORTS];

/// Entities that say something of the instances in one of their attributes, their anchor.
const ATTACHMENTS: [(&str, &str); 20] = [
    ("IfcRelDefinesByProperties", "RelatedObjects"),
    ("IfcRelDefinesByType", "RelatedObjects"),
    ("IfcRelAssociates", "RelatedObjects"),
    ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
    ("IfcStyledItem", "Item"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcTextureMap", "MappedTo"),
    ("IfcTextureCoordinateIndices", "TexCoordsOf"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialProperties", "Material"),
    (
        "IfcMaterialClassificationRelationship",
        "ClassifiedMaterial",
    ),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
    ("IfcClassificationItem", "Notation"),
    ("IfcGeometricRepresentationSubContext", "ParentContext"),
    ("IfcCoordinateOperation", "SourceCRS"),
    ("IfcWellKnownText", "CoordinateReferenceSystem"),
];

/// The anchor of an attachment; `None` for any other instance.
pub fn anchor(instance: Instance<'_>) -> Option<&'static str> {
    ATTACHMENTS
        .iter()
        .find(|(entity, _)| instance.is_a(entity))
        .map(|&(_, attribute)| attribute)
}

/// Some objects, and their children through `relations` at any depth.
pub fn with_children<'m>(
    objects: &[Instance<'m>],
    relations: &[Relation],
) -> Result<Vec<Instance<'m>>> {
    let (mut all, mut seen): (Vec<Instance<'m>>, HashSet<Instance<'m>>) = Default::default();
    let mut pending: Vec<Instance<'m>> = objects.to_vec();
    while let Some(next) = pending.pop() {
        if seen.insert(next) {
            all.push(next);
            for relation in relations {
                pending.extend(relation.children(next)?);
            }
        }
    }
    Ok(all)
}

/// The inverse attributes that must keep an instance, if they have one.
pub fn mandatory_inverses(entity: EntityDef<'_>) -> Vec<&str> {
    let is_mandatory = |inverse: &AttributeDef<'_>| match inverse.data_type() {
        // A WHERE rule asks for one of the three.
        _ if entity.name() == "IfcGridAxis" => inverse.name().starts_with("PartOf"),
        Type::Aggregate(of) => matches!(of.bounds().0, Bound::Constant(1..)),
        _ => true,
    };
    entity
        .inverse_attributes()
        .filter(is_mandatory)
        .map(AttributeDef::name)
        .collect()
}

/// The instances of an inverse attribute; none if a single one has not exactly one.
pub fn inverse<'m>(instance: Instance<'m>, name: &str) -> Vec<Instance<'m>> {
    super::attribute::Attributes::references(instance, name).unwrap_or_default()
}

/// Whether a placement may not outlast its product, as in IFC2X3.
pub fn placements_need_products(model: &Model) -> bool {
    let placement: Option<EntityDef<'_>> = model.dictionary().entity("IfcObjectPlacement");
    placement.is_some_and(|it| mandatory_inverses(it).contains(&"PlacesObject"))
}
