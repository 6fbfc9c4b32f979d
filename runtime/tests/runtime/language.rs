//! Complex instances, several supertypes, narrowed selects and reflection.

use express_runtime::{IssueKind, Model, ReadOptions, Source, ToValue, Value};

use crate::workshop::{dictionary, file, kinds, records};

const SCHEMA: &str = "SCHEMA s;
TYPE size = REAL; END_TYPE;
TYPE word = STRING; END_TYPE;
TYPE axis = ENUMERATION OF (t, u, v); END_TYPE;
TYPE measure = SELECT (size, word, axis); END_TYPE;
ENTITY part; name : STRING; INVERSE uses : BAG OF kit FOR parts; kit_of : kit FOR parts; END_ENTITY;
ENTITY tag; name : STRING; END_ENTITY;
ENTITY tagged_part SUBTYPE OF (part, tag); END_ENTITY;
ENTITY heavy SUBTYPE OF (part); mass : REAL; END_ENTITY;
ENTITY round SUBTYPE OF (part); about : axis; END_ENTITY;
ENTITY kit; parts : LIST OF part; END_ENTITY;
ENTITY reading; amount : measure; END_ENTITY;
ENTITY length_reading SUBTYPE OF (reading); SELF\\reading.amount RENAMED extent : size; END_ENTITY;
END_SCHEMA;";

fn load(records: &str) -> Model {
    let source = Source::from_bytes(
        file(records).replace("WORKSHOP", "S { 1 0 }"),
        &ReadOptions::new(),
    );
    Model::from_source(source.unwrap(), &dictionary(SCHEMA)).unwrap()
}

fn value(model: &Model, id: u64, name: &str) -> Value {
    model
        .instance(id)
        .unwrap()
        .attribute(name)
        .unwrap()
        .to_value()
}

#[test]
fn complex_instances() {
    let mut model = load("#1=(HEAVY(2.)PART('p')ROUND(.U.));#2=KIT((#1,#1));");
    assert_eq!(
        (kinds(&model), model.instance(1).unwrap().type_name()),
        (vec![], "heavy+round".into())
    );
    assert_eq!(
        ["heavy", "round", "part", "tag"].map(|entity| model.instances_of(entity).unwrap().count()),
        [1, 1, 1, 0]
    );
    assert_eq!(value(&model, 1, "about"), Value::Enumeration("u".into()));
    assert_eq!(
        value(&model, 1, "uses"),
        Value::List(vec![Value::Reference(2); 2])
    );
    assert_eq!(value(&model, 1, "kit_of"), Value::Reference(2));
    model.set(1, "name", "q").unwrap();
    assert_eq!(records(&model)[0], "#1=(HEAVY(2.)PART('q')ROUND(.U.));");
}

#[test]
fn faults_of_complex_instances() {
    let model =
        load("#1=(HEAVY(2.)ROUND(.V.));#2=(HEAVY()ODD(1)PART('p'));#3=(PART('a')PART('b'));");
    use IssueKind::{AttributeCount, UnknownEntity};
    assert_eq!(
        kinds(&model),
        [
            AttributeCount,
            AttributeCount,
            UnknownEntity,
            AttributeCount
        ]
    );
    assert!(
        model.instance(1).unwrap().attribute("name").is_err()
            && model.instance(1).unwrap().attribute("kit_of").is_err()
    );
    assert_eq!(value(&model, 1, "mass"), Value::Real(2.0));
}

#[test]
fn equal_names_from_two_supertypes() {
    let model = load("#1=TAGGED_PART('p','t');");
    assert!(
        model
            .instance(1)
            .unwrap()
            .attribute("name")
            .unwrap_err()
            .message()
            .contains("part.name or tag.name")
    );
    assert_eq!(
        [value(&model, 1, "part.name"), value(&model, 1, "Tag.Name")],
        ["p".to_value(), "t".to_value()]
    );
}

#[test]
fn a_narrowed_select_keeps_its_type_name() {
    let mut model = load(
        "#1=LENGTH_READING(SIZE(1.));#2=LENGTH_READING(WORD('x'));#3=READING(AXIS(.T.));#4=READING(1.);",
    );
    assert_eq!(
        model
            .issues()
            .iter()
            .map(|issue| issue.instance_id().unwrap())
            .collect::<Vec<_>>(),
        [2, 4]
    );
    model.set(1, "extent", 2.0).unwrap();
    assert_eq!(
        (records(&model)[0].as_str(), value(&model, 1, "amount")),
        ("#1=LENGTH_READING(SIZE(2.));", Value::typed("size", 2.0))
    );
    assert_eq!(
        value(&model, 3, "amount"),
        Value::typed("axis", Value::Enumeration("t".into()))
    );
}

#[test]
fn reflection() {
    let dictionary = dictionary(SCHEMA);
    let part = dictionary.entity("PART").unwrap();
    assert_eq!(
        format!("{:?}", part.subtypes().collect::<Vec<_>>()),
        "[tagged_part, heavy, round]"
    );
    assert!(
        dictionary.entity("heavy").unwrap().is_subtype_of(part)
            && !part.is_subtype_of(dictionary.entity("tag").unwrap())
    );
    let uses = part.attribute("uses").unwrap();
    assert_eq!(
        (
            uses.express_type().as_str(),
            uses.inverse_of().unwrap().name()
        ),
        ("BAG OF kit", "parts")
    );
}
