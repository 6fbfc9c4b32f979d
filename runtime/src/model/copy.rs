//! Copies instances, with all they need, from one model to another.

use express_host::sort;
use foldhash::HashMap;

use super::Model;
use super::instance::Instance;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::id::AsId;
use crate::population::fault;
use crate::store::ShapeIndex;
use crate::store::tape::Tape;
use crate::value::Value;

impl Model {
    /// Copies instances of another model, and everything that they refer to, under new ids. Gives
    /// the new id of each of `ids`. What several of them need is copied once.
    ///
    /// # Errors
    /// If the models have different schemas, or an instance that is needed does not exist or cannot
    /// be read. Nothing is copied then.
    pub fn copy_all_from(
        &mut self,
        source: &Self,
        ids: impl IntoIterator<Item = impl AsId>,
    ) -> Result<Vec<u64>> {
        if !self.dictionary().declares_the_same(source.dictionary()) {
            let (from, to) = (
                source.population.dictionary.name(),
                self.population.dictionary.name(),
            );
            return Err(Error::new(
                ErrorKind::WrongSchema,
                format!("cannot copy from a model of {from} to one of another schema, {to}"),
            ));
        }
        let roots: Vec<Instance<'_>> = ids
            .into_iter()
            .map(|id| source.instance(id))
            .collect::<Result<_>>()?;
        let mut new_ids = HashMap::default();
        let (mut needed, mut pending) = (Vec::new(), roots.clone());
        while let Some(instance) = pending.pop() {
            if new_ids.insert(instance.instance_id(), 0).is_none() {
                if let Some(fault) = fault::garbled(instance.handle()) {
                    return Err(fault.into());
                }
                needed.push(instance);
                for id in instance.handle().root().references() {
                    let dangling = || {
                        instance.handle().error(
                            ErrorKind::Fault,
                            &format!("refers to #{id}, which does not exist"),
                        )
                    };
                    pending.push(source.find(id).ok_or_else(dangling)?);
                }
            }
        }

        sort::by_key(&mut needed, |instance| instance.slot);
        for instance in &needed {
            new_ids.insert(instance.instance_id(), self.population.fresh_id());
        }
        for instance in needed {
            let mut value = instance
                .handle()
                .root()
                .to_value(&source.population.dictionary);
            renumber(&mut value, &new_ids);
            let mut words = Tape::default();
            words.verbatim(&self.population.dictionary, &value);
            let shape = match instance.handle().shape() {
                shape if shape.is_complex() => self
                    .population
                    .shapes
                    .intern(&self.population.dictionary, shape.parts.clone()),
                shape => shape
                    .leaves
                    .first()
                    .map_or(ShapeIndex::UNKNOWN, |&only| only.into()),
            };
            self.population
                .push(new_ids[&instance.instance_id()], shape, &words);
        }
        Ok(roots
            .iter()
            .map(|root| new_ids[&root.instance_id()])
            .collect())
    }
}

fn renumber(value: &mut Value, new_ids: &HashMap<u64, u64>) {
    match value {
        Value::Reference(id) => *id = new_ids[id],
        Value::Typed(_, inner) => renumber(inner, new_ids),
        Value::List(values) => values.iter_mut().for_each(|value| renumber(value, new_ids)),
        _ => {}
    }
}
