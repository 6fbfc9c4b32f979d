//! Authors and copies instances of several entities at once.

use std::marker::PhantomData;

use express_dictionary::{AttributeIndex, Dictionary, EntityIndex, Member, Shape};

use super::field::values;
use super::fill::{checked_values, is_constructed, members};
use super::{Entity, Instantiable, Schema, index};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::model::{Instance, Model};
use crate::store::ShapeIndex;
use crate::store::tape::Tape;
use crate::value::{ToValue, Value};

/// The owned form of an instance of several entities at once, for
/// [`TypedModel::add_complex`](crate::TypedModel::add_complex), which gives it an `Id<T>`.
///
/// Start with the struct of one entity, and add the attributes that each other entity declares itself.
/// Their supertypes follow:
///
/// ```text
/// Complex::new(SiUnit::new(SiUnitName::Metre)).with(LengthUnit::partial())
/// ```
///
/// [`Instance::to_complex`] copies an instance of a model.
#[derive(Debug, Clone)]
pub struct Complex<T> {
    parts: Parts,
    first: PhantomData<fn() -> T>,
}

#[derive(Debug, Clone)]
struct Parts {
    entities: Vec<EntityIndex>,
    /// By the first declaration of each attribute.
    values: Vec<(AttributeIndex, Value)>,
}

impl<T: Instantiable> Complex<T> {
    /// Starts with the part whose `Id` the instance gets.
    pub fn new(part: T) -> Self {
        let origins = members(T::Model::embedded(), index::<T>()).map(|it| it.origin);
        Self::of(vec![index::<T>()], origins.zip(values(&part)).collect())
    }
}

impl<T: Entity> Complex<T> {
    fn of(entities: Vec<EntityIndex>, values: Vec<(AttributeIndex, Value)>) -> Self {
        Self {
            parts: Parts { entities, values },
            first: PhantomData,
        }
    }

    /// Adds a part by its whole struct. A field that another part has too must be the same in both, and
    /// one that another part derives is ignored. [`Self::with`] needs neither kind of field.
    #[must_use]
    pub fn and<U: Instantiable + Entity<Model = T::Model>>(self, part: U) -> Self {
        self.with(Complex::new(part))
    }

    /// Adds parts, as `||` does in EXPRESS. The generated function `partial` of an entity gives its part
    /// from the attributes that it declares itself.
    #[must_use]
    pub fn with<U: Entity<Model = T::Model>>(mut self, other: Complex<U>) -> Self {
        self.parts.entities.extend(other.parts.entities);
        self.parts.values.extend(other.parts.values);
        self
    }

    pub(crate) fn encode(&self, model: &Model) -> Result<(ShapeIndex, Tape)> {
        self.parts.encode(model)
    }
}

/// The part of an instance that `T` adds to its supertypes, from the values of its own attributes.
pub fn partial<T: Entity>(values: &[&dyn ToValue]) -> Complex<T> {
    let dictionary: &Dictionary = T::Model::embedded();
    let origins = dictionary.own_members(index::<T>()).map(|it| it.origin);
    let values = values.iter().map(|it| it.to_value());
    Complex::of(vec![index::<T>()], origins.zip(values).collect())
}

impl Instance<'_> {
    /// An owned copy of the whole instance, with the attributes of all its entities, which
    /// [`add_complex`](crate::TypedModel::add_complex) adds as a `T`. It refers to the same instances.
    ///
    /// A view's `to_struct` copies only what the view's own entity has.
    ///
    /// # Errors
    /// If it is not a `T`, or its record has a fault.
    pub fn to_complex<T: Entity>(&self) -> Result<Complex<T>> {
        if !self.is::<T>() {
            return Err(self.is_no_instance_of(T::NAME));
        }
        let shape: &Shape = self.handle().shape();
        let mut values = Vec::new();
        for (member, cell) in checked_values(*self, shape, false)? {
            if is_constructed(cell) {
                return Err(self.unreadable(member.origin, cell));
            }
            values.push((member.origin, cell.to_value(self.model.dictionary())));
        }
        Ok(Complex::of(shape.leaves.clone(), values))
    }
}

impl Parts {
    fn encode(&self, model: &Model) -> Result<(ShapeIndex, Tape)> {
        let dictionary: &Dictionary = model.dictionary();
        let index = model.population.shapes.combine(dictionary, &self.entities);
        let shape: &Shape = model.population.shape(index);
        let mut leaves = shape.leaves.iter().map(|&it| dictionary.entity_data(it));
        if let Some(leaf) = leaves.find(|it| it.is_abstract) {
            let message = format!(
                "{} is abstract; add a part for one of its subtypes",
                leaf.name
            );
            return Err(Error::new(ErrorKind::WrongEntity, message));
        }
        let values = shape.explicit.iter().map(|it| self.value(dictionary, it));
        let values: Vec<&Value> = values.collect::<Result<_>>()?;
        Ok((
            index,
            model.population.encode(index, |at| values[at].clone()),
        ))
    }

    /// The one value that the parts give an attribute.
    fn value(&self, dictionary: &Dictionary, member: &Member) -> Result<&Value> {
        if member.derived {
            return Ok(&Value::Derived);
        }
        let attribute = dictionary.attribute(member.origin);
        let name: &str = &attribute.name;
        let given = self.values.iter().filter(|it| it.0 == member.origin);
        let mut given = given.map(|(_, value)| value);
        let Some(first) = given.next().or(member.optional.then_some(&Value::Null)) else {
            let entity: &str = &dictionary.entity_data(attribute.entity).name;
            let message =
                format!("no part of a complex instance gives {name}; add a part for {entity}");
            return Err(Error::new(ErrorKind::Fault, message));
        };
        // Parts may hold one value under different types, which only the written form evens out.
        let written = |value: &Value| {
            let mut words = Tape::default();
            words.attribute(dictionary, member, value);
            words.0
        };
        match given.find(|other| written(other) != written(first)) {
            Some(other) => Err(Error::new(
                ErrorKind::Fault,
                format!("the parts of a complex instance disagree on {name}: {first} and {other}"),
            )),
            None => Ok(first),
        }
    }
}
