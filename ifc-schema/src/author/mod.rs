//! Everyday changes to a model, each made in one call, in any release.
//!
//! [`Author`] works on every model. It takes typed ids and plain numbers alike, and a call that
//! fails leaves the model as it was. But for [`Author::create_object`], whose object may need more
//! before it is whole, a call fails if it would give the model a finding that it did not have.
//! The one exception is a negative quantity, which is written as it is given.

pub(crate) mod change;
mod guard;
mod project;
mod property;
pub(crate) mod property_set;
#[doc(hidden)]
pub mod rebase;
mod relate;
mod remove;
mod template;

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
    /// A plain value takes the kind, type and unit that the property has; for a new property, the kind
    /// and type that the standard's set of that name gives it. Otherwise it is an `IfcLabel`,
    /// `IfcBoolean`, `IfcInteger` or `IfcReal`. A new set is a quantity set if the value is a
    /// [`PropertyValue::Quantity`] or its name begins with `Qto_`.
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

    /// Takes a property or a quantity from one object, type, material or profile. A set that others
    /// share is copied first, and a set that is left empty goes. If its type has the property too, the
    /// object has that value from then on.
    ///
    /// # Errors
    /// If the object does not have the property, or only through its type.
    fn remove_property(&mut self, object: impl AsId, set: &str, name: &str) -> Result<()>;

    /// Removes an object or a type with its relationships, openings and parts, and all that only
    /// they used, such as shapes and property sets. Types, materials, classifications and contexts
    /// stay for others to use. So do the contents of a spatial element and what fills an opening, each
    /// in its place.
    ///
    /// # Errors
    /// If it is no object or type, or is the project, or something that stays cannot do without it.
    fn remove_object(&mut self, object: impl AsId) -> Result<()>;

    /// Puts elements in a spatial element, and takes them out of the one that they were in. Their
    /// geometric placement stays.
    ///
    /// # Errors
    /// If one is no product, is a part of an element, or is part of the spatial structure:
    /// [`Self::aggregate`] that.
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
    /// If it is no type, or one that the schema does not allow for an object.
    fn assign_type(
        &mut self,
        objects: impl IntoIterator<Item = impl AsId>,
        type_object: impl AsId,
    ) -> Result<()>;

    /// Gives elements or types a material, or a set or usage of materials, in place of the one that
    /// they had. A usage that nothing has any more goes.
    ///
    /// # Errors
    /// If it is no material, or an object cannot have it: a type has a set, never a usage.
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
        Change::unchecked(self, |change| change.create_named(entity, name, attributes))
    }

    fn set_property(
        &mut self,
        object: impl AsId,
        set: &str,
        name: &str,
        value: impl Into<PropertyValue>,
    ) -> Result<()> {
        let (object, value): (u64, PropertyValue) = (object.as_number(), value.into());
        Change::run(self, |change| {
            change.set_property(object, set, name, value.clone())
        })
    }

    fn remove_property(&mut self, object: impl AsId, set: &str, name: &str) -> Result<()> {
        let object: u64 = object.as_number();
        Change::run(self, |change| change.remove_property(object, set, name))
    }

    fn remove_object(&mut self, object: impl AsId) -> Result<()> {
        let object: u64 = object.as_number();
        Change::run(self, |change| change.remove_object(object))
    }

    fn place_in(
        &mut self,
        elements: impl IntoIterator<Item = impl AsId>,
        container: impl AsId,
    ) -> Result<()> {
        let (elements, container): (Vec<u64>, u64) = (numbers(elements), container.as_number());
        Change::run(self, |change| change.place_in(&elements, container))
    }

    fn aggregate(
        &mut self,
        parts: impl IntoIterator<Item = impl AsId>,
        whole: impl AsId,
    ) -> Result<()> {
        let (parts, whole): (Vec<u64>, u64) = (numbers(parts), whole.as_number());
        Change::run(self, |change| change.aggregate(&parts, whole))
    }

    fn assign_type(
        &mut self,
        objects: impl IntoIterator<Item = impl AsId>,
        type_object: impl AsId,
    ) -> Result<()> {
        let (objects, type_object): (Vec<u64>, u64) = (numbers(objects), type_object.as_number());
        Change::run(self, |change| change.assign_type(&objects, type_object))
    }

    fn assign_material(
        &mut self,
        objects: impl IntoIterator<Item = impl AsId>,
        material: impl AsId,
    ) -> Result<()> {
        let (objects, material): (Vec<u64>, u64) = (numbers(objects), material.as_number());
        Change::run(self, |change| change.assign_material(&objects, material))
    }
}

fn numbers(ids: impl IntoIterator<Item = impl AsId>) -> Vec<u64> {
    ids.into_iter().map(AsId::as_number).collect()
}
