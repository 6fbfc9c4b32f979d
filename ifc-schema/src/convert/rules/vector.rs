//! The little arithmetic of points and directions that rules need.

use express_runtime::Instance;

use super::read::Read;

pub(super) type Vector = [f64; 3];

pub(super) const X: Vector = [1.0, 0.0, 0.0];
pub(super) const Y: Vector = [0.0, 1.0, 0.0];
pub(super) const Z: Vector = [0.0, 0.0, 1.0];

/// Two or three numbers, with zero for a missing third.
pub(super) fn padded(numbers: &[f64]) -> Vector {
    std::array::from_fn(|axis| numbers.get(axis).copied().unwrap_or(0.0))
}

/// The coordinates of a Cartesian point, or the ratios of a direction.
pub(super) fn of(instance: Instance<'_>) -> Option<Vector> {
    let name = if instance.is_a("IfcDirection") {
        "DirectionRatios"
    } else {
        "Coordinates"
    };
    Some(instance.numbers(name))
        .filter(|it| !it.is_empty())
        .map(|it| padded(&it))
}

/// `a + factor * b`.
pub(super) fn plus(a: Vector, factor: f64, b: Vector) -> Vector {
    std::array::from_fn(|axis| a[axis] + factor * b[axis])
}

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// The same direction with length 1; `None` if there is none.
pub(super) fn unit(a: Vector) -> Option<Vector> {
    let length = dot(a, a).sqrt();
    length.is_normal().then(|| a.map(|it| it / length))
}
