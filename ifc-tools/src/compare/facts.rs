//! What is compared of each object, with digests that tell at once when nothing has changed.

use express_runtime::reflect::AttributeDef;
use express_runtime::tools::Digests;
use express_runtime::{Instance, Model, Result};
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::ownership::PARTS;
use ifc_schema::query::placement::Matrix;
use ifc_schema::query::relation::{CONTAINS, FILLS};

use super::Object;

/// Attributes that are no part of an instance's content: they make no difference, or are compared apart.
const SKIPPED: [(&str, &str); 7] = [
    ("IfcRoot", "GlobalId"),
    ("IfcRoot", "OwnerHistory"),
    ("IfcProduct", "ObjectPlacement"),
    ("IfcProduct", "Representation"),
    ("IfcTypeObject", "HasPropertySets"),
    ("IfcTypeProduct", "RepresentationMaps"),
    ("IfcRepresentation", "ContextOfItems"),
];

pub(super) fn is_skipped(attribute: AttributeDef<'_>) -> bool {
    SKIPPED.contains(&(attribute.declared_in().name(), attribute.name()))
}

/// One of the two models.
pub(super) struct Revision<'m> {
    pub objects: Vec<Facts<'m>>,
    pub digests: Digests<'m>,
    pub warnings: Vec<String>,
}

pub(super) struct Facts<'m> {
    pub instance: Instance<'m>,
    pub global_id: &'m str,
    pub name: Option<&'m str>,
    pub type_object: Option<Instance<'m>>,
    pub container: Option<Instance<'m>>,
    /// What it is a part of, an opening in, or fills.
    pub parent: Option<Instance<'m>>,
    pub material: Option<Instance<'m>>,
    pub classifications: Vec<Instance<'m>>,
    pub shapes: Vec<Instance<'m>>,
    pub placement: Option<Instance<'m>>,
    /// `None` also for a placement that cannot be worked out.
    pub matrix: Option<Matrix>,
    pub hashes: Hashes,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Hashes {
    pub attributes: u64,
    pub properties: u64,
    pub material: u64,
    pub shapes: u64,
}

impl<'m> Revision<'m> {
    pub fn read(model: &'m Model) -> Self {
        let skipped: Vec<AttributeDef<'m>> = SKIPPED
            .iter()
            .filter_map(|(entity, name)| model.dictionary().entity(entity)?.attribute(name))
            .collect();
        let mut revision: Self = Self {
            objects: Vec::new(),
            digests: Digests::new(model, &skipped),
            warnings: Vec::new(),
        };
        for instance in model
            .instances_of("IfcObjectDefinition")
            .into_iter()
            .flatten()
        {
            if let Some(global_id) = revision.known(instance.text("GlobalId")) {
                let facts: Facts<'m> = revision.facts(instance, global_id);
                revision.objects.push(facts);
            }
        }
        revision.warnings.dedup();
        revision
    }

    /// What is faulty is taken as none, with a warning.
    fn known<T: Default>(&mut self, value: Result<T>) -> T {
        value
            .map_err(|error| {
                self.warnings
                    .push(format!("this was not compared: {error}"))
            })
            .unwrap_or_default()
    }

    fn facts(&mut self, instance: Instance<'m>, global_id: &'m str) -> Facts<'m> {
        let parent = PARTS
            .iter()
            .chain([&FILLS])
            .find_map(|it| it.parent(instance).transpose());
        let shapes: &str = if instance.is_a("IfcTypeObject") {
            "RepresentationMaps"
        } else {
            "Representation"
        };
        let mut facts: Facts<'m> = Facts {
            instance,
            global_id,
            name: self.known(instance.text("Name")),
            type_object: self.known(instance.type_object()),
            container: self.known(CONTAINS.parent(instance)),
            parent: self.known(parent.transpose()),
            material: self.known(instance.assigned_material()),
            classifications: self
                .known(instance.classifications())
                .into_iter()
                .map(|it| it.instance)
                .collect(),
            shapes: self.known(instance.references(shapes)),
            placement: self.known(instance.reference("ObjectPlacement")),
            matrix: instance.world_placement().unwrap_or_default(),
            hashes: Hashes::default(),
        };
        // Within a set the later instance overrides the earlier, so their order counts.
        let sets = self.known(instance.property_sets());
        let properties = sets
            .iter()
            .map(|set| self.hash(set.instances()))
            .fold(0, u64::wrapping_add);
        facts.hashes = Hashes {
            attributes: self.hash([instance]),
            properties,
            material: self.hash(facts.material),
            shapes: self.hash(facts.shapes.iter().copied()),
        };
        facts
    }

    fn hash(&mut self, instances: impl IntoIterator<Item = Instance<'m>>) -> u64 {
        instances.into_iter().fold(0, |all, it| {
            all.wrapping_mul(31).wrapping_add(self.digests.of(it).hash)
        })
    }
}

impl Facts<'_> {
    pub fn object(&self) -> Object {
        Object {
            global_id: self.global_id.to_owned(),
            id: self.instance.instance_id(),
            class: self.instance.type_name().into_owned(),
            name: self.name.map(str::to_owned),
        }
    }
}
