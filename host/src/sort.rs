//! A stable sort that is compiled once. Each use of the standard one compiles thousands of lines anew, which
//! pays only where sorting is hot.

use std::cmp::Ordering;

/// As `sort_by_key`.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

/// As `sort_by`.
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut sources: Vec<usize> = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    for start in 0..items.len() {
        // Each swap fills one place of a cycle, which is then marked as its own source.
        let mut place: usize = start;
        loop {
            let source: usize = std::mem::replace(&mut sources[place], place);
            if source == start || source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

#[test]
fn it_sorts_as_the_standard_one_does() {
    for count in 0..40 {
        let mut ours: Vec<_> = (0..count).map(|it| ((it * it + count) % 7, it)).collect();
        let mut theirs = ours.clone();
        by_key(&mut ours, |it| it.0);
        theirs.sort_by_key(|it| it.0);
        assert_eq!(ours, theirs);
    }
}
