//! Follows a chain of placements to the project's coordinates.

use std::collections::HashSet;

use express_runtime::{Error, ErrorKind, Instance, Result};

use super::attribute::Attributes;
use super::grid;

/// Rows. The columns are three axes and the origin.
pub type Matrix = [[f64; 4]; 4];
pub type Vector = [f64; 3];

const IDENTITY: Matrix = [
    [1., 0., 0., 0.],
    [0., 1., 0., 0.],
    [0., 0., 1., 0.],
    [0., 0., 0., 1.],
];
pub(super) const X: Vector = [1.0, 0.0, 0.0];
pub(super) const Z: Vector = [0.0, 0.0, 1.0];

pub(super) fn world(placement: Instance<'_>) -> Result<Matrix> {
    relative_to(placement, &|_| false).map(|(matrix, _)| matrix)
}

/// A placement in the coordinates of the first above it that `is_base`, and that one.
pub fn relative_to<'m>(
    placement: Instance<'m>,
    is_base: &dyn Fn(Instance<'m>) -> bool,
) -> Result<(Matrix, Option<Instance<'m>>)> {
    let (mut matrix, mut next): (Matrix, Instance<'m>) = (IDENTITY, placement);
    let mut seen: HashSet<Instance<'m>> = HashSet::new();
    while seen.insert(next) {
        let (own, above): (Matrix, Option<Instance<'m>>) = match next.is_a("IfcGridPlacement") {
            true => grid::placement(next)?,
            false if next.is_a("IfcLocalPlacement") => (
                axes(needed(next, "RelativePlacement")?)?,
                next.reference("PlacementRelTo")?,
            ),
            false => return Err(along_a_curve(next)),
        };
        matrix = product(&own, &matrix);
        match above {
            Some(above) if !is_base(above) => next = above,
            _ => return Ok((matrix, above)),
        }
    }
    Err(next.refusal(ErrorKind::Fault, "is placed relative to itself"))
}

pub(super) fn along_a_curve(instance: Instance<'_>) -> Error {
    instance.refusal(
        ErrorKind::Unevaluated,
        "lies along a curve, and curves are not evaluated",
    )
}

pub(crate) fn needed<'m>(instance: Instance<'m>, attribute: &str) -> Result<Instance<'m>> {
    let missing = || instance.refusal(ErrorKind::Fault, &format!("has no {attribute}"));
    instance.reference(attribute)?.ok_or_else(missing)
}

/// An `IfcAxis2Placement2D` or `IfcAxis2Placement3D`.
pub(super) fn axes(placement: Instance<'_>) -> Result<Matrix> {
    let location: Instance<'_> = needed(placement, "Location")?;
    if !location.is_a("IfcCartesianPoint") {
        return Err(along_a_curve(location));
    }
    let direction = |name: &str| {
        placement
            .reference(name)?
            .map(|it| it.vector("DirectionRatios"))
            .transpose()
    };
    let frame: Option<Matrix> = frame(
        location.vector("Coordinates")?,
        direction("Axis")?.unwrap_or(Z),
        direction("RefDirection")?,
    );
    frame.ok_or_else(|| {
        placement.refusal(
            ErrorKind::Fault,
            "has axes that are parallel, or have no length",
        )
    })
}

/// As the schema's IfcBuildAxes: the x axis is `toward`, made square to `z`.
pub(super) fn frame(origin: Vector, z: Vector, toward: Option<Vector>) -> Option<Matrix> {
    let z: Vector = unit(z)?;
    let square = |v: Vector| {
        let along: f64 = (0..3).map(|i| v[i] * z[i]).sum();
        unit([0, 1, 2].map(|i| v[i] - along * z[i]))
    };
    let x: Vector = toward.map_or_else(|| square(X).or_else(|| square([0.0, 1.0, 0.0])), square)?;
    let y = |i: usize| z[(i + 1) % 3] * x[(i + 2) % 3] - z[(i + 2) % 3] * x[(i + 1) % 3];
    let [first, second, third] = [0, 1, 2].map(|i| [x[i], y(i), z[i], origin[i]]);
    Some([first, second, third, IDENTITY[3]])
}

pub(super) fn unit(vector: Vector) -> Option<Vector> {
    let length: f64 = vector[0].hypot(vector[1]).hypot(vector[2]);
    (length > 1e-12).then(|| vector.map(|it| it / length))
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    a.map(|row| [0, 1, 2, 3].map(|column| (0..4).fold(0.0, |sum, k| sum + row[k] * b[k][column])))
}

pub fn column(matrix: &Matrix, index: usize) -> Vector {
    [0, 1, 2].map(|row| matrix[row][index])
}
