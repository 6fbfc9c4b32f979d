//! What one release demands of an object, and another does not.

use express_runtime::convert::ChangeKind::{Filled, Moved};
use express_runtime::convert::Step;
use express_runtime::{Instance, Value};

use super::read::Read;
use super::write::{Write, item, links};
use crate::query::InstanceQuery;

/// Entities with attributes that only IFC2X3 demands, and what stands in for an instance without them.
const STAND_INS: [(&str, &str); 9] = [
    ("IfcAsset", "IfcGroup"),
    ("IfcInventory", "IfcGroup"),
    ("IfcPropertyEnumeratedValue", "IfcPropertySingleValue"),
    ("IfcPropertyListValue", "IfcPropertySingleValue"),
    ("IfcPropertyReferenceValue", "IfcPropertySingleValue"),
    ("IfcPropertyTableValue", "IfcPropertySingleValue"),
    ("IfcReinforcingBar", "IfcBuildingElementProxy"),
    ("IfcReinforcingMesh", "IfcBuildingElementProxy"),
    ("IfcTendon", "IfcBuildingElementProxy"),
];

/// Takes what IFC2X3 demands from the object's type, and otherwise keeps the object as less.
pub(super) fn incomplete_objects(step: &mut Step<'_>) {
    for (entity, stand_in) in STAND_INS {
        let demanded = step
            .target()
            .entity(entity)
            .into_iter()
            .flat_map(|it| it.attributes());
        let demanded = demanded.filter(|it| {
            !it.is_optional() && it.declared_in().name() == entity && it.name() != "PredefinedType"
        });
        let demanded: Vec<&str> = demanded.map(|it| it.name()).collect();
        for object in step.all(entity) {
            let of_type = |name: &str| object.type_object().ok()??.number(name);
            let found = demanded
                .iter()
                .filter(|name| object.lacks(name))
                .map(|&name| Some((name, of_type(name)?)));
            let Some(found) = found.collect::<Option<Vec<(&str, f64)>>>() else {
                step.stand_in(object, stand_in);
                continue;
            };
            found
                .into_iter()
                .for_each(|(name, value)| step.supply(object, name, value, "that of its type"));
        }
    }
}

pub(super) fn owner_histories(step: &mut Step<'_>) {
    let mut history = None;
    for root in step
        .all("IfcRoot")
        .into_iter()
        .filter(|it| it.lacks("OwnerHistory"))
    {
        if step.entity_of(root).is_some() {
            let history = history.get_or_insert_with(|| unknown_owner(step)).clone();
            step.set(root, "OwnerHistory", history);
            step.note(
                Filled,
                root,
                "IfcRoot.OwnerHistory is now that of an unknown owner",
            );
        }
    }
}

/// An owner history that claims nothing. Its time is 0, so that every run gives the same.
fn unknown_owner(step: &mut Step<'_>) -> Value {
    let name = concat!(env!("CARGO_PKG_NAME"), " conversion");
    let is_ours = |it: &Instance<'_>| {
        it.one("OwningApplication")
            .and_then(|it| it.word("ApplicationIdentifier"))
            == Some(name)
    };
    if let Some(earlier) = step.all("IfcOwnerHistory").into_iter().find(is_ours) {
        return earlier.link();
    }
    let person = step.make("IfcPerson", &[("FamilyName", &"Unknown")]);
    let organization = step.make("IfcOrganization", &[("Name", &"Unknown")]);
    let user = step.make(
        "IfcPersonAndOrganization",
        &[("ThePerson", &person), ("TheOrganization", &organization)],
    );
    let application = step.make(
        "IfcApplication",
        &[
            ("ApplicationDeveloper", &organization),
            ("Version", &env!("CARGO_PKG_VERSION")),
            ("ApplicationFullName", &name),
            ("ApplicationIdentifier", &name),
        ],
    );
    step.make(
        "IfcOwnerHistory",
        &[
            ("OwningUser", &user),
            ("OwningApplication", &application),
            ("ChangeAction", &item("NOCHANGE")),
            ("CreationDate", &0),
        ],
    )
}

pub(super) fn project_defaults(step: &mut Step<'_>) {
    for project in step.all("IfcProject") {
        if project.lacks("UnitsInContext") {
            let metre = step.make(
                "IfcSIUnit",
                &[("UnitType", &item("LENGTHUNIT")), ("Name", &item("METRE"))],
            );
            let units = step.make("IfcUnitAssignment", &[("Units", &[metre])]);
            step.supply(project, "UnitsInContext", units, "the metre");
        }
        if project.lacks("RepresentationContexts") {
            let mut contexts = step.all("IfcGeometricRepresentationContext");
            contexts.retain(|it| !it.is_a("IfcGeometricRepresentationSubContext"));
            let mut contexts = links(contexts);
            if contexts.is_empty() {
                let origin = super::placements::origin(step, 3);
                contexts.push(step.make(
                    "IfcGeometricRepresentationContext",
                    &[
                        ("ContextType", &"Model"),
                        ("CoordinateSpaceDimension", &3),
                        ("WorldCoordinateSystem", &origin),
                    ],
                ));
            }
            step.supply(
                project,
                "RepresentationContexts",
                contexts,
                "a context for the model",
            );
        }
    }
}

/// A zone stands as a space only where it is part of the spatial structure.
pub(super) fn spatial_zones(step: &mut Step<'_>) {
    for zone in ["IfcSpatialZone", "IfcExternalSpatialElement"]
        .map(|it| step.all(it))
        .concat()
    {
        if [
            "Decomposes",
            "IsDecomposedBy",
            "ContainsElements",
            "BoundedBy",
        ]
        .iter()
        .all(|it| zone.many(it).is_empty())
        {
            step.stand_in(zone, "IfcBuildingElementProxy");
        }
    }
}

/// A proxy must have a name. What was no element has its former entity's; an element's stays as it is.
pub(super) fn proxy_names(step: &mut Step<'_>) {
    for product in step
        .all("IfcProduct")
        .into_iter()
        .filter(|it| !it.is_a("IfcElement") && it.lacks("Name"))
    {
        if step
            .entity_of(product)
            .is_some_and(|it| it.name() == "IfcBuildingElementProxy")
        {
            step.supply(
                product,
                "Name",
                &*product.type_name(),
                "the name of its former entity",
            );
        }
    }
}

pub(super) fn virtual_elements(step: &mut Step<'_>) {
    for boundary in step
        .all("IfcRelSpaceBoundary")
        .into_iter()
        .filter(|it| it.lacks("RelatedBuildingElement"))
    {
        let element = step.make_root(boundary, "IfcVirtualElement", &[]);
        step.supply(
            boundary,
            "RelatedBuildingElement",
            element,
            "a new IfcVirtualElement",
        );
    }
}

/// From IFC4 on, a change needs its date. What was added changed last when it was created.
pub(super) fn change_dates(step: &mut Step<'_>) {
    for history in step.all("IfcOwnerHistory") {
        if history.word("ChangeAction") == Some("ADDED")
            && history.lacks("LastModifiedDate")
            && history.number("CreationDate").is_some()
        {
            step.set(history, "LastModifiedDate", history.value("CreationDate"));
            step.tell(
                Moved,
                history,
                ".CreationDate is also the LastModifiedDate of what was ADDED",
            );
        }
    }
}
