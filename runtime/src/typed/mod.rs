//! The traits and generic code behind generated types.

pub(crate) mod complex;
pub(crate) mod field;
pub(crate) mod fill;
pub(crate) mod function;
mod macros;
pub(crate) mod model;
pub(crate) mod read;
#[cfg(feature = "serde")]
pub(crate) mod serde;
pub(crate) mod used_in;

use std::fmt::Debug;

use express_dictionary::{Dictionary, EntityIndex};

use self::field::Borrower;
use self::fill::Fields;
use crate::error::{Error, ErrorKind};
use crate::model::Instance;
use crate::model::read::Wrap;

/// A generated `Model`, standing for its schema. Only generated code implements this.
pub trait Schema: 'static {
    /// The dictionary that the generated code embeds.
    #[doc(hidden)]
    fn embedded() -> &'static Dictionary;
}

/// The struct of an ENTITY. Only generated code implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity",
    note = "name the entity's struct here, and not its view, its `Id`, a select or a defined type"
)]
pub trait Entity: Sized + 'static {
    /// The `Model` that holds its instances.
    type Model: Schema;
    /// Its view, which reads an instance in place.
    type View<'m>: Wrap<'m> + Copy + Debug;

    /// The name as the schema spells it.
    const NAME: &'static str;

    /// Its position in the dictionary, and the names of its fields separated by spaces. One constant
    /// compiles faster than two.
    #[doc(hidden)]
    const KEY: (u32, &'static str);

    #[doc(hidden)]
    fn build(source: &mut Fields<'_>) -> Option<Self>;

    /// Calls `borrower` once, with every field. The list is on the stack, so it cannot be returned.
    #[doc(hidden)]
    fn lend_fields(&self, borrower: Borrower<'_>);
}

/// An entity that is not ABSTRACT, so that a model can `add` it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity that can have instances of its own",
    note = "an ABSTRACT entity has instances only through its subtypes"
)]
pub trait Instantiable: Entity {}

/// An entity whose instances are values of the select `S`: a member, or a subtype of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a member of the select `{S}`, nor a subtype of one",
    label = "an attribute of the type `{S}` cannot refer to this",
    note = "the page of `{S}` lists the entities that it takes"
)]
pub trait MemberOf<S>: Entity {}

impl<'m> Instance<'m> {
    /// Whether it is an instance of `T`, or of a subtype.
    #[inline]
    pub fn is<T: Entity>(&self) -> bool {
        self.handle().shape().is(index::<T>()) && self.model.dictionary().is(T::Model::embedded())
    }

    /// Its view as a `T`, if it is one.
    #[inline]
    pub fn cast<T: Entity>(&self) -> Option<T::View<'m>> {
        self.is::<T>().then(|| Wrap::wrap(*self))
    }

    fn is_no_instance_of(&self, entity: &str) -> Error {
        let text = format!("is not an instance of {entity}");
        self.handle().error(ErrorKind::WrongEntity, &text)
    }
}

/// The entity of a generated struct.
#[inline(always)]
fn index<T: Entity>() -> EntityIndex {
    EntityIndex(T::KEY.0)
}
