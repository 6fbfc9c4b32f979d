//! Gives each instance a number. `i42` keeps its own; all others follow the largest of those, in the
//! order in which the file first has them.

use foldhash::{HashMap, HashSet};

use super::read::Piece;
use crate::issue::{Issue, IssueKind, shortened};
use crate::store::tape::{Cell, PAYLOAD_MAX, Target};
use crate::store::text::Text;

/// The number in an id such as `i42`. `i042` is another id, so it has none.
#[inline]
pub(super) fn number(id: &str) -> Option<u64> {
    match id.as_bytes() {
        [b'i', b'0'] => Some(0),
        [b'i', b'1'..=b'9', ..] => id[1..].parse().ok(),
        _ => None,
    }
}

/// Numbers the instances of all pieces, and tells which number each undefined name has got.
pub(super) fn assign(pieces: &mut [Piece<'_>], text: &Text) -> Vec<Issue> {
    let mut free = free_numbers(pieces);
    let mut by_name: HashMap<&str, u32> = HashMap::default();
    let mut first_uses: Vec<(&str, u32, usize)> = Vec::new();
    let mut defined: HashSet<u32> = HashSet::default();
    for piece in pieces.iter_mut().filter(|piece| !piece.names.is_empty()) {
        let mut numbers: Vec<u32> = Vec::with_capacity(piece.names.len());
        for &(name, offset) in &piece.names {
            let known: Option<u32> = name.and_then(|name| by_name.get(name).copied());
            let number: u32 = known.or_else(|| free.next()).unwrap_or(PAYLOAD_MAX);
            if let (Some(name), None) = (name, known) {
                by_name.insert(name, number);
                first_uses.push((name, number, offset));
            }
            numbers.push(number);
        }
        for (slot, index) in std::mem::take(&mut piece.unnumbered) {
            let number: u32 = numbers[index as usize];
            piece.segments[slot.segment()].records[slot.position()].id = number.into();
            defined.extend(piece.names[index as usize].0.and(Some(number)));
        }
        for segment in &mut piece.segments {
            segment.tape.number_constructed(&numbers);
        }
        for target in piece
            .links
            .iter_mut()
            .flat_map(|it| [&mut it.holder, &mut it.target])
        {
            if let Target::Constructed(index) = *target {
                *target = Target::Id(numbers[index as usize].into());
            }
        }
    }
    let undefined = first_uses
        .into_iter()
        .filter(|(_, number, _)| !defined.contains(number));
    let issue = |(name, number, offset): (&str, u32, usize)| {
        let name: String = shortened(name).escape_debug().to_string();
        let message: String =
            format!("no instance has the id `{name}`; references to it lead to #{number}");
        Issue::new(IssueKind::Spelling, message, Some(text.line(offset)))
    };
    undefined.map(issue).collect()
}

/// Numbers that no instance has or refers to. Each must fit in the word that waits for it, so above
/// a very large id the gaps are used.
fn free_numbers(pieces: &[Piece<'_>]) -> impl Iterator<Item = u32> + use<> {
    let largest: u64 = pieces.iter().map(|it| it.largest).max().unwrap_or(0);
    let wanted: usize = pieces.iter().map(|it| it.names.len()).sum();
    let mut taken: HashSet<u64> = HashSet::default();
    let has_room: bool = wanted == 0 || largest.saturating_add(wanted as u64) < PAYLOAD_MAX.into();
    for piece in pieces.iter().filter(|_| !has_room) {
        for segment in &piece.segments {
            for record in &segment.records {
                taken.insert(record.id);
                taken.extend(Cell::new(&[], &segment.tape.0[record.tape as usize..]).references());
            }
        }
        let ends = piece.links.iter().flat_map(|it| [it.holder, it.target]);
        taken.extend(ends.filter_map(Target::id));
    }
    let first: u32 = if has_room {
        (largest as u32).saturating_add(1)
    } else {
        1
    };
    (first..PAYLOAD_MAX).filter(move |&it| !taken.contains(&it.into()))
}
