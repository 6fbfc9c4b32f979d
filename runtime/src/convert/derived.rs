//! Gives an explicit attribute of the target the value that the source derives under the same name.
//!
//! AP214 derives the dimensions of a conversion-based unit, for example, and AP242 wants them in the record.

use express_dictionary::mapping::{Mapping, Topic, Verdict, innermost, is_select};
use express_dictionary::reflect::{AttributeDef, EntityDef, Type};
use foldhash::HashMap;

use super::ChangeKind::Moved;
use super::Step;
use super::plan::Plan;
use crate::population::Handle;
use crate::store::computed::ComplexShapes;
use crate::store::tape::Kind;
use crate::store::{ShapeIndex, Slot};
use crate::{Instance, ToValue, Value, ValueRef};

/// An attribute that the source derives and the target stores.
#[derive(Clone, Copy)]
struct Stored<'m> {
    /// Its name in the source, and its type there.
    old: (&'m str, Type<'m>),
    /// Its position, if records hold a `*` for it.
    position: Option<usize>,
    new: &'m str,
}

impl<'m> Step<'m> {
    pub(super) fn store_derived_values(&mut self) {
        let (population, mapping) = (&self.source.population, self.mapping);
        let mut jobs: Vec<(Slot, Stored<'m>)> = Vec::new();
        for from in self.entities() {
            let stored = mapping
                .entity(from)
                .map(|to| self.stored(&Plan::simple(mapping, from, to)));
            for attribute in stored.unwrap_or_default() {
                jobs.extend(
                    self.census
                        .exactly(from.index())
                        .map(|slot| (slot, attribute)),
                );
            }
        }
        let (shapes, mut known) = (
            ComplexShapes::default(),
            HashMap::<ShapeIndex, Vec<Stored<'m>>>::default(),
        );
        for instance in self
            .census
            .others
            .iter()
            .map(|&it| Handle::new(population, it))
            .filter(|it| !it.shape().is_unknown())
        {
            let find = || {
                Plan::complex(mapping, instance.shape(), &shapes)
                    .map(|plan| self.stored(&plan))
                    .unwrap_or_default()
            };
            jobs.extend(
                known
                    .entry(instance.shape_index())
                    .or_insert_with(find)
                    .iter()
                    .map(|&it| (instance.slot, it)),
            );
        }

        let mut added: HashMap<Slot, u64> = HashMap::default();
        for (
            slot,
            Stored {
                old: (old, ty),
                position,
                new,
            },
        ) in jobs
        {
            let instance = Instance::new(self.source, slot);
            // Exporters often write the value although the schema asks for `*`.
            let written = position.and_then(|at| instance.handle().certain_cell(at));
            let value = match written.filter(|it| !matches!(it.kind(), Kind::Derived | Kind::Null))
            {
                Some(cell) => Some(cell.to_value(mapping.source)),
                None => instance
                    .attribute(old)
                    .ok()
                    .and_then(|it| self.in_the_model(it, &mut added)),
            };
            if let Some(value) = value.filter(|it| *it != Value::Null) {
                self.note(
                    Moved,
                    instance,
                    format!(
                        "{}.{old} was derived, and is now in the record",
                        instance.type_name()
                    ),
                );
                let value = match (ty, self.renamed(value, ty)) {
                    // A select in the target needs the name, and any other type drops it.
                    (Type::Defined(named), value)
                        if !is_select(ty)
                            && !matches!(value, Value::Reference(_) | Value::Typed(..)) =>
                    {
                        let has_it = mapping.target.defined_type(named.name()).is_some();
                        if has_it {
                            Value::typed(named.name(), value)
                        } else {
                            value
                        }
                    }
                    (_, value) => value,
                };
                self.set(instance, new, value);
            }
        }
    }

    /// The derived attributes whose namesakes in the target get no value otherwise.
    fn stored(&self, plan: &Plan<'_>) -> Vec<Stored<'m>> {
        let Mapping { source, target, .. } = *self.mapping;
        let stored = plan
            .from
            .members()
            .filter(|it| it.derived)
            .filter_map(|member| {
                let declared = source.attribute(member.attribute);
                let old = EntityDef::new(source, declared.entity).attribute(&declared.name)?;
                let name = match self
                    .mapping
                    .decision(Topic::Attribute, plan.from, old)
                    .map(|it| &it.verdict)
                {
                    Some(Verdict::As(name)) => name,
                    _ => old.name(),
                };
                let new = plan.to.find(target, name).ok().filter(|it| !it.derived)?;
                let new_name = target.attribute(new.attribute).name.as_str();
                let is_unambiguous = plan.to.find(target, new_name).is_ok()
                    && plan.from.find(source, old.name()).is_ok();
                (plan.carries[plan.to.position(new.origin)?].is_none() && is_unambiguous).then(
                    || Stored {
                        old: (old.name(), old.data_type()),
                        position: plan.from.position(member.origin),
                        new: new_name,
                    },
                )
            });
        stored.collect()
    }

    /// A value of a type of the source, with the names that the table gives its items.
    fn renamed(&self, value: Value, ty: Type<'_>) -> Value {
        match (value, innermost(ty)) {
            (Value::List(members), _) => {
                Value::List(members.into_iter().map(|it| self.renamed(it, ty)).collect())
            }
            (Value::Typed(name, inner), _) => {
                let own = self
                    .mapping
                    .source
                    .defined_type(&name)
                    .map_or(ty, Type::Defined);
                Value::Typed(name, Box::new(self.renamed(*inner, own)))
            }
            (Value::Enumeration(item), Type::Defined(enumeration)) => Value::Enumeration(
                self.mapping
                    .new_item(enumeration, &item)
                    .map_or(item, str::to_owned),
            ),
            (other, _) => other,
        }
    }

    /// A derived value, with each instance that its expression constructed added to the target once.
    fn in_the_model(
        &mut self,
        value: ValueRef<'m>,
        added: &mut HashMap<Slot, u64>,
    ) -> Option<Value> {
        Some(match value {
            ValueRef::List(members) => Value::List(
                members
                    .map(|it| self.in_the_model(it, added))
                    .collect::<Option<_>>()?,
            ),
            ValueRef::Typed(name, inner) => Value::typed(name, self.in_the_model(*inner, added)?),
            ValueRef::Instance(instance) if instance.slot.as_constructed().is_some() => {
                Value::Reference(match added.get(&instance.slot) {
                    Some(&id) => id,
                    None => self.add_constructed(instance, added)?,
                })
            }
            other => other.to_value(),
        })
    }

    fn add_constructed(
        &mut self,
        instance: Instance<'m>,
        added: &mut HashMap<Slot, u64>,
    ) -> Option<u64> {
        let (mapping, handle) = (self.mapping, instance.handle());
        let &[from] = handle.shape().leaves.as_slice() else {
            return None;
        };
        let from = EntityDef::new(mapping.source, from);
        let (to, _) = mapping.entity(from)?;
        let mut values: Vec<(AttributeDef<'m>, Value)> = Vec::new();
        for (old, place) in mapping.attributes(from, to) {
            if let Some((_, new)) = place {
                let value = self.in_the_model(instance.attribute(old.name()).ok()?, added)?;
                values.push((new, self.renamed(value, old.data_type())));
            }
        }
        let named = Vec::from_iter(
            values
                .iter()
                .map(|(attribute, value)| (attribute.name(), value as &dyn ToValue)),
        );
        let id = self.add(to.name(), &named);
        added.insert(instance.slot, id);
        Some(id)
    }
}
