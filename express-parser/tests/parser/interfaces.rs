//! USE, REFERENCE and AS.

use express_parser::check_units;
use express_parser::schema::Unit;

use crate::{codes, record, sources, unit};

fn scope(unit: &Unit, schema: &str) -> Vec<String> {
    let (_, schema) = unit.schemas().find(|(_, it)| it.name == schema).unwrap();
    schema
        .names
        .iter()
        .map(|it| format!("{:?} {}={}", it.origin, it.name, unit.name_of(it.target)))
        .collect()
}

#[test]
fn use_passes_aliases_on_and_reference_does_not() {
    let unit = unit(
        "
        SCHEMA top; USE FROM middle; ENTITY e; x : second; END_ENTITY; END_SCHEMA;
        SCHEMA middle; USE FROM low (first AS second); REFERENCE FROM low (hidden, one); END_SCHEMA;
        SCHEMA low; CONSTANT one : INTEGER := 1; END_CONSTANT;
        ENTITY first; END_ENTITY; ENTITY hidden; END_ENTITY; END_SCHEMA;",
    );
    assert_eq!(unit.name(), "top");
    assert_eq!(scope(&unit, "top"), ["Declared e=e", "Used second=first"]);
    assert_eq!(
        scope(&unit, "middle"),
        [
            "Used second=first",
            "Referenced hidden=hidden",
            "Referenced one=one"
        ]
    );
    assert_eq!(unit.find("second"), unit.find("first"));
}

#[test]
fn schemas_may_import_each_other_in_any_order() {
    let b = "SCHEMA b; USE FROM a; ENTITY y SUBTYPE OF (x); END_ENTITY; END_SCHEMA;";
    let a = "SCHEMA a; USE FROM b; ENTITY x; next : y; END_ENTITY; END_SCHEMA;";
    for text in [format!("{a}{b}"), format!("{b}{a}")] {
        let unit = unit(&text);
        assert_eq!(
            (unit.name(), record(&unit, "y")),
            ("a", vec!["next: y".to_owned()])
        );
    }
}

#[test]
fn a_declaration_or_a_named_import_wins_over_a_whole_schema() {
    let unit = unit(
        "
        SCHEMA a; TYPE t = REAL; END_TYPE; TYPE u = REAL; END_TYPE; END_SCHEMA;
        SCHEMA b; TYPE v = STRING; END_TYPE; END_SCHEMA;
        SCHEMA c; USE FROM a; USE FROM b (v AS u); TYPE t = INTEGER; END_TYPE; END_SCHEMA;",
    );
    assert_eq!(scope(&unit, "c"), ["Declared t=t", "Used u=v"]);
}

#[test]
fn unrelated_schemas_are_separate_units() {
    let text =
        "SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA; SCHEMA c; REFERENCE FROM a; END_SCHEMA;";
    let units = check_units(&sources(text)).unwrap();
    assert_eq!(
        Vec::from_iter(units.iter().map(|it| (it.name(), it.schemas().len()))),
        [("c", 2), ("b", 1)]
    );
    assert_eq!(unit(text).schemas().len(), 3);
}

#[test]
fn a_missing_schema_is_reported_once_without_a_cascade() {
    let text = "
        SCHEMA a; USE FROM gone (base, size); ENTITY x SUBTYPE OF (base); s : size;
        WHERE inherited > SELF\\grandparent.depth; END_ENTITY;
        FUNCTION f(s : size) : BOOLEAN; RETURN ((s = large) OR s.big); END_FUNCTION; END_SCHEMA;
        SCHEMA b; USE FROM a; USE FROM a (size AS extent); ENTITY y; p : base; q : extent; END_ENTITY; END_SCHEMA;
        SCHEMA c; REFERENCE FROM gone; ENTITY z; p : whatever; END_ENTITY; END_SCHEMA;";
    let errors = check_units(&sources(text)).unwrap_err();
    assert_eq!(
        Vec::from_iter(errors.iter().map(|it| it.message())),
        ["schema `gone` was not supplied"]
    );
}

#[test]
fn wrong_imports_are_found() {
    let low = "SCHEMA low; ENTITY e; END_ENTITY; FUNCTION f : REAL; RETURN (1); END_FUNCTION; END_SCHEMA;";
    for (body, code) in [
        ("USE FROM low (f);", "E0203"),
        ("USE FROM low (e); ENTITY e; END_ENTITY;", "E0201"),
        (
            "USE FROM low (e AS g); ENTITY h; x : e; END_ENTITY;",
            "E0202",
        ),
    ] {
        assert_eq!(
            codes(&format!("{low} SCHEMA top; {body} END_SCHEMA;")),
            [code],
            "{body}"
        );
    }
}
