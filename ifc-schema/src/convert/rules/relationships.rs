//! Relationships that another release says with another entity.

use std::collections::HashSet;

use express_runtime::Instance;
use express_runtime::convert::ChangeKind::{Filled, Replaced};
use express_runtime::convert::Step;

use super::read::Read;
use super::write::{Write, links};

/// Makes a relationship one of another entity, and carries its two ends over.
fn recast<'m>(
    step: &mut Step<'m>,
    relation: Instance<'m>,
    entity: &str,
    ends: [(&'m str, &'m str); 2],
) {
    step.retype(relation, entity);
    for (old, new) in ends {
        let value = step.take(relation, old);
        step.set(relation, new, value);
    }
}

/// Takes objects out of a relationship that a new one relates. It goes if none is left.
pub(super) fn leave_out<'m>(
    step: &mut Step<'m>,
    relation: Instance<'m>,
    attribute: &'m str,
    gone: &[Instance<'m>],
) {
    let (mut left, gone) = (relation.many(attribute), HashSet::<_>::from_iter(gone));
    left.retain(|it| !gone.contains(it));
    match left.is_empty() {
        true => step.dissolve(relation),
        false => step.set(relation, attribute, links(left)),
    }
}

/// From IFC4 on, only a distribution element connects to a port; any element nests one.
pub(super) fn nested_ports(step: &mut Step<'_>) {
    for relation in step.all("IfcRelConnectsPortToElement") {
        let element = relation
            .one("RelatedElement")
            .and_then(|it| step.entity_of(it));
        let connects = element
            .zip(step.target().entity("IfcDistributionElement"))
            .is_none_or(|(own, due)| own.is_subtype_of(due));
        if !connects {
            recast(
                step,
                relation,
                "IfcRelNests",
                [
                    ("RelatedElement", "RelatingObject"),
                    ("RelatingPort", "RelatedObjects"),
                ],
            );
        }
    }
}

pub(super) fn ports_on_elements(step: &mut Step<'_>) {
    for relation in step.all("IfcRelNests") {
        let element = relation
            .one("RelatingObject")
            .filter(|it| it.is_a("IfcElement"));
        let mut ports = relation.many("RelatedObjects");
        let all = ports.len();
        ports.retain(|it| it.is_a("IfcPort") && it.many("ContainedIn").is_empty());
        let Some(element) = element.filter(|_| !ports.is_empty()) else {
            continue;
        };
        if ports.len() == all {
            recast(
                step,
                relation,
                "IfcRelConnectsPortToElement",
                [
                    ("RelatingObject", "RelatedElement"),
                    ("RelatedObjects", "RelatingPort"),
                ],
            );
            step.split(relation, "RelatingPort", &links(ports));
            continue;
        }
        for port in &ports {
            step.make_root(
                relation,
                "IfcRelConnectsPortToElement",
                &[
                    ("RelatingPort", &port.link()),
                    ("RelatedElement", &element.link()),
                ],
            );
        }
        leave_out(step, relation, "RelatedObjects", &ports);
        step.tell(
            Replaced,
            relation,
            " gave its ports to IfcRelConnectsPortToElement",
        );
    }
}

/// IFC2X3 nests only objects of one entity, and aggregates any others.
pub(super) fn mixed_nests(step: &mut Step<'_>) {
    for relation in step.all("IfcRelNests") {
        let whole = relation
            .one("RelatingObject")
            .and_then(|it| step.entity_of(it));
        let is_nest = step
            .entity_of(relation)
            .is_some_and(|it| it.name() == "IfcRelNests");
        let mut parts = relation
            .many("RelatedObjects")
            .into_iter()
            .filter_map(|it| step.entity_of(it));
        if is_nest && whole.is_some() && parts.any(|it| Some(it) != whole) {
            step.retype(relation, "IfcRelAggregates");
        }
    }
}

/// IFC2X3 relates one property set at a time.
pub(super) fn sets_of_sets(step: &mut Step<'_>) {
    for relation in step.all("IfcRelDefinesByProperties") {
        if relation.one("RelatingPropertyDefinition").is_none() {
            step.split(
                relation,
                "RelatingPropertyDefinition",
                &links(relation.many("RelatingPropertyDefinition")),
            );
        }
    }
}

/// In IFC4X3 a surface feature adheres to one element. In IFC4 it is a part of it.
pub(super) fn surface_features(step: &mut Step<'_>) {
    for feature in step
        .all("IfcSurfaceFeature")
        .into_iter()
        .filter(|it| it.many("AdheresToElement").is_empty())
    {
        let whole = feature
            .many("Decomposes")
            .first()
            .and_then(|it| it.one("RelatingObject"));
        match whole.filter(|it| it.is_a("IfcElement")) {
            Some(element) => {
                step.make_root(
                    feature,
                    "IfcRelAdheresToElement",
                    &[
                        ("RelatingElement", &element.link()),
                        ("RelatedSurfaceFeatures", &[feature.link()]),
                    ],
                );
                step.tell(
                    Filled,
                    feature,
                    " adheres to the element that it is a part of",
                );
            }
            None => step.stand_in(feature, "IfcBuildingElementProxy"),
        }
    }
}

pub(super) fn adhering_features(step: &mut Step<'_>) {
    for relation in step.all("IfcRelAdheresToElement") {
        let (loose, parts): (Vec<_>, Vec<_>) = relation
            .many("RelatedSurfaceFeatures")
            .into_iter()
            .partition(|it| it.many("Decomposes").is_empty());
        let element = relation.one("RelatingElement");
        let is_its_part = |part: &Instance<'_>| {
            part.many("Decomposes")
                .iter()
                .any(|it| it.one("RelatingObject") == element)
        };
        if !parts.iter().all(is_its_part) {
            continue;
        }
        recast(
            step,
            relation,
            "IfcRelAggregates",
            [
                ("RelatingElement", "RelatingObject"),
                ("RelatedSurfaceFeatures", "RelatedObjects"),
            ],
        );
        match loose.is_empty() {
            true => {
                step.dissolve(relation);
                step.tell(
                    Replaced,
                    relation,
                    " is said by the aggregation of its features",
                );
            }
            false => step.set(relation, "RelatedObjects", links(loose)),
        }
    }
}
