//! Placements at the crossing of two straight axes of a grid.

use express_runtime::{ErrorKind, Instance, Result, ValueRef};

use super::attribute::Attributes;
use super::placement::{Matrix, Vector, Z, along_a_curve, frame, needed, unit};

/// A point, and a direction of length one.
type Line = (Vector, Vector);

/// The matrix of an `IfcGridPlacement`, and the placement that it is relative to.
pub(super) fn placement(placement: Instance<'_>) -> Result<(Matrix, Option<Instance<'_>>)> {
    let location: Instance<'_> = needed(placement, "PlacementLocation")?;
    let (origin, along): Line = crossing(location)?;
    let toward: Vector = match placement.reference("PlacementRefDirection")? {
        Some(direction) if direction.is_a("IfcDirection") => direction.vector("DirectionRatios")?,
        Some(other) => crossing(other).map(|(point, _)| [0, 1, 2].map(|i| point[i] - origin[i]))?,
        None => along,
    };
    let axes: Vec<Instance<'_>> = location.references("IntersectingAxes")?;
    let grid: Option<Instance<'_>> = axes
        .iter()
        .flat_map(Instance::referrers)
        .find(|it| it.is_a("IfcGrid"));
    let of_grid: Option<Instance<'_>> =
        grid.map_or(Ok(None), |it| it.reference("ObjectPlacement"))?;
    let matrix: Option<Matrix> = frame(origin, Z, Some(toward));
    let matrix: Matrix = matrix.ok_or_else(|| {
        placement.refusal(ErrorKind::Fault, "has no direction in the grid's plane")
    })?;
    Ok((matrix, placement.reference("PlacementRelTo")?.or(of_grid)))
}

/// An `IfcVirtualGridIntersection`, with the direction of its first axis.
fn crossing(intersection: Instance<'_>) -> Result<Line> {
    let offsets: Vector = intersection.vector("OffsetDistances")?;
    let [first, second] = intersection.references("IntersectingAxes")?[..] else {
        return Err(intersection.refusal(ErrorKind::Fault, "does not have two axes"));
    };
    let ((p, u), (q, v)): (Line, Line) = (axis(first, offsets[0])?, axis(second, offsets[1])?);
    let distance: f64 = ((q[0] - p[0]) * v[1] - (q[1] - p[1]) * v[0]) / (u[0] * v[1] - u[1] * v[0]);
    match distance.is_finite() {
        true => Ok((
            [p[0] + distance * u[0], p[1] + distance * u[1], offsets[2]],
            u,
        )),
        false => Err(intersection.refusal(ErrorKind::Fault, "has axes that do not cross")),
    }
}

/// An `IfcGridAxis`, moved to its left.
fn axis(axis: Instance<'_>, offset: f64) -> Result<Line> {
    let curve: Instance<'_> = needed(axis, "AxisCurve")?;
    let basis: Instance<'_> = match curve.is_a("IfcTrimmedCurve") {
        true => needed(curve, "BasisCurve")?,
        false => curve,
    };
    let (point, direction): (Vector, Vector) =
        straight(basis)?.ok_or_else(|| along_a_curve(axis))?;
    let senses: [ValueRef<'_>; 2] = [
        axis.optional("SameSense")?,
        curve.optional("SenseAgreement")?,
    ];
    let sign: f64 = senses
        .iter()
        .map(|it| {
            if it.as_bool() == Some(false) {
                -1.0
            } else {
                1.0
            }
        })
        .product();
    let [x, y, _] = unit(direction.map(|it| it * sign))
        .ok_or_else(|| axis.refusal(ErrorKind::Fault, "has no length"))?;
    Ok((
        [point[0] - y * offset, point[1] + x * offset, 0.0],
        [x, y, 0.0],
    ))
}

/// A point and the direction of a line, or of a curve through two points.
fn straight(curve: Instance<'_>) -> Result<Option<(Vector, Vector)>> {
    let points: Vec<Vector> = match &*curve.type_name() {
        "IfcLine" => {
            let direction: Vector =
                needed(needed(curve, "Dir")?, "Orientation")?.vector("DirectionRatios")?;
            return Ok(Some((
                needed(curve, "Pnt")?.vector("Coordinates")?,
                direction,
            )));
        }
        "IfcPolyline" => curve
            .references("Points")?
            .iter()
            .map(|it| it.vector("Coordinates"))
            .collect::<Result<_>>()?,
        "IfcIndexedPolyCurve" => {
            let point = |row: ValueRef<'_>| {
                let mut numbers = row.as_list().into_iter().flatten();
                [(); 3].map(|()| numbers.next().and_then(|it| it.as_f64()).unwrap_or(0.0))
            };
            needed(curve, "Points")?
                .attribute("CoordList")?
                .as_list()
                .into_iter()
                .flatten()
                .map(point)
                .collect()
        }
        _ => Vec::new(),
    };
    Ok(match points[..] {
        [from, to] => Some((from, [0, 1, 2].map(|i| to[i] - from[i]))),
        _ => None,
    })
}
