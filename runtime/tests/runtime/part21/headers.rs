//! What the header says of the schema, and how a header is mended.

use express_runtime::{Header, IssueKind, Model, ReadOptions, Source, ToValue, Value};

use crate::workshop::{dictionary, file, from_bytes, kinds, normalized, text};

fn naming(entry: &str) -> Header {
    let mut header = Header::default();
    header.schemas.push(entry.to_owned());
    header
}

#[test]
fn the_names_that_exporters_write() {
    const AP203: &str = "config_control_design";
    const AP203_2: &str =
        "Ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim_lf";
    const AP214: &str = "AUTOMOTIVE_DESIGN";
    const AP242: &str = "ap242_managed_model_based_3d_engineering_mim_lf";
    let schemas = [
        "IFC2X3",
        "IFC4",
        "IFC4X3_ADD2",
        AP203,
        AP203_2,
        AP214,
        AP242,
    ];
    let cases: [(Option<&str>, &[&str]); 8] = [
        (
            Some("IFC2X3"),
            &[
                "IFC2X",
                "IFC2X_FINAL",
                "IFC2X_PLATFORM",
                "IFC2X2_FINAL",
                "Ifc2x3 TC1",
            ],
        ),
        (
            Some("IFC4"),
            &[
                "IFC2X4",
                "IFC2X4_RC3",
                "IFC4RC4",
                "IFC4_ADD1",
                "IFC4X1",
                "IFC4x2",
                "IFC4.",
            ],
        ),
        (
            Some("IFC4X3_ADD2"),
            &[
                "IFC4X3",
                "IFC4X3RC4",
                "IFC4x3_DEV_923b0514",
                "IFC4.3",
                "IFC4_3",
                "IFC 4X3 ADD1",
                "IFC43",
            ],
        ),
        (
            Some(AP203),
            &[
                "CONFIG_CONTROL_DESIGN;",
                "AP203",
                "CONFIG_CONTROL_DESIGN, GEOMETRIC_VALIDATION_PROPERTIES_MIM",
            ],
        ),
        (
            Some(AP203_2),
            &["CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF { 1 0 10303 403 1 1 4}"],
        ),
        (
            Some(AP214),
            &[
                "AP214IS",
                " AUTOMOTIVE_DESIGN_CC2.{1 2}",
                "AUTOMOTIVE_DESIGN (1 0 10303 214)",
                "\"automotive design\"",
            ],
        ),
        (
            Some(AP242),
            &["AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF. {1 0 10303 442 1 1 4 }"],
        ),
        (
            None,
            &[
                "IFC5",
                "IFC4X4",
                "IFC20_LONGFORM",
                "IFC151",
                "IFC",
                "AP209",
                "{ 1 0 }",
                "",
            ],
        ),
    ];
    for (schema, entries) in cases {
        for entry in entries {
            let chosen = naming(entry).choose_schema(schemas.map(|name| (name, name)));
            assert_eq!(chosen, schema, "{entry}");
        }
    }
    assert!(!naming("IFC4X1").names_schema("IFC4"));
}

#[test]
fn of_two_neighbours_the_one_with_fewer_faults_is_taken() {
    let older = dictionary("SCHEMA IFC4; ENTITY a; END_ENTITY; END_SCHEMA;");
    let newer =
        dictionary("SCHEMA IFC4X3; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; END_SCHEMA;");
    let choose = |schema: &str, records: &str, any_schema: bool| {
        let options = ReadOptions::new().any_schema(any_schema);
        let source = Source::from_bytes(file(records).replace("WORKSHOP", schema), &options);
        let schemas = [&older, &newer].map(|it| (it.name(), it));
        let chosen = source.unwrap().choose_schema(schemas, |&it| it.clone());
        chosen.map(|it| it.name())
    };
    assert_eq!(choose("IFC4X1", "#1=A();", false), Some("IFC4"));
    assert_eq!(choose("IFC4X1", "#1=B();", false), Some("IFC4X3"));
    assert_eq!(choose("IFC4", "#1=B();", true), Some("IFC4"));
    assert_eq!(choose("OTHER", "#1=B();", false), None);
    assert_eq!(choose("OTHER", "#1=B();", true), Some("IFC4X3"));
}

const SHOP: &str = "SCHEMA shop; TYPE size = INTEGER; END_TYPE; TYPE fit = SELECT (size); END_TYPE;
    ENTITY item; price : fit; END_ENTITY; END_SCHEMA;";
const ZOO: &str = "SCHEMA zoo; TYPE size = STRING; END_TYPE; TYPE fit = SELECT (size); END_TYPE;
    ENTITY item; species : fit; END_ENTITY; END_SCHEMA;";

fn two_sections(schemas: &str) -> Model {
    let input = file("#1=ITEM(SIZE(4));\nENDSEC;\nDATA('b',('ZOO'));\n#2=ITEM(SIZE('ant'));")
        .replace("'WORKSHOP'", "'SHOP','ZOO'")
        .replace("DATA;", "DATA('a',('SHOP'));");
    let source = Source::from_bytes(input.clone(), &ReadOptions::new()).unwrap();
    let model = Model::from_source(source, &dictionary(schemas)).unwrap();
    assert_eq!(normalized(&model), input);
    model
}

#[test]
fn each_section_is_read_with_the_schema_that_it_names() {
    let model = two_sections(&format!("{SHOP}{ZOO}"));
    let value = |id: u64, name: &str| {
        model
            .instance(id)
            .unwrap()
            .attribute(name)
            .unwrap()
            .to_value()
    };
    assert_eq!(kinds(&model), []);
    assert_eq!(value(1, "price"), Value::typed("size", 4));
    assert_eq!(value(2, "species"), Value::typed("size", "ant"));
}

#[test]
fn a_missing_schema_is_named_and_its_records_are_not_misread() {
    let issues = two_sections(SHOP).issues();
    let found = Vec::from_iter(issues.iter().map(|it| (it.kind(), it.line().unwrap())));
    let warning = IssueKind::SchemaName;
    assert_eq!(
        found,
        [(warning, 5), (warning, 10), (IssueKind::UnknownEntity, 11)]
    );
    assert!(issues[0].message().contains("ZOO, which is not at hand"));
}

#[test]
fn a_header_that_changes_is_put_in_order_and_completed() {
    let input = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA (('WORKSHOP'));\n/* c */\nFILE_POPULATION('a');\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n";
    let mut model = from_bytes(input).unwrap();
    assert_eq!(text(&model), input);
    model.header_mut().name = "a.stp".into();
    for saved in [text(&model), normalized(&model)] {
        let saved = from_bytes(saved).unwrap();
        let header = saved.header();
        assert_eq!((kinds(&saved), &*header.name), (vec![], "a.stp"));
        assert_eq!(
            (&*header.implementation_level, header.time_stamp.len()),
            ("2;1", 19)
        );
    }
    assert!(text(&model).contains("FILE_SCHEMA (('WORKSHOP'));\n/* c */\nFILE_POPULATION('a');"));
}
