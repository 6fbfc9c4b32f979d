//! From an instance's id to its slot.

use foldhash::HashMap;

use super::Slot;

/// A table for the ids that lie close together, and a map for the rest: memory follows the number
/// of instances, never the largest id.
#[derive(Debug, Clone, Default)]
pub(crate) struct IdIndex {
    /// A slot plus one; zero where there is none.
    dense: Vec<u32>,
    sparse: HashMap<u64, Slot>,
}

impl IdIndex {
    /// Table entries that an instance may cost before the map takes over.
    const SPREAD: usize = 8;

    pub fn with_capacity(count: usize, largest: u64) -> Self {
        let most = count.saturating_mul(Self::SPREAD) + 1024;
        let length =
            usize::try_from(largest).map_or(most, |largest| largest.saturating_add(1).min(most));
        Self {
            dense: vec![0; length],
            sparse: HashMap::default(),
        }
    }

    #[inline(always)]
    pub fn get(&self, id: u64) -> Option<Slot> {
        match usize::try_from(id)
            .ok()
            .and_then(|index| self.dense.get(index))
        {
            Some(&entry) if entry != 0 => Some(Slot(entry - 1)),
            _ => self.get_sparse(id),
        }
    }

    #[inline(never)]
    fn get_sparse(&self, id: u64) -> Option<Slot> {
        self.sparse.get(&id).copied()
    }

    /// Adds an id, or gives the slot that has it already.
    #[inline]
    pub fn insert(&mut self, id: u64, slot: Slot) -> Option<Slot> {
        let index = usize::try_from(id).unwrap_or(usize::MAX);
        if index >= self.dense.len()
            && index - self.dense.len() < Self::SPREAD
            && self.sparse.is_empty()
        {
            self.dense.resize(index + 1, 0);
        }
        match self.dense.get_mut(index) {
            Some(entry @ 0) => {
                *entry = slot.0 + 1;
                None
            }
            Some(entry) => Some(Slot(*entry - 1)),
            None => Some(*self.sparse.entry(id).or_insert(slot)).filter(|&first| first != slot),
        }
    }
}
