//! Makes instances of every entity of a schema, with all their optional attributes set.

use std::collections::HashMap;

use anyhow::Result;
use express_runtime::reflect::{AggregateKind, Bound, EntityDef, Type, TypeKind};
use express_runtime::{Bits, Dictionary, Model, ToValue, Value};

/// Each entity is tried so often, with other items, leaves and subtypes.
const ROUNDS: usize = 3;

/// A model with samples of every concrete entity, and their ids.
pub fn samples(schema: &Dictionary) -> Result<(Model, Vec<u64>)> {
    let mut sampler = Sampler {
        model: Model::new(schema),
        depths: depths(schema),
        count: 0,
    };
    let concrete = || schema.entities().filter(|it| !it.is_abstract());
    let mut samples: Vec<u64> = Vec::new();
    for entity in (0..ROUNDS).flat_map(|_| concrete()) {
        samples.push(sampler.instance(entity, true)?);
    }
    Ok((sampler.model, samples))
}

/// For each concrete entity, how deep the instances lie that its mandatory attributes need.
fn depths(schema: &Dictionary) -> HashMap<&str, usize> {
    let mut depths = HashMap::new();
    for depth in 0.. {
        let is_ready = |entity: &EntityDef<'_>| {
            let mut needed = entity
                .attributes()
                .filter(|it| !it.is_optional() && !it.is_derived());
            !entity.is_abstract()
                && !depths.contains_key(entity.name())
                && needed.all(|it| !choices(it.data_type(), &depths, depth).is_empty())
        };
        let ready: Vec<EntityDef<'_>> = schema.entities().filter(is_ready).collect();
        if ready.is_empty() {
            break;
        }
        depths.extend(ready.into_iter().map(|it| (it.name(), depth)));
    }
    depths
}

/// The concrete entities and other types that can give a value of `ty` with less than this depth.
fn choices<'d>(ty: Type<'d>, depths: &HashMap<&str, usize>, limit: usize) -> Vec<Type<'d>> {
    match ty.resolved() {
        Type::Entity(entity) => {
            let own = depths
                .get(entity.name())
                .is_some_and(|&depth| depth < limit)
                .then_some(ty);
            own.into_iter()
                .chain(
                    entity
                        .subtypes()
                        .flat_map(|it| choices(Type::Entity(it), depths, limit)),
                )
                .collect()
        }
        Type::Defined(select) if select.leaves().next().is_some() => select
            .leaves()
            .flat_map(|it| choices(it, depths, limit))
            .collect(),
        Type::Aggregate(of) if choices(of.element(), depths, limit).is_empty() => Vec::new(),
        _ => vec![ty],
    }
}

struct Sampler<'d> {
    model: Model,
    depths: HashMap<&'d str, usize>,
    count: usize,
}

impl<'d> Sampler<'d> {
    fn instance(&mut self, entity: EntityDef<'d>, is_full: bool) -> Result<u64> {
        let limit = if is_full {
            usize::MAX
        } else {
            self.depths[entity.name()]
        };
        let mut values = Vec::new();
        for attribute in entity
            .attributes()
            .filter(|it| !it.is_derived() && (is_full || !it.is_optional()))
        {
            values.push((attribute.name(), self.value(attribute.data_type(), limit)?));
        }
        let named: Vec<(&str, &dyn ToValue)> = values
            .iter()
            .map(|(name, value)| (*name, value as &dyn ToValue))
            .collect();
        Ok(self.model.create(entity.name(), &named)?)
    }

    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        // A step that shares no factor with the usual counts, so that all choices come up.
        self.count += 7919;
        among[self.count % among.len()]
    }

    fn value(&mut self, due: Type<'d>, limit: usize) -> Result<Value> {
        let ty = self.pick(&choices(due, &self.depths, limit));
        let number = self.count as i64;
        let value = match ty.resolved() {
            Type::Entity(entity) => return self.instance(entity, false).map(Value::Reference),
            Type::Defined(enumeration) => match enumeration.kind() {
                TypeKind::Enumeration(items) => Value::Enumeration(self.pick(&items).to_owned()),
                _ => Value::Null,
            },
            Type::Aggregate(of) => {
                let size = match (of.kind(), of.bounds()) {
                    (AggregateKind::Array, (Bound::Constant(first), Bound::Constant(last))) => {
                        last - first + 1
                    }
                    (_, (Bound::Constant(least), _)) => least.max(1),
                    _ => 1,
                };
                Value::List(
                    (0..size)
                        .map(|_| self.value(of.element(), limit))
                        .collect::<Result<_>>()?,
                )
            }
            Type::String {
                width: Bound::Constant(width),
                fixed: true,
            } => format!("{number:00$}", width as usize).to_value(),
            Type::String { .. } => format!("text {number}").to_value(),
            Type::Binary { .. } => Bits::from(vec![0; 4]).to_value(),
            Type::Boolean | Type::Logical => (number % 2 == 0).to_value(),
            Type::Integer => number.to_value(),
            _ => (number as f64 + 0.5).to_value(),
        };
        Ok(match ty {
            Type::Defined(named) => Value::typed(named.name(), value),
            _ => value,
        })
    }
}
