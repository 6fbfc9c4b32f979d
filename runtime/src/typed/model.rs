//! The methods of a generated `Model` that take and give generated types.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::field::values;
use super::fill::{fill, members};
use super::{Schema, Wrap};
use crate::dictionary::data::EntityIndex;
use crate::store::Slot;
use crate::store::tape::Tape;
use crate::{
    AsId, Complex, Entity, Error, ErrorKind, Id, Instance, Instantiable, Model, Result, Source,
    SubtypeOf, Value,
};

/// A [`Model`] of the schema that `M` was generated from. Each generated `Model` derefs to one.
pub struct TypedModel<M> {
    model: Model,
    schema: PhantomData<fn() -> M>,
}

impl<M: Schema> TypedModel<M> {
    #[doc(hidden)]
    pub fn empty() -> Self {
        Self {
            model: Model::new(M::embedded()),
            schema: PhantomData,
        }
    }

    #[doc(hidden)]
    pub fn load(source: Source) -> Result<Self> {
        Ok(Self {
            model: Model::from_source(source, M::embedded())?,
            schema: PhantomData,
        })
    }

    /// The instances of `T` and of its subtypes, in file order and then in the order added.
    pub fn all<T: Entity<Model = M>>(
        &self,
    ) -> impl DoubleEndedIterator<Item = T::View<'_>> + Clone {
        self.model.extent(T::INDEX).map(Wrap::wrap)
    }

    /// The view of an instance.
    ///
    /// # Errors
    /// If it does not exist, or is not a `T`.
    pub fn get<T: Entity<Model = M>>(&self, id: Id<T>) -> Result<T::View<'_>> {
        self.model
            .instance_of(id.number(), T::INDEX)
            .map(Wrap::wrap)
    }

    /// Adds an instance under a new id.
    ///
    /// What the types cannot rule out, such as an `Id` from another model or a NaN, shows in
    /// [`Model::issues`]; and a model that holds a NaN does not save.
    pub fn add<T: Instantiable + Entity<Model = M>>(&mut self, value: T) -> Id<T> {
        let words = self.model.encode_struct(T::INDEX, values(value.fields()));
        self.model.pass_references(&words);
        let id = self.model.fresh_id();
        self.model.push(id, T::INDEX, &words);
        Id::new(id)
    }

    /// Adds an instance of several entities at once.
    ///
    /// # Errors
    /// If two parts give different values for an attribute that both inherit.
    pub fn add_complex<T: Instantiable + Entity<Model = M>>(
        &mut self,
        parts: Complex<T>,
    ) -> Result<Id<T>> {
        let (shape, words) = parts.encode(&self.model)?;
        self.model.pass_references(&words);
        let id = self.model.fresh_id();
        self.model.push(id, shape, &words);
        Ok(Id::new(id))
    }

    /// Gives out an id ahead of its instance, so that instances can refer to each other. Fill it
    /// with [`Self::insert`]: a model that refers to an unfilled one does not save.
    pub fn reserve<T: Entity<Model = M>>(&mut self) -> Id<T> {
        Id::new(self.model.reserve_for(T::INDEX))
    }

    /// Adds an instance under an id from [`Self::reserve`].
    ///
    /// # Errors
    /// If the id is not reserved for this entity, or is filled already.
    pub fn insert<T, U>(&mut self, id: Id<T>, value: U) -> Result<()>
    where
        U: Instantiable + Entity<Model = M> + SubtypeOf<T>,
    {
        let model = &mut self.model;
        if !model
            .reserved
            .get(&id.number())
            .is_some_and(|&entity| model.shape(U::INDEX).is(entity))
        {
            let message = format!(
                "{id} is not reserved for an instance of {}, or is filled already",
                U::NAME
            );
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        model.reserved.remove(&id.number());
        model.push(
            id.number(),
            U::INDEX,
            &model.encode_struct(U::INDEX, values(value.fields())),
        );
        Ok(())
    }

    /// Changes an instance through its struct, and writes back the fields that differ. `T` may be a
    /// supertype of the instance's entity; the other attributes stay.
    ///
    /// A field that the instance's own entity derives holds the derived value, or else a dummy.
    ///
    /// # Errors
    /// If the record cannot fill the struct, or a changed field is derived or does not fit the
    /// instance's own entity. Nothing is changed then.
    pub fn edit<T: Entity<Model = M>, R>(
        &mut self,
        id: Id<T>,
        change: impl FnOnce(&mut T) -> R,
    ) -> Result<R> {
        let instance = self.model.instance_of(id.number(), T::INDEX)?;
        let mut value: T = fill(instance, true)?;
        let before = values(value.fields());
        let result = change(&mut value);
        self.model
            .write_back(instance.slot, T::INDEX, &before, values(value.fields()))?;
        Ok(result)
    }

    /// Puts a new instance, of any entity, in the place of another, which may be faulty. What
    /// referred to the old one refers to the new one, and is a fault if that no longer fits.
    ///
    /// # Errors
    /// If there is no instance with this id.
    pub fn replace<T: Instantiable + Entity<Model = M>>(
        &mut self,
        id: impl AsId,
        value: T,
    ) -> Result<Id<T>> {
        let slot = self.model.instance(id)?.slot;
        self.model.reshape(
            slot,
            T::INDEX,
            &self.model.encode_struct(T::INDEX, values(value.fields())),
        );
        Ok(Id::new(id.as_number()))
    }

    /// Copies an instance of another model, and everything that it refers to, under new ids.
    /// [`Model::copy_all_from`] copies several and shares what they have in common.
    ///
    /// # Errors
    /// If it is not a `T`, or an instance that is needed does not exist. Nothing is copied then.
    pub fn copy_from<T: Entity<Model = M>>(&mut self, source: &Self, id: Id<T>) -> Result<Id<T>> {
        source.get(id)?;
        Ok(Id::new(self.model.copy_all_from(source, [id])?[0]))
    }
}

