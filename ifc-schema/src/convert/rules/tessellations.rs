//! Tessellations as the faceted geometry of IFC2X3.

use std::collections::HashMap;

use express_runtime::convert::ChangeKind::{Lost, Replaced};
use express_runtime::convert::Step;
use express_runtime::{Instance, Value};

use super::read::{Read, members, positions, real};
use super::write::Write;

/// The loops of a face, the outer one first, each as positions in the list of points.
type Face = Vec<Vec<usize>>;

/// The points of a list, each added to the target when it is first asked for.
pub(super) struct Points {
    pub coordinates: Vec<Vec<f64>>,
    /// For each position, the first one that has the same coordinates.
    firsts: Vec<usize>,
    made: Vec<Option<Value>>,
}

impl Points {
    pub fn of(list: Instance<'_>) -> Self {
        let rows = list.value("CoordList");
        let coordinates: Vec<Vec<f64>> = members(&rows)
            .iter()
            .map(|row| members(row).iter().filter_map(real).collect())
            .collect();
        let mut seen = HashMap::new();
        // Adding zero makes -0.0 into 0.0.
        let first = |(position, point): (usize, &Vec<f64>)| {
            *seen
                .entry(Vec::from_iter(point.iter().map(|it| (it + 0.0).to_bits())))
                .or_insert(position)
        };
        Self {
            firsts: coordinates.iter().enumerate().map(first).collect(),
            made: vec![None; coordinates.len()],
            coordinates,
        }
    }

    pub fn get(&mut self, step: &mut Step<'_>, position: usize) -> Value {
        let first = self.firsts[position];
        self.made[first]
            .get_or_insert_with(|| step.point(&self.coordinates[first]))
            .clone()
    }
}

pub(super) fn faceted_geometry(step: &mut Step<'_>) {
    let mut lists: HashMap<Instance<'_>, Points> = HashMap::new();
    for set in step.all("IfcTessellatedFaceSet") {
        let Some(list) = set.one("Coordinates") else {
            continue;
        };
        let points = lists.entry(list).or_insert_with(|| Points::of(list));
        let Some(mut faces) = faces(set, points) else {
            continue;
        };
        let count = faces.len();
        faces.retain(|loops| loops[0].len() >= 3);
        if faces.is_empty() {
            continue;
        }
        if faces.len() < count {
            step.tell(Lost, set, " had faces without an area");
        }
        let is_closed = set
            .attribute("Closed")
            .ok()
            .and_then(|it| it.as_bool())
            .unwrap_or_else(|| is_closed(&faces));
        let made: Vec<Value> = faces
            .iter()
            .map(|loops| face(step, points, loops))
            .collect();
        let shell = step.make(
            if is_closed {
                "IfcClosedShell"
            } else {
                "IfcOpenShell"
            },
            &[("CfsFaces", &made)],
        );
        let (entity, attribute) = if is_closed {
            ("IfcFacetedBrep", "Outer")
        } else {
            ("IfcShellBasedSurfaceModel", "SbsmBoundary")
        };
        step.retype(set, entity);
        step.set(set, attribute, shell);
        ["Coordinates", "Closed", "CoordIndex", "Faces", "PnIndex"]
            .into_iter()
            .for_each(|it| step.mark_taken(set, it));
        for part in set.many("Faces").into_iter().chain([list]) {
            step.dissolve(part);
            step.tell(Replaced, part, " became points, loops and faces");
        }
    }
}

/// `None` if an index leads to no point.
fn faces(set: Instance<'_>, points: &Points) -> Option<Vec<Face>> {
    let through = match set.value("PnIndex") {
        Value::Null => Vec::from_iter(0..points.firsts.len()),
        indices => positions(&indices, points.firsts.len())?,
    };
    let ring = |indices: &Value| {
        let mut ring: Vec<usize> = positions(indices, through.len())?
            .into_iter()
            .map(|it| points.firsts[through[it]])
            .collect();
        ring.dedup();
        if ring.len() > 1 && ring.first() == ring.last() {
            ring.pop();
        }
        Some(ring)
    };
    if set.is_a("IfcTriangulatedFaceSet") {
        return members(&set.value("CoordIndex"))
            .iter()
            .map(|it| Some(vec![ring(it)?]))
            .collect();
    }
    let loops = |face: Instance<'_>| {
        let (outer, inner) = (face.value("CoordIndex"), face.value("InnerCoordIndices"));
        [&outer]
            .into_iter()
            .chain(members(&inner))
            .map(ring)
            .collect()
    };
    set.many("Faces").into_iter().map(loops).collect()
}

/// Whether each edge is passed as often in one direction as in the other.
fn is_closed(faces: &[Face]) -> bool {
    let mut balance: HashMap<(usize, usize), i64> = HashMap::new();
    for ring in faces.iter().flatten() {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            *balance.entry((from.min(to), from.max(to))).or_default() += to.cmp(&from) as i64;
        }
    }
    balance.values().all(|&it| it == 0)
}

fn face(step: &mut Step<'_>, points: &mut Points, loops: &Face) -> Value {
    let mut bounds = Vec::new();
    for ring in loops.iter().filter(|ring| ring.len() >= 3) {
        // A loop names each instance once, so a point that it passes again gets another.
        let corner = |(at, &position): (usize, &usize)| match ring[..at].contains(&position) {
            true => step.point(&points.coordinates[position]),
            false => points.get(step, position),
        };
        let polygon: Vec<Value> = ring.iter().enumerate().map(corner).collect();
        let bound = step.make("IfcPolyLoop", &[("Polygon", &polygon)]);
        let entity = if bounds.is_empty() {
            "IfcFaceOuterBound"
        } else {
            "IfcFaceBound"
        };
        bounds.push(step.make(entity, &[("Bound", &bound), ("Orientation", &true)]));
    }
    step.make("IfcFace", &[("Bounds", &bounds)])
}
