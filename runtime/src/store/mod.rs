//! The records of a model, and the indexes over them.

pub(crate) mod check;
pub(crate) mod computed;
pub(crate) mod encode;
pub(crate) mod fault;
pub(crate) mod ids;
pub(crate) mod links;
pub(crate) mod tape;

use self::ids::IdIndex;
use self::tape::{Cell, Tape};

/// An entity's index, or past those a complex shape's, or `NONE` for an unknown entity.
pub(crate) type ShapeIndex = u32;

/// Where a record lies: 15 bits of segment and 16 of position. With the top bit set, an index into
/// the arena of constructed instances. Slots sort in file order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Slot(pub u32);

impl Slot {
    const CONSTRUCTED: u32 = 1 << 31;
    pub const MAX_SEGMENTS: usize = 1 << 15;

    #[inline(always)]
    pub fn new(segment: usize, position: usize) -> Self {
        Self((segment << 16 | position) as u32)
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
        self.0 as usize >> 16
    }

    #[inline(always)]
    pub fn position(self) -> usize {
        self.0 as usize & 0xffff
    }
}

/// One instance.
///
/// Its tape holds the list of its attributes; for a complex record a list of typed lists, one for
/// each part; for an unknown entity one typed list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Record {
    pub id: u64,
    /// The offset of its `#` from the segment's base.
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
    pub records: Vec<Record>,
    pub tape: Tape,
    /// Whether any of its records is edited or removed.
    pub changed: bool,
    /// Whether any of its records has been suspect.
    pub has_suspects: bool,
    /// Words that edits have left unused.
    garbage: usize,
}

impl Segment {
    pub const CAPACITY: usize = 0xffff;

    pub fn at(base: usize) -> Self {
        Self {
            base: Some(base),
            ..Self::default()
        }
    }

    pub fn is_full(&self) -> bool {
        self.records.len() >= Self::CAPACITY || self.tape.0.len() >= 1 << 28
    }

    /// The offset of a record's `#` in the file.
    #[inline(always)]
    pub fn offset(&self, record: &Record) -> Option<usize> {
        self.base.map(|base| base + record.start as usize)
    }

    #[inline(always)]
    pub fn root<'m>(&'m self, record: &Record, file: &'m [u8]) -> Cell<'m> {
        let text = self
            .offset(record)
            .map_or(&[][..], |offset| &file[offset..]);
        Cell::new(text, &self.tape.0[record.tape as usize..])
    }

    /// The records that are not removed, with their positions.
    #[inline]
    pub fn live(&self) -> impl Iterator<Item = (usize, &Record)> {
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
    pub fn record(&self, slot: Slot) -> &Record {
        &self.segments[slot.segment()].records[slot.position()]
    }

    pub fn record_mut(&mut self, slot: Slot) -> &mut Record {
        &mut self.segments[slot.segment()].records[slot.position()]
    }

    /// The record of an id, unless it is removed.
    #[inline(always)]
    pub fn find(&self, id: u64) -> Option<(Slot, &Record)> {
        let slot = self.ids.get(id)?;
        let record = self.record(slot);
        (record.state != State::Removed).then_some((slot, record))
    }

    /// The records that are not removed, in file order.
    pub fn live(&self) -> impl Iterator<Item = (Slot, &Record)> {
        self.segments
            .iter()
            .enumerate()
            .flat_map(|(index, segment)| {
                segment
                    .live()
                    .map(move |(position, record)| (Slot::new(index, position), record))
            })
    }

    pub fn set_suspect(&mut self, slot: Slot, suspect: bool) {
        self.record_mut(slot).suspect = suspect;
        self.segments[slot.segment()].has_suspects |= suspect;
    }

    /// Appends a record that has no text.
    pub fn push(&mut self, id: u64, shape: ShapeIndex, words: &Tape) -> Slot {
        if self
            .segments
            .last()
            .is_none_or(|last| last.base.is_some() || last.is_full())
        {
            self.segments.push(Segment {
                changed: true,
                ..Segment::default()
            });
        }
        let index = self.segments.len() - 1;
        let segment = &mut self.segments[index];
        let slot = Slot::new(index, segment.records.len());
        segment.records.push(Record {
            id,
            start: 0,
            tape: segment.tape.0.len() as u32,
            shape,
            state: State::Edited,
            suspect: false,
            relinked: false,
        });
        segment.tape.0.extend_from_slice(&words.0);
        self.ids.insert(id, slot);
        self.len += 1;
        slot
    }
}
