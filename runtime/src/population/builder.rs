//! Fills a population in bulk from any source: records come with their own ids, in any order of
//! reference, and are indexed and checked at the end.

use express_dictionary::{Dictionary, EntityIndex};
use express_host::threads;

use super::check::Checker;
use super::handle::Handle;
use super::respell::Misspelling;
use super::{Population, respell};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{Issue, IssueKind, Tally};
use crate::options::ReadOptions;
use crate::store::ids::IdIndex;
use crate::store::tape::Tape;
use crate::store::text::Text;
use crate::store::{Segment, ShapeIndex, Slot, State};

/// The fewest bytes of text that a record, and a word, stand for in a dense file.
const BYTES_PER_RECORD: usize = 24;
const BYTES_PER_WORD: usize = 4;
/// The most text for which a segment makes room in advance.
const MOST_EXPECTED_BYTES: usize = 2 << 20;

/// Records in order. Each thread fills its own, and [`Self::append`] joins them without copying.
#[derive(Debug, Default)]
pub(crate) struct Builder {
    segments: Vec<Segment>,
    /// For the first segments, which of their first records are known to be sound.
    sound: Vec<Vec<bool>>,
    largest_id: u64,
    has_complex: bool,
    /// How much text is about to be read, so that a new segment need not grow. Pages that stay
    /// untouched cost nothing.
    pub expected_bytes: usize,
}

impl Builder {
    /// Adds records from the text for as long as `write` gives them, without moving the tape for each.
    /// The first lies at `offset`. `write` appends one record's words to the tape that `words` finds in
    /// `source`, and gives its id, its shape and the offset of the next, if there is one.
    #[inline(always)]
    pub fn add_run<S, E>(
        &mut self,
        mut offset: usize,
        source: &mut S,
        words: impl Fn(&mut S) -> &mut Tape,
        mut write: impl FnMut(&mut S, usize) -> Result<(u64, ShapeIndex, Option<usize>), E>,
    ) -> Result<(), E> {
        loop {
            if !self
                .segments
                .last()
                .is_some_and(|last| last.takes(Some(offset)))
            {
                self.start_segment(Some(offset));
            }
            let last = self.segments.len() - 1;
            let segment = &mut self.segments[last];
            // A byte of text gives at most three words, so the limit on the text bounds the tape too.
            std::mem::swap(&mut segment.tape, words(source));
            let next = loop {
                let first_word = words(source).0.len();
                let (id, shape, next) = match write(source, offset) {
                    Ok(record) => record,
                    Err(error) => break Err(error),
                };
                segment.push(id, shape, Some(offset), first_word);
                self.largest_id = self.largest_id.max(id);
                self.has_complex |= shape == ShapeIndex::COMPLEX;
                match next {
                    Some(next) if segment.takes(Some(next)) => offset = next,
                    _ => break Ok(next),
                }
            };
            std::mem::swap(&mut segment.tape, words(source));
            match next? {
                Some(next) => offset = next,
                None => return Ok(()),
            }
        }
    }

    /// Adds the record whose words `write` appends, and gives its id. Those words may point into
    /// the text from `offset` on; a record without an offset has no text.
    #[cfg(any(feature = "convert", test))]
    #[inline(always)]
    pub fn add<E>(
        &mut self,
        offset: Option<usize>,
        write: impl FnOnce(&mut Tape) -> Result<(u64, ShapeIndex), E>,
    ) -> Result<u64, E> {
        if !self.segments.last().is_some_and(|last| last.takes(offset)) {
            self.start_segment(offset);
        }
        let last = self.segments.len() - 1;
        let segment = &mut self.segments[last];
        let first_word = segment.tape.0.len();
        let (id, shape) =
            write(&mut segment.tape).inspect_err(|_| segment.tape.0.truncate(first_word))?;
        segment.push(id, shape, offset, first_word);
        self.largest_id = self.largest_id.max(id);
        self.has_complex |= shape == ShapeIndex::COMPLEX;
        Ok(id)
    }

    #[cold]
    fn start_segment(&mut self, offset: Option<usize>) {
        let (mut segment, bytes) = (
            Segment::at(offset),
            self.expected_bytes.min(MOST_EXPECTED_BYTES),
        );
        segment.records.reserve(bytes / BYTES_PER_RECORD);
        segment.tape.0.reserve(bytes / BYTES_PER_WORD);
        self.segments.push(segment);
    }

    pub fn append(&mut self, mut later: Self) {
        self.sound.resize(self.segments.len(), Vec::new());
        self.sound.append(&mut later.sound);
        self.segments.append(&mut later.segments);
        self.largest_id = self.largest_id.max(later.largest_id);
        self.has_complex |= later.has_complex;
    }

