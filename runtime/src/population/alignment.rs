//! Which values of a record with too few or too many belong for certain to the attribute in their place.
//!
//! Part 21 tells attributes apart by position alone. The usual cause of a wrong count is that the last
//! attributes are missing, or that values were appended. That is assumed, unless the record fits its entity
//! better with the difference at an earlier place. From the earliest such place on, no value is certain.

use express_dictionary::{Member, Placement};

use super::check::Checker;
use super::handle::Handle;
use crate::store::tape::{Cell, Kind};

/// What a mandatory attribute without a value counts against a way of reading a record.
const MISSING: usize = 1;
/// What a value of the wrong type counts. Exporters leave values out more often than they mistype them.
const MISTYPED: usize = 2;

impl Handle<'_> {
    /// Whether the value at a position of its explicit attributes may be that of another attribute.
    #[inline]
    pub fn is_uncertain(&self, position: usize) -> bool {
        self.is_suspect() && is_uncertain(*self, position)
    }

    /// Whether that is so for any position.
    #[cfg(feature = "convert")]
    pub fn has_uncertain_values(&self) -> bool {
        (0..self.shape().explicit.len()).any(|position| self.is_uncertain(position))
    }
}

#[cold]
fn is_uncertain(instance: Handle<'_>, position: usize) -> bool {
    let (shape, root) = (instance.shape(), instance.root());
    let (members, values, position): (Vec<&Member>, Option<Cell<'_>>, usize) =
        match shape.explicit.get(position).and_then(|it| it.place) {
            Some(Placement { part, position }) => (
                shape.part(part).map(|(_, member)| member).collect(),
                root.members().nth(part).map(Cell::inner),
                position,
            ),
            None if shape.is_complex() => return false,
            None => (shape.explicit.iter().collect(), Some(root), position),
        };
    let Some(values) = values.filter(|it| it.members().len() != members.len()) else {
        return false;
    };
    let values: Vec<Cell<'_>> = values.members().collect();
    position < values.len()
        && first_uncertain(instance, &members, &values).is_some_and(|first| first <= position)
}

/// The earliest position at which an attribute can be passed over, or a value dropped, in a best way of
/// reading the record; `None` if it is as good to do so only at the end.
fn first_uncertain(
    instance: Handle<'_>,
    members: &[&Member],
    values: &[Cell<'_>],
) -> Option<usize> {
    let (pairs, gaps) = (
        members.len().min(values.len()),
        members.len().abs_diff(values.len()),
    );
    let is_short: bool = values.len() < members.len();
    let mut checker = Checker::new(instance.population);
    // The cost of the pair with this number, after so many gaps.
    let mut pair_cost = |pair: usize, passed: usize| {
        let (member, value) = if is_short {
            (members[pair + passed], values[pair])
        } else {
            (members[pair], values[pair + passed])
        };
        match checker.attribute(member, value) {
            Ok(()) => 0,
            Err(_) if value.kind() == Kind::Null => MISSING,
            Err(_) => MISTYPED,
        }
    };
    let gap_cost = |position: usize| {
        let is_needed = is_short && !members[position].optional && !members[position].derived;
        if is_needed { MISSING } else { 0 }
    };

    // The loop goes from the last pair to the first. `rest[passed]` is the least cost of all from the
    // pair at hand on, if so many gaps lie before it.
    let mut rest: Vec<usize> = vec![0; gaps + 1];
    for passed in (0..gaps).rev() {
        rest[passed] = gap_cost(pairs + passed) + rest[passed + 1];
    }
    let (mut with_gaps_at_end, mut first_gap) = (rest[0], pairs);
    for pair in (0..pairs).rev() {
        with_gaps_at_end += pair_cost(pair, 0);
        for passed in (0..=gaps).rev() {
            rest[passed] += pair_cost(pair, passed);
            let with_gap = rest.get(passed + 1).map(|it| it + gap_cost(pair + passed));
            if let Some(with_gap) = with_gap.filter(|&cost| cost <= rest[passed]) {
                rest[passed] = with_gap;
                if passed == 0 {
                    first_gap = pair;
                }
            }
        }
    }
    (rest[0] < with_gaps_at_end).then_some(first_gap)
}
