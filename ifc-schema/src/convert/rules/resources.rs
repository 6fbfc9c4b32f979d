//! Documents, libraries, costs and constraints, whose references run the other way from IFC4 on.

use std::collections::{HashMap, HashSet};

use express_runtime::convert::ChangeKind::{Filled, Moved, Replaced};
use express_runtime::convert::Step;
use express_runtime::{Instance, Value};

use super::read::Read;
use super::write::{Write, links};

/// A source, its attribute for references in IFC2X3, and a reference's attribute for it in IFC4.
const SOURCES: [(&str, &str, &str, &str); 2] = [
    (
        "IfcDocumentInformation",
        "DocumentReferences",
        "IfcDocumentReference",
        "ReferencedDocument",
    ),
    (
        "IfcLibraryInformation",
        "LibraryReference",
        "IfcLibraryReference",
        "ReferencedLibrary",
    ),
];

pub(super) fn references_to_sources(step: &mut Step<'_>) {
    for (entity, list, _, back) in SOURCES {
        for source in step.all(entity) {
            for reference in source.many(list) {
                step.mark_taken(source, list);
                step.set(reference, back, source.link());
                step.tell(Moved, source, &format!(".{list} became the {back} of each"));
            }
        }
    }
    for format in step.all("IfcDocumentElectronicFormat") {
        let names = match format.lacks("MimeContentType") {
            true => &["FileExtension"][..],
            false => &["MimeContentType", "MimeSubtype"],
        };
        let parts: Vec<&str> = names.iter().filter_map(|name| format.word(name)).collect();
        names.iter().for_each(|name| step.mark_taken(format, name));
        step.substitute(format, parts.join("/"));
        step.tell(Replaced, format, " became text");
    }
    for relation in step.all("IfcTimeSeriesReferenceRelationship") {
        step.split(
            relation,
            "RelatingReference",
            &links(relation.many("TimeSeriesReferences")),
        );
    }
}

pub(super) fn references_in_sources(step: &mut Step<'_>) {
    for (_, list, entity, back) in SOURCES {
        let mut by_source: HashMap<Instance<'_>, Vec<Value>> = HashMap::new();
        for reference in step.all(entity) {
            if let Some(source) = reference.one(back) {
                step.mark_taken(reference, back);
                by_source.entry(source).or_default().push(reference.link());
                step.tell(Moved, reference, &format!(".{back} lists it in its {list}"));
            }
        }
        by_source
            .into_iter()
            .for_each(|(source, references)| step.set(source, list, references));
    }
    for document in step.all("IfcDocumentInformation") {
        let Some(text) = document.word("ElectronicFormat") else {
            continue;
        };
        let format = match text.split_once('/') {
            Some((kind, subtype)) => step.make(
                "IfcDocumentElectronicFormat",
                &[("MimeContentType", &kind), ("MimeSubtype", &subtype)],
            ),
            None => step.make("IfcDocumentElectronicFormat", &[("FileExtension", &text)]),
        };
        step.set(document, "ElectronicFormat", format);
        step.tell(Replaced, document, ".ElectronicFormat became an instance");
    }
}

/// From IFC4 on, the schema demands an external reference of every time series.
pub(super) fn time_series_references(step: &mut Step<'_>) {
    let relations = step.all("IfcTimeSeriesReferenceRelationship").into_iter();
    let has_reference = |it: &Instance<'_>| {
        it.many("TimeSeriesReferences")
            .iter()
            .any(|it| it.is_a("IfcDocumentReference"))
    };
    let referenced: HashSet<Instance<'_>> = relations
        .filter(has_reference)
        .filter_map(|it| it.one("ReferencedTimeSeries"))
        .collect();
    let mut series = step.all("IfcTimeSeries");
    series.retain(|it| !referenced.contains(it));
    if !series.is_empty() {
        let reference = step.make("IfcDocumentReference", &[("Name", &"Unknown")]);
        step.make(
            "IfcExternalReferenceRelationship",
            &[
                ("RelatingReference", &reference),
                ("RelatedResourceObjects", &links(series.clone())),
            ],
        );
        series.into_iter().for_each(|it| {
            step.tell(
                Filled,
                it,
                " needs an external reference, and has one named Unknown",
            )
        });
    }
}