    /// Indexes and checks the records, and adds to `issues` what was left out or respelt.
    pub fn finish(
        self,
        dictionary: &Dictionary,
        text: Text,
        options: &ReadOptions,
        issues: &mut Vec<Issue>,
    ) -> Result<Population> {
        let mut population = Population::new(dictionary, text, options);
        population.store.segments = self.segments;
        population.last_id = self.largest_id;
        population.index(options.recover, issues)?;
        if self.has_complex {
            population.shape_complex_records();
        }
        let misspellings = population.check(&self.sound);
        let warnings = misspellings.issues(|offset| population.text.line(offset));
        issues.extend(warnings.map(|(_, issue)| issue));
        Ok(population)
    }
}

#[cfg(any(feature = "xml", feature = "tools"))]
impl Builder {
    /// One for records that were not written one after another.
    pub fn of(segments: Vec<Segment>) -> Self {
        let mut builder: Self = Self::default();
        for record in segments.iter().flat_map(|it| &it.records) {
            builder.largest_id = builder.largest_id.max(record.id);
            builder.has_complex |= record.shape == ShapeIndex::COMPLEX;
        }
        Self {
            segments,
            ..builder
        }
    }
}

#[cfg(feature = "convert")]
impl Builder {
    /// One with room for about the records of another population's segment.
    pub fn like(other: &Segment) -> Self {
        let mut segment = Segment::at(other.base);
        segment.records.reserve(other.records.len());
        segment.tape.0.reserve(other.tape.0.len() * 2);
        Self {
            segments: vec![segment],
            sound: vec![Vec::with_capacity(other.records.len())],
            ..Self::default()
        }
    }

    /// Says how the record just added stands to its text, and whether it needs no check.
    #[inline]
    pub fn describe_last(&mut self, state: State, is_sound: bool) {
        if let ([_], [sound]) = (&self.segments[..], &mut self.sound[..]) {
            sound.push(is_sound);
        }
        if state != State::Read
            && let Some(segment) = self.segments.last_mut()
            && let Some(record) = segment.records.last_mut()
        {
            (record.state, segment.changed) = (state, true);
        }
    }
}

impl Population {
    /// Fills the index of ids. A repeated one is refused, or with `recover` left out.
    fn index(&mut self, recover: bool, issues: &mut Vec<Issue>) -> Result<()> {
        let store = &mut self.store;
        if store.segments.len() > Slot::MAX_SEGMENTS / 2 {
            return Err(Error::new(
                ErrorKind::Limit,
                "the file has more records than a model can hold; read it as a `Stream`",
            ));
        }
        store.len = store
            .segments
            .iter()
            .map(|segment| segment.records.len())
            .sum();
        store.ids = IdIndex::with_capacity(store.len, self.last_id);
        let (mut repeats, mut removed) = (Vec::new(), Vec::new());
        for (index, segment) in store.segments.iter().enumerate() {
            for (position, record) in segment.records.iter().enumerate() {
                let slot = Slot::new(index, position);
                match record.state {
                    State::Removed => removed.push((record.id, slot)),
                    _ => {
                        repeats.extend(store.ids.insert(record.id, slot).map(|first| (first, slot)))
                    }
                }
            }
        }
        store.len -= removed.len();
        removed
            .into_iter()
            .for_each(|(id, slot)| _ = store.ids.insert(id, slot));
        for (first, again) in repeats {
            let (id, start) = (self.store.record(again).id, self.offset(again));
            let lines = (self.text.line(self.offset(first)), self.text.line(start));
            let message = format!(
                "duplicate id #{id}: it is defined on line {} and again on line {}",
                lines.0, lines.1
            );
            if !recover {
                return Err(Error::new(ErrorKind::DuplicateId, message)
                    .at(self.text.position(start))
                    .about(Some(id), None)
                    .with_recovery_hint());
            }
            let issue = Issue::new(
                IssueKind::LeftOut,
                format!("left out the second of a {message}"),
                Some(lines.1),
            );
            issues.push(Issue {
                instance: Some(id),
                ..issue
            });
            self.store.set_state(again, State::Removed);
        }
        Ok(())
    }

    fn offset(&self, slot: Slot) -> usize {
        self.store.segments[slot.segment()]
            .offset(self.store.record(slot))
            .unwrap_or(0)
    }

    fn shape_complex_records(&mut self) {
        for segment in &mut self.store.segments {
            for position in 0..segment.records.len() {
                if segment.records[position].shape == ShapeIndex::COMPLEX {
                    let parts = segment
                        .root(&segment.records[position], &self.text)
                        .members();
                    let entities = parts.map(|part| {
                        part.symbol()
                            .and_then(|name| self.dictionary.symbols().get(name).entity)
                    });
                    let entities = entities
                        .map(|entity| entity.unwrap_or(EntityIndex::NONE))
                        .collect();
                    segment.records[position].shape =
                        self.shapes.intern(&self.dictionary, entities);
                }
            }
        }
    }

