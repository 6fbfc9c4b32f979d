//! Structural analysis: supports, and the axes of members.

use express_runtime::convert::ChangeKind::Replaced;
use express_runtime::convert::Step;
use express_runtime::reflect::AttributeDef;
use express_runtime::{Instance, Value};

use super::read::Read;
use super::vector::{self, X, Z, cross, dot, plus, unit};
use super::write::Write;

/// The stiffness by which IFC2X3 means a rigid support.
const RIGID: f64 = -1.0;
/// A member whose angle to the vertical has a smaller squared sine than this is upright.
const UPRIGHT: f64 = 1e-6;

fn is_stiffness(old: AttributeDef<'_>, _: AttributeDef<'_>) -> bool {
    old.name().contains("Stiffness") && old.declared_in().name().starts_with("IfcBoundary")
}

pub(super) fn rigid_supports(step: &mut Step<'_>) {
    for (condition, old, new) in step.pairs(is_stiffness) {
        if condition.number(old.name()) == Some(RIGID) {
            step.set(condition, new.name(), Value::typed("IfcBoolean", true));
            step.tell(Replaced, condition, ": a stiffness of -1 became TRUE");
        }
    }
}

pub(super) fn plain_stiffnesses(step: &mut Step<'_>) {
    for (condition, old, new) in step.pairs(is_stiffness) {
        if let Some(is_rigid) = condition
            .attribute(old.name())
            .ok()
            .and_then(|it| it.as_bool())
        {
            step.set(condition, new.name(), if is_rigid { RIGID } else { 0.0 });
            step.tell(
                Replaced,
                condition,
                ": a stiffness of TRUE or FALSE became -1 or 0",
            );
        }
    }
}

/// From IFC4 on, a curve member says where its z axis points: up, unless it stands upright itself.
pub(super) fn member_axes(step: &mut Step<'_>) {
    for member in ["IfcStructuralCurveMember", "IfcStructuralCurveConnection"]
        .map(|it| step.all(it))
        .concat()
    {
        let is_upright =
            direction(member).is_some_and(|along| dot(cross(along, Z), cross(along, Z)) < UPRIGHT);
        let axis = step.direction(&if is_upright { X } else { Z });
        step.supply(
            member,
            "Axis",
            axis,
            if is_upright {
                "the x axis"
            } else {
                "the z axis"
            },
        );
    }
}

fn direction(member: Instance<'_>) -> Option<vector::Vector> {
    let items = member
        .one("Representation")?
        .many("Representations")
        .into_iter()
        .flat_map(|it| it.many("Items"));
    let edge = items.into_iter().find(|it| it.is_a("IfcEdge"))?;
    let [start, end] =
        ["EdgeStart", "EdgeEnd"].map(|it| vector::of(edge.one(it)?.one("VertexGeometry")?));
    unit(plus(end?, -1.0, start?))
}
