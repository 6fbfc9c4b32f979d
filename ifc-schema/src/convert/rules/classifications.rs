//! Classes: notations and items in IFC2X3, and references that may refer to each other from IFC4 on.

use std::collections::HashSet;

use express_runtime::Instance;
use express_runtime::convert::ChangeKind::{Lost, Replaced};
use express_runtime::convert::Step;

use super::read::Read;
use super::write::{Write, links};

/// Each facet becomes a reference, with the title and the place of the item that it denotes.
pub(super) fn classification_notations(step: &mut Step<'_>) {
    for facet in step.all("IfcClassificationNotationFacet") {
        let code = step.take(facet, "NotationValue");
        step.retype(facet, "IfcClassificationReference");
        step.set(facet, "Identification", code);
    }
    for item in step.all("IfcClassificationItem") {
        let Some(facet) = item.one("Notation") else {
            continue;
        };
        let parent = item
            .many("IsClassifiedItemIn")
            .first()
            .and_then(|it| it.one("RelatingItem"));
        let parent = parent
            .filter(|it| it.one("ItemOf") == item.one("ItemOf"))
            .and_then(|it| it.one("Notation"));
        step.set(facet, "Name", item.value("Title"));
        step.set(
            facet,
            "ReferencedSource",
            parent
                .filter(|&it| it != facet)
                .or(item.one("ItemOf"))
                .map(Read::link),
        );
        step.dissolve(item);
        step.tell(
            Replaced,
            item,
            " is now part of an IfcClassificationReference",
        );
    }
    for relation in step.all("IfcClassificationItemRelationship") {
        step.dissolve(relation);
        step.tell(
            Replaced,
            relation,
            " became the ReferencedSource of references",
        );
    }
    for notation in step.all("IfcClassificationNotation") {
        let facets = step.take(notation, "NotationFacets");
        step.substitute(notation, facets);
        step.tell(
            Replaced,
            notation,
            " gave way to a reference for each facet",
        );
    }
    let uses = [
        (
            "IfcRelAssociatesClassification",
            "RelatingClassification",
            "RelatingClassification",
        ),
        (
            "IfcConstraintClassificationRelationship",
            "RelatedClassifications",
            "RelatingReference",
        ),
    ];
    for (entity, old, new) in uses {
        for relation in step.all(entity) {
            let classes = relation.many(old).into_iter().flat_map(|it| {
                match it.is_a("IfcClassificationNotation") {
                    true => it.many("NotationFacets"),
                    false => vec![it],
                }
            });
            let classes = links(classes);
            if classes.len() > 1 {
                step.split(relation, new, &classes);
            }
        }
    }
}

/// In IFC2X3 a reference names its system directly, and only a reference classifies.
pub(super) fn classification_roots(step: &mut Step<'_>) {
    for reference in step.all("IfcClassificationReference") {
        if reference
            .one("ReferencedSource")
            .is_some_and(|it| !it.is_a("IfcClassification"))
        {
            step.set(
                reference,
                "ReferencedSource",
                system(reference).map(Read::link),
            );
            step.tell(
                Lost,
                reference,
                ".ReferencedSource is now the system, and not the class above it",
            );
        }
    }
    for relation in step.all("IfcRelAssociatesClassification") {
        if let Some(system) = relation
            .one("RelatingClassification")
            .filter(|it| it.is_a("IfcClassification"))
        {
            // A reference must have a location, a code or a name.
            let reference = step.make(
                "IfcClassificationReference",
                &[
                    ("Location", &system.word("Location").unwrap_or_default()),
                    ("ReferencedSource", &system.link()),
                ],
            );
            step.set(relation, "RelatingClassification", reference);
            step.tell(
                Replaced,
                relation,
                " names its system through a reference without a code",
            );
        }
    }
    for relation in step.all("IfcExternalReferenceRelationship") {
        let class = relation
            .one("RelatingReference")
            .filter(|it| it.is_a("IfcClassificationReference"));
        let (materials, others): (Vec<_>, Vec<_>) = relation
            .many("RelatedResourceObjects")
            .into_iter()
            .partition(|it| it.is_a("IfcMaterial"));
        if class.is_none() || materials.is_empty() {
            continue;
        }
        let class = step.take(relation, "RelatingReference");
        if others.is_empty() {
            step.mark_taken(relation, "RelatedResourceObjects");
        }
        step.retype(relation, "IfcMaterialClassificationRelationship");
        step.set(relation, "MaterialClassifications", [class]);
        step.split(relation, "ClassifiedMaterial", &links(materials));
    }
}

fn system(reference: Instance<'_>) -> Option<Instance<'_>> {
    let mut seen = HashSet::new();
    let chain = std::iter::successors(Some(reference), |it| it.one("ReferencedSource"));
    chain
        .take_while(|&it| seen.insert(it))
        .find(|it| it.is_a("IfcClassification"))
}
