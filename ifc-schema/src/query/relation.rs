//! IFC's objectified relationships, each between one parent and its children.
//!
//! They are found among an instance's referrers, because the releases name and group their INVERSE
//! attributes differently.

use express_runtime::{Instance, Result};

use super::attribute::Attributes;

/// A kind of relationship.
#[derive(Debug, Clone, Copy)]
pub struct Relation {
    pub entity: &'static str,
    /// The attribute that holds the parent.
    pub relating: &'static str,
    /// The attribute that holds the children.
    pub related: &'static str,
}

macro_rules! relations {
    ($($name:ident: $entity:ident $relating:ident $related:ident;)*) => {$(
        pub const $name: Relation = Relation {
            entity: stringify!($entity),
            relating: stringify!($relating),
            related: stringify!($related),
        };
    )*};
}

relations! {
    ADHERES: IfcRelAdheresToElement RelatingElement RelatedSurfaceFeatures;
    AGGREGATES: IfcRelAggregates RelatingObject RelatedObjects;
    CLASSIFIES: IfcRelAssociatesClassification RelatingClassification RelatedObjects;
    CONTAINS: IfcRelContainedInSpatialStructure RelatingStructure RelatedElements;
    EXTERNAL: IfcExternalReferenceRelationship RelatingReference RelatedResourceObjects;
    FILLS: IfcRelFillsElement RelatingOpeningElement RelatedBuildingElement;
    GROUPS: IfcRelAssignsToGroup RelatingGroup RelatedObjects;
    MATERIAL: IfcRelAssociatesMaterial RelatingMaterial RelatedObjects;
    NESTS: IfcRelNests RelatingObject RelatedObjects;
    PORTS: IfcRelConnectsPortToElement RelatedElement RelatingPort;
    PROJECTS: IfcRelProjectsElement RelatingElement RelatedFeatureElement;
    PROPERTIES: IfcRelDefinesByProperties RelatingPropertyDefinition RelatedObjects;
    TEMPLATE: IfcRelDefinesByTemplate RelatingTemplate RelatedPropertySets;
    TYPES: IfcRelDefinesByType RelatingType RelatedObjects;
    VOIDS: IfcRelVoidsElement RelatingBuildingElement RelatedOpeningElement;
}

impl Relation {
    /// The relationships in which an instance is a child.
    pub fn above<'m>(self, child: Instance<'m>) -> impl Iterator<Item = Instance<'m>> {
        // What refers to it and not as the parent has it as a child, so the children, who may be
        // thousands, need no search.
        self.around(child)
            .filter(move |&link| !self.is_from(link, child))
    }

    /// The relationships in which an instance is the parent.
    pub fn below<'m>(self, parent: Instance<'m>) -> impl Iterator<Item = Instance<'m>> {
        self.around(parent)
            .filter(move |&link| self.is_from(link, parent))
    }

    /// The parent in the first relationship that has this child.
    pub fn parent(self, child: Instance<'_>) -> Result<Option<Instance<'_>>> {
        self.above(child)
            .next()
            .map_or(Ok(None), |link| link.reference(self.relating))
    }

    /// The children of an instance, which is never its own.
    pub fn children(self, parent: Instance<'_>) -> Result<Vec<Instance<'_>>> {
        let mut children = Vec::new();
        for link in self.below(parent) {
            children.extend(link.references(self.related)?);
        }
        children.retain(|&child| child != parent);
        Ok(children)
    }

    fn around<'m>(self, instance: Instance<'m>) -> impl Iterator<Item = Instance<'m>> {
        let wanted = instance.model().dictionary().entity(self.entity);
        instance.referrers().filter(move |referrer| {
            wanted.is_some_and(|wanted| {
                referrer
                    .entities()
                    .any(|entity| entity.is_subtype_of(wanted))
            })
        })
    }

    fn is_from(self, link: Instance<'_>, parent: Instance<'_>) -> bool {
        link.attribute(self.relating)
            .is_ok_and(|value| match value.as_list() {
                Some(mut parents) => parents.any(|member| member.as_instance() == Some(parent)),
                None => value.as_instance() == Some(parent),
            })
    }
}
