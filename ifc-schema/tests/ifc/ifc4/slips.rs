//! The rows for `slips/` in `tests/inputs/expected.tsv`.

use ifc_schema::Severity::{self, Error, Warning};
use ifc_schema::runtime::Model;
use ifc_schema::{AnyModel, ReadOptions, ToValue, Value};

use super::{bytes, kinds, name, text};

fn path(name: &str) -> String {
    format!(
        "{}/../tests/inputs/slips/{name}.ifc",
        env!("CARGO_MANIFEST_DIR")
    )
}

/// Opens a file, which must save as it was, and have exactly these issues: each with its severity,
/// its line, and words of its message.
#[track_caller]
fn open(name: &str, instances: usize, expected: &[(Severity, u64, &str)]) -> AnyModel {
    let model = ifc_schema::open(path(name)).unwrap();
    assert_eq!(bytes(&model), std::fs::read(path(name)).unwrap());
    let issues = model.issues();
    assert_eq!(
        (model.len(), issues.len()),
        (instances, expected.len()),
        "{issues:?}"
    );
    for (issue, &(severity, line, words)) in issues.iter().zip(expected) {
        let found = (
            issue.severity(),
            issue.line(),
            issue.message().contains(words),
        );
        assert_eq!(found, (severity, Some(line), true), "{issue}");
    }
    let strictly = ifc_schema::open_with(path(name), &ReadOptions::new().strict(true));
    assert_eq!(strictly.is_ok(), expected.is_empty());
    model
}

fn value(model: &Model, id: u64, attribute: &str) -> String {
    let value = model.instance(id).unwrap().attribute(attribute).unwrap();
    value.to_value().to_string()
}

#[test]
fn nan_ind_direction() {
    let model = open(
        "nan-ind-direction",
        3,
        &[(Error, 9, "a real that is not a number")],
    );
    assert_eq!(
        model.instance(2).unwrap().to_string(),
        "#2=IFCDIRECTION((-nan(ind).,-nan(ind).,1.));"
    );
    assert_eq!(value(&model, 99, "Coordinates"), "(9., 9.)");
}

#[test]
fn trailing_comma() {
    let model = open("trailing-comma", 3, &[(Warning, 9, "comma")]);
    assert_eq!(value(&model, 2, "Materials"), "(#1)");
}

#[test]
fn empty_slot() {
    let model = open(
        "empty-slot",
        3,
        &[(Warning, 9, "empty"), (Warning, 9, "derives")],
    );
    assert_eq!(model.instance(2).unwrap().named_values()[0].1, Value::Null);
    assert_eq!(
        [value(&model, 2, "Prefix"), value(&model, 2, "Name")],
        [".MILLI.", ".METRE."]
    );
}

#[test]
fn apostrophes() {
    let model = open(
        "apostrophe-in-name",
        4,
        &[(Warning, 9, "unescaped apostrophe")],
    );
    assert_eq!(
        [name(&model, 2), name(&model, 3)],
        ["Baker's oven brick", "Lime"]
    );
    let model = open("apostrophe-at-end", 4, &[(Warning, 9, "apostrophe")]);
    assert_eq!([name(&model, 2), name(&model, 3)], ["Angle'", "Next"]);
    let model = open("apostrophe-in-header", 3, &[(Warning, 4, "apostrophe")]);
    assert_eq!(model.header().name, "Baker's shed.ifc");
}

#[test]
fn decimal_comma() {
    let issues = [
        (Warning, 9, "integer"),
        (Error, 10, "decimal comma"),
        (Error, 11, "decimal comma"),
    ];
    let model = open("decimal-comma", 5, &issues);
    let findings = model.instance(2).unwrap().validate();
    assert!(
        findings.iter().any(|it| it.message().contains("has 6")),
        "{findings:?}"
    );
}

#[test]
fn one_end_marker_may_be_missing() {
    let model = open("no-endsec", 3, &[(Warning, 11, "ENDSEC")]);
    open("no-end-iso", 3, &[(Warning, 12, "end marker")]);
    let neither = text(&model).replace("END-ISO-10303-21;", "");
    assert!(super::load_with(neither, ReadOptions::new()).is_err());
}

#[cfg(feature = "ifc2x3")]
#[test]
fn schema_ifc2x_final() {
    let model = open(
        "schema-ifc2x_final",
        3,
        &[(Warning, 5, "IFC2X_FINAL, which is read as IFC2X3")],
    );
    assert_eq!(name(&model, 1), "Oak");
}

#[test]
fn schemas_between_two_releases() {
    for (file, words) in [
        ("schema-ifc4x1", "IFC4X1, which is read as IFC4"),
        ("schema-ifc4x2", "IFC4X2, which is read as IFC4"),
    ] {
        assert_eq!(name(&open(file, 3, &[(Warning, 5, words)]), 1), "Oak");
    }
}

#[test]
fn gbk() {
    let model = open("gbk", 3, &[(Warning, 9, "may not be Windows-1252")]);
    assert!(model.issues()[0].message().contains("--encoding gbk"));
    let model = ifc_schema::open_with(path("gbk"), &ReadOptions::new().encoding("gbk")).unwrap();
    assert_eq!(name(&model, 2), "混凝土墙");
}

#[test]
fn runs() {
    let model = open("lone-surrogate", 3, &[(Warning, 9, r"malformed \X2\")]);
    assert!(name(&model, 2).starts_with('A') && name(&model, 2).ends_with('B'));
    assert_eq!(
        name(&open("empty-x2", 3, &[(Warning, 9, "empty")]), 2),
        "Red clay tile"
    );
}

#[test]
fn id_zero() {
    let model = open("id-zero", 4, &[(Warning, 9, "#0")]);
    assert_eq!(value(&model, 2, "Materials"), "(#0, #1)");
}

#[test]
fn what_the_editions_allow() {
    assert_eq!(name(&open("edition-3-utf8", 1, &[]), 1), "Béton");
    assert_eq!(name(&open("print-directives", 2, &[]), 2), "Ash");
}

#[test]
fn headers() {
    let missing = [
        (Warning, 4, "no FILE_DESCRIPTION"),
        (Warning, 4, "no FILE_NAME"),
    ];
    for mut model in [
        open("header-out-of-order", 1, &[(Warning, 3, "out of order")]),
        open("header-with-schema-only", 1, &missing),
    ] {
        model.header_mut().name = "new.ifc".into();
        let saved = super::load_with(bytes(&model), ReadOptions::new()).unwrap();
        let header = saved.header();
        assert_eq!((kinds(&saved), &*header.name), (vec![], "new.ifc"));
        assert_eq!(
            (&*header.implementation_level, header.time_stamp.len()),
            ("2;1", 19)
        );
    }
    assert!(text(&ifc_schema::ifc4::Model::new()).contains("FILE_DESCRIPTION(('ViewDefinition ["));
}
