//! Checked records: their links, their faults, and the builder that every encoding fills.

mod alignment;
pub(crate) mod builder;
mod change;
pub(crate) mod check;
pub(crate) mod fault;
mod handle;
mod journal;
pub(crate) mod links;
pub(crate) mod respell;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use express_dictionary::{Dictionary, EntityIndex, Shape, Table};

pub(crate) use self::handle::Handle;
use self::journal::Journal;
use self::links::Links;
use crate::options::ReadOptions;
use crate::store::computed::{ComplexShapes, Computed};
use crate::store::tape::{Cell, Target};
use crate::store::text::Text;
use crate::store::{ShapeIndex, Slot, State, Store};

/// From so many records on a shape is common: they are searched for when wanted, not listed.
const COMMON: usize = 4096;

/// The instances of a model, and the indexes over them.
#[derive(Clone)]
pub(crate) struct Population {
    pub dictionary: Dictionary,
    pub text: Text,
    pub store: Store,
    pub shapes: ComplexShapes,
    pub computed: Computed,
    /// Ids given out ahead of their instances, with the entity promised.
    pub reserved: BTreeMap<u64, EntityIndex>,
    /// No id up to this one is given out, since a record has it or refers to it.
    pub last_id: u64,
    /// The threads that work on all instances may use.
    pub threads: usize,
    /// For each entity, its instances and those of its subtypes, removed ones included.
    extents: Table<EntityIndex, OnceLock<Vec<Slot>>>,
    /// For each shape, its first records; all of them unless it is common.
    used_shapes: OnceLock<Vec<Vec<Slot>>>,
    links: OnceLock<Links>,
    journal: Journal,
}

impl Population {
    pub fn new(dictionary: &Dictionary, text: Text, options: &ReadOptions) -> Self {
        Self {
            dictionary: dictionary.clone(),
            text,
            store: Store::default(),
            shapes: ComplexShapes::default(),
            computed: Computed::default(),
            reserved: BTreeMap::new(),
            last_id: 0,
            threads: options.threads,
            extents: dictionary.data().entities.map(|_| OnceLock::new()),
            used_shapes: OnceLock::new(),
            links: OnceLock::new(),
            journal: Journal::default(),
        }
    }

    /// Frees all but the text.
    #[cfg(feature = "convert")]
    pub fn into_text(self) -> Text {
        self.text
    }

    /// The instances that may have a fault.
    pub fn suspects(&self) -> impl Iterator<Item = Handle<'_>> {
        let segments = self
            .store
            .segments
            .iter()
            .enumerate()
            .filter(|(_, segment)| segment.has_suspects);
        segments.flat_map(move |(index, segment)| {
            let suspects = segment.live().filter(|(_, record)| record.suspect);
            suspects.map(move |(position, _)| Handle::new(self, Slot::new(index, position)))
        })
    }

    /// Whether any record is of an entity that the schema lacks.
    pub fn has_unknown(&self) -> bool {
        self.suspects().any(|it| it.shape().is_unknown())
    }

    #[inline]
    pub fn find(&self, id: u64) -> Option<Handle<'_>> {
        self.store.find(id).map(|(slot, _)| Handle::new(self, slot))
    }

    /// The instance that a reference leads to.
    #[inline]
    pub fn follow(&self, reference: Cell<'_>) -> Option<Handle<'_>> {
        match reference.target()? {
            Target::Id(id) => self.find(id),
            Target::Constructed(index) => Some(Handle::new(self, Slot::constructed(index))),
        }
    }

    #[inline(always)]
    pub fn shape(&self, shape: ShapeIndex) -> &Shape {
        self.shapes.get(&self.dictionary, shape)
    }

    /// The instances of an entity and of its subtypes.
    pub fn extent(
        &self,
        entity: EntityIndex,
    ) -> impl DoubleEndedIterator<Item = Handle<'_>> + Clone {
        let slots = self.extents[entity].get_or_init(|| self.find_extent(entity));
        let live = slots
            .iter()
            .filter(|&&slot| self.store.record(slot).state != State::Removed);
        live.map(|&slot| Handle::new(self, slot))
    }

    fn find_shapes(&self) -> Vec<Vec<Slot>> {
        let mut shapes: Vec<Vec<Slot>> = Vec::new();
        for (index, segment) in self.store.segments.iter().enumerate() {
            for (position, record) in segment.records.iter().enumerate() {
                if record.shape == ShapeIndex::UNKNOWN {
                    continue;
                }
                let shape: usize = record.shape.0 as usize;
                if shape >= shapes.len() {
                    shapes.resize_with(shape + 1, Vec::new);
                }
                if shapes[shape].len() < COMMON {
                    shapes[shape].push(Slot::new(index, position));
                }
            }
        }
        shapes
    }

    fn find_extent(&self, entity: EntityIndex) -> Vec<Slot> {
        let shapes: &[Vec<Slot>] = self.used_shapes.get_or_init(|| self.find_shapes());
        let judge = |(shape, slots): (u32, &Vec<Slot>)| {
            !slots.is_empty() && self.shape(ShapeIndex(shape)).is(entity)
        };
        let is_wanted: Vec<bool> = (0..).zip(shapes).map(judge).collect();
        let wanted = || {
            shapes
                .iter()
                .zip(&is_wanted)
                .filter(|it| *it.1)
                .map(|it| it.0)
        };
        let mut slots: Vec<Slot> = Vec::new();
        if wanted().all(|it| it.len() < COMMON) {
            wanted().for_each(|it| slots.extend_from_slice(it));
            slots.sort_unstable();
            return slots;
        }
        for (index, segment) in self.store.segments.iter().enumerate() {
            for (position, record) in segment.records.iter().enumerate() {
                if is_wanted.get(record.shape.0 as usize) == Some(&true) {
                    slots.push(Slot::new(index, position));
                }
            }
        }
        slots
    }

    pub fn links(&self) -> &Links {
        self.links.get_or_init(|| Links::build(self))
    }
}
