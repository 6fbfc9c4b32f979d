//! Rotations and translations, from placements.

use std::array::from_fn;
use std::fmt;

use crate::ap242::view::*;
use crate::ap242::*;
use crate::{Result, unit};

type Vector = [f64; 3];

/// Where a coordinate system lies in another, in millimetres.
pub struct Transform {
    origin: Vector,
    axes: [Vector; 3],
}

impl Transform {
    /// That of a placement, in the units of the representation that holds it.
    pub fn of(item: RepresentationItemView<'_>, owner: RepresentationView<'_>) -> Result<Self> {
        let placement = item
            .cast::<Axis2Placement3d>()
            .ok_or_else(|| format!("{item} is no placement"))?;
        let scale = unit::millimetres(owner)?;
        let origin = vector(placement.location()?.coordinates()?.map(|it| it * scale));
        // `p` is a DERIVE attribute: the schema's own function fills in the axes that are left out.
        let mut axes = [[0.0; 3]; 3];
        for (axis, direction) in axes.iter_mut().zip(placement.p()?) {
            *axis = vector(direction.direction_ratios()?);
        }
        Ok(Self { origin, axes })
    }

    /// First `other`, and then this.
    pub fn after(&self, other: &Self) -> Self {
        let offset = self.rotate(other.origin);
        Self {
            origin: from_fn(|at| self.origin[at] + offset[at]),
            axes: other.axes.map(|axis| self.rotate(axis)),
        }
    }

    pub fn inverse(&self) -> Self {
        let mut inverse = Self {
            origin: [0.0; 3],
            axes: from_fn(|row| self.axes.map(|axis| axis[row])),
        };
        inverse.origin = inverse.rotate(self.origin).map(|it| -it);
        inverse
    }

    fn rotate(&self, vector: Vector) -> Vector {
        from_fn(|row| (0..3).map(|at| self.axes[at][row] * vector[at]).sum())
    }
}

fn vector(mut values: impl Iterator<Item = f64>) -> Vector {
    from_fn(|_| values.next().unwrap_or(0.0))
}

impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero takes the sign off -0.
        let rounded = |vector: Vector| vector.map(|it| (it * 1e4).round() / 1e4 + 0.0);
        let [origin, x, z] = [self.origin, self.axes[0], self.axes[2]].map(rounded);
        write!(f, "at {origin:?}, x {x:?}, z {z:?}")
    }
}
