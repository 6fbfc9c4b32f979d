//! Records with too few or too many values.

use express_codegen::{Sources, lower};
use express_runtime::{Model, ReadOptions, Source, ToValue, Value};

const SCHEMA: &str = "SCHEMA s;
ENTITY target; INVERSE users : SET OF link FOR hint; END_ENTITY;
ENTITY link; hint : OPTIONAL target; goal : target; END_ENTITY;
ENTITY note; title : STRING; text : OPTIONAL STRING; author : OPTIONAL STRING; END_ENTITY;
ENTITY colour; red, green, blue : REAL; END_ENTITY;
ENTITY part; name : STRING; weight : REAL; label : STRING; remark : OPTIONAL STRING; END_ENTITY;
ENTITY tool; diameter : REAL; overhang : OPTIONAL REAL; angle : REAL;
DERIVE reach : REAL := 2 * overhang; END_ENTITY;
ENTITY coated SUBTYPE OF (tool); coat : STRING; END_ENTITY;
END_SCHEMA;";

fn load(records: &str) -> Model {
    let dictionary = lower(&express_parser::check(&Sources::from_text("s.exp", SCHEMA)).unwrap());
    let file = format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('S'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    );
    Model::from_source(
        Source::from_bytes(file, &ReadOptions::new()).unwrap(),
        &dictionary,
    )
    .unwrap()
}

/// What the accessors give for each explicit attribute; `!` for an error.
fn read(record: &str) -> String {
    let model = load(&format!("#1={record};"));
    let instance = model.instance(1).unwrap();
    let value = |name| {
        instance
            .attribute(name)
            .map_or("!".into(), |it| it.to_value().to_string())
    };
    let attributes = instance.entities().next().unwrap().attributes();
    Vec::from_iter(attributes.map(|it| value(it.name()))).join(" ")
}

#[test]
fn a_difference_at_the_end_leaves_the_values_in_their_places() {
    assert_eq!(read("NOTE('a','b')"), "'a' 'b' !");
    assert_eq!(read("NOTE($,'b')"), "! 'b' !");
    assert_eq!(read("COLOUR(0.1,0.2)"), "0.1 0.2 !");
    assert_eq!(read("TOOL(6.,$)"), "6. $ !");
    assert_eq!(read("NOTE('a',$,'c','surplus')"), "'a' $ 'c'");
}

#[test]
fn no_value_is_given_from_where_the_difference_may_lie() {
    assert_eq!(read("TOOL(6.,118.)"), "6. ! !");
    assert_eq!(read("PART('a','b','c')"), "'a' ! ! !");
    assert_eq!(read("NOTE('a',3.,'b','c')"), "'a' ! !");
    assert_eq!(read("(COATED('tin')TOOL(6.,118.))"), "6. ! ! 'tin'");
}

#[test]
fn nor_is_it_given_in_any_other_way() {
    let model = load("#1=TOOL(6.,118.);#2=TARGET();#3=LINK(#2);");
    let tool = model.instance(1).unwrap();
    assert!(tool.attribute("reach").unwrap().is_null());
    assert_eq!(tool.named_values(), [("diameter".into(), Value::Real(6.0))]);
    assert_eq!(
        tool.explicit_values().nth(1).unwrap().1,
        Value::Unreadable("118.".into())
    );

    let target = model.instance(2).unwrap();
    assert!(
        target
            .attribute("users")
            .unwrap()
            .as_list()
            .unwrap()
            .is_empty()
    );
    assert_eq!(target.referrers().count(), 1);
}
