//! Defined types, enumerations and selects.

use express_parser::schema::{Type, Underlying};

use crate::{LANGUAGE, codes, names, record, underlying, unit};

#[test]
fn extensions_reach_their_bases_but_not_their_siblings() {
    let unit = unit(
        "
        TYPE base = EXTENSIBLE ENUMERATION OF (a); END_TYPE;
        TYPE left = EXTENSIBLE ENUMERATION BASED_ON base WITH (b); END_TYPE;
        TYPE right = ENUMERATION BASED_ON base WITH (c); END_TYPE;
        TYPE leaf = ENUMERATION BASED_ON left WITH (d); END_TYPE;",
    );
    let domains =
        ["base", "left", "right", "leaf"].map(|name| unit.underlying_text(underlying(&unit, name)));
    assert_eq!(
        domains,
        [
            "EXTENSIBLE ENUMERATION OF (a, b, d, c)",
            "EXTENSIBLE ENUMERATION OF (a, b, d)",
            "ENUMERATION OF (a, c)",
            "ENUMERATION OF (a, b, d)",
        ]
    );
}

#[test]
fn a_closure_passes_through_nested_renamed_and_extended_selects() {
    let unit = unit(
        "
        ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; TYPE size = REAL; END_TYPE;
        TYPE open = EXTENSIBLE SELECT (a); END_TYPE;
        TYPE more = SELECT BASED_ON open WITH (b); END_TYPE;
        TYPE same = open; END_TYPE;
        TYPE outer = SELECT (size, same, a); END_TYPE;",
    );
    let Underlying::Select(outer) = underlying(&unit, "outer") else {
        panic!("not a select")
    };
    assert_eq!(names(&unit, &outer.leaves), ["size", "a", "b"]);
    assert_eq!(names(&unit, &outer.nested), ["same"]);
}

#[test]
fn types_print_as_express() {
    assert_eq!(
        record(&unit(LANGUAGE), "frame"),
        [
            "id: STRING(8) FIXED",
            "payload?: GENERIC_ENTITY",
            "mass?: NUMBER",
            "price*: INTEGER",
            "grid: ARRAY [-1:1] OF OPTIONAL UNIQUE BINARY(4)",
            "flags: BAG OF SET [1:?] OF LOGICAL",
            "wheels: LIST [2:count] OF wheel",
            "count: INTEGER",
        ]
    );
}

#[test]
fn constant_bounds_have_values() {
    let unit = unit(LANGUAGE);
    let Underlying::Type(Type::Aggregate(forest)) = underlying(&unit, "forest") else {
        panic!("not an aggregate")
    };
    assert_eq!(
        unit.constant_integer(&forest.bounds.as_ref().unwrap().upper),
        Some(8)
    );
}

#[test]
fn each_kind_of_cycle_is_one_error() {
    for text in [
        "TYPE a = b; END_TYPE; TYPE b = a; END_TYPE; ENTITY e; x : a; WHERE x[1] > 0; END_ENTITY;",
        "TYPE a = SELECT (b); END_TYPE; TYPE b = SELECT (a); END_TYPE;",
        "TYPE a = EXTENSIBLE SELECT BASED_ON a; END_TYPE;",
        "ENTITY a SUBTYPE OF (a); END_ENTITY;",
        "CONSTANT a : INTEGER := b; b : INTEGER := a + a; END_CONSTANT; TYPE t = LIST [0:a] OF REAL; END_TYPE;",
    ] {
        assert_eq!(codes(text), ["E0301"], "{text}");
    }
}
