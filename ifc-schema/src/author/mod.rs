//! Everyday changes to a model, each made in one call, in any release.
//!
//! [`Author`] works on every model. It takes typed ids and plain numbers alike, and a call that
//! fails leaves the model as it was.

pub(crate) mod change;
mod project;
mod property;
pub(crate) mod property_set;
mod relate;

use express_runtime::{AsId, Model, Result, ToValue};

use self::change::Change;
pub use self::project::{LengthUnit, NewProject, Project};
use crate::query::{PropertyValue, sealed};

/// Changes that keep IFC's relationships right. Every release's `Model` derefs to the untyped
/// [`Model`], and so has them too.
///
/// A relationship is rewritten whole, so relate many objects in one call where you can.
pub trait Author: sealed::Sealed {
    /// Adds a project with its units and geometric context, a site, a building and a storey.
    ///
    /// # Errors
    /// If the model has a project already.
    fn start_project(&mut self, project: &NewProject) -> Result<Project>;

    /// Like [`Model::create`], for a subtype of `IfcRoot`. It gets a name, a new GlobalId and,
    /// where the release demands one, an owner history. `attributes` may override these.
    ///
    /// # Errors
    /// As [`Model::create`].
    fn create_object(
        &mut self,
        entity: &str,
        name: &str,
        attributes: &[(&str, &dyn ToValue)],
    ) -> Result<u64>;

    /// Sets a property or a quantity of one object, type, material or profile. A set that others
    /// share is copied first, and a type's value is overridden, so nothing else changes.
    ///
    /// A plain value takes the kind, type and unit that the property has. For a new property it is
    /// an `IfcLabel`, `IfcBoolean`, `IfcInteger` or `IfcReal`. A new set is a quantity set if the
    /// value is a [`PropertyValue::Quantity`] or its name begins with `Qto_`.
    ///
    /// # Errors
    /// If the instance cannot have properties, or the value does not fit the property or its set.
    fn set_property(
        &mut self,
        object: impl AsId,
        set: &str,
        name: &str,
        value: impl Into<PropertyValue>,
    ) -> Result<()>;

    /// Puts elements in a spatial element, and takes them out of the one that they were in. Their
    /// geometric placement stays.
    ///
    /// # Errors
    /// If one is no product, or is part of the spatial structure: [`Self::aggregate`] that.
    fn place_in(
        &mut self,
        elements: impl IntoIterator<Item = impl AsId>,
        container: impl AsId,
    ) -> Result<()>;

    /// Makes objects parts of a whole. They leave the whole that they had, and their container:
    /// a part is where its whole is.
    ///
    /// # Errors
    /// If an object would be a part of itself, or a spatial element a part of an element.
    fn aggregate(
        &mut self,
        parts: impl IntoIterator<Item = impl AsId>,
        whole: impl AsId,
    ) -> Result<()>;

    /// Gives objects a type, in place of the one that they had.
    ///
    /// # Errors
    /// If it is no type, or one for another kind of object.
    fn assign_type(
        &mut self,
        objects: impl IntoIterator<Item = impl AsId>,
        type_object: impl AsId,
    ) -> Result<()>;

    /// Gives elements or types a material, or a set or usage of materials, in place of the one that
    /// they had.
    ///
    /// # Errors
    /// If it is no material, or an object cannot have one.
    fn assign_material(
        &mut self,
        objects: impl IntoIterator<Item = impl AsId>,
        material: impl AsId,
    ) -> Result<()>;
}

impl Author for Model {
    fn start_project(&mut self, project: &NewProject) -> Result<Project> {
        Change::run(self, |change| change.start_project(project))
    }

    fn create_object(
        &mut self,
        entity: &str,
        name: &str,
        attributes: &[(&str, &dyn ToValue)],
    ) -> Result<u64> {
        Change::run(self, |change| change.create_named(entity, name, attributes))
    }

    fn set_property(
        &mut self,
        object: impl AsId,
        set: &str,
        name: &str,
        value: impl Into<PropertyValue>,
    ) -> Result<()> {
        Change::run(self, |change| {
            change.set_property(object.as_number(), set, name, value.into())
        })
    }

    fn place_in(
        &mut self,
        elements: impl IntoIterator<Item = impl AsId>,
        container: impl AsId,
    ) -> Result<()> {
        Change::run(self, |change| {
            change.place_in(&numbers(elements), container.as_number())
        })
    }

    fn aggregate(
        &mut self,
        parts: impl IntoIterator<Item = impl AsId>,
        whole: impl AsId,
    ) -> Result<()> {
        Change::run(self, |change| {
            change.aggregate(&numbers(parts), whole.as_number())
        })
    }

    fn assign_type(
        &mut self,
        objects: impl IntoIterator<Item = impl AsId>,
        type_object: impl AsId,
    ) -> Result<()> {
        Change::run(self, |change| {
            change.assign_type(&numbers(objects), type_object.as_number())
        })
    }

    fn assign_material(
        &mut self,
        objects: impl IntoIterator<Item = impl AsId>,
        material: impl AsId,
    ) -> Result<()> {
        Change::run(self, |change| {
            change.assign_material(&numbers(objects), material.as_number())
        })
    }
}

fn numbers(ids: impl IntoIterator<Item = impl AsId>) -> Vec<u64> {
    ids.into_iter().map(AsId::as_number).collect()
}
