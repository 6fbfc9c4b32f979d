//! A population of instances, whatever its schema.

mod copy;
mod edit;
mod instance;
mod values;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::OnceLock;

pub use self::instance::Instance;
use crate::dictionary::data::EntityIndex;
use crate::dictionary::shape::Shape;
use crate::part21::file::File;
use crate::store::computed::{ComplexShapes, Computed};
use crate::store::links::Links;
use crate::store::tape::{Cell, Target};
use crate::store::{ShapeIndex, Slot, State, Store};
use crate::{AsId, Dictionary, Error, ErrorKind, Header, Issue, Result};

/// The instances of one file, read and changed by the names of entities and attributes.
///
/// A generated `Model` derefs to this one, so all of its methods are there too. Use it directly
/// for a schema that is known only at run time.
#[derive(Clone)]
pub struct Model {
    pub(crate) dictionary: Dictionary,
    pub(crate) file: File,
    pub(crate) header: Header,
    pub(crate) store: Store,
    pub(crate) shapes: ComplexShapes,
    pub(crate) computed: Computed,
    /// What loading had to say about the file; faults are worked out from the records.
    pub(crate) notes: Vec<Issue>,
    /// Ids given out ahead of their instances, with the entity promised.
    pub(crate) reserved: BTreeMap<u64, EntityIndex>,
    /// No id up to this one is given out, since a record has it or refers to it.
    pub(crate) last_id: u64,
    /// The threads that work on the whole model may use; 0 for all cores.
    pub(crate) threads: usize,
    /// For each entity, its instances and those of its subtypes, removed ones included.
    extents: Vec<OnceLock<Vec<Slot>>>,
    links: OnceLock<Links>,
}

impl Model {
    /// An empty model with a valid header.
    pub fn new(dictionary: &Dictionary) -> Self {
        Self::with_file(dictionary, File::empty(), Header::new(dictionary.name()))
    }

    pub(crate) fn with_file(dictionary: &Dictionary, file: File, header: Header) -> Self {
        Self {
            dictionary: dictionary.clone(),
            file,
            header,
            store: Store::default(),
            shapes: ComplexShapes::default(),
            computed: Computed::default(),
            notes: Vec::new(),
            reserved: BTreeMap::new(),
            last_id: 0,
            threads: 0,
            extents: vec![OnceLock::new(); dictionary.data().entities.len()],
            links: OnceLock::new(),
        }
    }

    /// The schema.
    #[inline]
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// The HEADER section.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The HEADER section, to change it. Saving rewrites only the header records that differ.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.header
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.store.len
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The instance with this id, whatever its entity.
    ///
    /// # Errors
    /// If there is none.
    pub fn instance(&self, id: impl AsId) -> Result<Instance<'_>> {
        let id = id.as_number();
        let missing = || {
            Error::new(ErrorKind::NotFound, format!("#{id} does not exist")).about(Some(id), None)
        };
        self.find(id).ok_or_else(missing)
    }

    /// Every instance, in file order and then in the order added.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_>> {
        self.store.live().map(|(slot, _)| Instance::new(self, slot))
    }

    /// The instances of an entity and of its subtypes, in the order of [`Self::instances`].
    ///
    /// # Errors
    /// If the schema has no entity of this name.
    pub fn instances_of<'m>(
        &'m self,
        entity: &str,
    ) -> Result<impl Iterator<Item = Instance<'m>> + Clone + use<'m>> {
        Ok(self.extent(self.entity_named(entity)?))
    }

    /// How many instances there are of each exact type, by [`Instance::type_name`].
    pub fn counts(&self) -> BTreeMap<String, usize> {
        let mut by_shape = foldhash::HashMap::<ShapeIndex, (Slot, usize)>::default();
        let mut counts = BTreeMap::new();
        let mut count = |slot: Slot, count: usize| {
            *counts
                .entry(Instance::new(self, slot).type_name().into_owned())
                .or_default() += count;
        };
        for (slot, record) in self.store.live() {
            match record.suspect {
                // Only the record knows the name of an unknown entity.
                true => count(slot, 1),
                false => by_shape.entry(record.shape).or_insert((slot, 0)).1 += 1,
            }
        }
        by_shape
            .into_values()
            .for_each(|(slot, alike)| count(slot, alike));
        counts
    }

    /// The warnings from loading, then the faults that the records have now: one that an edit has
    /// mended is gone.
    pub fn issues(&self) -> Vec<Issue> {
        let faults = self.suspects().flat_map(crate::store::fault::all);
        self.notes.iter().cloned().chain(faults).collect()
    }

    /// The instances that may have a fault.
    pub(crate) fn suspects(&self) -> impl Iterator<Item = Instance<'_>> {
        let segments = self
            .store
            .segments
            .iter()
            .enumerate()
            .filter(|(_, segment)| segment.has_suspects);
        segments.flat_map(move |(index, segment)| {
            let suspects = segment.live().filter(|(_, record)| record.suspect);
            suspects.map(move |(position, _)| Instance::new(self, Slot::new(index, position)))
        })
    }

    pub(crate) fn entity_named(&self, name: &str) -> Result<EntityIndex> {
        self.dictionary.entity_index(name).ok_or_else(|| {
            Error::new(
                ErrorKind::NotFound,
                format!("schema {} has no entity {name}", self.dictionary.name()),
            )
        })
    }

    #[inline]
    pub(crate) fn find(&self, id: u64) -> Option<Instance<'_>> {
        self.store
            .find(id)
            .map(|(slot, _)| Instance::new(self, slot))
    }

    /// The instance that a reference leads to.
    #[inline]
    pub(crate) fn follow(&self, reference: Cell<'_>) -> Option<Instance<'_>> {
        match reference.target()? {
            Target::Id(id) => self.find(id),
            Target::Constructed(index) => Some(Instance::new(self, Slot::constructed(index))),
        }
    }

    #[inline(always)]
    pub(crate) fn shape(&self, shape: ShapeIndex) -> &Shape {
        self.shapes.get(&self.dictionary, shape)
    }

    /// The instances of an entity and of its subtypes.
    pub(crate) fn extent(
        &self,
        entity: EntityIndex,
    ) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone {
        let slots = self.extents[entity as usize].get_or_init(|| {
            let mut verdicts = vec![None; self.dictionary.data().entities.len()];
            let mut slots = Vec::new();
            self.store.live().for_each(|(slot, record)| {
                let judge = || self.shape(record.shape).is(entity);
                let verdict = verdicts.get_mut(record.shape as usize);
                if verdict.map_or_else(judge, |verdict| *verdict.get_or_insert_with(judge)) {
                    slots.push(slot);
                }
            });
            slots
        });
        let live = slots
            .iter()
            .filter(|&&slot| self.store.record(slot).state != State::Removed);
        live.map(|&slot| Instance::new(self, slot))
    }

    pub(crate) fn links(&self) -> &Links {
        self.links.get_or_init(|| Links::build(self))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &self.dictionary.name())
            .field("instances", &self.len())
            .finish()
    }
}
