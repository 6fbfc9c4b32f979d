//! The records of a model, and the indexes over them.

pub(crate) mod computed;
pub(crate) mod encode;
pub(crate) mod ids;
pub(crate) mod tape;
pub(crate) mod text;

use express_dictionary::EntityIndex;

use self::ids::IdIndex;
use self::tape::{Cell, Tape};

/// How deep lists and typed values may nest. Real files reach 4 or 5.
pub(crate) const MAX_NESTING: usize = 64;

/// The shape of a record: an entity's index, or past those a complex shape's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ShapeIndex(pub u32);

impl ShapeIndex {
    /// That of a record whose entity the schema lacks.
    pub const UNKNOWN: Self = Self(EntityIndex::NONE.0);
    /// That of a complex record until the builder has looked at its parts.
    pub const COMPLEX: Self = Self(Self::UNKNOWN.0 - 1);

    /// The entity of a simple record. Any other shape lies past the end of a table of entities.
    #[inline(always)]
    pub fn entity(self) -> EntityIndex {
        EntityIndex(self.0)
    }
}

impl From<EntityIndex> for ShapeIndex {
    #[inline(always)]
    fn from(entity: EntityIndex) -> Self {
        Self(entity.0)
    }
}

/// Where a record lies: 15 bits of segment and 16 of position. With the top bit set, an index into
/// the arena of constructed instances. Slots sort in file order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Slot(pub u32);

impl Slot {
    const POSITION_BITS: u32 = u16::BITS;
    const CONSTRUCTED: u32 = 1 << 31;
    pub const MAX_SEGMENTS: usize = 1 << 15;

    #[inline(always)]
    pub fn new(segment: usize, position: usize) -> Self {
        Self((segment << Self::POSITION_BITS | position) as u32)
    }

    pub fn constructed(index: u32) -> Self {
        Self(index | Self::CONSTRUCTED)
    }

    #[inline(always)]
    pub fn as_constructed(self) -> Option<u32> {
        self.0.checked_sub(Self::CONSTRUCTED)
    }

    #[inline(always)]
    pub fn segment(self) -> usize {
        self.0 as usize >> Self::POSITION_BITS
    }

    #[inline(always)]
    pub fn position(self) -> usize {
        usize::from(self.0 as u16)
    }
}

/// What the store holds for one record.
///
/// Its tape holds the list of its attributes; for a complex record a list of typed lists, one for
/// each part; for an unknown entity one typed list. A garbled record has its text in the place of the list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub id: u64,
    /// The offset of its text from the segment's base.
    pub start: u32,
    /// The offset of its first word in the segment's tape.
    pub tape: u32,
    pub shape: ShapeIndex,
    pub state: State,
    /// Not known to conform, so that each read checks the value first.
    pub suspect: bool,
    /// Changed since the index of references was built.
    pub relinked: bool,
}

/// How a record stands to the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Read,
    Edited,
    Removed,
}

/// A run of records. Each thread of a load fills its own, so nothing is copied to join them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Segment {
    /// Where its records' offsets count from; `None` if they were added and have no text.
    pub base: Option<usize>,
    pub records: Vec<Entry>,
    pub tape: Tape,
    /// Whether any of its records is edited or removed.
    pub changed: bool,
    /// Whether any of its records has been suspect.
    pub has_suspects: bool,
    /// Words that edits have left unused.
    garbage: usize,
}

impl Segment {
    const MOST_RECORDS: usize = u16::MAX as usize;
    /// The most words, and bytes of text, before its last record: offsets must fit in 32 bits.
    const MOST_OFFSET: usize = 1 << 28;

    /// An empty one for records from an offset on, or for those that have no text.
    pub fn at(base: Option<usize>) -> Self {
        Self {
            base,
            changed: base.is_none(),
            ..Self::default()
        }
    }

    /// Whether it can take one more record, at this offset or without text.
    #[inline(always)]
    pub fn takes(&self, offset: Option<usize>) -> bool {
        let is_near = match (self.base, offset) {
            (Some(base), Some(offset)) => (base..base + Self::MOST_OFFSET).contains(&offset),
            (base, offset) => base == offset,
        };
        is_near && self.records.len() < Self::MOST_RECORDS && self.tape.0.len() < Self::MOST_OFFSET
    }

    /// Adds a record whose words lie on the tape from `first_word` on.
    #[inline(always)]
    pub fn push(&mut self, id: u64, shape: ShapeIndex, offset: Option<usize>, first_word: usize) {
        self.records.push(Entry {
            id,
            start: (offset.unwrap_or(0) - self.base.unwrap_or(0)) as u32,
            tape: first_word as u32,
            shape,
            state: offset.map_or(State::Edited, |_| State::Read),
            suspect: false,
            relinked: false,
        });
    }

