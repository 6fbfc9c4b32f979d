//! Names what differs between two versions of one object.

use std::collections::{BTreeMap, BTreeSet};

use express_runtime::tools::Digests;
use express_runtime::{Instance, Model, Value};
use foldhash::HashSet;
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::placement::{Matrix, column};

use super::content::{Content, Difference, is_unordered};
use super::facts::{Facts, is_skipped};
use super::properties::{self, Stated};
use super::{Change, ChangeKind};
use crate::Answer;

/// The columns of a placement that are told: the third axis follows from the others.
const COLUMNS: [(usize, &str); 3] = [(3, "origin"), (0, "x axis"), (2, "z axis")];

type Pair<'f, 'm> = [&'f Facts<'m>; 2];

pub(super) struct Judge<'m> {
    content: Content<'m>,
    /// The objects that only their own model has.
    unpaired: HashSet<Instance<'m>>,
    changes: Vec<Change>,
}

fn name(instance: Instance<'_>) -> Option<&str> {
    instance.text("Name").ok()?
}

fn references(instances: &[Instance<'_>]) -> Value {
    match instances {
        [] => Value::Null,
        [only] => Value::Reference(only.instance_id()),
        _ => Value::List(
            instances
                .iter()
                .map(|it| Value::Reference(it.instance_id()))
                .collect(),
        ),
    }
}

/// What places a project on the map; nothing for any other object.
fn map_conversions(object: Instance<'_>) -> Vec<Instance<'_>> {
    if !object.is_a("IfcProject") {
        return Vec::new();
    }
    let all = object.model().instances_of("IfcCoordinateOperation");
    all.map(Vec::from_iter).unwrap_or_default()
}

fn models<'m>(pair: Pair<'_, 'm>) -> [&'m Model; 2] {
    pair.map(|it| it.instance.model())
}

impl<'m> Judge<'m> {
    pub fn new(digests: [Digests<'m>; 2], tolerance: f64, unpaired: [&[&Facts<'m>]; 2]) -> Self {
        let unpaired: HashSet<Instance<'m>> = unpaired
            .into_iter()
            .flatten()
            .map(|it| it.instance)
            .collect();
        Self {
            content: Content::new(digests, tolerance),
            unpaired,
            changes: Vec::new(),
        }
    }

    pub fn changes(&mut self, pair: Pair<'_, 'm>) -> Vec<Change> {
        let [old, new] = pair;
        if old.hashes.attributes != new.hashes.attributes {
            self.attributes(pair);
        }
        if old.hashes.properties != new.hashes.properties {
            self.properties(pair);
        }
        self.neighbour(ChangeKind::Type, pair.map(|it| it.type_object));
        self.neighbour(ChangeKind::Container, pair.map(|it| it.container));
        self.neighbour(ChangeKind::Parent, pair.map(|it| it.parent));
        if old.hashes.material != new.hashes.material {
            self.material(pair);
        }
        self.classifications(pair);
        self.placement(pair);
        self.place_on_map(pair);
        if old.hashes.shapes != new.hashes.shapes {
            self.deep(
                ChangeKind::Shape,
                pair,
                pair.map(|it| references(&it.shapes)),
            );
        }
        std::mem::take(&mut self.changes)
    }

    fn add(&mut self, kind: ChangeKind, name: Option<String>, [old, new]: [Answer; 2]) {
        self.changes.push(Change {
            kind,
            name,
            old,
            new,
        });
    }

    fn deep(&mut self, kind: ChangeKind, pair: Pair<'_, 'm>, values: [Value; 2]) {
        if let Some(Difference { place, old, new }) =
            self.content.values(models(pair), values.each_ref(), false)
        {
            self.add(kind, place, [old, new]);
        }
    }

    fn attributes(&mut self, pair: Pair<'_, 'm>) {
        let classes: [Answer; 2] =
            pair.map(|it| Answer::Text(it.instance.type_name().into_owned()));
        if classes[0] != classes[1] {
            self.add(ChangeKind::Class, None, classes);
        }
        let mut all: Vec<(&str, bool, [Value; 2])> = Vec::new();
        for (side, facts) in pair.iter().enumerate() {
            for (attribute, value) in facts
                .instance
                .explicit_values()
                .filter(|it| !is_skipped(it.0))
            {
                let index: usize = all
                    .iter()
                    .position(|it| it.0 == attribute.name())
                    .unwrap_or_else(|| {
                        all.push((
                            attribute.name(),
                            is_unordered(attribute),
                            [Value::Null, Value::Null],
                        ));
                        all.len() - 1
                    });
                all[index].2[side] = value;
            }
        }
        for (name, is_unordered, values) in all {
            if let Some(Difference { place, old, new }) =
                self.content
                    .values(models(pair), values.each_ref(), is_unordered)
            {
                let name: String =
                    place.map_or(name.to_owned(), |place| format!("{name}: {place}"));
                self.add(ChangeKind::Attribute, Some(name), [old, new]);
            }
        }
    }

    fn properties(&mut self, pair: Pair<'_, 'm>) {
        let sides: [BTreeMap<String, Stated>; 2] = pair.map(|it| properties::of(it.instance));
        for name in BTreeSet::from_iter(sides.iter().flat_map(BTreeMap::keys)) {
            let stated: [Option<&Stated>; 2] = sides.each_ref().map(|it| it.get(name));
            let mut told: [Answer; 2] =
                stated.map(|it| it.map_or(Answer::Null, |it| it.shown.clone()));
            if let [Some(old), Some(new)] = stated {
                let mut differs =
                    |a: &Value, b: &Value| self.content.values(models(pair), [a, b], false);
                let Some(difference) =
                    differs(&old.value, &new.value).or_else(|| differs(&old.unit, &new.unit))
                else {
                    continue;
                };
                if told[0] == told[1] || matches!(told[0], Answer::Reference(_)) {
                    told = [difference.old, difference.new];
                }
            }
            self.add(ChangeKind::Property, Some(name.clone()), told);
        }
    }

    /// A neighbour is the same if it has the same GlobalId; or if an exporter gave it a new one, and
    /// it has the same class and name.
    fn neighbour(&mut self, kind: ChangeKind, pair: [Option<Instance<'m>>; 2]) {
        let global_id = |it: Instance<'m>| it.text("GlobalId").ok().flatten();
        let is_same: bool = match pair {
            [Some(old), Some(new)]
                if self.unpaired.contains(&old) && self.unpaired.contains(&new) =>
            {
                (old.type_name(), name(old)) == (new.type_name(), name(new))
            }
            [old, new] => old.map(global_id) == new.map(global_id),
        };
        if !is_same {
            let [old, new]: [Option<&str>; 2] = pair.map(|it| it.and_then(name));
            let told = |it: Instance<'m>| match name(it).filter(|it| old != new && !it.is_empty()) {
                Some(name) => Answer::text(Some(name)),
                None => Answer::Text(format!(
                    "{} {}",
                    name(it).unwrap_or(&it.type_name()),
                    global_id(it).unwrap_or_default()
                )),
            };
            self.add(kind, None, pair.map(|it| it.map_or(Answer::Null, told)));
        }
    }

    fn place_on_map(&mut self, pair: Pair<'_, 'm>) {
        let values: [Value; 2] = pair.map(|it| references(&map_conversions(it.instance)));
        if let Some(Difference { place, old, new }) =
            self.content.values(models(pair), values.each_ref(), true)
        {
            self.add(
                ChangeKind::Placement,
                place.or(Some("map conversion".to_owned())),
                [old, new],
            );
        }
    }

    /// By the names of the materials, if those tell.
    fn material(&mut self, pair: Pair<'_, 'm>) {
        let names: [Answer; 2] = pair.map(|facts| {
            let materials = facts.instance.materials().unwrap_or_default();
            match &materials[..] {
                [] => Answer::Null,
                [only] => Answer::text(only.name),
                _ => Answer::List(materials.iter().map(|it| Answer::text(it.name)).collect()),
            }
        });
        let count: usize = self.changes.len();
        self.deep(
            ChangeKind::Material,
            pair,
            pair.map(|it| references(it.material.as_slice())),
        );
        if self.changes.len() > count && names[0] != names[1] {
            self.changes.pop();
            self.add(ChangeKind::Material, None, names);
        }
    }

    fn classifications(&mut self, pair: Pair<'_, 'm>) {
        if pair.iter().all(|it| it.classifications.is_empty()) {
            return;
        }
        let codes: [Answer; 2] = pair.map(|facts| {
            let classes = facts
                .instance
                .classifications()
                .unwrap_or_default()
                .into_iter();
            let texts = classes.map(|it| {
                Vec::from_iter([it.system_name, it.code, it.name].into_iter().flatten()).join(" ")
            });
            Answer::List(
                BTreeSet::from_iter(texts)
                    .into_iter()
                    .map(Answer::Text)
                    .collect(),
            )
        });
        if codes[0] != codes[1] {
            self.add(ChangeKind::Classification, None, codes);
        }
    }

    /// In the project's coordinates; as it is written, if it cannot be worked out.
    fn placement(&mut self, pair: Pair<'_, 'm>) {
        let vector = |matrix: &Matrix, index: usize| {
            Answer::List(
                column(matrix, index)
                    .map(|it| Answer::Real((it * 1e9).round() / 1e9))
                    .into(),
            )
        };
        match pair.map(|it| (it.placement, it.matrix)) {
            [(_, Some(old)), (_, Some(new))] => {
                for (index, name) in COLUMNS {
                    if !(0..3).all(|row| self.content.is_near(old[row][index], new[row][index])) {
                        self.add(
                            ChangeKind::Placement,
                            Some(name.to_owned()),
                            [vector(&old, index), vector(&new, index)],
                        );
                    }
                }
            }
            [(None, _), (_, Some(_))] | [(_, Some(_)), (None, _)] => {
                let origins: [Answer; 2] =
                    pair.map(|it| it.matrix.map_or(Answer::Null, |it| vector(&it, 3)));
                self.add(
                    ChangeKind::Placement,
                    Some(COLUMNS[0].1.to_owned()),
                    origins,
                );
            }
            _ => self.deep(
                ChangeKind::Placement,
                pair,
                pair.map(|it| references(it.placement.as_slice())),
            ),
        }
    }
}
