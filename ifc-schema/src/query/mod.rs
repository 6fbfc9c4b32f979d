//! Everyday questions about a model, each answered in one call, in any release.
//!
//! [`InstanceQuery`] works on every view and on an untyped [`Instance`]; [`ModelQuery`] on every
//! model. Answers are untyped instances, which [`Instance::cast`] turns into views.
//!
//! An answer is an error if a record on the way to it is faulty: it is never cut short silently.
//! Relationships that form a cycle are followed once.

// The hidden modules serve ifc-tools, and change with it.
#[doc(hidden)]
pub mod attribute;
mod classification;
mod grid;
mod map;
mod material;
#[doc(hidden)]
pub mod ownership;
#[doc(hidden)]
pub mod placement;
pub(crate) mod property;
pub(crate) mod property_set;
#[doc(hidden)]
pub mod relation;
pub(crate) mod spatial;
mod unit;
pub(crate) mod value;

use std::collections::HashMap;

use express_runtime::{Instance, Model, Result};

use self::attribute::Attributes;
pub use self::classification::Classification;
pub use self::material::Material;
pub use self::property::Property;
pub use self::property_set::PropertySet;
use self::relation::{AGGREGATES, CONTAINS, MATERIAL, NESTS, TYPES};
pub use self::spatial::SpatialNode;
pub use self::unit::Unit;
pub use self::value::{Bounds, PropertyValue};

/// The concept templates of the latest release that has any, as mvdXML.
#[doc(hidden)]
pub const CONCEPTS: &str = include_str!("../generated/concepts.mvdxml");

/// Keeps other crates from implementing the extension traits, so that they can grow.
pub(crate) mod sealed {
    pub trait Sealed {}

    impl Sealed for express_runtime::Instance<'_> {}
    impl Sealed for express_runtime::Model {}
}

/// Questions about one object. Every view derefs to an [`Instance`], and so has them too.
pub trait InstanceQuery<'m>: sealed::Sealed {
    /// Its property and quantity sets, merged by name with those of its type. Materials and
    /// profiles have sets too.
    fn property_sets(&self) -> Result<Vec<PropertySet<'m>>>;

    /// One property or quantity: its own, or else its type's. Names match exactly.
    fn property(&self, set: &str, name: &str) -> Result<Option<Property<'m>>>;

    /// Its type, such as the `IfcWallType` of a wall.
    fn type_object(&self) -> Result<Option<Instance<'m>>>;

    /// The objects that have this type.
    fn occurrences(&self) -> Result<Vec<Instance<'m>>>;

    /// The spatial element that it is in. If it is in none directly, that of the whole that it is a
    /// part of, or of the element that it voids, fills an opening of, or adheres to.
    fn container(&self) -> Result<Option<Instance<'m>>>;

    /// The nearest `IfcBuildingStorey` among its container, the container of that, and so on.
    fn storey(&self) -> Result<Option<Instance<'m>>>;

    /// The elements that this spatial element contains directly.
    fn contents(&self) -> Result<Vec<Instance<'m>>>;

    /// The object that aggregates or nests it.
    fn whole(&self) -> Result<Option<Instance<'m>>>;

    /// The objects that it aggregates, then those that it nests.
    fn parts(&self) -> Result<Vec<Instance<'m>>>;

    /// What it is made of: one material, or each member of a list or of a set of layers, profiles
    /// or constituents. Without a material of its own, it has its type's.
    fn materials(&self) -> Result<Vec<Material<'m>>>;

    /// What [`Self::materials`] takes apart, such as an `IfcMaterialLayerSetUsage`.
    fn assigned_material(&self) -> Result<Option<Instance<'m>>>;

    /// Its classifications, then its type's in any other system.
    fn classifications(&self) -> Result<Vec<Classification<'m>>>;

    /// Where a product, or a placement, lies in the project: the rows of a matrix whose columns are
    /// the x, y and z axes and the origin, in the project's unit of length. `None` without a placement.
    ///
    /// # Errors
    /// If it is placed along a curve, such as an alignment or a bent axis of a grid, or in a cycle.
    fn world_placement(&self) -> Result<Option<[[f64; 4]; 4]>>;

    /// The easting, northing and height of its origin, in the unit of the map. `None` without a
    /// placement, or if the model has no map conversion.
    ///
    /// # Errors
    /// As [`Self::world_placement`].
    fn map_position(&self) -> Result<Option<[f64; 3]>>;
}

