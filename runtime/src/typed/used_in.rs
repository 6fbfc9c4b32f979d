//! Follows references backwards with the generated types, as USEDIN does in EXPRESS.

use super::fill::members;
use super::{Entity, Schema, index};
use crate::model::{Instance, Inverse};

impl<'m> Instance<'m> {
    /// The instances of `T` that refer to it through any attribute, each once, in the order of
    /// [`Model::instances`](crate::Model::instances). [`used_in!`](crate::used_in) asks for one attribute.
    pub fn used_in<T: Entity>(&self) -> impl Iterator<Item = T::View<'m>> + use<'m, T> {
        self.referrers().filter_map(|it| it.cast::<T>())
    }
}

/// The instances of an entity that refer to an instance through one attribute, as views: each once, in
/// the order of [`Model::instances`](crate::Model::instances).
///
/// ```text
/// for styled in used_in!(face, StyledItem.item) {
///     let styles = styled.styles()?;
/// }
/// ```
///
/// The first argument is a view or an [`Instance`]. The second is the struct of an entity with one of its
/// fields, which may be inherited; the compiler checks that it exists. [`Instance::used_in`] takes any
/// attribute.
#[macro_export]
macro_rules! used_in {
    ($instance:expr, $($entity:ident)::+ . $field:ident $(,)?) => {{
        let _ = ::core::mem::offset_of!($($entity)::+, $field);
        $crate::__generated::used_in::<$($entity)::+>(
            $crate::__generated::AsInstance::as_instance(&$instance),
            ::core::stringify!($field),
        )
    }};
}

/// The instances of `T` that refer to `instance` through the field of this name.
pub fn used_in<'m, T: Entity>(instance: Instance<'m>, field: &str) -> Inverse<'m, T::View<'m>> {
    let dictionary = T::Model::embedded();
    let mut fields = T::KEY
        .1
        .split_whitespace()
        .zip(members(dictionary, index::<T>()));
    let links = fields
        .find(|(name, _)| name.trim_start_matches("r#") == field.trim_start_matches("r#"))
        .filter(|_| instance.model.dictionary().is(dictionary))
        .and_then(|(_, member)| instance.handle().links_by(member.origin..=member.origin));
    Inverse::new(instance.model, links, index::<T>(), false)
}
