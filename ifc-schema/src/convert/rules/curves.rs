//! Curves in the forms that the target has.

use std::collections::HashMap;
use std::f64::consts::TAU;

use express_runtime::convert::ChangeKind::Replaced;
use express_runtime::convert::Step;
use express_runtime::{Instance, Logical, Value};

use super::read::{Read, members, positions, real};
use super::tessellations::Points;
use super::vector::{Vector, cross, dot, padded, plus, unit};
use super::write::{Write, item};
use crate::query::ModelQuery;

/// Three points whose angle has a smaller sine than this lie on a line.
const LEAST_SINE: f64 = 1e-9;
/// More curves inside each other than a real file has; it ends a search through a cycle.
const DEEPEST_NESTING: usize = 8;

/// A piece of an indexed curve, by positions in its list of points.
enum Piece {
    Lines(Vec<usize>),
    Arc([usize; 3], Circle),
}

struct Circle {
    centre: Vector,
    radius: f64,
    /// From the centre to the arc's start.
    start: Vector,
    /// The axis about which the arc runs anticlockwise.
    normal: Vector,
    /// The arc's angle in radians.
    sweep: f64,
}

impl Circle {
    fn through([first, middle, last]: [Vector; 3]) -> Option<Self> {
        let (a, b) = (plus(middle, -1.0, first), plus(last, -1.0, first));
        let normal = cross(a, b);
        let area = dot(normal, normal);
        if area <= LEAST_SINE * LEAST_SINE * dot(a, a) * dot(b, b) {
            return None;
        }
        let towards = plus(
            cross(b, normal).map(|it| it * dot(a, a)),
            dot(b, b),
            cross(normal, a),
        );
        let centre = plus(first, 0.5 / area, towards);
        let (start, end, normal) = (
            plus(first, -1.0, centre),
            plus(last, -1.0, centre),
            unit(normal)?,
        );
        let sweep = dot(cross(start, end), normal)
            .atan2(dot(start, end))
            .rem_euclid(TAU);
        Some(Self {
            centre,
            radius: dot(start, start).sqrt(),
            start: unit(start)?,
            normal,
            sweep,
        })
    }
}

/// `None` if an index leads to no point.
fn pieces(curve: Instance<'_>, points: &Points) -> Option<Vec<Piece>> {
    let count = points.coordinates.len();
    if curve.lacks("Segments") {
        return Some(vec![Piece::Lines((0..count).collect())]);
    }
    let mut pieces = Vec::new();
    for segment in members(&curve.value("Segments")) {
        let along = positions(segment, count)?;
        let is_arc = matches!(segment, Value::Typed(name, _) if name == "IfcArcIndex");
        let three = <[usize; 3]>::try_from(&along[..]).ok().filter(|_| is_arc);
        let arc = three.and_then(|three| {
            Some(Piece::Arc(
                three,
                Circle::through(three.map(|it| padded(&points.coordinates[it])))?,
            ))
        });
        match (arc, pieces.last_mut()) {
            (Some(arc), _) => pieces.push(arc),
            (None, Some(Piece::Lines(before))) if before.last() == along.first() => {
                before.extend(&along[1..])
            }
            (None, _) => pieces.push(Piece::Lines(along)),
        }
    }
    Some(pieces).filter(|it| !it.is_empty())
}

/// The radians in the project's unit of angles.
fn angle_unit(step: &Step<'_>) -> f64 {
    let unit = step.source().unit("PLANEANGLEUNIT").ok().flatten();
    unit.and_then(|it| it.factor)
        .filter(|it| it.is_normal())
        .unwrap_or(1.0)
}

pub(super) fn plain_curves(step: &mut Step<'_>) {
    indexed_curves(step);
    for curve in step.all("IfcSurfaceCurve") {
        let own = step.take(curve, "Curve3D");
        step.substitute(curve, own);
        step.tell(Replaced, curve, " gave way to its Curve3D");
    }
    // A B-spline of one span is a Bezier curve.
    for curve in step.all("IfcBSplineCurveWithKnots") {
        let count = curve.many("ControlPointsList").len() as f64;
        if curve.numbers("KnotMultiplicities") == [count, count]
            && curve.number("Degree") == Some(count - 1.0)
            && curve.numbers("Knots") == [0.0, 1.0]
        {
            ["KnotMultiplicities", "Knots", "KnotSpec"]
                .into_iter()
                .for_each(|it| step.mark_taken(curve, it));
            let is_rational = curve.is_a("IfcRationalBSplineCurveWithKnots");
            step.retype(
                curve,
                if is_rational {
                    "IfcRationalBezierCurve"
                } else {
                    "IfcBezierCurve"
                },
            );
        }
    }
}

