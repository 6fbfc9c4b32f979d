//! Where things are: containers, and the tree of sites, buildings, storeys and spaces.

use std::collections::HashSet;

use express_runtime::{Instance, Model, Result};

use super::relation::{ADHERES, AGGREGATES, CONTAINS, FILLS, NESTS, PROJECTS, VOIDS};
use super::{InstanceQuery, extent};

/// The project or a spatial element, in [`spatial_tree`](super::ModelQuery::spatial_tree).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpatialNode<'m> {
    /// The project, site, building, storey, space or the like.
    pub instance: Instance<'m>,
    /// The node that it is a part of.
    pub parent: Option<Instance<'m>>,
    /// How many nodes lie above it.
    pub depth: usize,
}

/// The supertype of all spatial elements, which IFC4 widened.
fn spatial_entity(model: &Model) -> &'static str {
    match model.dictionary().entity("IfcSpatialElement") {
        Some(_) => "IfcSpatialElement",
        None => "IfcSpatialStructureElement",
    }
}

pub(crate) fn is_spatial(instance: Instance<'_>) -> bool {
    instance.is_a(spatial_entity(instance.model()))
}

/// The first spatial element above `start` that is `wanted`.
pub(super) fn nearest<'m>(
    start: Instance<'m>,
    wanted: impl Fn(Instance<'m>) -> bool,
) -> Result<Option<Instance<'m>>> {
    let mut seen = HashSet::new();
    let mut pending = vec![start];
    while let Some(next) = pending.pop() {
        if !seen.insert(next.instance_id()) {
            continue;
        }
        if next != start && is_spatial(next) && wanted(next) {
            return Ok(Some(next));
        }
        if let Some(container) = CONTAINS.parent(next)? {
            pending.push(container);
            continue;
        }
        // The last is tried first.
        for relation in [ADHERES, PROJECTS, VOIDS, FILLS, NESTS, AGGREGATES] {
            pending.extend(relation.parent(next)?);
        }
    }
    Ok(None)
}

pub(super) fn tree(model: &Model) -> Result<Vec<SpatialNode<'_>>> {
    let places = || extent(model, spatial_entity(model));
    let mut roots = Vec::from_iter(extent(model, "IfcProject"));
    for place in places() {
        if !place.whole()?.is_some_and(is_spatial) {
            roots.push(place);
        }
    }
    // What is left after those hangs in a cycle.
    roots.extend(places());

    let node = |instance, parent, depth| SpatialNode {
        instance,
        parent,
        depth,
    };
    let mut pending = Vec::from_iter(roots.into_iter().rev().map(|root| node(root, None, 0)));
    let (mut nodes, mut seen) = (Vec::new(), HashSet::new());
    while let Some(next) = pending.pop() {
        if seen.insert(next.instance) {
            let parts = next.instance.parts()?.into_iter().rev();
            let places = parts.filter(|&part| is_spatial(part));
            pending.extend(places.map(|place| node(place, Some(next.instance), next.depth + 1)));
            nodes.push(next);
        }
    }
    Ok(nodes)
}
