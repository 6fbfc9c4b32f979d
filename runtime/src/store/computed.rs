//! What a shared model works out and must then lend: complex shapes, and derived values.

use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use express_dictionary::{Dictionary, EntityIndex, Shape};
use express_host::sort;
use foldhash::HashMap;

use super::ShapeIndex;
use super::tape::{Cell, Tape, Word};

/// Values that are stored once for each key and never move.
#[derive(Debug)]
struct Arena<K, V> {
    values: boxcar::Vec<V>,
    indices: Mutex<HashMap<K, u32>>,
}

impl<K, V> Default for Arena<K, V> {
    fn default() -> Self {
        Self {
            values: boxcar::Vec::new(),
            indices: Mutex::default(),
        }
    }
}

impl<K: Hash + Eq, V> Arena<K, V> {
    fn intern(&self, key: K, make: impl FnOnce(&K) -> V) -> u32 {
        let mut indices = self.indices.lock().unwrap_or_else(PoisonError::into_inner);
        *indices
            .entry(key)
            .or_insert_with_key(|key| self.values.push(make(key)) as u32)
    }
}

/// The shapes of a model's complex records, numbered after the dictionary's entities.
#[derive(Debug, Default)]
pub(crate) struct ComplexShapes(Arena<Vec<EntityIndex>, Shape>);

impl ComplexShapes {
    /// The shape of a record with these parts, in this order.
    pub fn intern(&self, dictionary: &Dictionary, parts: Vec<EntityIndex>) -> ShapeIndex {
        let index = self
            .0
            .intern(parts, |parts| Shape::complex(dictionary, parts));
        ShapeIndex(dictionary.data().entities.len() as u32 + index)
    }

    /// The shape that a new instance of all of `entities` is written in: simple if one of them is
    /// a subtype of all others, else with each supertype a part, in alphabetical order.
    pub fn combine(&self, dictionary: &Dictionary, entities: &[EntityIndex]) -> ShapeIndex {
        let covers = |&leaf: &EntityIndex| {
            entities
                .iter()
                .all(|&other| dictionary.shape(leaf).is(other))
        };
        entities
            .iter()
            .copied()
            .find(covers)
            .map(ShapeIndex::from)
            .unwrap_or_else(|| {
                let symbols = dictionary.symbols();
                let mut parts = dictionary.lineage(entities);
                sort::by_key(&mut parts, |&part| {
                    &symbols.get(symbols.entities[part]).upper
                });
                self.intern(dictionary, parts)
            })
    }

    #[inline(always)]
    pub fn get<'m>(&'m self, dictionary: &'m Dictionary, shape: ShapeIndex) -> &'m Shape {
        match (shape.0 as usize).checked_sub(dictionary.data().entities.len()) {
            Some(index) if shape != ShapeIndex::UNKNOWN => &self.0.values[index],
            _ => dictionary.shape(shape.entity()),
        }
    }
}

impl Clone for ComplexShapes {
    fn clone(&self) -> Self {
        let indices = self
            .0
            .indices
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        Self(Arena {
            values: self.0.values.clone(),
            indices: Mutex::new(indices.clone()),
        })
    }
}

type Kept = (ShapeIndex, Arc<[Word]>);

/// Derived values, and the instances that expressions construct, kept so that a view can borrow
/// them for as long as the model. Equal ones are kept once, and any change to the model drops all.
#[derive(Debug, Default)]
pub(crate) struct Computed(Arena<Kept, Kept>);

impl Computed {
    /// Keeps a constructed instance, laid out as a record of `shape` is, and gives its index.
    pub fn keep_instance(&self, shape: ShapeIndex, words: Tape) -> u32 {
        self.0.intern((shape, words.0.into()), Kept::clone)
    }

    pub fn keep_value(&self, words: Tape) -> Cell<'_> {
        self.get(self.keep_instance(ShapeIndex::UNKNOWN, words)).1
    }

    pub fn get(&self, index: u32) -> (ShapeIndex, Cell<'_>) {
        let (shape, words) = &self.0.values[index as usize];
        (*shape, Cell::new(&[], words))
    }

    pub fn clear(&mut self) {
        if !self.0.values.is_empty() {
            *self = Self::default();
        }
    }
}

impl Clone for Computed {
    fn clone(&self) -> Self {
        Self::default()
    }
}
