//! Code of format 3 reads a cut select and a stored JSON model, calls functions, and converts earlier versions.

use express_runtime::{ReadOptions, Source};

fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21; HEADER; FILE_SCHEMA(('{schema}')); ENDSEC; DATA; {records} ENDSEC; END-ISO-10303-21;"
    )
}

#[test]
fn a_subset_reads_json_and_the_schemas_that_it_accepts() {
    use frozen_tests::format_3_subset::view::OuterView;
    use frozen_tests::format_3_subset::{Holder, Model, Rational};

    let model: Model = serde_json::from_str(include_str!("../format-3/shapes.json")).unwrap();
    assert_eq!(
        (
            model.len(),
            model.issues().len(),
            model.header().name.as_str()
        ),
        (3, 0, "saved")
    );
    let members = Vec::from_iter(model.all::<Holder>().next().unwrap().members().unwrap());
    assert!(matches!(
        members[..],
        [OuterView::Other(_), OuterView::Size(2.0)]
    ));
    assert_eq!(
        Vec::from_iter(model.all::<Rational>().next().unwrap().weights().unwrap()),
        [1.0]
    );
    assert_eq!(
        Model::from_bytes(file("SKETCH", "#1=NAMED('n');"))
            .unwrap()
            .len(),
        1
    );
}

#[test]
fn functions_and_constants_are_evaluated() {
    use frozen_tests::format_3_functions::view::ThingView;
    use frozen_tests::format_3_functions::{Model, Side, constants, functions};

    let model = Model::new();
    assert_eq!(
        functions::norm(&model, constants::origin(&model).unwrap()).unwrap(),
        Some(0.0)
    );
    assert_eq!(
        functions::other(&model, Side::Left).unwrap(),
        Some(Side::Right)
    );
    assert_eq!(
        functions::describe(&model, ThingView::Label("a")).unwrap(),
        Some("the label a")
    );
}

#[test]
fn an_embedded_table_still_converts() {
    let source =
        Source::from_bytes(file("KIT", "#1=SAW('Rip',.WAXD.,24);"), &ReadOptions::new()).unwrap();
    let (model, report) = frozen_tests::format_3_versions::Model::from_any_source(source).unwrap();
    assert_eq!(
        model.instance(1).unwrap().to_string(),
        "#1=SAW('Rip',.WAXED.,9.5,24);"
    );
    assert!(!report.has_loss());
}
