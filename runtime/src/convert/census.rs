//! The records of a model, sorted by their entity in one pass.

use express_dictionary::{EntityIndex, Table};
use express_host::threads;

use crate::population::{Handle, Population};
use crate::store::{Segment, Slot};

pub(super) struct Census {
    /// For each segment, the simple records of each entity without its subtypes.
    simple: Vec<Table<EntityIndex, Vec<Slot>>>,
    /// Complex records, and those of an unknown entity.
    pub others: Vec<Slot>,
}

impl Census {
    pub fn new(population: &Population) -> Self {
        let count = |(index, segment): (usize, &Segment)| {
            let (mut simple, mut others) = (
                population.dictionary.data().entities.map(|_| Vec::new()),
                Vec::new(),
            );
            for (position, record) in segment.live() {
                match simple.get(record.shape.entity()) {
                    Some(_) => simple[record.shape.entity()].push(Slot::new(index, position)),
                    None => others.push(Slot::new(index, position)),
                }
            }
            (simple, others)
        };
        let segments = population.store.segments.iter().enumerate();
        let (simple, others): (_, Vec<Vec<Slot>>) =
            threads::map(population.threads, segments, count)
                .into_iter()
                .unzip();
        Self {
            simple,
            others: others.concat(),
        }
    }

    /// The simple records of just this entity, in order.
    pub fn exactly(&self, entity: EntityIndex) -> impl Iterator<Item = Slot> {
        self.simple.iter().flat_map(move |it| &it[entity]).copied()
    }

    /// The simple records of an entity and its subtypes, in order.
    pub fn simple_of(&self, population: &Population, entity: EntityIndex) -> Vec<Slot> {
        let (mut pending, mut slots) = (vec![entity], Vec::new());
        while let Some(entity) = pending.pop() {
            slots.extend(self.exactly(entity));
            pending.extend(population.dictionary.direct_subtypes(entity));
        }
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// All instances of an entity that are still there.
    pub fn of<'m>(
        &self,
        population: &'m Population,
        entity: EntityIndex,
    ) -> impl Iterator<Item = Handle<'m>> {
        let slots = self
            .simple_of(population, entity)
            .into_iter()
            .chain(self.others.iter().copied());
        let all = slots.map(move |slot| Handle::new(population, slot));
        all.filter(move |it| it.shape().is(entity) && population.find(it.id()).is_some())
    }
}
