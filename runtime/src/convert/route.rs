//! Finds the tables that lead from one release of a schema to another.
//!
//! It serves ifc-schema and `cargo xtask regen`, and changes with them.

use std::ops::Range;

use crate::Dictionary;

/// Releases of one schema, by their positions in the order in which they were added.
pub trait Releases {
    /// How many there are. There is at least one.
    fn count(&self) -> usize;

    /// The release before this one, with which it shares a table in each direction.
    fn follows(&self, release: usize) -> Option<usize>;

    /// The name of its schema.
    fn name(&self, release: usize) -> &str;

    /// Its schema, which may have to be decoded first.
    fn dictionary(&self, release: usize) -> &Dictionary;
}

/// One conversion on the way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Leg {
    /// The releases from which and to which its table leads; `None` to go by names alone.
    pub table: Option<(usize, usize)>,
    /// The release that it ends in; `None` for the last leg, which ends in the target.
    pub to: Option<usize>,
}

/// The conversions from one schema to another. A release that has no table counts as any other
/// schema does: it goes by way of the [`nearest`] one that has.
pub fn legs(releases: &dyn Releases, source: &Dictionary, target: &Dictionary) -> Vec<Leg> {
    let by_names = Leg {
        table: None,
        to: None,
    };
    let (from, to) = (nearest(releases, source), nearest(releases, target));
    let (is_from_release, is_to_release) = (
        releases.name(from) == source.name(),
        releases.name(to) == target.name(),
    );
    if source.name() == target.name() || (from == to && !is_to_release) {
        return vec![by_names];
    }
    let (behind, ahead) = (history(releases, from), history(releases, to));
    let mut down = Vec::from_iter(behind.iter().copied().take_while(|it| !ahead.contains(it)));
    let up = Vec::from_iter(
        ahead
            .iter()
            .copied()
            .rev()
            .filter(|it| !behind.contains(it)),
    );
    // Before a branch was added, its files went straight up. Going down first would lose what both branches have.
    if up
        .first()
        .is_some_and(|first| down.iter().all(|it| it > first))
    {
        down.clear();
    }

    let mut legs: Vec<Leg> = Vec::new();
    // A schema between two releases first becomes the nearer, by the table from the other.
    if !is_from_release && (!down.is_empty() || up.is_empty()) {
        let neighbours = candidates(releases, source)
            .filter(|&it| releases.follows(it) == Some(from) || releases.follows(from) == Some(it));
        let other = neighbours.min_by_key(|&it| distance(source, releases.dictionary(it)));
        legs.push(Leg {
            table: other.map(|other| (other, from)),
            to: Some(from),
        });
    }
    for release in down {
        legs.extend(releases.follows(release).map(|before| Leg {
            table: Some((release, before)),
            to: Some(before),
        }));
    }
    for release in up {
        legs.push(Leg {
            table: releases.follows(release).map(|before| (before, release)),
            to: Some(release),
        });
    }
    match legs.last_mut() {
        Some(last) if is_to_release && last.to == Some(to) => last.to = None,
        _ => legs.push(by_names),
    }
    legs
}

/// A release, and then each one before it.
pub fn history(releases: &dyn Releases, release: usize) -> Vec<usize> {
    std::iter::successors(Some(release), |&it| releases.follows(it)).collect()
}

/// Of the first release and those that have tables, the schema's own; or else the one from which it
/// differs in the fewest entities.
pub fn nearest(releases: &dyn Releases, schema: &Dictionary) -> usize {
    let all = 0..releases.count();
    let is_followed = |release: usize| all.clone().any(|it| releases.follows(it) == Some(release));
    let linked = all
        .clone()
        .filter(|&it| it == 0 || releases.follows(it).is_some() || is_followed(it));
    let own = linked
        .clone()
        .find(|&it| releases.name(it) == schema.name());
    own.or_else(|| {
        linked
            .filter(|it| candidates(releases, schema).contains(it))
            .min_by_key(|&it| distance(schema, releases.dictionary(it)))
    })
    .unwrap_or(0)
}

/// The releases whose tables may serve a schema that has none. For a release, they are those listed before it, so that
/// its way stays the same when more are added.
fn candidates(releases: &dyn Releases, schema: &Dictionary) -> Range<usize> {
    let own = (0..releases.count()).find(|&it| releases.name(it) == schema.name());
    0..own.unwrap_or(releases.count())
}

/// How many entities only one of two schemas has.
fn distance(one: &Dictionary, other: &Dictionary) -> usize {
    let lacking = |one: &Dictionary, other: &Dictionary| {
        one.entities()
            .filter(|it| other.entity(it.name()).is_none())
            .count()
    };
    lacking(one, other) + lacking(other, one)
}
