//! A whole `Model` as JSON.

use generated_tests::workshop::Model;
use serde_json::json;

use crate::{file, text};

const RECORDS: &str = r##"#1=POINT((0.,-1.5,0.30000000000000004));
#20=PLACEMENT(#1,$,$);
#3=SI_UNIT(*,.DISTANCE.,.MILLI.,.METRE.);
#4=PROPERTY('It''s; #5=A(); \\ \X2\00E4\X0\\X\0A','#1',FLAG(.T.),#3);
#5=TEXTURE(.T.,.F.,$,1,("0FF","23"));
#6=CURVE(#7,(SEGMENT((1,2))),.U.);
#7=POINT_LIST(((0.,0.),(1234567.125,1.E300)));"##;

fn records(model: &express_runtime::Model) -> Vec<String> {
    model.instances().map(|it| it.to_string()).collect()
}

fn there_and_back(model: &Model) -> Model {
    serde_json::from_str(&serde_json::to_string(model).unwrap()).unwrap()
}

#[test]
fn a_model_comes_back_with_its_values_ids_order_and_header() {
    let mut model = Model::from_bytes(file(Model::schema(), RECORDS)).unwrap();
    model.header_mut().author = vec!["Zoë".into(), "Al".into()];
    let back = there_and_back(&model);
    assert_eq!(
        (records(&back), back.header()),
        (records(&model), model.header())
    );
    assert_eq!(back.issues().len(), model.issues().len());
    assert_eq!(
        Model::from_bytes(text(&back)).unwrap().header(),
        model.header()
    );
    assert_eq!(
        json!(model)["instances"]["#20"],
        json!(model.instance(20).unwrap())
    );
}

#[test]
fn a_faulty_record_comes_back_as_it_was() {
    let faulty = "#1=POINT();\n#2=UNHEARD_OF(1,'a');\n#3=PLACEMENT(#9,$,$,4);\n#4=POINT((1.,two));\n#5=POINT((1.,2.));";
    let model = Model::from_bytes(file(Model::schema(), faulty)).unwrap();
    let back = there_and_back(&model);
    assert_eq!(
        (records(&back), back.issues().len()),
        (records(&model), model.issues().len())
    );
}

#[test]
fn a_complex_instance_comes_back_whole() {
    use generated_tests::nurbs::Model;

    let model = Model::open("../inputs/generator/complex-subtype.stp").unwrap();
    let back: Model = serde_json::from_value(json!(model)).unwrap();
    assert_eq!(records(&back), records(&model));
    assert!(records(&back).iter().any(|it| it.contains("=(")));
}

#[test]
fn what_has_no_meaning_is_refused_with_its_place() {
    let instance = |value: serde_json::Value| json!({"instances": {"#1": value}});
    let point = |attributes: serde_json::Value| {
        instance(json!({"type": "point", "attributes": attributes}))
    };
    for (input, cause) in [
        (
            json!({"schema": "garden", "instances": {}}),
            "the model is of garden",
        ),
        (json!({}), "missing field `instances`"),
        (json!({"instances": {"1": {}}}), "is no id"),
        (
            json!({"header": {"author": "Al"}, "instances": {}}),
            "author: expected a list",
        ),
        (
            instance(json!({"type": "pointe"})),
            "#1: workshop has no entity `pointe`",
        ),
        (
            instance(json!({"type": "point", "atributes": {}})),
            "#1: unknown key `atributes`",
        ),
        (
            point(json!({"colour": 1})),
            "#1: `colour` names no one attribute",
        ),
        (
            point(json!({"coordinates": [1.0, "2"]})),
            "#1: coordinates: expected",
        ),
        (
            instance(json!({"record": "#2=POINT();"})),
            "begins with `#1=`",
        ),
        (
            instance(json!({"record": "#1=POINT();#2=POINT();"})),
            "exactly one record",
        ),
    ] {
        let error = serde_json::from_value::<Model>(input)
            .unwrap_err()
            .to_string();
        assert!(
            error.to_lowercase().contains(&cause.to_lowercase()),
            "{error}"
        );
    }
    // A missing value is a fault, as in a file.
    assert_eq!(
        serde_json::from_value::<Model>(point(json!({})))
            .unwrap()
            .issues()
            .len(),
        1
    );
}
