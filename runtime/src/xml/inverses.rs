//! Fills in the references that a file gives from their other end, by nesting an inverse attribute.

use express_dictionary::{AttributeIndex, Dictionary, EntityIndex, Form, Member, Shape};
use foldhash::{HashMap, HashSet};

use super::notes::{Note, Notes};
use crate::store::tape::{Cell, Kind, Tape, Target};
use crate::store::{Entry, Segment, ShapeIndex};

/// A reference that belongs in the record of `holder`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub holder: Target,
    attribute: AttributeIndex,
    pub target: Target,
    /// Whether the record may have it already.
    is_inverse: bool,
    offset: usize,
}

impl Link {
    pub fn inverse(
        holder: Target,
        attribute: AttributeIndex,
        target: Target,
        offset: usize,
    ) -> Self {
        Self {
            holder,
            attribute,
            target,
            is_inverse: true,
            offset,
        }
    }

    pub fn explicit(
        holder: Target,
        attribute: AttributeIndex,
        target: Target,
        offset: usize,
    ) -> Self {
        Self {
            is_inverse: false,
            ..Self::inverse(holder, attribute, target, offset)
        }
    }
}

/// Puts each link into its record. All ids have numbers by now.
pub(super) fn fill(
    dictionary: &Dictionary,
    segments: &mut [Segment],
    mut links: Vec<Link>,
    notes: &mut Notes<'_>,
) {
    links.sort_by_key(|link| link.holder.id());
    let groups = links.chunk_by(|one, other| one.holder == other.holder);
    let mut by_holder: HashMap<Option<u64>, &[Link]> =
        groups.map(|it| (it[0].holder.id(), it)).collect();
    let mut words: Tape = Tape::default();
    for segment in segments {
        for position in 0..segment.records.len() {
            let record: Entry = segment.records[position];
            let Some(links) = by_holder.remove(&Some(record.id)) else {
                continue;
            };
            let root: Cell<'_> = Cell::new(&[], &segment.tape.0[record.tape as usize..]);
            let complex: Option<Shape> =
                (record.shape == ShapeIndex::COMPLEX).then(|| shape_of(dictionary, root));
            let shape: &Shape = complex
                .as_ref()
                .unwrap_or(dictionary.shape(record.shape.entity()));
            for link in links
                .iter()
                .filter(|it| shape.position(it.attribute).is_none())
            {
                notes.add(Note::Contradicted, link.offset, Some(record.id));
            }
            if shape.is_unknown() {
                continue;
            }
            words.0.clear();
            words.record(dictionary, shape, |words, at| {
                let member: &Member = &shape.explicit[at];
                let own = links.iter().filter(|it| it.attribute == member.origin);
                match root.attribute(shape, at) {
                    Some(old) => merge(old, member, own, words, notes),
                    None => words.null(),
                }
            });
            segment.records[position].tape = segment.tape.0.len() as u32;
            segment.tape.0.extend_from_slice(&words.0);
        }
    }
    for link in by_holder.into_values().flatten() {
        notes.add(Note::DanglingInverse, link.offset, link.target.id());
    }
}

fn shape_of(dictionary: &Dictionary, root: Cell<'_>) -> Shape {
    let entity = |part: Cell<'_>| dictionary.symbols().get(part.symbol()?).entity;
    let parts: Vec<EntityIndex> = root.members().filter_map(entity).collect();
    Shape::complex(dictionary, &parts)
}

/// Appends an attribute's value with the links to it.
fn merge<'l>(
    old: Cell<'_>,
    member: &Member,
    links: impl Iterator<Item = &'l Link>,
    words: &mut Tape,
    notes: &mut Notes<'_>,
) {
    let mut links = links
        .filter_map(|link| Some((link, link.target.id()?)))
        .peekable();
    let is_unset: bool = old.kind() == Kind::Null;
    let Some(&(_, first)) = links.peek() else {
        return words.copy(old);
    };
    if matches!(member.form, Form::Aggregate(..)) && (is_unset || old.kind() == Kind::List) {
        let mut known: HashSet<u64> = old.references().collect();
        let (mark, mut count): (usize, usize) = (words.open(), old.members().len());
        old.members().for_each(|cell| words.copy(cell));
        for (_, id) in links.filter(|&(link, id)| known.insert(id) || !link.is_inverse) {
            words.reference(id);
            count += 1;
        }
        return words.close(mark, count);
    }
    match is_unset {
        true => words.reference(first),
        false => words.copy(old),
    }
    let agrees = |id: u64| {
        if is_unset {
            id == first
        } else {
            old.references().any(|it| it == id)
        }
    };
    for (link, _) in links.filter(|&(_, id)| !agrees(id)) {
        notes.add(Note::Contradicted, link.offset, link.holder.id());
    }
}