    /// Marks the records that have a fault, and respells values that have one clear meaning.
    fn check(&mut self, sound: &[Vec<bool>]) -> Tally<Misspelling> {
        let mut misspellings = Tally::default();
        let segments = self.store.segments.iter().enumerate();
        let verdicts = threads::map(self.threads, segments, |(index, segment)| {
            Verdicts::of(
                self,
                index,
                segment,
                sound.get(index).map_or(&[], Vec::as_slice),
            )
        });
        for (index, verdicts) in verdicts.into_iter().enumerate() {
            misspellings.merge(verdicts.misspellings);
            self.last_id = self.last_id.max(verdicts.largest_reference);
            for position in verdicts.suspects {
                self.store
                    .set_suspect(Slot::new(index, position.into()), true);
            }
            let segment = &mut self.store.segments[index];
            let base = segment.tape.0.len();
            segment.tape.0.extend(verdicts.respelt.0);
            for (position, offset) in verdicts.moved {
                segment.records[usize::from(position)].tape = base as u32 + offset;
            }
        }
        misspellings
    }
}

/// What checking one segment found.
#[derive(Default)]
struct Verdicts {
    suspects: Vec<u16>,
    /// New words for some records, and for each its position and its offset in them.
    respelt: Tape,
    moved: Vec<(u16, u32)>,
    misspellings: Tally<Misspelling>,
    largest_reference: u64,
}

impl Verdicts {
    fn of(population: &Population, index: usize, segment: &Segment, sound: &[bool]) -> Self {
        let mut verdicts = Self::default();
        let mut checker = Checker::new(population);
        for (position, record) in segment.live() {
            let is_sound = sound.get(position) == Some(&true);
            // A debug build checks the claim.
            if is_sound && !cfg!(debug_assertions) {
                continue;
            }
            let root = segment.root(record, &population.text);
            if !checker.record(
                Handle::new(population, Slot::new(index, position)),
                population.shape(record.shape),
                root,
            ) {
                debug_assert!(!is_sound, "#{} was vouched for", record.id);
                verdicts.suspects.push(position as u16);
                verdicts.largest_reference =
                    root.references().fold(verdicts.largest_reference, u64::max);
            }
            if checker.misspelt.is_empty() && checker.overridden == 0 {
                continue;
            }
            let respelt = checker
                .misspelt
                .iter()
                .filter_map(|it| it.meaning.warning());
            let overridden = std::mem::take(&mut checker.overridden);
            for warning in respelt.chain(std::iter::repeat_n(Misspelling::Overridden, overridden)) {
                let offset = segment.offset(record).unwrap_or(0);
                verdicts.misspellings.add(warning, offset, Some(record.id));
            }
            if let Some(words) = respell::apply(root, &mut checker.misspelt) {
                debug_assert!(!is_sound, "#{} was vouched for", record.id);
                verdicts
                    .moved
                    .push((position as u16, verdicts.respelt.0.len() as u32));
                verdicts.respelt.0.extend(words.0);
            }
        }
        verdicts
    }
}

#[cfg(test)]
mod tests {
    use std::convert::Infallible;

    use super::*;
    use crate::Value;

    /// Builds nodes from their ids, offsets and the ids that they refer to.
    fn build(nodes: &[(u64, Option<usize>, u64)]) -> Result<Population> {
        let schema = "SCHEMA s; ENTITY node; next : node; END_ENTITY; END_SCHEMA;";
        let unit = express_parser::check(&express_parser::Sources::from_text("s.exp", schema));
        let dictionary = express_codegen::lower(&unit.unwrap());
        let mut builder = Builder::default();
        for &(id, offset, next) in nodes {
            let Ok(_) = builder.add::<Infallible>(offset, |words| {
                words.verbatim(&dictionary, &Value::List(vec![Value::Reference(next)]));
                Ok((id, EntityIndex(0).into()))
            });
        }
        let text = Text::new(b"any\nkind of\ntext".to_vec());
        builder.finish(&dictionary, text, &ReadOptions::new(), &mut Vec::new())
    }

    #[test]
    fn records_keep_their_ids_and_positions_and_are_checked() {
        let population = build(&[(30, Some(12), 7), (7, Some(4), 9), (9, None, 99)]).unwrap();
        let lines = [30, 7, 9].map(|id| population.find(id).unwrap().line());
        assert_eq!(lines, [Some(3), Some(2), None]);
        assert_eq!(Vec::from_iter(population.suspects().map(|it| it.id())), [9]);
        assert_eq!(population.last_id, 99);
    }

    #[test]
    fn a_repeated_id_is_refused_with_both_lines() {
        let error = build(&[(1, Some(0), 1), (1, Some(4), 1)]).err().unwrap();
        assert!(error.message().contains("on line 1 and again on line 2"));
    }
}
