//! The files that release 0.1.1 saved keep their meaning.
//!
//! `express rewrite` made each `saved/NAME.ifcxml` from `models/NAME.ifc`, and
//! `express validate models/faulty.ifc --json` made `saved/baseline.json`.

use std::collections::BTreeMap;

use express_runtime::{Finding, Model, ReadOptions, Source, ValidateOptions, Validation, Value};

const FAULTY: &str = include_str!("../models/faulty.ifc");

/// The type and the values of each instance, by its id.
fn content(model: &Model) -> BTreeMap<u64, (String, Vec<(String, Value)>)> {
    let instances = model.instances();
    instances
        .map(|it| {
            (
                it.instance_id(),
                (it.type_name().into_owned(), it.named_values()),
            )
        })
        .collect()
}

#[test]
fn xml_opens_whole_with_the_same_instances_and_values() {
    for (name, schema, instances) in [
        ("ifc2x3", "IFC2X3", 57),
        ("ifc4", "IFC4", 50),
        ("house", "IFC4X3_ADD2", 99),
    ] {
        let xml = ifc_schema::open(format!("saved/{name}.ifcxml")).unwrap();
        assert_eq!((xml.dictionary().name(), xml.len()), (schema, instances));
        assert_eq!((xml.issues(), xml.validate()), (vec![], vec![]));

        let original = ifc_schema::open(format!("models/{name}.ifc")).unwrap();
        assert_eq!(content(&xml), content(&original), "{name}");
        assert_eq!(xml.header().time_stamp, original.header().time_stamp);
    }
}

fn baseline() -> Vec<Finding> {
    let mut report: serde_json::Value =
        serde_json::from_str(include_str!("../saved/baseline.json")).unwrap();
    serde_json::from_value(report["findings"].take()).unwrap()
}

fn against_the_baseline(text: &str) -> Validation {
    let source = Source::from_bytes(text.to_owned(), &ReadOptions::new()).unwrap();
    let dictionary = ifc_schema::dictionary_for(source.header()).unwrap();
    let model = Model::from_source(source, &dictionary).unwrap();
    model
        .validation(&ValidateOptions::new().baseline(baseline()))
        .unwrap()
}

#[test]
fn the_baseline_leaves_out_all_its_findings() {
    let known = baseline();
    for kind in ["syntax", "structure", "where", "unique", "global"] {
        assert!(known.iter().any(|it| it.kind().as_str() == kind), "{kind}");
    }
    let moved = FAULTY.replace('#', "#10").replace("DATA;", "DATA;\n\n");
    for text in [FAULTY, &moved] {
        let validation = against_the_baseline(text);
        assert_eq!(validation.findings, []);
        assert_eq!(validation.known_findings, known.len());
    }
}

#[test]
fn the_baseline_leaves_out_no_new_finding() {
    // Each breaks a rule that the baseline has for another instance.
    for record in [
        "#9=IFCWALL('0000000000000000000009',$,'North',$,$,$,$,$,.USERDEFINED.);",
        "#9=IFCDIRECTION((0.,0.));",
    ] {
        let validation = against_the_baseline(&FAULTY.replace("#8=", &format!("{record}\n#8=")));
        let ids = Vec::from_iter(validation.findings.iter().map(Finding::instance_id));
        assert_eq!(ids, [Some(9)]);
        assert_eq!(validation.known_findings, baseline().len());
    }
}
