//! Writes a model as XML: every instance at the top level under its own id, and every reference as `ref`.

mod frame;
mod record;
mod text;
mod value;
mod warning;

use std::io::{self, Write};
use std::sync::{Mutex, OnceLock};

use express_dictionary::{AttributeIndex, Dictionary, EntityIndex, Table};
use express_host::threads;

use self::warning::{Cause, Warning};
use super::layout::{Field, Layout};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{Issue, IssueKind, Tally};
use crate::model::Model;
use crate::population::{Handle, Population};
use crate::store::{Segment, Slot};

/// How many ids a refusal names.
const IDS_SHOWN: usize = 20;

/// What the threads share.
struct Plan<'m> {
    population: &'m Population,
    dictionary: &'m Dictionary,
    layout: Layout<'m>,
    fields: Table<EntityIndex, OnceLock<Vec<Field>>>,
}

struct Writer<'w, 'm> {
    plan: &'w Plan<'m>,
    dictionary: &'m Dictionary,
    out: &'w mut Vec<u8>,
    /// The instance and the attribute that are being written.
    id: u64,
    attribute: AttributeIndex,
    depth: usize,
    outcome: Outcome<'m>,
}

#[derive(Default)]
struct Outcome<'m> {
    warnings: Tally<Warning<'m>>,
    /// The instances that would not read back as they are.
    unwritable: Vec<u64>,
}

/// Refuses a model that would not read back.
pub(crate) fn check_writable(model: &Model) -> Result<()> {
    let refusal = |message: String| Error::new(ErrorKind::Unwritable, message);
    if let Some(doubt) = &model.origin.doubt {
        let message: String = format!(
            "XML would make a guess permanent: {}. Name the file's encoding, even if it is windows-1252",
            doubt.message
        );
        return Err(refusal(message).about(doubt.instance, doubt.line));
    }
    if let Some(stray) = model
        .notes
        .iter()
        .find(|it| it.kind == IssueKind::Unreadable)
    {
        let message: &str =
            "XML has no place for the unreadable text here; mend or remove it first";
        return Err(refusal(message.to_owned()).about(None, stray.line));
    }
    let (plan, mut scratch): (Plan<'_>, Vec<u8>) = (Plan::new(model), Vec::new());
    let mut writer: Writer<'_, '_> = plan.writer(&mut scratch);
    for instance in model.population.suspects() {
        writer.record(instance);
        writer.out.clear();
    }
    writer.outcome.into_result(&model.population).map(drop)
}

/// Writes a model that [`check_writable`] has passed, and tells what its XSD may object to.
pub(crate) fn write(model: &Model, out: &mut dyn Write) -> io::Result<Vec<Issue>> {
    let plan: Plan<'_> = Plan::new(model);
    let (start, end, mut issues): (Vec<u8>, String, Vec<Issue>) =
        frame::around(model, &plan.layout);
    let outcome: Mutex<Outcome<'_>> = Mutex::default();
    let segments: Vec<(usize, &Segment)> =
        model.population.store.segments.iter().enumerate().collect();
    let fill = |&(index, segment): &(usize, &Segment), bytes: &mut Vec<u8>| {
        let mut writer: Writer<'_, '_> = plan.writer(bytes);
        for (position, _) in segment.live() {
            writer.record(Handle::new(plan.population, Slot::new(index, position)));
        }
        if let Ok(mut all) = outcome.lock() {
            all.warnings.merge(writer.outcome.warnings);
            all.unwritable.extend(writer.outcome.unwritable);
        }
    };
    out.write_all(&start)?;
    threads::in_order(plan.population.threads, &segments, fill, &mut |bytes| {
        out.write_all(bytes)
    })?;
    let outcome: Outcome<'_> = outcome.into_inner().unwrap_or_default();
    issues.extend(
        outcome
            .into_result(plan.population)
            .map_err(io::Error::other)?,
    );
    out.write_all(end.as_bytes())?;
    out.flush()?;
    Ok(issues)
}

impl<'m> Plan<'m> {
    fn new(model: &'m Model) -> Self {
        let dictionary: &Dictionary = model.dictionary();
        Self {
            population: &model.population,
            dictionary,
            layout: Layout::of(dictionary),
            fields: dictionary.data().entities.map(|_| OnceLock::new()),
        }
    }

    fn writer<'w>(&'w self, out: &'w mut Vec<u8>) -> Writer<'w, 'm> {
        Writer {
            plan: self,
            dictionary: self.dictionary,
            out,
            id: 0,
            attribute: AttributeIndex::NONE,
            depth: if self.layout.is_default() { 2 } else { 1 },
            outcome: Outcome::default(),
        }
    }
}

impl Outcome<'_> {
    fn into_result(mut self, population: &Population) -> Result<Vec<Issue>> {
        let line = |id: Option<u64>| population.find(id?)?.line();
        self.unwritable.sort_unstable();
        self.unwritable.dedup();
        let Some(&first) = self.unwritable.first() else {
            let issues = self.warnings.issues(|_| 0).map(|(_, issue)| issue);
            return Ok(issues
                .map(|it| Issue {
                    line: line(it.instance),
                    ..it
                })
                .collect());
        };
        let ids: Vec<String> = self
            .unwritable
            .iter()
            .take(IDS_SHOWN)
            .map(|id| format!("#{id}"))
            .collect();
        let more: String = match self.unwritable.len() - ids.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let message: String = format!(
            "XML cannot hold the faults of {}{more}; mend or remove them, or save as Part 21",
            ids.join(", ")
        );
        Err(Error::new(ErrorKind::Unwritable, message).about(Some(first), line(Some(first))))
    }
}

impl Writer<'_, '_> {
    #[cold]
    fn warn(&mut self, cause: Cause) {
        let attribute = self.dictionary.data().attributes.get(self.attribute);
        let name = attribute.map(|it| (&*self.dictionary.entity_data(it.entity).name, &*it.name));
        self.outcome
            .warnings
            .add(Warning { cause, name }, 0, Some(self.id));
    }

    #[cold]
    fn refuse(&mut self) {
        self.outcome.unwritable.push(self.id);
    }

    #[inline]
    fn put(&mut self, pieces: &[&str]) {
        pieces
            .iter()
            .for_each(|piece| self.out.extend_from_slice(piece.as_bytes()));
    }

    /// Begins a line with `<name`.
    #[inline]
    fn start(&mut self, name: &[&str]) {
        self.out.resize(self.out.len() + 2 * self.depth, b' ');
        self.out.push(b'<');
        self.put(name);
    }

    /// Ends a start tag, and closes the element after the children that `children` writes.
    fn children(&mut self, name: &[&str], children: impl FnOnce(&mut Self)) {
        self.put(&[">\n"]);
        let first: usize = self.out.len();
        self.depth += 1;
        children(self);
        self.depth -= 1;
        if self.out.len() == first {
            self.out.truncate(first - ">\n".len());
            return self.put(&["/>\n"]);
        }
        self.start(&["/"]);
        self.put(name);
        self.put(&[">\n"]);
    }
}
