//! Which object of the old model is which of the new.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::hash::Hash;

use foldhash::HashMap;
use ifc_schema::query::placement::column;

use super::facts::Facts;

type Objects<'f, 'm> = Vec<&'f Facts<'m>>;

/// Objects that are not paired yet, and the pairs so far.
struct Pairing<'f, 'm> {
    old: Objects<'f, 'm>,
    new: Objects<'f, 'm>,
    pairs: Vec<[&'f Facts<'m>; 2]>,
}

/// The pairs, the removed and the added. Where a GlobalId repeats, those that are alike go together.
pub(super) fn by_global_id<'f, 'm>(
    old: &'f [Facts<'m>],
    new: &'f [Facts<'m>],
) -> (Vec<[&'f Facts<'m>; 2]>, Objects<'f, 'm>, Objects<'f, 'm>) {
    let mut pairing: Pairing<'f, 'm> = Pairing {
        old: old.iter().collect(),
        new: new.iter().collect(),
        pairs: Vec::new(),
    };
    pairing.join(false, |it| Some((it.global_id, it.hashes, origin(it))));
    pairing.join(false, |it| Some((it.global_id, class(it))));
    pairing.join(false, |it| Some(it.global_id));
    pairing
        .pairs
        .sort_by_key(|[_, new]| new.instance.instance_id());
    (pairing.pairs, pairing.old, pairing.new)
}

/// Pairs of one class that are the same in all else; or are the only ones with their name and place,
/// their shape and place, or their name.
pub(super) fn by_content<'f, 'm>(
    removed: &[&'f Facts<'m>],
    added: &[&'f Facts<'m>],
) -> Vec<[&'f Facts<'m>; 2]> {
    let mut pairing: Pairing<'f, 'm> = Pairing {
        old: removed.to_vec(),
        new: added.to_vec(),
        pairs: Vec::new(),
    };
    let name = |it: &Facts<'m>| it.name.filter(|name| !name.is_empty());
    pairing.join(false, |it| Some((it.hashes, origin(it))));
    pairing.join(true, |it| Some((class(it), name(it)?, origin(it))));
    pairing.join(true, |it| {
        Some((
            class(it),
            Some(it.hashes.shapes).filter(|&it| it != 0)?,
            origin(it),
        ))
    });
    pairing.join(true, |it| Some((class(it), name(it)?)));
    pairing
        .pairs
        .sort_by_key(|[_, new]| new.instance.instance_id());
    pairing.pairs
}

fn class<'m>(facts: &Facts<'m>) -> Cow<'m, str> {
    facts.instance.type_name()
}

/// In ten-thousandths of the unit.
fn origin(facts: &Facts<'_>) -> Option<[i64; 3]> {
    facts
        .matrix
        .map(|matrix| column(&matrix, 3).map(|it| (it * 1e4).round() as i64))
}

impl<'f, 'm> Pairing<'f, 'm> {
    /// Pairs the objects that have one key, in order; or if they must be `alone`, where no others have it.
    fn join<K: Hash + Eq>(&mut self, alone: bool, key: impl Fn(&Facts<'m>) -> Option<K>) {
        let mut groups: HashMap<K, (usize, VecDeque<usize>)> = HashMap::default();
        for (index, key) in self
            .new
            .iter()
            .enumerate()
            .filter_map(|(index, it)| Some((index, key(it)?)))
        {
            groups.entry(key).or_default().1.push_back(index);
        }
        for key in self.old.iter().filter(|_| alone).filter_map(|it| key(it)) {
            groups.entry(key).or_default().0 += 1;
        }
        let mut rest: Vec<Option<&'f Facts<'m>>> = self.new.drain(..).map(Some).collect();
        self.old.retain(|&old| {
            let group = key(old).and_then(|key| groups.get_mut(&key));
            let group = group.filter(|(olds, news)| !alone || (*olds, news.len()) == (1, 1));
            let new: Option<&'f Facts<'m>> =
                group.and_then(|(_, news)| rest[news.pop_front()?].take());
            self.pairs.extend(new.map(|new| [old, new]));
            new.is_none()
        });
        self.new.extend(rest.into_iter().flatten());
    }
}
