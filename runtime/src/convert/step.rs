//! What rules see of a conversion, and what they draft.

use std::convert::Infallible;

use express_dictionary::Dictionary;
use express_dictionary::reflect::{AttributeDef, EntityDef};
use foldhash::HashMap;

use super::census::Census;
use super::plan::Plan;
use super::report::Log;
use super::translate::{has_certain_values, has_sound_layout};
use super::{ChangeKind, Mapping};
use crate::population::builder::Builder;
use crate::store::Slot;
use crate::store::computed::ComplexShapes;
use crate::{Instance, Model, ToValue, Value};

/// One conversion, while its rules run. They read the source, which does not change, and say what
/// is to differ from the table's result.
///
/// A value that no rule [takes](Self::take) and the target has no place for is reported as lost, so
/// a rule that cannot deal with an instance only needs to pass it over.
pub struct Step<'m> {
    pub(super) source: &'m Model,
    pub(super) mapping: &'m Mapping<'m>,
    pub(super) census: Census,
    pub(super) drafts: HashMap<Slot, Draft<'m>>,
    /// New instances that begin as copies, each with its id and its original.
    pub(super) copies: Vec<(u64, Slot, Draft<'m>)>,
    pub(super) added: Builder,
    pub(super) last_id: u64,
    pub(super) log: Log,
    pub(super) keeps_undecided: bool,
}

