//! One instance of a model: what it is, and where its values lie.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use express_dictionary::reflect::{AttributeDef, EntityDef};
use express_dictionary::{Dictionary, Shape};

use super::Model;
use super::read::{AsInstance, Wrap};
use crate::issue::Issue;
use crate::population::Handle;
use crate::store::Slot;
use crate::value::Value;

/// An instance of any entity, read in place. Every generated view derefs to one.
///
/// It displays as its record, and two are equal if they are the same instance of the same model.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) model: &'m Model,
    pub(crate) slot: Slot,
}

impl<'m> Instance<'m> {
    #[inline(always)]
    pub(crate) fn new(model: &'m Model, slot: Slot) -> Self {
        Self { model, slot }
    }

    #[inline(always)]
    pub(crate) fn handle(&self) -> Handle<'m> {
        Handle::new(&self.model.population, self.slot)
    }

    /// The number after the `#`; 0 for an instance that a DERIVE expression constructed, which is
    /// not in the model.
    #[inline]
    pub fn instance_id(&self) -> u64 {
        self.handle().id()
    }

    /// The model that holds it.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// The name of its entity as the schema spells it, or as the file does if the schema has none.
    /// For a complex instance, its most specific entities joined by `+`.
    pub fn type_name(&self) -> Cow<'m, str> {
        self.handle().type_name()
    }

    /// Its most specific entities: one, but several for a complex instance and none for a record
    /// of an unknown entity.
    pub fn entities(&self) -> impl Iterator<Item = EntityDef<'m>> + use<'m> {
        let dictionary = self.model.dictionary();
        self.handle()
            .shape()
            .leaves
            .iter()
            .map(|&entity| EntityDef::new(dictionary, entity))
    }

    /// Whether it is an instance of the entity of this name, or of a subtype.
    pub fn is_a(&self, entity: &str) -> bool {
        self.model
            .dictionary()
            .entity_index(entity)
            .is_some_and(|entity| self.handle().shape().is(entity))
    }

    /// Each attribute that its record has a place for, with the value as it stands: unchecked,
    /// and [`Value::Derived`] for `*`. In a record with a wrong number of values, one that may belong
    /// to another attribute is [`Value::Unreadable`].
    pub fn explicit_values(&self) -> impl Iterator<Item = (AttributeDef<'m>, Value)> + use<'m> {
        let (handle, dictionary) = (self.handle(), self.model.dictionary());
        let attributes = AttributeDef::all(dictionary, &handle.shape().explicit).enumerate();
        attributes.filter_map(move |(position, attribute)| {
            let mut value = handle.cell(position)?.to_value(dictionary);
            if value != Value::Null && handle.is_uncertain(position) {
                value = Value::Unreadable(value.to_string());
            }
            Some((attribute, value))
        })
    }

    /// [`Self::explicit_values`] by the names that [`Self::attribute`] takes: `entity.name` where
    /// two attributes share a name. A value that may belong to another attribute is left out.
    pub fn named_values(&self) -> Vec<(String, Value)> {
        let (handle, dictionary) = (self.handle(), self.model.dictionary());
        let names = attribute_names(dictionary, handle.shape()).enumerate();
        names
            .filter_map(|(at, name)| Some((name, handle.certain_cell(at)?.to_value(dictionary))))
            .collect()
    }

    /// The instances that refer to it, each once, in the order of [`Model::instances`].
    pub fn referrers(&self) -> impl Iterator<Item = Instance<'m>> + use<'m> {
        let model = self.model;
        self.handle()
            .referrers()
            .into_iter()
            .map(move |slot| Self::new(model, slot))
    }

    /// The instances that its record refers to, repeats included. A dangling reference gives none.
    pub fn referents(&self) -> impl Iterator<Item = Instance<'m>> + use<'m> {
        let model: &'m Model = self.model;
        self.handle()
            .root()
            .references()
            .filter_map(|id| model.find(id))
    }

    /// The faults of its record.
    pub fn issues(&self) -> Vec<Issue> {
        self.handle().faults()
    }

    /// The line on which its record began in the file that was read.
    pub fn line(&self) -> Option<u64> {
        self.handle().line()
    }
}

/// A name for each explicit attribute of a shape: its own, or `entity.name` if another has that too.
pub(crate) fn attribute_names<'d>(
    dictionary: &'d Dictionary,
    shape: &'d Shape,
) -> impl Iterator<Item = String> {
    let all = || AttributeDef::all(dictionary, &shape.explicit);
    all().map(move |attribute| match attribute.name() {
        name if all().filter(|other| other.name() == name).count() == 1 => name.to_owned(),
        name => format!("{}.{name}", attribute.declared_in().name()),
    })
}

/// Each generated view converts into the instance that it reads.
impl<'m, V: Wrap<'m> + Deref<Target: AsInstance<'m>>> From<V> for Instance<'m> {
    #[inline]
    fn from(view: V) -> Self {
        view.as_instance()
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.slot == other.slot
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.slot.hash(state);
    }
}