    /// The offset of a record in the text.
    #[inline(always)]
    pub fn offset(&self, record: &Entry) -> Option<usize> {
        self.base.map(|base| base + record.start as usize)
    }

    #[inline(always)]
    pub fn root<'m>(&'m self, record: &Entry, file: &'m [u8]) -> Cell<'m> {
        let text = self
            .offset(record)
            .map_or(&[][..], |offset| &file[offset..]);
        Cell::new(text, &self.tape.0[record.tape as usize..])
    }

    /// The records that are not removed, with their positions.
    #[inline]
    pub fn live(&self) -> impl Iterator<Item = (usize, &Entry)> {
        self.records
            .iter()
            .enumerate()
            .filter(|(_, record)| record.state != State::Removed)
    }

    /// Gives a record new values.
    pub fn rewrite(&mut self, position: usize, words: &Tape) {
        let record = &mut self.records[position];
        self.garbage += Cell::new(&[], &self.tape.0[record.tape as usize..]).size();
        record.tape = self.tape.0.len() as u32;
        record.state = State::Edited;
        self.tape.0.extend_from_slice(&words.0);
        self.changed = true;
        if self.garbage > self.tape.0.len() / 2 {
            self.compact();
        }
    }

    fn compact(&mut self) {
        let mut tape = Tape(Vec::with_capacity(self.tape.0.len() - self.garbage));
        for record in &mut self.records {
            let root = Cell::new(&[], &self.tape.0[record.tape as usize..]);
            record.tape = tape.0.len() as u32;
            tape.copy(root);
        }
        (self.tape, self.garbage) = (tape, 0);
    }
}

/// All records of a model.
#[derive(Debug, Clone, Default)]
pub(crate) struct Store {
    pub segments: Vec<Segment>,
    /// Removed records stay in it, so that their ids are not given out again.
    pub ids: IdIndex,
    /// The number of records that are not removed.
    pub len: usize,
}

impl Store {
    #[inline(always)]
    pub fn record(&self, slot: Slot) -> &Entry {
        &self.segments[slot.segment()].records[slot.position()]
    }

    pub fn record_mut(&mut self, slot: Slot) -> &mut Entry {
        &mut self.segments[slot.segment()].records[slot.position()]
    }

    /// The record of an id, unless it is removed.
    #[inline(always)]
    pub fn find(&self, id: u64) -> Option<(Slot, &Entry)> {
        let slot = self.ids.get(id)?;
        let record = self.record(slot);
        (record.state != State::Removed).then_some((slot, record))
    }

    /// The records that are not removed, in file order.
    pub fn live(&self) -> impl Iterator<Item = (Slot, &Entry)> {
        self.segments
            .iter()
            .enumerate()
            .flat_map(|(index, segment)| {
                segment
                    .live()
                    .map(move |(position, record)| (Slot::new(index, position), record))
            })
    }

    /// Changes how a record stands to the file, and keeps the count.
    pub fn set_state(&mut self, slot: Slot, state: State) {
        let old = std::mem::replace(&mut self.record_mut(slot).state, state);
        self.len += usize::from(old == State::Removed);
        self.len -= usize::from(state == State::Removed);
        self.segments[slot.segment()].changed = true;
    }

    /// Whether the records are exactly those of the text.
    pub fn is_as_read(&self) -> bool {
        let mut changed = self.segments.iter().filter(|segment| segment.changed);
        changed.all(|segment| {
            let due = segment.base.map_or(State::Removed, |_| State::Read);
            segment.records.iter().all(|record| record.state == due)
        })
    }

    pub fn set_suspect(&mut self, slot: Slot, suspect: bool) {
        self.record_mut(slot).suspect = suspect;
        self.segments[slot.segment()].has_suspects |= suspect;
    }

    /// Appends a record that has no text.
    pub fn push(&mut self, id: u64, shape: ShapeIndex, words: &Tape) -> Slot {
        if !self.segments.last().is_some_and(|last| last.takes(None)) {
            self.segments.push(Segment::at(None));
        }
        let index = self.segments.len() - 1;
        let segment = &mut self.segments[index];
        let slot = Slot::new(index, segment.records.len());
        segment.push(id, shape, None, segment.tape.0.len());
        segment.tape.0.extend_from_slice(&words.0);
        self.ids.insert(id, slot);
        self.len += 1;
        slot
    }
}
