//! DERIVE attributes as a user reads them.

use express_runtime::{ErrorKind, ToValue, ValueRef};

use super::model;

const SCHEMA: &str = "
CONSTANT origin : point := point([0, 0]); END_CONSTANT;
TYPE span = REAL; END_TYPE;
TYPE extent = SELECT (span, point); END_TYPE;
ENTITY point; at : LIST OF REAL; DERIVE dim : INTEGER := SIZEOF(at); END_ENTITY;
ENTITY shape; size : extent; END_ENTITY;
ENTITY line SUBTYPE OF (shape); ends : LIST OF point;
DERIVE SELF\\shape.size : span := ends[2].at[1] - ends[1].at[1];
  corners : LIST OF point := origin + ends;
  slope : REAL := 1 / size;
END_ENTITY;";

#[test]
fn values_and_constructed_instances_read_like_stored_ones() {
    let model = model(SCHEMA, "#1=POINT((1.));#2=POINT((4.));#3=LINE(*,(#1,#2));");
    let line = model.instance(3).unwrap();
    assert_eq!(
        line.attribute("size").unwrap().to_value().to_string(),
        "span(3.)"
    );
    let corners = line.attribute("corners").unwrap().as_list().unwrap();
    let corners: Vec<_> = corners
        .map(|corner| corner.as_instance().unwrap())
        .collect();
    assert_eq!(
        corners
            .iter()
            .map(|corner| corner.instance_id())
            .collect::<Vec<_>>(),
        [0, 1, 2]
    );
    assert_eq!(corners[0].attribute("dim").unwrap().as_i64(), Some(2));
    assert_eq!(
        corners[0].attribute("at").unwrap().to_value().to_string(),
        "(0., 0.)"
    );
    assert_eq!(corners[0].validate(), []);
}

#[test]
fn an_indeterminate_value_is_null_and_a_failure_is_an_error() {
    let model = model(SCHEMA, "#1=POINT((1.));#2=LINE(*,(#1));#3=LINE(*,(#1,#1));");
    assert!(matches!(
        model.instance(2).unwrap().attribute("slope"),
        Ok(ValueRef::Null)
    ));
    let error = model.instance(3).unwrap().attribute("slope").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unevaluated);
    assert_eq!(
        error.message(),
        "#3 line cannot derive slope: 1 / 0.0 is a division by zero"
    );
}

#[test]
fn the_declared_type_settles_a_name_that_two_supertypes_have() {
    let schema = "ENTITY a; name : STRING; END_ENTITY; ENTITY b; name : STRING; END_ENTITY;
        ENTITY ab SUBTYPE OF (a, b); END_ENTITY;
        ENTITY user; x : a; y : LIST OF b; DERIVE both : STRING := x.name + y[1].name; END_ENTITY;";
    let model = model(schema, "#1=AB('a','b');#2=USER(#1,(#1));");
    assert_eq!(
        model
            .instance(2)
            .unwrap()
            .attribute("both")
            .unwrap()
            .as_str(),
        Some("ab")
    );
}
