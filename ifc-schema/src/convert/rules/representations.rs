//! What a release asks of the description of shapes.

use express_runtime::Dictionary;
use express_runtime::convert::ChangeKind::Replaced;
use express_runtime::convert::Step;
use express_runtime::reflect::EntityDef;

use super::dates::type_name;
use super::read::Read;
use super::write::Write;

/// Types of representation with the items that they admit, the most telling first.
type Kinds = [(&'static str, &'static [&'static str])];

/// After `IfcShapeRepresentationTypes` in IFC2X3, and from IFC4 on.
const OLD_KINDS: &Kinds = &[
    ("Brep", &["IfcFacetedBrep", "IfcFacetedBrepWithVoids"]),
    ("Clipping", &["IfcBooleanClippingResult"]),
    ("CSG", &["IfcBooleanResult"]),
    ("SweptSolid", &["IfcSweptAreaSolid"]),
    (
        "AdvancedSweptSolid",
        &["IfcSurfaceCurveSweptAreaSolid", "IfcSweptDiskSolid"],
    ),
    ("SolidModel", &["IfcSolidModel"]),
    (
        "SurfaceModel",
        &[
            "IfcShellBasedSurfaceModel",
            "IfcFaceBasedSurfaceModel",
            "IfcFacetedBrep",
            "IfcFacetedBrepWithVoids",
        ],
    ),
    (
        "GeometricCurveSet",
        &["IfcGeometricSet", "IfcPoint", "IfcCurve"],
    ),
    (
        "GeometricSet",
        &["IfcGeometricSet", "IfcPoint", "IfcCurve", "IfcSurface"],
    ),
];
const NEW_KINDS: &Kinds = &[
    ("Tessellation", &["IfcTessellatedItem"]),
    ("Brep", &["IfcFacetedBrep"]),
    ("AdvancedBrep", &["IfcManifoldSolidBrep"]),
    ("Clipping", &["IfcCsgSolid", "IfcBooleanClippingResult"]),
    (
        "CSG",
        &["IfcBooleanResult", "IfcCsgPrimitive3D", "IfcCsgSolid"],
    ),
    (
        "SweptSolid",
        &["IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"],
    ),
    (
        "AdvancedSweptSolid",
        &["IfcSweptAreaSolid", "IfcSweptDiskSolid"],
    ),
    ("SolidModel", &["IfcSolidModel"]),
    (
        "SurfaceModel",
        &[
            "IfcTessellatedItem",
            "IfcShellBasedSurfaceModel",
            "IfcFaceBasedSurfaceModel",
        ],
    ),
    (
        "SurfaceOrSolidModel",
        &[
            "IfcTessellatedItem",
            "IfcShellBasedSurfaceModel",
            "IfcFaceBasedSurfaceModel",
            "IfcSolidModel",
        ],
    ),
    ("Point", &["IfcPoint"]),
    ("Curve", &["IfcCurve"]),
    ("Curve3D", &["IfcCurve"]),
    ("Surface", &["IfcSurface"]),
    ("Surface3D", &["IfcSurface"]),
];

/// The kinds of a schema, with their entities looked up.
fn kinds(schema: &Dictionary) -> Vec<(&'static str, Vec<EntityDef<'_>>)> {
    let kinds = if schema.entity("IfcTessellatedItem").is_some() {
        NEW_KINDS
    } else {
        OLD_KINDS
    };
    kinds
        .iter()
        .map(|(name, items)| {
            (
                *name,
                items.iter().filter_map(|it| schema.entity(it)).collect(),
            )
        })
        .collect()
}

/// Renames the type of a representation that fitted its items, and does so no longer.
pub(super) fn representation_types(step: &mut Step<'_>) {
    let (before, after) = (kinds(step.source().dictionary()), kinds(step.target()));
    let admits = |kinds: &[EntityDef<'_>], item: EntityDef<'_>| {
        kinds.iter().any(|&it| item.is_subtype_of(it))
    };
    for representation in step.all("IfcShapeRepresentation") {
        let own = representation.word("RepresentationType");
        let Some((old, admitted)) = before.iter().find(|(name, _)| own == Some(name)) else {
            continue;
        };
        let items = representation.many("Items");
        let mut entities: Vec<EntityDef<'_>> =
            items.iter().filter_map(|&it| step.entity_of(it)).collect();
        entities.dedup();
        let fitting = || {
            after
                .iter()
                .filter(|(_, kinds)| entities.iter().all(|&it| admits(kinds, it)))
                .map(|(name, _)| name)
        };
        let is_curve_set = old.starts_with("Geometric");
        if is_curve_set
            || fitting().any(|it| it == old)
            || !items
                .iter()
                .flat_map(|it| it.entities())
                .all(|it| admits(admitted, it))
        {
            continue;
        }
        if let Some(new) = fitting().next() {
            step.set(representation, "RepresentationType", new);
            step.tell(
                Replaced,
                representation,
                &format!(".RepresentationType {old} became {new}"),
            );
        }
    }
}

/// Where a length must now be positive, a zero is said by leaving it out.
pub(super) fn zero_lengths(step: &mut Step<'_>) {
    let pairs = step.pairs(|old, new| {
        type_name(old) == "IfcNonNegativeLengthMeasure"
            && type_name(new) == "IfcPositiveLengthMeasure"
            && new.is_optional()
    });
    // The rules of a lining tie its thicknesses to other attributes.
    for (owner, old, new) in pairs
        .into_iter()
        .filter(|(owner, ..)| !owner.is_a("IfcPropertySetDefinition"))
    {
        if owner.number(old.name()) == Some(0.0) {
            step.set(owner, new.name(), express_runtime::Value::Null);
            step.tell(
                Replaced,
                owner,
                &format!(".{} of 0 is now left out", old.name()),
            );
        }
    }
}