/// What rules have said of one instance.
#[derive(Debug, Clone, Default)]
pub(super) struct Draft<'m> {
    /// Its entity in the target, and whether that only stands in.
    pub entity: Option<(EntityDef<'m>, bool)>,
    /// By the target's names of attributes.
    pub values: Vec<(&'m str, Value)>,
    /// The source's attributes whose values have found a place.
    pub taken: Vec<&'m str>,
    /// What references to it become, if it is to go. `$` says that it is lost.
    pub substitute: Option<Value>,
}

impl<'m> Step<'m> {
    pub(super) fn new(source: &'m Model, mapping: &'m Mapping<'m>) -> Self {
        let census = Census::new(&source.population);
        let (drafts, copies, added, log) = Default::default();
        Self {
            source,
            mapping,
            census,
            drafts,
            copies,
            added,
            last_id: source.population.last_id,
            log,
            keeps_undecided: false,
        }
    }

    /// The model that is being converted.
    pub fn source(&self) -> &'m Model {
        self.source
    }

    /// The schema that it is being converted to.
    pub fn target(&self) -> &'m Dictionary {
        self.mapping.target
    }

    /// The source's instances of an entity and its subtypes, in order; none if there is no such entity.
    pub fn all(&self, entity: &str) -> Vec<Instance<'m>> {
        let entity = self.source.dictionary().entity_index(entity);
        let slots = entity
            .map(|it| self.census.simple_of(&self.source.population, it))
            .unwrap_or_default();
        slots
            .into_iter()
            .map(|slot| Instance::new(self.source, slot))
            .collect()
    }

    /// Each value's place before and after, for all instances whose attributes `wanted` picks.
    pub fn pairs(
        &self,
        wanted: impl Fn(AttributeDef<'m>, AttributeDef<'m>) -> bool,
    ) -> Vec<(Instance<'m>, AttributeDef<'m>, AttributeDef<'m>)> {
        let mut found = Vec::new();
        for from in self.entities() {
            let pairs = self
                .mapping
                .counterpart(from)
                .map(|to| self.mapping.attributes(from, to));
            for (old, place) in pairs.unwrap_or_default() {
                if let Some((_, new)) = place.filter(|&(_, new)| wanted(old, new)) {
                    found.extend(
                        self.census
                            .exactly(from.index())
                            .map(|slot| (Instance::new(self.source, slot), old, new)),
                    );
                }
            }
        }
        found
    }

    /// The entity that an instance is to have, as far as is known yet; `None` if it is to go.
    pub fn entity_of(&self, instance: Instance<'m>) -> Option<EntityDef<'m>> {
        match self.drafts.get(&instance.slot) {
            Some(Draft {
                substitute: Some(_),
                ..
            }) => None,
            Some(Draft {
                entity: Some((entity, _)),
                ..
            }) => Some(*entity),
            _ => Some(self.mapping.entity(instance.entities().next()?)?.0),
        }
    }

    /// The value of an attribute, which the caller finds a place for. `$` if it is faulty or absent.
    pub fn take(&mut self, instance: Instance<'m>, attribute: &'m str) -> Value {
        let Ok(value) = instance.attribute(attribute) else {
            return Value::Null;
        };
        self.mark_taken(instance, attribute);
        value.to_value()
    }

    /// Like [`Self::take`], without reading the value.
    pub fn mark_taken(&mut self, instance: Instance<'m>, attribute: &'m str) {
        self.draft(instance).taken.push(attribute);
    }

    /// The value that a rule has [set](Self::set).
    pub fn drafted(&self, instance: Instance<'m>, attribute: &str) -> Option<Value> {
        let values = &self.drafts.get(&instance.slot)?.values;
        values
            .iter()
            .rfind(|(name, _)| *name == attribute)
            .map(|(_, value)| value.clone())
    }

    /// Makes an instance one of another entity. Attributes go along as the table says.
    pub fn retype(&mut self, instance: Instance<'m>, entity: &str) {
        let entity = self.mapping.target.entity(entity);
        debug_assert!(entity.is_some());
        self.draft(instance).entity = entity.map(|it| (it, false));
    }

    /// Like [`Self::retype`], and a label keeps the name of the entity that it was of.
    pub fn stand_in(&mut self, instance: Instance<'m>, entity: &str) {
        self.retype(instance, entity);
        self.draft(instance)
            .entity
            .iter_mut()
            .for_each(|it| it.1 = true);
    }

    /// Gives a value to an attribute of the target, in place of any that the table leads there.
    pub fn set(&mut self, instance: Instance<'m>, attribute: &'m str, value: impl ToValue) {
        self.draft(instance)
            .values
            .push((attribute, value.to_value()));
    }

    /// Removes an instance, and puts a value in the place of each reference to it. Inside an
    /// aggregate, the members of a list take that place.
    pub fn substitute(&mut self, instance: Instance<'m>, value: impl ToValue) {
        self.draft(instance).substitute = Some(value.to_value());
    }

    /// Removes an instance whose values have all found a place.
    pub fn dissolve(&mut self, instance: Instance<'m>) {
        let names = instance
            .entities()
            .flat_map(EntityDef::attributes)
            .map(AttributeDef::name);
        self.draft(instance).taken.extend(names);
        self.substitute(instance, Value::List(Vec::new()));
    }

    /// Adds an instance of the target, and gives its id. Attributes that are not named get no value.
    pub fn add(&mut self, entity: &str, attributes: &[(&str, &dyn ToValue)]) -> u64 {
        let (target, id) = (self.mapping.target, self.fresh_id());
        let Some(entity) = target.entity_index(entity) else {
            debug_assert!(false, "the target has no {entity}");
            return id;
        };
        let shape = target.shape(entity);
        debug_assert!(
            attributes
                .iter()
                .all(|(name, _)| shape.find(target, name).is_ok())
        );
        let Ok(_) = self.added.add::<Infallible>(None, |words| {
            words.record(target, shape, |words, position| {
                let member = &shape.explicit[position];
                let given = attributes
                    .iter()
                    .find(|(name, _)| *name == target.attribute(member.attribute).name);
                match given {
                    _ if member.derived => words.derived(),
                    Some((_, value)) => words.attribute(target, member, &value.to_value()),
                    None => words.null(),
                }
            });
            Ok((id, entity.into()))
        });
        id
    }

    /// Adds what an instance is to become so far, with some other values, and gives its id.
    pub fn copy(&mut self, instance: Instance<'m>, values: &[(&'m str, &dyn ToValue)]) -> u64 {
        let (id, mut draft) = (self.fresh_id(), self.draft(instance).clone());
        draft
            .values
            .extend(values.iter().map(|(name, value)| (*name, value.to_value())));
        self.copies.push((id, instance.slot, draft));
        id
    }

    /// Keeps each record whose entity has neither a counterpart nor a decision as it is written. It is then a fault
    /// of the result, as it would be if its file were read with the target's schema.
    pub fn keep_undecided_entities(&mut self) {
        self.keeps_undecided = true;
    }

    /// Reports each faulty record that will stay as it is written although its attributes change. It may
    /// then have no fault in the target, and mean something else.
    pub(super) fn report_uncertain_records(&mut self) {
        let (mapping, shapes) = (self.mapping, ComplexShapes::default());
        for record in self
            .source
            .population
            .suspects()
            .filter(|it| !it.shape().is_unknown())
        {
            let shape = record.shape();
            let plan = if shape.is_complex() {
                (!has_sound_layout(record)).then(|| Plan::complex(mapping, shape, &shapes))
            } else {
                let from = EntityDef::new(mapping.source, shape.leaves[0]);
                (!has_certain_values(record)).then(|| {
                    mapping
                        .entity(from)
                        .map(|to| Plan::simple(mapping, from, to))
                })
            };
            if plan.is_some_and(|it| it.is_none_or(|plan| !plan.has_same_layout)) {
                let message = format!(
                    "{} has a fault that hides which value is which, so it is not converted",
                    record.type_name()
                );
                self.log.note(ChangeKind::Lost, record.id(), message);
            }
        }
    }

    /// Adds a line to the report. Instances for which the line is the same are counted together.
    pub fn note(&mut self, kind: ChangeKind, instance: Instance<'m>, message: impl Into<String>) {
        self.log.note(kind, instance.instance_id(), message.into());
    }

    /// The entities of which the source has simple records.
    pub(super) fn entities(&self) -> impl Iterator<Item = EntityDef<'m>> {
        let all = self.source.dictionary().entities();
        all.filter(|it| self.census.exactly(it.index()).next().is_some())
    }

    fn draft(&mut self, instance: Instance<'m>) -> &mut Draft<'m> {
        self.drafts.entry(instance.slot).or_default()
    }

    fn fresh_id(&mut self) -> u64 {
        self.last_id = self.source.population.id_after(self.last_id);
        self.last_id
    }
}
