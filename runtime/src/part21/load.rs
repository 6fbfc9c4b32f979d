//! Makes a model of a file: scans it, indexes the ids, and checks every record.

use super::file::Section;
use super::notes::Notes;
use super::records::COMPLEX;
use super::{digits, sections, statement};
use crate::dictionary::shape::NONE;
use crate::store::check::Checker;
use crate::store::ids::IdIndex;
use crate::store::tape::Tape;
use crate::store::{Segment, Slot, State};
use crate::{
    Dictionary, Error, ErrorKind, Instance, Issue, IssueKind, Model, Progress, Result, Source,
    parallel,
};

impl Model {
    /// Loads a file whose header has been read, with the options given then.
    ///
    /// # Errors
    /// If the file is cut off, ambiguous, not Part 21, in another schema or past a limit; in strict
    /// reading, also if it has any warning or fault.
    pub fn from_source(source: Source, dictionary: &Dictionary) -> Result<Self> {
        let schema_issue = check_schema(&source, dictionary)?;
        let path = source.path.clone();
        load(source, dictionary, schema_issue).map_err(|error| error.in_file(path.as_deref()))
    }

    /// Fills the index of ids. A repeated one is refused, or with `recover` left out.
    fn index(&mut self, largest_id: u64, recover: bool) -> Result<()> {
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
        store.ids = IdIndex::with_capacity(store.len, largest_id);
        let mut repeats = Vec::new();
        for (index, segment) in store.segments.iter().enumerate() {
            for (position, record) in segment.records.iter().enumerate() {
                let slot = Slot::new(index, position);
                repeats.extend(store.ids.insert(record.id, slot).map(|first| (first, slot)));
            }
        }
        for (first, again) in repeats {
            let (id, start) = (self.store.record(again).id, self.offset(again));
            let lines = (self.file.line(self.offset(first)), self.file.line(start));
            let message = format!(
                "duplicate id #{id}: it is defined on line {} and again on line {}",
                lines.0, lines.1
            );
            if !recover {
                return Err(Error::new(ErrorKind::DuplicateId, message)
                    .at(self.file.position(start))
                    .about(Some(id), None));
            }
            let issue = Issue::new(
                IssueKind::LeftOut,
                format!("left out the second of a {message}"),
                Some(lines.1),
            );
            self.notes.push(Issue {
                instance: Some(id),
                ..issue
            });
            self.store.record_mut(again).state = State::Removed;
            self.store.segments[again.segment()].changed = true;
            self.store.len -= 1;
        }
        self.last_id = largest_id.max(self.largest_external_id());
        Ok(())
    }

    fn offset(&self, slot: Slot) -> usize {
        self.store.segments[slot.segment()]
            .offset(self.store.record(slot))
            .unwrap_or(0)
    }

    /// A REFERENCE section gives ids to instances of other files, which new ones must not take.
    fn largest_external_id(&self) -> u64 {
        let text = &self.file.text;
        let kept = self
            .file
            .sections
            .iter()
            .filter_map(|section| match section {
                Section::Kept(range) => {
                    statement::literal(text, range.start, "REFERENCE").map(|_| range)
                }
                Section::Data { .. } => None,
            });
        let marks = kept.flat_map(|range| {
            memchr::memchr_iter(b'#', &text[range.clone()]).map(|at| range.start + at + 1)
        });
        marks
            .filter_map(|at| digits::number(text, at).0)
            .max()
            .unwrap_or(0)
    }

    fn shape_complex_records(&mut self) {
        for segment in &mut self.store.segments {
            for position in 0..segment.records.len() {
                if segment.records[position].shape == COMPLEX {
                    let parts = segment
                        .root(&segment.records[position], &self.file.text)
                        .members();
                    let entities = parts.map(|part| {
                        part.symbol()
                            .and_then(|name| self.dictionary.symbols().get(name).entity)
                    });
                    let entities = entities.map(|entity| entity.unwrap_or(NONE)).collect();
                    segment.records[position].shape =
                        self.shapes.intern(&self.dictionary, entities);
                }
            }
        }
    }

