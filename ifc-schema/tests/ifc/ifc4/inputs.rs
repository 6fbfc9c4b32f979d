//! The rows for `step/` in `tests/inputs/expected.tsv`.

use ifc_schema::ifc4::{IfcAxis2Placement3D, IfcCartesianPoint, IfcPolyline, Model};
use ifc_schema::{AnyModel, ErrorKind, Id, IssueKind, Severity};

use super::{bytes, name, normalized};

fn path(name: &str) -> String {
    format!(
        "{}/../tests/inputs/step/{name}.ifc",
        env!("CARGO_MANIFEST_DIR")
    )
}

/// Opens a file, which must save as it was, and have issues of this severity on these lines that
/// mention these words.
fn open(name: &str, severity: Severity, expected: &[(u64, &[&str])]) -> AnyModel {
    let model = ifc_schema::open(path(name)).unwrap();
    assert_eq!(bytes(&model), std::fs::read(path(name)).unwrap());
    let issues = model.issues();
    assert_eq!(issues.len(), expected.len(), "{issues:?}");
    for (issue, (line, words)) in issues.iter().zip(expected) {
        assert_eq!(
            (issue.severity(), issue.line()),
            (severity, Some(*line)),
            "{issue}"
        );
        assert!(
            words.iter().all(|word| issue.message().contains(word)),
            "{issue}"
        );
    }
    model
}

fn ifc4(model: AnyModel) -> Model {
    let AnyModel::Ifc4(model) = model else {
        panic!("not IFC4")
    };
    model
}

fn coordinates(model: &Model, id: u64) -> Vec<f64> {
    model
        .get(Id::<IfcCartesianPoint>::new(id))
        .unwrap()
        .coordinates()
        .unwrap()
        .collect()
}

#[test]
fn s_escape_before_apostrophe() {
    let model = open("s-escape-before-apostrophe", Severity::Warning, &[]);
    assert_eq!(
        (name(&model, 1), name(&model, 2), model.len()),
        ("Clause §4", "Baker's tile", 2)
    );
}

#[test]
fn lone_backslash_in_header_path() {
    let model = open(
        "lone-backslash-in-header-path",
        Severity::Warning,
        &[(4, &["unescaped backslash"])],
    );
    assert_eq!(
        (model.header().name.as_str(), model.len()),
        (r"D:\jobs\hall.ifc", 1)
    );
}

#[test]
fn misspelt_reals() {
    let expected: [(_, &[_]); 2] = [(8, &["integer", "real"]), (9, &["lower-case exponent"])];
    let model = ifc4(open("misspelt-reals", Severity::Warning, &expected));
    assert_eq!(coordinates(&model, 1), [3.0, 0.0, -7.0]);
    assert_eq!(coordinates(&model, 2), [0.0025, 0.00001, 4.0]);
    assert_eq!(
        model
            .issues()
            .iter()
            .map(|issue| issue.count())
            .collect::<Vec<_>>(),
        [3, 1]
    );
    assert!(
        normalized(&model).contains("((3.,0.,-7.));\n#2=IFCCARTESIANPOINT((0.0025,0.00001,4.));")
    );
}

#[test]
fn real_round_trip_digits() {
    let model = ifc4(open("real-round-trip-digits", Severity::Warning, &[]));
    let first = normalized(&model);
    assert!(
        first.contains("((0.1,2.7,1.E-7))")
            && first.contains("((0.30000000000000004,5432109.876543211,1.5E22))")
    );
    let again = Model::from_bytes(first.clone()).unwrap();
    assert_eq!(
        [1, 2].map(|id| coordinates(&again, id)),
        [1, 2].map(|id| coordinates(&model, id))
    );
    assert_eq!(normalized(&again), first);
}

#[test]
fn instance_id_above_32_bits() {
    let model = ifc4(open("instance-id-above-32-bits", Severity::Warning, &[]));
    let location = model
        .get(Id::<IfcAxis2Placement3D>::new(2))
        .unwrap()
        .location()
        .unwrap();
    assert_eq!(
        (location.instance_id().number(), model.len()),
        (4_294_967_297, 3)
    );
    assert_eq!(
        (coordinates(&model, 4_294_967_297), coordinates(&model, 1)),
        (vec![9.0; 3], vec![0.0; 3])
    );
    assert!(normalized(&model).contains("#4294967297=IFCCARTESIANPOINT"));
}

#[test]
fn dangling_reference_in_list() {
    let model = ifc4(open(
        "dangling-reference-in-list",
        Severity::Error,
        &[(10, &["#77", "#3", "Points"])],
    ));
    assert_eq!(model.issues()[0].kind(), IssueKind::DanglingReference);
    assert!(
        model
            .get(Id::<IfcPolyline>::new(3))
            .unwrap()
            .points()
            .is_err()
    );
    assert!(normalized(&model).contains("#77"));
}

#[test]
fn duplicate_instance_id() {
    let error = ifc_schema::open(path("duplicate-instance-id")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::DuplicateId);
    assert_eq!(
        error.message(),
        "duplicate id #1: it is defined on line 8 and again on line 9; the option `recover` (`--recover`) loads the rest"
    );
}

#[test]
fn truncated_inside_string() {
    let error = ifc_schema::open(path("truncated-inside-string")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Truncated);
    assert_eq!(
        error.message(),
        "end of file inside a string that began on line 9 (instance #2); the option `recover` (`--recover`) loads the rest"
    );
}

#[test]
fn utf8_bom() {
    let model = open("utf8-bom", Severity::Warning, &[(1, &["byte order mark"])]);
    assert_eq!((name(&model, 1), model.len()), ("Slate", 1));
}

#[cfg(feature = "ifc4x3")]
#[test]
fn schema_name_ifc4x3_add1() {
    let model = open(
        "schema-name-ifc4x3-add1",
        Severity::Warning,
        &[(5, &["IFC4X3_ADD1", "IFC4X3_ADD2"])],
    );
    assert!(
        model
            .instance(1)
            .unwrap()
            .is::<ifc_schema::ifc4x3::IfcRoad>()
    );
    assert_eq!(name(&model, 1), "Lane");
}

#[test]
fn wrong_attribute_count() {
    let expected: [(_, &[_]); 2] = [
        (8, &["#1 IfcMaterial", "expected 3 attributes, found 4"]),
        (9, &["#2 IfcMaterial", "expected 3 attributes, found 1"]),
    ];
    let model = open("wrong-attribute-count", Severity::Error, &expected);
    assert_eq!(
        super::records(&Model::from_bytes(normalized(&model)).unwrap()),
        super::records(&model)
    );
}
