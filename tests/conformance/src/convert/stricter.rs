//! The rules of a target that are stricter than the data, where no mechanical change is right.
//! Each reason was worked out from the schemas' text (model-labelled).

const OLD: &[&str] = &["ifc2x3"];
const NEW: &[&str] = &["ifc4", "ifc4x3"];

/// The targets, their rule, and why the finding stays.
pub const RULES: &[(&[&str], &str, &str)] = &[
    (
        OLD,
        "IfcPerson.WR1",
        "a person has only an identification, and a name would be invented",
    ),
    (
        OLD,
        "IfcPositiveLengthMeasure.WR1",
        "a membrane is a layer of thickness 0; any other thickness moves the layers behind it",
    ),
    (
        NEW,
        "IfcCurtainWall.CorrectTypeAssigned",
        "the exporter chose a type of another entity, and the element must keep its type",
    ),
    (
        NEW,
        "IfcStair.CorrectTypeAssigned",
        "a stair shares its type with its flights, and each must keep that type",
    ),
    (
        NEW,
        "IfcStair.CorrectPredefinedType",
        "a USERDEFINED stair does not say what it is",
    ),
    (
        NEW,
        "IfcShapeRepresentation.HasRepresentationIdentifier",
        "whether a shape is the body, a box or an axis would be a guess",
    ),
    (
        NEW,
        "IfcPresentationLayerAssignment.ApplicableItems",
        "a layer holds a styled item, which could only be dropped",
    ),
    (
        NEW,
        "IfcPresentationLayerWithStyle.ApplicableOnlyToItems",
        "a styled layer holds whole representations, whose items may be on other layers",
    ),
    (
        NEW,
        "IfcRelConnectsPathElements.NormalizedRelatedPriorities",
        "priorities above 100 have no scale to be mapped from",
    ),
    (
        NEW,
        "IfcRelConnectsPathElements.NormalizedRelatingPriorities",
        "priorities above 100 have no scale to be mapped from",
    ),
];
