//! A model of some of another's instances.

use std::ops::Range;

use express_dictionary::Dictionary;
use express_host::threads;

use crate::issue::Issue;
use crate::model::origin::Origin;
use crate::model::{Instance, Model};
use crate::population::Population;
use crate::population::builder::Builder;
use crate::store::tape::{Cell, Kind, Tape};
use crate::store::text::Text;
use crate::store::{Segment, ShapeIndex, Slot};
use crate::{ReadOptions, Result};

/// Whether the instance of an id is kept.
type Keeps<'a> = &'a (dyn Fn(u64) -> bool + Sync);

/// The instances that `keeps` says, under their own ids and in their order. An aggregate loses its
/// references to the others; any other such reference dangles.
///
/// # Errors
/// If there are more than a model can hold.
pub fn subset(model: &Model, keeps: Keeps<'_>) -> Result<Model> {
    let jobs: Range<usize> = 0..model.population.store.segments.len();
    let copies: Vec<Vec<Segment>> = threads::map(model.population.threads, jobs, |index| {
        copy_segment(model, index, keeps)
    });
    let segments: Vec<Segment> = copies.into_iter().flatten().collect();
    let options: ReadOptions = ReadOptions::new().threads(model.population.threads);
    let mut issues: Vec<Issue> = Vec::new();
    let mut population: Population =
        Builder::of(segments).finish(model.dictionary(), Text::default(), &options, &mut issues)?;
    population.last_id = population.last_id.max(model.population.last_id);
    let origin: Origin = Origin {
        doubt: model.origin.doubt.clone(),
        ..Origin::default()
    };
    Ok(Model {
        population,
        header: model.header.clone(),
        origin,
        notes: issues,
    })
}

fn copy_segment(model: &Model, index: usize, keeps: Keeps<'_>) -> Vec<Segment> {
    let is_lost = |cell: &Cell<'_>| {
        cell.id()
            .is_some_and(|id| !keeps(id) && model.find(id).is_some())
    };
    let mut segments: Vec<Segment> = Vec::new();
    for (position, record) in model.population.store.segments[index]
        .live()
        .filter(|(_, it)| keeps(it.id))
    {
        if !segments.last().is_some_and(|last| last.takes(None)) {
            segments.push(Segment::at(None));
        }
        let last: usize = segments.len() - 1;
        let (segment, instance): (&mut Segment, Instance<'_>) = (
            &mut segments[last],
            Instance::new(model, Slot::new(index, position)),
        );
        let is_complex: bool = instance.handle().shape().is_complex();
        let shape: ShapeIndex = if is_complex {
            ShapeIndex::COMPLEX
        } else {
            record.shape
        };
        segment.push(record.id, shape, None, segment.tape.0.len());
        // The lists of a record's parts and attributes are no aggregates.
        let frames: usize = 1 + usize::from(is_complex);
        copy(
            model.dictionary(),
            instance.handle().root(),
            frames,
            &is_lost,
            &mut segment.tape,
        );
    }
    segments
}

/// Appends a value so that it needs no text.
fn copy(
    dictionary: &Dictionary,
    cell: Cell<'_>,
    frames: usize,
    is_lost: &dyn Fn(&Cell<'_>) -> bool,
    out: &mut Tape,
) {
    match cell.kind() {
        Kind::Real => out.real(cell.real().unwrap_or(0.0)),
        Kind::String => out.inline(Kind::String, cell.text().unwrap_or_default()),
        Kind::Typed => {
            match cell.symbol() {
                Some(symbol) => out.typed(symbol),
                None => out.typed_unknown(cell.keyword(dictionary)),
            }
            copy(dictionary, cell.inner(), frames, is_lost, out);
        }
        Kind::List => {
            let (mark, mut count): (usize, usize) = (out.open(), 0);
            for member in cell.members().filter(|it| frames > 0 || !is_lost(it)) {
                copy(dictionary, member, frames.saturating_sub(1), is_lost, out);
                count += 1;
            }
            out.close(mark, count);
        }
        _ => out.copy(cell),
    }
}
