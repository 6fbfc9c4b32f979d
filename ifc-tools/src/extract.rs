//! Some objects as a model of their own.

use std::collections::BTreeMap;

use express_runtime::reflect::EntityDef;
use express_runtime::{Error, ErrorKind, Instance, Model, Result, Value, tools};
use foldhash::HashMap;
use ifc_schema::author::rebase::Rebase;
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::ownership::{
    PARTS, anchor, inverse, mandatory_inverses, placements_need_products, with_children,
};
use ifc_schema::query::relation::{CONTAINS, FILLS, GROUPS, Relation};

/// A model of some instances, with their ids.
///
/// It has their parts and openings, the contents of a spatial element and the members of a group; the
/// project with its units and contexts, and the way down from it; and the types, properties, materials,
/// classifications, styles and layers of all those. A relationship is cut to what is kept.
///
/// # Errors
/// If an instance is of another model, or a relationship on the way is faulty.
pub fn extract<'m>(model: &'m Model, instances: &[Instance<'m>]) -> Result<Model> {
    if let Some(stranger) = instances.iter().find(|it| !std::ptr::eq(it.model(), model)) {
        return Err(Error::new(
            ErrorKind::NotFound,
            format!("#{} is of another model", stranger.instance_id()),
        ));
    }
    let mut objects: Vec<Instance<'m>> =
        with_children(instances, &[&PARTS[..], &[CONTAINS, GROUPS]].concat())?;
    objects.extend(model.project());
    let mut kept: Kept<'m> = Kept {
        ids: Ids::default(),
        pending: Vec::new(),
        roles: HashMap::default(),
    };
    objects
        .into_iter()
        .try_for_each(|it| kept.add_with_parents(it))?;
    let rebases: Vec<Rebase> = match placements_need_products(model) {
        true => kept.rebase(),
        false => Vec::new(),
    };
    kept.close()?;
    let mut part: Model = tools::subset(model, &|id| kept.ids.contains(id))?;
    rebases.iter().try_for_each(|it| it.apply(&mut part))?;
    Ok(part)
}

/// How the instances of an entity come to be kept.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    /// When something that is kept refers to one.
    Referred,
    /// Also when something in this attribute is kept.
    Anchored(&'static str),
    /// Also when some object is kept at each of its ends.
    Between,
}

struct Role<'m> {
    tie: Tie,
    is_object: bool,
    mandatory_inverses: Vec<&'m str>,
}

/// A set of ids, 64 to an entry: those that are kept lie in runs, so it stays in the processor's cache.
#[derive(Default)]
struct Ids(HashMap<u64, u64>);

impl Ids {
    fn contains(&self, id: u64) -> bool {
        self.0
            .get(&(id / 64))
            .is_some_and(|bits| bits & 1 << (id % 64) != 0)
    }

    /// Whether it is new.
    fn insert(&mut self, id: u64) -> bool {
        let (bits, bit): (&mut u64, u64) = (self.0.entry(id / 64).or_default(), 1 << (id % 64));
        std::mem::replace(bits, *bits | bit) & bit == 0
    }
}

struct Kept<'m> {
    ids: Ids,
    /// What is kept, but has not yet brought along what it needs.
    pending: Vec<Instance<'m>>,
    roles: HashMap<Option<u32>, Role<'m>>,
}

impl<'m> Kept<'m> {
    fn has(&self, instance: Instance<'m>) -> bool {
        self.ids.contains(instance.instance_id())
    }

    fn add(&mut self, instance: Instance<'m>) -> bool {
        let is_new: bool = self.ids.insert(instance.instance_id());
        self.pending.extend(is_new.then_some(instance));
        is_new
    }

    /// A door brings its wall only if it has no container of its own.
    fn add_with_parents(&mut self, object: Instance<'m>) -> Result<()> {
        let mut above: Vec<Instance<'m>> = vec![object];
        while let Some(next) = above.pop() {
            if !self.add(next) {
                continue;
            }
            let count: usize = above.len();
            let parents = |relation: Relation| {
                relation
                    .above(next)
                    .filter_map(move |it| it.reference(relation.relating).transpose())
            };
            for parent in [CONTAINS].into_iter().chain(PARTS).flat_map(parents) {
                above.push(parent?);
            }
            if above.len() == count {
                above.extend(FILLS.parent(next)?);
            }
        }
        Ok(())
    }