pub(super) fn cost_values(step: &mut Step<'_>) {
    let mut totals = HashSet::new();
    for relation in step.all("IfcAppliedValueRelationship") {
        let Some(total) = relation
            .one("ComponentOfTotal")
            .filter(|&it| totals.insert(it))
        else {
            continue;
        };
        for name in ["Components", "ArithmeticOperator"] {
            let value = step.take(relation, name);
            step.set(total, name, value);
        }
        let total = step.take(relation, "ComponentOfTotal");
        step.substitute(relation, total);
        step.tell(Moved, relation, " became the Components of its total");
    }
    let mut by_item: HashMap<Instance<'_>, Vec<Value>> = HashMap::new();
    for relation in step.all("IfcRelAssociatesAppliedValue") {
        let (items, value) = (
            relation.many("RelatedObjects"),
            relation.one("RelatingAppliedValue"),
        );
        if let Some(value) = value
            .filter(|it| it.is_a("IfcCostValue") && items.iter().all(|it| it.is_a("IfcCostItem")))
        {
            items
                .into_iter()
                .for_each(|item| by_item.entry(item).or_default().push(value.link()));
            step.dissolve(relation);
            step.tell(Moved, relation, " became the CostValues of its items");
        }
    }
    by_item
        .into_iter()
        .for_each(|(item, values)| step.set(item, "CostValues", values));
    base_quantities(step);
}

/// A resource's measure with a unit becomes the quantity of that kind.
fn base_quantities(step: &mut Step<'_>) {
    for resource in step.all("IfcConstructionResource") {
        let Some(measure) = resource.one("BaseQuantity") else {
            continue;
        };
        let unit = measure
            .one("UnitComponent")
            .filter(|it| it.is_a("IfcNamedUnit"));
        let (entity, attribute) = match unit.and_then(|it| it.word("UnitType")) {
            Some("LENGTHUNIT") => ("IfcQuantityLength", "LengthValue"),
            Some("AREAUNIT") => ("IfcQuantityArea", "AreaValue"),
            Some("VOLUMEUNIT") => ("IfcQuantityVolume", "VolumeValue"),
            Some("MASSUNIT") => ("IfcQuantityWeight", "WeightValue"),
            Some("TIMEUNIT") => ("IfcQuantityTime", "TimeValue"),
            Some(_) => ("IfcQuantityCount", "CountValue"),
            None => continue,
        };
        if let Some(value) = measure.number("ValueComponent") {
            let quantity = step.make(
                entity,
                &[
                    ("Name", &"BaseQuantity"),
                    ("Unit", &unit.map(Read::link)),
                    (attribute, &value),
                ],
            );
            step.set(resource, "BaseQuantity", quantity);
            step.tell(Replaced, resource, ".BaseQuantity became a quantity");
        }
    }
}

/// An aggregation of constraints becomes the benchmarks of its objective.
pub(super) fn constraint_parts(step: &mut Step<'_>) {
    let mut done = HashSet::new();
    for relation in step.all("IfcConstraintAggregationRelationship") {
        let objective = relation
            .one("RelatingConstraint")
            .filter(|&it| it.is_a("IfcObjective") && done.insert(it));
        let Some(objective) = objective else {
            let parts = step.take(relation, "RelatedConstraints");
            step.retype(relation, "IfcResourceConstraintRelationship");
            step.set(relation, "RelatedResourceObjects", parts);
            continue;
        };
        let all = [
            objective.many("BenchmarkValues"),
            relation.many("RelatedConstraints"),
        ]
        .concat();
        let [_, operator, whole] = [
            "RelatedConstraints",
            "LogicalAggregator",
            "RelatingConstraint",
        ]
        .map(|it| step.take(relation, it));
        step.set(objective, "BenchmarkValues", links(all));
        step.set(objective, "LogicalAggregator", operator);
        step.substitute(relation, whole);
        step.tell(
            Moved,
            relation,
            " became the BenchmarkValues of its objective",
        );
    }
}
