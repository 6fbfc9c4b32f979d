//! Gives an explicit attribute of the target the value that the source derives under the same name.
//!
//! AP214 derives the dimensions of a conversion-based unit, for example, and AP242 wants them in the record.

use express_dictionary::reflect::{AttributeDef, EntityDef};
use foldhash::HashMap;

use super::ChangeKind::Moved;
use super::Step;
use super::plan::Plan;
use crate::population::Handle;
use crate::store::computed::ComplexShapes;
use crate::store::tape::Kind;
use crate::store::{ShapeIndex, Slot};
use crate::{Instance, ToValue, Value, ValueRef};

/// An attribute that the source derives: its name there, its position if records hold a `*` for it, and its name in the target.
type Stored<'m> = (&'m str, Option<usize>, &'m str);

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
        for (slot, (old, position, new)) in jobs {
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
                self.set(instance, new, value);
            }
        }
    }

    /// The derived attributes whose namesakes in the target get no value otherwise.
    fn stored(&self, plan: &Plan<'_>) -> Vec<Stored<'m>> {
        let (source, target) = (self.mapping.source, self.mapping.target);
        let unfilled = plan
            .to
            .explicit
            .iter()
            .zip(&plan.carries)
            .filter(|(member, carry)| !member.derived && carry.is_none());
        let stored = unfilled.filter_map(|(member, _)| {
            let new = target.attribute(member.attribute).name.as_str();
            let old = plan
                .from
                .find(source, new)
                .ok()
                .filter(|it| it.derived && plan.to.find(target, new).is_ok())?;
            Some((
                source.attribute(old.attribute).name.as_str(),
                plan.from.position(old.origin),
                new,
            ))
        });
        stored.collect()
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
                values.push((
                    new,
                    self.in_the_model(instance.attribute(old.name()).ok()?, added)?,
                ));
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
