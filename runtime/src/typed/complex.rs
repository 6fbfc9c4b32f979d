//! Authors instances of several entities at once.

use std::marker::PhantomData;

use express_dictionary::EntityIndex;

use super::field::values;
use super::fill::members;
use super::{Entity, Instantiable, index};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::model::Model;
use crate::store::ShapeIndex;
use crate::store::tape::Tape;
use crate::value::Value;

/// The parts of a complex instance, for [`TypedModel::add_complex`](crate::TypedModel::add_complex).
///
/// Give only the most specific entities: their supertypes follow. A field that two parts inherit
/// must be the same in both, and one that another part derives is ignored.
#[derive(Debug, Clone)]
pub struct Complex<T> {
    parts: Vec<(EntityIndex, Vec<Value>)>,
    first: PhantomData<fn() -> T>,
}

impl<T: Instantiable> Complex<T> {
    /// Starts with the part whose `Id` the instance gets.
    pub fn new(part: T) -> Self {
        Self {
            parts: vec![(index::<T>(), values(&part))],
            first: PhantomData,
        }
    }

    /// Adds a part.
    #[must_use]
    pub fn and<U: Instantiable + Entity<Model = T::Model>>(mut self, part: U) -> Self {
        self.parts.push((index::<U>(), values(&part)));
        self
    }

    pub(crate) fn encode(&self, model: &Model) -> Result<(ShapeIndex, Tape)> {
        encode(model, &self.parts)
    }
}

fn encode(model: &Model, parts: &[(EntityIndex, Vec<Value>)]) -> Result<(ShapeIndex, Tape)> {
    let dictionary = &model.population.dictionary;
    let entities: Vec<_> = parts.iter().map(|&(entity, _)| entity).collect();
    let index = model.population.shapes.combine(dictionary, &entities);
    let shape = model.population.shape(index);
    let mut values: Vec<Option<&Value>> = vec![None; shape.explicit.len()];
    for (member, value) in parts
        .iter()
        .flat_map(|(entity, values)| members(dictionary, *entity).zip(values))
    {
        let Some(position) = shape
            .position(member.origin)
            .filter(|&at| !shape.explicit[at].derived)
        else {
            continue;
        };
        // Parts may hold one value under different types, which only the written form evens out.
        let written = |value: &Value| {
            let mut words = Tape::default();
            words.attribute(dictionary, &shape.explicit[position], value);
            words.0
        };
        let first = *values[position].get_or_insert(value);
        if written(first) != written(value) {
            let name = &dictionary.attribute(member.attribute).name;
            return Err(Error::new(
                ErrorKind::Fault,
                format!("the parts of a complex instance disagree on {name}: {first} and {value}"),
            ));
        }
    }
    Ok((
        index,
        model.population.encode(index, |position| {
            values[position].cloned().unwrap_or(Value::Null)
        }),
    ))
}