fn indexed_curves(step: &mut Step<'_>) {
    let (mut lists, mut radians) = (HashMap::<Instance<'_>, Points>::new(), None);
    for curve in step.all("IfcIndexedPolyCurve") {
        let Some(list) = curve.one("Points") else {
            continue;
        };
        let points = lists.entry(list).or_insert_with(|| Points::of(list));
        let Some(pieces) = pieces(curve, points) else {
            continue;
        };
        ["Points", "Segments"]
            .into_iter()
            .for_each(|it| step.mark_taken(curve, it));
        step.dissolve(list);
        step.tell(Replaced, list, " became points");
        if let [Piece::Lines(along)] = &pieces[..] {
            let corners: Vec<Value> = along.iter().map(|&it| points.get(step, it)).collect();
            step.mark_taken(curve, "SelfIntersect");
            step.retype(curve, "IfcPolyline");
            step.set(curve, "Points", corners);
            continue;
        }
        let radians = *radians.get_or_insert_with(|| angle_unit(step));
        let is_closed = ends(&pieces)
            .is_some_and(|(first, last)| points.coordinates[first] == points.coordinates[last]);
        let mut segments = Vec::new();
        for (number, piece) in (1..).zip(&pieces) {
            let parent = piece_curve(step, points, piece, radians);
            let transition = if number == pieces.len() && !is_closed {
                "DISCONTINUOUS"
            } else {
                "CONTINUOUS"
            };
            segments.push(step.make(
                "IfcCompositeCurveSegment",
                &[
                    ("Transition", &item(transition)),
                    ("SameSense", &true),
                    ("ParentCurve", &parent),
                ],
            ));
        }
        step.retype(curve, "IfcCompositeCurve");
        step.set(curve, "Segments", segments);
        if curve.lacks("SelfIntersect") {
            step.set(curve, "SelfIntersect", Logical::Unknown);
        }
    }
}

fn ends(pieces: &[Piece]) -> Option<(usize, usize)> {
    let along = |piece: &Piece| match piece {
        Piece::Lines(along) => along.clone(),
        Piece::Arc(three, _) => three.to_vec(),
    };
    Some((
        *along(pieces.first()?).first()?,
        *along(pieces.last()?).last()?,
    ))
}

fn piece_curve(step: &mut Step<'_>, points: &mut Points, piece: &Piece, radians: f64) -> Value {
    let ([first, _, last], circle) = match piece {
        Piece::Arc(three, circle) => (*three, circle),
        Piece::Lines(along) => {
            let corners: Vec<Value> = along.iter().map(|&it| points.get(step, it)).collect();
            return step.make("IfcPolyline", &[("Points", &corners)]);
        }
    };
    let dimensions = points.coordinates[first].len().clamp(2, 3);
    let (centre, start) = (
        step.point(&circle.centre[..dimensions]),
        step.direction(&circle.start[..dimensions]),
    );
    let position = match dimensions {
        2 => step.make(
            "IfcAxis2Placement2D",
            &[("Location", &centre), ("RefDirection", &start)],
        ),
        _ => {
            let axis = step.direction(&circle.normal);
            step.make(
                "IfcAxis2Placement3D",
                &[
                    ("Location", &centre),
                    ("Axis", &axis),
                    ("RefDirection", &start),
                ],
            )
        }
    };
    // A circle in the plane always runs anticlockwise, so an arc may have to run against it.
    let agrees = dimensions == 3 || circle.normal[2] > 0.0;
    let end = if agrees {
        circle.sweep
    } else {
        TAU - circle.sweep
    };
    let basis = step.make(
        "IfcCircle",
        &[("Position", &position), ("Radius", &circle.radius)],
    );
    let mut trim = |position: usize, angle: f64| {
        [
            points.get(step, position),
            Value::typed("IfcParameterValue", angle / radians),
        ]
    };
    let (from, to) = (trim(first, 0.0), trim(last, end));
    step.make(
        "IfcTrimmedCurve",
        &[
            ("BasisCurve", &basis),
            ("Trim1", &from),
            ("Trim2", &to),
            ("SenseAgreement", &agrees),
            ("MasterRepresentation", &item("CARTESIAN")),
        ],
    )
}

/// From IFC4 on, a sweep without parameters runs along all of its directrix.
pub(super) fn sweep_ranges(step: &mut Step<'_>) {
    let mut radians = None;
    for solid in ["IfcSweptDiskSolid", "IfcSurfaceCurveSweptAreaSolid"]
        .map(|it| step.all(it))
        .concat()
    {
        let Some(directrix) = solid
            .one("Directrix")
            .filter(|_| solid.lacks("StartParam") || solid.lacks("EndParam"))
        else {
            continue;
        };
        let Some(length) = parameter_range(
            directrix,
            *radians.get_or_insert_with(|| angle_unit(step)),
            DEEPEST_NESTING,
        ) else {
            continue;
        };
        for (name, value, what) in [
            ("StartParam", 0.0, "the start of its directrix"),
            ("EndParam", length, "the end of its directrix"),
        ] {
            if solid.lacks(name) {
                step.supply(solid, name, value, what);
            }
        }
    }
}

/// How far the parameter of a curve runs from 0, once the curve is in the form of IFC2X3 (ISO 10303-42).
fn parameter_range(curve: Instance<'_>, radians: f64, depth: usize) -> Option<f64> {
    let full_turn = TAU / radians;
    match &*curve.type_name() {
        "IfcPolyline" => Some(curve.many("Points").len() as f64 - 1.0),
        "IfcCircle" | "IfcEllipse" => Some(full_turn),
        "IfcIndexedPolyCurve" => {
            let range = |piece: &Piece| match piece {
                Piece::Lines(along) => along.len() as f64 - 1.0,
                Piece::Arc(_, circle) => circle.sweep / radians,
            };
            Some(
                pieces(curve, &Points::of(curve.one("Points")?))?
                    .iter()
                    .map(range)
                    .sum(),
            )
        }
        "IfcCompositeCurve" => {
            let range = |segment: Instance<'_>| {
                parameter_range(segment.one("ParentCurve")?, radians, depth.checked_sub(1)?)
            };
            curve.many("Segments").into_iter().map(range).sum()
        }
        "IfcTrimmedCurve" => {
            let [from, to] =
                ["Trim1", "Trim2"].map(|it| members(&curve.value(it)).iter().find_map(real));
            let agrees = curve.attribute("SenseAgreement").ok()?.as_bool()?;
            let span = if agrees { to? - from? } else { from? - to? };
            Some(
                if span <= 0.0 && curve.one("BasisCurve")?.is_a("IfcConic") {
                    span + full_turn
                } else {
                    span.abs()
                },
            )
        }
        _ => None,
    }
}

/// A Bezier curve is a B-spline whose knots follow from its degree and its points (ISO 10303-42).
pub(super) fn bezier_curves(step: &mut Step<'_>) {
    for curve in step.all("IfcBezierCurve") {
        let (count, degree) = (
            curve.many("ControlPointsList").len() as i64,
            curve.number("Degree").unwrap_or(0.0) as i64,
        );
        if degree < 1 || count <= degree || (count - 1) % degree != 0 {
            continue;
        }
        let spans = (count - 1) / degree;
        let multiplicities: Vec<i64> = (0..=spans)
            .map(|knot| degree + i64::from(knot == 0 || knot == spans))
            .collect();
        let is_rational = curve.is_a("IfcRationalBezierCurve");
        step.retype(
            curve,
            if is_rational {
                "IfcRationalBSplineCurveWithKnots"
            } else {
                "IfcBSplineCurveWithKnots"
            },
        );
        step.set(curve, "KnotMultiplicities", multiplicities);
        step.set(
            curve,
            "Knots",
            Vec::from_iter((0..=spans).map(|knot| knot as f64)),
        );
        step.set(curve, "KnotSpec", item("PIECEWISE_BEZIER_KNOTS"));
    }
}
