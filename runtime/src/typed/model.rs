//! The methods of a generated `Model` that take and give generated types.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use express_dictionary::EntityIndex;

use super::complex::Complex;
use super::field::values;
use super::fill::{fill, members};
use super::{Entity, Instantiable, Schema, index};
use crate::error::{Error, ErrorKind};
use crate::id::{AsId, Id, SubtypeOf};
use crate::model::edit::transaction;
use crate::model::read::Wrap;
use crate::model::{Instance, Model};
use crate::store::Slot;
use crate::store::tape::Tape;
use crate::value::Value;
use crate::{Result, Source};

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

    #[doc(hidden)]
    pub fn from_untyped(mut model: Model) -> Result<Self> {
        let own = M::embedded();
        if !own.declares_the_same(model.dictionary()) {
            let (found, wanted) = (model.dictionary().name(), own.name());
            let other: &str = if found == wanted {
                "another version of "
            } else {
                ""
            };
            let message = format!("the model is of {other}{found}, and the types are of {wanted}");
            return Err(Error::new(ErrorKind::WrongSchema, message));
        }
        // `Instance::is` knows the schema of a generated type by this very dictionary.
        model.population.dictionary = own.clone();
        Ok(Self {
            model,
            schema: PhantomData,
        })
    }

    #[cfg(feature = "convert")]
    #[doc(hidden)]
    pub fn load_any(
        source: Source,
        earlier: &[crate::file::versions::EarlierVersion],
    ) -> Result<(Self, crate::convert::Report)> {
        let (model, report) = crate::file::versions::load(source, M::embedded(), earlier)?;
        Ok((
            Self {
                model,
                schema: PhantomData,
            },
            report,
        ))
    }

    /// The instances of `T` and of its subtypes, in file order and then in the order added.
    pub fn all<T: Entity<Model = M>>(
        &self,
    ) -> impl DoubleEndedIterator<Item = T::View<'_>> + Clone {
        self.model.extent(index::<T>()).map(Wrap::wrap)
    }

    /// The view of an instance.
    ///
    /// # Errors
    /// If it does not exist, or is not a `T`.
    pub fn get<T: Entity<Model = M>>(&self, id: Id<T>) -> Result<T::View<'_>> {
        self.model
            .instance_of(id.number(), index::<T>())
            .map(Wrap::wrap)
    }

    /// Adds an instance under a new id.
    ///
    /// What the types cannot rule out, such as an `Id` from another model or a NaN, shows in
    /// [`Model::issues`]; and a model that holds a NaN does not save.
    pub fn add<T: Instantiable + Entity<Model = M>>(&mut self, value: T) -> Id<T> {
        let words = self.model.encode_struct(index::<T>(), values(&value));
        self.model.population.pass_references(&words);
        let id = self.model.population.fresh_id();
        self.model.population.push(id, index::<T>().into(), &words);
        Id::new(id)
    }

    /// Like [`Self::add`], but gives the id as one of a supertype: whichever the place that it goes to takes.
    pub fn add_as<S, T: Instantiable + Entity<Model = M> + crate::SubtypeOf<S>>(
        &mut self,
        value: T,
    ) -> Id<S> {
        self.add(value).upcast()
    }

    /// Adds an instance of several entities at once.
    ///
    /// # Errors
    /// If two parts give different values for one attribute, none gives a value for a mandatory one, or
    /// an ABSTRACT entity has no part for a subtype.
    pub fn add_complex<T: Entity<Model = M>>(&mut self, parts: Complex<T>) -> Result<Id<T>> {
        let (shape, words) = parts.encode(&self.model)?;
        self.model.population.pass_references(&words);
        let id = self.model.population.fresh_id();
        self.model.population.push(id, shape, &words);
        Ok(Id::new(id))
    }

    /// Gives out an id ahead of its instance, so that instances can refer to each other. Fill it
    /// with [`Self::insert`]: a model that refers to an unfilled one does not save.
    pub fn reserve<T: Entity<Model = M>>(&mut self) -> Id<T> {
        Id::new(self.model.population.reserve_for(index::<T>()))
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
            .population
            .reserved
            .get(&id.number())
            .is_some_and(|&entity| model.dictionary().shape(index::<U>()).is(entity))
        {
            let message = format!(
                "{id} is not reserved for an instance of {}, or is filled already",
                U::NAME
            );
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        model.population.push(
            id.number(),
            index::<U>().into(),
            &model.encode_struct(index::<U>(), values(&value)),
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
        let instance = self.model.instance_of(id.number(), index::<T>())?;
        let mut value: T = fill(instance, true)?;
        let before = values(&value);
        let result = change(&mut value);
        self.model
            .write_back(instance.slot, index::<T>(), &before, values(&value))?;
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
        self.model.population.reshape(
            slot,
            index::<T>().into(),
            &self.model.encode_struct(index::<T>(), values(&value)),
        );
        Ok(Id::new(id.as_number()))
    }

    /// [`Model::transaction`], with the typed methods at hand.
    ///
    /// # Errors
    /// That of `changes`.
    pub fn transaction<T, E>(
        &mut self,
        changes: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        transaction(self, |typed| &mut typed.model, changes)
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
        if instance.handle().shape().is(entity) {
            return Ok(instance);
        }
        let name = &self.population.dictionary.entity_data(entity).name;
        Err(instance.is_no_instance_of(name))
    }

    fn encode_struct(&self, entity: EntityIndex, fields: Vec<Value>) -> Tape {
        let mut fields = fields.into_iter();
        self.population
            .encode(entity.into(), |_| fields.next().unwrap_or(Value::Null))
    }

    fn write_back(
        &mut self,
        slot: Slot,
        entity: EntityIndex,
        before: &[Value],
        after: Vec<Value>,
    ) -> Result<()> {
        let instance = Instance::new(self, slot);
        let fields = members(&self.population.dictionary, entity)
            .zip(before)
            .zip(after);
        let changes: Vec<_> = fields
            .filter(|((_, before), after)| !before.is_identical(after))
            .filter_map(|((member, _), after)| {
                Some((instance.handle().shape().position(member.origin)?, after))
            })
            .collect();
        if !changes.is_empty() {
            self.population.rewrite(slot, &instance.changed(&changes)?);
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
