//! A population of instances, whatever its schema.

mod borrowed;
mod copy;
pub(crate) mod edit;
pub(crate) mod header;
mod instance;
mod iter;
pub(crate) mod origin;
pub(crate) mod read;
pub(crate) mod schema_name;
#[cfg(feature = "serde")]
pub(crate) mod serde;
mod values;

use std::collections::BTreeMap;
use std::fmt;

use express_dictionary::{Dictionary, EntityIndex};
use express_host::spelling::did_you_mean;

pub use self::borrowed::ValueRef;
pub use self::header::Header;
pub use self::instance::Instance;
pub use self::iter::{Inverse, List};
use self::origin::Origin;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::id::AsId;
use crate::issue::{Issue, IssueKind};
use crate::options::ReadOptions;
use crate::population::{Population, fault};
use crate::store::tape::Cell;
use crate::store::text::Text;
use crate::store::{ShapeIndex, Slot};

/// The instances of one file, read and changed by the names of entities and attributes.
///
/// A generated `Model` derefs to this one, so all of its methods are there too. Use it directly
/// for a schema that is known only at run time.
#[derive(Clone)]
pub struct Model {
    pub(crate) population: Population,
    pub(crate) header: Header,
    pub(crate) origin: Origin,
    /// What loading had to say about the file; faults are worked out from the records.
    pub(crate) notes: Vec<Issue>,
}

impl Model {
    /// An empty model with a valid header.
    pub fn new(dictionary: &Dictionary) -> Self {
        Self {
            population: Population::new(dictionary, Text::default(), &ReadOptions::new()),
            header: Header::new(dictionary.name()),
            origin: Origin::default(),
            notes: Vec::new(),
        }
    }

    /// The schema.
    #[inline]
    pub fn dictionary(&self) -> &Dictionary {
        &self.population.dictionary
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
        self.population.store.len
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
        self.population
            .store
            .live()
            .map(|(slot, _)| Instance::new(self, slot))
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
        for (slot, record) in self.population.store.live() {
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
        let faults = self.population.suspects().flat_map(fault::all);
        self.notes.iter().cloned().chain(faults).collect()
    }

    /// Whether saving gives the text that was read.
    pub(crate) fn is_as_read(&self) -> bool {
        let outline = self.origin.outline.as_ref();
        self.population.store.is_as_read()
            && outline.is_some_and(|it| it.header.typed() == self.header)
            && self.notes.iter().all(|it| it.kind != IssueKind::LeftOut)
    }

    #[inline]
    pub(crate) fn find(&self, id: u64) -> Option<Instance<'_>> {
        Some(Instance::new(self, self.population.find(id)?.slot))
    }

    /// The instance that a reference leads to.
    #[inline]
    pub(crate) fn follow(&self, reference: Cell<'_>) -> Option<Instance<'_>> {
        Some(Instance::new(self, self.population.follow(reference)?.slot))
    }

    /// The instances of an entity and of its subtypes.
    pub(crate) fn extent(
        &self,
        entity: EntityIndex,
    ) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone {
        self.population
            .extent(entity)
            .map(|it| Instance::new(self, it.slot))
    }

    pub(crate) fn entity_named(&self, name: &str) -> Result<EntityIndex> {
        let dictionary: &Dictionary = self.dictionary();
        dictionary.entity_index(name).ok_or_else(|| {
            let advice: String = did_you_mean(name, dictionary.entities().map(|it| it.name()));
            Error::new(
                ErrorKind::NotFound,
                format!("schema {} has no entity {name}{advice}", dictionary.name()),
            )
        })
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &self.population.dictionary.name())
            .field("instances", &self.len())
            .finish()
    }
}