impl<'m> InstanceQuery<'m> for Instance<'m> {
    fn property_sets(&self) -> Result<Vec<PropertySet<'m>>> {
        property_set::all(*self)
    }

    fn property(&self, set: &str, name: &str) -> Result<Option<Property<'m>>> {
        property_set::named(*self, set)?.map_or(Ok(None), |set| set.property(name))
    }

    fn type_object(&self) -> Result<Option<Self>> {
        TYPES.parent(*self)
    }

    fn occurrences(&self) -> Result<Vec<Self>> {
        TYPES.children(*self)
    }

    fn container(&self) -> Result<Option<Self>> {
        spatial::nearest(*self, |_| true)
    }

    fn storey(&self) -> Result<Option<Self>> {
        spatial::nearest(*self, |place| place.is_a("IfcBuildingStorey"))
    }

    fn contents(&self) -> Result<Vec<Self>> {
        CONTAINS.children(*self)
    }

    fn whole(&self) -> Result<Option<Self>> {
        match AGGREGATES.parent(*self)? {
            None => NESTS.parent(*self),
            whole => Ok(whole),
        }
    }

    fn parts(&self) -> Result<Vec<Self>> {
        Ok([AGGREGATES.children(*self)?, NESTS.children(*self)?].concat())
    }

    fn materials(&self) -> Result<Vec<Material<'m>>> {
        self.assigned_material()?
            .map_or(Ok(Vec::new()), material::members)
    }

    fn assigned_material(&self) -> Result<Option<Self>> {
        match MATERIAL.parent(*self)? {
            None => self
                .type_object()?
                .map_or(Ok(None), |ty| MATERIAL.parent(ty)),
            own => Ok(own),
        }
    }

    fn classifications(&self) -> Result<Vec<Classification<'m>>> {
        classification::all(*self)
    }

    fn world_placement(&self) -> Result<Option<[[f64; 4]; 4]>> {
        let placement: Option<Self> = match self.is_a("IfcObjectPlacement") {
            true => Some(*self),
            false => self.reference("ObjectPlacement")?,
        };
        placement.map(placement::world).transpose()
    }

    fn map_position(&self) -> Result<Option<[f64; 3]>> {
        self.world_placement()?
            .map_or(Ok(None), |it| map::position(self.model(), &it))
    }
}

/// Questions about a whole model. Every release's `Model` derefs to the untyped [`Model`].
pub trait ModelQuery: sealed::Sealed {
    /// The `IfcProject`; the first, if the model breaks the rule that there is one.
    fn project(&self) -> Option<Instance<'_>>;

    /// The project and the spatial elements under it, each before its children. Spatial elements
    /// that no project reaches follow as further roots.
    fn spatial_tree(&self) -> Result<Vec<SpatialNode<'_>>>;

    /// The project's units.
    fn units(&self) -> Result<Vec<Unit<'_>>>;

    /// The project's unit of one [`Unit::kind`], such as `"LENGTHUNIT"`, in any letter case.
    fn unit(&self, kind: &str) -> Result<Option<Unit<'_>>>;

    /// The first instance with this GlobalId. It searches; for many, use [`Self::global_ids`].
    fn by_global_id(&self, global_id: &str) -> Option<Instance<'_>>;

    /// The first instance with each GlobalId.
    fn global_ids(&self) -> HashMap<&str, Instance<'_>>;
}

impl ModelQuery for Model {
    fn project(&self) -> Option<Instance<'_>> {
        extent(self, "IfcProject").next()
    }

    fn spatial_tree(&self) -> Result<Vec<SpatialNode<'_>>> {
        spatial::tree(self)
    }

    fn units(&self) -> Result<Vec<Unit<'_>>> {
        unit::assigned(self)?.into_iter().map(Unit::read).collect()
    }

    fn unit(&self, kind: &str) -> Result<Option<Unit<'_>>> {
        unit::of_kind(self, kind)
    }

    fn by_global_id(&self, global_id: &str) -> Option<Instance<'_>> {
        identified(self).find_map(|(id, instance)| (id == global_id).then_some(instance))
    }

    fn global_ids(&self) -> HashMap<&str, Instance<'_>> {
        let mut index = HashMap::new();
        for (id, instance) in identified(self) {
            index.entry(id).or_insert(instance);
        }
        index
    }
}

/// The instances of an entity; none if the release lacks it.
pub(crate) fn extent<'m>(
    model: &'m Model,
    entity: &str,
) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    model.instances_of(entity).into_iter().flatten()
}

fn identified(model: &Model) -> impl Iterator<Item = (&str, Instance<'_>)> {
    extent(model, "IfcRoot").filter_map(|root| Some((root.text("GlobalId").ok()??, root)))
}
