//! Who refers to an instance, and through which attribute.

use std::collections::btree_map::{self, BTreeMap};
use std::iter::Peekable;
use std::ops::RangeInclusive;

use express_dictionary::AttributeIndex;
use express_host::threads;

use super::Population;
use super::handle::Handle;
use crate::store::{Slot, Store};

/// One reference: the attribute's first declaration (`NONE` for a value that belongs to no
/// attribute), and the instance that holds it.
pub(crate) type Link = (AttributeIndex, Slot);

/// As a range of attributes: every attribute, and with `ANY_VALUE` also what belongs to none.
pub(crate) const ANY_ATTRIBUTE: RangeInclusive<AttributeIndex> =
    AttributeIndex(0)..=AttributeIndex(AttributeIndex::NONE.0 - 1);
pub(crate) const ANY_VALUE: RangeInclusive<AttributeIndex> =
    AttributeIndex(0)..=AttributeIndex::NONE;

/// Built in one pass when first needed. Edits then go to a small tree beside it.
#[derive(Debug, Clone)]
pub(crate) struct Links {
    /// For each segment, the number of records before it; then the number of all.
    firsts: Vec<usize>,
    /// For each record, where the links to it begin; then the number of links.
    starts: Vec<u32>,
    links: Vec<Link>,
    /// Links of changed records, and those to ids without a record, with how often each occurs.
    later: BTreeMap<(u64, Link), u32>,
}

impl Links {
    pub fn build(population: &Population) -> Self {
        let store = &population.store;
        let mut firsts = vec![0];
        for segment in &store.segments {
            firsts.push(firsts[firsts.len() - 1] + segment.records.len());
        }
        let ordinal = |slot: Slot| firsts[slot.segment()] + slot.position();

        let found = threads::map(
            population.threads,
            store.segments.iter().enumerate(),
            |(index, segment)| {
                let (mut resolved, mut dangling) = (Vec::new(), Vec::new());
                for (position, _) in segment.live() {
                    let slot = Slot::new(index, position);
                    Handle::new(population, slot).each_reference(|attribute, id| {
                        match store.ids.get(id) {
                            Some(target) => {
                                resolved.push((ordinal(target) as u32, (attribute, slot)))
                            }
                            None => dangling.push((id, (attribute, slot))),
                        }
                    });
                }
                (resolved, dangling)
            },
        );

        // A counting sort by target, from the back so that the counts end as the starts.
        let mut starts = vec![0_u32; firsts[firsts.len() - 1] + 1];
        for &(target, _) in found.iter().flat_map(|(resolved, _)| resolved) {
            starts[target as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut links = vec![(AttributeIndex::NONE, Slot(0)); total as usize];
        let mut later = BTreeMap::new();
        for (resolved, dangling) in found.into_iter().rev() {
            for (target, link) in resolved.into_iter().rev() {
                starts[target as usize] -= 1;
                links[starts[target as usize] as usize] = link;
            }
            for key in dangling {
                *later.entry(key).or_default() += 1;
            }
        }
        for bounds in starts.windows(2).filter(|bounds| bounds[1] - bounds[0] > 1) {
            links[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
        Self {
            firsts,
            starts,
            links,
            later,
        }
    }

    /// Forgets a changed record's old references and notes its new ones. The caller marks the
    /// record as relinked, which hides what the first pass found in it.
    pub fn update(&mut self, old: Vec<(u64, Link)>, new: Vec<(u64, Link)>) {
        for key in old {
            self.later.remove(&key);
        }
        for key in new {
            *self.later.entry(key).or_default() += 1;
        }
    }

    /// The references to an id through a range of attributes, by attribute and then in file order.
    pub fn to<'m>(
        &'m self,
        store: &'m Store,
        id: u64,
        attributes: RangeInclusive<AttributeIndex>,
    ) -> Referrers<'m> {
        let (first, last) = (
            (*attributes.start(), Slot(0)),
            (*attributes.end(), Slot(u32::MAX)),
        );
        let all = store
            .ids
            .get(id)
            .map_or(&[][..], |slot| self.first_pass(slot));
        let built = &all
            [all.partition_point(|link| *link < first)..all.partition_point(|link| *link <= last)];
        let later = self.later.range((id, first)..=(id, last)).peekable();
        Referrers {
            store,
            built,
            later,
            given: 0,
        }
    }

    /// Whether it is quick to see that there are no more than `most` references to a record through
    /// an attribute.
    #[inline]
    pub fn are_at_most(&self, most: usize, slot: Slot, attribute: AttributeIndex) -> bool {
        let links = self.first_pass(slot);
        let through = || links.iter().filter(|link| link.0 == attribute);
        self.later.is_empty() && (links.len() <= most || through().count() <= most)
    }

    /// How many references to a record there were when the index was built.
    #[inline]
    pub fn count(&self, slot: Slot) -> usize {
        self.first_pass(slot).len()
    }

    #[inline]
    fn first_pass(&self, slot: Slot) -> &[Link] {
        match self.firsts.get(slot.segment()..slot.segment() + 2) {
            Some(&[first, end]) if first + slot.position() < end => {
                let ordinal = first + slot.position();
                &self.links[self.starts[ordinal] as usize..self.starts[ordinal + 1] as usize]
            }
            _ => &[],
        }
    }
}

/// References to one instance. One that an attribute holds twice comes twice in a row.
#[derive(Clone)]
pub(crate) struct Referrers<'m> {
    store: &'m Store,
    built: &'m [Link],
    later: Peekable<btree_map::Range<'m, (u64, Link), u32>>,
    /// How often the next of `later` has been given.
    given: u32,
}

impl Iterator for Referrers<'_> {
    type Item = Link;

    #[inline]
    fn next(&mut self) -> Option<Link> {
        while self
            .built
            .first()
            .is_some_and(|&(_, slot)| self.store.record(slot).relinked)
        {
            self.built = &self.built[1..];
        }
        match self.later.peek() {
            Some(&(&(_, link), &count)) if self.built.first().is_none_or(|&built| link < built) => {
                self.given = (self.given + 1) % count;
                if self.given == 0 {
                    self.later.next();
                }
                Some(link)
            }
            _ => self.built.split_off_first().copied(),
        }
    }
}