    /// Marks the records that have a fault, and respells values that have one clear meaning.
    fn check(&mut self, notes: &mut Notes) {
        let segments = self.store.segments.iter().enumerate();
        let verdicts = parallel::map(self.threads, segments, |(index, segment)| {
            Verdicts::of(self, index, segment)
        });
        for (index, verdicts) in verdicts.into_iter().enumerate() {
            notes.merge(verdicts.notes);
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
    }
}

/// What checking one segment found.
#[derive(Default)]
struct Verdicts {
    suspects: Vec<u16>,
    /// New words for some records, and for each its position and its offset in them.
    respelt: Tape,
    moved: Vec<(u16, u32)>,
    notes: Notes,
    largest_reference: u64,
}

impl Verdicts {
    fn of(model: &Model, index: usize, segment: &Segment) -> Self {
        let mut verdicts = Self::default();
        let mut checker = Checker::new(model);
        for (position, record) in segment.live() {
            let root = segment.root(record, &model.file.text);
            if !checker.record(
                Instance::new(model, Slot::new(index, position)),
                model.shape(record.shape),
                root,
            ) {
                verdicts.suspects.push(position as u16);
                verdicts.largest_reference =
                    root.references().fold(verdicts.largest_reference, u64::max);
            }
            if !checker.respellings.is_empty() {
                for note in checker
                    .respellings
                    .iter()
                    .filter_map(|respelling| respelling.note)
                {
                    verdicts
                        .notes
                        .add(note, segment.offset(record).unwrap_or(0), Some(record.id));
                }
                verdicts
                    .moved
                    .push((position as u16, verdicts.respelt.0.len() as u32));
                verdicts.respelt.0.extend(checker.respelt(root).0);
            }
        }
        verdicts
    }
}

/// Refuses a file of another schema, and warns of one that does not name this one exactly.
fn check_schema(source: &Source, dictionary: &Dictionary) -> Result<Option<Issue>> {
    let (header, schemas, own) = (
        &source.header,
        &dictionary.data().schemas,
        dictionary.name(),
    );
    if header.schema_names().any(|name| {
        schemas
            .iter()
            .any(|schema| schema.eq_ignore_ascii_case(name))
    }) {
        return Ok(None);
    }
    let named = header.schema_names().next().unwrap_or("no schema");
    let named = crate::store::fault::shortened(&named.escape_debug().to_string());
    if !source.options.any_schema && !schemas.iter().any(|schema| header.names_schema(schema)) {
        return Err(source.wrong_schema(&match header.schema_names().next() {
            Some(_) => {
                format!("open it with the `Model` of that schema, not with the one of {own}")
            }
            None => format!("to read it as {own}, use the option `any_schema`"),
        }));
    }
    let message = format!("FILE_SCHEMA names {named}, which is read as {own}");
    Ok(Some(Issue::new(
        IssueKind::SchemaName,
        message,
        Some(source.file.line(source.schema_offset())),
    )))
}

fn load(source: Source, dictionary: &Dictionary, schema_issue: Option<Issue>) -> Result<Model> {
    let Source {
        mut file,
        header,
        mut notes,
        options,
        ..
    } = source;
    let total = file.text.len() as u64;
    let body = sections::scan(&file, dictionary, &options)?;
    body.left_out
        .into_iter()
        .for_each(|range| file.blank(range));
    file.sections = body.sections;
    match body.end {
        Some(end) => file.end = end,
        None => file.close(body.open_section),
    }

    let mut model = Model::with_file(dictionary, file, header);
    model.threads = options.threads;
    model.notes = body.issues;
    model.store.segments = body.batch.segments;
    model.index(body.batch.largest_id, options.recover)?;
    if body.batch.has_complex {
        model.shape_complex_records();
    }
    notes.merge(body.batch.notes);
    model.check(&mut notes);

    let line = |offset: usize| model.file.line(offset);
    let problems = model.file.header.problems().into_iter();
    let header_issues = problems
        .map(|(message, offset)| Issue::new(IssueKind::Header, message, Some(line(offset))));
    model
        .notes
        .extend(notes.issues(line).chain(header_issues).chain(schema_issue));
    model.notes.sort_by_key(Issue::line);
    if let Some(report) = &options.progress {
        report(Progress { done: total, total });
    }

    let first_issue = || {
        model
            .notes
            .first()
            .cloned()
            .or_else(|| model.suspects().flat_map(|suspect| suspect.issues()).next())
    };
    match options.strict.then(first_issue).flatten() {
        Some(issue) => {
            let error = Error::new(
                ErrorKind::NotClean,
                format!("refused by strict reading: {}", issue.message),
            );
            Err(error.about(issue.instance, issue.line))
        }
        None => Ok(model),
    }
}
