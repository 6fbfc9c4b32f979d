//! Where things are, in the terms that the target has.

use std::collections::HashSet;

use express_runtime::convert::ChangeKind::{Filled, Lost, Replaced};
use express_runtime::convert::Step;
use express_runtime::{Instance, Value};

use super::read::Read;
use super::vector::{self, Vector, X, Y, Z, cross, dot, plus, unit};
use super::write::Write;

/// A placement that moves nothing.
pub(super) fn origin(step: &mut Step<'_>, dimensions: usize) -> Value {
    let location = step.point(&[0.0; 3][..dimensions]);
    step.make(
        &format!("IfcAxis2Placement{dimensions}D"),
        &[("Location", &location)],
    )
}

/// From IFC4 on, a missing position means the origin.
pub(super) fn default_positions(step: &mut Step<'_>) {
    for (entity, dimensions) in [
        ("IfcParameterizedProfileDef", 2),
        ("IfcSweptAreaSolid", 3),
        ("IfcSweptSurface", 3),
    ] {
        let mut shared = None;
        for shape in step
            .all(entity)
            .into_iter()
            .filter(|it| it.lacks("Position"))
        {
            if step.entity_of(shape).is_some() {
                let position = shared
                    .get_or_insert_with(|| origin(step, dimensions))
                    .clone();
                step.supply(shape, "Position", position, "the origin");
            }
        }
    }
}

pub(super) fn mirrored_profiles(step: &mut Step<'_>) {
    for profile in step.all("IfcMirroredProfileDef") {
        let (first, second, origin) = (
            step.direction(&[-1.0, 0.0]),
            step.direction(&[0.0, 1.0]),
            step.point(&[0.0; 2]),
        );
        let mirror = step.make(
            "IfcCartesianTransformationOperator2D",
            &[
                ("Axis1", &first),
                ("Axis2", &second),
                ("LocalOrigin", &origin),
            ],
        );
        step.set(profile, "Operator", mirror);
    }
}

