//! Reads and writes the standard property and quantity sets with their Rust types.
//!
//! The sets themselves are in each release's `psets` module. Each has a method that reads a
//! property, such as `fire_rating`, and one that gives it a value, such as `with_fire_rating`.
//!
//! ```
//! # #[cfg(feature = "ifc4x3")] {
//! use ifc_schema::ifc4x3::{IfcWall, Model, psets::PsetWallCommon};
//! use ifc_schema::prelude::*;
//!
//! let mut model = Model::new();
//! let wall = model.add(IfcWall::new(ifc_schema::GlobalId::random().into()));
//! model.set_pset(wall, &PsetWallCommon::new().with_fire_rating("REI 60"))?;
//!
//! let common = model.get(wall)?.pset::<PsetWallCommon>()?;
//! assert_eq!(common.fire_rating()?.as_deref(), Some("REI 60"));
//! assert_eq!(common.is_external()?, None);
//! # }
//! # Ok::<(), ifc_schema::Error>(())
//! ```
//!
//! A set does not compile on an entity that it does not apply to:
//!
//! ```compile_fail,E0277
//! use ifc_schema::ifc4x3::{psets::PsetWallCommon, view::IfcDoorView};
//! use ifc_schema::prelude::*;
//!
//! fn read(door: IfcDoorView) {
//!     door.pset::<PsetWallCommon>();
//! }
//! ```

// Which of these the generated sets use depends on the releases that are on.
#![allow(dead_code, unused_imports, unused_macros)]

mod applicability;
mod macros;
mod scalar;
mod values;

use express_runtime::{AsId, Id, Instance, Model, Result};

pub(crate) use self::macros::{enumeration, group, holders, scope, set};
pub(crate) use self::scalar::Item;
pub(crate) use self::values::Values;
use crate::author::change::Change;
use crate::query::property_set;
use crate::query::sealed::Sealed;

/// What generated sets implement, and no other crate can name.
pub(crate) mod hidden {
    use express_runtime::Instance;

    /// The entity of an untyped instance, which is checked at run time.
    pub enum AnyEntity {}

    /// An entity that is one of the tuple `Scope`, or a subtype of one.
    pub trait Within<Scope> {}

    impl<Scope> Within<Scope> for AnyEntity {}

    /// An id, and the entity that it is known to be of.
    #[diagnostic::on_unimplemented(
        message = "`{Self}` does not name an object; give its `Id`, such as a view's `instance_id()`"
    )]
    pub trait Identifier {
        type Entity;
    }

    /// A view, and the entity that it is known to be of.
    pub trait Holder {
        type Entity;

        fn as_instance(&self) -> &Instance<'_>;
    }

    /// A set, or a complex property in one.
    pub trait Group {
        fn from_values(values: super::Values) -> Self;

        fn values(&self) -> &super::Values;
    }

    /// What a set applies to.
    pub trait Template: Group {
        /// The entities, for the compiler.
        type Scope;
        /// The same for the run time: `Entity` or `Entity/PREDEFINEDTYPE`, joined by commas.
        const APPLICABLE: &'static str;
    }
}

use self::hidden::{AnyEntity, Holder, Identifier, Template, Within};

/// A standard property or quantity set.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a standard property set or quantity set",
    note = "those are in a release's module `psets`; for any other set, use `property` and `set_property`"
)]
pub trait Pset: Template {
    /// Its name in a file, such as `Pset_WallCommon`.
    const NAME: &'static str;

    /// Whether it has no property: the object that it was read from does not have this set.
    fn is_empty(&self) -> bool {
        self.values().is_empty()
    }
}

/// A set that instances of the entity `E` may have.
#[diagnostic::on_unimplemented(
    message = "the set `{Self}` does not apply to `{E}`",
    note = "the set's page lists the entities that it applies to; `cast` to one of them"
)]
pub trait AppliesTo<E>: Pset {}

#[diagnostic::do_not_recommend]
impl<S: Pset, E: Within<S::Scope>> AppliesTo<E> for S {}

/// Reads a typed set from a view, or from an untyped [`Instance`].
pub trait ReadPset: Holder {
    /// The object's values in the set `S`, its type's included. Without that set, all are `None`.
    ///
    /// # Errors
    /// If the set is for another predefined type or, on an untyped instance, another entity; or if
    /// a record on the way is faulty. A wrong value is reported by the method that reads it.
    fn pset<S: AppliesTo<Self::Entity>>(&self) -> Result<S> {
        read(*self.as_instance(), S::NAME, S::APPLICABLE).map(S::from_values)
    }
}

impl<H: Holder> ReadPset for H {}

/// Writes a typed set. Every release's `Model` derefs to the untyped [`Model`], and so has this.
pub trait WritePset: Sealed {
    /// Sets each property that `set` has a value for, as
    /// [`set_property`](crate::author::Author::set_property) does. The object's others stay.
    ///
    /// # Errors
    /// If the set is for another predefined type or, with a plain `u64`, another entity; or if a
    /// value does not fit. Nothing is changed then.
    fn set_pset<I: AsId + Identifier, S: AppliesTo<I::Entity>>(
        &mut self,
        object: I,
        set: &S,
    ) -> Result<()>;
}

impl WritePset for Model {
    fn set_pset<I: AsId + Identifier, S: AppliesTo<I::Entity>>(
        &mut self,
        object: I,
        set: &S,
    ) -> Result<()> {
        write(
            self,
            object.as_number(),
            S::NAME,
            S::APPLICABLE,
            set.values(),
        )
    }
}

fn read(object: Instance<'_>, name: &str, applicable: &str) -> Result<Values> {
    applicability::check(object, name, applicable)?;
    property_set::named(object, name)?.map_or(Ok(Values::default()), |set| Values::read(&set))
}

fn write(
    model: &mut Model,
    object: u64,
    set: &str,
    applicable: &str,
    values: &Values,
) -> Result<()> {
    let instance = model.instance(object)?;
    applicability::check(instance, set, applicable)?;
    let changes = values.changes(instance, set)?;
    Change::run(model, |change| {
        changes
            .iter()
            .try_for_each(|(name, value)| change.set_property(object, set, name, value.clone()))
    })
}

impl Holder for Instance<'_> {
    type Entity = AnyEntity;

    fn as_instance(&self) -> &Instance<'_> {
        self
    }
}

impl Identifier for u64 {
    type Entity = AnyEntity;
}

impl<T> Identifier for Id<T> {
    type Entity = T;
}
