//! What IFC does by habit in every release.

use express_runtime::convert::Conventions;

use crate::GlobalId;

pub(super) const CONVENTIONS: Conventions = Conventions {
    undefined_item: "NOTDEFINED",
    other_item: "USERDEFINED",
    labels,
    indivisible: &[
        "IfcObjectPlacement",
        "IfcProfileDef",
        "IfcRepresentationItem",
    ],
    parts: &[
        "IfcConnectionGeometry",
        "IfcObjectPlacement",
        "IfcProductRepresentation",
        "IfcRepresentation",
        "IfcRepresentationItem",
    ],
    attachments: &["IfcPresentationLayerAssignment", "IfcStyledItem"],
    identity: "GlobalId",
    new_identity,
};

/// Where the text for a USERDEFINED item goes.
fn labels(attribute: Option<&str>) -> &'static [&'static str] {
    match attribute {
        None
        | Some(
            "PredefinedType"
            | "BarRole"
            | "CompositionType"
            | "ShapeType"
            | "UserDefinedControlType"
            | "UserDefinedFunction"
            | "UserDefinedProcedureType",
        ) => &["ObjectType", "ElementType", "ProcessType", "ResourceType"],
        Some("ObjectiveQualifier") => &["UserDefinedQualifier"],
        Some("OperationType") => &["UserDefinedOperationType"],
        Some("ProcedureType") => &["UserDefinedProcedureType"],
        Some("UnitType") => &["UserDefinedType"],
        Some("WorkControlType") => &["UserDefinedControlType"],
        Some(_) => &[],
    }
}

/// A GlobalId that depends on `seed` alone: its 128-bit FNV-1a hash, as a UUID of version 8.
pub(super) fn new_identity(seed: &str) -> String {
    const OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    // The last bytes of one round reach only a few bits, so there are two.
    let bytes = seed.bytes().chain(seed.bytes());
    let hash = bytes.fold(OFFSET, |hash: u128, byte: u8| {
        (hash ^ u128::from(byte)).wrapping_mul(PRIME)
    });
    GlobalId::from(uuid::Builder::from_custom_bytes(hash.to_be_bytes()).into_uuid()).to_string()
}
