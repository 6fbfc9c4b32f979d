//! Moves objects from one parent to another, in any kind of relationship.

use std::collections::{BTreeSet, HashSet};

use express_runtime::{ErrorKind, Instance, Result, Value};

use super::change::{Change, ids, references};
use crate::query::InstanceQuery;
use crate::query::attribute::Attributes;
use crate::query::relation::{AGGREGATES, CONTAINS, MATERIAL, NESTS, Relation, TYPES};
use crate::query::spatial::is_spatial;

/// A relationship of this size takes no more children, and another is started. Else adding
/// objects one by one would take quadratic time.
const FULL: usize = 256;

impl Change<'_> {
    pub(super) fn place_in(&mut self, elements: &[u64], container: u64) -> Result<()> {
        self.refuse(
            elements,
            "is part of the spatial structure: aggregate it instead",
            |element| {
                element.is_a("IfcSpatialStructureElement") || element.instance_id() == container
            },
        )?;
        self.refuse(
            elements,
            "is a part of an element, and so is where that is",
            |element| {
                element
                    .whole()
                    .is_ok_and(|whole| whole.is_some_and(|it| it.is_a("IfcElement")))
            },
        )?;
        self.relate(CONTAINS, elements, container)
    }

    pub(super) fn aggregate(&mut self, parts: &[u64], whole: u64) -> Result<()> {
        let parent = self.instance(whole)?;
        let (mut above, mut next) = (HashSet::new(), Some(parent));
        while let Some(ancestor) = next.filter(|&ancestor| above.insert(ancestor)) {
            next = ancestor.whole()?;
        }
        self.refuse(parts, "would be a part of itself", |part| {
            above.contains(&part)
        })?;
        self.refuse(parts, "cannot be a part", |part| part.is_a("IfcProject"))?;
        let holds_places = is_spatial(parent) || parent.is_a("IfcProject");
        self.refuse(
            parts,
            "can be a part only of the project or a spatial element",
            |part| !holds_places && part.is_a("IfcSpatialStructureElement"),
        )?;
        // In IFC2X3 an object is either nested or aggregated.
        let is_exclusive = !parent.has("Nests");

        self.relate(AGGREGATES, parts, whole)?;
        if is_exclusive {
            self.detach(NESTS, parts, None)?;
        }
        self.detach(CONTAINS, parts, None)
    }

    pub(super) fn assign_type(&mut self, objects: &[u64], type_object: u64) -> Result<()> {
        let name = self.instance(type_object)?.type_name();
        let stem = name.strip_suffix("Type").or(name.strip_suffix("Style"));
        if let Some(kind) = stem.and_then(|stem| self.model().dictionary().entity(stem)) {
            // IFC2X3 lets a proxy stand for anything.
            let is_free = |object: Instance| {
                !object.has("IsTypedBy") && object.is_a("IfcBuildingElementProxy")
            };
            self.refuse(
                objects,
                &format!("cannot have an {name} as its type"),
                |object| {
                    let is_akin = object
                        .entities()
                        .any(|own| own.is_subtype_of(kind) || kind.is_subtype_of(own));
                    !is_akin && !is_free(object)
                },
            )?;
        }
        self.relate(TYPES, objects, type_object)
    }

    pub(super) fn assign_material(&mut self, objects: &[u64], material: u64) -> Result<()> {
        // The WHERE rules of IfcRelAssociatesMaterial.
        let allowed: &[&str] = match self.model().dictionary().entity("IfcMaterialDefinition") {
            Some(_) => &[
                "IfcElement",
                "IfcElementType",
                "IfcWindowStyle",
                "IfcDoorStyle",
                "IfcStructuralMember",
                "IfcPort",
            ],
            None => &["IfcProduct", "IfcTypeProduct"],
        };
        self.refuse(objects, "cannot have a material", |object| {
            let is_void =
                object.is_a("IfcFeatureElementSubtraction") || object.is_a("IfcVirtualElement");
            is_void || !allowed.iter().any(|entity| object.is_a(entity))
        })?;
        let is_usage = |it: &Instance<'_>| {
            it.is_a("IfcMaterialUsageDefinition") || it.is_a("IfcMaterialLayerSetUsage")
        };
        if is_usage(&self.instance(material)?) {
            self.refuse(
                objects,
                "is a type: give it the set, and its objects the usage",
                |it| it.is_a("IfcTypeObject"),
            )?;
        }
        let mut usages: Vec<u64> = Vec::new();
        for &object in objects {
            let former = MATERIAL
                .above(self.instance(object)?)
                .flat_map(|link| link.referents());
            usages.extend(ids(former.filter(is_usage)));
        }
        self.relate(MATERIAL, objects, material)?;
        usages.into_iter().for_each(|usage| self.discard(usage));
        Ok(())
    }

    fn refuse<'c>(
        &'c self,
        objects: &[u64],
        text: &str,
        is_wrong: impl Fn(Instance<'c>) -> bool,
    ) -> Result<()> {
        for &id in objects {
            let object = self.instance(id)?;
            if is_wrong(object) {
                return Err(object.refusal(ErrorKind::WrongEntity, text));
            }
        }
        Ok(())
    }

    /// Makes `parent` the only parent of the children.
    fn relate(&mut self, relation: Relation, children: &[u64], parent: u64) -> Result<()> {
        let links = ids(relation.below(self.instance(parent)?));
        let (mut new, mut seen) = (Vec::new(), HashSet::new());
        for &child in children {
            let is_related = relation
                .above(self.instance(child)?)
                .any(|link| links.contains(&link.instance_id()));
            if seen.insert(child) && !is_related {
                new.push(child);
            }
        }
        if !new.is_empty() {
            let last = links.last().map(|&link| {
                self.members(link, relation.related)
                    .map(|members| (link, members))
            });
            // The schema allows a type only one relationship.
            let has_room =
                |members: &[u64]| members.len() < FULL || relation.entity == TYPES.entity;
            match last.transpose()?.filter(|(_, members)| has_room(members)) {
                Some((link, members)) => {
                    self.set(link, relation.related, references(&[members, new].concat()))?
                }
                None => self.link(relation, &new, parent)?,
            }
        }
        self.detach(relation, children, Some(parent))
    }

    pub(super) fn link(&mut self, relation: Relation, children: &[u64], parent: u64) -> Result<()> {
        let (parent, children) = (Value::Reference(parent), references(children));
        self.create_root(
            relation.entity,
            &[(relation.relating, &parent), (relation.related, &children)],
        )
        .map(drop)
    }

    /// Takes children away from each parent but one.
    fn detach(&mut self, relation: Relation, children: &[u64], keep: Option<u64>) -> Result<()> {
        let mut links = BTreeSet::new();
        for &child in children {
            links.extend(ids(relation.above(self.instance(child)?)));
        }
        let children = HashSet::from_iter(children.iter().copied());
        for link in links {
            let parents = self.members(link, relation.relating).unwrap_or_default();
            if keep.is_none_or(|keep| parents != [keep]) {
                self.unlink(relation, link, &children)?;
            }
        }
        Ok(())
    }

    /// Takes children out of one relationship, which goes with its last child.
    pub(super) fn unlink(
        &mut self,
        relation: Relation,
        link: u64,
        children: &HashSet<u64>,
    ) -> Result<()> {
        let mut members = self.members(link, relation.related)?;
        members.retain(|member| !children.contains(member));
        if !members.is_empty() {
            return self.set(link, relation.related, references(&members));
        }
        let link = self.instance(link)?;
        if let Some(referrer) = link.referrers().next() {
            let text = format!(
                "would be left empty, but #{} refers to it",
                referrer.instance_id()
            );
            return Err(link.refusal(ErrorKind::Referenced, &text));
        }
        self.discard(link.instance_id());
        Ok(())
    }
}
