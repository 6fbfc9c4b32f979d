//! The `generator/` rows of `tests/inputs/expected.tsv`. `whole_crates.rs` has that of a whole crate.

use express_codegen::Config;
use express_runtime::{ErrorKind, IssueKind};
use generated_tests::{aux, long, nurbs, styles, tools};

use crate::text;

fn input(name: &str) -> String {
    format!("../inputs/generator/{name}")
}

#[test]
fn long_select_name() {
    let mut model = long::Model::new();
    let id = model.add(long::A::new());
    use long::ProductDefinitionOrProductDefinitionRelationship as Select;
    assert_eq!(Select::from(id), Select::A(id));
}

#[test]
fn schema_named_for_a_device() {
    let output = Config::new()
        .generate(&[input("schema-named-for-a-device.exp")])
        .unwrap();
    for part in output.files().flat_map(|(path, _)| path) {
        let stem = part.to_str().unwrap().split('.').next().unwrap();
        assert!(!["aux", "con"].contains(&stem), "{part:?}");
    }
    assert_eq!(Vec::from_iter(output.modules()), [("_aux", "aux")]);

    let mut model = aux::Model::new();
    model.add(aux::Con::new(1.5));
    assert!(text(&model).contains("#1=CON(1.5);"));
}

#[test]
fn complex_subtype() {
    use nurbs::view::SurfSubtype::{Knotted, Rational};

    let model = nurbs::Model::open(input("complex-subtype.stp")).unwrap();
    let surface = model.all::<nurbs::Surf>().next().unwrap();
    let subtypes = Vec::from_iter(surface.subtypes());
    assert!(matches!(subtypes[..], [Knotted(_), Rational(it)] if it.weight().unwrap() == 2.0));

    let mut other = nurbs::Model::new();
    let copy = other.add_complex(surface.to_complex::<nurbs::Surf>().unwrap());
    assert_eq!(
        other.get(copy.unwrap()).unwrap().to_string(),
        "#1=(KNOTTED(0.)RATIONAL(2.)SURF());"
    );
}

#[test]
fn subset_select() {
    use styles::view::StyleView::{FaceStyle, Other};

    let model = styles::Model::open(input("subset-select.stp")).unwrap();
    let assignment = model.all::<styles::Assignment>().next().unwrap();
    let styles = Vec::from_iter(assignment.styles().unwrap());
    assert!(
        matches!(styles[..], [FaceStyle(_), Other(it)] if it.to_string() == "#2=CURVE_STYLE();")
    );
}

#[test]
fn tools_v1_read_with_v2() {
    let mut model = tools::Model::open(input("tools-v1.stp")).unwrap();
    assert_eq!(model.issues()[0].kind(), IssueKind::AttributeCount);
    let drill = model.all::<tools::Drill>().next().unwrap();
    assert_eq!(drill.diameter().unwrap(), 6.0);
    assert_eq!(drill.overhang(), None);
    assert!(drill.tip_angle().is_err());
    let error = drill.attribute("overhang").unwrap_err();
    assert!(
        error.message().contains("overhang has no certain position"),
        "{error}"
    );

    // Filling the last place would make the 118 an overhang for good.
    assert_eq!(
        model.set(1, "tip_angle", 90.0).unwrap_err().kind(),
        ErrorKind::Fault
    );
}

#[test]
fn tools_v1_converted_to_v2() {
    let model = tools::Model::open_any(input("tools-v1.stp")).unwrap();
    assert_eq!(
        model.instance(1).unwrap().to_string(),
        "#1=DRILL(6.,$,118.);"
    );
    assert_eq!(model.issues(), []);
}