/// The placement of the grid whose axes a grid placement names.
fn placement_of_grid(placement: Instance<'_>) -> Option<Instance<'_>> {
    let axis = *placement
        .one("PlacementLocation")?
        .many("IntersectingAxes")
        .first()?;
    let grid = ["PartOfU", "PartOfV", "PartOfW"]
        .into_iter()
        .find_map(|it| axis.many(it).first().copied())?;
    grid.one("ObjectPlacement")
}

/// IFC4X3 says in a grid placement what it is relative to.
pub(super) fn grid_placements(step: &mut Step<'_>) {
    for placement in step
        .all("IfcGridPlacement")
        .into_iter()
        .filter(|it| it.one("PlacementRelTo").is_none())
    {
        if let Some(grid) = placement_of_grid(placement) {
            step.set(placement, "PlacementRelTo", grid.link());
            step.tell(
                Filled,
                placement,
                ".PlacementRelTo is now the placement of its grid",
            );
        }
    }
}

pub(super) fn placements_on_grids(step: &mut Step<'_>) {
    for placement in step.all("IfcGridPlacement") {
        if placement.one("PlacementRelTo") == placement_of_grid(placement) {
            step.mark_taken(placement, "PlacementRelTo");
        }
    }
}

/// A placement along a curve may state where that comes to. Without that, a product has no place,
/// and its shape would stand in a wrong one.
pub(super) fn linear_placements(step: &mut Step<'_>) {
    let mut unplaced = Vec::new();
    for placement in step.all("IfcLinearPlacement") {
        if placement.one("CartesianPosition").is_none() {
            step.substitute(placement, Value::Null);
            unplaced.push(placement);
            continue;
        }
        let position = step.take(placement, "CartesianPosition");
        step.retype(placement, "IfcLocalPlacement");
        step.set(placement, "RelativePlacement", position);
        step.tell(
            Lost,
            placement,
            " keeps its position, but not its distance along the curve",
        );
    }
    let mut seen = HashSet::new();
    while let Some(placement) = unplaced.pop() {
        if seen.insert(placement) {
            unplaced.extend(
                placement
                    .referrers()
                    .filter(|it| it.is_a("IfcObjectPlacement")),
            );
            for product in placement
                .many("PlacesObject")
                .into_iter()
                .filter(|it| it.one("Representation").is_some())
            {
                step.set(product, "Representation", Value::Null);
                step.tell(
                    Lost,
                    product,
                    ".Representation has no place without its placement",
                );
            }
        }
    }
}

/// A conversion whose three factors are equal needs only its scale.
pub(super) fn scaled_conversions(step: &mut Step<'_>) {
    const FACTORS: [&str; 3] = ["FactorX", "FactorY", "FactorZ"];
    for conversion in step.all("IfcMapConversionScaled") {
        step.retype(conversion, "IfcMapConversion");
        if let [Some(x), Some(y), Some(z)] = FACTORS.map(|it| conversion.number(it))
            && x == y
            && y == z
        {
            FACTORS
                .into_iter()
                .for_each(|it| step.mark_taken(conversion, it));
            step.set(
                conversion,
                "Scale",
                x * conversion.number("Scale").unwrap_or(1.0),
            );
        }
    }
}

/// In IFC2X3 each placement places a product. One that only others are relative to is folded into them.
pub(super) fn unused_placements(step: &mut Step<'_>) {
    let placements = step.all("IfcLocalPlacement");
    let products = step
        .all("IfcProduct")
        .into_iter()
        .filter(|&it| step.entity_of(it).is_some());
    let used: HashSet<Instance<'_>> = products
        .filter_map(|it| it.one("ObjectPlacement"))
        .collect();
    for &placement in placements.iter().filter(|it| used.contains(it)) {
        let (mut folded, mut parent) = (Vec::new(), placement.one("PlacementRelTo"));
        while let Some(unused) = parent
            .filter(|it| it.is_a("IfcLocalPlacement") && !used.contains(it) && !folded.contains(it))
        {
            folded.push(unused);
            parent = unused.one("PlacementRelTo");
        }
        let within = |inner: Frame, outer: &Instance<'_>| Some(Frame::of(*outer)?.around(inner));
        let frame = folded
            .first()
            .and_then(|_| folded.iter().try_fold(Frame::of(placement)?, within));
        let Some(Frame { location, axes }) = frame else {
            continue;
        };
        let (location, axis, reference) = (
            step.point(&location),
            step.direction(&axes[2]),
            step.direction(&axes[0]),
        );
        let relative = step.make(
            "IfcAxis2Placement3D",
            &[
                ("Location", &location),
                ("Axis", &axis),
                ("RefDirection", &reference),
            ],
        );
        step.set(placement, "RelativePlacement", relative);
        step.set(placement, "PlacementRelTo", parent.map(Read::link));
        for unused in folded {
            step.dissolve(unused);
            step.tell(
                Replaced,
                unused,
                " places no product, and is folded into the placements below it",
            );
        }
    }
}

/// A system of coordinates, told in another.
#[derive(Clone, Copy)]
struct Frame {
    location: Vector,
    axes: [Vector; 3],
}

impl Frame {
    /// That of a local placement, in its parent's.
    fn of(placement: Instance<'_>) -> Option<Self> {
        let relative = placement.one("RelativePlacement")?;
        let z = unit(relative.one("Axis").map_or(Some(Z), vector::of)?)?;
        let towards = relative
            .one("RefDirection")
            .map_or(Some(if z == X { Y } else { X }), vector::of)?;
        let x = unit(plus(towards, -dot(towards, z), z))?;
        Some(Self {
            location: vector::of(relative.one("Location")?)?,
            axes: [x, cross(z, x), z],
        })
    }

    /// `inner`, which is told in this one, in the one that this is told in.
    fn around(self, inner: Self) -> Self {
        let turn =
            |v: Vector| (0..3).fold([0.0; 3], |sum, axis| plus(sum, v[axis], self.axes[axis]));
        Self {
            location: plus(self.location, 1.0, turn(inner.location)),
            axes: inner.axes.map(turn),
        }
    }
}

/// From IFC4 on, north is a direction in the plan.
pub(super) fn plan_norths(step: &mut Step<'_>) {
    for context in step.all("IfcGeometricRepresentationContext") {
        let is_derived = context.is_a("IfcGeometricRepresentationSubContext");
        let north = context.one("TrueNorth").filter(|_| !is_derived);
        if let Some(&[x, y, 0.0]) = north.map(|it| it.numbers("DirectionRatios")).as_deref() {
            let direction = step.direction(&[x, y]);
            step.set(context, "TrueNorth", direction);
            step.tell(Replaced, context, ".TrueNorth has two ratios now");
        }
    }
}

/// IFC2X3 places whatever has a shape. Without a placement, that lay in the world's coordinates.
pub(super) fn world_placements(step: &mut Step<'_>) {
    for product in step.all("IfcProduct") {
        if product.lacks("ObjectPlacement")
            && product.one("Representation").is_some()
            && step.entity_of(product).is_some()
        {
            let axes = origin(step, 3);
            let placement = step.make("IfcLocalPlacement", &[("RelativePlacement", &axes)]);
            step.supply(
                product,
                "ObjectPlacement",
                placement,
                "the origin of the world",
            );
        }
    }
}
