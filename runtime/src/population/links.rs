//! Who refers to an instance, and through which attribute.

use std::collections::btree_map::{self, BTreeMap};
use std::iter::Peekable;
use std::ops::RangeInclusive;

use express_dictionary::AttributeIndex;
use express_host::threads;

use super::Population;
use super::handle::Handle;
use crate::store::{Segment, Slot, Store};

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
    /// One for each segment.
    built: Vec<Incoming>,
    /// Links of changed records, and those to ids without a record, with how often each occurs.
    later: BTreeMap<(u64, Link), u32>,
}

/// The links to the records of one segment.
#[derive(Debug, Clone)]
struct Incoming {
    /// For each record, where the links to it begin; then the number of links.
    starts: Vec<u32>,
    links: Vec<Link>,
}

/// The links from the records of one segment, each with its target.
#[derive(Default)]
struct Outgoing {
    within: Vec<(Slot, Link)>,
    beyond: Vec<(Slot, Link)>,
    dangling: Vec<(u64, Link)>,
}

impl Outgoing {
    fn of(population: &Population, segment: usize) -> Self {
        let mut found: Self = Self::default();
        for (position, _) in population.store.segments[segment].live() {
            let slot: Slot = Slot::new(segment, position);
            Handle::new(population, slot).each_reference(|attribute, id| {
                let link: Link = (attribute, slot);
                match population.store.ids.get(id) {
                    Some(target) if target.segment() == segment => {
                        found.within.push((target, link))
                    }
                    Some(target) => found.beyond.push((target, link)),
                    None => found.dangling.push((id, link)),
                }
            });
        }
        found
    }
}

impl Incoming {
    /// A counting sort by target, from the back so that the counts end as the starts.
    fn sorted(records: usize, found: &[(Slot, Link)]) -> Self {
        let mut starts: Vec<u32> = vec![0; records + 1];
        for (target, _) in found {
            starts[target.position()] += 1;
        }
        let mut total: u32 = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut links: Vec<Link> = vec![(AttributeIndex::NONE, Slot(0)); found.len()];
        for &(target, link) in found.iter().rev() {
            starts[target.position()] -= 1;
            links[starts[target.position()] as usize] = link;
        }
        for bounds in starts.windows(2).filter(|bounds| bounds[1] - bounds[0] > 1) {
            links[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
        Self { starts, links }
    }
}

impl Links {
    pub fn build(population: &Population) -> Self {
        let segments: &[Segment] = &population.store.segments;
        let mut found: Vec<Outgoing> = threads::map(population.threads, 0..segments.len(), |it| {
            Outgoing::of(population, it)
        });
        let mut later: BTreeMap<(u64, Link), u32> = BTreeMap::new();
        for index in 0..found.len() {
            for (target, link) in std::mem::take(&mut found[index].beyond) {
                found[target.segment()].within.push((target, link));
            }
            for &key in &found[index].dangling {
                *later.entry(key).or_default() += 1;
            }
        }
        let jobs = segments.iter().zip(found);
        let built: Vec<Incoming> = threads::map(population.threads, jobs, |(segment, found)| {
            Incoming::sorted(segment.records.len(), &found.within)
        });
        Self { built, later }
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
        let Some(Incoming { starts, links }) = self.built.get(slot.segment()) else {
            return &[];
        };
        match starts.get(slot.position()..slot.position() + 2) {
            Some(&[start, end]) => &links[start as usize..end as usize],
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