impl Model {
    fn instance_of(&self, id: u64, entity: EntityIndex) -> Result<Instance<'_>> {
        let instance = self.instance(id)?;
        if instance.shape().is(entity) {
            return Ok(instance);
        }
        let name = &self.dictionary.entity_data(entity).name;
        Err(instance.error(
            ErrorKind::WrongEntity,
            &format!("is not an instance of {name}"),
        ))
    }

    /// Keeps a reference to nothing from coming to mean the next instance that is added.
    fn pass_references(&mut self, words: &Tape) {
        self.last_id = words.cell().references().fold(self.last_id, u64::max);
    }

    fn encode_struct(&self, entity: EntityIndex, fields: Vec<Value>) -> Tape {
        let mut fields = fields.into_iter();
        self.encode(entity, |_| fields.next().unwrap_or(Value::Null))
    }

    fn write_back(
        &mut self,
        slot: Slot,
        entity: EntityIndex,
        before: &[Value],
        after: Vec<Value>,
    ) -> Result<()> {
        let instance = Instance::new(self, slot);
        let fields = members(&self.dictionary, entity).zip(before).zip(after);
        let changes: Vec<_> = fields
            .filter(|((_, before), after)| !before.is_identical(after))
            .filter_map(|((member, _), after)| {
                Some((instance.shape().position(member.origin)?, after))
            })
            .collect();
        if !changes.is_empty() {
            self.rewrite(slot, &instance.changed(&changes)?);
        }
        Ok(())
    }
}

impl<M> Deref for TypedModel<M> {
    type Target = Model;

    #[inline]
    fn deref(&self) -> &Model {
        &self.model
    }
}

impl<M> DerefMut for TypedModel<M> {
    fn deref_mut(&mut self) -> &mut Model {
        &mut self.model
    }
}

impl<M> Clone for TypedModel<M> {
    fn clone(&self) -> Self {
        Self {
            model: self.model.clone(),
            schema: PhantomData,
        }
    }
}

impl<M> fmt::Debug for TypedModel<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}
