//! The iterators that views give for aggregates and inverse attributes.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use express_dictionary::EntityIndex;

use super::Model;
use super::instance::Instance;
use super::read::{Read, Wrap};
use crate::population::links::Referrers;
use crate::store::Slot;
use crate::store::tape::{Cell, Cells, Kind, Tape};

/// The members of a LIST, SET, BAG or ARRAY, read in place.
pub struct List<'m, T> {
    model: &'m Model,
    cells: Cells<'m>,
    item: PhantomData<fn() -> T>,
}

impl<T> List<'_, T> {
    /// Whether no members are left.
    pub fn is_empty(&self) -> bool {
        self.cells.len() == 0
    }
}

impl<'m, T: Read<'m>> Read<'m> for List<'m, T> {
    #[inline]
    fn read(model: &'m Model, cell: Cell<'m>) -> Option<Self> {
        let cell = cell.bare();
        let list = Self {
            model,
            cells: cell.members(),
            item: PhantomData,
        };
        let is_whole = || T::ALWAYS_READS || list.clone().count() == list.len();
        (cell.kind() == Kind::List && is_whole()).then_some(list)
    }

    const ALWAYS_READS: bool = T::ALWAYS_READS;
}

impl<'m, T: Read<'m>> Iterator for List<'m, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        T::read(self.model, self.cells.next()?)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<T> {
        T::read(self.model, self.cells.nth(n)?)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.cells.size_hint()
    }
}

impl<'m, T: Read<'m>> ExactSizeIterator for List<'m, T> {}

impl<'m, T: Read<'m>> FusedIterator for List<'m, T> {}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        Self {
            model: self.model,
            cells: self.cells.clone(),
            item: PhantomData,
        }
    }
}

impl<'m, T: Read<'m> + PartialEq> PartialEq for List<'m, T> {
    fn eq(&self, other: &Self) -> bool {
        Iterator::eq(self.clone(), other.clone())
    }
}

impl<'m, T: Read<'m> + fmt::Debug> fmt::Debug for List<'m, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The instances of an INVERSE attribute, in the order of [`Model::instances`].
pub struct Inverse<'m, V> {
    model: &'m Model,
    links: Option<Referrers<'m>>,
    entity: EntityIndex,
    /// A BAG holds an instance as often as that refers to this one; a SET, once.
    repeats: bool,
    last: Option<Slot>,
    item: PhantomData<fn() -> V>,
}

impl<'m, V> Inverse<'m, V> {
    pub(crate) fn new(
        model: &'m Model,
        links: Option<Referrers<'m>>,
        entity: EntityIndex,
        repeats: bool,
    ) -> Self {
        Self {
            model,
            links,
            entity,
            repeats,
            last: None,
            item: PhantomData,
        }
    }
}

impl<'m> Inverse<'m, Instance<'m>> {
    pub(crate) fn into_list<T>(self) -> List<'m, T> {
        let (model, mut words) = (self.model, Tape::default());
        let mark = words.open();
        let count = self
            .map(|referrer| words.reference(referrer.instance_id()))
            .count();
        words.close(mark, count);
        List {
            model,
            cells: model.population.computed.keep_value(words).members(),
            item: PhantomData,
        }
    }
}

impl<'m, V: Wrap<'m>> Iterator for Inverse<'m, V> {
    type Item = V;

    #[inline]
    fn next(&mut self) -> Option<V> {
        self.links.as_mut()?.find_map(|(_, slot)| {
            let instance = Instance::new(self.model, slot);
            let is_new = self.last.replace(slot) != Some(slot);
            ((is_new || self.repeats) && instance.handle().shape().is(self.entity))
                .then(|| V::wrap(instance))
        })
    }
}

impl<'m, V: Wrap<'m>> FusedIterator for Inverse<'m, V> {}

impl<V> Clone for Inverse<'_, V> {
    fn clone(&self) -> Self {
        Self {
            links: self.links.clone(),
            ..*self
        }
    }
}

impl<'m, V: Wrap<'m> + fmt::Debug> fmt::Debug for Inverse<'m, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