    /// Keeps the placements that are relative to those of objects which are not kept, without these.
    fn rebase(&mut self) -> Vec<Rebase> {
        let mut rebases: Vec<Rebase> = Vec::new();
        for object in self.pending.clone() {
            // A placement that cannot be read brings along what it refers to, as any other instance does.
            let placement: Option<Instance<'m>> =
                object.reference("ObjectPlacement").unwrap_or_default();
            let rebase: Option<Rebase> =
                placement.and_then(|it| Rebase::plan(it, &|product| self.has(product)).ok()?);
            rebases.extend(rebase.filter(|it| self.ids.insert(it.placement)));
        }
        rebases
    }

    fn role(&mut self, instance: Instance<'m>) -> &Role<'m> {
        let entity: Option<EntityDef<'m>> = instance.entities().next();
        self.roles
            .entry(entity.map(|it| it.index().0))
            .or_insert_with(|| Role {
                tie: match anchor(instance) {
                    Some(attribute) => Tie::Anchored(attribute),
                    None if instance.is_a("IfcRelationship") => Tie::Between,
                    None => Tie::Referred,
                },
                is_object: instance.is_a("IfcObjectDefinition"),
                mandatory_inverses: entity.map(mandatory_inverses).unwrap_or_default(),
            })
    }

    fn close(&mut self) -> Result<()> {
        let mut needy: Vec<(Instance<'m>, &'m str)> = Vec::new();
        let mut candidates: BTreeMap<u64, Instance<'m>> = BTreeMap::new();
        loop {
            while let Some(next) = self.pending.pop() {
                needy.extend(
                    self.role(next)
                        .mandatory_inverses
                        .iter()
                        .map(|&name| (next, name)),
                );
                self.add_referents(next)?;
                for referrer in next.referrers() {
                    if !self.has(referrer) && self.role(referrer).tie != Tie::Referred {
                        candidates.insert(referrer.instance_id(), referrer);
                    }
                }
            }
            // In rounds, so that a long relationship is not read again for each of its members.
            for referrer in std::mem::take(&mut candidates).into_values() {
                if self.is_tied(referrer) {
                    self.add(referrer);
                }
            }
            if !self.pending.is_empty() {
                continue;
            }
            // Last, since most have their referrer by now: a grid for its axis, say.
            let Some((instance, name)) = needy.pop() else {
                return Ok(());
            };
            let referrers: Vec<Instance<'m>> = inverse(instance, name);
            if let Some(&first) = referrers
                .first()
                .filter(|_| !referrers.iter().any(|&it| self.has(it)))
            {
                self.bring(first)?;
            }
        }
    }

    fn bring(&mut self, instance: Instance<'m>) -> Result<()> {
        match !self.has(instance) && self.role(instance).is_object {
            true => self.add_with_parents(instance),
            false => {
                self.add(instance);
                Ok(())
            }
        }
    }

    fn add_referents(&mut self, instance: Instance<'m>) -> Result<()> {
        if self.role(instance).tie == Tie::Referred {
            return instance.referents().try_for_each(|it| self.bring(it));
        }
        let anchor: Option<&str> = anchor(instance);
        for (name, members) in ends(instance) {
            let is_cut: bool =
                anchor == Some(name) || members.iter().all(|&it| self.role(it).is_object);
            let wanted: usize = match is_cut {
                true => usize::from(!members.iter().any(|&it| self.has(it))),
                false => members.len(),
            };
            members[..wanted]
                .iter()
                .try_for_each(|&it| self.bring(it))?;
        }
        Ok(())
    }

    fn is_tied(&mut self, referrer: Instance<'m>) -> bool {
        match self.role(referrer).tie {
            Tie::Referred => false,
            Tie::Anchored(attribute) => ends(referrer)
                .any(|(name, it)| name == attribute && it.iter().any(|&it| self.has(it))),
            Tie::Between => ends(referrer).all(|(_, members)| {
                members.iter().any(|&it| self.has(it))
                    || !members.iter().any(|&it| self.role(it).is_object)
            }),
        }
    }
}

/// Each attribute that refers to instances, with those; whether or not the record is faulty.
fn ends(instance: Instance<'_>) -> impl Iterator<Item = (&str, Vec<Instance<'_>>)> {
    fn collect<'m>(model: &'m Model, value: &Value, found: &mut Vec<Instance<'m>>) {
        match value {
            Value::Reference(id) => found.extend(model.instance(*id)),
            Value::Typed(_, inner) => collect(model, inner, found),
            Value::List(members) => members.iter().for_each(|it| collect(model, it, found)),
            _ => {}
        }
    }
    instance
        .explicit_values()
        .filter_map(move |(attribute, value)| {
            let mut found: Vec<Instance<'_>> = Vec::new();
            collect(instance.model(), &value, &mut found);
            (!found.is_empty()).then(|| (attribute.name(), found))
        })
}
