//! Sums up an instance and all that it refers to, whatever their ids and the order of their sets.

use std::hash::{BuildHasher, Hash};

use express_dictionary::reflect::{AggregateKind, AttributeDef, Type};
use express_dictionary::{AttributeIndex, Shape};
use foldhash::HashMap;
use foldhash::quality::FixedState;

use crate::model::{Instance, Model};
use crate::population::{Handle, Population};
use crate::store::ShapeIndex;
use crate::store::tape::{Cell, Kind};

/// What an instance comes to. Only those of one dictionary can be compared.
#[derive(Debug, Clone, Copy, Default)]
pub struct Digest {
    /// The same for instances with exactly the same content. Never zero.
    pub hash: u64,
    /// A sum of its reals, so that instances with nearly the same content sort next to each other.
    pub weight: f64,
}

#[derive(Clone, Copy)]
enum Role {
    Skipped,
    Ordered,
    Unordered,
}

/// The digests of one model, each worked out once.
pub struct Digests<'m> {
    population: &'m Population,
    skipped: Vec<AttributeIndex>,
    /// For each shape, the role of each attribute.
    roles: HashMap<ShapeIndex, std::sync::Arc<[Role]>>,
    known: Vec<Vec<Digest>>,
    depth: usize,
}

fn mix(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value) | 1
}

impl<'m> Digests<'m> {
    /// How long a chain of references is followed. That takes up to a kilobyte of stack for each.
    pub const MAX_DEPTH: usize = 10_000;

    /// Digests that leave some attributes out.
    pub fn new(model: &'m Model, skipped: &[AttributeDef<'_>]) -> Self {
        let population: &Population = &model.population;
        Self {
            population,
            skipped: skipped
                .iter()
                .map(|it| model.dictionary().attribute(it.index()).origin)
                .collect(),
            roles: HashMap::default(),
            known: vec![Vec::new(); population.store.segments.len()],
            depth: 0,
        }
    }

    /// The digest of an instance of the model. In a cycle, or past the limit, it equals no other.
    pub fn of(&mut self, instance: Instance<'m>) -> Digest {
        self.instance(instance.handle())
    }

    fn instance(&mut self, instance: Handle<'m>) -> Digest {
        let (segment, position): (usize, usize) =
            (instance.slot.segment(), instance.slot.position());
        let unique = || Digest {
            hash: mix((std::ptr::from_ref(instance.population), instance.slot)),
            weight: 0.0,
        };
        let Some(known) = self
            .known
            .get_mut(segment)
            .filter(|_| self.depth < Self::MAX_DEPTH)
        else {
            return unique();
        };
        if known.is_empty() {
            known.resize(
                self.population.store.segments[segment].records.len(),
                Digest::default(),
            );
        }
        if known[position].hash != 0 {
            return known[position];
        }
        known[position] = unique();
        self.depth += 1;
        let digest: Digest = self.record(instance);
        self.depth -= 1;
        self.known[segment][position] = digest;
        digest
    }

    fn record(&mut self, instance: Handle<'m>) -> Digest {
        let (index, root, _) = instance.open();
        let shape: &Shape = instance.shape();
        if shape.is_complex() || root.members().len() != shape.explicit.len() || shape.is_unknown()
        {
            let Digest { hash, weight } = self.value(root, false);
            return Digest {
                hash: mix((hash, &shape.leaves)),
                weight,
            };
        }
        let roles = self.roles.entry(index).or_insert_with(|| {
            let role = |attribute: AttributeDef<'_>| match attribute.data_type().resolved() {
                _ if self
                    .skipped
                    .contains(&instance.dictionary().attribute(attribute.index()).origin) =>
                {
                    Role::Skipped
                }
                Type::Aggregate(of)
                    if matches!(of.kind(), AggregateKind::Set | AggregateKind::Bag) =>
                {
                    Role::Unordered
                }
                _ => Role::Ordered,
            };
            AttributeDef::all(instance.dictionary(), &shape.explicit)
                .map(role)
                .collect()
        });
        let mut all: Digest = Digest {
            hash: mix(index),
            weight: 0.0,
        };
        for (cell, role) in root.members().zip(roles.clone().iter()) {
            if !matches!(role, Role::Skipped) {
                let one: Digest = self.value(cell, matches!(role, Role::Unordered));
                all = Digest {
                    hash: mix((all.hash, one.hash)),
                    weight: all.weight + one.weight,
                };
            }
        }
        all
    }

    fn value(&mut self, cell: Cell<'m>, is_unordered: bool) -> Digest {
        let kind: Kind = cell.kind();
        let (content, weight): (u64, f64) = match kind {
            Kind::Reference => match self.population.follow(cell) {
                Some(instance) => return self.instance(instance),
                None => (0, 0.0),
            },
            Kind::Real => {
                // Adding zero takes the sign off -0.
                let real: f64 = cell.real().unwrap_or(0.0) + 0.0;
                (real.to_bits(), real)
            }
            Kind::List => {
                let (mut hash, mut weight): (u64, f64) = (0, 0.0);
                for member in cell.members() {
                    let one: Digest = self.value(member, false);
                    (hash, weight) = match is_unordered {
                        true => (hash.wrapping_add(one.hash), weight + one.weight),
                        // The factor tells (1, 2) from (2, 1).
                        false => (mix((hash, one.hash)), weight * 0.97 + one.weight),
                    };
                }
                (hash, weight)
            }
            Kind::Typed => {
                let inner: Digest = self.value(cell.inner(), false);
                (
                    mix((cell.keyword(&self.population.dictionary), inner.hash)),
                    inner.weight,
                )
            }
            Kind::Integer => (cell.integer().unwrap_or(0) as u64, 0.0),
            Kind::Logical => (cell.logical().unwrap_or_default() as u64, 0.0),
            Kind::Item => (mix(cell.symbol()), 0.0),
            Kind::Null | Kind::Derived => (0, 0.0),
            _ => (mix(cell.text()), 0.0),
        };
        Digest {
            hash: mix((kind as u8, content)),
            weight,
        }
    }
}
